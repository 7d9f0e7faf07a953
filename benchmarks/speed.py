"""Time per point, beside SciPy's count distributions and the other implementations."""

import argparse
import subprocess
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import peers
from common import best_times, peak_bytes, print_machine, print_table
from matplotlib.figure import Figure
from scipy import special, stats

from polyaaeppli_scipy import polyaaeppli, ufuncs
from polyaaeppli_scipy._kernels import available, chosen
from polyaaeppli_scipy._kernels.signature import Kernel

RNG = np.random.default_rng(0)
FIGURE_1, FIGURE_2 = (8.0, 0.2), (2 * 4000**2 / 8050, 50 / 8050)
Points = tuple[Any, Any, Any]
Row = list[float | str]
Timer = Callable[[Any, Any, Any], float]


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


def bare_poisson(name: str, x: Any, mean: Any) -> object:
    """The quickest that NumPy and SciPy offer, with no checks of the arguments."""
    if name == "rvs":
        return RNG.poisson(mean, len(x))
    if name == "ppf":
        return np.ceil(special.pdtrik(x, mean))
    if name.endswith("pmf"):
        logs = special.xlogy(x, mean) - special.gammaln(x + 1) - mean
        return logs if name == "logpmf" else np.exp(logs)
    return (special.pdtrc if name == "sf" else special.pdtr)(x, mean)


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
        partial(bare_poisson, theirs, few, *poisson),
    )
    ours, *others = np.array(times) / [np.size(x), *[np.size(few)] * 3]
    for peer in peers.installed().values():
        points = head((np.atleast_1d(x), lam, p), 100 if np.ndim(lam) else 100_000)
        too_slow = np.max(lam) > 1e4  # their time and memory grow with k
        others.append(np.nan if too_slow else peer(name, *points)[0] / points[0].size)
    return [ours * 1e9, *(ours / other for other in others)]


def on_kernels(kernels: str, call: Callable[[], object]) -> None:
    """Make a call of a public method as if these kernels had been chosen."""
    vars(ufuncs).update(available[kernels])
    call()
    vars(ufuncs).update(available[chosen])


def kernel_rows() -> Iterator[Row]:
    for workload, (k, lam, p) in OWN.items():
        for name, x in {"logpmf": k, "sf": k, "ppf": RNG.random(k.size), "rvs": k}.items():
            few, *shapes = head((x, lam, p), 1000 if name == "ppf" else k.size)
            call = call_of(polyaaeppli, name, x, lam, p)
            poisson, *ours = best_times(
                call_of(stats.poisson, name, few, *scipy_shapes(*shapes)[1]),
                *(partial(on_kernels, kernels, call) for kernels in available),
            )
            yield [workload, name, *(np.array(ours) / k.size / (poisson / few.size))]


def other_rows() -> Iterator[Row]:
    def row(task: str, yardstick: str, ours: Any, theirs: Any) -> Row:
        times = best_times(ours, theirs)
        return [task, times[0] * 1e6, yardstick, times[0] / times[1]]

    for low, high in [(0.1, 20), (20, 1e3), (1e3, 1e9)]:
        points = each(low, high, 10**6)
        loss, sf = partial(polyaaeppli.loss, *points), partial(polyaaeppli.sf, *points)
        yield row(f"`loss`, a million points, lam {low:g} to {high:g}", "our `sf`", loss, sf)
    freeze = partial(stats.nbinom, 20, 2 / 3)
    yield row("Freezing", "`nbinom`'s", partial(polyaaeppli, *FIGURE_1), freeze)
    yield row("`from_moments`", "the same", partial(polyaaeppli.from_moments, 10, 15), freeze)
    draws = partial(polyaaeppli.rvs, *FIGURE_1), partial(stats.nbinom.rvs, 20, 2 / 3)
    yield row("One draw", "`nbinom`'s", *draws)
    _, lam, p = each(0.1, 20, 1000)
    theirs = partial(stats.nbinom.entropy, *scipy_shapes(lam, p)[0])
    yield row("1,000 entropies", "`nbinom`'s", partial(polyaaeppli.entropy, lam, p), theirs)
    _, lam, p = each(0.1, 20)
    mean = lam / (1 - p)
    for name in ("mean", "var", "stats"):
        ours = partial(getattr(polyaaeppli, name), lam, p)
        theirs = partial(getattr(stats.poisson, name), mean)
        yield row(f"`{name}`, 100,000 points", "`poisson`'s", ours, theirs)
    for order in (1, 2, 3, 4):
        ours = partial(polyaaeppli.moment, order, lam, p)
        theirs = partial(stats.poisson.moment, order, mean)
        yield row(f"`moment` of order {order}, 100,000 points", "`poisson`'s", ours, theirs)


def r_package_rows() -> Iterator[Row]:
    for package, name, peer in peers.with_one_function():
        for workload in ("own, lam 0.1 to 20", "own, lam 20 to 1e3", "shared, mean 10"):
            points = WORKLOADS[workload][0]
            ours = best_times(call_of(polyaaeppli, name, *points))[0] / points[0].size
            size = 100 if np.ndim(points[1]) else 10_000
            yield [package, name, workload, ours / (peer(name, *head(points, size))[0] / size)]


