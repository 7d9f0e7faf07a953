"""Overrides and options act as they do on SciPy's Poisson, which ours equals at p = 0."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy import inf, nan
from numpy.testing import assert_allclose, assert_array_equal
from oracle import exact, exact_masses
from scipy import stats

from polyaaeppli_scipy import PolyaAeppliGen, polyaaeppli

Poisson = type(stats.poisson)
COUNTS, LEVELS, RATES = [-1, 0, 1, 2, 2.5, 4, 9], [0, 0.05, 0.5, 0.97, 1, 2], [[-1], [2], [6]]
CALLS = {
    **dict.fromkeys(["pmf", "logpmf", "cdf", "logcdf", "sf", "logsf"], (COUNTS,)),
    **dict.fromkeys(["ppf", "isf"], (LEVELS,)),
    **dict.fromkeys(["mean", "var", "std", "median", "stats", "support"], ()),
}


def scaled(name, factor):
    def members(base):
        def hook(self, *args, **kwds):
            return factor * getattr(base, name)(self, *args, **kwds)

        return {name: hook}

    return members


def constant(name, value):
    return lambda base: {name: lambda self, *args, **kwds: value}


OVERRIDES = {
    **{name: scaled(name, 0.5) for name in ("_pmf", "_cdf", "_sf")},
    **{name: scaled(name, 2) for name in ("_logpmf", "_logcdf", "_logsf", "_ppf", "_isf")},
    "_argcheck": lambda base: {"_argcheck": lambda self, lam, *p: (lam > 0) & (lam < 5)},
    "_get_support": constant("_get_support", (1, 5)),
    "_stats": lambda base: {"_stats": lambda self, lam, *p: (lam + 1, lam + 2, lam, lam)},
}
OPTIONS = {"a": {"a": 1}, "b": {"b": 3}, "badvalue": {"badvalue": -1}}


def pair(members=lambda base: {}, **options):
    classes = (type("Mine", (base,), members(base)) for base in (PolyaAeppliGen, Poisson))
    ours, theirs = (cls(name="mine", **options) for cls in classes)
    theirs.badvalue = float(theirs.badvalue)  # with an int, SciPy's moments are cut to ints
    return ours, theirs


@pytest.mark.parametrize("name", CALLS)
@pytest.mark.parametrize("change", [*OVERRIDES, *OPTIONS])
@np.errstate(invalid="ignore")  # SciPy's `std` takes the root of `badvalue`
def test_methods_equal_poissons(change, name):
    ours, theirs = pair(OVERRIDES[change]) if change in OVERRIDES else pair(**OPTIONS[change])
    with np.errstate(all="ignore"):
        want = np.array(getattr(theirs, name)(*CALLS[name], RATES, loc=1))
    if name in ("ppf", "isf", "logcdf"):  # at the ends, SciPy may skip the check of the parameters
        want = np.where(theirs._argcheck(np.array(RATES)), want, theirs.badvalue)
    assert_allclose(getattr(ours, name)(*CALLS[name], RATES, 0, loc=1), want, rtol=1e-12)
    assert_allclose(getattr(ours(RATES, 0, loc=1), name)(*CALLS[name]), want, rtol=1e-12)


@pytest.mark.parametrize("change", ["_pmf", "_get_support", "_stats", "a", "b"])
def test_sums_equal_poissons(change):
    ours, theirs = pair(OVERRIDES[change]) if change in OVERRIDES else pair(**OPTIONS[change])
    assert_allclose(ours.expect(np.sqrt, (2, 0), loc=1), theirs.expect(np.sqrt, (2,), loc=1))
    bounds = {"lb": 2, "ub": 3, "conditional": True}
    assert_allclose(ours.expect(args=(2, 0), **bounds), theirs.expect(args=(2,), **bounds))
    assert_allclose(ours.entropy(2, 0), theirs.entropy(2))
    for order in (1, 2, 6):
        assert_allclose(ours.moment(order, 2, 0), theirs.moment(order, 2))
    assert_allclose(ours.nnlf((2, 0, 0), [1, 3]), theirs.nnlf((2, 0), [1, 3]))


def test_hooks_of_moments_entropy_and_draws():
    assert pair(constant("_munp", 7.0))[0].moment(6, 2, 0.3) == 7
    assert pair(constant("_entropy", 7.0))[0].entropy(2, 0.3) == 7
    drawn = pair(constant("_rvs", np.array([7, 8])))[0].rvs(2, 0.3, 1, 2)
    assert_array_equal(drawn, [8, 9])


class Positive(PolyaAeppliGen):
    def _get_support(self, lam, p):
        return 1, inf

    def _pmf(self, k, lam, p):
        return super()._pmf(k, lam, p) / -np.expm1(-lam)


def test_a_truncated_law():
    frozen = Positive(name="positive")(2, 0.3)
    masses = np.array(exact_masses(2, 0.3, 200)[1:], dtype=float) / -np.expm1(-2)
    assert_allclose(frozen.pmf(range(200)).sum(), 1)
    assert_allclose(frozen.expect(), masses @ np.arange(1, 201))
    assert_allclose(frozen.entropy(), stats.entropy(masses))
    assert frozen.support() == (1, inf)
    assert_array_equal(frozen.ilogcdf([-inf, 0]), [0, inf])
    assert_array_equal(frozen.ilogsf([-inf, 0]), [inf, 0])
    assert pickle.loads(pickle.dumps(frozen)).pmf(0) == 0


@pytest.mark.parametrize("changed", [Positive(), PolyaAeppliGen(a=1), PolyaAeppliGen(b=9)])
def test_formulas_refuse_another_law(changed):
    for name, args in {"pgf": [1], "loss": [1], "logpmf_grad": [1], "mode": []}.items():
        with pytest.raises(NotImplementedError, match=f"`{name}` is a formula"):
            getattr(changed(2, 0.3), name)(*args)
    with pytest.raises(NotImplementedError, match="from_moments"):
        changed.from_moments(2, 3)


def test_a_narrowed_check_reaches_every_method():
    narrow = pair(OVERRIDES["_argcheck"], badvalue=-7)[0]
    for name, args in {
        **{name: [-0.5] for name in ("ilogcdf", "ilogsf", "pgf", "loss")},
        **{"logpmf_grad": [1], "interval": [0.9], "moment": [6], "mode": [], "entropy": []},
    }.items():
        got = np.array(getattr(narrow, name)(*args, [2, 6], 0.3, 1))
        assert_array_equal(got[..., 0], getattr(polyaaeppli, name)(*args, 2, 0.3, 1))
        assert np.all(got[..., 1] == -7)
    assert narrow.loss(k=3, lam=2, p=0.3, order=2) == polyaaeppli.loss(3, 2, 0.3, order=2)
    assert narrow.expect(args=(6, 0.3)) == -7
    assert narrow.expect(np.sqrt, (2, 0.3)) == polyaaeppli.expect(np.sqrt, (2, 0.3))
    assert narrow.stats(2, 0.3, 1, "k") == polyaaeppli.stats(2, 0.3, moments="k")
    assert_array_equal(narrow.rvs(2, 0.3, 1, 9, 0), polyaaeppli.rvs(2, 0.3, 1, 9, 0))
    with pytest.raises(ValueError, match="Domain error"):
        narrow.rvs(6, 0.3)


def test_log_quantiles_follow_the_hooks_that_they_invert():
    level = float(exact(50, 2, 0.3)["logsf"]) + 1e-9
    assert pair(scaled("_logsf", 2))[0].ilogsf(2 * level, 2, 0.3) == 50
    level = float(exact(3, 90, 0.3)["logcdf"]) - 1e-9
    assert pair(scaled("_logcdf", 2))[0].ilogcdf(2 * level, 90, 0.3) == 3
    doubled = pair(scaled("_ppf", 2))[0]
    assert doubled.ilogcdf(np.log(0.95), 2, 0.3) == doubled.ilogsf(np.log(0.05), 2, 0.3) == 14
    for logq in (-1000, -1e-20):
        with pytest.raises(ValueError, match="rounds to 0 or 1"), np.errstate(all="raise"):
            doubled.ilogsf([-1, logq], 2, 0.3)


def test_options_set_later_and_pickled():
    mine = PolyaAeppliGen(name="mine")
    mine.badvalue = -1
    assert pickle.loads(pickle.dumps(mine)).pmf(1, -2, 0.3) == -1
    mine.badvalue = nan
    assert np.isnan(mine.pmf(1, -2, 0.3))
    frozen = polyaaeppli(2, 0.3)
    frozen.dist.a = 1
    assert frozen.pmf(0) == 0 < polyaaeppli.pmf(0, 2, 0.3)


def test_dtypes_and_missing_values_on_a_changed_instance():
    mine = PolyaAeppliGen(b=200)
    assert mine.cdf(np.uint8(1), 200, 0.3, loc=np.uint8(2)) == 0
    got = mine.pmf(pd.Series([1, None], dtype="Int64"), 2, 0.3)
    assert_allclose(got, [0.18946939653125777, nan])
    assert np.isnan(mine.logcdf(inf, -1, 0.3))
    with pytest.raises(TypeError, match="`p` must hold real numbers"):
        mine.ppf(0.5, 2, "0.3")


def test_a_subclass_with_another_shape():
    class Inflated(PolyaAeppliGen):
        def _argcheck(self, lam, p, extra):
            return super()._argcheck(lam, p) & (extra >= 0)

        def _ppf(self, q, lam, p, extra):
            return super()._ppf(np.maximum(q - extra, 1e-300) / (1 - extra), lam, p)

        def _pmf(self, k, lam, p, extra):
            return (1 - extra) * super()._pmf(k, lam, p) + extra * (k == 0)

    inflated = Inflated(name="inflated", shapes="lam, p, extra")
    assert_allclose(inflated.pmf(0, 2, 0.3, extra=[0.5, -1]), [(1 + np.exp(-2)) / 2, nan])
    assert_allclose(inflated.expect(None, (2, 0.3, 0.5), loc=0.5), 0.5 + 1 / 0.7)


def test_keywords_and_loc_reach_a_changed_instance():
    ours, theirs = pair(b=30)
    assert_allclose(ours.moment(2, lam=2, p=0, loc=3), theirs.moment(2, 2, loc=3))
    assert_allclose(ours.expect(args=(2, 0), loc=3), 5)
    assert ours.interval(0.9, lam=2, p=0, loc=3) == theirs.interval(0.9, 2, loc=3)
    assert np.isnan([ours.ppf(1, 2, 0, loc=nan), PolyaAeppliGen(a=1).ppf(1, 2, 0, loc=-inf)]).all()
    with pytest.raises(ValueError, match="`p` must be one number"):
        ours.expect(args=(2, [0, 0.1]))
    with pytest.raises(TypeError):
        ours.rvs(2, 0, 0, 5, 0, "one too many")


@pytest.mark.parametrize("options", [{"inc": 2}, {"a": -inf}])
def test_sums_off_the_plain_grid_are_scipys(options):
    ours, theirs = pair(**options)
    with np.errstate(all="ignore"):
        want = theirs.expect(np.cos, (2,), loc=1)
    assert_allclose(ours.expect(np.cos, (2, 0), loc=1), want)


def test_hooks_that_leave_the_masses_alone_keep_the_formulas():
    """A sum over these masses would pass its limit."""
    mine = pair(OVERRIDES["_stats"])[0]
    assert_allclose(mine.moment(6, 1e15, 0.5), 2e15**6)
    assert_allclose(mine.entropy(1e12, 0.5), np.log(2 * np.pi * np.e * 6e12) / 2)
    assert_allclose(mine.expect(args=(1e12, 0.5)), 2e12)
    with pytest.raises(ValueError, match=r"limit of 2\*\*28"):
        Positive().expect(args=(1e12, 0.5))


def test_a_sum_over_changed_masses_is_not_cut_short():
    """SciPy's stops after 1,000 terms."""
    assert_allclose(Positive().expect(args=(2, 0.999)), 2000 / -np.expm1(-2))
    atom = np.exp(-2)
    want = (polyaaeppli.entropy(2, 0.999) - 2 * atom) / (1 - atom) + np.log1p(-atom)
    assert_allclose(Positive().entropy(2, 0.999), want)


