"""`pgf`, `loss`, `mode` and `logpmf_grad`."""

import numpy as np
import pytest
from mpmath import mp, mpf
from numpy import inf, nan
from numpy.testing import assert_allclose, assert_array_equal
from oracle import exact, exact_masses
from regions import count_at

from polyaaeppli_scipy import polyaaeppli


def test_pgf_at_the_edges():
    got = polyaaeppli.pgf([0, 2, 3, inf, -2, -3, nan], 2, 0.5)
    assert_allclose(got, [np.exp(-2), inf, inf, inf, nan, nan, nan])
    assert np.isnan(polyaaeppli.pgf(3j, 2, 0.5))
    assert_array_equal(polyaaeppli.pgf([5, -5, 2], 0, 0.5), 1)
    assert polyaaeppli.pgf(inf, 0, 0.5, loc=1) == inf
    assert_allclose(polyaaeppli.pgf(0.5, 1, 0), np.exp(-0.5))
    assert_array_equal(polyaaeppli.pgf(0, 2, 0.3, [1, -1]), [0, inf])
    assert polyaaeppli.pgf(1, 1e15, 1 - 2**-53) == 1
    assert_allclose(
        polyaaeppli.pgf(2, 1000, 0, loc=-1443), float(mp.exp(1000) / 2**1443), rtol=1e-12
    )


@pytest.mark.parametrize("z", [1 - 3e-10, 1 + 3e-10, 1 + 3e-10j])
def test_pgf_where_p_and_z_are_near_one(z):
    """There 1 - p z, in doubles, keeps 7 digits."""
    p = 1 - 7e-10
    with mp.workdps(50):
        want = complex(mp.exp(2 * (mp.mpc(z) - 1) / (1 - p * mp.mpc(z))))
    assert_allclose(polyaaeppli.pgf(z, 2, p), want, rtol=1e-14)


@pytest.mark.parametrize(("lam", "p"), [(1e-6, 0.5), (2, 0.3), (3, 0), (0.5, 0.97), (1000, 0.3)])
def test_losses_are_the_sums(lam, p):
    frozen = polyaaeppli(lam, p, loc=4)
    k = np.unique(np.floor(lam / (1 - p) + frozen.std() * np.array([-12, -1, 0, 1, 3, 8, 12])))
    with mp.workdps(50):
        masses = list(enumerate(exact_masses(lam, p, 3500)))

        def summed(term):
            return [float(mp.fsum(m * term(j - x) for j, m in masses if j > x)) for x in k]

        first, second = summed(lambda d: d), summed(lambda d: d * (d - 1) / 2)
        between = summed(lambda d: d - 0.25)
    assert_allclose(frozen.loss(k + 4), first, rtol=1e-10)
    assert_allclose(frozen.loss(k + 4.25), between, rtol=1e-10)
    assert_allclose(frozen.loss(k + 4, order=2), second, rtol=1e-8)


@pytest.mark.parametrize(("lam", "p"), [(1e9, 0.5), (1e15, 0.1), (3, 1 - 1e-10)])
@pytest.mark.parametrize("z", [-3, 0, 12])
def test_losses_at_huge_counts(lam, p, z):
    """From the closed forms at 60 digits, which the test above checks against the sums."""
    k = float(count_at(z, lam, p))
    with mp.workdps(60):
        at, q, rate = exact(k, lam, p), 1 - mpf(p), mpf(lam)
        pm = exact(k + 1, lam, p)["pmf"] / at["pmf"] * (k + 1) - rate * q - (1 - q) * k
        first = (rate / q - k) * at["sf"] + at["pmf"] * (rate + (1 - q) * k + pm / q) / q
        rest = at["pmf"] * (1 - q) * (2 * rate + k * (1 - q) + 2 * pm / q) / q**2
        second = ((rate / q - k) * first + (k + 2 * rate * (1 - q) / q**2) * at["sf"] + rest) / 2
    assert_allclose(polyaaeppli.loss(k, lam, p), float(first), rtol=1e-10)
    assert_allclose(polyaaeppli.loss(k, lam, p, order=2), float(second), rtol=1e-8)


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize(("lam", "p"), [(2, 0.3), (1e-9, 0), (300, 0.95), (1e7, 0.5), (1e13, 0.2)])
def test_far_losses_fall_to_zero(lam, p, order):
    start, end = polyaaeppli.ilogsf([-20, -900], lam, p)
    losses = polyaaeppli.loss(np.floor(np.linspace(start, end, 3000)), lam, p, order=order)
    assert np.all(np.diff(losses) <= 0)
    assert losses[0] > losses[-1] == 0


