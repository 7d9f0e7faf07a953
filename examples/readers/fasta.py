"""Reads a FASTA file of DNA as a stream of codes, with one record in memory at a time."""

import io
from collections.abc import Iterator
from itertools import chain, starmap
from pathlib import Path

import numpy as np
from Bio.SeqIO.FastaIO import SimpleFastaParser

from readers.compression import unpacked
from readers.dna_letters import BASES, IUPAC, as_dna

BLOCK = 2**16  # letters at a time: few enough for the processor's cache
BREAK = 4  # the code of an ambiguous base, a mask or a gap; the bases are 0 to 3
END = 5  # the code that follows each record
STRAY = 6  # the code of what is not DNA


def _code(letter: str) -> int:
    letter = as_dna(letter)
    if letter in BASES:
        return BASES.index(letter)
    return BREAK if letter in IUPAC or letter in "X-." else STRAY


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
    """The lines that are neither blank nor comments. The first must be a title."""
    lines = (line for line in map(str.lstrip, text) if line and line[0] not in ";#")
    first = next(lines, "")
    if not first.startswith(">"):
        raise ValueError("not FASTA: it must start with a '>' line" if first else "it is empty")
    return chain([first], lines)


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
