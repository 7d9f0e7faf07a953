"""Turns a table into cells of demand, with a row for each part and a column for each period.

A function that takes `doubts` adds to that list a sentence on any guess about the periods.
"""

import pandas as pd

from readers.console import WARNING
from readers.layout_signs import (
    LONG,
    QUANTITY,
    TRANSPOSED,
    choose_layout,
    names_across,
    period_column,
)
from readers.limits import MOST_CELLS
from readers.period_names import are_time_stamps, find_periods, possible_periods
from readers.table_cells import (
    IDENTIFIER,
    TIME,
    by_name,
    is_row_numbers,
    is_text,
    is_total,
    listed,
    name_column,
    only_columns,
)

ADD_UP = "single orders must be added up by day, week or month"
MAKE_IT_LONG = "keep three columns, named part, period and quantity"


def cells_of_demand(
    table: pd.DataFrame, notes: list[str], doubts: list[str]
) -> tuple[pd.DataFrame, str]:
    """The cells of demand, from whichever of the three layouts the table has, and that layout."""
    layout, period, shown = choose_layout(table)
    if layout == LONG:
        return _long(table, period, notes, is_guess=shown != [LONG]), layout
    if shown != [layout]:
        rows = "periods" if layout == TRANSPOSED else "parts"
        doubts.append(f"The sheet does not show its layout, so its rows are taken to be {rows}.")
    if LONG in shown:
        doubts.append(f"If it is a long table, {MAKE_IT_LONG}.")

    if layout == TRANSPOSED:
        cells = _transposed(table, period, notes)
        periods = _periods_among(cells, find_periods(cells.columns), "rows", doubts)
        return _only_rows(cells, periods, notes), layout
    periods = find_periods(names_across(table))
    cells = _wide(table, periods)
    return only_columns(cells, _periods_among(cells, periods, "columns", doubts), notes), layout


def cells_between(table: pd.DataFrame, first: str, last: str, notes: list[str]) -> pd.DataFrame:
    """The cells of demand from one named column to another, or from one row to another."""
    if is_total([first, last]).any():
        raise ValueError("--periods must name periods, not totals")
    # Row numbers may stand before the periods' names.
    naming = table.columns[: 2 if is_row_numbers(table.iloc[:, 0]) else 1]
    naming = [period_column(table, table.columns[:0]), *naming]
    naming = [name for name in naming if table[name].is_unique]
    down = next((name for name in naming if {first, last} <= {*table[name]}), None)
    are_columns = first in table and last in table
    if down is not None and (not are_columns or _are_rows_meant(table, down, first, last, notes)):
        cells = _transposed(table, down, notes)
        return _only_rows(cells, _span(cells.columns, first, last), notes)
    if not are_columns:
        absent = last if first in table else first
        raise ValueError(
            f"--periods names no column {absent!r}. They are {listed(table.columns)}. "
            "Nor does it name two rows, and it does not apply to a long table"
        )
    periods = _span(table.columns, first, last)
    return only_columns(_wide(table, periods), periods, notes)


def _are_rows_meant(
    table: pd.DataFrame, down: str, first: str, last: str, notes: list[str]
) -> bool:
    """Whether --periods means the rows, where the columns have the same names."""
    if any(map(IDENTIFIER.fullmatch, table)):
        return False
    if down.lower() == "period":
        return True
    rows, columns = pd.Index(table[down]), table.columns.drop(down)
    all_rows, all_columns = ({first, last} == {names[0], names[-1]} for names in (rows, columns))
    are_rows = all_rows if all_rows != all_columns else bool(TIME.fullmatch(down))
    notes.append(
        f"{WARNING}--periods names both rows and columns, and is taken to mean the "
        f"{'rows' if are_rows else 'columns'}. To settle it, name the column that has the rows' "
        "names part or period."
    )
    return are_rows


def _span(names: pd.Index, first: str, last: str) -> pd.Index:
    """The names from one to another, either way round, but for totals."""
    start, end = names.get_loc(first), names.get_loc(last)
    span = names[start : end + 1] if start <= end else names[end : start + 1][::-1]
    return span[~is_total(span)]


def _periods_among(cells: pd.DataFrame, found: pd.Index, axis: str, doubts: list[str]) -> pd.Index:
    """The periods that were found by name, or else all that have numbers.

    `axis` is what the columns of `cells` were in the file: "rows" or "columns".
    """
    if found.empty:
        doubts.append(f"The names do not tell which {axis} are periods, so all with numbers are.")
        return _columns_of_numbers(cells)
    others = possible_periods(cells.columns, found)
    if others := [name for name in others if not is_text(cells[name])]:
        doubts.append(f"These {axis} are left out, but may be periods: {listed(others)}.")
    return found


