"""Reads the rows of a table, from text or from a workbook."""

import csv
import io
import re
from itertools import dropwhile
from pathlib import Path
from typing import Any

import clevercsv

from readers.streams import BLOCK, check_size, encoding_of, opened, reporting_damage, unpacked
from readers.workbooks import is_workbook, workbook_rows

# "# Program:featureCounts", Excel's "sep=;", or an empty row such as ",,,"
REMARK = re.compile(r'# |sep=|[\s,;|"]*$')
WHOLE_CELL = re.compile(
    r'"[^"]*"'  # "Bolt, M6" in quotation marks
    r"|(?<=\t)[^\t]+"  # after a tab
    r"|^[^\t]+(?=\t.)"  # before the first tab
    r"|^\S+\|(?= )"  # a name from GENCODE, such as ENST01|ENSG01|abc|
)
ANY_SEPARATOR = re.compile(r"([,\t;| ])")  # such as ";", which a split keeps

csv.field_size_limit(10**9)  # featureCounts lists all of a gene's exons in one cell


def read_rows(path: Path) -> list[list[str]]:
    """The rows that have any cells, as text."""
    with opened(path, to_reread=True) as file:
        if is_workbook(file):
            return workbook_rows(file)
        separator = _separator(_lines(_read(unpacked(file), BLOCK)))
        _check_limits(unpacked(file), separator)
        lines = _lines(_read(unpacked(file)))

    # R's write.table has \" where CSV has "". But a cell of CSV may end in a backslash.
    as_from_r = [line.replace('\\"', '""') for line in lines]
    try:
        return _split(as_from_r, separator)
    except ValueError:
        return _split(lines, separator)


def _read(stream: Any, size: int = -1) -> bytes:
    with reporting_damage():
        data: bytes = stream.read(size)
    return data


def _lines(data: bytes) -> list[str]:
    """The lines of a text, without the remarks at its top."""
    text = io.TextIOWrapper(io.BytesIO(data), encoding_of(data), "replace")
    return [line.strip(" \n") + "\n" for line in dropwhile(REMARK.match, text)]


def _separator(lines: list[str]) -> str:
    """The mark between the cells."""
    sample = [_simplified(line) for line in lines[:30]]
    if not sample:
        return ","
    lines_with = {mark: sum(mark in line for line in sample) for mark in ",\t;| "}
    marks = [",", "\t", ";"]
    # Bars and spaces are common inside cells, so they must be in as many lines as any of those.
    most = max(lines_with[mark] for mark in marks)
    marks += [mark for mark in "| " if lines_with[mark] >= most]
    with reporting_damage():
        dialect = clevercsv.Sniffer().sniff("\n".join(sample), marks)
    if dialect is None or not dialect.delimiter:
        return ","
    return dialect.delimiter


def _simplified(line: str) -> str:
    """A line for the sniffer. Marks inside a cell would mislead it, and long lines stall it."""
    line = WHOLE_CELL.sub("x", line.removesuffix("\n"))
    pieces = ANY_SEPARATOR.split(line)[:400]
    return "".join(piece[:30] for piece in pieces)


def _check_limits(stream: Any, separator: str) -> None:
    """Counts bytes and cells a block at a time, so that too many are refused and never held."""
    size = 0
    cells = 0
    while block := _read(stream, BLOCK):
        size += len(block)
        line_ends = max(block.count(b"\n"), block.count(b"\r"))
        if separator == " ":  # a run of spaces is one separator
            cells += max(len(block.split()), line_ends)
        else:
            cells += block.count(ord(separator)) + line_ends
        check_size(size=size, cells=cells)


def _split(lines: list[str], separator: str) -> list[list[str]]:
    """The rows that have any cells."""
    # Were it not strict, a quotation mark that is left open would swallow the rows below it.
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    rows = []
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            if any(cells):
                rows.append(cells)
    except csv.Error:
        start = lines[reader.line_num - 1][:40]
        raise ValueError(f"a quotation mark is out of place, by {start!r}") from None
    return rows
