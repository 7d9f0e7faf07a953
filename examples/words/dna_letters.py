"""Turns DNA words into numbers and back. A word's number has its letters as digits in base 4.

So numbers sort as words do. A *family* is a set of words of one length that are counted as one.
"""

import math
from typing import NamedTuple

import numpy as np

BASES = "ACGT"
IUPAC = {
    **{"A": "A", "C": "C", "G": "G", "T": "T"},
    **{"R": "AG", "Y": "CT", "S": "CG", "W": "AT", "K": "GT", "M": "AC"},
    **{"B": "CGT", "D": "AGT", "H": "ACT", "V": "ACG", "N": "ACGT"},
}
LONGEST_LISTED = 11  # the length up to which every word is counted: 4**11 is 4 million
LONGEST_NAMED = 31  # the number of a longer word would not fit 64 bits
MOST_SPELLINGS = 2**20


class Families(NamedTuple):
    """Families of words of one length. Each is a row of `words`, in rising order."""

    words: np.ndarray
    length: int

    def is_distinct(self) -> np.ndarray:
        """False where a row repeats a word, as it does a palindrome on both strands."""
        return np.diff(self.words, axis=1, prepend=-1) != 0


def as_dna(letters: str) -> str:
    """The letters in upper case, with RNA's U as T."""
    return letters.upper().replace("U", "T")


def all_words(length: int, both_strands: bool) -> Families:
    """A family for each word, or for each pair of a word and its reverse complement."""
    words = np.arange(4**length, dtype=np.int64)
    if not both_strands:
        return Families(words[:, None], length)
    reverse = reverse_complement(words, length)
    return Families(np.column_stack([words, reverse])[words <= reverse], length)


def number_of_families(length: int, both_strands: bool) -> int:
    """How many families `all_words` has, or would have."""
    palindromes = 4 ** (length // 2) if length % 2 == 0 else 0
    return (4**length + palindromes) // 2 if both_strands else 4**length


def named_word(word: str, both_strands: bool) -> Families:
    """The one family of an IUPAC word: its spellings, and their reverse complements if asked."""
    if unknown := [letter for letter in word if letter not in IUPAC]:
        raise ValueError(f"{unknown[0]!r} is not one of the IUPAC letters {''.join(IUPAC)}")
    if len(word) > LONGEST_NAMED:
        raise ValueError(f"it has {len(word)} letters, and the limit is {LONGEST_NAMED}")
    if (spellings := math.prod(len(IUPAC[letter]) for letter in word)) > MOST_SPELLINGS:
        raise ValueError(f"it has {spellings:,} spellings, and the limit is {MOST_SPELLINGS:,}")
    words = np.zeros(1, dtype=np.int64)
    for letter in word:
        words = np.add.outer(4 * words, [BASES.index(base) for base in IUPAC[letter]]).ravel()
    if both_strands:
        words = np.sort(np.concatenate([words, reverse_complement(words, len(word))]))
    return Families(words[None, :], len(word))


def substrings(words: np.ndarray, length: int, start: int, size: int) -> np.ndarray:
    """`word[start : start + size]` for each of these words of `length` letters."""
    return (words >> 2 * (length - start - size)) & (4**size - 1)


def reverse_complement(words: np.ndarray, length: int) -> np.ndarray:
    """The words as the other strand reads them."""
    reverse = np.zeros_like(words)
    for place in reversed(range(length)):
        reverse = 4 * reverse + 3 - substrings(words, length, place, 1)  # A is 0, and T is 3
    return reverse


def as_text(words: np.ndarray, length: int) -> list[str]:
    """The letters of each word."""
    digits = np.column_stack([substrings(words, length, place, 1) for place in range(length)])
    return np.array(list(BASES))[digits].view(f"U{length}").ravel().tolist()
