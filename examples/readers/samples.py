"""Matches the samples of a sample sheet to the columns of the counts, which tools rename."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from unicodedata import normalize

import pandas as pd

NEEDS_X_IN_R = re.compile(r"^(?=[\d_])")  # the start of "1a", which R makes "X1a"
NOT_ALLOWED_IN_R = re.compile(r"[^\w.]")  # the dash of "s-1", which R makes "s.1"
WORD = re.compile(r"[^\W_]+")  # "s1" and "sorted" in "s1_sorted"
FOLDERS = re.compile(r".*[/\\]", re.DOTALL)  # "run/" in "run/s1.bam"
ALIGNMENTS = (".bam", ".sam", ".cram")


def folded(name: str) -> str:
    """A name without its case, and with its accents in one of Unicode's forms."""
    return normalize("NFKC", name).casefold()


def _composed(name: str) -> str:
    """A name with its accents in one of Unicode's forms."""
    return normalize("NFC", name)


def _as_in_r(name: str) -> str:
    name = NEEDS_X_IN_R.sub("x", folded(name))
    return NOT_ALLOWED_IN_R.sub(".", name)


def _words(name: str) -> tuple[str, ...]:
    # STAR joins its word to the sample's name, as in s1Aligned.out.bam.
    return tuple(WORD.findall(folded(name).replace("aligned", ".aligned")))


def _stems(path: str) -> list[str]:
    """The file's name up to each point: "s1" and "s1.sorted" for "run/s1.sorted.bam"."""
    pieces = FOLDERS.sub("", folded(path)).split(".")
    return [".".join(pieces[:end]) for end in range(1, len(pieces))]


def _runs_of_words(path: str) -> list[tuple[str, ...]]:
    """Each run of a path's words, without the last."""
    words = _words(path)
    return [words[start:end] for end in range(len(words)) for start in range(end)]


@dataclass(frozen=True)
class Rule:
    """A sample matches a column that has the same key, or a BAM file that has it among more."""

    key: Callable[[str], Hashable]
    keys_of_path: Callable[[str], Sequence[Hashable]] | None = None

    def keys(self, column: str) -> set[Hashable]:
        keys = {self.key(column)}
        if self.keys_of_path and folded(column).endswith(ALIGNMENTS):
            keys.update(self.keys_of_path(column))
        return keys


# From the strictest.
RULES = [
    Rule(str),
    Rule(_composed),
    Rule(folded),
    Rule(_as_in_r),
    Rule(folded, _stems),
    Rule(_words, _runs_of_words),
]


def columns_of_samples(samples: pd.Index, columns: pd.Index) -> dict[str, str]:
    """The column of each sample that has just one, and that shares it with no other sample."""
    matches: dict[str, str] = {}
    for rule in RULES:
        free_samples = set(samples) - set(matches) - {""}
        free_columns = set(columns) - set(matches.values()) - {""}
        matches.update(_sole_matches(free_samples, free_columns, rule))
    return matches


def _sole_matches(samples: set[str], columns: set[str], rule: Rule) -> dict[str, str]:
    """The samples and columns that, by one rule, match each other and nothing else."""
    samples_by_key = defaultdict(list)
    for sample in samples:
        samples_by_key[rule.key(sample)].append(sample)
    pairs = []
    for column in columns:
        for key in rule.keys(column):
            pairs += [(sample, column) for sample in samples_by_key[key]]

    per_sample = Counter(sample for sample, _ in pairs)
    per_column = Counter(column for _, column in pairs)
    return {
        sample: column
        for sample, column in pairs
        if per_sample[sample] == 1 and per_column[column] == 1
    }
