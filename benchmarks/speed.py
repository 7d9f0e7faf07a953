"""Time per point, beside SciPy's count distributions and the other implementations."""

import argparse
import subprocess
import sys
import tracemalloc
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import peers
from common import best_times, print_machine, print_table
from matplotlib.figure import Figure
from scipy import stats

from polyaaeppli_scipy import polyaaeppli
from polyaaeppli_scipy._extension import variants

RNG = np.random.default_rng(0)
FIGURE_1, FIGURE_2 = (8.0, 0.2), (2 * 4000**2 / 8050, 50 / 8050)
Points = tuple[Any, Any, Any]
Row = list[float | str]


def each(low: float, high: float, size: int = 100_000) -> Points:
    lam, p = np.exp(RNG.uniform(np.log(low), np.log(high), size)), RNG.uniform(0.01, 0.8, size)
    return polyaaeppli.rvs(lam, p, random_state=RNG), lam, p


def same(lam: float, p: float) -> Points:
    return polyaaeppli.rvs(lam, p, size=10**6, random_state=RNG), lam, p


OWN = {
    "own, lam 0.1 to 20": each(0.1, 20),
    "own, lam 20 to 1e3": each(20, 1e3),
    "own, lam 1e3 to 1e9": each(1e3, 1e9),
}
WORKLOADS = {
    **{name: (points, "logpmf sf logsf ppf rvs") for name, points in OWN.items()},
    "shared, mean 10": (same(*FIGURE_1), "logpmf cdf ppf rvs"),
    "shared, mean 4000": (same(*FIGURE_2), "logpmf cdf ppf rvs"),
    "table, k 0 to 8000": ((np.arange(8001), *FIGURE_2), "logpmf logcdf logsf"),
    "one scalar call": ((10, *FIGURE_1), "pmf sf ppf"),
}


def head(points: Points, size: int) -> Points:
    return tuple(column[:size] if np.ndim(column) else column for column in points)


def call_of(distribution: Any, name: str, x: Any, *shapes: Any) -> Callable[[], object]:
    if name == "rvs":
        return partial(distribution.rvs, *shapes, size=len(x), random_state=RNG)
    return partial(getattr(distribution, name), x, *shapes)


def scipy_shapes(lam: Any, p: Any) -> tuple[tuple[Any, ...], tuple[Any, ...]]:
    """nbinom's with our mean and variance, and Poisson's with our mean."""
    return (lam / (2 * p), (1 - p) / (1 + p)), (lam / (1 - p),)


def compare(name: str, k: Any, lam: Any, p: Any) -> Row:
    x = RNG.random(np.shape(k)) if name == "ppf" else k
    few, *shapes = head((x, lam, p), 1000 if name == "ppf" else 100_000)
    # SciPy only takes the log of its plain tails, slowly: those are the fairer yardstick.
    theirs = {"logsf": "sf", "logcdf": "cdf"}.get(name, name)
    nbinom, poisson = scipy_shapes(*shapes)
    times = best_times(
        call_of(polyaaeppli, name, x, lam, p),
        call_of(stats.nbinom, theirs, few, *nbinom),
        call_of(stats.poisson, theirs, few, *poisson),
    )
    ours, *others = np.array(times) / [np.size(x), np.size(few), np.size(few)]
    for peer in peers.installed().values():
        points = head((np.atleast_1d(x), lam, p), 100 if np.ndim(lam) else 100_000)
        too_slow = np.max(lam) > 1e4  # their time and memory grow with k
        others.append(np.nan if too_slow else peer(name, *points)[0] / points[0].size)
    return [ours * 1e9, *(ours / other for other in others)]


def variant_rows() -> Iterator[Row]:
    for workload, (k, lam, p) in OWN.items():
        for name, x in {"logpmf": 1.0 * k, "sf": 1.0 * k, "ppf": RNG.random(k.size)}.items():
            calls = (partial(kernels[name], x, lam, p) for kernels in variants.values())
            yield [workload, name, *(np.array(best_times(*calls)) * 1e9 / k.size)]


