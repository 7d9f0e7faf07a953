"""Opens a file that may be compressed, as a stream."""

import bz2
import gzip
import io
import lzma
import zipfile
from typing import IO


def unpacked(file: io.BufferedReader) -> IO[bytes]:
    """A stream of the file's contents. Compression is told by the first bytes, not by the name."""
    start = file.peek(6)
    if start.startswith(b"\x1f\x8b"):
        return gzip.GzipFile(fileobj=file)  # gzip.decompress is quadratic in bgzip's many members
    if start.startswith(b"\xfd7zXZ"):
        return lzma.LZMAFile(file)
    if start.startswith(b"BZh"):
        return bz2.BZ2File(file)
    if start.startswith(b"PK\x03\x04"):
        return _only_member(file)
    return file


def _only_member(file: io.BufferedReader) -> IO[bytes]:
    """A stream of the one file in a zip archive."""
    # The list of members is at the archive's end, so a pipe must be read whole.
    archive = zipfile.ZipFile(file if file.seekable() else io.BytesIO(file.read()))
    names = [name for name in archive.namelist() if not name.startswith("__MACOSX")]
    names = [name for name in names if not name.endswith("/")]
    if len(names) != 1:
        raise ValueError(
            f"it is an archive of {len(names)} files: unpack the one to read, "
            "or if it is a spreadsheet, save it as CSV or .xlsx"
        )
    try:
        return archive.open(names[0])
    except RuntimeError as error:  # it has a password, or a method that Python lacks
        raise ValueError(f"unpack it first: {error}") from None
