"""Reads a table of counts and a sample sheet for `rna_seq.py`, as the usual tools write them."""

import re
from collections import Counter, defaultdict
from pathlib import Path
from unicodedata import normalize

import numpy as np
import pandas as pd

from readers import tables
from readers.console import blaming, leave_out, listed
from readers.rows import read_rows

# The summary rows of htseq-count and STAR, and featureCounts' columns about the genes.
SUMMARY = "(__)?(no_feature|ambiguous|too_low_aQual|not_aligned|alignment_not_unique)"
SUMMARY += "|N_(unmapped|multimapping|noFeature|ambiguous)"
ANNOTATION = ["Chr", "Start", "End", "Strand", "Length"]
COUNT = r"\d+([.,]\d+)?"  # such as 12 or 12.5
FEWEST_SAMPLES = 4  # two groups of two


def read_experiment(
    counts_path: Path, samples_path: Path, column: str | None, pair: list[str] | None
) -> tuple[pd.DataFrame, pd.Series]:
    """Counts by gene and sample, and those samples' groups, for --column and --compare."""
    with blaming(counts_path):
        table = tables.without_totals(tables.as_table(_without_gct_rows(read_rows(counts_path))))
    with blaming(samples_path):
        sheet = tables.as_table(read_rows(samples_path))
    with blaming(counts_path):
        _check_row_of_names(table.columns, sheet)
    with blaming(samples_path):
        labels = _labels(sheet, table.columns, column)
        groups = _groups(labels, table, pair)
    with blaming(counts_path):
        table = tables.by_name(table, tables.name_column(table.drop(columns=groups.index)))
        leave_out("Columns", table.columns.drop(groups.index))
        counts = _counts(table[groups.index])
    sizes = (f"{size} in {name!r}" for name, size in groups.value_counts().sort_index().items())
    print(f"Read {len(counts):,} genes and {groups.size} samples: {', and '.join(sizes)}.")
    return counts, groups


def folded(name: str) -> str:
    """A name without its case, and with its accents in one of Unicode's forms."""
    return normalize("NFKC", name).casefold()


def _without_gct_rows(rows: list[list[str]]) -> list[list[str]]:
    """GCT 1.3 has a line of sizes. The fourth counts the rows about samples, under the names."""
    if len(rows) < 3 or rows[0][0] != "#1.3":
        return rows
    genes, _, _, about_samples, *_ = map(int, [*filter(None, rows[1]), "0", "0"])
    start = 3 if len(rows) == 3 + genes else 3 + about_samples  # they may have been removed
    leave_out("Rows about the samples", [row[0] for row in rows[3:start]])
    return [rows[2], *rows[start:]]


def _spellings(name: str) -> list[list[str]]:
    """What a name answers to, by each rule from the strictest: at last, as R's or a BAM file's."""
    plain = folded(name)
    in_r = re.sub(r"[^\w.]", ".", re.sub(r"^(?=[\d_])", "x", plain))
    words = re.findall(r"[^\W_]+", plain.replace("aligned", ".aligned"))  # STAR's word
    stems, runs = [plain], [".".join(words)]
    if plain.endswith((".bam", ".sam", ".cram")):
        file = re.split(r"[/\\]", plain)[-1].split(".")
        stems += [".".join(file[:end]) for end in range(1, len(file))]
        runs += [".".join(words[start:end]) for end in range(len(words)) for start in range(end)]
    return [[name], [normalize("NFC", name)], [plain], [in_r], stems, runs]


def _matches(samples: pd.Index, columns: pd.Index) -> dict[str, str]:
    """The column of each sample that has just one, and that shares it with no other sample."""
    wanted, offered = ({n: _spellings(n) for n in names if n} for names in (samples, columns))
    matches: dict[str, str] = {}
    for rule in range(len(_spellings(""))):
        wanting = defaultdict(list)
        for sample in wanted.keys() - matches:
            wanting[wanted[sample][rule][0]].append(sample)
        free = offered.keys() - matches.values()
        pairs = {(s, c) for c in free for key in offered[c][rule] for s in wanting[key]}
        of_sample, of_column = Counter(s for s, _ in pairs), Counter(c for _, c in pairs)
        matches |= {s: c for s, c in pairs if of_sample[s] == of_column[c] == 1}
    return matches


