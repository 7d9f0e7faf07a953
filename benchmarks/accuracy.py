"""Correct digits against the oracle, by function and region, beside the other implementations."""

import argparse
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

import numpy as np
import peers
from common import print_machine, print_table
from matplotlib.figure import Figure
from mpmath import mp, mpf
from scipy import stats

from polyaaeppli_scipy._kernels import available, kernels
from polyaaeppli_scipy._kernels.signature import Kernel

# isort: split
import regions
from oracle import NAMES, error_units, exact_table


def digits(got: np.ndarray, want: Sequence[mpf]) -> np.ndarray:
    """-log10 of the relative error, from 0 to 16. NaN where both values are below 1e-300."""

    def one(value: float, true: mpf) -> float:
        if abs(true) < 1e-300:
            return np.nan if abs(value) < 1e-299 else 0
        return float(-mp.log10(abs(value / true - 1))) if np.isfinite(value) else 0

    with mp.workdps(40):
        return np.clip([one(float(g), w) for g, w in zip(got, want, strict=True)], 0, 16)


def summary(values: np.ndarray) -> str:
    if np.isnan(values).all():
        return "-"
    return f"{np.nanmedian(values):.1f} / {np.floor(10 * np.nanmin(values)) / 10:.1f}"


def report_regions(size: int) -> None:
    samples = []
    for region in regions.REGIONS + regions.BORDERS:
        points = region(np.random.default_rng(0), size)
        samples.append((points, exact_table(*points)))

    def measured(measure: Callable[..., np.ndarray], each: Mapping[str, Kernel]) -> np.ndarray:
        """Regions by functions by points."""
        return np.array([[measure(each[n](*at), table[n]) for n in NAMES] for at, table in samples])

    found, count = measured(digits, kernels), len(regions.REGIONS)
    labels = [region.__name__.replace("_", " ") for region in regions.REGIONS]
    rows = zip([*labels, "borders"], [*found[:count], np.hstack(found[count:])], strict=True)
    print_table(
        "Median / fewest digits", ["Region", *NAMES], ([a, *map(summary, b)] for a, b in rows)
    )

    is_log, rows = np.char.startswith(NAMES, "log"), []
    for name, each in available.items():
        found, errors = measured(digits, each), measured(error_units, each)
        both = summary(found[:, ~is_log]), summary(found[:, is_log])
        rows.append([name, *both, *np.percentile(errors, [99, 100])])
    header = ["Kernels", "Digits of probabilities", "Digits of logs", "c, 99%", "c, worst"]
    print_table(f"All {errors.size:,} values", header, rows)


def report_peers(size: int, path: Path) -> None:
    """On everyday points with k below 20,000, since the peers' cost grows with k."""
    points = np.array(regions.everyday(np.random.default_rng(1), size))
    points = points[:, points[0] < 20_000]
    table = exact_table(*points)
    found = {"ours": [digits(kernels[name](*points), table[name]) for name in NAMES]}
    for peer, call in peers.installed().items():
        found[peer] = [digits(call(name, *points)[1], table[name]) for name in NAMES]
    rows = [[peer, *map(summary, values)] for peer, values in found.items()]
    for peer, only, call in peers.with_one_function():
        cell = summary(digits(call(only, *points)[1], table[only]))
        rows.append([peer, *(cell if name == only else "-" for name in NAMES)])

    k, lam, p = regions.poisson(np.random.default_rng(1), size)
    table = exact_table(k, lam, p)
    with np.errstate(all="ignore"):
        poisson = {
            "ours at p = 0": [kernels[name](k, lam, p) for name in NAMES],
            "scipy.stats.poisson": [getattr(stats.poisson, name)(k, lam) for name in NAMES],
        }
    for peer, values in poisson.items():
        found[peer] = [digits(got, table[n]) for got, n in zip(values, NAMES, strict=True)]
        rows.append([peer, *map(summary, found[peer])])
    print_table(f"Median / fewest digits, {points.shape[1]} and {size} points", ["", *NAMES], rows)

    figure = Figure(figsize=(8, 4.5), layout="constrained")
    ax, limits = figure.subplots(), np.linspace(0.1, 16, 300)
    for peer, values in found.items():
        known = np.ravel(values)[~np.isnan(np.ravel(values))]
        ax.plot(limits, [np.mean(known >= limit) for limit in limits], label=peer)
    ax.set(xlabel="Correct significant digits", ylabel="Share of values with at least so many")
    ax.legend()
    figure.savefig(path, dpi=100)
    print(f"\nWrote {path}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--points", type=int, default=1000, help="in each region")
    parser.add_argument("--plot", type=Path, default=Path("accuracy.png"))
    args = parser.parse_args()
    print_machine()
    report_regions(args.points)
    report_peers(args.points, args.plot)
