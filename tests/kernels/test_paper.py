"""The two figures of Burden (2014), and the calls in his R package's help, on all kernels."""

import numpy as np
import pytest
from mpmath import mp
from numpy.testing import assert_allclose, assert_array_equal
from oracle import exact_masses

FIGURE_1, FIGURE_2 = (8, 0.2), (2 * 4000**2 / 8050, 50 / 8050)


# The parameters, the counts that are shown, and the counts that the tails need.
CASES = {
    "figure 1 and R's first example": (FIGURE_1, 50, 400),
    "figure 2": (FIGURE_2, 8001, 8400),
    "R's second example": ((4000, 0.005), 10001, 10400),
}


@pytest.fixture(scope="module", params=CASES.values(), ids=CASES)
def figure(request):
    shapes, size, summed = request.param
    with mp.workdps(50):
        masses = np.array(exact_masses(*shapes, summed))
        tails = np.cumsum(masses)[:size], np.cumsum(masses[::-1])[::-1][1 : size + 1]
        lower, upper = (np.array([float(mp.log(x)) for x in tail]) for tail in tails)
        logs = {
            "pmf": np.array([float(mp.log(x)) for x in masses[:size]]),
            "cdf": np.where(lower < upper, lower, [float(mp.log1p(-x).real) for x in tails[1]]),
            "sf": np.where(lower < upper, [float(mp.log1p(-x).real) for x in tails[0]], upper),
        }
    return np.arange(size), shapes, logs


def test_every_point(kernels, figure):
    k, shapes, logs = figure
    for name, want in logs.items():
        is_tiny = abs(want) < 1e-9  # such a log is itself a far tail
        got = kernels["log" + name](k, *shapes)
        assert_allclose(got[~is_tiny], want[~is_tiny], rtol=2e-14)
        assert_allclose(got[is_tiny], want[is_tiny], rtol=1e-12, atol=1e-300)
        assert_allclose(kernels[name](k, *shapes), np.exp(want), rtol=1e-12, atol=1e-300)


def test_quantiles_between_the_points(kernels, figure):
    k, shapes, logs = figure
    for name in ("cdf", "sf"):
        levels = (logs[name][1:] + logs[name][:-1]) / 2
        shown = levels < -1e-200
        assert_array_equal(kernels["ilog" + name](levels[shown], *shapes), k[1:][shown])
