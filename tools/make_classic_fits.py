"""Derives the expected fits in tests/data/classic_tables.json, at 40 digits, without the package.

The masses are summed from their definition, and both score equations are solved numerically.
"""

import json
import re
from functools import partial
from pathlib import Path

from mpmath import mp, mpf

TABLES = Path(__file__).parents[1] / "tests" / "data" / "classic_tables.json"


def log_mass(k: int, lam: mpf, p: mpf) -> mpf:
    terms = (
        (lam * (1 - p)) ** j / mp.factorial(j) * mp.binomial(k - 1, j - 1) * p ** (k - j)
        for j in range(1, k + 1)
    )
    return -lam + (mp.log(mp.fsum(terms)) if k else 0)


def loglik(frequencies: list[int], lam: mpf, p: mpf) -> mpf:
    return mp.fsum(n * log_mass(k, lam, p) for k, n in enumerate(frequencies))


@mp.workdps(40)
def maximum(frequencies: list[int]) -> dict[str, float]:
    f, k = partial(loglik, frequencies), range(len(frequencies))
    mean, square = (mp.fdot(frequencies, [x**n for x in k]) / sum(frequencies) for n in (1, 2))
    p = (square - mean**2 - mean) / (square - mean**2 + mean)  # the moment estimate starts it
    lam, p = mp.findroot(
        lambda *at: [mp.diff(f, at, (1, 0)), mp.diff(f, at, (0, 1))], (mean * (1 - p), p)
    )
    return {"lam": float(lam), "p": float(p), "loglik": float(f(lam, p))}


if __name__ == "__main__":
    text = TABLES.read_text()
    fits = (maximum(table["frequencies_from_zero"]) for table in json.loads(text).values())
    TABLES.write_text(re.sub(r'"mle": {.*}', lambda _: f'"mle": {json.dumps(next(fits))}', text))