def peak_bytes(call: Callable[[], object]) -> int:
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def scaling_rows() -> Iterator[Row]:
    k, lam, p = each(0.1, 1e3, 10**7)
    for name, x in {"logpmf": k, "logsf": k, "ppf": RNG.random(k.size), "rvs": k}.items():
        small, large = (call_of(polyaaeppli, name, *head((x, lam, p), n)) for n in (10**6, 10**7))
        times, peaks = best_times(small, large, rounds=3), [peak_bytes(small), peak_bytes(large)]
        yield [name, times[1] / times[0], peaks[1] / peaks[0], peaks[1] / (8 * k.size)]


def thread_speedup() -> float:
    points = each(0.1, 1e3, 4 * 10**6)
    halves = [np.split(column, 2) for column in points]
    with ThreadPoolExecutor(2) as pool:
        one, two = best_times(
            lambda: polyaaeppli.logsf(*points), lambda: list(pool.map(polyaaeppli.logsf, *halves))
        )
    return one / two


def import_ratio() -> tuple[float, float]:
    code = (
        "from time import perf_counter as now; a = now(); import scipy.stats; b = now(); "
        "import polyaaeppli_scipy; print(now() - b, b - a)"
    )
    runs = [subprocess.check_output([sys.executable, "-c", code]).split() for _ in range(5)]
    ours, theirs = np.array(runs, dtype=float).min(axis=0)
    return ours * 1e3, ours / theirs


def plot_cost(path: Path, p: float = 0.3, size: int = 2000) -> None:
    figure = Figure(figsize=(8, 4.5), layout="constrained")
    ax, curves = figure.subplots(), {}
    for count in 10 ** np.arange(0, 15.1, 0.5):
        k = np.full(size, np.floor(count))
        lam = count * (1 - p) * np.exp(RNG.normal(size=size) / np.sqrt(1 + count))
        nbinom, poisson = scipy_shapes(*head((lam, p), 200))
        calls = {f"ours, {name}": partial(of["sf"], k, lam, p) for name, of in variants.items()}
        for name, seconds in zip(calls, best_times(*calls.values()), strict=True):
            curves.setdefault(name, []).append((count, seconds / size))
        for law, shapes in [(stats.nbinom, nbinom), (stats.poisson, poisson)]:
            many = size // 200 if count < 1e7 else 1
            call = partial(law.sf, k[: 200 * many], *(np.resize(s, 200 * many) for s in shapes))
            seconds = best_times(call, rounds=2)[0] / (200 * many)
            curves.setdefault(f"scipy.stats.{law.name}", []).append((count, seconds))
        for name, peer in peers.installed().items() if count <= 1e5 else ():
            curves.setdefault(name, []).append(
                (count, peer("sf", k[:5], lam[:5], np.full(5, p))[0] / 5)
            )
    for name, curve in curves.items():
        counts, seconds = np.transpose(curve)
        style = "-" if name.startswith("ours") else "--" if name.startswith("scipy") else ":"
        ax.loglog(counts, seconds * 1e9, style, label=name)
    ax.set(xlabel="k, near the mean", ylabel="ns for a point")
    ax.set_title("The cost of sf, each point with its own parameters")
    figure.legend(loc="outside right center")
    figure.savefig(path, dpi=100)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plot", type=Path, default=Path("speed.png"))
    path = parser.parse_args().plot
    print_machine()
    print_table(
        "Our time, and our time over each other's",
        ["Workload", "Function", "ns a point", "nbinom", "poisson", *peers.installed()],
        (
            [workload, name, *compare(name, *points)]
            for workload, (points, names) in WORKLOADS.items()
            for name in names.split()
        ),
    )
    print_table("ns a point, by variant", ["Workload", "Function", *variants], variant_rows())
    header = ["Function", "Time ratio", "Memory ratio", "Peak memory over output"]
    print_table("From 1e6 to 1e7 points", header, scaling_rows())
    print(f"\nTwo threads are {thread_speedup():.2f} times as fast as one.")
    print("Importing adds {:.0f} ms, {:.1%} of importing scipy.stats.".format(*import_ratio()))
    plot_cost(path)
    print(f"Wrote {path}")
