"""Moments, entropy and `from_moments`, where plain sums do not reach."""

import decimal
from itertools import pairwise

import numpy as np
import pytest
from mpmath import mp, mpf
from numpy.testing import assert_allclose, assert_array_equal
from oracle import exact_masses
from plain_laws import own_masses
from scipy import special

from polyaaeppli_scipy import polyaaeppli


@pytest.mark.parametrize(
    ("order", "lam", "p", "loc"),
    [
        (0, 2, 0.3, 0),
        (3, 2, 0.3, -1.5),
        (4, 500, 0.5, -1000),
        (12, 8, 0.2, 3),
        (100, 0.5, 0.1, 0),
        (300, 1e-300, 0.01, 0),
        (1100, 1e-300, 0, 0),
    ],
)
def test_moment(order, lam, p, loc):
    with mp.workdps(60):
        want = mp.fsum(m * mpf(k + loc) ** order for k, m in enumerate(exact_masses(lam, p, 2000)))
    assert_allclose(polyaaeppli.moment(order, lam, p, loc), float(want), rtol=1e-12)


def exact_moment(order, lam, p, loc):
    """Newton's series of (k + loc)**order, with the mean of each binomial coefficient C(X, r).

    Those means are the coefficients of the generating function at 1 + t, which is
    exp(mean t / (1 - odds t)). Its derivative gives their recurrence.
    """
    with mp.workdps(700 + 5 * order):
        mean, odds = lam / (1 - mpf(p)), p / (1 - mpf(p))
        differences = [(k + mpf(loc)) ** order for k in range(order + 1)]
        total, before, now = 0, 0, mpf(1)
        for r in range(order + 1):
            total += differences[0] * now
            differences = [b - a for a, b in pairwise(differences)]
            before, now = now, ((mean + 2 * r * odds) * now - (r - 1) * odds**2 * before) / (r + 1)
        return float(total)


@pytest.mark.parametrize(
    ("order", "lam", "p", "loc"),
    [
        (84, 1e5, 0.5, -200_000),  # 3.3e305
        (86, 1e5, 0.5, -200_000),  # 1.7e313, from thousands of counts
        (85, 1e5, 0.5, -201_000),  # overflows below 0
        (85, 1e5, 0.5, -200_001),  # terms of both signs overflow
        (152, 100, 0, -130),  # 4.5e289, from terms that overflow and cancel
        (600, 1e-300, 1e-30, 0),  # 4.24e32, from products that underflow on their way
        (3, 1e15, 0.3, -1e15 / 0.7),  # the mean and `loc` cancel
        (3, 2, 0, -2.327480002),  # next to a root
        (60, 1e-3, 0, -2),
    ],
)
def test_a_moment_is_right_or_infinite(order, lam, p, loc):
    want = exact_moment(order, lam, p, loc)
    assert_allclose(polyaaeppli.moment(order, lam, p, loc), want, rtol=1e-12)


@pytest.mark.parametrize("order", [1, 2, 3, 8, 25, 70])
def test_moments_of_easy_and_hard_laws_in_one_call(order):
    rng = np.random.default_rng(order)
    lam = 10 ** np.concatenate([rng.uniform(-3, 6, 30), rng.uniform(-305, 30, 10)])
    p = rng.choice([0, 1e-20, 0.3, 0.9, 1 - 1e-9], 40)
    mean, var = polyaaeppli.stats(lam, p)
    loc = rng.choice([0, -1, -2], 40) * mean + rng.choice([0, 1, -1], 40) * np.sqrt(var)
    want = [exact_moment(order, *law) for law in zip(lam, p, loc, strict=True)]
    assert_allclose(polyaaeppli.moment(order, lam, p, loc), want, rtol=1e-12)


def test_too_many_moments_that_need_more_digits_are_refused():
    with pytest.raises(ValueError, match=r"1000 of these moments .* the limit is 826 in a call"):
        polyaaeppli.moment(100, np.full(1000, 1e-300), 0.3)


def test_a_moment_of_a_huge_order_and_a_wide_law_is_infinite():
    assert polyaaeppli.moment(1100, 1e40, 0, -1e40) == np.inf
    assert polyaaeppli.moment(1101, 1e40, 0, -1e40) == np.inf
    assert polyaaeppli.moment(1001, 0.1, 0.3, -1) == np.inf  # its one negative term is above -1


@pytest.mark.parametrize("law", [(2, 0.3, -50), (1e5, 0, -1e6)])
def test_an_infinity_of_unknown_sign_is_refused(law):
    """The first is positive, by its far tail, and the second is negative."""
    with pytest.raises(ValueError, match=f"loc={law[2]:.1f} overflows, .* sign is not known"):
        polyaaeppli.moment(1001, *law)


def test_moments_ignore_a_programs_decimal_settings(monkeypatch):
    for context in (decimal.DefaultContext, decimal.getcontext()):
        for signal in list(context.traps):
            monkeypatch.setitem(context.traps, signal, True)
        monkeypatch.setattr(context, "prec", 2)
    want = exact_moment(5, 1e-305, 0.5, 0)
    assert_allclose(polyaaeppli.moment(5, 1e-305, 0.5), want, rtol=1e-14)


