"""Finds the names of a table's columns, and of its rows."""

import re
from itertools import pairwise

import numpy as np
import pandas as pd

from readers.cells import NUMBER, is_row_numbers, is_text
from readers.console import leave_out
from readers.headings import IDENTIFIER, TIME, TOTAL, matching

ONE_ROW = "If the table has two rows of names, join them in one. If it has none, add one"


def as_table(rows: list[list[str]]) -> pd.DataFrame:
    """The cells under their row of names, without titles, empty columns and repeated totals."""
    top = _row_of_names(rows[:100])
    leave_out("Titles", [" ".join(filter(None, row)) for row in rows[:top]])
    names = rows[top]
    body = rows[top + 1 :]
    if _lacks_first_name(names, body):
        names = ["", *names[: _width(names)]]
    _cut_to_names(body, names)

    filled_rows = [row for row in body if any(row)]
    table = pd.DataFrame(filled_rows or body, columns=names[: _width(names)], dtype=object)
    table = _without_idle_columns(table)
    repeated = table.columns[table.columns.duplicated()]
    if not repeated.empty:
        raise ValueError(f"two columns are named {repeated[0]!r}: rename one. {ONE_ROW}")
    return table


def _row_of_names(rows: list[list[str]]) -> int:
    """The place of the first row that is over half full, and shows no other sign of a title."""
    fullest = max((_filled(row) for row in rows), default=0)
    for place, (row, below) in enumerate(pairwise(rows)):
        if _filled(row) <= max(fullest, 2) / 2:
            continue
        is_short_title = _filled(row) < fullest and _looks_like_title(row, below)
        if not is_short_title and not _is_title_over_headings(rows[place : place + 3]):
            return place
    raise ValueError("it needs a row of names and one of data, separated by commas or tabs")


def _filled(row: list[str]) -> int:
    """How many cells are filled. The first always counts, since pandas leaves the corner empty."""
    return 1 + sum(cell != "" for cell in row[1:])


def _looks_like_title(row: list[str], below: list[str]) -> bool:
    """Whether a row starts with a label such as "Exported:", or stands over a full row of words."""
    if row[0].endswith(":"):
        return True
    return len(below) == len(row) and all(cell and not cell.isdigit() for cell in below)


def _is_title_over_headings(rows: list[list[str]]) -> bool:
    """Whether, of three rows, only the second starts with a heading and the third has numbers."""
    if len(rows) < 3:
        return False
    title, names, data = rows
    if not title[0] or matching(title, IDENTIFIER, TIME) or _has_number(title):
        return False
    has_heading = bool(matching(names[:1], IDENTIFIER, TIME))
    return has_heading and all(names) and not _has_number(names) and _has_number(data)


def _has_number(row: list[str]) -> bool:
    return any(NUMBER.fullmatch(cell) for cell in row)


def _width(names: list[str]) -> int:
    """The number of cells up to the last name. Separators may trail after it, unseen."""
    return max(place for place, name in enumerate(names, 1) if name)


def _lacks_first_name(names: list[str], body: list[list[str]]) -> bool:
    """Whether the rows are longer than the names, as when R gives the first column none."""
    width = _width(names)
    has_more_cells = any(any(row[width:]) for row in body)
    return has_more_cells and bool(np.median([len(row) for row in body]) > len(names))


def _cut_to_names(body: list[list[str]], names: list[str]) -> None:
    """Cuts each row off after the last name. That is done in place, to save memory."""
    width = _width(names)
    leave_out("Cells past the last name", [cell for row in body for cell in row[width:] if cell])
    for row in body:
        if len(row) < width or any(row[len(names) :]):
            raise ValueError(f"the row {row[0]!r} has {len(row)} cells for {width} names")
        del row[width:]


def _without_idle_columns(table: pd.DataFrame) -> pd.DataFrame:
    """The table without columns that are wholly empty, or that repeat the name of a total."""
    is_empty = np.array([not name and not cells.any() for name, cells in table.items()])
    is_total = table.columns.isin(matching(table.columns, TOTAL))
    is_repeated_total = is_total & table.columns.duplicated()
    return table.loc[:, ~(is_empty | is_repeated_total)]


def name_column(table: pd.DataFrame, heading: re.Pattern[str] = IDENTIFIER) -> str:
    """The column that names the rows: the first, unless it cannot and a later one can."""
    if table.columns.empty:
        raise ValueError("no column is left to name the rows: add one")
    first: str = table.columns[0]
    if IDENTIFIER.fullmatch(first) or (is_text(table[first]) and table[first].is_unique):
        return first

    headed = matching(table.columns, heading)
    for name in headed:
        if table[name].is_unique:
            return name
    if not is_row_numbers(table[first]):
        return first
    if headed:
        return headed[0]
    return next((name for name in table.columns if is_text(table[name])), first)


def by_name(table: pd.DataFrame, column: str) -> pd.DataFrame:
    """The table with this column as its index. Only its last row, a total, may lack a name."""
    names = table[column]
    if (names.iloc[:-1] == "").any():
        raise ValueError(f"a row has no name: name it or remove it. {ONE_ROW}")
    repeated = names[names.duplicated()]
    if not repeated.empty:
        name = repeated.iloc[0]
        raise ValueError(f"two rows have {name!r} in {column!r}: give each a name of its own")
    return table.set_index(column)