def test_log_quantiles_by_search_at_the_first_counts():
    mine = pair(lambda base: scaled("_logcdf", 1)(base) | scaled("_logsf", 1)(base))[0]
    levels = np.array([0.01, 0.2, 0.5, 0.9])
    assert_array_equal(mine.ilogcdf(np.log(levels), 2, 0), stats.poisson.ppf(levels, 2))
    assert_array_equal(mine.ilogsf(np.log(levels), 2, 0), stats.poisson.isf(levels, 2))


def test_freezing_keeps_the_options_and_the_class():
    class Plain(PolyaAeppliGen):
        def __init__(self, **options):
            super().__init__(**options)
            self.notes = []

    plain = Plain()
    assert plain(2, 0.3).dist.notes is not plain.notes
    frozen = PolyaAeppliGen(a=1, b=9)(2, 0.3)
    assert (frozen.a, frozen.b) == (1, 9)


def test_a_frozen_form_that_is_changed_later_has_its_own_moments():
    frozen = polyaaeppli(2, 0)
    frozen.dist.b = 1
    assert_allclose(frozen.moment(6), 2 * np.exp(-2))
    assert_allclose(polyaaeppli.moment(6, 2, 0), stats.poisson.moment(6, 2))


def test_levels_and_shapes_by_keyword():
    ours = pair(b=30)[0]
    assert ours.ilogcdf(0, 2, 0) == ours.ilogsf(-inf, 2, 0) == 30
    assert ours.ppf(q=0.9, lam=2, p=0) == stats.poisson.ppf(0.9, 2)
    assert ours.ilogsf(logq=np.log(0.01), lam=2, p=0) == stats.poisson.isf(0.01, 2)
    assert_allclose(pair(OVERRIDES["_logpmf"])[0]._pmf(0, lam=2, p=0), np.exp(-4))


