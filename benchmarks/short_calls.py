"""Short calls and `scipy.stats.fit`, on the kernels in use and then on those in NumPy."""

import os
import subprocess
import sys
from collections.abc import Iterator
from functools import partial

import numpy as np
import peers
from common import best_times, print_machine, print_table
from scipy import optimize, stats
from speed import FIGURE_1, FIGURE_2, OWN, RNG, Points, Row, compare, each

from polyaaeppli_scipy import polyaaeppli
from polyaaeppli_scipy._kernels import chosen

BORDER = (25.0, 0.3)  # where sums and the circle both serve
SAMPLES = 9  # a short call's time depends on which methods its points need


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


def fit_rows() -> Iterator[Row]:
    """Each search has the same seed, and bounds of about ten times its true parameters."""
    search = partial(stats.fit, optimizer=partial(optimize.differential_evolution, seed=0))
    for lam, p in (FIGURE_1, BORDER):
        counts = polyaaeppli.rvs(lam, p, size=1000, random_state=RNG)
        ours, nbinom = best_times(
            partial(search, polyaaeppli, counts, {"lam": (0, 10 * lam), "p": (0, 0.99)}),
            partial(search, stats.nbinom, counts, {"n": (1, 5 * lam / p), "p": (0.01, 1)}),
            rounds=3,
        )
        yield [lam, ours * 1e3, ours / nbinom]


if __name__ == "__main__":
    print_machine()
    header = ["Workload", "Function", "µs", "nbinom", "poisson", "bare", *peers.installed()]
    print_table("Our time for a call, and over that of each of the others", header, call_rows())
    print_table("`scipy.stats.fit` on 1,000 counts", ["lam", "ms", "Over nbinom's"], fit_rows())
    if chosen != "python":
        print(flush=True)
        environment = os.environ | {"POLYAAEPPLI_KERNELS": "python"}
        subprocess.run([sys.executable, __file__], env=environment, check=True)
