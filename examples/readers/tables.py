"""Finds a table's names, totals and numbers among its rows."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from readers.console import leave_out

BLANKS = {"", "na", "n/a", "nan", "null", "none", "#n/a"}
TOTAL = r"(.* )?(sub-?)?totals?([ _]?\d+)?:?|total \(.*\)|(sum|all|average|avg|mean|median):?"
# Such as "part", "unique_id", "Item Ref no" and "Geneid", but not "Item price".
IDENTIFIER = r"((unique|spare).?)?(part|item|sku|product|material|article|gene|id)"
IDENTIFIER += r"(.?(ref|id|no|nr|number|code|name))*\.?"
ONE_ROW = "If the table has two rows of names, join them in one. If it has none, add one"


def matching(names: Iterable[str], pattern: str) -> list[str]:
    return list(filter(re.compile(pattern, re.IGNORECASE).fullmatch, names))


def is_text(column: pd.Series) -> bool:
    """Whether a column has words and no number. One slip among numbers does not make it text."""
    cells = {cell.lower() for cell in column.unique()} - BLANKS
    return bool(cells) and not matching(cells, r"(?!\d+\.\d+\.\d+$)[-+]?\d[\d.,e+]*")


def is_row_numbers(column: pd.Series) -> bool:
    """Whether a column counts the rows from 0 or 1, as pandas and R do when they save a table."""
    return all(cell == str(i) for i, cell in enumerate(column, int(column.iloc[0] != "0")))


def as_table(rows: list[list[str]]) -> pd.DataFrame:
    """The cells under their row of names, without titles, empty columns and repeated totals."""
    top = _row_of_names(rows[:100])
    leave_out("Titles", [" ".join(filter(None, row)) for row in rows[:top]])
    names, *body = rows[top:]
    width = max(j for j, name in enumerate(names, 1) if name)  # separators may trail, unseen
    if any(any(row[width:]) for row in body) and np.median([*map(len, body)]) > len(names):
        names, width = ["", *names[:width]], width + 1  # R gives the first column no name
    leave_out("Cells past the last name", [cell for row in body for cell in row[width:] if cell])
    for row in body:
        if len(row) < width or any(row[len(names) :]):
            raise ValueError(f"the row {row[0]!r} has {len(row)} cells for {width} names")
        del row[width:]
    table = pd.DataFrame([*filter(any, body)] or body, None, names[:width], dtype=object)
    is_repeat = table.columns.duplicated() & table.columns.isin(matching(names, TOTAL))
    table = table.loc[:, [bool(n) or cells.any() for n, cells in table.items()] & ~is_repeat]
    for name in table.columns[table.columns.duplicated()]:
        raise ValueError(f"two columns are named {name!r}: rename one. {ONE_ROW}")
    return table


def _row_of_names(rows: list[list[str]]) -> int:
    """The place of the first row that is over half full, and shows no other sign of a title."""
    filled = [1 + sum(map(bool, row[1:])) for row in rows]  # pandas leaves the corner empty
    for i, below in enumerate(rows[1:]):
        are_names = len(below) == len(rows[i]) and all(below) and not any(map(str.isdigit, below))
        is_title = filled[i] < max(filled) and (rows[i][0].endswith(":") or are_names)
        if filled[i] > max(*filled, 2) / 2 and not is_title:
            return i
    raise ValueError("it needs a row of names and one of data, separated by commas or tabs")


def name_column(table: pd.DataFrame, heading: str = IDENTIFIER) -> str:
    """The column that names the rows: the first, unless it cannot and a later one can."""
    if table.columns.empty:
        raise ValueError("no column is left to name the rows: add one")
    first, better = table.iloc[:, 0], [n for n in matching(table, heading) if table[n].is_unique]
    if matching([first.name], IDENTIFIER) or (is_text(first) and first.is_unique):
        better = []
    elif is_row_numbers(first):
        better = better or matching(table, heading) or [n for n in table if is_text(table[n])]
    return str([*better, first.name][0])


def without_totals(table: pd.DataFrame, heading: str = IDENTIFIER) -> pd.DataFrame:
    """The table without the rows that are called totals, in a column that could name them."""
    for column in dict.fromkeys([table.columns[0], name_column(table), *matching(table, heading)]):
        leave_out("Totals", totals := matching(table[column].unique(), TOTAL))
        table = table[~table[column].isin(totals)] if totals else table
    if table.empty:
        raise ValueError("it has only rows of totals")
    return table


def by_name(table: pd.DataFrame, column: str) -> pd.DataFrame:
    """The table with this column as its index. Only its last row, a total, may lack a name."""
    if (table[column].iloc[:-1] == "").any():
        raise ValueError(f"a row has no name: name it or remove it. {ONE_ROW}")
    for name in table[column][table[column].duplicated()]:
        raise ValueError(f"two rows have {name!r} in {column!r}: give each a name of its own")
    return table.set_index(column)


def as_counts(cells: pd.DataFrame) -> pd.DataFrame:
    """The cells as floats, with NaN for a blank, and without a last row that is their total."""
    codes, distinct = pd.factorize(cells.to_numpy().ravel())
    codes, text = codes.reshape(cells.shape), pd.Series(distinct, dtype=object)
    for mark in ",.":  # 1.250 is unclear, unless another cell is such as 0.5
        has_mark = text.str.contains(mark, regex=False).to_numpy(bool)
        if text[has_mark].str.fullmatch(r"[-+]?[1-9]\d{0,2}([,.]\d{3})+").all():
            refuse(cells, has_mark[codes], "may have a mark for thousands: save it without one")
    values = pd.to_numeric(text.str.replace(",", "."), errors="coerce").to_numpy(float)
    is_bad = ~(abs(values) < 2**53) & ~text.str.lower().isin(BLANKS).to_numpy()
    refuse(cells, is_bad[codes], "is not a count: correct it, or leave it blank")
    counts = pd.DataFrame(values[codes], cells.index, cells.columns)
    others, last = counts.iloc[:-1], counts.iloc[-1].fillna(0)
    if np.allclose(others.sum(), last) and others.any(axis=1).sum() > 1:  # two that are not all 0
        print(f"{last.name!r} is the sum of the others, and is left out as a total.")
        return others
    if last.name == "":
        raise ValueError("the last row has no name: name it or remove it")
    return counts


def refuse(cells: pd.DataFrame, is_bad: np.ndarray | pd.DataFrame, cause: str) -> None:
    """Raises an error that names the first bad cell, if there is one."""
    for i, j in zip(*np.unravel_index(np.flatnonzero(is_bad)[:1], is_bad.shape), strict=True):
        place = f"for {cells.index[i]!r} in {cells.columns[j]!r}"
        raise ValueError(f"{cells.iat[i, j]!r}, {place}, {cause}")
