"""Fitting and regression: speed, calibration, and AIC on the classic tables."""

import json
from collections.abc import Iterator
from functools import partial

import numpy as np
from common import ROOT, best_times, print_machine, print_table
from scipy import optimize, stats
from statsmodels.api import NegativeBinomial

from polyaaeppli_scipy import fit_mle, polyaaeppli
from polyaaeppli_scipy.regression import PolyaAeppli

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
    return [name.replace("_", " "), f"{sum(frequencies):,}", *cells]


def print_rates(title: str, cases: dict[str, dict[str, float]]) -> None:
    rows = [[case, *(f"{rate:.1%}" for rate in rates.values())] for case, rates in cases.items()]
    print_table(f"{title}, in {REPEATS} samples", ["Case", *next(iter(cases.values()))], rows)


if __name__ == "__main__":
    print_machine()
    print_table("Speed", ["Task", "ms", "Yardstick", "Our time over it"], speed_rows())
    rows = (aic_row(name, table["frequencies_from_zero"]) for name, table in TABLES.items())
    print_table("AIC", ["Table", "Counts", "Poisson", "Negative binomial", "Pólya-Aeppli"], rows)
    cases = [(0.5, 0.3, 500), (3, 0.4, 50), (3, 0.4, 300), (8, 0.05, 300), (2, 0.999, 300)]
    print_rates(
        "Fits", {f"lam {a}, p {p}, {n} counts": fit_rates(a, p, n, REPEATS) for a, p, n in cases}
    )
    cases = [(0.4, 100), (0.4, 1000), (0.9, 1000)]
    print_rates(
        "Regression", {f"p {p}, {n} rows": regression_rates(p, n, REPEATS) for p, n in cases}
    )
