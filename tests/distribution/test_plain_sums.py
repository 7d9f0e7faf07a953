"""Each method against a plain sum over the oracle's masses. `expect` has a file of its own."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mpmath import mp, mpf
from numpy.testing import assert_allclose, assert_array_equal
from oracle import NAMES, error_units
from plain_laws import (
    DIGITS,
    callers,
    counts_near_each_landmark,
    counts_of,
    fractions,
    laws,
    locs,
    own_masses,
    with_masks,
)

from polyaaeppli_scipy import polyaaeppli, ufuncs

EVERY_ROUTE = (polyaaeppli, with_masks, own_masses)


@pytest.fixture(scope="module")
def each_set_of_kernels(kernels):
    with pytest.MonkeyPatch.context() as patch:
        for name in ufuncs.__all__:
            patch.setattr(ufuncs, name, kernels[name])
        yield


@settings(max_examples=settings().max_examples // 3)
@given(st.data(), laws, locs, fractions)
def test_masses_and_tails(each_set_of_kernels, data, law, loc, fraction):
    call = data.draw(callers(law, loc, EVERY_ROUTE))
    counts = np.array(data.draw(counts_near_each_landmark(law)), dtype=float)
    counts[data.draw(st.integers(0, 1)) :: 2] -= fraction
    wanted = list(map(law.at, counts))
    for name in NAMES:
        for got, want in zip(call(name, counts + loc), wanted, strict=True):
            assert got == want[name] or error_units([got], [want[name]]) <= 100, name


@pytest.mark.parametrize("dist", EVERY_ROUTE, ids=lambda dist: dist.name)
@pytest.mark.parametrize("loc", [0, -2.5])
def test_the_ends_of_every_range(each_set_of_kernels, dist, loc):
    """Also where lam is 0, which puts all the mass at `loc`."""
    counts = np.array([-np.inf, -1, -0.5, 0, 0.5, 1, np.inf])
    certain = {"pmf": counts == 0, "cdf": counts >= 0, "sf": counts < 0}
    for name, is_certain in certain.items():
        for prefix, (no, yes) in {"": (0, 1), "log": (-np.inf, 0)}.items():
            method, want = getattr(dist, prefix + name), np.where(is_certain, yes, no)
            assert_array_equal(method(counts + loc, 0, 0.3, loc), want)
            assert_array_equal(method(counts[[0, 1, -1]] + loc, 2, 0.3, loc), want[[0, 1, -1]])

    # The levels before the first count, at the last one, between those, and out of range.
    levels = {
        "ppf": [0, 1, 0.2, 1.5, -0.5],
        "isf": [1, 0, 0.8, 1.5, -0.5],
        "ilogcdf": [-np.inf, 0, np.log(0.2), 0.5, np.nan],
        "ilogsf": [0, -np.inf, np.log(0.8), 0.5, np.nan],
    }
    for name, level in levels.items():
        want = np.array([[-1, np.inf, inside, np.nan, np.nan] for inside in (0, 1)]) + loc
        assert_array_equal(getattr(dist, name)(level, [[0], [2]], 0.3, loc), want)


@settings(max_examples=settings().max_examples // 2)
@given(st.data(), laws, locs, st.floats(0.01, 0.99))
def test_quantiles_anywhere_up_a_step(each_set_of_kernels, data, law, loc, share):
    call, k = data.draw(callers(law, loc, EVERY_ROUTE)), max(data.draw(counts_of(law)), 0)
    before, after = law.at(k - 1), law.at(k)
    for tail, other, quantile in [("cdf", "sf", "ppf"), ("sf", "cdf", "isf")]:
        with mp.workdps(DIGITS):
            level, rest = (before[t] + share * (after[t] - before[t]) for t in (tail, other))
            log_level = mp.log(level) if level < rest else mp.log1p(-rest)
        # Elsewhere a double cannot tell the level from the ends of its step.
        if rest > 1e-300:
            assert call("ilog" + tail, float(log_level)) == k + loc
        if rest > 1e-10 and level > 1e-300:
            assert call(quantile, float(level)) == k + loc


@given(st.data(), laws, locs, st.floats(0.01, 0.99) | st.sampled_from([1 - 2**-53, 1 - 1e-12]))
def test_intervals_and_other_landmarks(data, law, loc, confidence):
    call, tail = data.draw(callers(law, loc)), (1 - confidence) / 2
    assert call("interval", confidence) == (
        law.first_above(tail) + loc,
        law.first_below(tail) + loc,
    )
    assert call("median") == law.first_above(0.5) + loc
    assert call("support") == (loc, np.inf)
    with mp.workdps(DIGITS):
        top = max(law.masses) * (1 - mpf("1e-30"))  # so that equal masses tie
    assert call("mode") == next(k for k, mass in enumerate(law.masses) if mass > top) + loc


@given(st.data(), laws, locs, st.integers(0, 12))
def test_moments(data, law, loc, order):
    bulk = law.between(depth=150)
    got = data.draw(callers(law, loc))("moment", order)
    assert_allclose(got, float(law.sum(lambda k: mpf(k + loc) ** order, bulk)), 1e-12, 1e-30)
    got = own_masses.moment(order, law.lam, law.p, abs(loc))
    assert_allclose(got, float(law.sum(lambda k: mpf(k + abs(loc)) ** order, bulk)), 1e-12)


@given(st.data(), laws, locs, st.sets(st.sampled_from("mvsk"), min_size=1))
def test_stats_and_entropy(data, law, loc, letters):
    call, bulk = data.draw(callers(law, loc, EVERY_ROUTE)), law.between()
    with mp.workdps(DIGITS):
        mean = law.sum(lambda k: k, bulk)
        var, third, fourth = (law.sum(lambda k, n=n: (k - mean) ** n, bulk) for n in (2, 3, 4))
        want = {"m": mean + loc, "v": var, "s": third / var**1.5, "k": fourth / var**2 - 3}
    asked = [float(value) for letter, value in want.items() if letter in letters]
    assert_allclose(call("stats", moments="".join(sorted(letters))), asked, 1e-14, 1e-15)
    got = [call(name) for name in ("mean", "var", "std")]
    assert_allclose(got, np.array([want["m"], var, mp.sqrt(var)], float), 1e-14, 1e-15)
    entropy = law.sum(lambda k: -mp.log(law.masses[k]), bulk)
    assert_allclose(call("entropy"), float(entropy), rtol=1e-12)


def plain_loss(law, x, order):
    k = math.ceil(x)
    above = sorted({*law.between(k, depth=45), *law.between(k + 2, depth=45)})  # two can add 0
    return law.sum(lambda j: j - x if order == 1 else (j - x) * (j - x - 1) / 2, above)


@settings(max_examples=settings().max_examples // 2)
@given(st.data(), laws, locs, fractions, st.sampled_from([1, 2]))
def test_losses(data, law, loc, fraction, order):
    call, counts = data.draw(callers(law, loc)), data.draw(counts_near_each_landmark(law))
    losses = call("loss", np.array(counts) - fraction + loc, order=order)
    if order == 2 and fraction:
        assert np.isnan(losses).all()
        losses, fraction = call("loss", np.array(counts) + loc, order=order), 0
    mean, var = polyaaeppli.stats(law.lam, law.p)
    for k, got in zip(counts, losses, strict=True):
        want = plain_loss(law, k - fraction, order)
        if k - mean <= 12 * np.sqrt(var):  # where docs/accuracy.md promises digits
            assert_allclose(got, float(want), rtol={1: 1e-10, 2: 1e-8}[order])
        else:  # the terms that cancel are right to 12 digits
            assert abs(got - want) <= 1e-12 * ((k - mean) ** order * law.sf[k] + want) + 5e-324


@given(st.data(), laws, locs, st.floats(0.7, 1.1), st.sampled_from([1, -1, 1j, 0.6 - 0.8j]))
def test_generating_function(data, law, loc, size, direction):
    got = data.draw(callers(law, loc))("pgf", z := size * direction)
    assert got.dtype == np.result_type(z)
    if z.imag == 0 and z.real < 0 and loc % 1:  # a fractional power of it is not real
        assert np.isnan(got)
        return
    logs = law.log_masses + np.log(size) * np.arange(len(law.masses))
    with mp.workdps(DIGITS):
        series = law.sum(lambda k: mp.mpc(z) ** k, np.flatnonzero(logs > logs.max() - 80).tolist())
        want = complex(series * mp.mpc(z) ** loc)
    # Off the positive axis the series cancels, down to the terms that were left out.
    assert_allclose(got, want, rtol=1e-12, atol=np.exp(logs.max() - 70) * size**loc + 1e-300)


@given(st.data(), laws, locs)
def test_gradient_and_likelihood(data, law, loc):
    call, k = data.draw(callers(law, loc)), max(data.draw(counts_of(law)), 0)
    # The log of the generating function is lam (z - 1) / (1 - p z). Its derivatives by lam and by
    # p are power series, and those of the masses are the masses convolved with them.
    with mp.workdps(DIGITS):
        lam, p = mpf(law.lam), mpf(law.p)
        earlier = range(k)
        by_lam = law.sum(lambda j: (1 - p) * p ** (k - j - 1), earlier) - law.masses[k]
        by_p = lam * law.sum(
            lambda j: -1 if j == k - 1 else (k - j - 1 - (k - j) * p) * p ** (k - j - 2), earlier
        )
        want = [float(by_lam / law.masses[k]), float(by_p / law.masses[k])]
    assert_allclose(call("logpmf_grad", k + loc), want, rtol=1e-10, atol=1e-14)
    assert np.isnan(call("logpmf_grad", k + 0.5 + loc)).all()
    got = polyaaeppli.nnlf((law.lam, law.p, loc), [k + loc, loc])
    assert_allclose(got, -float(law.at(k)["logpmf"] + law.at(0)["logpmf"]), rtol=1e-14)


@given(st.data(), laws, st.integers(-9, 9), st.integers(0, 2**32 - 1), st.booleans())
def test_draws_are_the_quantiles_of_the_seeds_uniforms(data, law, loc, seed, is_generator):
    make_rng = np.random.default_rng if is_generator else np.random.RandomState
    size = data.draw(st.sampled_from([None, 3, (2, 40)]))
    draws = data.draw(callers(law, loc))("rvs", size=size, random_state=make_rng(seed))
    tails = np.array(law.cdf[: law.first_below("1e-17") + 1], dtype=float)
    assert_array_equal(
        draws, np.searchsorted(tails, make_rng(seed).random(size)) + loc, strict=True
    )
