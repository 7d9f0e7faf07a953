"""Reads a table of counts and a sample sheet for `rna_seq.py`, as the usual tools write them."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from readers.cells import as_counts, refuse
from readers.console import blaming, leave_out, listed
from readers.groups import column_groups, sample_labels
from readers.headings import IDENTIFIER, matching
from readers.rows import read_rows
from readers.samples import columns_of_samples
from readers.tables import as_table, by_name, name_column
from readers.totals import without_sum, without_total_rows

# The summary rows of htseq-count and STAR, such as "__no_feature" and "N_unmapped"
SUMMARY = re.compile(
    "(__)?(no_feature|ambiguous|too_low_aQual|not_aligned|alignment_not_unique)"
    "|N_(unmapped|multimapping|noFeature|ambiguous)",
    re.IGNORECASE,
)
COUNT = re.compile(r"\d+([.,]\d+)?")  # "12" and "12.5"
FEWEST_SAMPLES = 4  # two groups of two


def read_experiment(
    counts_path: Path, samples_path: Path, column: str | None, pair: list[str] | None
) -> tuple[pd.DataFrame, pd.Series]:
    """Counts by gene and sample, and those samples' groups, for --column and --compare."""
    with blaming(counts_path):
        table = as_table(_without_gct_rows(read_rows(counts_path)))
        table = without_total_rows(table)
    with blaming(samples_path):
        sheet = as_table(read_rows(samples_path))
    with blaming(counts_path):
        _check_row_of_names(table.columns, sheet)
    with blaming(samples_path):
        labels = sample_labels(sheet, table.columns, column)
        groups = column_groups(labels, table, pair)
    with blaming(counts_path):
        samples = groups.index
        table = by_name(table, name_column(table.drop(columns=samples)))
        leave_out("Columns", table.columns.drop(samples))
        counts = _counts(table[samples])

    sizes = [f"{size} in {name!r}" for name, size in groups.value_counts().sort_index().items()]
    print(f"Read {len(counts):,} genes and {groups.size} samples: {', and '.join(sizes)}.")
    return counts, groups


def _without_gct_rows(rows: list[list[str]]) -> list[list[str]]:
    """The rows without those that GCT 1.3 adds.

    It has its version, a line of four sizes, the names, and then some rows about the samples.
    """
    if len(rows) < 3 or rows[0][0] != "#1.3":
        return rows
    sizes = [int(cell) for cell in rows[1] if cell]
    names, body = rows[2], rows[3:]
    genes = sizes[0]
    about_samples = sizes[3] if len(sizes) >= 4 else 0
    if len(body) == genes:  # they have been removed by hand
        about_samples = 0
    leave_out("Rows about the samples", [row[0] for row in body[:about_samples]])
    return [names, *body[about_samples:]]


def _check_row_of_names(columns: pd.Index, sheet: pd.DataFrame) -> None:
    """Raises an error if the first row of the counts looks like a gene's, and names no samples."""
    has_heading = not columns[0] or IDENTIFIER.fullmatch(columns[0])
    if has_heading or len(matching(columns, COUNT)) < FEWEST_SAMPLES:
        return
    for name, cells in sheet.items():
        samples = pd.Index([name, *cells]).unique()  # the sheet too may have no row of names
        if len(columns_of_samples(samples, columns)) >= FEWEST_SAMPLES:
            return
    raise ValueError(
        f"it has no row of names, as its first row holds counts: {listed(columns)}. Add one. If"
        " those are the samples' names, make them agree with the sample sheet's"
    )


def _counts(cells: pd.DataFrame) -> pd.DataFrame:
    """The whole counts, with NaN for a blank."""
    counts = without_sum(as_counts(cells))
    refuse(cells, counts < 0, "is negative: the table must hold counts of reads")
    summary = matching(counts.index, SUMMARY)
    leave_out("Rows that are not genes", summary)

    estimated = np.count_nonzero(counts % 1 > 0)
    if estimated:
        if np.allclose(counts.sum(), 1e6, rtol=1e-3):
            raise ValueError("each sample adds up to a million, as TPM do: give counts of reads")
        print(f"Estimated counts rounded: {estimated:,}. They must not be normalised ones.")
    blank = np.count_nonzero(counts.isna())
    if blank:
        print(f"Blank cells taken as missing: {blank:,}.")
    return counts.drop(summary).round()
