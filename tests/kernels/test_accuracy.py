"""Every variant of the kernels against the oracle, in each region and along each border."""

from functools import cache

import numpy as np
import pytest
import regions
from mpmath import mp, mpf
from oracle import NAMES, error_units, exact, exact_masses, exact_table

from polyaaeppli_scipy._kernels import available


def limits(kernels):
    """Of the worst error and of 99% of them. The NumPy kernels trade a little for plain code."""
    return (100, 25) if kernels is available["python"] else (32, 8)


@cache
def sample(region):
    points = region(np.random.default_rng(1), 40)
    return points, exact_table(*points)


@pytest.mark.parametrize("region", regions.REGIONS + regions.BORDERS)
def test_values(kernels, region):
    points, table = sample(region)
    errors = np.array([error_units(kernels[name](*points), table[name]) for name in NAMES])
    worst, usual = limits(kernels)
    assert errors.max() <= worst
    assert np.percentile(errors, 99) <= usual


@pytest.mark.parametrize(
    "point",
    [
        (0, 1.5e-323, 0),
        (30, 5e-324, 0),
        (24, 5e-324, 5e-324),
        (24, 23.5, 1e-300),
        (5, 1e300, 0.5),
        (40, 1e300, 0.5),
        (2**53 - 1, 1, 1 - 2**-53),
        (2**53 - 1, 1e-300, 1e-310),
        (1e98, 1e98, 1e-48),
    ],
)
def test_extreme_ranges(kernels, point):
    want = exact(*point)
    for name in NAMES:
        assert error_units([kernels[name](*point)], [want[name]]) <= limits(kernels)[0]


@pytest.mark.parametrize(
    ("lam", "p"), [(3, 0.7), (1e-300, 0), (1e-300, 1e-290), (5e-324, 0.9), (1e300, 0.5)]
)
def test_every_small_count(kernels, lam, p):
    """The C climbs to these from 0, in queues by their size."""
    with mp.workdps(400):
        want = [mp.log(mass) for mass in exact_masses(lam, p, 60)]
    assert error_units(kernels["logpmf"](np.arange(61), lam, p), want).max() <= limits(kernels)[0]


@pytest.mark.parametrize("p", [0.3, 0.9])
def test_a_count_far_beyond_its_clusters(kernels, p):
    """The log mass is k log p, to 60 digits."""
    for name in ("logpmf", "logsf"):
        np.testing.assert_allclose(kernels[name](1e150, 0.5, p), 1e150 * np.log(p), rtol=1e-14)


@pytest.mark.parametrize("region", regions.REGIONS + regions.BORDERS)
def test_quantiles_halfway_up_a_step(kernels, region):
    (k, lam, p), table = sample(region)
    checked = 0
    for quantile, tail, sign in [("ilogcdf", "cdf", -1), ("ilogsf", "sf", 1)]:
        with mp.workdps(40):
            half_steps = zip(table[tail], table["pmf"], strict=True)
            level = np.array([float(mp.log(t + sign * mass / 2)) for t, mass in half_steps])
        at_k = np.array(table["log" + tail], dtype=float)
        visible = abs(level - at_k) > 1e-12 * np.maximum(1, abs(at_k))
        assert np.array_equal(kernels[quantile](level, lam, p)[visible], k[visible])
        plain, visible = kernels["ppf" if tail == "cdf" else "isf"], visible & (level > -690)
        assert np.array_equal(plain(np.exp(level[visible]), lam[visible], p[visible]), k[visible])
        checked += visible.sum()
    assert checked > 0


@cache
def exact_scores(k, lam, p):
    """By forward differences of the oracle, along the log mean and along p at a fixed mean."""
    with mp.workdps(80):
        lam, p, h = mpf(lam), mpf(p), mpf("1e-30") * (1 - mpf(p))
        here = exact(k, lam, p)["logpmf"]
        moves = (lam * (1 + h), p), (lam * (1 - p - h) / (1 - p), p + h)
        return [float((exact(k, *moved)["logpmf"] - here) / h) for moved in moves]


@pytest.mark.parametrize(
    "point",
    [
        (0, 2, 0.3),
        (1, 2.5, 0.3),
        (2, 1e-6, 0),
        (10, 8, 0.2),
        (17, 3, 0),
        (49, 6, 0.8),
        (50, 6, 0.8),
        (49, 1e-9, 0),
        (49, 1e9, 0.5),
        (60, 24, 0.5),
        (300, 200, 0),
        (3000, 100, 0.9),
        (10**9, 2, 1 - 1e-9),
        (2 * 10**9 + 10**5, 1e9, 0.5),
    ],
)
def test_scores(kernels, point):
    got = [kernels[name](*point) for name in ("mean_score", "p_score")]
    np.testing.assert_allclose(got, exact_scores(*point), rtol=1e-12)
