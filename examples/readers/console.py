"""What a script says of its files: what it left out, and one line in place of a traceback."""

import errno
import io
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path


def run_script(main: Callable[[], None]) -> None:
    """Calls `main`, whose output may go to `head`, or to a terminal that lacks a character."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    try:
        main()
        sys.stdout.flush()
    except MemoryError:
        sys.exit("error: there is not enough memory: split the input, or use a larger machine")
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
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        sys.exit(f"error: {path}: {' '.join(cause.split())}")


def listed(names: Iterable[str], most: int = 20) -> str:
    """Names for a message: the first few, and how many more there are."""
    names = list(names)
    shown = ", ".join(map(repr, names[:most]))
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def leave_out(what: str, names: Iterable[str]) -> None:
    if shown := listed(names):
        print(f"{what} left out: {shown}.")
