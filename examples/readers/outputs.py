"""Writes a script's output whole or not at all, and never over another of its files."""

import csv
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
COMPRESSIONS = {".gz": "gzip", ".bz2": "bz2", ".xz": "xz", ".zip": "zip"}


def check_output(path: Path, others: list[Path]) -> None:
    """Raises an error unless the path may be written, and is none of the others by any name."""
    if path.is_dir() or not path.parent.is_dir():
        raise ValueError("an output must name a file, in a folder that exists")
    if path.suffix.lower() in WORKBOOKS:
        raise ValueError("no workbook is written: end a table's name in .csv, which Excel opens")
    if path.exists() and not os.access(path, os.W_OK):  # a rename would not ask
        raise ValueError("it is read-only: give the output another name")
    for other in others:
        if _would_overwrite(path, other):
            raise ValueError(f"it would overwrite {other}: give each output a name of its own")


def _would_overwrite(path: Path, other: Path) -> bool:
    if not path.exists():
        return os.path.realpath(path) == os.path.realpath(other)
    return path.is_file() and other.exists() and path.samefile(other)


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file to write to, which takes the place of `path` only once it is whole."""
    if _is_device_or_pipe(path):
        with path.open("wb") as file:
            yield file
        return

    # A rename cannot cross disks, so it is staged beside the file that any link leads to. Nor is
    # it a file of `tempfile`, which only its owner could read.
    target = path.resolve()
    staged = target.with_name(f".unfinished-{secrets.token_hex(8)}")
    try:
        with staged.open("xb") as file:
            if target.exists():
                _copy_access(target, staged)
            # gzip and zip store this name.
            file.raw.name = str(path)  # type: ignore[attr-defined]
            yield file
        staged.replace(target)
    finally:
        staged.unlink(missing_ok=True)


def _copy_access(old: Path, new: Path) -> None:
    """Gives the new file the group and the mode of the old, so that the same people can read it."""
    group = old.stat().st_gid
    if new.stat().st_gid != group:
        try:
            os.chown(new, -1, group)
        except PermissionError:
            raise ValueError(
                "you are not in its group, which it would lose: remove it, or give the output"
                " another name"
            ) from None
    shutil.copymode(old, new)


def _is_device_or_pipe(path: Path) -> bool:
    # /dev/stdout can lead to a plain file, which the shell holds open.
    if path.parent.as_posix() in ("/dev", "/dev/fd"):
        return True
    return path.exists() and not path.is_file()


def write_table(table: Any, path: Path, first_name: str) -> None:
    """Writes a DataFrame as CSV. Its type is not imported, as `dna_words.py` needs no pandas."""
    table = table.rename(index=_as_text)
    # Older Pythons leave a carriage return unquoted, and it starts a row.
    has_carriage_return = any("\r" in name for name in [*table.index, *table.columns])
    quoting = csv.QUOTE_ALL if has_carriage_return else csv.QUOTE_MINIMAL
    with replacing(path) as file:
        table.to_csv(
            file,
            index_label=first_name,
            float_format="%.6g",
            quoting=quoting,
            compression=COMPRESSIONS.get(path.suffix.lower()),
        )


def _as_text(name: str) -> str:
    """A name, with a leading apostrophe if a spreadsheet would run it as a formula."""
    return f"'{name}" if name.startswith(("=", "+", "-", "@")) else name