def test_an_own_entropy_outranks_changed_masses():
    mine = pair(lambda base: OVERRIDES["_pmf"](base) | constant("_entropy", 7.0)(base))[0]
    assert_array_equal([mine.entropy(2, 0.3), mine.entropy(2, 0.3, loc=nan)], [7, nan])


@pytest.mark.parametrize("change", ["_pmf", "_sf", "_cdf"])
@pytest.mark.parametrize("bounds", [(2, 4), (3, 3), (3, None), (None, 3), (1, 1)])
@pytest.mark.parametrize("conditional", [False, True])
def test_expect_within_bounds_on_a_changed_law(change, bounds, conditional):
    ours, theirs = pair(OVERRIDES[change])
    want = theirs.expect(None, (2,), 0, *bounds, conditional)
    assert_allclose(ours.expect(None, (2, 0), 0, *bounds, conditional), want)


def test_limits_of_a_sum_that_is_left_to_scipy():
    ours = pair(inc=2)[0]
    with pytest.warns(RuntimeWarning, match="did not converge"):
        ours.expect(args=(50, 0), maxcount=4, chunksize=2)


def test_edges_of_a_changed_instance_give_no_warning():
    assert np.isnan(Positive().expect(args=(2, 0), lb=5, ub=4, conditional=True))
    assert Positive().expect(args=(2, 0), lb=1e12) == 0
    assert_array_equal(PolyaAeppliGen(b=9).support(2, 0, loc=-inf), [-inf, -inf])
    assert_array_equal(polyaaeppli.support(2, 0, loc=-inf), [-inf, nan])


