"""Seeded simulations of coverage, rejection and fill rates, for the tests and the benchmarks."""

from contextlib import suppress
from functools import partial

import numpy as np

from polyaaeppli_scipy import fit_mle


def clustered_counts(rng, lam, p, size):
    """From the definition, with NumPy's samplers and none of ours."""
    clusters = rng.poisson(lam, size)
    return clusters + rng.poisson(rng.gamma(clusters, p / (1 - p)))


def simulated_fill_rate(stock, demand, lead_time):
    """Each period's demand, a row, is reordered and arrives after `lead_time` more periods."""
    on_hand, on_order, served = stock, [0] * lead_time, 0
    for wanted in demand:
        served = served + np.minimum(wanted, np.maximum(on_hand, 0))
        on_order.append(wanted)
        on_hand = on_hand - wanted + on_order.pop(0)
    return served / demand.sum(axis=0)


def fit_rates(lam, p, size, repeats, exposure=None):
    rng, rates = np.random.default_rng(0), lam * (1 if exposure is None else exposure)
    fits = fit_mle(clustered_counts(rng, rates, p, (repeats, size)), exposure=exposure, axis=1)
    poissons = fit_mle(rng.poisson(rates / (1 - p), (repeats, size)), exposure=exposure, axis=1)
    interval = fits.confidence_interval()
    outcomes = {
        "lam covered": (interval.lam.low <= lam) & (lam <= interval.lam.high),
        "p covered": (interval.p.low <= p) & (p <= interval.p.high),
        "chi-square rejects": [fit.goodness_of_fit().pvalue < 0.05 for fit in fits],
        "Poisson test rejects": poissons.test_poisson().pvalue < 0.05,
    }
    return {name: np.mean(each) for name, each in outcomes.items()}


def regression_data(rng, rows, p, coefficients=(0.5, 0.4, -0.3), exposure=1, power=None):
    """With a `power`, `p` stands for alpha."""
    exog = np.column_stack([np.ones(rows), rng.normal(size=rows), rng.integers(2, size=rows)])
    mean = exposure * np.exp(exog @ coefficients)
    if power:
        p = p * mean**power / (2 * mean + p * mean**power)
    return clustered_counts(rng, mean * (1 - p), p, rows), exog


def regression_rates(p, rows, repeats, power=None):
    from polyaaeppli_scipy.regression import PolyaAeppli, PolyaAeppliP

    model = partial(PolyaAeppliP, power=power) if power else PolyaAeppli
    rng, truth = np.random.default_rng(0), np.array([0.5, 0.4, -0.3, p])
    outcomes, rejections = [], []
    for _ in range(repeats):
        fit = model(*regression_data(rng, rows, p, power=power)).fit(disp=0)
        low, high = fit.conf_int().T
        outcomes.append((low <= truth) & (truth <= high))
        with suppress(ValueError):  # it refuses where the cells are too thin
            rejections.append(fit.get_diagnostic().test_chisquare_prob().pvalue < 0.05)
    rates = [*np.mean(outcomes, axis=0), np.mean(rejections) if rejections else np.nan]
    names = ["constant", "slope", "group", "p or alpha", "chi-square rejects", "or refuses"]
    return dict(zip(names, [*rates, 1 - len(rejections) / repeats], strict=True))
