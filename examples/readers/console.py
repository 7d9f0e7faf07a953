"""Lets a script end in one line, or in silence, where Python would print a traceback."""

import errno
import io
import lzma
import os
import sys
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

FAULTS = (OSError, EOFError, ValueError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)
WARNING = "warning: "  # how a note on a guess starts
NO_MEMORY = "there is not enough memory: split the input, or use a larger machine"


def run_script(main: Callable[[], None]) -> None:
    """Calls `main`, whose output may go to `head`, or to a terminal that lacks a character."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    try:
        main()
        sys.stdout.flush()
    except MemoryError:
        sys.exit(f"error: {NO_MEMORY}")
    except OSError as error:
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # a closed pipe, on Unix and on Windows
            raise
        # Python flushes once more as it exits, which would fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)


@contextmanager
def blaming(path: Path) -> Iterator[None]:
    """Ends the program with one line if the file cannot be used."""
    try:
        yield
    except BrokenPipeError:  # the fault of what reads our output, such as `head`
        raise
    except MemoryError:
        sys.exit(f"error: {path}: {NO_MEMORY}")
    except FAULTS as error:
        cause = getattr(error, "strerror", None) or str(error)
        sys.exit(f"error: {path}: {' '.join(cause.split())}")


def print_notes(notes: list[str]) -> None:
    """Prints what was read, and then the warnings, which go to stderr."""
    warnings = [note for note in notes if note.startswith(WARNING)]
    print("\n".join(note for note in notes if note not in warnings))
    for warning in warnings:
        print(warning, file=sys.stderr)


def refuse_overwriting(output: Path, inputs: list[Path]) -> None:
    """Raises an error if the output is one of the inputs, under any name."""
    if output.exists() and any(path.exists() and output.samefile(path) for path in inputs):
        raise ValueError("the output would overwrite an input")