def scaling_rows() -> Iterator[Row]:
    k, lam, p = each(0.1, 1e3, 10**7)
    for name, x in {"logpmf": k, "logsf": k, "ppf": RNG.random(k.size), "rvs": k}.items():
        small, large = (call_of(polyaaeppli, name, *head((x, lam, p), n)) for n in (10**6, 10**7))
        times, peaks = best_times(small, large, rounds=3), [peak_bytes(small), peak_bytes(large)]
        yield [name, times[1] / times[0], peaks[1] / peaks[0], peaks[1] / (8 * k.size)]


def moment_memory(order: int) -> float:
    """The peak memory of a million moments, over that of the result."""
    _, lam, p = each(0.1, 20, 10**6)
    return peak_bytes(partial(polyaaeppli.moment, order, lam, p)) / lam.nbytes


def thread_ratio() -> float:
    points = each(0.1, 1e3, 4 * 10**6)
    halves = [np.split(column, 2) for column in points]
    with ThreadPoolExecutor(2) as pool:
        one, two = best_times(
            lambda: polyaaeppli.logsf(*points),
            lambda: list(pool.map(polyaaeppli.logsf, *halves)),
            rounds=30,  # a moment when both cores are free is rarer than one when either is
        )
    return two / one


def import_ratio() -> tuple[float, float]:
    code = (
        "from time import perf_counter as now; a = now(); import scipy.stats; b = now(); "
        "import polyaaeppli_scipy; print(now() - b, b - a)"
    )
    runs = [subprocess.check_output([sys.executable, "-c", code]).split() for _ in range(5)]
    ours, theirs = np.array(runs, dtype=float).min(axis=0)
    return ours * 1e3, ours / theirs


def cost_curve(timer: Timer, size: int, p: float = 0.3) -> Iterator[tuple[float, float]]:
    """Counts, and ns for a point. A dear curve takes fewer points, and ends at 10 ms for one."""
    for count in np.floor(10 ** np.arange(0, 15.1, 0.5)):
        lam = count * (1 - p) * np.exp(RNG.normal(size=size) / np.sqrt(1 + count))
        seconds = timer(np.full(size, count), lam, np.full(size, p)) / size
        yield count, seconds * 1e9
        if seconds > 0.01:
            return
        size = min(size, int(0.05 / seconds))


def plot_cost(path: Path) -> None:
    def ours(kernel: Kernel, *points: Any) -> float:
        return best_times(partial(kernel, *points))[0]

    def scipys(law: Any, which: int, k: Any, *shapes: Any) -> float:
        return best_times(partial(law.sf, k, *scipy_shapes(*shapes)[which]), rounds=2)[0]

    def peers_time(peer: peers.Peer, *points: Any) -> float:
        return peer("sf", *points)[0]

    figure = Figure(figsize=(8, 4.5), layout="constrained")
    ax = figure.subplots()

    def draw(label: str, style: str, size: int, timer: Timer) -> None:
        ax.loglog(*zip(*cost_curve(timer, size), strict=True), style, label=label)

    if chosen != "python":
        draw(f"ours, in C ({chosen})", "-", 10_000, partial(ours, available[chosen]["sf"]))
    draw("ours, with no compiler", "-", 10_000, partial(ours, available["python"]["sf"]))
    for which, law in enumerate([stats.nbinom, stats.poisson]):
        draw(f"scipy.stats.{law.name}", "--", 10_000, partial(scipys, law, which))
    labels = {"paper": "Burden's method in Python", "R": "R's polyaAeppli", "ranjs": "ranjs"}
    for name, peer in peers.installed().items():
        draw(labels[name], ":", 100, partial(peers_time, peer))
    ax.set(xlabel="The count, near the mean", ylabel="Nanoseconds for a point")
    ax.set_title("The cost of a tail, each point with its own parameters")
    figure.legend(loc="outside right center")
    figure.savefig(path, dpi=100)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plot", type=Path, default=Path("speed.png"))
    path = parser.parse_args().plot
    print_machine()
    print_table(
        "Our time for a point, and over that of each of the others",
        ["Workload", "Function", "ns", "nbinom", "poisson", "bare", *peers.installed()],
        (
            [workload, name, *compare(name, *points)]
            for workload, (points, names) in WORKLOADS.items()
            for name in names.split()
        ),
    )
    header = ["Package", "Function", "Workload", "Our time over its"]
    print_table("Other R packages", header, r_package_rows())
    print_table("Our time over poisson's", ["Workload", "Function", *available], kernel_rows())
    print_table("Other calls", ["Task", "µs", "Yardstick", "Our time over it"], other_rows())
    header = ["Function", "Time ratio", "Memory ratio", "Peak memory over output"]
    print_table("From 1e6 to 1e7 points", header, scaling_rows())
    print(f"\nTwo threads take {thread_ratio():.2f} of the time of one.")
    for order in (4, 300):
        print(f"`moment` of order {order} peaks at {moment_memory(order):.0f} times its result.")
    print("Importing adds {:.0f} ms, {:.1%} of importing scipy.stats.".format(*import_ratio()))
    plot_cost(path)
    print(f"Wrote {path}")
