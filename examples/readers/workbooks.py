"""Reads the rows of an .xlsx workbook. pandas.read_excel would take #REF! for a blank."""

import io
import warnings
from collections.abc import Iterator
from typing import Any
from zipfile import ZipFile, is_zipfile

import openpyxl

from readers.console import leave_out
from readers.streams import check_size, reporting_damage


def is_workbook(file: io.BufferedReader) -> bool:
    with reporting_damage():
        return is_zipfile(file) and "xl/workbook.xml" in ZipFile(file).namelist()


def workbook_rows(file: io.BufferedReader) -> list[list[str]]:
    """The rows of the one visible sheet that has a table."""
    check_size(size=sum(member.file_size for member in ZipFile(file).infolist()))
    tables = {}
    with warnings.catch_warnings(action="ignore"):  # of the styles that openpyxl skips
        book = _load(file)
        for sheet in book.worksheets:
            if sheet.sheet_state != "visible":
                continue
            rows = _sheet_rows(sheet)
            if len(rows) > 1 and len(rows[0]) > 1:
                tables[sheet.title] = rows
    if len(tables) != 1:
        raise ValueError(f"it has tables on {len(tables)} visible sheets: save one as CSV")
    [(title, rows)] = tables.items()
    leave_out("Sheets", [name for name in book.sheetnames if name != title])
    return rows


def _load(file: io.BufferedReader) -> Any:
    with reporting_damage():
        return openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)


def _sheet_rows(sheet: Any) -> list[list[str]]:
    """A sheet's cells as text, without its empty rows and columns."""
    rows = []
    cells = 0
    for values in _values(sheet):
        cells += max(len(values), 1)
        check_size(cells=cells)
        texts = _texts_by_column(values)
        if texts:
            rows.append(texts)
    columns = sorted(set().union(*rows))
    check_size(cells=len(rows) * len(columns))
    return [[row.get(column, "") for column in columns] for row in rows]


def _values(sheet: Any) -> Iterator[tuple[object, ...]]:
    """The values in each row."""
    with reporting_damage():
        sheet.reset_dimensions()  # or each row is padded out to the farthest stray cell
        yield from sheet.values


def _texts_by_column(values: tuple[object, ...]) -> dict[int, str]:
    texts = {column: _text(value) for column, value in enumerate(values) if value is not None}
    return {column: text for column, text in texts.items() if text}


def _text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        return f"{value:.0f}"  # a part's number may be 1e16
    return str(value).strip().removesuffix(" 00:00:00")
