"""Decides how a sheet of demand is laid out, from the signs that it shows.

A sheet is wide, with its periods across the columns; transposed, with them down the rows; or long,
with a row for each part in each period.
"""

import re

import pandas as pd

from readers.period_names import (
    Likeness,
    are_all_dates,
    are_time_stamps,
    commonest_run,
    find_periods,
    likeness,
)
from readers.table_cells import IDENTIFIER, TIME, is_row_numbers, is_text, name_column

WIDE, TRANSPOSED, LONG = "wide", "transposed", "long"
QUANTITY = re.compile(r"y|qty|quantity|demand|sales|sold|units|usage|count|value", re.IGNORECASE)


def choose_layout(table: pd.DataFrame) -> tuple[str, str, list[str]]:
    """The layout, the column that has the periods unless it is wide, and the layouts with signs.

    The layout is only a guess, unless it is the one layout with signs.
    """
    run = commonest_run(names_across(table))
    across = likeness(run)
    if across < Likeness.DATES and find_periods(names_across(table)).empty:
        across = Likeness.NONE  # numbered in many ways, as parts are
    parts = [name for name in table if IDENTIFIER.fullmatch(name)]
    has_unique_parts = any(table[name].is_unique for name in parts)
    if across == Likeness.DATES and parts:  # so any dates in the cells are facts about the parts
        return WIDE, "", [WIDE]

    period = table.columns[0] if across == Likeness.DATES else period_column(table, run)
    down, is_headed = _likeness_of_cells(table[period]), bool(TIME.fullmatch(period))
    has_periods = is_headed or down == Likeness.DATES
    names_rows = has_periods and _can_name_the_rows(table, period, across)
    if not names_rows:
        down = Likeness.NONE
    is_free = period not in parts and period not in run
    has_pairs = has_periods and is_free and _has_pairs(table, period, run, names_rows)

    # A heading such as `week` may be that of the row of names, so the names must bear it out.
    is_more_down = down > across and (is_headed or across < Likeness.DIGIT_DATES)
    is_more_across = across == Likeness.DATES or (has_unique_parts and across > Likeness.NONE)
    # A column of dates in the middle, or after the rows' names, may be a fact about the parts.
    follows_names = period != "" and "" in table and is_text(table[""])
    leads = _is_first(table, period) and not follows_names
    is_at_an_end = leads or (is_headed and period == table.columns[-1])
    signs = {
        WIDE: is_more_across and down < Likeness.DATES,
        # A long table in which no period repeats is a transposed one too.
        TRANSPOSED: (is_more_down and is_at_an_end and not parts) or (has_pairs and names_rows),
        LONG: has_pairs and across < Likeness.DATES,
    }
    shown = [layout for layout in signs if signs[layout]]
    if len(shown) == 1:
        return shown[0], period, shown

    # The guess. Programs rely on it, so a sheet that it reads rightly must stay so.
    if LONG in shown and (not names_rows or are_time_stamps(pd.Index(table[period]))):
        return LONG, period, shown
    is_likelier_down = (
        across == Likeness.NONE or down >= Likeness.SHORT_NUMBERS or not _is_first(table, period)
    )
    if names_rows and is_likelier_down and not parts and not are_all_dates(run):
        return TRANSPOSED, period, shown
    return WIDE, period, shown


def names_across(table: pd.DataFrame) -> pd.Index:
    """The names of the columns that could be periods. A first column of text is none."""
    return table.columns[1:] if is_text(table.iloc[:, 0]) else table.columns


def period_column(table: pd.DataFrame, periods_across: pd.Index) -> str:
    """The column that has dates, or else a heading such as `week`, or else the first.

    It is one of the first ten, or the last.
    """
    names = table.columns.drop(periods_across)
    names = names[:10].union(names[-1:], sort=False)
    names = [name for name in names if not IDENTIFIER.fullmatch(name)]
    dated = (name for name in names if _likeness_of_cells(table[name]) == Likeness.DATES)
    return next(dated, next(filter(TIME.fullmatch, names), table.columns[0]))


def _likeness_of_cells(column: pd.Series) -> Likeness:
    """How like periods most of a column's first cells are."""
    cells = pd.Index(column.unique()[:20], dtype=object)
    if cells.str.contains(":").all() and are_time_stamps(cells):  # in whatever format
        return Likeness.DATES
    run = commonest_run(cells, least=1)
    return likeness(run) if run.size > cells.size / 2 else Likeness.NONE


def _can_name_the_rows(table: pd.DataFrame, period: str, across: Likeness) -> bool:
    """Whether the table can have a row for each cell of `period`, and parts in other columns."""
    others = table.columns.drop(period)
    if not table[period].is_unique or any(map(IDENTIFIER.fullmatch, others)):
        return False
    if _is_first(table, period):
        return True
    are_parts = not any(QUANTITY.fullmatch(name) or is_text(table[name]) for name in others)
    return are_parts and across != Likeness.SHORT_NUMBERS


def _is_first(table: pd.DataFrame, column: str) -> bool:
    """Whether a column comes first, but for row numbers, unnamed labels and the like of `year`."""
    before = table.columns[: table.columns.get_loc(column)]
    return all(name == "" or TIME.fullmatch(name) or is_row_numbers(table[name]) for name in before)


def _has_pairs(table: pd.DataFrame, period: str, run: pd.Index, names_rows: bool) -> bool:
    """Whether a table with a column of periods also has one of parts and one of quantities."""
    others = table.columns.drop(period)
    if names_rows:
        if period != table.columns[0] and is_row_numbers(table.iloc[:, 0]):
            others = others[1:]
        numbers = [name for name in others if not is_text(table[name])]
        return len(others) > 1 and (len(numbers) == 1 or bool(QUANTITY.fullmatch(others[-1])))
    if not table[name_column(table.drop(columns=run))].is_unique:
        return True
    # The first column may be the orders' numbers.
    repeats = any(not table[name].is_unique for name in table if IDENTIFIER.fullmatch(name))
    return run.empty and (repeats or any(map(QUANTITY.fullmatch, table)))
