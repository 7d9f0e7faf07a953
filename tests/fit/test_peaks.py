"""With cells and unequal exposures the likelihood can have two peaks. A fit takes the higher."""

import numpy as np
import pytest
from calibration import clustered_counts
from numpy.testing import assert_allclose
from scipy import optimize, stats

from polyaaeppli_scipy import fit_mle, polyaaeppli
from polyaaeppli_scipy._fit import likelihood

TWO_PEAKS = [
    {"counts": [6, 0], "upper": [6, 1], "weights": [3, 54], "exposure": [2.9, 0.3]},
    {
        "counts": [0, 0, 0, 45],
        "upper": [14, 14, 14, 59],
        "weights": [1, 3, 5, 1],
        "exposure": [0.3, 1, 3, 10],
    },
]


def loglik(law, counts, upper, weights):
    """Summed over the last axis. A chance that is lost in the subtraction counts as 0."""
    chances = law.sf(np.subtract(counts, 1)) - law.sf(upper)
    with np.errstate(divide="ignore"):
        return np.sum(weights * np.log(np.where(chances > 1e-9, chances, 0)), axis=-1)


def on_a_grid(lam, p, counts, upper, weights, exposure):
    law = polyaaeppli(lam[:, None, None] * exposure, p[:, None])
    return loglik(law, counts, upper, weights)


@pytest.mark.parametrize("case", TWO_PEAKS)
def test_the_higher_peak_is_poissons(case):
    def depth(lam):
        law = stats.poisson(lam * np.array(case["exposure"]))
        return -loglik(law, case["counts"], case["upper"], case["weights"])

    want = optimize.minimize_scalar(depth, bounds=(1, 5), options={"xatol": 1e-9})
    fit = fit_mle(**case)
    assert_allclose([*fit.params, fit.loglik], [want.x, 0, -want.fun], rtol=1e-7)
    assert fit.test_poisson() == (0, 1)


def test_an_interval_spans_both_peaks():
    """At this level the valley between them is outside the confidence set."""
    fit, level = fit_mle(**TWO_PEAKS[0]), 0.977
    lam, p = np.linspace(0.05, 3, 120), np.linspace(0, 0.95, 96)
    deviance = 2 * (fit.loglik - on_a_grid(lam, p, **TWO_PEAKS[0]))
    allowed = deviance < stats.chi2.ppf(level, 1)
    allowed_lam, allowed_p = lam[allowed.any(axis=1)], p[allowed.any(axis=0)]
    assert np.diff(allowed_p).max() > 0.02
    interval = fit.confidence_interval(level)
    assert_allclose(interval.p, allowed_p[[0, -1]], atol=0.015)
    assert_allclose(interval.lam, allowed_lam[[0, -1]], atol=0.03)


@pytest.mark.parametrize("grouped", [False, True])
@pytest.mark.parametrize("seed", range(12))
def test_no_fit_ends_below_the_truth_or_a_grid(seed, grouped):
    """One count has a large exposure. Grouping puts all the others in one cell."""
    rng = np.random.default_rng(seed)
    lam, p = rng.uniform(0.5, 3), rng.choice([0, 0, 0.3, 0.8])
    exposure = np.repeat([rng.uniform(0.1, 0.5), rng.uniform(10, 30)], [60, 1])
    counts = upper = clustered_counts(rng, lam * exposure, p, 61)
    if grouped:
        top = counts[:-1].max()
        counts, upper = np.where(counts <= top, 0, counts), np.maximum(counts, top)
    fit = fit_mle(counts, upper=upper, exposure=exposure)
    rows, weights = np.unique([counts, upper, exposure], axis=1, return_counts=True)
    lams, ps = np.r_[lam, np.geomspace(0.02, 9, 40)], np.r_[p, np.tanh(np.arange(0, 3, 0.15))]
    assert fit.loglik >= on_a_grid(lams, ps, *rows[:2], weights, rows[2]).max() - 1e-7


def test_a_scan_in_chunks_finds_the_same_peaks(monkeypatch):
    whole = fit_mle(**TWO_PEAKS[1])
    whole_interval = whole.confidence_interval(0.999)
    monkeypatch.setattr(likelihood, "_CHUNK", 4)
    chunked = fit_mle(**TWO_PEAKS[1])
    assert (chunked.params, chunked.confidence_interval(0.999)) == (whole.params, whole_interval)
