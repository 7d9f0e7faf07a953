"""Opens a file that may be compressed, and sets the limits on what it may unpack to."""

import bz2
import io
import lzma
import re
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
# Unicode, and what Windows writes in the West, Russia, Japan, China and Korea. With more, short
# files are misread.
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "cp1252", "cp1251", "cp932", "gb18030", "cp949"]
LONG_ASCII = re.compile(rb"[\x01-\x7f]{9,}")  # ",0,1,0,0,2"
START_OF_ZIP = b"PK\x03\x04"


def check_size(*, size: int = 0, cells: int = 0) -> None:
    """Raises an error if so many bytes, or so many cells, are past the limit."""
    if size > MOST_BYTES:
        raise ValueError(f"a table or a record is past the limit of {MOST_BYTES:,} bytes: split it")
    if cells > MOST_CELLS:
        raise ValueError(f"it comes to more than the limit of {MOST_CELLS:,} cells: split it")


@contextmanager
def reporting_damage() -> Iterator[None]:
    """Blames any error on the file. Put only a library's calls inside, or it would hide our bugs.

    No list of errors would do: on a damaged workbook, openpyxl raises even KeyError and TypeError.
    """
    try:
        yield
    except MemoryError:
        raise
    except Exception as error:
        cure = "unpack it, or save it again as text"
        raise ValueError(f"it is damaged or odd ({error}): {cure}") from None


@contextmanager
def opened(path: Path, *, to_reread: bool) -> Iterator[io.BufferedReader]:
    """The file. A pipe is copied if it is to be read again, or if it is a zip archive."""
    with path.open("rb") as file:
        needs_copy = not file.seekable() and (to_reread or _is_zip(file))
        source = _copy_of(file) if needs_copy else file
        # With a name, xopen would go by that and not by the content.
        source.raw.name = ""  # type: ignore[attr-defined]
        yield source


def _is_zip(file: io.BufferedReader) -> bool:
    return file.peek(len(START_OF_ZIP)).startswith(START_OF_ZIP)


def _copy_of(pipe: io.BufferedReader) -> io.BufferedReader:
    copy = io.BytesIO()
    while block := pipe.read(BLOCK):
        copy.write(block)
        check_size(size=copy.tell())
    return io.BufferedReader(copy)


def unpacked(file: io.BufferedReader) -> Any:
    """A binary stream of the file's contents, or of the one file in a zip archive."""
    if file.seekable():
        file.seek(0)
    if _is_zip(file):
        return _only_member(file)
    with reporting_damage():
        stream: Any = xopen(file, "rb", threads=0)
    if isinstance(stream, lzma.LZMAFile | bz2.BZ2File):
        # These end in silence at padding or damage between two streams. No public option stops it.
        stream._buffer.raw._trailing_error = ()  # type: ignore[union-attr]
    return stream


def _only_member(file: io.BufferedReader) -> Any:
    with reporting_damage():
        archive = zipfile.ZipFile(file)
    files = [name for name in archive.namelist() if not name.endswith("/")]
    files = [name for name in files if not name.startswith("__MACOSX")]  # which a Mac adds
    if len(files) != 1:
        raise ValueError(f"it is an archive of {len(files)} files: unpack one, or save it as CSV")
    with reporting_damage():
        return archive.open(files[0])


def encoding_of(data: bytes) -> str:
    # chardet weighs only a text's start, where a table's digits would drown its few other letters.
    letters = LONG_ASCII.sub(_ends_only, data)
    found = chardet.detect(letters, include_encodings=ENCODINGS, max_bytes=len(letters) + 1)
    if found["encoding"] is None:
        raise ValueError("it is not text: save it as text in UTF-8, or a table as .xlsx")
    return "utf-8" if data.isascii() else found["encoding"]


def _ends_only(match: re.Match[bytes]) -> bytes:
    """Three bytes from each end of a match. An even number is cut, so that UTF-16 stays whole."""
    stretch = match[0]
    return stretch[:3] + b" " * (2 - len(stretch) % 2) + stretch[-3:]
