"""Opens a file that may be compressed, and sets the limits on what it may unpack to."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import chardet
from xopen import xopen

MOST_BYTES = 2 * 10**9
MOST_CELLS = 200 * 10**6  # the sales of the M5 competition have 59 million
BLOCK = 2**20  # bytes at a time
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "cp1252"]  # with more, short files are misread
ZIP = b"PK\x03\x04"


def check_size(*, size: int = 0, cells: int = 0) -> None:
    if size > MOST_BYTES:
        raise ValueError(f"a table or a record is past the limit of {MOST_BYTES:,} bytes: split it")
    if cells > MOST_CELLS:
        raise ValueError(f"it comes to more than the limit of {MOST_CELLS:,} cells: split it")


@contextmanager
def opened(path: Path, *, to_reread: bool) -> Iterator[io.BufferedReader]:
    """The file. A pipe is copied if it is to be read again, or if it is a zip archive."""
    with path.open("rb") as file:
        if not file.seekable() and (to_reread or file.peek(4).startswith(ZIP)):
            copy = io.BytesIO()
            while copy.write(file.read(BLOCK)):
                check_size(size=copy.tell())
            file = io.BufferedReader(copy)
        file.raw.name = ""  # type: ignore[attr-defined]  # or xopen would go by it, not the content
        try:
            yield file
        except Exception as error:  # each library has its own, and openpyxl wraps some
            if isinstance(error, OSError | ValueError | MemoryError) and not error.__cause__:
                raise
            raise ValueError(f"it is damaged or odd ({error}): save it again, as text") from None


def unpacked(file: io.BufferedReader) -> Any:
    """A binary stream of the file's contents, or of the one file in a zip archive."""
    if file.seekable():
        file.seek(0)
    if not file.peek(4).startswith(ZIP):
        return xopen(file, "rb", threads=0)
    archive = zipfile.ZipFile(file)
    names = [n for n in archive.namelist() if not (n.endswith("/") or n.startswith("__MACOSX"))]
    if len(names) != 1:
        raise ValueError(f"it is an archive of {len(names)} files: unpack one, or save it as CSV")
    return archive.open(names[0])


def encoding_of(data: bytes) -> str:
    found = chardet.detect(data, include_encodings=ENCODINGS, max_bytes=len(data) + 1)
    if found["encoding"] is None:
        raise ValueError("it is not text: save it as text in UTF-8, or a table as .xlsx")
    return found["encoding"]
