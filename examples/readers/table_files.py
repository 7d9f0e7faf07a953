"""Reads a table as people really save one, and writes one, for `rna_seq.py` and `spare_parts.py`.

A function that takes `notes` adds to that list a sentence on anything that it leaves out.
"""

import io
from itertools import pairwise
from pathlib import Path
from statistics import median_low

import pandas as pd

from readers.console import refuse_overwriting
from readers.limits import check_size
from readers.table_cells import NO_NAMES, TIME, Rows, are_counts, is_text, is_total, listed
from readers.text_rows import BLOCK, text_rows
from readers.workbook_rows import is_workbook, workbook_rows


def read_table(path: Path, notes: list[str]) -> pd.DataFrame:
    """A file's cells as text, under its row of names, without empty rows and columns.

    `attrs["separator"]` is the mark between the file's cells, or "" for a workbook.
    """
    with path.open("rb") as opened:
        file = _seekable(opened)
        rows, separator = (workbook_rows(file, notes), "") if is_workbook(file) else text_rows(file)
    _drop_gct_preamble(rows, notes)
    title = _drop_titles(rows, notes)
    table = _drop_repeats(_under_names(rows), title, notes)
    table.attrs["separator"] = separator
    return table


def write_table(table: pd.DataFrame, path: Path, first_name: str, inputs: list[Path]) -> None:
    """Writes CSV. A name that a spreadsheet would run as a formula gets a leading apostrophe."""
    refuse_overwriting(path, inputs)
    names = ["'" + name if name.startswith(("=", "+", "-", "@")) else name for name in table.index]
    table.set_axis(names).to_csv(path, index_label=first_name, float_format="%.6g")


def _seekable(file: io.BufferedReader) -> io.BufferedReader:
    """The file, or a copy if it is a pipe, since it is measured before it is read."""
    if file.seekable():
        return file
    copy = io.BytesIO()
    while copy.write(file.read(BLOCK)):
        check_size(size=copy.tell())
    return io.BufferedReader(copy)


def _drop_gct_preamble(rows: Rows, notes: list[str]) -> None:
    """Removes a GCT 1.3 file's first two lines, and its rows about the samples.

    The second line counts the genes, the samples, the columns about genes and the rows about
    samples. Those rows follow the names.
    """
    lines = list(rows)
    if len(lines) < 3 or rows[lines[0]][0] != "#1.3":
        return
    sizes = [cell for cell in rows[lines[1]] if cell]
    if len(sizes) not in (2, 4) or not all(map(str.isdecimal, sizes)):
        raise ValueError(f"line {lines[1]} must give the four sizes of a GCT 1.3 table")
    del rows[lines[0]], rows[lines[1]]
    genes, _, _, about_samples = map(int, [*sizes, 0, 0][:4])
    body = lines[3:]
    if about_samples and len(body) != genes:  # or else they have been removed already
        names = [rows.pop(line)[0] for line in body[:about_samples]]
        notes.append(f"Rows left out, as they are about the samples: {listed(names)}.")


def _drop_titles(rows: Rows, notes: list[str]) -> list[str]:
    """Removes the rows above the row of names, and returns the last of them."""
    top = list(rows.items())[:100]
    fullest, titles = max((_filled(row) for _, row in top), default=0), []
    for (line, row), (_, below) in pairwise(top):
        if not _is_title(row, below, fullest):
            break
        titles.append(rows.pop(line))
    if titles:
        texts = [" ".join(filter(None, title)) for title in titles]
        notes.append(f"Lines left out, above the row of names: {listed(texts)}.")
    return titles[-1] if titles else []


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
    widest = max(_extent(row) for _, row in body)
    if widest > _extent(names) and median_low(len(row) for _, row in body) > len(names):
        names = ["", *names[: _extent(names)]]  # R gives the first column no name
    width = max(_extent(names), min(widest, len(names)))
    for line, row in body:
        if len(row) < width or any(row[width:]):
            cells = len(row) if len(row) < width else _extent(row)
            raise ValueError(f"on line {line}, {row[0]!r} has {cells} cells for {width} names")
        del row[width:]
    if width < 2:
        raise ValueError("its columns must be separated by commas, tabs, semicolons or spaces")
    cells = pd.DataFrame([row for _, row in body], dtype=object)
    cells.columns = pd.Index(names[:width], dtype=object)
    return cells.loc[:, (cells != "").any().to_numpy() | (cells.columns != "")]


def _extent(row: list[str]) -> int:
    """How many cells a row has, up to its last filled one. Separators may trail, unseen."""
    return next(end for end in range(len(row), 0, -1) if row[end - 1])


def _drop_repeats(table: pd.DataFrame, title: list[str], notes: list[str]) -> pd.DataFrame:
    """The table without unnamed columns after the first, and without repeated totals."""
    names = table.columns
    is_dropped = (names == "") | (names.duplicated() & is_total(names))
    is_dropped[0] = False
    if (repeated := names[names.duplicated() & ~is_dropped]).size:
        if _has_two_rows_of_names(table, title, repeated[0]):
            raise ValueError("it has two rows of names: join them in one, such as '2024 week 7'")
        if are_counts(names):
            raise ValueError(f"{NO_NAMES}: add one")
        raise ValueError(f"two columns are named {repeated[0]!r}: rename one")
    if not is_dropped.any():
        return table
    after = [names[i - 1] for i, dropped in enumerate(is_dropped) if dropped]
    notes.append(f"Columns left out, with no name of their own, after: {listed(after)}.")
    table = table.loc[:, ~is_dropped]
    is_filled = (table != "").any(axis=1)  # a stray cell leaves an empty row
    return table[is_filled] if is_filled.any() else table


def _has_two_rows_of_names(table: pd.DataFrame, title: list[str], repeated: str) -> bool:
    """Whether the row above the names, or that below, tells the columns of one name apart."""
    if sum(map(bool, title[1:])) > 1:  # merged cells, such as a year over its months
        return True
    corner, alike = table.iat[0, 0], table.loc[:, table.columns == repeated]
    is_text_over_numbers = is_text(alike.iloc[0]) and not is_text(alike.iloc[-1])
    are_names = corner == "" or bool(TIME.fullmatch(corner)) or is_text_over_numbers
    return are_names and alike.iloc[0].is_unique
