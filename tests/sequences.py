"""Real and random DNA, and how `dna_words.py` scores it, for the tests and the benchmarks."""

from bisect import bisect
from pathlib import Path

import numpy as np
from dna_words import fit_model, score
from words.word_counts import count_words

DOC = Path("/usr/share/doc").absolute()
K12 = DOC / "ragout/examples/E.Coli/references/MG1655-K12.fasta.gz"

# The chances of A, C, G and T after each of those. Neither the letters nor the strands are alike.
CHAIN = np.array(
    [
        [0.34, 0.20, 0.20, 0.26],
        [0.30, 0.24, 0.20, 0.26],
        [0.24, 0.30, 0.22, 0.24],
        [0.20, 0.22, 0.26, 0.32],
    ]
)


def markov_codes(rng, size, chain=CHAIN):
    """A sequence from a chain of order 1, with the bases as 0 to 3."""
    steps, codes = chain.cumsum(axis=1)[:, :3].tolist(), bytearray(size)
    base = 0
    for i, uniform in enumerate(rng.random(size).tolist()):
        codes[i] = base = bisect(steps[base], uniform)
    return np.frombuffer(codes, dtype=np.uint8)


def markov_text(seed, size, chain=CHAIN):
    """Such a sequence in letters."""
    return "".join("ACGT"[code] for code in markov_codes(np.random.default_rng(seed), size, chain))


def simulated_counts(sequences, size, chain=CHAIN):
    """The counts of all words of up to 8 letters, in each of some seeded sequences."""
    rng = np.random.default_rng(0)
    lengths = list(range(1, 9))
    return [
        count_words(np.array_split(markov_codes(rng, size, chain), 1 + size // 2**16), lengths, [])
        for _ in range(sequences)
    ]


def pooled_scores(samples, families, order):
    """A row of scores for each sequence."""
    return np.array([score(families, counts, fit_model(counts, order)) for counts in samples])


def calibration(scores):
    """The standardised counts' standard deviation, and each side's share of p below 0.05."""
    standardised = (scores["count"] - scores["expected"]) / np.sqrt(scores["variance"])
    over, under = (np.mean(scores[side] < np.log10(0.05)) for side in ("over", "under"))
    return standardised.std(), over, under