@pytest.mark.parametrize("lam", [1e-17, 1e-8, 0.015, 0.1])
@pytest.mark.parametrize("p", [0, 1e-9, 0.009])
def test_the_second_loss_where_the_masses_fall_steeply(lam, p):
    counts = [1, 2, 9, 14]
    with mp.workdps(60):
        masses = exact_masses(lam, p, 60)
        want = [mp.fsum(m * d * (d - 1) / 2 for d, m in enumerate(masses[k:])) for k in counts]
    assert_allclose(polyaaeppli.loss(counts, lam, p, order=2), list(map(float, want)), rtol=1e-9)


def test_loss_at_the_edges():
    assert_allclose(polyaaeppli.loss(1500, 1000, 0.3), 2.0326407332766827, rtol=1e-13)
    assert_array_equal(polyaaeppli.loss([-inf, -1.5, inf, nan], 1, 0.5), [inf, 3.5, 0, nan])
    assert_array_equal(polyaaeppli.loss([-inf, 1.5, inf], 1, 0.5, order=2), [inf, nan, 0])
    assert_array_equal(polyaaeppli.loss([-inf, -3, 0, 1], 0, 0.5, order=2), [inf, 3, 0, 0])
    with pytest.raises(ValueError, match="`order` must be 1 or 2"):
        polyaaeppli.loss(1, 2, 0.3, order=3)


def test_mode_is_the_least_count_with_the_greatest_mass():
    rng = np.random.default_rng(0)
    lam = [30, 2, 8, 4, 5.5, 6, 1, 3, 0.5, 2.2, *rng.uniform(0, 9, 40)]
    p = [0.9, 0.9, 0.2, 0.95, 0.95, 0.99, 0, 0, 0, 0.55, *rng.uniform(0, 0.95, 40)]
    with mp.workdps(30):
        rows = [exact_masses(*shapes, 700) for shapes in zip(lam, p, strict=True)]
        want = [
            next(k for k, m in enumerate(row) if m / top > 1 - mpf("1e-25"))
            for row, top in zip(rows, map(max, rows), strict=True)
        ]
    assert want[:3] == [286, 0, 9]
    assert_array_equal(polyaaeppli.mode(lam, p), want)
    assert_array_equal(polyaaeppli([0, 2], 0.25, loc=5).mode(), [5, 6])  # P(1) = P(2)


def test_mode_where_the_peak_at_zero_competes():
    lam, p = np.random.default_rng(0).uniform([[1.5], [0.3]], [[4], [0.9]], (2, 4000))
    masses = polyaaeppli.pmf(np.arange(45)[:, None], lam, p)
    assert_array_equal(polyaaeppli.mode(lam, p), masses.argmax(axis=0))


@pytest.mark.parametrize(("lam", "p"), [(1e12, 0.5), (1e15, 0.3), (100, 1 - 1e-9)])
def test_mode_at_huge_counts(lam, p):
    k = polyaaeppli.mode(lam, p)
    before, at, after = (exact(k + i, lam, p)["pmf"] for i in (-1, 0, 1))
    assert before < at >= after


