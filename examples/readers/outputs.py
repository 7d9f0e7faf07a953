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
        is_new_twice = not path.exists() and os.path.realpath(path) == os.path.realpath(other)
        if is_new_twice or (path.is_file() and other.exists() and path.samefile(other)):
            raise ValueError(f"it would overwrite {other}: give each output a name of its own")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A path to write to, whose file takes the place of `path` only once it is whole."""
    # /dev/stdout can lead to a plain file, which the shell holds open.
    if (path.exists() and not path.is_file()) or path.parent.as_posix() in ("/dev", "/dev/fd"):
        yield path
        return
    with TemporaryDirectory(prefix=".unfinished-", dir=path.resolve().parent) as folder:
        yield (new := Path(folder, path.name))  # pandas compresses by the name
        if path.exists():
            new.chmod(path.stat().st_mode)
        new.replace(path.resolve())


def write_table(table: Any, path: Path, first_name: str) -> None:
    """Writes a frame as CSV. A name that a spreadsheet would run gets a leading apostrophe."""
    table = table.rename(lambda name: "'" + name if name.startswith(tuple("=+-@")) else name)
    # Older Pythons leave a carriage return unquoted, and it starts a row.
    quoting = csv.QUOTE_ALL if "\r" in "".join([*table.index, *table]) else csv.QUOTE_MINIMAL
    with replacing(path) as new:
        table.to_csv(new, index_label=first_name, float_format="%.6g", quoting=quoting)
