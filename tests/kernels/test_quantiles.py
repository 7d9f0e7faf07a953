"""The estimates that settle most quantiles without a search, and the search's edges."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from regions import any_p, count_at, log_uniform
from scipy import special

from polyaaeppli_scipy._kernels.python import settle
from polyaaeppli_scipy._kernels.python.quantiles import search

PAIRS = [("cdf", "ppf", 1), ("sf", "isf", -1), ("logcdf", "ilogcdf", 1), ("logsf", "ilogsf", -1)]
RATES = {"walk": (1e-3, 10), "border": (9, 12), "normal": (10, 1e4), "huge": (1e4, 1e14)}


def steps(rates, size):
    rng = np.random.default_rng(0)
    lam, p = log_uniform(rng, *rates, size), np.minimum(any_p(rng, size), 1 - 1e-7)
    lam = np.minimum(lam, 1e14 * (1 - p))
    return count_at(rng.uniform(-4.5, 4.5, size), lam, p), lam, p


@pytest.mark.parametrize("rates", RATES.values(), ids=RATES)
@pytest.mark.parametrize(("tail", "quantile", "sign"), PAIRS)
def test_levels_an_ulp_either_side_of_a_step(kernels, rates, tail, quantile, sign):
    k, lam, p = steps(rates, 20_000)
    before, level, after = (kernels[tail](k + i, lam, p) for i in (-1, 0, 1))
    is_visible = np.minimum(abs(level - before), abs(after - level)) > 1e-13 * abs(level)
    is_visible &= abs(1 - level) > 1e-15
    assert is_visible.mean() > 0.9
    short, past = np.nextafter(level, -sign * np.inf), np.nextafter(level, sign * np.inf)
    for levels, want in [(short, k), (level, k), (past, k + 1), ((level + after) / 2, k + 1)]:
        assert_array_equal(kernels[quantile](levels, lam, p)[is_visible], want[is_visible])


def test_cornish_fisher_is_within_half_its_margin(kernels):
    """The bound that settle.py and settle.h rely on, from its least rate up and for any p."""
    k, lam, p = np.hstack([steps((10, 11), 50_000), steps((10, 1e6), 50_000)])
    lower, upper = kernels["cdf"](k, lam, p), kernels["sf"](k, lam, p)
    z = np.where(lower < upper, special.ndtri(lower), -special.ndtri(upper))
    q, sd, third = 1 - p, np.sqrt(lam * (1 + p)), (1 + p * (4 + p)) / (1 + p)
    cubic = ((z**2 - 3) * (1 + p * (10 + p)) - q**2) / 24 - (2 * z**2 - 5) * third**2 / 36
    count = (lam + sd * z + (z**2 - 1) * third / 6 + cubic * z / sd) / q
    errors = (abs(count - k - 0.5) * lam * q / (1 + z**4))[abs(z) < 4.1]
    assert 0.04 < errors.max() < 0.045


@pytest.mark.parametrize(
    ("rates", "most_p"), [((1e-3, 10), 0.8), ((10, 30), 0.5), ((100, 1e11), 0.8)]
)
@pytest.mark.parametrize("upper", [False, True])
@pytest.mark.parametrize("log", [False, True])
def test_numpy_settles_nearly_all_levels_as_its_search_does(rates, most_p, upper, log):
    rng = np.random.default_rng(1)
    level, lam, p = rng.random(3000), log_uniform(rng, *rates, 3000), rng.uniform(0, most_p, 3000)
    level = np.log(level) if log else level
    with np.errstate(all="ignore"):
        counts = settle.settle(level, lam, p, upper=upper, log=log)
        searched = search(level, lam, p, upper=upper, log=log)
    is_settled = ~np.isnan(counts)
    assert is_settled.mean() > 0.99
    assert_array_equal(counts[is_settled], searched[is_settled])


@pytest.mark.parametrize(("tail", "quantile", "sign"), PAIRS)
def test_odd_points_among_settled_ones_get_what_the_search_gives(kernels, tail, quantile, sign):
    """Among them are the ends, bad arguments, far levels and walks past the last step allowed."""
    level = [np.nan, -0.5, 0, 1e-300, 1e-12, 1e-10, 3e-5, 0.3, 0.99, 1 - 1e-10, 1 - 1e-12, 1, 1.5]
    lam = [np.nan, -1, 0, 1e-310, 0.05, 9.99, 10, 63, 1e9, np.inf]
    p = [np.nan, -0.1, 0, 0.3, 0.84, 0.999, 1, 2]
    level, lam, p = (grid.ravel() for grid in np.meshgrid(level, lam, p))
    log = tail.startswith("log")
    with np.errstate(all="ignore"):
        level = np.log(level) if log else level
        searched = search(level, lam, p, upper=sign < 0, log=log)
    assert_array_equal(kernels[quantile](level, lam, p), searched)


def test_numpy_searches_where_few_points_would_walk_far():
    def settled(size, lam, p):
        level, lam, p = (np.full(size, value) for value in (0.9, lam, p))
        return not np.isnan(settle.settle(level, lam, p, upper=False, log=False)).any()

    assert settled(1, 8, 0.2)
    assert settled(200, 5, 0.9)
    assert not settled(1, 5, 0.9)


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
