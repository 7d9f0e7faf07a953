"""Writes a script's output whole or not at all, and never over another of its files."""

import csv
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any


def check_output(path: Path, others: list[Path]) -> None:
    """Raises an error unless the path may be written, and is none of the others by any name."""
    if path.is_dir() or not path.parent.is_dir():
        raise ValueError("an output must name a file, in a folder that exists")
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
def replacing(path: Path) -> Iterator[Path]:
    """A path to write to, whose file takes the place of `path` only once it is whole."""
    if _is_device_or_pipe(path):
        yield path
        return
    with TemporaryDirectory(prefix=".unfinished-", dir=path.resolve().parent) as folder:
        new = Path(folder, path.name)  # pandas compresses by the name
        yield new
        if path.exists():
            new.chmod(path.stat().st_mode)
        new.replace(path.resolve())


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
    with replacing(path) as new:
        table.to_csv(new, index_label=first_name, float_format="%.6g", quoting=quoting)


def _as_text(name: str) -> str:
    """A name, with a leading apostrophe if a spreadsheet would run it as a formula."""
    return f"'{name}" if name.startswith(("=", "+", "-", "@")) else name
