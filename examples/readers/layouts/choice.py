"""Chooses a table's layout: by its names, or by the two periods that the user gives."""

import pandas as pd

from readers.console import leave_out, listed
from readers.headings import IDENTIFIER, TIME, matching, spelt
from readers.layouts import long, row_per_part, row_per_period
from readers.layouts.sheet import GIVE_PERIODS, HEAD_IT, Sheet
from readers.tables import name_column

LAYOUTS = [row_per_part, row_per_period, long]


def cells_by_names(table: pd.DataFrame) -> tuple[pd.DataFrame, bool]:
    """The cells, if exactly one layout fits, and whether the table is long."""
    sheet = Sheet(table)
    layouts = [layout for layout in LAYOUTS if layout.fits(sheet)]
    if len(layouts) != 1:
        sheet.refuse_log()
        raise ValueError(f"its names do not show which are the periods: {GIVE_PERIODS}. {HEAD_IT}")
    [layout] = layouts
    return layout.read(sheet), layout is long


def cells_between(table: pd.DataFrame, first: str, last: str) -> pd.DataFrame:
    """The cells from one named column to another, or from one row to another, as they stand."""
    naming = _columns_with(table, first, last)
    are_rows = bool(naming)
    are_columns = first in table and last in table
    if not (are_rows or are_columns):
        raise ValueError(f"--periods must name two rows, or two of {listed(table)}. {HEAD_IT}")
    if are_rows and are_columns:
        are_rows = _are_rows_meant(table, naming)

    if are_rows:
        cells = row_per_period.by_part(table, naming[0])
        periods = _span(cells.columns, first, last)
        row_per_period.check_names_of_parts(table, naming[0], periods)
        leave_out("Rows", cells.columns.drop(periods))
    else:
        periods = _span(table.columns, first, last)
        cells = row_per_part.by_part(table, periods)
        leave_out("Columns", cells.columns.drop(periods))
    return cells[periods]


def _columns_with(table: pd.DataFrame, first: str, last: str) -> list[str]:
    """The columns that could name the rows, and that hold both periods. The likeliest is first."""
    columns = [name_column(table, TIME), *table.columns[:2], *matching(table.columns, TIME)]
    unique = [name for name in columns if table[name].is_unique]
    return [name for name in unique if {first, last} <= set(table[name])]


def _are_rows_meant(table: pd.DataFrame, naming: list[str]) -> bool:
    """Where rows and columns have the same names, a heading must settle which are the periods."""
    if spelt(naming, "period"):
        return True
    if matching(table.columns, IDENTIFIER):
        return False
    raise ValueError("--periods names rows and columns: head the first column part or period")


def _span(names: pd.Index, first: str, last: str) -> pd.Index:
    """The names from one to another, either way round."""
    start = names.get_loc(first)
    end = names.get_loc(last)
    if start <= end:
        return names[start : end + 1]
    return names[end : start + 1][::-1]