@pytest.mark.parametrize(
    "point",
    [
        *[(k, 2, p) for k in (0, 1, 2, 9, 500) for p in (0, 0.3)],
        (3, 1e15, 0.5),
        (3, 1e15, 0),
        (10**6, 1e12, 0.1),
        (2 * 10**15 + 10**8, 1e15, 0.5),
        (10**12 + 10**6, 1e12, 0),
        (5, 1e-200, 0.5),
        (10**10, 3, 1 - 1e-9),
    ],
)
def test_gradient(point):
    with mp.workdps(110):
        k, lam, p = point[0], mpf(point[1]), mpf(point[2])
        here, h = exact(k, lam, p, digits=110)["logpmf"], mpf("1e-35")
        by_lam = (exact(k, lam * (1 + h), p, digits=110)["logpmf"] - here) / (lam * h)
        by_p = (exact(k, lam, p + h, digits=110)["logpmf"] - here) / h
    got = polyaaeppli(*point[1:], loc=-1).logpmf_grad(k - 1)
    assert_allclose(got, [float(by_lam), float(by_p)], rtol=1e-10, atol=1e-25)


def test_gradient_is_nan_where_the_mass_is_zero():
    assert np.isnan(polyaaeppli.logpmf_grad([-1, 0.5, inf, 1], [2, 2, 2, 0], 0.3)).all()
    assert polyaaeppli.logpmf_grad(0, 0, 0.3) == (-1, 0)


def test_shapes_and_invalid_parameters():
    lam, p = [[2], [-1], [inf]], [0.3, 1, nan, -0.1]
    for name, args in {"pgf": [0.5], "loss": [1], "logpmf_grad": [0], "mode": []}.items():
        method = getattr(polyaaeppli, name)
        assert (
            np.isfinite(method(*args, lam, p)).reshape(-1, 12).tolist()[0] == [True] + [False] * 11
        )
        assert np.isnan(method(*args, 2, 0.3, nan)).all()
        assert np.shape(method(*args, np.empty((0, 2)), 0.3))[-2:] == (0, 2)
    assert type(polyaaeppli.loss(1, 2, 0.3)) is type(polyaaeppli.mode(2, 0.3)) is np.float64


def test_every_valid_double_gets_an_answer():
    sizes = np.array([5e-324, 1e-300, 1e-17, 1, 33, 2.0**53, 1e150, 1e300, 1.7e308])
    k, lam, p = np.meshgrid(np.ceil(sizes), sizes, [0, 5e-324, 1e-17, 0.5, 1 - 2**-53])
    with np.errstate(all="raise"):
        sizes = [polyaaeppli.loss(k, lam, p, order=order) for order in (1, 2)]
        sizes += [polyaaeppli.mode(lam, p), polyaaeppli.pgf(k, lam, p), polyaaeppli.pgf(-1, lam, p)]
        by_lam, by_p = polyaaeppli.logpmf_grad(k, lam, p)
    assert np.all(np.array(sizes) >= 0)
    assert np.all(by_lam >= -1 - 1e-12)
    assert not np.isnan(by_p).any()


@pytest.mark.parametrize("order", [1, 2])
def test_losses_where_the_tail_nears_underflow(order):
    """Far past 12 standard deviations. Each order cancels by about k, from 12 digits."""
    k = [630, 645]
    with mp.workdps(60):
        masses = exact_masses(2, 0.3, 800)
        want = [mp.fsum(m * mp.binomial(d, order) for d, m in enumerate(masses[x:])) for x in k]
    got = polyaaeppli.loss([*k, 10**5], 2, 0.3, order=order)
    assert_allclose(got, [*map(float, want), 0], rtol=1e-12 * 645**order)


def test_pgf_widens_single_precision_and_takes_masks():
    z = np.ma.array([0.5j, 1], mask=[False, True], dtype=np.complex64)
    assert_allclose(polyaaeppli.pgf(z, 2, 0.3), [np.exp((1j - 2) / (1 - 0.15j)), nan], rtol=1e-14)
