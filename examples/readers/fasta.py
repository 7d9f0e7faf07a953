"""Reads a FASTA file of DNA as a stream of codes, with one record in memory at a time."""

import io
import re
from collections.abc import Iterator
from itertools import chain, starmap
from pathlib import Path

import numpy as np
from Bio.SeqIO.FastaIO import SimpleFastaParser

from readers.compression import unpacked
from readers.limits import MOST_BYTES

BASES = "ACGT"
BLOCK = 2**16  # letters at a time: few enough for the processor's cache
BREAK = 4  # the code of an ambiguous base, a mask or a gap; the bases are 0 to 3
END = 5  # the code that follows each record
STRAY = 6  # the code of what is not DNA
TITLE_OR_COMMENT = re.compile(r"^[^\S\n]*([>;#].*)", re.MULTILINE)


def _code(letter: str) -> int:
    letter = letter.upper().replace("U", "T")
    if letter in BASES:
        return BASES.index(letter)
    return BREAK if letter in "RYSWKMBDHVNX-." else STRAY


CODES = bytes(_code(chr(byte)) for byte in range(256))


def read_fasta(path: Path) -> Iterator[np.ndarray]:
    """The codes of all records, in blocks. A block can hold many records, or a part of one."""
    with path.open("rb") as file, unpacked(file) as stream:
        is_utf16 = stream.peek(2).startswith((b"\xff\xfe", b"\xfe\xff"))
        with io.TextIOWrapper(stream, "utf-16" if is_utf16 else "utf-8-sig", "replace") as text:
            records = SimpleFastaParser(_lines(text))
            block = bytearray()
            # A loop over the records would hold on to each while the next is read.
            for piece in chain.from_iterable(starmap(_pieces, records)):
                block += piece
                if len(block) >= BLOCK:
                    yield np.frombuffer(block, dtype=np.uint8)
                    block = bytearray()
            yield np.frombuffer(block, dtype=np.uint8)


def _lines(text: io.TextIOWrapper) -> Iterator[str]:
    """The titles, and the letters between them. The first must be a title."""
    lines = map(str.lstrip, chain.from_iterable(map(_split, _stretches(text))))
    lines = (line for line in lines if line and line[0] not in ";#")
    first = next(lines, "")
    if not first.startswith(">"):
        raise ValueError("not FASTA: it must start with a '>' line" if first else "it is empty")
    return chain([first], lines)


def _stretches(text: io.TextIOWrapper) -> Iterator[str]:
    """The text, about a block of whole lines at a time. Raises an error at a record too long."""
    parts, size = [], 0
    while part := text.read(BLOCK) + text.readline(BLOCK):
        size = len(part) - part.rindex(">") if ">" in part else size + len(part)
        if size > MOST_BYTES:
            raise ValueError(f"a record has more than the limit of {MOST_BYTES:,} bytes: split it")
        parts.append(part)
        if part.endswith("\n"):
            yield _drained(parts)
    yield _drained(parts)


def _drained(parts: list[str]) -> str:
    """The parts as one text. It empties the list, so that a long line is not held twice."""
    text = "".join(parts)
    parts.clear()
    return text


def _split(stretch: str) -> list[str]:
    """A stretch's titles and comments, and between them its letters, many lines to a piece."""
    has_marks = any(mark in stretch for mark in ">;#")  # far quicker than the search
    return TITLE_OR_COMMENT.split(stretch) if has_marks else [stretch]


def _pieces(title: str, letters: str) -> Iterator[bytes]:
    """A record's codes, up to a block at a time, and then END."""
    done = 0
    for start in range(0, len(letters), BLOCK):
        piece = "".join(letters[start : start + BLOCK].split())
        codes = piece.encode("ascii", "replace").translate(CODES)
        if STRAY in codes:
            i = codes.index(STRAY)
            raise ValueError(f"{piece[i]!r}, letter {done + i + 1} of {title!r}, is not a DNA base")
        done += len(codes)
        yield codes
    yield bytes([END])
