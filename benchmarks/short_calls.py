"""Short calls and `scipy.stats.fit`, on the kernels in use and then on those in NumPy."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from functools import partial

import numpy as np
import peers
from common import print_machine, print_table
from scipy import optimize, stats
from speed import FIGURE_1, FIGURE_2, OWN, RNG, Points, Row, compare, each

from polyaaeppli_scipy import fit_mle, polyaaeppli
from polyaaeppli_scipy._kernels import chosen

BORDER = (25.0, 0.3)  # where sums and the circle both serve
SAMPLES = 9  # a short call's time depends on which methods its points need
SEEDS = 5  # of the search of `scipy.stats.fit`


def fifty(lam: float, p: float) -> Points:
    return polyaaeppli.rvs(lam, p, size=50, random_state=RNG), lam, p


WORKLOADS = {
    "one point": lambda: (polyaaeppli.rvs(*FIGURE_1, random_state=RNG), *FIGURE_1),
    "50 points, lam 8": partial(fifty, *FIGURE_1),
    "50 points, lam 25": partial(fifty, *BORDER),
    "50 points, lam 4000": partial(fifty, *FIGURE_2),
    "50 points, own lam 0.1 to 1e3": partial(each, 0.1, 1e3, 50),
}


def call_row(name: str, samples: list[Points]) -> Row:
    """The microseconds of a call, and our time over each of the others': medians of the samples."""
    ns, *ratios = np.median([compare(name, *points) for points in samples], axis=0)
    return [ns * np.size(samples[0][0]) / 1e3, *ratios]


def call_rows() -> Iterator[Row]:
    for workload, draw in WORKLOADS.items():
        for name in ("pmf", "sf", "ppf"):
            yield [workload, name, *call_row(name, [draw() for _ in range(SAMPLES)])]
    for workload in ("own, lam 0.1 to 20", "own, lam 20 to 1e3"):
        yield [f"100,000 points, {workload}", "sf", *call_row("sf", [OWN[workload]])]


def least_nbinom_cost(counts: np.ndarray) -> float:
    """The least negative log-likelihood, over the whole n that `scipy.stats.fit` allows."""
    values, repeats = np.unique(counts, return_counts=True)

    def cost(n: float) -> float:
        return -repeats @ stats.nbinom.logpmf(values, n, n / (n + counts.mean()))

    n = np.exp(optimize.minimize_scalar(lambda log_n: cost(np.exp(log_n)), bounds=(0, 20)).x)
    return min(cost(np.floor(n)), cost(np.ceil(n)))


def fit_row(size: int, lam: float, p: float) -> Row:
    """Times and worst losses over a few seeds, within about ten times the true parameters."""
    counts = polyaaeppli.rvs(lam, p, size=size, random_state=RNG)
    contenders = [
        (polyaaeppli, {"lam": (0, 10 * lam), "p": (0, 1)}, -fit_mle(counts).loglik),
        (stats.nbinom, {"n": (1, 5 * lam / p), "p": (0, 1)}, least_nbinom_cost(counts)),
    ]
    seconds, losses = np.empty((2, SEEDS, 2))
    for seed in range(SEEDS):
        search = partial(optimize.differential_evolution, seed=seed)
        for i, (dist, bounds, least) in enumerate(contenders):
            start = time.perf_counter()
            fit = stats.fit(dist, counts, bounds, optimizer=search)
            seconds[seed, i], losses[seed, i] = time.perf_counter() - start, fit.nllf() - least
    ours, nbinom = np.median(seconds, axis=0)
    return [size, lam, ours * 1e3, ours / nbinom, *losses.max(axis=0)]


def fit_rows() -> Iterator[Row]:
    for size in (1000, 100_000):
        for lam, p in (FIGURE_1, (480, 0.4), (6e6, 0.4)):
            yield fit_row(size, lam, p)


if __name__ == "__main__":
    print_machine()
    header = ["Workload", "Function", "µs", "nbinom", "poisson", "bare", *peers.installed()]
    print_table("Our time for a call, and over that of each of the others", header, call_rows())
    header = ["Counts", "lam", "ms", "Over nbinom's", "Our loss", "nbinom's loss"]
    print_table("`scipy.stats.fit`, and the log-likelihood that it loses", header, fit_rows())
    if chosen != "python":
        print(flush=True)
        environment = os.environ | {"POLYAAEPPLI_KERNELS": "python"}
        subprocess.run([sys.executable, __file__], env=environment, check=True)
