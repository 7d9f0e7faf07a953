"""Errors against the oracle, by function and region, beside the other implementations."""

import argparse
from pathlib import Path

import numpy as np
import peers
from common import print_machine, print_table
from matplotlib.figure import Figure
from scipy import stats

from polyaaeppli_scipy._extension import kernels, variants

# isort: split
import regions
from oracle import NAMES, error_units, exact_table


def summary(errors: np.ndarray) -> str:
    return " / ".join(f"{x:.2g}" for x in np.percentile(errors, [50, 100], method="higher"))


def report_regions(size: int) -> None:
    rows, by_variant = [], {name: [] for name in variants}
    for region in regions.REGIONS + regions.BORDERS:
        points = region(np.random.default_rng(0), size)
        table = exact_table(*points)
        for variant, ufuncs in variants.items():
            errors = [error_units(ufuncs[name](*points), table[name]) for name in NAMES]
            by_variant[variant].append(errors)
        rows.append([region.__name__.replace("_", " "), *map(summary, errors)])
    print_table("Median / worst error", ["Region", *NAMES], rows)
    rows = [[name, *np.percentile(errors, [50, 99, 100])] for name, errors in by_variant.items()]
    print_table("All regions and functions", ["Variant", "Median", "99%", "Worst"], rows)


def report_peers(size: int, path: Path) -> None:
    """On everyday points with k below 20,000, since the peers' cost grows with k."""
    points = np.array(regions.everyday(np.random.default_rng(1), size))
    points = points[:, points[0] < 20_000]
    table = exact_table(*points)
    errors = {"ours": [error_units(kernels[name](*points), table[name]) for name in NAMES]}
    for peer, call in peers.installed().items():
        errors[peer] = [error_units(call(name, *points)[1], table[name]) for name in NAMES]
    rows = [[peer, *map(summary, values)] for peer, values in errors.items()]

    k, lam, p = regions.poisson(np.random.default_rng(1), size)
    table = exact_table(k, lam, p)
    with np.errstate(all="ignore"):
        poisson = {
            "ours at p = 0": [kernels[name](k, lam, p) for name in NAMES],
            "scipy.stats.poisson": [getattr(stats.poisson, name)(k, lam) for name in NAMES],
        }
    for peer, values in poisson.items():
        errors[peer] = [error_units(got, table[n]) for got, n in zip(values, NAMES, strict=True)]
        rows.append([peer, *map(summary, errors[peer])])
    print_table(f"Median / worst error, on {points.shape[1]} and {size} points", ["", *NAMES], rows)

    figure = Figure(figsize=(8, 4.5), layout="constrained")
    ax, limits = figure.subplots(), np.geomspace(0.1, 1e16, 300)
    for peer, values in errors.items():
        ax.semilogx(limits, [np.mean(np.ravel(values) > limit) for limit in limits], label=peer)
    ax.set(xlabel="Error, in units", ylabel="Share of values with a larger error")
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
