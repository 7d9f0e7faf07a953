"""`expect`: against a plain sum, at its limits, and where `func` overflows."""

import math
import operator

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mpmath import mp
from numpy import inf, nan
from numpy.testing import assert_allclose, assert_array_equal
from oracle import exact, exact_masses
from plain_laws import counts_of, fractions, laws, locs, own_masses, plain_law, with_masks
from scipy import special

from polyaaeppli_scipy import PolyaAeppliGen, polyaaeppli

FUNCTIONS = [
    (None, lambda x: x),
    (np.square, lambda x: x * x),
    (np.cos, math.cos),
    (lambda x: x > 3, lambda x: int(x > 3)),
    (lambda x: x + 2j, lambda x: x + 2j),
    (lambda x: 7, lambda x: 7),
]


@settings(max_examples=2 * settings().max_examples)
@given(st.data(), laws, locs, st.sampled_from(FUNCTIONS), st.booleans())
def test_the_mean_is_the_plain_sum(data, law, loc, functions, conditional):
    func, plainly = functions
    bounds = st.none() | st.builds(operator.add, counts_of(law), fractions)
    lb, ub = data.draw(bounds), data.draw(bounds)
    if lb is not None and ub is not None and data.draw(st.integers(0, 9)):
        lb, ub = sorted([lb, ub])
    low, high = -inf if lb is None else min(lb, law.last + loc), inf if ub is None else ub
    lb = None if lb is None else low
    # A function that is 0 in the bulk has its mean from the counts just past 3.
    counts = sorted(
        {*law.between(low - loc, high - loc), *law.between(max(low, 3.1) - loc, high - loc)}
    )
    mass = law.sum(lambda k: 1, counts)

    # A subclass's masses are doubles, so it cannot be given a range in which they underflow.
    is_lost = conditional and mass < 1e-290
    dist = data.draw(st.sampled_from([polyaaeppli, with_masks] + [own_masses] * (not is_lost)))
    options = {"lb": lb, "ub": ub, "conditional": conditional}
    if data.draw(st.booleans()):
        got = dist(law.lam, law.p, loc).expect(func, **options)
    else:
        got = dist.expect(func, (law.lam, law.p), loc, **options)

    if not counts:
        assert_array_equal(got, nan if conditional else 0)
        return
    divisor = mass if conditional else 1
    want = law.sum(lambda k: plainly(k + loc), counts) / divisor
    size = law.sum(lambda k: abs(plainly(k + loc)), counts) / divisor
    assert abs(got - want) <= 1e-12 * size + 1e-300


@pytest.mark.parametrize(("bounds", "first", "last"), [({"ub": 3}, 0, 2), ({"lb": 3}, 3, 99)])
def test_a_bound_is_on_the_shifted_count(bounds, first, last):
    want = plain_law(2, 0.3).sum(lambda k: k + 0.5, range(first, last + 1))
    assert_allclose(polyaaeppli.expect(None, (2, 0.3), loc=0.5, **bounds), float(want), rtol=1e-13)


@pytest.mark.parametrize("lam", [40, 200])
def test_a_subclass_given_a_range_far_below_its_mean(lam):
    masses = [lam**k / math.factorial(k) for k in range(5)]
    got = own_masses.expect(None, (lam, 0), ub=4, conditional=True)
    assert_allclose(got, np.average(range(5), weights=masses), rtol=1e-13)


def test_it_reaches_wherever_the_terms_are():
    frozen = polyaaeppli(1000, 0.3)
    assert_allclose(
        frozen.expect(lambda k: np.maximum(k - 1500, 0)), 2.0326407332766827, rtol=1e-13
    )
    assert_allclose(
        frozen.expect(lambda k: k > 3000), float(exact(3000, 1000, 0.3)["sf"]), rtol=1e-12
    )
    # The generating function at z is exp(lam (z - 1) / (1 - p z)); z**k overflows far out.
    assert_allclose(frozen.expect(lambda k: 1.22**k), np.exp(220 / (1 - 0.366)), rtol=1e-12)
    assert_allclose(polyaaeppli.expect(lambda k: (k - 2e8) ** 2, (1e8, 0.5)), 6e8, rtol=1e-13)
    assert_allclose(polyaaeppli.expect(lambda k: 1, (2, 0.999)), 1, rtol=1e-14)


@pytest.mark.parametrize("lam", [1e-100, 1e-170, 1e-300, 5e-324])
def test_where_one_count_holds_the_whole_mean(lam):
    """The mass of 1 is `lam`, and that of 2 is too small to add anything."""
    assert_allclose(polyaaeppli.expect(np.sqrt, (lam, 0)), lam, rtol=1e-13)
    assert_allclose(polyaaeppli.expect(lambda k: 1e100 * k, (lam, 0)), 1e100 * lam, rtol=1e-12)


