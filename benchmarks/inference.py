"""Fitting and regression: speed, calibration, and AIC on the classic tables."""

import argparse
import json
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from common import ROOT, best_times, peak_bytes, print_machine, print_table
from scipy import optimize, stats
from statsmodels.api import NegativeBinomial, NegativeBinomialP

from polyaaeppli_scipy import fit_mle, polyaaeppli
from polyaaeppli_scipy.regression import PolyaAeppli, PolyaAeppliP

# isort: split
from calibration import clustered_counts, fit_rates, regression_data, regression_rates

TABLES = json.loads((ROOT / "tests" / "data" / "classic_tables.json").read_text())
REPEATS = 4000
RNG = np.random.default_rng(0)


def speed_rows() -> Iterator[list[float | str]]:
    def row(task: str, yardstick: str, times: list[float]) -> list[float | str]:
        return [task, times[0] * 1e3, yardstick, times[0] / times[1]]

    for mean in (10, 4000, 10**9):
        counts = clustered_counts(RNG, mean * 0.8, 0.2, 10**6)
        times = best_times(
            partial(fit_mle, counts), partial(stats.nbinom.logpmf, counts, 2 * mean, 2 / 3)
        )
        yield row(f"`fit_mle`, a million counts of mean {mean:,}", "one `nbinom.logpmf`", times)

    counts = np.repeat(range(8), TABLES["red_mites"]["frequencies_from_zero"])
    search = partial(stats.fit, polyaaeppli, counts, {"lam": (0, 5), "p": (0, 0.95)})
    yield row(
        "`fit_mle`, the red mites",
        "`scipy.stats.fit`",
        best_times(partial(fit_mle, counts), search),
    )

    small, large = regression_data(RNG, 20_000, 0.4), regression_data(RNG, 200_000, 0.4)
    ours, nb1, tenfold = best_times(
        lambda: PolyaAeppli(*small).fit(disp=0),
        lambda: NegativeBinomial(*small, loglike_method="nb1").fit(disp=0),
        lambda: PolyaAeppli(*large).fit(disp=0),
    )
    yield row("Regression, 20,000 rows", "statsmodels' NB1", [ours, nb1])
    yield row("Regression, 200,000 rows", "20,000 rows", [tenfold, ours])

    data = regression_data(RNG, 20_000, 0.8, power=1.5)
    times = best_times(
        lambda: PolyaAeppliP(*data).fit(disp=0),
        lambda: NegativeBinomialP(*data, p=1.5).fit(disp=0),
    )
    yield row("`PolyaAeppliP`, 20,000 rows", "`NegativeBinomialP`", times)


def gene_counts(genes: int, sizes: np.ndarray) -> np.ndarray:
    """Like RNA-seq: means from 0.05 to 2,000, and a dispersion that grows with the mean."""
    mean = np.exp(RNG.uniform(np.log(0.05), np.log(2000), (genes, 1)))
    p = mean / (mean + 20)
    return clustered_counts(RNG, mean * (1 - p) * sizes, p, None)


def report_many_fits(path: Path | None) -> None:
    if path:
        counts = pd.read_csv(path, index_col=0).to_numpy()
        sizes = counts.sum(axis=0) / counts.sum(axis=0).mean()
    else:
        sizes = RNG.uniform(0.5, 1.5, 69)
        counts = gene_counts(12_500, sizes)
    fits = [partial(fit_mle, x, exposure=sizes, axis=1) for x in (counts, np.tile(counts, (10, 1)))]
    lam, p = fits[0]().params
    logpmf = partial(polyaaeppli.logpmf, counts, np.outer(lam, sizes), p[:, None])
    yardstick, *times = best_times(logpmf, *fits, rounds=3)
    rows = [
        [f"{len(x):,} by {x.shape[1]}", time * 1e3, time / yardstick, peak_bytes(fit) / 2**20]
        for time, fit in zip(times, fits, strict=True)
        for x in fit.args
    ]
    header = ["Counts", "ms", "Over one `logpmf` of the first", "Peak MiB"]
    print_table("A fit for each row, with exposures", header, rows)


def report_long_series() -> None:
    exposure = RNG.uniform(0.5, 2, 10**7)
    counts = clustered_counts(RNG, 3 * exposure, 0.3, None)
    fit = partial(fit_mle, counts, exposure=exposure)
    yardstick, time = best_times(
        partial(polyaaeppli.logpmf, counts, 3 * exposure, 0.3), fit, rounds=3
    )
    row = [time * 1e3, time / yardstick, peak_bytes(fit) / (counts.nbytes + exposure.nbytes)]
    header = ["ms", "Over one `logpmf`", "Peak memory over input"]
    print_table("A fit to ten million counts with exposures", header, [row])


def aic_row(name: str, frequencies: list[int]) -> list[str]:
    k = np.arange(len(frequencies))
    mean = np.average(k, weights=frequencies)

    def nbinom_cost(log_size: float) -> float:
        size = np.exp(log_size)
        return -stats.nbinom.logpmf(k, size, size / (size + mean)) @ frequencies

    aic = [
        2 - 2 * stats.poisson.logpmf(k, mean) @ frequencies,
        4 + 2 * optimize.minimize_scalar(nbinom_cost, bounds=(-6, 10)).fun,
        fit_mle(k, weights=frequencies).aic,
    ]
    cells = [f"**{value:.2f}**" if value == min(aic) else f"{value:.2f}" for value in aic]
    return [name, f"{sum(frequencies):,}", *cells]


def print_rates(title: str, cases: dict[str, dict[str, float]]) -> None:
    rows = [
        [case, *("-" if np.isnan(rate) else f"{rate:.1%}" for rate in rates.values())]
        for case, rates in cases.items()
    ]
    print_table(f"{title}, in {REPEATS} samples", ["Case", *next(iter(cases.values()))], rows)


def report_calibration() -> None:
    cases = [(0.5, 0.3, 500), (3, 0.4, 50), (3, 0.4, 300), (8, 0.05, 300), (2, 0.999, 300)]
    rates = {f"lam {a}, p {p}, {n} counts": fit_rates(a, p, n, REPEATS) for a, p, n in cases}
    exposure = np.geomspace(0.2, 5, 300)
    rates["lam 3, p 0.4, 300 exposures from 0.2 to 5"] = fit_rates(3, 0.4, 300, REPEATS, exposure)
    print_rates("Fits", rates)
    cases = [(0.4, 100), (0.4, 1000), (0.9, 1000)]
    rates = {f"p {p}, {n} rows": regression_rates(p, n, REPEATS) for p, n in cases}
    rates["alpha 0.8, power 1.5, 1000 rows"] = regression_rates(0.8, 1000, REPEATS, 1.5)
    print_rates("Regression", rates)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--counts", type=Path, help="a CSV of genes by samples, for the many fits")
    path = parser.parse_args().counts
    print_machine()
    print_table("Speed", ["Task", "ms", "Yardstick", "Our time over it"], speed_rows())
    report_many_fits(path)
    report_long_series()
    rows = (aic_row(table["name"], table["frequencies_from_zero"]) for table in TABLES.values())
    print_table("AIC", ["Table", "Counts", "Poisson", "Negative binomial", "Pólya-Aeppli"], rows)
    report_calibration()
