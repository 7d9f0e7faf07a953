"""Turns a table into cells of demand, with a row for each part and a column for each period.

A table is wide, with its periods across the columns; transposed, with them down the rows; or long,
with a row for each part in each period.
"""

import re

import pandas as pd

from readers.period_names import (
    are_all_dates,
    find_dates,
    find_periods,
    period_times,
    refuse_rival_periods,
)
from readers.table_cells import (
    IDENTIFIER,
    TIME,
    TIME_WORDS,
    by_name,
    is_row_numbers,
    is_text,
    is_total,
    listed,
    name_column,
    only_columns,
)

NUMBERED_TIME = re.compile(rf"(({TIME_WORDS}|[dwmt]).?)?\d{{1,4}}", re.IGNORECASE)
QUANTITY = re.compile(r"y|qty|quantity|demand|sales|sold|units|usage|count|value", re.IGNORECASE)


def cells_of_demand(table: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """The cells of demand, from whichever of the three layouts the table has."""
    across = find_periods(table.columns[1:] if is_text(table.iloc[:, 0]) else table.columns)
    if are_all_dates(across):
        return _wide(table, across, notes)
    down = _period_column(table.drop(columns=across))
    if down is not None and _is_transposed(table, across, down):
        return _transposed(table, down, find_periods(pd.Index(table[down])), notes)
    if down is not None and _is_long(table, across):
        return _long(table, down, notes)
    refuse_rival_periods(table.columns, across)
    return _wide(table, across, notes)


def cells_between(table: pd.DataFrame, first: str, last: str, notes: list[str]) -> pd.DataFrame:
    """The cells of demand from one named column to another, or from one row to another."""
    if first in table and last in table:
        return _wide(table, _span(table.columns, first, last), notes)
    down = _period_column(table) or table.columns[0]
    rows = pd.Index(table[down])
    if not rows.is_unique or first not in rows or last not in rows:
        absent = last if first in table else first
        raise ValueError(f"--periods names no column {absent!r}. They are {listed(table.columns)}")
    return _transposed(table, down, _span(rows, first, last), notes)


def _is_transposed(table: pd.DataFrame, across: pd.Index, down: str) -> bool:
    """Whether the column `down` names the rows. The names `across` may then be parts: A1, A2."""
    rows, others = pd.Index(table[down]), table.columns.drop(down)
    if rows.has_duplicates or any(map(IDENTIFIER.fullmatch, others)):
        return False
    are_columns_time = across.size > 0 and all(map(NUMBERED_TIME.fullmatch, across))
    before = table.columns[: table.columns.get_loc(down)]
    if not all(name == "" or is_row_numbers(table[name]) for name in before):
        # Further right, it does so only if all the other columns can be parts.
        are_parts = not any(QUANTITY.fullmatch(name) or is_text(table[name]) for name in others)
        return are_parts and not are_columns_time
    if across.empty or find_dates(rows).size > rows.size / 2:
        return True
    are_rows_time = all(map(NUMBERED_TIME.fullmatch, rows))
    if are_rows_time and are_columns_time:
        raise ValueError(
            f"the periods could be the columns from {across[0]!r}, or the rows from {rows[0]!r}: "
            "pick them with --periods FIRST LAST"
        )
    return are_rows_time


def _is_long(table: pd.DataFrame, across: pd.Index) -> bool:
    """Whether a table that has a column of periods has a row for each part in each period."""
    if not table[name_column(table.drop(columns=across))].is_unique:
        return True
    # The first column may be the orders' numbers.
    repeats = any(not table[name].is_unique for name in table if IDENTIFIER.fullmatch(name))
    return across.empty and (repeats or any(map(QUANTITY.fullmatch, table)))


def _period_column(table: pd.DataFrame) -> str | None:
    """The column whose cells are periods, if one of the first ten is, or the last."""
    columns = table.columns[:10].union(table.columns[-1:], sort=False)
    columns = [name for name in columns if not IDENTIFIER.fullmatch(name)]
    for name in columns:
        cells = pd.Index(table[name].unique()[:20])
        written = cells[~cells.str.isdigit()]  # 200105 may be a part's number
        are_numbered = cells.str.fullmatch(r"(?i)(week|day|month|period|d_).?\d+").all()
        if are_numbered or find_dates(written).size > cells.size / 2:
            return name
    return next((name for name in columns if TIME.fullmatch(name)), None)


def _span(names: pd.Index, first: str, last: str) -> pd.Index:
    """The names from one to another, either way round, but for totals."""
    start, end = names.get_loc(first), names.get_loc(last)
    span = names[start : end + 1] if start <= end else names[end : start + 1][::-1]
    if is_total([first, last]).any():
        raise ValueError("--periods must name periods, not totals")
    return span[~is_total(span)]


def _wide(table: pd.DataFrame, periods: pd.Index, notes: list[str]) -> pd.DataFrame:
    """From a row for each part. If no periods are given, any column of numbers is one."""
    if periods.size == table.shape[1]:
        raise ValueError("no column is left to name the parts: add one, or pick fewer --periods")
    part = name_column(table.drop(columns=periods))
    cure = "add them up, or for a long table name its columns part, period and quantity"
    table = by_name(table, part, cure)
    if periods.empty:
        periods = _columns_of_numbers(table)
        notes.append(
            "The names do not tell which columns are periods, so all columns of numbers are. "
            "To pick them, give --periods FIRST LAST."
        )
    return only_columns(table, periods, notes)


def _transposed(
    table: pd.DataFrame, down: str, periods: pd.Index, notes: list[str]
) -> pd.DataFrame:
    """From a row for each period, named in `down`. If no periods are given, any row is one."""
    notes.append("The periods run down the rows, and the parts across the columns.")
    parts = [name for name in table.columns.drop(down) if not TIME.fullmatch(name)]
    if table.columns[0] in parts and is_row_numbers(table.iloc[:, 0]):
        del parts[0]
    table = by_name(table, down, "add them up")
    if 0 < periods.size < len(table):
        notes.append(f"Rows left out: {listed(table.index.drop(periods))}.")
    if periods.size:
        table = table.loc[periods]
    return only_columns(table, _columns_of_numbers(table[parts]), notes).T


def _long(table: pd.DataFrame, period: str, notes: list[str]) -> pd.DataFrame:
    """From a row for each part and period. A pair that has no row is a blank."""
    others = [name for name in table.columns.drop(period) if name != ""]
    if table[period].str.isdigit().all() and (split := list(filter(TIME.fullmatch, others))):
        raise ValueError(f"its periods are split over {listed([period, *split])}: join them in one")
    if len(others) > 2 and is_row_numbers(table[others[0]]):
        del others[0]
    parts = [name for name in others if IDENTIFIER.fullmatch(name)]
    parts = parts or [name for name in others if is_text(table[name])] or others[:-1]
    numbers = [name for name in others if name not in parts[:1] and not is_text(table[name])]
    quantities = [name for name in numbers if QUANTITY.fullmatch(name)] or numbers
    if not parts or len(quantities) != 1:
        raise ValueError(
            f"it looks like a long table with its periods in {period!r}, but its other columns "
            "are unclear: name two of them part and quantity"
        )
    part, quantity = parts[0], quantities[0]
    notes.append(f"It is a long table of part {part!r}, period {period!r}, quantity {quantity!r}.")
    table = only_columns(table, pd.Index([part, period, quantity]), notes)
    if (table[[part, period]] == "").any(axis=None):
        raise ValueError("a row has no part or no period: fill it in, or remove the row")
    if (repeated := table[table.duplicated([part, period])]).size:
        name, when, _ = repeated.iloc[0]
        raise ValueError(f"the part {name!r} has two rows for {when!r}: add them up, or rename one")
    cells = table.pivot(index=part, columns=period, values=quantity).loc[table[part].unique()]
    if (times := period_times(cells.columns)) is None:
        raise ValueError(
            f"the periods {listed(cells.columns)} are not all dates or numbered alike: write them "
            "as 2024-12, as 2024-12-31 or as numbers"
        )
    return cells[times.index].where(cells.notna(), "")


def _columns_of_numbers(table: pd.DataFrame) -> pd.Index:
    """The columns that have a name, and are not text, totals or the parts' numbers."""
    names = table.columns[~is_total(table.columns) & (table.columns != "")]
    names = names[[not (IDENTIFIER.fullmatch(name) or is_text(table[name])) for name in names]]
    if names.empty:
        raise ValueError("it has no column of quantities")
    return names
