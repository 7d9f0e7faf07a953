"""Counts the words of a DNA sequence as it streams past."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from readers.fasta import BREAK, END

from words.dna_letters import LONGEST_LISTED, Families


class WordCounts(NamedTuple):
    """What a sequence holds. Each member but the last is indexed by a length of word.

    Up to LONGEST_LISTED letters, a table has a row for each word. Past that it has one for each of
    `long_words`, and a last one for all others.
    """

    tables: dict[int, np.ndarray]
    long_words: dict[int, np.ndarray]
    places: np.ndarray  # how many words there are of that length
    breaks: int  # how many letters are not bases

    def of(self, families: Families) -> np.ndarray:
        """The count of each family."""
        words, length = families
        counts = self.tables[length][_rows(words, self.long_words.get(length))]
        return (counts * families.is_distinct()).sum(axis=1)


def count_words(
    blocks: Iterable[np.ndarray], lengths: list[int], named: list[Families]
) -> WordCounts:
    """The counts of all words of these lengths, and of the named ones. Overlaps count."""
    tables, long_words = {}, {}
    for length in {*lengths, *(family.length for family in named)}:
        if length > LONGEST_LISTED:
            long_words[length] = np.unique(
                np.hstack([family.words for family in named if family.length == length])
            )
        rows = long_words[length].size + 1 if length in long_words else 4**length
        tables[length] = np.zeros(rows, dtype=np.int64)

    longest = max(tables)
    runs_by_size, breaks = np.zeros(longest + 1, dtype=np.int64), 0
    before = np.full(longest, END, dtype=np.uint8)  # a word can begin in the block before
    for block in blocks:
        codes = np.concatenate([before, block])
        before = codes[-longest:]
        words, runs = _words_and_runs(codes, longest)
        for length, table in tables.items():
            found = words[runs >= length] & (4**length - 1)
            np.add.at(table, _rows(found, long_words.get(length)), 1)
        runs_by_size += np.bincount(runs, minlength=longest + 1)
        breaks += np.count_nonzero(block == BREAK)
    places = np.cumsum(runs_by_size[::-1])[::-1]
    return WordCounts(tables, long_words, places, breaks)


def _words_and_runs(codes: np.ndarray, length: int) -> tuple[np.ndarray, np.ndarray]:
    """The word that ends at each code past the first `length`, and how much of its end is bases."""
    size = codes.size - length
    dtype = np.int32 if length < 16 else np.int64  # the narrower is quicker
    words, runs = np.zeros(size, dtype=dtype), np.zeros(size, dtype=np.uint8)
    digits, is_base = (codes & 3).astype(dtype), codes < BREAK
    for start in range(1, length + 1):
        words <<= 2
        words |= digits[start : start + size]
        runs += 1
        runs *= is_base[start : start + size]
    return words, runs


def _rows(words: np.ndarray, long_words: np.ndarray | None) -> np.ndarray:
    """Each word's row in its table."""
    if long_words is None:
        return words
    rows = np.minimum(long_words.searchsorted(words), long_words.size - 1)
    return np.where(long_words[rows] == words, rows, long_words.size)
