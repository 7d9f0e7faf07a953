"""Reads the rows of an .xlsx workbook. pandas.read_excel would take #REF! for a blank."""

import io
import re
import warnings
from collections.abc import Iterator, Sequence
from typing import Any
from zipfile import ZipFile, is_zipfile

import openpyxl

from readers.cells import NOT_COMPUTED
from readers.console import leave_out
from readers.streams import check_size, reporting_damage

# These are sought in a workbook's XML, since openpyxl gives either a formula or its value.
ASKS_TO_BE_COMPUTED = re.compile(rb'fullCalcOnLoad="(1|true)"')  # in <calcPr fullCalcOnLoad="1"/>
FORMULA = re.compile(rb"f>(?<=[/:]f>)")  # in <f>2*B2</f>
FORMULA_ALONE = re.compile(rb"f>\s*</(\w+:)?c>")  # in <c><f>2*B2</f></c>
FORMULA_WITH_VALUE = re.compile(rb"f>\s*<(\w+:)?v>(?!0?<)")  # in <f>2*B2</f><v>4</v>, but not 0


def is_workbook(file: io.BufferedReader) -> bool:
    with reporting_damage():
        return is_zipfile(file) and "xl/workbook.xml" in ZipFile(file).namelist()


def workbook_rows(file: io.BufferedReader) -> list[list[str]]:
    """The rows of the one visible sheet that has a table."""
    archive = ZipFile(file)
    check_size(size=sum(member.file_size for member in archive.infolist()))
    has_values = not _was_never_computed(archive)
    tables = {}
    with warnings.catch_warnings(action="ignore"):  # of the styles that openpyxl skips
        book = _load(file, data_only=has_values)
        for sheet in book.worksheets:
            if sheet.sheet_state != "visible":
                continue
            rows = _sheet_rows(_values(sheet) if has_values else _values_but_formulas(sheet))
            if len(rows) > 1 and len(rows[0]) > 1:
                tables[sheet.title] = rows
    if len(tables) != 1:
        raise ValueError(f"it has tables on {len(tables)} visible sheets: save one as CSV")
    [(title, rows)] = tables.items()
    leave_out("Sheets", [name for name in book.sheetnames if name != title])
    return rows


def _was_never_computed(archive: ZipFile) -> bool:
    """Whether its formulas lack values. XlsxWriter stores 0 for each, and asks Excel to compute."""
    names = [name for name in archive.namelist() if name.startswith("xl/worksheets/")]
    with reporting_damage():
        settings = archive.read("xl/workbook.xml")
        sheets = [archive.read(name) for name in names]
    if any(FORMULA_WITH_VALUE.search(sheet) for sheet in sheets):
        return False
    sign = FORMULA if ASKS_TO_BE_COMPUTED.search(settings) else FORMULA_ALONE
    return any(sign.search(sheet) for sheet in sheets)


def _load(file: io.BufferedReader, data_only: bool) -> Any:
    with reporting_damage():
        return openpyxl.load_workbook(file, read_only=True, data_only=data_only, keep_links=False)


def _values(sheet: Any, values_only: bool = True) -> Iterator[Sequence[Any]]:
    """The values in each row, or else its cells."""
    with reporting_damage():
        sheet.reset_dimensions()  # or each row is padded out to the farthest stray cell
        yield from sheet.iter_rows(values_only=values_only)


def _values_but_formulas(sheet: Any) -> Iterator[Sequence[object]]:
    """The values in each row, with a mark for each formula. Only those that matter are refused."""
    for cells in _values(sheet, values_only=False):
        yield [NOT_COMPUTED if cell.data_type == "f" else cell.value for cell in cells]


def _sheet_rows(value_rows: Iterator[Sequence[object]]) -> list[list[str]]:
    """A sheet's cells as text, without its empty rows and columns."""
    rows = []
    cells = 0
    for values in value_rows:
        cells += max(len(values), 1)
        check_size(cells=cells)
        texts = _texts_by_column(values)
        if texts:
            rows.append(texts)
    columns = sorted(set().union(*rows))
    check_size(cells=len(rows) * len(columns))
    return [[row.get(column, "") for column in columns] for row in rows]


def _texts_by_column(values: Sequence[object]) -> dict[int, str]:
    texts = {column: _text(value) for column, value in enumerate(values) if value is not None}
    return {column: text for column, text in texts.items() if text}


def _text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        return f"{value:.0f}"  # a part's number may be 1e16
    return str(value).strip().removesuffix(" 00:00:00")
