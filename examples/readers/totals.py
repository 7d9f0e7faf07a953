"""Leaves out the totals that a spreadsheet adds to a table."""

import re

import numpy as np
import pandas as pd

from readers.console import leave_out
from readers.headings import IDENTIFIER, TOTAL, matching
from readers.tables import name_column


def without_total_rows(table: pd.DataFrame, *headings: re.Pattern[str]) -> pd.DataFrame:
    """The table without the rows that are called totals, in any column that could name them.

    Those are the first, those of IDs, and any with these headings.
    """
    columns = [table.columns[0], name_column(table), *matching(table, IDENTIFIER, *headings)]
    for column in dict.fromkeys(columns):
        totals = matching(table[column].unique(), TOTAL)
        if totals:
            leave_out("Totals", totals)
            table = table[~table[column].isin(totals)]
    if table.empty:
        raise ValueError("it has only rows of totals")
    return table


def without_total_columns(table: pd.DataFrame) -> pd.DataFrame:
    """The table without the columns that are called totals."""
    totals = matching(table.columns[1:], TOTAL)
    leave_out("Totals", totals)
    return table.drop(columns=totals)


def without_sum(counts: pd.DataFrame) -> pd.DataFrame:
    """The counts without a last row that is the sum of the others."""
    name = counts.index[-1]
    if _ends_in_sum(counts):
        print(f"{name!r} is the sum of the others, and is left out as a total.")
        return counts.iloc[:-1]
    if name == "":
        raise ValueError("the last row has no name: name it or remove it")
    return counts


def _ends_in_sum(counts: pd.DataFrame) -> bool:
    """Whether the last row is the sum of the others, of which two or more are not all 0."""
    others = counts.iloc[:-1]
    last = counts.iloc[-1].fillna(0)
    return bool(np.allclose(others.sum(), last) and others.any(axis=1).sum() >= 2)
