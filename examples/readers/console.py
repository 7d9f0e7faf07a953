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
        one_line = " ".join(cause.split())
        sys.exit(f"error: {path}: {one_line}")


def listed(names: Iterable[str], most: int = 20) -> str:
    """Names for a message: the first few, and how many more there are."""
    names = list(names)
    shown = ", ".join(repr(name) for name in names[:most])
    if len(names) > most:
        return f"{shown} and {len(names) - most:,} more"
    return shown


def leave_out(what: str, names: Iterable[str]) -> None:
    """Says which names were left out, if any were."""
    shown = listed(names)
    if shown:
        print(f"{what} left out: {shown}.")
