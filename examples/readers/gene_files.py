"""Reads a table of counts and a sample sheet for `rna_seq.py`, as the usual tools write them."""

import re
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np
import pandas as pd

from readers.console import blaming
from readers.table_cells import (
    BLANKS,
    NO_NAMES,
    are_counts,
    as_numbers,
    by_name,
    is_row_numbers,
    is_text,
    listed,
    name_column,
    only_columns,
    refuse,
    without_totals,
)
from readers.table_files import read_table

SUMMARY_ROWS = {
    *("no_feature", "ambiguous", "too_low_aQual", "not_aligned", "alignment_not_unique"),  # htseq
    *("N_unmapped", "N_multimapping", "N_noFeature", "N_ambiguous"),  # STAR
}
ANNOTATION = {"Chr", "Start", "End", "Strand", "Length"}  # featureCounts' columns
ALIGNMENTS = (".bam", ".sam", ".cram")  # featureCounts names a sample by the path of such a file


def read_experiment(
    counts_path: Path, samples_path: Path, column: str | None, pair: list[str] | None
) -> tuple[pd.DataFrame, pd.Series, list[str]]:
    """Counts by gene and sample, the group of each of those samples, and notes on the reading.

    `column` and `pair` are the script's --column and --compare.
    """
    notes = []
    with blaming(counts_path):
        table = read_table(counts_path, notes)
    with blaming(samples_path):
        sheet = _by_sample(read_table(samples_path, notes), table.columns, notes)
    with blaming(counts_path):
        if not (matches := match_samples(sheet.index, table.columns)):
            raise ValueError(_why_none_match(sheet.index, table.columns))
    with blaming(samples_path):
        groups = _groups_by_column(_group_column(sheet, column), matches, table, pair, notes)
    with blaming(counts_path):
        counts = _counts(table, groups.index, notes)
    sizes = (f"{size} in {name!r}" for name, size in groups.value_counts().sort_index().items())
    opening = f"Read {len(counts):,} genes and {groups.size} samples: {', and '.join(sizes)}."
    return counts, groups, [opening, *notes]


def match_samples(samples: pd.Index, columns: pd.Index) -> dict[str, str]:
    """The column of each sample that has just one, and that shares it with no other sample."""
    # From the strictest: how a sample's name is spelt, and the names that a column answers to.
    rules = [
        (str, lambda column: {column}),
        (_as_in_r, lambda column: {_as_in_r(column)}),
        (str, _file_stems),
        (_dotted, _path_pieces),
    ]
    matches = {}
    for spell, names_of in rules:
        wanting = defaultdict(list)
        for sample in samples.difference(["", *matches]):
            wanting[spell(sample)].append(sample)
        free = columns.difference(["", *matches.values()])
        pairs = [(s, column) for column in free for name in names_of(column) for s in wanting[name]]
        of_sample, of_column = Counter(s for s, _ in pairs), Counter(c for _, c in pairs)
        matches |= {s: column for s, column in pairs if of_sample[s] == of_column[column] == 1}
    return matches


def _why_none_match(samples: pd.Index, columns: pd.Index) -> str:
    """A message that shows the names of both files."""
    cause = f"its columns {listed(columns)} match none of the sheet's samples {listed(samples)}"
    if are_counts(columns):
        return f"{NO_NAMES}: add one. If those are names, make them agree: {cause}"
    return f"{cause}: make the names agree"


def _as_in_r(name: str) -> str:
    """A name as R changes it on reading a table: `s.1` for `s-1`, and `X1a` for `1a`."""
    return re.sub(r"[^\w.]", ".", name if re.match(r"[^\W\d_]|\.(?!\d)", name) else "X" + name)


def _file_stems(column: str) -> set[str]:
    """For the path `run/s1.sorted.bam`, `s1` and `s1.sorted`. Nothing if it is no BAM file."""
    words = re.split(r"[/\\]", column)[-1].split(".") if column.endswith(ALIGNMENTS) else []
    return {".".join(words[:end]) for end in range(1, len(words))}


def _dotted(name: str) -> str:
    """A name with one dot between its words. STAR puts "Aligned" straight after a sample's."""
    return ".".join(re.findall(r"[^\W_]+", name.replace("Aligned", ".Aligned")))


def _path_pieces(column: str) -> set[str]:
    """Every run of whole words in the path of a BAM file. Nothing if it is no BAM file."""
    words = _dotted(column).split(".") if column.endswith(ALIGNMENTS) else []
    return {".".join(words[start:end]) for end in range(len(words)) for start in range(end)}