def test_at_its_edges():
    assert np.isnan([polyaaeppli.expect(np.sign, (2, 0.3), np.nan, lb=1)]).all()
    assert np.isnan([polyaaeppli.expect(np.sign, (-2, 0.3)), polyaaeppli(2, 1).expect()]).all()
    assert polyaaeppli.expect(np.sqrt, (0, 0.3), lb=1) == 0
    assert polyaaeppli.expect(lambda k: 1 / (1 - k), (0, 0.3)) == 1  # 1 has no mass
    assert_allclose(polyaaeppli.expect(args=(2, 0), lb=1, ub=1), 2 * np.exp(-2))
    assert_allclose(polyaaeppli.expect(lambda k: k**-1, (2, 0), loc=1), -np.expm1(-2) / 2)
    assert polyaaeppli.expect(lambda k: np.where(k > 3, np.inf, 1), (2, 0), ub=9) == np.inf


def test_it_refuses_rather_than_fall_short():
    with pytest.raises(ValueError, match=r"2\*\*28 terms"):
        polyaaeppli.expect(np.sqrt, (2, 1 - 1e-12))
    with pytest.raises(ValueError, match="not died out"):
        polyaaeppli.expect(lambda k: 1.5**k, (0.1, 0.7))
    with pytest.raises(ValueError, match="not died out at the count 628,"):  # 3**629 > 1e300
        polyaaeppli.expect(lambda k: 3.0**k, (0.1, 0.7), loc=100)
    with pytest.raises(ValueError, match="`lam` must be one number"):
        polyaaeppli.expect(np.sqrt, ([1, 2], 0.3))


@pytest.mark.parametrize("scale", [1e299, 1e100])
def test_it_refuses_terms_that_grow_toward_small_counts(scale):
    """The masses leave the range of a double 38 standard deviations down."""
    with pytest.raises(ValueError, match=r"not died out at the count 1961\d\d\d"):
        polyaaeppli.expect(lambda k: scale * (k < 1_962_000), (1e6, 0), loc=1e6)


# It stops short of an overflow inside `func`, and reports an infinity that is its own.


@pytest.fixture(params=[polyaaeppli, own_masses], ids=["plain", "subclass"])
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
    ],
)
def test_a_mean_that_is_not_finite_is_reported(dist, lam, func, want):
    assert_array_equal(dist(lam, 0.3).expect(func), want)


@pytest.mark.parametrize(
    ("lam", "func", "count"),
    [
        (150, log_factorial, 171),
        (150, lambda k: log_factorial(k) / 1000, 171),
        (150, lambda k: special.factorial(k) / special.factorial(k + 1), 171),
        (70, lambda k: log_factorial(2 * k), 86),
        (2, lambda k: (k > 165) * log_factorial(k), 171),
        (750, softplus, 710),
        (750, logistic, 710),
        (9e3, softplus, 900),
        (9e3, logistic, 900),
    ],
)
def test_an_overflow_where_the_terms_matter_is_refused(dist, lam, func, count):
    with pytest.raises(ValueError, match=f"`func` overflows at the count {count}"):
        dist(lam, 0, loc=5).expect(func)


def test_a_small_function_of_a_factorial_that_overflows_harmlessly(dist):
    want = plain_law(2, 0.3).sum(lambda k: mp.loggamma(k + 1) / (k + 1), range(150))
    assert_allclose(dist(2, 0.3).expect(lambda k: log_factorial(k) / (k + 1)), float(want))


def test_a_condition_far_out_is_right_or_refused():
    """Past a far count the masses fall by a nearly constant ratio, so the excess is geometric."""
    frozen, far = polyaaeppli(2, 0.3), 8 * 10**6
    with mp.workdps(40):
        ratio = exact(far + 1, 2, 0.3)["pmf"] / exact(far, 2, 0.3)["pmf"]
    got = frozen.expect(lambda k: k - far, lb=far, conditional=True)
    assert_allclose(got, float(ratio / (1 - ratio)), rtol=1e-8)
    for law, bounds in [(frozen, {"lb": 1e15}), (polyaaeppli(1e15, 0.3), {"ub": 5})]:
        with pytest.raises(ValueError, match="too few digits"):
            law.expect(np.sqrt, conditional=True, **bounds)
        assert law.expect(np.sqrt, **bounds) == 0
    assert_allclose(frozen.expect(np.sqrt, lb=1e14, ub=1e14, conditional=True), 1e7, rtol=1e-15)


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
