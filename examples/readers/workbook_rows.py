"""Reads the rows of an .xlsx workbook."""

import zipfile
from collections.abc import Iterable
from contextlib import closing
from typing import BinaryIO

from readers.limits import check_size
from readers.table_cells import Rows, listed


def is_workbook(file: BinaryIO) -> bool:
    file.seek(0)
    if file.read(4) != b"PK\x03\x04":
        return False
    if not zipfile.is_zipfile(file):
        raise ValueError("it is a workbook or a zip archive, but is damaged or cut short")
    return "xl/workbook.xml" in zipfile.ZipFile(file).namelist()


def workbook_rows(file: BinaryIO, notes: list[str]) -> Rows:
    """The rows of the one sheet that has a table on it, or no rows if none has."""
    check_size(size=sum(member.file_size for member in zipfile.ZipFile(file).infolist()))
    try:
        import openpyxl
    except ImportError:
        raise ValueError("a workbook needs openpyxl: pip install -U openpyxl") from None
    try:
        # pandas would blank an error such as #REF!, and fill in every cell up to the farthest.
        book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
        with closing(book):
            hidden = [sheet for sheet in book.worksheets if sheet.sheet_state != "visible"]
            shown = [sheet for sheet in book.worksheets if sheet not in hidden]
            tables = _tables(shown) or _tables(hidden)
    except (KeyError, IndexError, SyntaxError, zipfile.BadZipFile):  # SyntaxError is XML's
        raise ValueError("the workbook is damaged: save it again, or as CSV") from None
    if len(tables) > 1:
        raise ValueError(f"it has tables on the sheets {listed(tables)}: save one of them as CSV")
    for reason, sheets in ("have no table", shown), ("are hidden", hidden):
        if names := [sheet.title for sheet in sheets if sheet.title not in tables]:
            notes.append(f"Sheets left out, as they {reason}: {listed(names)}.")
    return next(iter(tables.values()), {})


def _tables(sheets: list) -> dict[str, Rows]:
    """The rows of each of openpyxl's sheets that has two rows and two columns, by its name."""
    tables = {}
    for sheet in sheets:
        sheet.reset_dimensions()  # they may be wrong, and each row would be padded to them
        filled = _filled_cells(sheet.values)
        columns = sorted(set().union(*filled.values()))
        check_size(cells=len(filled) * len(columns))
        if len(filled) > 1 and len(columns) > 1:
            rows = {line: [row.get(j, "") for j in columns] for line, row in filled.items()}
            tables[sheet.title] = rows
    return tables


def _filled_cells(rows: Iterable[tuple]) -> dict[int, dict[int, str]]:
    """The text of each cell that has any, by its row's number and its column's."""
    filled, cells = {}, 0
    for line, row in enumerate(rows, start=1):
        cells += len(row) or 1
        check_size(cells=cells)
        texts = ((j, _text(value)) for j, value in enumerate(row) if value is not None)
        if kept := {j: text for j, text in texts if text}:
            filled[line] = kept
    return filled


def _text(value: object) -> str:
    """A cell as it would stand in CSV."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return str(value).strip().removesuffix(" 00:00:00")
