"""Reads and writes the tables of `rna_seq.py` and `spare_parts.py`, as people really save them."""

import bz2
import csv
import gzip
import io
import lzma
import sys
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd

BLANKS = {"", "na", "n/a", "nan", "null", "none", "#n/a"}
TOTALS = {"total", "totals", "grand total", "sum"}
SEPARATORS = "\t;,|"
FAULTS = (OSError, EOFError, ValueError, csv.Error, zlib.error, lzma.LZMAError, zipfile.BadZipFile)


@contextmanager
def blaming(path: Path) -> Iterator[None]:
    """Ends the program with one line if the file cannot be used."""
    try:
        yield
    except FAULTS as error:
        cause = getattr(error, "strerror", None) or str(error)
        sys.exit(f"error: {path}: {' '.join(cause.split())}")


def print_any_name() -> None:
    """A terminal that lacks a character shows a question mark."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")


def _unzip(data: bytes) -> bytes:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = [name for name in archive.namelist() if not name.startswith("__MACOSX")]
        if len(names) != 1:
            raise ValueError("it is a workbook, or an archive of several files: save it as CSV")
        return archive.read(names[0])


def _read_text(path: Path) -> str:
    data = path.read_bytes()
    packers = {b"\x1f\x8b": gzip.decompress, b"\xfd7zXZ": lzma.decompress, b"PK\x03\x04": _unzip}
    for magic, unpack in (packers | {b"BZh": bz2.decompress}).items():
        data = unpack(data) if data.startswith(magic) else data
    try:
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")  # as Excel saves on Windows
    if "\0" in text:
        raise ValueError("it is not text: save it as CSV in UTF-8")
    return text


def read_table(path: Path) -> pd.DataFrame:
    """Cells as text. The first row names the columns, and the first column the rows."""
    lines = io.StringIO(_read_text(path), newline=None).readlines()
    lines = [line for line in lines if line.strip(SEPARATORS + ' "\n')]
    while lines and lines[0].startswith(("# ", "sep=")):
        del lines[0]
    if len(lines) < 2:
        raise ValueError("it needs a row of names and at least one row of data")
    widths = {mark: len(next(csv.reader(lines[1:], delimiter=mark))) for mark in SEPARATORS}
    separator = max((mark for mark in SEPARATORS if mark in lines[0]), key=widths.get, default=None)
    if separator is None:
        raise ValueError("its columns must be separated by commas, tabs or semicolons")
    # Only this engine tells a blank cell from a row that stops short.
    options = {"header": None, "dtype": object, "na_filter": False, "engine": "python"}
    names = range(widths[separator] + 1)
    cells = pd.read_csv(io.StringIO("".join(lines)), sep=separator, names=names, **options)
    if not isinstance(cells.index, pd.RangeIndex):
        raise ValueError("its first row has more cells than its second")
    header = cells.iloc[0].dropna().str.strip().tolist()
    lengths, width = cells[1:].notna().sum(axis=1), widths[separator]
    if (uneven := lengths.index[lengths != width]).size:
        name, length = cells[0][uneven[0]], lengths[uneven[0]]
        raise ValueError(f"the row {name!r} has {length} cells, but the first has {width}")
    if len(header) not in (width - 1, width):  # R gives the first column no name
        raise ValueError(f"it has {len(header)} names for {width} columns")
    table = cells.iloc[1:, 1:width].set_axis(cells[0][1:].str.strip(), axis=0)
    table.columns = header[len(header) - width + 1 :]
    table.attrs["separator"] = separator
    is_used = [name != "" or column.str.strip().any() for name, column in table.items()]
    table = table.loc[:, is_used]
    for kind, labels in {"row": table.index, "column": table.columns}.items():
        if "" in labels:
            raise ValueError(f"a {kind} has no name. The names must be in the first row and column")
        if (totals := labels[labels.str.lower().isin(TOTALS)]).size:
            raise ValueError(f"the {kind} {totals[0]!r} would be read as data: remove or rename it")
        if labels.has_duplicates:
            raise ValueError(f"two {kind}s are named {labels[labels.duplicated()][0]!r}")
    return table


def as_counts(table: pd.DataFrame) -> pd.DataFrame:
    """Whole numbers, or NaN for a blank."""
    codes, distinct = pd.factorize(table.to_numpy().ravel())
    text = pd.Series(distinct, dtype=object).str.strip()
    values = pd.to_numeric(text.str.replace(r",0{1,2}$", "", regex=True), errors="coerce")
    is_count = (values >= 0) & (values < 2**53) & (values % 1 == 0)
    if table.attrs["separator"] == ";":  # where 2.000 is likely to be two thousand
        is_count &= ~text.str.fullmatch(r"[1-9]\d{0,2}\.000")
    if (bad := np.flatnonzero(~(is_count | text.str.lower().isin(BLANKS)).to_numpy()[codes])).size:
        i, j = divmod(bad[0], table.shape[1])
        place = f"in row {table.index[i]!r} and column {table.columns[j]!r}"
        raise ValueError(f"{table.iat[i, j]!r}, {place}, is not a plain whole count")
    counts = values.to_numpy(float)[codes].reshape(table.shape)
    return pd.DataFrame(counts, table.index, table.columns)


def write_table(table: pd.DataFrame, path: Path, first_name: str, inputs: list[Path]) -> None:
    """As CSV. A name that a spreadsheet would run as a formula gets a leading apostrophe."""
    if path.exists() and any(map(path.samefile, inputs)):
        raise ValueError("the output would overwrite an input")
    names = ["'" + name if name.startswith(("=", "+", "-", "@")) else name for name in table.index]
    table.set_axis(names).to_csv(path, index_label=first_name, float_format="%.6g")
