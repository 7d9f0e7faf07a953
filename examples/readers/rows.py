"""Reads the rows of a table, from text or from a workbook."""

import csv
import io
import re
import warnings
from contextlib import suppress
from itertools import dropwhile
from pathlib import Path
from zipfile import ZipFile, is_zipfile

import clevercsv
import openpyxl

from readers.console import leave_out
from readers.streams import BLOCK, check_size, encoding_of, opened, unpacked

WHOLE_CELL = r'"[^"]*"|(?<=\t)[^\t]+|^[^\t]+(?=\t.)|^\S+\|(?= )'  # quoted, by a tab, or GENCODE's
csv.field_size_limit(10**9)  # featureCounts lists all of a gene's exons in one cell


def read_rows(path: Path) -> list[list[str]]:
    """The rows that have any cells, as text."""
    with opened(path, to_reread=True) as file:
        if is_zipfile(file) and "xl/workbook.xml" in ZipFile(file).namelist():
            with warnings.catch_warnings(action="ignore"):  # of the styles that openpyxl skips
                return _workbook_rows(file)
        separator = _separator(file)
        lines = _lines(unpacked(file).read())
    # R's write.table has \" where CSV has "". But a cell of CSV may end in a backslash.
    for text in (line.replace('\\"', '""') for line in lines), lines:
        # Were it not strict, a quotation mark that is left open would swallow the rows below it.
        reader = csv.reader(text, delimiter=separator, skipinitialspace=True, strict=True)
        with suppress(csv.Error):
            return [cells for row in reader if any(cells := [cell.strip() for cell in row])]
    raise ValueError(f"a quotation mark is out of place, by {lines[reader.line_num - 1][:40]!r}")


def _lines(data: bytes) -> list[str]:
    """The lines of a text, without the remarks at its top."""
    text = io.TextIOWrapper(io.BytesIO(data), encoding_of(data), "replace")
    return [s.strip(" \n") + "\n" for s in dropwhile(re.compile(r'# |sep=|[\s,;|"]*$').match, text)]


def _separator(file: io.BufferedReader) -> str:
    """The mark between the cells. It counts them a block at a time, and refuses too many."""
    block = (stream := unpacked(file)).read(BLOCK)
    # Marks inside a cell would mislead the sniffer, and long cells or lines would stall it.
    lines = [re.sub(WHOLE_CELL, "x", line[:-1]) for line in _lines(block)[:30]]
    lines = ["".join(cell[:30] for cell in re.split(r"([,\t;| ])", line)[:400]) for line in lines]
    least = max(sum(mark in line for line in lines) for mark in ",\t;")  # rows with a separator
    marks = [*",\t;", *(mark for mark in "| " if sum(mark in line for line in lines) >= least)]
    dialect = clevercsv.Sniffer().sniff("\n".join(lines), marks) if lines else None
    mark, size, cells = (dialect.delimiter if dialect else None) or ",", 0, 0
    while block:
        ends = max(block.count(b"\n"), block.count(b"\r"))
        cells += max(len(block.split()), ends) if mark == " " else block.count(ord(mark)) + ends
        check_size(size=(size := size + len(block)), cells=cells)
        block = stream.read(BLOCK)
    return mark


def _workbook_rows(file: io.BufferedReader) -> list[list[str]]:
    """The rows of the one sheet with a table. pandas.read_excel would take #REF! for a blank."""
    check_size(size=sum(member.file_size for member in ZipFile(file).infolist()))
    book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
    tables = {}
    for sheet in (sheet for sheet in book.worksheets if sheet.sheet_state == "visible"):
        sheet.reset_dimensions()  # or each row is padded out to the farthest stray cell
        rows, cells = [], 0
        for row in sheet.values:
            check_size(cells=(cells := cells + max(len(row), 1)))
            if texts := {j: s for j, v in enumerate(row) if v is not None and (s := _text(v))}:
                rows.append(texts)
        columns = sorted(set().union(*rows))
        check_size(cells=len(rows) * len(columns))
        if len(rows) > 1 and len(columns) > 1:
            tables[sheet.title] = [[row.get(j, "") for j in columns] for row in rows]
    if len(tables) != 1:
        raise ValueError(f"it has tables on {len(tables)} visible sheets: save one as CSV")
    leave_out("Sheets", [name for name in book.sheetnames if name not in tables])
    return tables.popitem()[1]


def _text(value: object) -> str:
    is_whole = isinstance(value, float) and value.is_integer()  # a part's number may be 1e16
    return f"{value:.0f}" if is_whole else str(value).strip().removesuffix(" 00:00:00")
