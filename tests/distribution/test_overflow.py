"""`expect` stops short of an overflow inside `func`, and reports an infinity of its own."""

import numpy as np
import pytest
from mpmath import mp
from numpy import inf, nan
from numpy.testing import assert_allclose, assert_array_equal
from oracle import exact_masses
from scipy import special

from polyaaeppli_scipy import PolyaAeppliGen, polyaaeppli


class OwnMasses(PolyaAeppliGen):
    def _pmf(self, k, lam, p):
        return super()._pmf(k, lam, p)


@pytest.fixture(params=[polyaaeppli, OwnMasses()], ids=["plain", "subclass"])
def dist(request):
    return request.param


def log_factorial(k):
    return np.log(special.factorial(k))


def softplus(k):
    return np.log1p(np.exp(k))


def logistic(k):
    return np.exp(k) / (1 + np.exp(k))


@pytest.mark.parametrize(
    ("lam", "p", "func", "exactly"),
    [
        (2, 0, log_factorial, lambda k: mp.loggamma(k + 1)),
        (2, 0.5, lambda k: -log_factorial(k), lambda k: -mp.loggamma(k + 1)),
        (2, 0.5, softplus, lambda k: mp.log1p(mp.exp(k))),
        (2, 0.5, lambda k: softplus(9 * k) / 900, lambda k: mp.log1p(mp.exp(9 * k)) / 900),
        (2, 0.5, logistic, mp.sigmoid),
        (2, 0.5, lambda k: np.log(np.exp(-k)), lambda k: -k),
        (2, 0.3, lambda k: special.factorial(k) / special.factorial(k + 1), lambda k: 1 / (k + 1)),
        (500, 0, lambda k: logistic(2 * (500 - k)), lambda k: mp.sigmoid(2 * (500 - k))),
        (500, 0, lambda k: np.log(np.cosh(2 * k - 999)), lambda k: mp.log(mp.cosh(2 * k - 999))),
    ],
)
def test_an_overflow_where_the_terms_have_died_out(dist, lam, p, func, exactly):
    with mp.workdps(60):
        masses = exact_masses(lam, p, 900)
        want = float(mp.fsum(exactly(mp.mpf(k)) * mass for k, mass in enumerate(masses)))
    assert_allclose(dist(lam, p).expect(func), want, rtol=1e-13)
    shifted = dist(lam, p, loc=7).expect(lambda k: func(k - 7), ub=897, conditional=True)
    assert_allclose(shifted, want, rtol=1e-13)


@pytest.mark.parametrize(
    ("lam", "func", "want"),
    [
        (2, lambda k: np.where(k > 3, inf, k), inf),
        (2, lambda k: np.where(k > 60, inf, k), inf),
        (2, lambda k: np.where(k > 60, -inf, 1000), -inf),
        (2, lambda k: 1 / (k - 60), inf),
        (90, lambda k: 1e4 / k, inf),
        (90, np.log, -inf),
        (90, lambda k: k * np.log(k), nan),
        (2, lambda k: np.where(k == 3, nan, 1), nan),
        (2, lambda k: np.where(k > 3, nan, 0), nan),
        (2, lambda k: np.sqrt(5 - k), nan),
        (700, logistic, nan),
    ],
)
def test_a_mean_that_is_not_finite_is_reported(dist, lam, func, want):
    assert_array_equal(dist(lam, 0.3).expect(func), want)


@pytest.mark.parametrize(
    ("lam", "func", "count"),
    [
        (150, log_factorial, 171),
        (2, lambda k: (k > 165) * log_factorial(k), 171),
        (750, softplus, 710),
        (9e3, softplus, 900),
    ],
)
def test_an_overflow_where_the_terms_matter_gets_a_warning(dist, lam, func, count):
    with pytest.warns(RuntimeWarning, match=f"`func` is infinite at the count {count}") as caught:
        assert dist(lam, 0, loc=5).expect(func) == inf
    assert caught[0].filename == __file__


def test_terms_that_grow_until_they_overflow_are_refused(dist):
    with pytest.raises(ValueError, match="not died out at the count 166,"):  # 167! > 1e300
        dist(2, 0).expect(special.factorial)


def test_func_gets_floats_and_may_mask_its_values(dist):
    def inverse(k):
        assert k.dtype == np.float64
        return np.ma.masked_equal(np.where(k == 0, 99, 1 / np.maximum(k, 1)), 99)

    want = np.exp(-2) * (special.expi(2) - np.euler_gamma - np.log(2))
    assert_allclose(dist(2, 0).expect(inverse), want, rtol=1e-14)


def test_func_sees_only_counts_that_a_subclass_gives_mass():
    class Odd(PolyaAeppliGen):
        def _pmf(self, k, lam, p):
            return super()._pmf(k, lam, p) * (k % 2)

    assert_allclose(Odd()(2, 0).expect(lambda k: 1 / (k % 2)), np.exp(-2) * np.sinh(2))