def _wide(table: pd.DataFrame, periods: pd.Index) -> pd.DataFrame:
    """A table with a row for each part, indexed by a column that is none of the periods."""
    if periods.size == table.shape[1]:
        raise ValueError("no column is left to name the parts: add one, or pick fewer --periods")
    part = name_column(table.drop(columns=periods))
    return by_name(table, part, f"add them up, or for a long table {MAKE_IT_LONG}")


def _transposed(table: pd.DataFrame, down: str, notes: list[str]) -> pd.DataFrame:
    """The parts' columns as rows, from a table whose own rows are named in `down`."""
    notes.append("The periods run down the rows, and the parts across the columns.")
    # In R, `cycle` is a period's place in its year.
    parts = [name for name in table if not (name in (down, "cycle") or TIME.fullmatch(name))]
    if table.columns[0] in parts and is_row_numbers(table.iloc[:, 0]):
        del parts[0]
    table = by_name(table, down, "add them up")
    cells = only_columns(table, _columns_of_numbers(table[parts]), notes).T
    cells.attrs["place"] = "in row {1!r} and column {0!r}"
    return cells


def _only_rows(cells: pd.DataFrame, periods: pd.Index, notes: list[str]) -> pd.DataFrame:
    """These periods of a transposed table."""
    if periods.size < cells.shape[1]:
        notes.append(f"Rows left out: {listed(cells.columns.drop(periods))}.")
    return cells[periods]


def _long(table: pd.DataFrame, period: str, notes: list[str], is_guess: bool) -> pd.DataFrame:
    """From a row for each part and period. A pair that has no row is a blank."""
    part, quantity, is_clear = _part_and_quantity(table, period)
    parts, periods = (pd.Index(table[name].unique()) for name in (part, period))
    pairs = parts.size * periods.size
    if pairs >= 2 * len(table) and are_time_stamps(periods):
        raise ValueError(f"its periods are time stamps, such as {periods[0]!r}: {ADD_UP}")
    if pairs > MOST_CELLS:
        raise ValueError(
            f"its {parts.size:,} parts by {periods.size:,} periods are more than the limit of "
            f"{MOST_CELLS:,} cells: split it, or add it up by longer periods"
        )
    notes.append(f"It is a long table of part {part!r}, period {period!r}, quantity {quantity!r}.")
    if is_guess or not is_clear:
        notes.append(
            f"{WARNING}{part!r} is taken to hold the parts of a long table, and {quantity!r} the "
            f"quantities. To settle it, {MAKE_IT_LONG}. Or give each period one row."
        )
    table = only_columns(table, pd.Index([part, period, quantity]), notes)
    if "" in parts or "" in periods:
        raise ValueError("a row has no part or no period: fill it in, or remove the row")
    if (repeated := table[table.duplicated([part, period])]).size:
        name, when, _ = repeated.iloc[0]
        raise ValueError(f"the part {name!r} has two rows for {when!r}: {ADD_UP}")
    cells = table.pivot(index=part, columns=period, values=quantity).loc[parts, periods]
    cells = cells.where(cells.notna(), "")
    cells.attrs["place"] = "for part {0!r} in period {1!r}"
    return cells


def _part_and_quantity(table: pd.DataFrame, period: str) -> tuple[str, str, bool]:
    """The other two columns that a long table needs, and whether no others could be meant."""
    others = [name for name in table.columns.drop(period) if name != ""]
    if table[period].str.isdigit().all() and (split := list(filter(TIME.fullmatch, others))):
        raise ValueError(f"its periods are split over {listed([period, *split])}: join them in one")
    if len(others) > 2 and is_row_numbers(table[others[0]]):
        del others[0]
    parts = [name for name in others if IDENTIFIER.fullmatch(name)]
    parts = parts or [name for name in others if is_text(table[name])]
    parts = parts or [name for name in others if not QUANTITY.fullmatch(name)]
    numbers = [name for name in others if name not in parts[:1] and not is_text(table[name])]
    quantities = [name for name in numbers if QUANTITY.fullmatch(name)] or numbers
    if not parts or len(quantities) != 1:
        cure = ADD_UP if are_time_stamps(pd.Index(table[period])) else "give each period one row"
        raise ValueError(
            f"it looks like a long table with its periods in {period!r}, but its other columns "
            f"are unclear: name two of them part and quantity. Or else, {cure}"
        )
    return parts[0], quantities[0], len(parts) == 1


def _columns_of_numbers(table: pd.DataFrame) -> pd.Index:
    """The columns that have a name, and are not text, totals or the parts' numbers."""
    names = table.columns[~is_total(table.columns) & (table.columns != "")]
    names = names[[not (IDENTIFIER.fullmatch(name) or is_text(table[name])) for name in names]]
    if names.empty:
        raise ValueError("it has no column of quantities")
    return names
