"""The estimates that settle most quantiles without a search, and the search's edges."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from regions import any_p, count_at, log_uniform
from scipy import special

PAIRS = [("cdf", "ppf", 1), ("sf", "isf", -1), ("logcdf", "ilogcdf", 1), ("logsf", "ilogsf", -1)]
RATES = {"walk": (1e-3, 10), "border": (9, 12), "normal": (10, 1e4), "huge": (1e4, 1e14)}


def steps(rates, size):
    rng = np.random.default_rng(0)
    lam, p = log_uniform(rng, *rates, size), np.minimum(any_p(rng, size), 1 - 1e-7)
    lam = np.minimum(lam, 1e14 * (1 - p))
    return count_at(rng.uniform(-4.5, 4.5, size), lam, p), lam, p


@pytest.mark.parametrize("rates", RATES.values(), ids=RATES)
@pytest.mark.parametrize(("tail", "quantile", "sign"), PAIRS)
def test_levels_an_ulp_either_side_of_a_step(compiled, rates, tail, quantile, sign):
    k, lam, p = steps(rates, 20_000)
    before, level, after = (compiled[tail](k + i, lam, p) for i in (-1, 0, 1))
    is_visible = np.minimum(abs(level - before), abs(after - level)) > 1e-13 * abs(level)
    is_visible &= abs(1 - level) > 1e-15
    assert is_visible.mean() > 0.9
    short, past = np.nextafter(level, -sign * np.inf), np.nextafter(level, sign * np.inf)
    for levels, want in [(short, k), (level, k), (past, k + 1), ((level + after) / 2, k + 1)]:
        assert_array_equal(compiled[quantile](levels, lam, p)[is_visible], want[is_visible])


def test_cornish_fisher_is_within_half_its_margin(compiled):
    """The bound that math/settle.h relies on, from its least rate up and for any p."""
    k, lam, p = np.hstack([steps((10, 11), 50_000), steps((10, 1e6), 50_000)])
    lower, upper = compiled["cdf"](k, lam, p), compiled["sf"](k, lam, p)
    z = np.where(lower < upper, special.ndtri(lower), -special.ndtri(upper))
    q, sd, third = 1 - p, np.sqrt(lam * (1 + p)), (1 + p * (4 + p)) / (1 + p)
    cubic = ((z**2 - 3) * (1 + p * (10 + p)) - q**2) / 24 - (2 * z**2 - 5) * third**2 / 36
    count = (lam + sd * z + (z**2 - 1) * third / 6 + cubic * z / sd) / q
    errors = (abs(count - k - 0.5) * lam * q / (1 + z**4))[abs(z) < 4.1]
    assert 0.04 < errors.max() < 0.045


def test_a_quantile_of_zero_has_no_sign(kernels):
    lam = np.geomspace(1e-300, 5, 300)
    for tail, quantile in [("logsf", "ilogsf"), ("logcdf", "ilogcdf")]:
        zeros = kernels[quantile](kernels[tail](0, lam, 0.6), lam, 0.6)
        assert zeros.tobytes() == bytes(8 * 300)


@pytest.mark.parametrize("size", [64, 3000])
def test_a_table_gives_what_single_searches_do(kernels, size):
    k = np.resize(np.arange(-1.0, 40), size)
    for tail, quantile, _ in PAIRS:
        levels = kernels[tail](k, 8, 0.2)
        assert_array_equal(kernels[quantile](levels, 8, 0.2), k)
