"""A well-fitted row with a large mean makes a peak at alpha = 0. A fit takes the highest peak."""

import numpy as np
import pytest
from calibration import clustered_counts
from laws import distribution
from mpmath import mp
from numpy.testing import assert_allclose
from oracle import exact
from scipy import optimize

from polyaaeppli_scipy.regression import PolyaAeppli, PolyaAeppliP

COUNTS = np.r_[np.tile([0, 0, 1, 2, 9], 40), 2000]
EXOG = np.c_[np.ones(201), np.arange(201) == 200]


@pytest.mark.parametrize("start", [None, [0.9, 6.4, 1.4], [0.9, 6.7, 0], [0.9, 6.7, 1e-6]])
def test_the_higher_peak_is_inside(start):
    def exact_loglik(constant, dummy, alpha):
        def log_mass(k, log_mean):
            x = alpha * mp.exp(log_mean)
            return exact(k, 2 * mp.exp(log_mean) / (2 + x), x / (2 + x))["logpmf"]

        small = mp.fsum(log_mass(k, constant) for k in (0, 0, 1, 2, 9))
        return float(40 * small + log_mass(2000, constant + dummy))

    steps = []
    fit = PolyaAeppliP(COUNTS, EXOG, power=2).fit(start, disp=0, callback=steps.append)
    assert_allclose(fit.params, [0.877642, 6.362662, 1.41423], atol=5e-6)
    assert_allclose([fit.llf, exact_loglik(*fit.params)], -414.84394, rtol=0, atol=5e-6)
    assert fit.converged
    assert len(steps) == fit.mle_retvals["iterations"]
    assert_allclose(steps[-1], fit.params)


def test_a_start_near_a_higher_peak_is_followed():
    """The last row's zero is either a small mean, or a large one with no cluster."""
    counts, exog = [0, 0, 1, 2, 5, 0, 0, 0], np.c_[np.ones(8), [0, 1, 2, 3, 4, 5, 6, 12]]
    model, start = PolyaAeppliP(counts, exog, power=2), [-3, 1, 3]
    want = optimize.minimize(
        lambda params: -distribution(model, params, exog).logpmf(counts).sum(),
        start,
        method="Nelder-Mead",
        options={"xatol": 1e-7, "fatol": 1e-12},
    )
    assert_allclose(model.fit(start, disp=0).params, want.x, atol=1e-5)


def lognormal_covariate(rng):
    x = rng.lognormal(size=200)
    return np.c_[np.ones(200), x], [0, 12 / x.max()], np.ones(200)


def unequal_exposures(rng):
    exposure = np.r_[rng.lognormal(size=59), 1e4]
    return np.c_[np.ones(60), np.arange(60) == 59], [0.5, 0], exposure


@pytest.mark.parametrize("power", [None, 1.5, 2])
@pytest.mark.parametrize("design", [lognormal_covariate, unequal_exposures])
def test_no_fit_ends_below_the_truth_or_a_grid(design, power):
    for seed in range(12):
        rng = np.random.default_rng(seed)
        exog, coefficients, exposure = design(rng)
        data = {"exog": exog, "exposure": exposure}

        def build(counts, data=data):
            return (
                PolyaAeppliP(counts, **data, power=power) if power else PolyaAeppli(counts, **data)
            )

        truth = distribution(build(np.ones(len(exog))), [*coefficients, 0.5], **data)
        counts = clustered_counts(rng, *truth.args, len(exog))
        fit = build(counts).fit(disp=0)
        grid = [
            [*at, last] for at in (coefficients, fit.params[:-1]) for last in (0, 0.05, 0.5, 0.9)
        ]
        heights = [distribution(fit.model, params, **data).logpmf(counts).sum() for params in grid]
        assert fit.llf >= max(heights) - 1e-7, seed


def test_a_few_counts_above_zero_get_starts_of_their_own():
    """A simulated sample, whose Poisson fit is a peak far below the highest."""
    counts, exog = [0, 0, 8, 0, 0, 9154, 0, 0], np.ones((8, 3))
    exog[:, 1] = [0.41, 1.43, 1.77, -0.77, -1.24, -1.32, -0.34, -1.29]
    exog[:, 2] = [-1.24, 0.45, -0.51, 0.58, 0.64, 1.34, 0.57, 0.13]
    model = PolyaAeppliP(counts, exog, power=1.75)
    want = optimize.differential_evolution(
        lambda params: -distribution(model, params, exog).logpmf(counts).sum(),
        [(-5, 5), (-5, 5), (0, 12), (0.01, 50)],
        seed=0,
    )
    assert model.fit(disp=0).llf > -want.fun - 1e-6
    with pytest.raises(ValueError, match="Too few counts are above 0"):
        PolyaAeppliP(counts, exog, power=2).fit(disp=0)