def _by_sample(sheet: pd.DataFrame, columns: pd.Index, notes: list[str]) -> pd.DataFrame:
    """The sample sheet, indexed by the column that matches the most of the counts' `columns`."""

    def merit(name: str) -> tuple[int, bool, bool]:
        matches = match_samples(pd.Index(sheet[name].unique()), columns)
        return len(matches), sheet[name].is_unique, not is_row_numbers(sheet[name])

    best = max(sheet, key=merit)
    if match_samples(pd.Index([best]), columns[1:]):
        notes.append("The sample sheet has no row of names, so its columns are numbered.")
        numbers = {name: str(i + 1) for i, name in enumerate(sheet)}
        rows = [sheet.columns.tolist(), *sheet.to_numpy().tolist()]
        sheet, best = pd.DataFrame(rows, columns=[*numbers.values()], dtype=object), numbers[best]
    return by_name(sheet, best, "give each sample one row")


def _group_column(sheet: pd.DataFrame, column: str | None) -> pd.Series:
    """The column that was asked for, or else that named "group", or else the only one."""
    if column is None:
        choices = [name for name in sheet if name.lower() == "group"]
        choices = choices or [name for name in sheet if not is_row_numbers(sheet[name])]
        column = choices[0] if len(choices) == 1 else None
    if column not in sheet:
        raise ValueError(f"pick the groups with --column, from: {', '.join(sheet.columns)}")
    return sheet[column]


def _groups_by_column(
    groups: pd.Series,
    matches: dict[str, str],
    table: pd.DataFrame,
    pair: list[str] | None,
    notes: list[str],
) -> pd.Series:
    """The group of each column that is to be compared, in the order of the table."""
    has_none = groups.str.lower().isin(BLANKS - {"none"}) & groups.index.isin(list(matches))
    if has_none.any():
        raise ValueError(
            f"it gives no group for the sample {has_none.idxmax()!r}: add one, or remove the row"
        )
    if pair:
        if absent := [name for name in pair if name not in groups.to_numpy()]:
            raise ValueError(f"it has no group {absent[0]!r}, only {listed(groups.unique())}")
        groups = groups[groups.isin(pair)]
    if unmatched := [sample for sample in groups.index if sample not in matches]:
        spare = table.columns.drop([*matches.values()])
        spare = spare.drop([table.columns[0], *ANNOTATION], errors="ignore")
        if spare := [name for name in spare if not is_text(table[name])]:
            raise ValueError(
                f"its samples {listed(unmatched)} match no single column of the counts, where "
                f"{listed(spare)} match no sample: make the names agree, or remove those rows"
            )
        notes.append(f"Left out are the samples with no counts: {', '.join(unmatched)}.")
        groups = groups.drop(unmatched)
    if changed := [f"{name} as {matches[name]}" for name in groups.index if matches[name] != name]:
        notes.append(f"Samples found under other names: {listed(changed)}.")
    sizes = groups.value_counts().sort_index()
    if sizes.size != 2 or sizes.min() < 2:
        found = ", ".join(f"{name!r} has {size}" for name, size in sizes[:20].items())
        found += f", and there are {sizes.size - 20:,} more groups" if sizes.size > 20 else ""
        cure = ": pick two with --compare GROUP REFERENCE" if sizes.size > 2 else ""
        raise ValueError(f"it needs two groups of at least two samples, but {found}{cure}")
    groups = groups.rename(matches)
    return groups[[name for name in table if name in groups]]


def _counts(table: pd.DataFrame, samples: pd.Index, notes: list[str]) -> pd.DataFrame:
    """The samples' whole counts, by gene, with NaN for a blank."""
    if samples.size == table.shape[1]:
        raise ValueError("it has no column of the genes' names: add one")
    separator, table = table.attrs["separator"], without_totals(table, notes)
    table = by_name(table, name_column(table.drop(columns=samples)), "put unique IDs first")
    table = only_columns(table, samples, notes)
    is_summary = table.index.str.removeprefix("__").isin(SUMMARY_ROWS)
    if is_summary.any():
        notes.append(f"Rows left out, as they are not genes: {listed(table.index[is_summary])}.")
    cells = table[~is_summary]
    counts = as_numbers(cells, separator)
    refuse(cells, counts < 0, "is negative: the table must hold counts of reads")
    if estimated := np.count_nonzero(counts % 1 > 0):
        if np.allclose(counts.sum(), 1e6, rtol=1e-3):
            raise ValueError("each sample adds up to a million, as TPM do: give counts of reads")
        notes.append(f"Estimated counts rounded: {estimated:,}. They must not be normalised ones.")
    if blank := np.count_nonzero(counts.isna()):
        notes.append(f"Blank cells taken as missing: {blank:,}.")
    return counts.round()