@pytest.mark.parametrize(("order", "loc"), [(6, 0), (7, -9), (150, 0)])
def test_moments_of_long_arrays(order, loc):
    """They are taken in chunks. At the order 150, only the second overflows."""
    lam, p = [0.5, 1e3, 2], [0.1, 0.5, 0]
    want = [exact_moment(order, *law, loc) for law in zip(lam, p, strict=True)]
    got = polyaaeppli.moment(order, np.tile(lam, 7000), np.tile(p, 7000), loc)
    assert_allclose(got, np.tile(want, 7000), rtol=1e-12)


def test_a_subclasss_moment_is_refused_where_loc_cancels_it():
    assert_allclose(own_masses.moment(2, 100, 0, loc=-100), 100)
    assert own_masses.moment(1, 1e9, 0, loc=-1e9) == 0
    with pytest.raises(ValueError, match="cancels the digits of `moment`"):
        own_masses.moment(4, 1e9, 0, loc=-1e9)


def test_moments_that_overflow_and_bad_orders():
    assert_array_equal(polyaaeppli.moment(10**9, [2, 0, 0], 0.3, [0, 0, -1]), [np.inf, 0, 1])
    assert polyaaeppli.moment(400, 1e10, 0, loc=-1e10) == np.inf
    for order in (-1, 2.5, np.nan):
        with pytest.raises(ValueError, match="whole number"):
            polyaaeppli.moment(order, 2, 0.3)


def test_a_confidence_out_of_range():
    with pytest.raises(ValueError, match="between 0 and 1"):
        polyaaeppli.interval(1.1, 2, 0.3)


def test_entropy_values():
    got = polyaaeppli.entropy([2, 1e5, 0, 1e12], [0.3, 0.5, 0.3, 0.5])
    normal = np.log(2 * np.pi * np.e * 6e12) / 2
    assert_allclose(got, [2.1140273504758165, 8.071278392263117, 0, normal], rtol=1e-12)


@pytest.mark.parametrize(
    ("lam", "p"),
    [(1e-9, 0.999), (0.5, 0.99), (5, 0.9999), (30, 0.999), (300, 0.99), (1e6, 0), (1.01e6, 0.9)],
)
def test_entropy_equals_the_full_sum(lam, p):
    k = np.arange(polyaaeppli.ppf(1e-20, lam, p), polyaaeppli.isf(1e-30, lam, p))
    logs = polyaaeppli.logpmf(k, lam, p)
    assert_allclose(polyaaeppli.entropy(lam, p), -np.sum(np.exp(logs) * logs), rtol=1e-12)


@pytest.mark.parametrize("p", [1 - 1e-12, 1 - 2**-53])
def test_entropy_as_p_nears_one(p):
    """There q X is a Poisson sum of exponentials, whose density is a Bessel function."""

    def term(x):
        density = mp.exp(-2 - x) * mp.sqrt(2 / x) * mp.besseli(1, mp.sqrt(8 * x))
        return -density * mp.log(density * (1 - p))

    want = 2 * mp.exp(-2) + mp.quad(term, [0, 5, 20, 90])
    assert abs(polyaaeppli.entropy(2, p) - want) < 1e-10


def test_nnlf():
    want = -2 * np.log(special.factorial(2) ** -1 * 9 * np.exp(-3))
    assert_allclose(polyaaeppli.nnlf((3, 0, 1), [3, 3]), want, rtol=1e-14)
    assert polyaaeppli.nnlf((3, 0, 1), [3, 0]) == polyaaeppli.nnlf((3, 0, 1), [3.5]) == np.inf


def test_from_moments():
    assert polyaaeppli.from_moments(10, 15).args == (8, 0.2)
    mean, var = np.array([[0.1], [3], [np.nan]]), np.array([3, 7, 1e6])
    got = polyaaeppli.from_moments(mean, var).stats()
    assert_allclose(got, [mean + 0 * var, var + 0 * mean], rtol=1e-9)
    assert polyaaeppli.from_moments(3, 3).args == (3, 0)
    assert polyaaeppli.from_moments(0, 0).args == (0, 0)
    assert_allclose(polyaaeppli.from_moments(1e308, 1.5e308).args, (8e307, 0.2))


@pytest.mark.parametrize(
    ("mean", "var", "message"),
    [
        ([1, 3, -1], [2, 2, 2], r"np.maximum\(var, mean\).*mean=3.0, var=2.0 at index 1"),
        (-1, 2, "cannot be negative.*mean=-1.0, var=2.0.$"),
        (1, np.inf, "must be finite"),
        (0, 1, "with a mean of 0"),
    ],
)
def test_from_moments_names_the_first_bad_pair(mean, var, message):
    with pytest.raises(ValueError, match=message):
        polyaaeppli.from_moments(mean, var)


def test_moments_of_a_huge_order_keep_their_sign():
    got = polyaaeppli.moment(1101, [0, 0, 0, 1e-300, 2], 0, [-1, 1, -np.inf, -1, 1])
    assert_allclose(got, [-1, 1, -np.inf, -1, np.inf])
    assert_allclose(polyaaeppli.moment(1101, 1e-300, 0, 1), float(mpf(1e-300) * 2**1101))
    assert polyaaeppli.moment(1100, 2, 0, -np.inf) == np.inf
