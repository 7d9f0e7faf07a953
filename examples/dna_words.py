"""Rank the words of a DNA sequence by over- and under-representation under a Markov model.

A word that can overlap itself occurs in clumps, so its count is close to Pólya-Aeppli: p is its
chance of overlapping itself, and lam is (1 - p) times its expected count. One strand is read,
and U is read as T.
"""

import argparse
import gzip
import io
import re
import sys
import zlib
from pathlib import Path
from typing import NamedTuple

import numpy as np
from Bio.SeqIO.FastaIO import SimpleFastaParser

from polyaaeppli_scipy import polyaaeppli

BASES, AMBIGUOUS = "ACGT", "RYSWKMBDHVN"
BREAK = 4  # the code of an ambiguous base, and of the gap between records
LONGEST = 11


class Scores(NamedTuple):
    """One entry for each word. A word's index has its letters as digits in base 4."""

    count: np.ndarray
    expected: np.ndarray
    overlap: np.ndarray
    log10_over: np.ndarray
    log10_under: np.ndarray


def as_dna(letters: str) -> str:
    """The letters in upper case, with RNA's U as T."""
    return letters.upper().replace("U", "T")


def read_fasta(path: Path) -> np.ndarray:
    """All records as one array of codes: 0 to 3, or BREAK."""
    data = path.read_bytes()
    if data.startswith(b"\x1f\x8b"):
        data = gzip.decompress(data)
    encoding = "utf-16" if data.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig"
    text = data.decode(encoding, errors="replace").lstrip()
    if not text.startswith(">"):
        raise ValueError("not FASTA: it must start with a '>' line" if text else "it is empty")
    records = []
    for title, letters in SimpleFastaParser(io.StringIO(text, newline=None)):
        records.append(as_dna("".join(letters.split())))
        if bad := re.search(f"[^{BASES}{AMBIGUOUS}]", records[-1]):
            raise ValueError(f"{bad[0]!r}, letter {bad.end()} of {title!r}, is not a DNA base")
    codes = np.full(256, BREAK, dtype=np.uint8)
    codes[list(BASES.encode())] = range(4)
    return codes[np.frombuffer("N".join(records).encode(), dtype=np.uint8)]


def count_words(codes: np.ndarray, length: int) -> np.ndarray:
    places = max(codes.size - length + 1, 0)
    words, broken = np.zeros(places, dtype=np.int32), np.zeros(places, dtype=bool)
    for i in range(length):
        letters = codes[i : i + places]
        words = 4 * words + letters
        broken |= letters == BREAK
    return np.bincount(words[~broken], minlength=4**length)


def score_words(codes: np.ndarray, length: int, order: int) -> Scores:
    count = count_words(codes, length)
    if not count.any():
        raise ValueError(f"no run of {length} unambiguous bases")
    followers = count_words(codes, order + 1).reshape(-1, 4)
    contexts = followers.sum(axis=1)
    transitions = (followers / np.maximum(contexts, 1)[:, None]).ravel()

    def chance_of_ending(strings: np.ndarray, letters: int) -> np.ndarray:
        """The chance of the last `letters` of each string, given those before them."""
        chance = np.ones(strings.size)
        for i in range(letters):
            chance *= transitions[(strings >> 2 * i) % transitions.size]
        return chance

    words = np.arange(4**length, dtype=np.int64)
    start = contexts[words >> 2 * (length - order)] / contexts.sum()
    expected = count.sum() * start * chance_of_ending(words, length - order)

    # A multiple of the least period is not principal: that overlap implies an earlier one.
    overlap, least_period = np.zeros(words.size), np.full(words.size, length)
    for period in range(1, length):
        repeats = words >> 2 * period == words % 4 ** (length - period)
        principal = words[repeats & (period % least_period != 0)]
        extended = principal * 4**period + principal % 4**period
        overlap[principal] += chance_of_ending(extended, period)
        least_period[principal] = np.minimum(least_period[principal], period)

    # A word that is certain to repeat has no Pólya-Aeppli law, and gets a p-value of 1.
    lam, testable = (1 - overlap) * expected, overlap < 1
    over = np.where(testable, polyaaeppli.logsf(count - 1, lam, overlap), 0)
    under = np.where(testable, polyaaeppli.logcdf(count, lam, overlap), 0)
    return Scores(count, expected, overlap, over / np.log(10), under / np.log(10))


def print_table(title: str, words: list[int], scores: Scores, length: int) -> None:
    print(f"\n{title}\n{'word':{LONGEST}}    count   expected  overlap  side   log10 p  adjusted")
    for word in words:
        letters = "".join(BASES[int(digit)] for digit in np.base_repr(word, 4).zfill(length))
        count, expected, overlap, over, under = (column[word] for column in scores)
        side, log10_p = ("over", over) if over <= under else ("under", under)
        adjusted = min(log10_p + length * np.log10(4), 0)
        print(
            f"{letters:{LONGEST}}{count:9} {expected:10.1f} {overlap:8.4f}  {side:5}"
            f"{log10_p:9.1f} {adjusted:9.1f}"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("genome", type=Path, help="a FASTA file, plain or gzipped")
    parser.add_argument("--length", type=int, default=8, help="of the words (default: 8)")
    parser.add_argument("--order", type=int, default=1, help="of the Markov model (default: 1)")
    parser.add_argument("--top", type=int, default=10, help="rows in each table (default: 10)")
    parser.add_argument("--word", type=as_dna, action="append", default=[], help="a word to show")
    args = parser.parse_args()
    if not (0 <= args.order <= args.length - 2 and args.length <= LONGEST and args.top >= 0):
        sys.exit(f"error: need 0 <= order <= length - 2, length <= {LONGEST} and top >= 0")
    if not all(re.fullmatch(f"[{BASES}]{{{args.length}}}", word) for word in args.word):
        sys.exit(f"error: each --word must be {args.length} letters from {BASES}")
    try:
        scores = score_words(read_fasta(args.genome), args.length, args.order)
    except (OSError, EOFError, ValueError, zlib.error) as error:
        sys.exit(f"error: {args.genome}: {getattr(error, 'strerror', None) or error}")

    print(f"{scores.count.sum():,} places, Markov model of order {args.order}.")
    print(f"Adjusted log10 p: one-sided, Bonferroni for {scores.count.size:,} words.")
    for title, log10_p in {"Over": scores.log10_over, "Under": scores.log10_under}.items():
        best = np.argsort(log10_p, kind="stable")[: args.top].tolist()
        print_table(f"{title}-represented", best, scores, args.length)
    if args.word:
        digits = str.maketrans(BASES, "0123")
        asked = [int(word.translate(digits), 4) for word in args.word]
        print_table("Asked for", asked, scores, args.length)


if __name__ == "__main__":
    main()
