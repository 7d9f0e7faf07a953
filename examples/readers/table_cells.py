"""Tells what the cells of a table are: names, totals, blanks or numbers."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

BLANKS = {"", "na", "n/a", "nan", "null", "none", "#n/a"}
TOTAL = re.compile(r"(.* )?(sub-?)?totals?([ _]?\d+)?:?|total \(.*\)|sum|all", re.IGNORECASE)
# Such as "part", "unique_id", "Item Ref no" and "Geneid", but not "Item price".
IDENTIFIER = re.compile(
    r"((unique|spare).?)?(part|item|sku|product|material|article|gene|id)"
    r"(.?(ref|id|no|nr|number|code|name))*\.?",
    re.IGNORECASE,
)
TIME_WORDS = "date|ds|day|week|wk|month|quarter|year|period|time|timestamp"
TIME = re.compile(rf"({TIME_WORDS}|t)(.?(no|nr|number|id|index))?\.?", re.IGNORECASE)
NO_NAMES = "it has no row of names, as its first row holds counts"

Rows = dict[int, list[str]]  # the cells of each line that has any, by the line's number


def listed(names: Iterable[str], most: int = 20) -> str:
    """Names for a message: the first few, and how many more there are."""
    names = list(names)
    shown = ", ".join(map(repr, names[:most]))
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def is_total(names: Iterable[str]) -> np.ndarray:
    """For each name, whether it is that of a total, as "Total 2024" or pandas' "All" is."""
    return np.array([bool(TOTAL.fullmatch(name)) for name in names], dtype=bool)


def is_blank(column: pd.Series) -> pd.Series:
    return column.str.lower().isin(BLANKS)


def is_text(column: pd.Series) -> bool:
    """Whether a column has words and no number. One slip among numbers does not make it text."""
    cells = column.drop_duplicates()
    return not is_blank(cells).all() and not cells.str.fullmatch(r"[-+]?\d[\d.,eE+]*").any()


def is_row_numbers(column: pd.Series) -> bool:
    """Whether a column counts the rows from 0 or 1, as pandas and R do when they save a table."""
    start = 0 if column.iloc[0] == "0" else 1
    return column.tolist() == [str(start + i) for i in range(len(column))]


def name_column(table: pd.DataFrame) -> str:
    """The column that names the rows: the first, unless it cannot and a later one can."""
    first = table.iloc[:, 0]
    if IDENTIFIER.fullmatch(first.name) or (is_text(first) and first.is_unique):
        return first.name
    identifiers = [name for name in table if IDENTIFIER.fullmatch(name)]
    if is_row_numbers(first):
        better = identifiers or [name for name in table if is_text(table[name])]
    else:
        better = [name for name in identifiers if table[name].is_unique]
    return better[0] if better else first.name


def without_totals(table: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """The table without the rows that are called totals, in a column that could name them."""
    first, *others = table.columns
    naming = [name for name in others if IDENTIFIER.fullmatch(name)]
    if not naming and not IDENTIFIER.fullmatch(first) and is_row_numbers(table[first]):
        naming = others[:1]
    labels = table[[first, *naming]].to_numpy()
    are_totals = is_total(labels.ravel()).reshape(labels.shape)
    if are_totals.any():
        notes.append(f"Rows left out, as totals: {listed(dict.fromkeys(labels[are_totals]))}.")
    table = table[~are_totals.any(axis=1)]
    if table.empty:
        raise ValueError("it has only rows of totals")
    return table


def only_columns(table: pd.DataFrame, names: pd.Index, notes: list[str]) -> pd.DataFrame:
    """These columns of the table, in this order."""
    left_out = table.columns.drop(names)
    if "" in left_out:
        notes.append("The first column, which has no name, is left out.")
    if (named := left_out[left_out != ""]).size:
        notes.append(f"Columns left out: {listed(named)}.")
    return table[names]


def by_name(table: pd.DataFrame, column: str, cure: str) -> pd.DataFrame:
    """The table with this column as its index. `cure` says what to do about a repeated name."""
    table = table.set_index(column)
    names = table.index
    if "" in names:
        i = names.tolist().index("")
        if i == 0:
            raise ValueError(
                "the top row has no name: name it or remove it, or if the table has two rows of "
                "names, join them in one"
            )
        raise ValueError(f"a row has no name, after {names[i - 1]!r}: name it or remove it")
    if names.has_duplicates:
        raise ValueError(f"two rows are named {names[names.duplicated()][0]!r}: {cure}")
    return table


def as_numbers(cells: pd.DataFrame, separator: str) -> pd.DataFrame:
    """The cells as floats, with NaN for a blank. `separator` is that of their file."""
    codes, distinct = pd.factorize(cells.to_numpy().ravel())
    codes, text = codes.reshape(cells.shape), pd.Series(distinct, dtype=object)
    # A mark before three digits may be for thousands: a comma anywhere, a point among semicolons.
    marks = "[,.]" if separator == ";" else ","
    is_unclear = text.str.fullmatch(rf"-?[1-9]\d{{0,2}}({marks}\d{{3}})+").to_numpy(bool)
    refuse(cells, is_unclear[codes], "may have a mark for thousands: save the numbers without it")
    values = pd.to_numeric(text.str.replace(",", "."), errors="coerce").to_numpy(float)
    is_bad = ~(abs(values) < 2**53) & ~is_blank(text).to_numpy()
    refuse(cells, is_bad[codes], "is not a count: correct it, or leave it blank")
    return pd.DataFrame(values[codes], cells.index, cells.columns)


def refuse(cells: pd.DataFrame, is_bad: np.ndarray | pd.DataFrame, cause: str) -> None:
    """Raises an error that names the first bad cell, if there is one.

    Cells that do not stand as in their file have `attrs["place"]`, to say where one is.
    """
    if (bad := np.flatnonzero(is_bad)).size:
        i, j = divmod(bad[0], cells.shape[1])
        place = cells.attrs.get("place", "in row {0!r} and column {1!r}")
        place = place.format(cells.index[i], cells.columns[j])
        raise ValueError(f"{cells.iat[i, j]!r}, {place}, {cause}")


def are_counts(names: pd.Index) -> bool:
    """Whether names look like a row of data: a name that is no heading, and then counts."""
    is_heading = names[0] == "" or IDENTIFIER.fullmatch(names[0])
    return not is_heading and all(re.fullmatch(r"(?!0\d)[\d.]*", name) for name in names[1:])
