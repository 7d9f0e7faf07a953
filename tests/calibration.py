"""Seeded simulations of coverage and rejection rates, for the tests and the benchmarks."""

import numpy as np

from polyaaeppli_scipy import fit_mle


def clustered_counts(rng, lam, p, size):
    """From the definition, with NumPy's samplers and none of ours."""
    clusters = rng.poisson(lam, size)
    return clusters + rng.poisson(rng.gamma(clusters, p / (1 - p)))


def fit_rates(lam, p, size, repeats):
    rng, outcomes = np.random.default_rng(0), []
    for _ in range(repeats):
        fit = fit_mle(clustered_counts(rng, lam, p, size))
        interval = fit.confidence_interval()
        poisson = fit_mle(rng.poisson(lam / (1 - p), size))
        outcomes.append([
            interval.lam.low <= lam <= interval.lam.high,
            interval.p.low <= p <= interval.p.high,
            fit.goodness_of_fit().pvalue < 0.05,
            poisson.test_poisson().pvalue < 0.05,
        ])  # fmt: skip
    names = ["lam covered", "p covered", "chi-square rejects", "Poisson test rejects"]
    return dict(zip(names, np.mean(outcomes, axis=0), strict=True))


def regression_data(rng, rows, p, coefficients=(0.5, 0.4, -0.3), exposure=1):
    exog = np.column_stack([np.ones(rows), rng.normal(size=rows), rng.integers(2, size=rows)])
    return clustered_counts(rng, exposure * np.exp(exog @ coefficients) * (1 - p), p, rows), exog


def regression_rates(p, rows, repeats):
    from polyaaeppli_scipy.regression import PolyaAeppli

    rng, truth, outcomes = np.random.default_rng(0), np.array([0.5, 0.4, -0.3, p]), []
    for _ in range(repeats):
        low, high = PolyaAeppli(*regression_data(rng, rows, p)).fit(disp=0).conf_int().T
        outcomes.append((low <= truth) & (truth <= high))
    return dict(zip(["constant", "slope", "group", "p"], np.mean(outcomes, axis=0), strict=True))
