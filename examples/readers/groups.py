"""Finds in a sample sheet the two groups that `rna_seq.py` compares."""

from collections import Counter, defaultdict
from unicodedata import normalize

import pandas as pd

from readers.cells import BLANKS, is_row_numbers, is_text
from readers.console import leave_out, listed
from readers.samples import columns_of_samples, folded
from readers.tables import by_name

ANNOTATION = ["Chr", "Start", "End", "Strand", "Length"]  # featureCounts' columns about the genes
NO_GROUP = BLANKS - {"none"}  # "none" can be a treatment


def sample_labels(sheet: pd.DataFrame, columns: pd.Index, chosen: str | None) -> pd.Series:
    """Each sample's label, from the column that the user chose or else the only likely one."""
    samples = _sample_column(sheet, columns)
    if columns_of_samples(pd.Index([samples]), columns[1:]):  # its heading is a sample too
        print("The sample sheet has no row of names, so its columns are numbered.")
        numbers = [str(place + 1) for place in range(sheet.shape[1])]
        samples = numbers[sheet.columns.get_loc(samples)]
        sheet = pd.DataFrame([sheet.columns, *sheet.to_numpy()], columns=numbers)
    sheet = by_name(sheet, samples)
    return sheet[_label_column(sheet, chosen)]


def _sample_column(sheet: pd.DataFrame, columns: pd.Index) -> str:
    """The column that best matches the counts. Repeats lose a tie, and then row numbers do."""

    def merit(name: str) -> tuple[int, bool, bool]:
        cells = sheet[name]
        matches = columns_of_samples(cells.unique(), columns)
        return len(matches), cells.is_unique, not is_row_numbers(cells)

    names: list[str] = list(sheet.columns)
    return max(names, key=merit)


def _label_column(sheet: pd.DataFrame, chosen: str | None) -> str:
    if chosen is not None and chosen in sheet:
        return chosen
    names: list[str] = list(sheet.columns)
    choices = [name for name in names if folded(name) == folded(chosen or "group")]
    if not choices and not chosen:
        choices = [name for name in names if not is_row_numbers(sheet[name])]
    if len(choices) != 1:
        raise ValueError(f"pick the groups with --column, from {listed(names)}")
    return choices[0]


def column_groups(labels: pd.Series, table: pd.DataFrame, pair: list[str] | None) -> pd.Series:
    """The group of each column of the counts that is to be compared, in their order."""
    matches = columns_of_samples(labels.index, table.columns)
    unlabelled = [sample for sample in sorted(matches) if labels[sample].lower() in NO_GROUP]
    if unlabelled:
        raise ValueError(
            f"it gives no group for the sample {unlabelled[0]!r}: add one, or remove the row"
        )
    groups = _by_column(_sample_groups(labels, pair), matches, table)

    sizes = groups.value_counts().sort_index()
    if sizes.size != 2 or sizes.min() < 2:
        raise ValueError(
            f"it needs two groups of at least two samples, but has {sizes[:20].to_dict()}: pick"
            f" two with --compare, from {listed(labels.unique())}"
        )
    return groups[[name for name in table.columns if name in groups]]


def _sample_groups(labels: pd.Series, pair: list[str] | None) -> pd.Series:
    """The group of each sample that is to be compared, in one spelling for each group."""
    # Of two spellings the later is kept, so the commonest comes last.
    names = pair or sorted(labels, key=labels.value_counts().get)
    spellings = {folded(name): name for name in names}
    if len(spellings) == 1:  # the groups differ only in case, as AA and aa do
        return labels[labels.isin(names)]
    groups = labels.map(folded).map(spellings).dropna()
    _check_spellings(labels[groups.index])
    return groups


def _check_spellings(labels: pd.Series) -> None:
    """Raises an error if labels that differ only in case may be two groups, such as FLC and flc.

    A spelling that only one sample has cannot be a group, so it is a slip.
    """
    sizes = Counter(normalize("NFKC", label) for label in labels)
    spellings = defaultdict(list)
    for label, size in sizes.items():
        if size >= 2:
            spellings[folded(label)].append(label)
    for alike in spellings.values():
        if len(alike) > 1:
            raise ValueError(
                f"the groups {listed(alike)} differ only in case: spell them alike if they are"
                " one, or else rename one so that more than its case differs"
            )


def _by_column(groups: pd.Series, matches: dict[str, str], table: pd.DataFrame) -> pd.Series:
    """The groups under the names that the samples have in the counts."""
    unmatched = [sample for sample in groups.index if sample not in matches]
    if unmatched:
        _check_no_spare_counts(unmatched, matches, table)
        leave_out("Samples with no counts", unmatched)
    groups = groups.drop(unmatched)

    renamed = [f"{name} as {matches[name]}" for name in groups.index if matches[name] != name]
    if renamed:
        print(f"Samples found under other names: {listed(renamed)}.")
    return groups.rename(matches)


def _check_no_spare_counts(
    samples: list[str], matches: dict[str, str], table: pd.DataFrame
) -> None:
    """Raises an error if a column of numbers matches no sample, and so may be one of these."""
    others = table.columns[1:].drop([*matches.values(), *ANNOTATION], errors="ignore")
    spare = [name for name in others if not is_text(table[name])]
    if spare:
        raise ValueError(
            f"its samples {listed(samples)} match no single one of {listed(spare)} in the counts:"
            " make the names agree, or remove those rows"
        )
