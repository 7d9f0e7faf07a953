"""The distribution inside SciPy: its wrappers, its own tests and `make_distribution`."""

import inspect

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays, mutually_broadcastable_shapes
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from scipy.stats.tests import test_discrete_basic as scipy_tests

from polyaaeppli_scipy import PolyaAeppliFrozen, PolyaAeppliGen, polyaaeppli

SCIPY_FAULTS = """Where the inherited methods are wrong, and ours differ. test_hard_inputs.py has
the right values for all of them.

1. logcdf(inf) is 0, not NaN, for invalid parameters.
2. loc is subtracted in the input's dtype, so narrow and unsigned integers wrap.
3. Object arrays, missing values and integers past 2**64 raise, and masks are ignored.
4. Before SciPy 1.17, ppf and isf misplace an array of loc at the levels 0 and 1.
5. Before SciPy 1.17, ppf(0) is loc - 1, not NaN, for invalid parameters.
6. pmf(inf, loc=inf) and the like warn.
7. k - loc rounds, so a count plus loc can have no mass, and a point beside it can have some."""


@st.composite
def calls(draw, first):
    shapes = draw(mutually_broadcastable_shapes(num_shapes=4, max_dims=2, min_side=0)).input_shapes
    lam = st.floats(0, 50) | st.sampled_from([-1, np.nan, np.inf, 1e9])
    p = st.floats(0, 1) | st.sampled_from([-0.5, np.nan])
    loc = st.sampled_from([0, 0, 3, -2, 0.5, np.nan])
    args = [
        draw(arrays(float, shape, elements=elements))
        for shape, elements in zip(shapes, [first, lam, p, loc], strict=True)
    ]
    return [arg.tolist() if arg.size and draw(st.booleans()) else arg for arg in args]


def shifts_exactly(x):
    """A point near x that is clear of fault 7."""
    return round(x * 1024) / 1024 if abs(x) < 2**53 else x


def nan_where_invalid(values, lam, p):
    return np.where(polyaaeppli._argcheck(lam, p), values, np.nan)[()]


def assert_same(ours, inherited):
    assert type(ours) is type(inherited)
    assert np.shape(ours) == np.shape(inherited)
    assert np.asarray(ours).dtype == np.asarray(inherited).dtype
    assert_array_equal(ours, inherited)


@pytest.mark.parametrize("name", ["pmf", "logpmf", "cdf", "logcdf", "sf", "logsf"])
@given(calls(st.integers(-3, 60).map(float) | st.floats().map(shifts_exactly)))
def test_methods_of_counts_equal_the_inherited(name, args):
    inherited = getattr(stats.rv_discrete, name)(polyaaeppli, *args)
    if name == "logcdf":  # fault 1
        inherited = nan_where_invalid(inherited, *args[1:3])
    assert_same(getattr(polyaaeppli, name)(*args), inherited)


@pytest.mark.parametrize("name", ["ppf", "isf"])
@given(calls(st.floats(0, 1) | st.floats()))
def test_quantiles_equal_the_inherited(name, args):
    if np.isin(args[0], [0, 1]).any():  # fault 4
        args[3] = 3
    inherited = getattr(stats.rv_discrete, name)(polyaaeppli, *args)
    if name == "ppf" and np.isin(args[0], 0).any():  # fault 5
        inherited = nan_where_invalid(inherited, *args[1:3])
    assert_same(getattr(polyaaeppli, name)(*args), inherited)


@given(calls(st.just(0.0)), st.sampled_from(["m", "v", "s", "k", "mv", "km", "mvsk", ""]))
def test_stats_equal_the_inherited(args, letters):
    ours = polyaaeppli.stats(*args[1:], moments=letters)
    inherited = stats.rv_discrete.stats(polyaaeppli, *args[1:], moments=letters)
    assert type(ours) is type(inherited)
    assert_array_equal(ours, inherited, strict=True)


def test_stats_ignore_no_argument():
    with pytest.raises(ValueError, match="only the letters"):
        polyaaeppli.stats(2, 0.3, moments="mV")
    with pytest.raises(TypeError, match="moments"):
        polyaaeppli.mean(2, 0.3, moments="v")


@pytest.mark.parametrize("size", [None, (), 3, (2, 3), (1, 3)])
@pytest.mark.parametrize("lam", [2, [2], [[2]], [1, 2, 3], [[1, 2, 3]]])
@pytest.mark.parametrize("loc", [0, -4, 2.0, [0, 1, 2]])
def test_rvs_equals_the_inherited(size, lam, loc):
    options = {"loc": loc, "size": size, "random_state": 7}
    try:
        inherited = stats.rv_discrete.rvs(polyaaeppli, lam, 0.3, **options)
    except ValueError:
        with pytest.raises(ValueError, match="size does not match"):
            polyaaeppli.rvs(lam, 0.3, **options)
    else:
        assert_same(polyaaeppli.rvs(lam, 0.3, **options), inherited)


