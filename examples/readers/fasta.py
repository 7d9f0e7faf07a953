"""Reads a FASTA file of DNA as a stream of codes, with one record in memory at a time."""

import io
import re
from collections.abc import Iterator
from itertools import chain, starmap
from pathlib import Path

import numpy as np
from Bio.SeqIO.FastaIO import SimpleFastaParser

from readers.streams import MOST_BYTES, check_size, encoding_of, opened, reporting_damage, unpacked

BLOCK = 2**16  # letters at a time: few enough for the processor's cache
BREAK = 4  # the code of an ambiguous base, a mask or a gap
END = 5  # the code that follows each record
STRAY = 6  # the code of what is not DNA
LETTERS = dict(A=0, C=1, G=2, T=3, U=3) | dict.fromkeys("RYSWKMBDHVNX-.", BREAK)
CODES = bytes(LETTERS.get(chr(byte).upper(), STRAY) for byte in range(256))
TITLE_OR_COMMENT = re.compile(r"^[^\S\n]*([>;#].*)", re.MULTILINE)  # ">chr1" and " ; a remark"


def read_fasta(path: Path) -> Iterator[np.ndarray]:
    """The codes of all records, in blocks. A block can hold many records, or a part of one."""
    with opened(path, to_reread=False) as file, unpacked(file) as stream:
        with reporting_damage():
            start = stream.peek(BLOCK)
        # A title may be in any encoding. In the letters, a replaced byte is refused as no base.
        text = io.TextIOWrapper(stream, encoding_of(start), errors="replace")
        # A loop over the records would hold on to each while the next is read.
        pieces = chain.from_iterable(starmap(_pieces, _records(text)))
        block = bytearray()
        for piece in pieces:
            block += piece
            if len(block) >= BLOCK:
                yield np.frombuffer(block, dtype=np.uint8)
                block = bytearray()
        yield np.frombuffer(block, dtype=np.uint8)


def _records(text: io.TextIOWrapper) -> Iterator[tuple[str, str]]:
    """The title and the letters of each record."""
    lines = _lines(text)
    first = next(lines, None)
    if first is None:
        raise ValueError("it is empty")
    if not first.startswith(">"):  # Biopython would skip all before a title
        raise ValueError("not FASTA: it must start with a '>' line")
    return SimpleFastaParser(chain([first], lines))  # type: ignore[no-untyped-call, no-any-return]


def _lines(text: io.TextIOWrapper) -> Iterator[str]:
    """The titles, and the letters between them. Many lines in one take less memory."""
    record_size = 0
    while part := _next_part(text):
        if ">" in part:
            record_size = len(part) - part.rindex(">")
        else:
            record_size += len(part)
        check_size(size=max(record_size, len(part)))

        has_marks = any(mark in part for mark in ">;#")  # far quicker than the search
        lines = TITLE_OR_COMMENT.split(part) if has_marks else [part]
        for line in map(str.lstrip, lines):
            if line and line[0] not in ";#":
                yield line


def _next_part(text: io.TextIOWrapper) -> str:
    """About a block of text, which ends in no part of a title or of a comment."""
    with reporting_damage():
        part = text.read(BLOCK) + text.readline(BLOCK)
    last_line = part.rfind("\n") + 1
    if TITLE_OR_COMMENT.match(part, last_line):
        with reporting_damage():
            part += text.readline(MOST_BYTES)
    return part


def _pieces(title: str, letters: str) -> Iterator[bytes]:
    """A record's codes, up to a block at a time, and then END."""
    done = 0
    for start in range(0, len(letters), BLOCK):
        piece = "".join(letters[start : start + BLOCK].split())
        codes = piece.encode("ascii", "replace").translate(CODES)
        if STRAY in codes:
            place = codes.index(STRAY)
            number = done + place + 1
            raise ValueError(f"{piece[place]!r}, letter {number} of {title!r}, is not a DNA base")
        done += len(codes)
        yield codes
    yield bytes([END])
