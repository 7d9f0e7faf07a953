"""Reads the rows of a table that is saved as text, with any usual separator and encoding."""

import codecs
import csv
import io
from collections import Counter
from contextlib import suppress

from readers.compression import unpacked
from readers.limits import check_size
from readers.table_cells import Rows

SEPARATORS = "\t;,|"
PADDING = SEPARATORS + ' "\n'  # all that a line with no cells can hold
BLOCK = 2**22  # bytes at a time. The first block shows the separator.

csv.field_size_limit(10**9)  # featureCounts lists all of a gene's exons in one cell


def text_rows(file: io.BufferedReader) -> tuple[Rows, str]:
    """The rows of a file, which may be compressed, and the mark between its cells."""
    file.seek(0)
    start = unpacked(file).read(BLOCK)
    separator = _separator(_lines(start))
    _measure(file, separator)
    file.seek(0)
    lines = _lines(unpacked(file).read())
    if any('\\"' in line for line in lines):
        # R's write.table has \" where CSV has "". But a cell of CSV may end in a backslash.
        with suppress(ValueError):
            return _rows([line.replace('\\"', '""') for line in lines], separator), separator
    return _rows(lines, separator), separator


def _measure(file: io.BufferedReader, separator: str) -> None:
    """Raises an error if the file is too large, with no more than a block of it in memory."""
    file.seek(0)
    stream, size, cells = unpacked(file), 0, 0
    while block := stream.read(BLOCK):
        lines = max(block.count(b"\n"), block.count(b"\r"))
        size += len(block)
        if separator == " ":  # several spaces are one separator
            cells += max(len(block.split()), lines)
        else:
            cells += block.count(separator.encode()) + lines
        check_size(size=size, cells=cells)


def _lines(data: bytes) -> list[str]:
    """The lines of a text. Remarks at its top are blanked, so that the rest keep their numbers."""
    is_utf16 = data.startswith((b"\xff\xfe", b"\xfe\xff"))
    decoder = codecs.getincrementaldecoder("utf-16" if is_utf16 else "utf-8-sig")()
    try:
        text = decoder.decode(data, final=len(data) != BLOCK)  # a block may end inside a character
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")  # as Excel saves on Windows
    if "\0" in text:
        raise ValueError("it is not text: save it as CSV in UTF-8, or as .xlsx")
    lines = [line.strip(" \n") + "\n" for line in io.StringIO(text, newline=None)]
    for i, line in enumerate(lines):
        if line.strip(PADDING) and not line.startswith(("# ", "sep=")):
            break
        lines[i] = ""
    return lines


def _separator(lines: list[str]) -> str:
    """The mark that cuts the most lines into the same number of cells. A space comes last."""
    lines = [line for line in lines if line.strip(PADDING)][:100]
    scores = {mark: _agreement(lines, mark) for mark in SEPARATORS}
    best = max(scores, key=scores.get)
    # GENCODE's names are full of bars.
    if best == "|" and _agreement(lines, " ")[0] > scores["|"][0]:
        return " "
    return best if any(best in line for line in lines[-2:]) else " "


def _agreement(lines: list[str], mark: str) -> tuple[int, int]:
    """How many lines a mark cuts into the same number of cells, and that number."""
    scores = [(0, 0)]
    for form in lines, [line.rstrip(mark + "\n") for line in lines]:
        widths = Counter(len(row) for row in csv.reader(form, delimiter=mark))
        del widths[0], widths[1]
        # R's row of names is one cell short.
        scores += [(n + (width - 1 in widths), width) for width, n in widths.items()]
    return max(scores)


def _rows(lines: list[str], separator: str) -> Rows:
    # Were it not strict, a quotation mark that is left open would swallow the rows below it.
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    rows = {}
    try:
        for row in reader:
            if any(cells := [cell.strip() for cell in row]):
                rows[reader.line_num] = cells
    except csv.Error:
        raise ValueError(f"a quotation mark is out of place, by line {reader.line_num}") from None
    return rows
