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
        separator = _separator(_first_lines(unpacked(file)))
        _check_limits(unpacked(file), separator)
        lines = _all_lines(unpacked(file), path)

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


def _first_lines(stream: Any) -> list[str]:
    block = _read(stream, BLOCK)
    lines = _lines(block, encoding_of(block), errors="ignore")  # it may end inside a character
    return lines[:30]


def _all_lines(stream: Any, path: Path) -> list[str]:
    data = _read(stream)
    encoding = encoding_of(data)
    if not encoding.lower().startswith("utf"):
        print(f"{path} is read as {encoding}. If its names come out wrong, save it as UTF-8.")
    try:
        return _lines(data, encoding, errors="strict")
    except UnicodeError:
        raise ValueError(f"it is not all text in {encoding}: save it as UTF-8") from None


def _lines(data: bytes, encoding: str, errors: str) -> list[str]:
    """The lines of a text, without the remarks at its top."""
    text = io.TextIOWrapper(io.BytesIO(data), encoding, errors)
    return [line.strip(" \n") + "\n" for line in dropwhile(REMARK.match, text)]


def _separator(lines: list[str]) -> str:
    """The mark between the cells."""
    sample = _without_titles([_simplified(line) for line in lines])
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


def _without_titles(lines: list[str]) -> list[str]:
    """The lines from the first that has several tabs or semicolons, if most lines do.

    Under a title, the sniffer would sooner take the commas inside cells such as "Bolt, M6".
    """
    has_mark = [line.count("\t") + line.count(";") > 1 for line in lines]
    if sum(has_mark) <= len(lines) / 2:
        return lines
    start = has_mark.index(True)
    are_titles = not any(mark in line for line in lines[:start] for mark in ",\t;")
    return lines[start:] if are_titles else lines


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
