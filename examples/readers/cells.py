"""Tells what a table's cells hold, and turns them into counts."""

import re

import numpy as np
import pandas as pd

BLANKS = {"", "na", "n/a", "nan", "null", "none", "#n/a"}
NOT_COMPUTED = "(a formula that was never computed)"  # stands in for its value
# LibreOffice keeps the stored zeros, unless it is made to compute them.
RECALCULATE = "open the workbook, recalculate it and save it. In LibreOffice, press Ctrl+Shift+F9"
# "-1,5" and "2e+05", but not the date "15.1.24"
NUMBER = re.compile(r"(?!\d+\.\d+\.\d+$)[-+]?\d[\d.,e+]*")
IN_THOUSANDS = r"[-+]?[1-9]\d{0,2}([,.]\d{3})+"  # "1.250" and "12,000,000"
LARGEST_COUNT = 2**53  # past it, floats skip whole numbers


def is_text(column: pd.Series) -> bool:
    """Whether a column has words and no number. One slip among numbers does not make it text."""
    cells = {cell.lower() for cell in column.unique()} - BLANKS - {NOT_COMPUTED}
    return bool(cells) and not any(NUMBER.fullmatch(cell) for cell in cells)


def is_row_numbers(column: pd.Series) -> bool:
    """Whether a column counts the rows from 0 or 1, as pandas and R do when they save a table."""
    first = 0 if column.iloc[0] == "0" else 1
    return all(cell == str(number) for number, cell in enumerate(column, first))


def as_counts(cells: pd.DataFrame) -> pd.DataFrame:
    """The cells as floats, with NaN for a blank."""
    # Millions of cells have few distinct texts, so each text is read once.
    codes, distinct = pd.factorize(cells.to_numpy().ravel())
    codes = codes.reshape(cells.shape)
    texts = pd.Series(distinct, dtype=object)

    is_formula = (texts == NOT_COMPUTED).to_numpy()
    refuse(cells, is_formula[codes], f"has no value: {RECALCULATE}")
    for mark in ",", ".":  # 1.250 is unclear, unless another cell is such as 0.5
        has_mark = texts.str.contains(mark, regex=False).to_numpy(bool)
        if texts[has_mark].str.fullmatch(IN_THOUSANDS).all():
            refuse(cells, has_mark[codes], "may have a mark for thousands: save it without one")

    values = pd.to_numeric(texts.str.replace(",", "."), errors="coerce").to_numpy(float)
    is_number = abs(values) < LARGEST_COUNT
    is_blank = texts.str.lower().isin(BLANKS).to_numpy()
    is_bad = ~(is_number | is_blank)
    refuse(cells, is_bad[codes], "is not a count: correct it, or leave it blank")
    return pd.DataFrame(values[codes], cells.index, cells.columns)


def refuse(cells: pd.DataFrame, is_bad: np.ndarray | pd.DataFrame, cause: str) -> None:
    """Raises an error that names the first bad cell, if there is one."""
    places = np.flatnonzero(is_bad)
    if places.size == 0:
        return
    row, column = np.unravel_index(places[0], is_bad.shape)
    place = f"for {cells.index[row]!r} in {cells.columns[column]!r}"
    raise ValueError(f"{cells.iat[row, column]!r}, {place}, {cause}")
