"""Redraw the two figures of C. J. Burden (2014), arXiv:1406.2780."""

import argparse
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import stats

from polyaaeppli_scipy import polyaaeppli


def overlay(ax: Axes, method: str, x: Any, mean: float, var: float) -> None:
    """The normal and gamma distributions of the same mean and variance."""
    normal, gamma = stats.norm(mean, np.sqrt(var)), stats.gamma(mean**2 / var, scale=var / mean)
    ax.plot(x, getattr(normal, method)(x), color="red", linewidth=1, label="Normal")
    in_logs = method in ("logcdf", "logsf")
    curve = log_tail(gamma, x, method == "logsf") if in_logs else getattr(gamma, method)(x)
    ax.plot(x, curve, color="green", linewidth=1, label="Gamma")


def log_tail(distribution: Any, x: Any, upper: bool, step: float = 0.1) -> Any:
    """By summing the density in logs: SciPy's gamma tails underflow before the log is taken."""
    grid = np.arange(step, 2 * x.max(), step)
    way = slice(None, None, -1 if upper else 1)
    sums = np.logaddexp.accumulate(distribution.logpdf(grid[way]) + np.log(step))
    return np.interp(x, grid, sums[way])


def bulk_figure(mean: float = 10, var: float = 15) -> Figure:
    distribution = polyaaeppli.from_moments(mean, var)
    k, x, levels = np.arange(26), np.linspace(0, 25, 500), np.linspace(0.0005, 0.999, 4000)
    figure = Figure(figsize=(6.5, 8), layout="constrained")
    figure.suptitle(f"Pólya-Aeppli with mean {mean} and variance {var}")
    top, bottom = figure.subplots(2)

    top.plot(distribution.ppf(levels), levels, color="orange", linewidth=4, label="ppf")
    top.step(k, distribution.cdf(k), where="post", color="black", linewidth=1, label="cdf")
    overlay(top, "cdf", x, mean, var)
    top.set(xlabel="k", ylabel="Pr(X ≤ k)")

    draws = distribution.rvs(10_000, random_state=np.random.default_rng(2014))
    bins = np.arange(draws.max() + 2) - 0.5
    bottom.hist(draws, bins, density=True, color="0.85", edgecolor="0.6", label="10,000 draws")
    bottom.plot(k, distribution.pmf(k), "ko", markersize=4, label="pmf")
    overlay(bottom, "pdf", x, mean, var)
    bottom.set(xlabel="k", ylabel="Pr(X = k)")
    for ax in (top, bottom):
        ax.set_xlim(-0.5, 25.5)
        ax.legend()
    return figure


def tails_figure(mean: float = 4000, var: float = 4050) -> Figure:
    distribution = polyaaeppli.from_moments(mean, var)
    k = np.arange(8001)
    figure = Figure(figsize=(9, 7), layout="constrained")
    figure.suptitle(f"Pólya-Aeppli with mean {mean} and variance {var}")
    panels = {
        "pmf": "Pr(X = k)",
        "logpmf": "log Pr(X = k)",
        "logcdf": "log Pr(X ≤ k)",
        "logsf": "log Pr(X > k)",
    }
    for ax, (method, label) in zip(figure.subplots(2, 2).flat, panels.items(), strict=True):
        ax.plot(k, getattr(distribution, method)(k), "k", linewidth=2.5, label="Pólya-Aeppli")
        limits = ax.get_ylim()
        overlay(ax, method.replace("pmf", "pdf"), k, mean, var)
        ax.set(xlabel="k", ylabel=label, ylim=limits)
    figure.axes[0].legend()
    return figure


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path(), metavar="DIR", help="for the pictures")
    out = parser.parse_args().out
    out.mkdir(parents=True, exist_ok=True)
    for name, figure in {"figure1.png": bulk_figure(), "figure2.png": tails_figure()}.items():
        figure.savefig(out / name, dpi=100)
        print(out / name)
