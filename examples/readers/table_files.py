"""Reads a table as people really save one, and writes one, for `rna_seq.py` and `spare_parts.py`.

A function that takes `notes` adds to that list a sentence on anything that it leaves out.
"""

import csv
import io
import zipfile
from collections import Counter
from itertools import pairwise
from pathlib import Path
from xml.etree.ElementTree import ParseError

import pandas as pd

from readers.compression import unpacked
from readers.console import refuse_overwriting
from readers.table_cells import is_total, listed, refuse_counts_as_names

SEPARATORS = "\t;,|"
PADDING = SEPARATORS + ' "\n'  # all that a line with no cells can hold

csv.field_size_limit(10**9)  # featureCounts lists all of a gene's exons in one cell

Rows = dict[int, list[str]]  # the cells of each line that has any, by the line's number


def read_table(path: Path, notes: list[str]) -> pd.DataFrame:
    """A file's cells as text, under its row of names, without empty rows and columns.

    `attrs["separator"]` is the mark between the file's cells, or "" for a workbook.
    """
    data = path.read_bytes()
    if data.startswith(b"PK") and b"xl/workbook.xml" in data:
        rows, separator = _workbook_rows(data, notes), ""
    else:
        lines = _text_lines(unpacked(io.BufferedReader(io.BytesIO(data))).read())
        separator = _separator(lines)
        rows = _text_rows(lines, separator)
    _drop_titles(rows, notes)
    table = _drop_repeats(_under_names(rows), notes)
    table.attrs["separator"] = separator
    return table


def write_table(table: pd.DataFrame, path: Path, first_name: str, inputs: list[Path]) -> None:
    """Writes CSV. A name that a spreadsheet would run as a formula gets a leading apostrophe."""
    refuse_overwriting(path, inputs)
    names = ["'" + name if name.startswith(("=", "+", "-", "@")) else name for name in table.index]
    table.set_axis(names).to_csv(path, index_label=first_name, float_format="%.6g")


def _workbook_rows(data: bytes, notes: list[str]) -> Rows:
    """The rows of the one sheet that has a table on it, or no rows if none has."""
    try:
        book = pd.read_excel(
            io.BytesIO(data), None, header=None, dtype=object, na_filter=False, engine="openpyxl"
        )
    except ImportError:
        raise ValueError("a workbook needs a recent openpyxl: pip install -U openpyxl") from None
    except (KeyError, ParseError, zipfile.BadZipFile):
        raise ValueError("the workbook is damaged: save it again, or as CSV") from None
    tables = {}
    for name, sheet in book.items():
        sheet = sheet.map(lambda cell: str(cell).strip().removesuffix(" 00:00:00"))
        sheet = sheet.loc[(sheet != "").any(axis=1), (sheet != "").any(axis=0)]
        if min(sheet.shape) > 1:
            tables[name] = sheet
    if not tables:
        return {}
    if len(tables) > 1:
        raise ValueError(f"it has tables on the sheets {listed(tables)}: save one of them as CSV")
    name, sheet = tables.popitem()
    if len(book) > 1:
        notes.append(f"Sheets left out, as they have no table: {listed(sorted({*book} - {name}))}.")
    return dict(zip(sheet.index + 1, sheet.to_numpy().tolist(), strict=True))


def _text_lines(data: bytes) -> list[str]:
    """The lines of a text. Remarks at its top are blanked, so that the rest keep their numbers."""
    try:
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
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
    scores = {}
    for mark in SEPARATORS:
        widths = Counter(len(row) for row in csv.reader(lines, delimiter=mark))
        scores[mark] = max(((n, width) for width, n in widths.items() if width > 1), default=(0, 0))
    best = max(scores, key=scores.get)
    return best if any(best in line for line in lines[-2:]) else " "


def _text_rows(lines: list[str], separator: str) -> Rows:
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


def _drop_titles(rows: Rows, notes: list[str]) -> None:
    """Removes the rows above the row of names."""
    top = list(rows.items())[:100]
    fullest, titles = max((_filled(row) for _, row in top), default=0), []
    for (line, row), (_, below) in pairwise(top):
        if not _is_title(row, below, fullest):
            break
        titles.append(" ".join(filter(None, rows.pop(line))))
    if titles:
        notes.append(f"Lines left out, above the row of names: {listed(titles)}.")


def _filled(row: list[str]) -> int:
    """How many cells are filled. The first always counts: pandas leaves it empty among names."""
    return 1 + sum(map(bool, row[1:]))


def _is_title(row: list[str], below: list[str], fullest: int) -> bool:
    """Whether a row is half empty, or is short of full and shows another sign of a title."""
    if _filled(row) <= fullest / 2:
        return True
    is_label = row[0].endswith(":")  # as in "Exported:, today"
    has_names_below = len(below) == len(row) and all(below) and not any(map(str.isdigit, below))
    return _filled(row) < fullest and (is_label or has_names_below)


def _under_names(rows: Rows) -> pd.DataFrame:
    """The first row as the names, and the rest as the cells."""
    if len(rows) < 2:
        raise ValueError("it needs a row of names and at least one row of data")
    (_, names), *body = rows.items()
    width = len(body[0][1])
    for line, row in body:
        if len(row) != width:
            raise ValueError(
                f"on line {line}, {row[0]!r} has {len(row)} cells, but the first has {width}"
            )
    if width < 2:
        raise ValueError("its columns must be separated by commas, tabs, semicolons or spaces")
    cells = pd.DataFrame([row for _, row in body], dtype=object)
    is_filled = (cells != "").any().to_numpy()
    if len(names) == width - 1:
        # R gives the first column no name. Or else each row of data ends in a separator.
        names = ["", *names] if is_filled[-1] else [*names, ""]
    if len(names) != width:
        raise ValueError(f"it has {len(names)} names for {width} columns")
    cells.columns = pd.Index(names, dtype=object)
    return cells.loc[:, is_filled | (cells.columns != "")]


def _drop_repeats(table: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """The table without unnamed columns after the first, and without repeated totals."""
    names = table.columns
    is_dropped = (names == "") | (names.duplicated() & is_total(names))
    is_dropped[0] = False
    if (repeated := names[names.duplicated() & ~is_dropped]).size:
        refuse_counts_as_names(names)
        raise ValueError(f"two columns are named {repeated[0]!r}: rename one")
    if is_dropped.any():
        after = [names[i - 1] for i, dropped in enumerate(is_dropped) if dropped]
        notes.append(f"Columns left out, with no name of their own, after: {listed(after)}.")
    return table.loc[:, ~is_dropped]