@pytest.mark.parametrize("args", [(2.0, 0.3), (0.6, 0.0), (8.0, 0.2)])
@pytest.mark.parametrize(
    "name",
    ["discrete_basic", "moments", "rvs_broadcast", "ppf_with_loc", "isf_with_loc", "interval"],
)
def test_scipys_own(name, args, monkeypatch):
    # The first asks that a pickled frozen form repeat its original's draws. Ours does with a seed.
    dist = PolyaAeppliGen(name="polyaaeppli", seed=0 if name == "discrete_basic" else None)
    monkeypatch.setattr(stats, "polyaaeppli", dist, raising=False)
    test = getattr(scipy_tests, "test_" + name)
    options = {"first_case": True, "num_parallel_threads": 1}
    wanted = inspect.signature(test).parameters
    test("polyaaeppli", args, **{key: value for key, value in options.items() if key in wanted})


def test_scipys_own_on_lists_and_invalid_parameters(monkeypatch):
    monkeypatch.setattr(stats, "polyaaeppli", polyaaeppli, raising=False)
    for method in ["pmf", "logpmf", "cdf", "logcdf", "sf", "logsf", "ppf", "isf"]:
        scipy_tests.test_methods_with_lists(method, "polyaaeppli", (2, 0.3))
    scipy_tests.test_cdf_gh13280_regression("polyaaeppli", (-1, 0.3))


needs_make_distribution = pytest.mark.skipif(
    not hasattr(stats, "Binomial"), reason="make_distribution takes discrete laws from SciPy 1.16"
)


@needs_make_distribution
@pytest.mark.parametrize("lam", [1e9, 1e15])
def test_make_distribution_keeps_central_moments(lam):
    """At p = 1/2 the cumulants are 2, 6, 26 and 150 times lam."""
    new = stats.make_distribution(polyaaeppli)(lam=lam, p=0.5)
    got = [new.moment(order, kind="central") for order in (2, 3, 4)]
    assert_allclose(got, [6 * lam, 26 * lam, 150 * lam + 108 * lam**2], rtol=1e-14)


@needs_make_distribution
def test_make_distribution_finds_a_single_peak():
    new = stats.make_distribution(polyaaeppli)(lam=[30, 8, 0.5, 1000.5], p=[0.9, 0.2, 0.3, 0])
    assert_array_equal(new.mode(), [286, 9, 0, 1000])
    assert_array_equal(new.pmf(2.5), 0)


@needs_make_distribution
def test_make_distribution():
    new, old = stats.make_distribution(polyaaeppli)(lam=2, p=0.3), polyaaeppli(2, 0.3)
    k = np.array([0, 3, 1000])
    assert_array_equal(new.pmf(k), old.pmf(k))
    assert_array_equal(new.logccdf(k), old.logsf(k))
    assert_array_equal(new.iccdf([0.5, 1e-20]), [2, 59])
    got = [new.mean(), new.variance(), new.skewness(), new.entropy(), new.moment(5)]
    assert_allclose(got, [*old.stats("mvs"), 2.1140273504758165, 5249.7185696436], rtol=1e-12)
    assert new.sample((2, 3), rng=np.random.default_rng(0)).shape == (2, 3)


def test_the_frozen_form():
    frozen = polyaaeppli(2, p=0.3, loc=5)
    assert type(frozen) is PolyaAeppliFrozen
    assert repr(frozen) == "polyaaeppli(lam=2, p=0.3, loc=5)"
    assert repr(polyaaeppli(np.arange(7), 0.5)) == "polyaaeppli(lam=[0, 1, 2, ..., 4, 5, 6], p=0.5)"
    assert (frozen.ilogcdf(np.log(0.95)), frozen.ilogsf(np.log(0.05)), frozen.mode()) == (12, 12, 6)
    assert (frozen.a, frozen.b) == (stats.poisson(2, loc=5).a, np.inf)
    assert_allclose([frozen.loss(5), frozen.pgf(1), *frozen.logpmf_grad(5)], [2 / 0.7, 1, -1, 0])
    with pytest.raises(TypeError, match="'p'"):
        polyaaeppli(2)


def test_frozen_forms_have_their_own_random_state():
    first, second = polyaaeppli(2, 0.3), polyaaeppli(2, 0.3)
    first.random_state = 1
    assert second.random_state is polyaaeppli.random_state is not first.random_state
    assert_array_equal(first.rvs(9), second.rvs(9, random_state=1))


def test_help_gives_the_convention():
    assert "scipy.stats.geom" in polyaaeppli.__doc__
    assert ">>> polyaaeppli.pmf" in polyaaeppli.__doc__