def test_a_log_quantile_by_search_inverts_its_tail_exactly():
    mine = pair(lambda base: scaled("_logcdf", 1)(base) | scaled("_logsf", 1)(base))[0]
    k = np.arange(9)
    assert_array_equal(mine.ilogcdf(mine.logcdf(k, 2, 0.3), 2, 0.3), k)
    assert_array_equal(mine.ilogsf(mine.logsf(k, 2, 0.3), 2, 0.3), k)


def test_an_unknown_class_keyword_is_refused():
    with pytest.raises(TypeError, match="keyword"):
        type("Mine", (PolyaAeppliGen,), {}, colour="red")


def test_the_class_stands_straight_on_scipys():
    assert PolyaAeppliGen.__bases__ == (stats.rv_discrete,)


@pytest.mark.parametrize(
    ("name", "first"),
    [
        *((name, [3]) for name in ("pmf", "logpmf", "cdf", "logcdf", "sf", "logsf")),
        *((name, [0.5]) for name in ("ppf", "isf")),
        *((name, [-1]) for name in ("ilogcdf", "ilogsf")),
        *((name, []) for name in ("entropy", "rvs")),
    ],
)
def test_a_plain_instance_runs_its_hook_without_masks(name, first, monkeypatch):
    """The parameters are invalid, so a mask would keep them from the hook."""
    calls = []

    def hook(self, *args, **kwds):
        calls.append([float(arg) for arg in args])
        return np.float64(7)

    monkeypatch.setattr(PolyaAeppliGen, "_" + name, hook)
    getattr(polyaaeppli, name)(*first, -2, 0.3)
    assert calls == [[*first, -2, 0.3]]


def test_a_hook_set_on_one_instance_is_run():
    mine = PolyaAeppliGen()
    mine._entropy = lambda lam, p: {2: 7, 3: 8}[float(lam)]  # it never sees an invalid lam
    assert_array_equal(mine.entropy([2, 3, -1], 0.3), [7, 8, nan])
    mine._cdf = lambda k, lam, p: np.full(k.shape, 0.25)
    assert_array_equal(mine.cdf([-1, 3, inf], 2, 0.3), [0, 0.25, 1])


@pytest.mark.parametrize("dist", [polyaaeppli, PolyaAeppliGen(b=30)], ids=["plain", "changed"])
def test_no_argument_is_dropped(dist):
    for call in [
        lambda: dist.expect(args=(2, 0.3), upper=5),
        lambda: dist.rvs(2, 0.3, 0, 4, size=3),
        lambda: dist.rvs(2, 0.3, 0, 4, 1, random_state=2),
        lambda: dist.stats(2, 0.3, 0, "k", moments="m"),
    ]:
        with pytest.raises(TypeError, match="argument"):
            call()


@pytest.mark.skipif(not hasattr(stats, "Binomial"), reason="it needs SciPy 1.16")
def test_make_distribution_sums_the_entropy_of_changed_masses():
    class PositiveInLogs(PolyaAeppliGen):
        def _get_support(self, lam, p):
            return 1, inf

        def _logpmf(self, k, lam, p):
            return super()._logpmf(k, lam, p) - np.log(-np.expm1(-lam))

    masses = np.array(exact_masses(2, 0.3, 200)[1:], dtype=float)
    new = stats.make_distribution(PositiveInLogs(name="positive"))(lam=2, p=0.3)
    assert_allclose(new.entropy(), stats.entropy(masses))