def _check_row_of_names(columns: pd.Index, sheet: pd.DataFrame) -> None:
    """Raises an error if the first row of the counts looks like a gene's, and names no samples."""
    has_heading = not columns[0] or tables.matching(columns[:1], tables.IDENTIFIER)
    if has_heading or len(tables.matching(columns, COUNT)) < FEWEST_SAMPLES:
        return
    for name, cells in sheet.items():
        samples = pd.Index([name, *cells]).unique()  # the sheet too may have no row of names
        if len(_matches(samples, columns)) >= FEWEST_SAMPLES:
            return
    raise ValueError(
        f"it has no row of names, as its first row holds counts: {listed(columns)}. Add one. If"
        " those are the samples' names, make them agree with the sample sheet's"
    )


def _labels(sheet: pd.DataFrame, columns: pd.Index, column: str | None) -> pd.Series:
    """Each sample's group. The samples are those of the column that best matches the counts."""
    names = sorted(sheet, key=lambda n: (not sheet[n].is_unique, tables.is_row_numbers(sheet[n])))
    best = max(names, key=lambda name: len(_matches(sheet[name].unique(), columns)))
    if _matches(pd.Index([best]), columns[1:]):
        print("The sample sheet has no row of names, so its columns are numbered.")
        best, numbers = str(sheet.columns.get_loc(best) + 1), range(1, sheet.shape[1] + 1)
        sheet = pd.DataFrame([sheet.columns, *sheet.to_numpy()], columns=[*map(str, numbers)])
    sheet = tables.by_name(sheet, best)
    choices = [name for name in sheet if folded(name) == folded(column or "group")]
    if not (choices or column):
        choices = [name for name in sheet if not tables.is_row_numbers(sheet[name])]
    if column not in sheet and len(choices) != 1:
        raise ValueError(f"pick the groups with --column, from {listed(sheet)}")
    return sheet[column if column in sheet else choices[0]]


def _groups(labels: pd.Series, table: pd.DataFrame, pair: list[str] | None) -> pd.Series:
    """The group of each column of the counts that is to be compared, in their order."""
    matches = _matches(labels.index, table.columns)
    for sample in (s for s in sorted(matches) if labels[s].lower() in tables.BLANKS - {"none"}):
        raise ValueError(f"it gives no group for the sample {sample!r}: add one, or remove the row")
    names = pair or sorted(labels, key=labels.value_counts().get)  # the commonest spelling last
    ignores_case = len({*map(folded, names)}) > 1  # AA may be compared with aa
    key = folded if ignores_case else str
    groups = labels.map(key).map({key(name): name for name in names}).dropna()
    if ignores_case:
        _check_spellings(labels[groups.index])
    if unmatched := [sample for sample in groups.index if sample not in matches]:
        spare = table.columns[1:].drop([*matches.values(), *ANNOTATION], errors="ignore")
        if spare := [name for name in spare if not tables.is_text(table[name])]:
            cause = f"its samples {listed(unmatched)} match no single one of {listed(spare)}"
            raise ValueError(f"{cause} in the counts: make the names agree, or remove those rows")
        leave_out("Samples with no counts", unmatched)
    if changed := [f"{s} as {matches[s]}" for s in groups.index if matches.get(s, s) != s]:
        print(f"Samples found under other names: {listed(changed)}.")
    groups = groups.drop(unmatched).rename(matches)
    if (sizes := groups.value_counts().sort_index()).size != 2 or sizes.min() < 2:
        cause = f"it needs two groups of at least two samples, but has {sizes[:20].to_dict()}"
        raise ValueError(f"{cause}: pick two with --compare, from {listed(labels.unique())}")
    return groups[[name for name in table if name in groups]]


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


def _counts(cells: pd.DataFrame) -> pd.DataFrame:
    """The whole counts, with NaN for a blank."""
    counts = tables.as_counts(cells)
    tables.refuse(cells, counts < 0, "is negative: the table must hold counts of reads")
    leave_out("Rows that are not genes", summary := tables.matching(counts.index, SUMMARY))
    if estimated := np.count_nonzero(counts % 1 > 0):
        if np.allclose(counts.sum(), 1e6, rtol=1e-3):
            raise ValueError("each sample adds up to a million, as TPM do: give counts of reads")
        print(f"Estimated counts rounded: {estimated:,}. They must not be normalised ones.")
    if blank := np.count_nonzero(counts.isna()):
        print(f"Blank cells taken as missing: {blank:,}.")
    return counts.drop(summary).round()
