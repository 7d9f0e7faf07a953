"""Reads a FASTA file of DNA as a stream of codes, with one record in memory at a time."""

import io
import re
from collections.abc import Iterator
from itertools import chain, starmap
from pathlib import Path

import numpy as np
from Bio.SeqIO.FastaIO import SimpleFastaParser

from readers.streams import MOST_BYTES, check_size, encoding_of, opened, unpacked

BLOCK = 2**16  # letters at a time: few enough for the processor's cache
BREAK = 4  # the code of an ambiguous base, a mask or a gap
END = 5  # the code that follows each record
STRAY = 6  # the code of what is not DNA
LETTERS = dict(A=0, C=1, G=2, T=3, U=3) | dict.fromkeys("RYSWKMBDHVNX-.", BREAK)
CODES = bytes(LETTERS.get(chr(byte).upper(), STRAY) for byte in range(256))
TITLE_OR_COMMENT = re.compile(r"^[^\S\n]*([>;#].*)", re.MULTILINE)


def read_fasta(path: Path) -> Iterator[np.ndarray]:
    """The codes of all records, in blocks. A block can hold many records, or a part of one."""
    with opened(path, to_reread=False) as file, unpacked(file) as stream:
        text = io.TextIOWrapper(stream, encoding_of(stream.peek(BLOCK)), "replace")
        lines = (line for line in map(str.lstrip, _lines(text)) if line and line[0] not in ";#")
        if not (first := next(lines, "")).startswith(">"):  # Biopython would skip up to one
            raise ValueError("not FASTA: it must start with a '>' line" if first else "it is empty")
        records = SimpleFastaParser(chain([first], lines))  # type: ignore[no-untyped-call]
        block = bytearray()
        # A loop over the records would hold on to each while the next is read.
        for piece in chain.from_iterable(starmap(_pieces, records)):
            block += piece
            if len(block) >= BLOCK:
                yield np.frombuffer(block, dtype=np.uint8)
                block = bytearray()
        yield np.frombuffer(block, dtype=np.uint8)


def _lines(text: io.TextIOWrapper) -> Iterator[str]:
    """The titles and comments, and the letters between. Many lines in one take less memory."""
    size = 0
    while part := text.read(BLOCK) + text.readline(BLOCK):
        if TITLE_OR_COMMENT.match(part, part.rfind("\n") + 1):  # which must not be cut
            part += text.readline(MOST_BYTES)
        size = len(part) - part.rindex(">") if ">" in part else size + len(part)
        check_size(size=max(size, len(part)))
        has_marks = any(mark in part for mark in ">;#")  # far quicker than the search
        yield from TITLE_OR_COMMENT.split(part) if has_marks else [part]


def _pieces(title: str, letters: str) -> Iterator[bytes]:
    """A record's codes, up to a block at a time, and then END."""
    done = 0
    for start in range(0, len(letters), BLOCK):
        piece = "".join(letters[start : start + BLOCK].split())
        codes = piece.encode("ascii", "replace").translate(CODES)
        if (i := codes.find(STRAY)) >= 0:
            raise ValueError(f"{piece[i]!r}, letter {done + i + 1} of {title!r}, is not a DNA base")
        done += len(codes)
        yield codes
    yield bytes([END])
