"""Faults that users have met in other discrete distributions, with values to 30 digits rounded."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from numpy import inf, nan
from numpy.testing import assert_allclose, assert_array_equal
from oracle import exact
from plain_laws import own_masses, plain_law
from scipy import stats

from polyaaeppli_scipy import polyaaeppli

FIGURE_2 = (2 * 4000**2 / 8050, 50 / 8050)
OF_COUNTS = ["pmf", "logpmf", "cdf", "logcdf", "sf", "logsf"]
OF_LEVELS = ["ppf", "isf", "ilogcdf", "ilogsf"]
OF_PARAMETERS = ["mean", "var", "std", "median", "entropy", "stats", "support"]

VALUES = [
    ("logsf", 1000, (2, 0.3), -1078.4672147485999),
    ("logcdf", 5, (2000, 0.3), -1968.5585029820068),
    ("logcdf", 100, (8, 0.2), -3.182864852246557e-33),
    ("sf", 1, (0.5, 0.3), 0.18118360938794487),
    ("logsf", 30000, (2, 0.9999), -1.398443591947439),
    ("logpmf", 2e15, (1e15, 0.5), -19.084206465274043),
    ("cdf", 2e8, (1e8, 0.5), 0.5000199060282521),
    ("pmf", 1600, (800, 0.5), 0.0057572915492290705),
    ("pmf", 3, (2, [0, 1e-300]), 0.18044704431548358),
    ("pmf", [0, 1], (0, 0.3), [1, 0]),
    ("ppf", 0.5, (0, 0.3), 0),
    ("isf", 1e-20, (2, 0.3), 59),
    ("ppf", 0.49, (800, 0.5), 1598),
    ("ppf", 0.01, ([1, 2, 3, 4, 5], 0.3), [0, 0, 0, 0, 1]),
    ("isf", [1, 0], (2, 0.3, 5), [4, inf]),
    ("ppf", [0, 1, -0.1, 1.1], (2, 0.3, 5), [4, inf, nan, nan]),
    ("ppf", [0.5, 0, 1], (2, 0.3, [10, 20, 30]), [12, 19, inf]),
    ("pmf", inf, (2, 0.3, inf), nan),
    ("ilogcdf", [-inf, 0, 1], (2, 0.3, 5), [4, inf, nan]),
    ("ilogsf", [0, -inf, 1], (2, 0.3, 5), [4, inf, nan]),
    ("cdf", [2.5, -0.5, -inf, inf], (2, 0.3), [0.5142740762991282, 0, 0, 1]),
    ("pmf", [2.5, inf, -1, 2**64, 10**400], (2, 0.3), 0),
    ("sf", [inf, -inf], (2, 0.3), [0, 1]),
    ("pmf", np.int8(127), (2, 0.3), 8.429297832334987e-50),
    ("cdf", np.uint8(1), (200, 0.3, np.uint8(2)), 0),
    ("pmf", np.int8(27), (2, 0.3, np.int8(-100)), 8.429297832334987e-50),
    ("pmf", 2**70 + 1, (2, 0.3, 2**70), 0.18946939653125777),
    ("pmf", np.array([2**60 + 1]), (2, 0.3, np.uint64(2**60)), [0.18946939653125777]),
    ("pmf", pd.Series([1, None], dtype="Int64"), (2, 0.3), [0.18946939653125777, nan]),
    ("pmf", [1, None, pd.NA], (2, 0.3), [0.18946939653125777, nan, nan]),
    ("pmf", np.ma.array([1, 2], mask=[0, 1]), (2, 0.3), [0.18946939653125777, nan]),
    ("moment", 2, (10**10, 0), 1e20 + 1e10),
    ("moment", 5, (2, 0.3), 5249.7185696436),
    ("logcdf", 100, FIGURE_2, -3510.6946134336513),
    ("logpmf", 4000, FIGURE_2, -5.072195456134423),
    ("logsf", 8000, FIGURE_2, -1526.0370480728834),
    ("ilogcdf", -1500, FIGURE_2, 1078),
    ("ilogsf", -1500, FIGURE_2, 7962),
]


@pytest.mark.parametrize(("name", "x", "args", "want"), VALUES)
def test_values(name, x, args, want):
    # A value's error may grow with its log: see oracle.error_units.
    rtol = 1e-13 if np.any((abs(np.array(want)) < 1e-9) & (np.array(want) != 0)) else 1e-14
    assert_allclose(getattr(polyaaeppli, name)(x, *args), want, rtol=rtol)
    assert_allclose(getattr(polyaaeppli(*args), name)(x), want, rtol=rtol)


def test_published_values():
    """NIST SP 800-22's overlapping-template test, and the manual of R's flexCountReg."""
    nist = [*polyaaeppli.pmf(range(5), 1, 0.5), polyaaeppli.sf(4, 1, 0.5)]
    assert_allclose(nist, [0.367879, 0.183940, 0.137955, 0.099634, 0.069935, 0.140657], atol=5e-7)
    assert_allclose(polyaaeppli.cdf(4, 2, 0.3), 0.7910889, atol=5e-8)
    assert_array_equal(polyaaeppli.ppf([0.5, 0.95], 2, 0.3), [2, 7])


def test_searches_end():
    k = polyaaeppli.ppf(1 - 2**-53, 2, 0.3)
    assert polyaaeppli.cdf(k - 1, 2, 0.3) < 1 - 2**-53 <= polyaaeppli.cdf(k, 2, 0.3)
    # The median is the mean less (1 + 4 p + p^2) / (6 (1 - p^2)) = 0.72, to the nearest count.
    assert polyaaeppli.median(1e12, 0.5) == 2e12 - 1


@pytest.mark.parametrize("args", [(-1, 0.3), (inf, 0.3), (nan, 0.3), (2, 1), (2, -0.1), (2, nan)])
def test_invalid_parameters_give_nan(args):
    frozen = polyaaeppli(*args)
    for name in OF_COUNTS + OF_LEVELS:
        assert np.isnan(getattr(frozen, name)([-inf, -1, 0, 0.5, 1, inf])).all()
    for name in OF_PARAMETERS:
        assert np.isnan(getattr(frozen, name)()).all()
    assert np.isnan([frozen.moment(0), frozen.moment(7), frozen.expect(np.sqrt)]).all()
    assert polyaaeppli.nnlf((*args, 0), [1, 2]) == inf


CONVERSIONS = {
    **{
        str(np.dtype(t)): lambda x, t=t: np.array(x, dtype=t)
        for t in ["i1", "u1", "u8", ">i4", "f2", "f4", ">f8", np.longdouble, object]
    },
    "fraction": lambda x: [Fraction(v) for v in x],
    "decimal": lambda x: [Decimal(v) for v in x],
    "nullable": lambda x: pd.Series(x, dtype="UInt8"),
    "strided": lambda x: np.repeat(np.array(x, dtype=float), 3)[::3],
}


@pytest.mark.parametrize("convert", CONVERSIONS.values(), ids=CONVERSIONS)
def test_any_real_dtype(convert):
    k, lam, loc = [0, 127, 3], [127, 100, 1], [2, 0, 1]
    odd = polyaaeppli(convert(lam), convert([0, 0, 0]), loc=convert(loc))
    plain = polyaaeppli(np.array(lam, dtype=float), 0.0, loc=np.array(loc, dtype=float))
    for name in OF_COUNTS:
        assert_array_equal(getattr(odd, name)(convert(k)), getattr(plain, name)(k))
    for name in [*OF_LEVELS, "interval"]:
        assert_array_equal(getattr(odd, name)(convert([0, 1, 0])), getattr(plain, name)([0, 1, 0]))
    for name in OF_PARAMETERS:
        assert_array_equal(getattr(odd, name)(), getattr(plain, name)())
    assert_array_equal(odd.moment(6), plain.moment(6))
    assert_array_equal(odd.rvs(random_state=1), plain.rvs(random_state=1))
    assert polyaaeppli.nnlf((2, 0.3, -5), convert(k)) == polyaaeppli.nnlf((2, 0.3, -5), k)


@pytest.mark.parametrize("convert", [*CONVERSIONS.values(), np.array])
def test_input_is_left_alone(convert):
    k = convert([0, 127, 3])
    assert_array_equal(polyaaeppli.sf(k, 2, 0.3), polyaaeppli.sf([0.0, 127.0, 3.0], 2, 0.3))
    assert list(k) == [0, 127, 3]


def test_empty_and_zero_dimensional_arrays():
    empty = np.empty((0, 2))
    for name in OF_COUNTS + OF_LEVELS:
        assert getattr(polyaaeppli, name)(empty, 2, 0.3, loc=1).shape == (0, 2)
        assert type(getattr(polyaaeppli, name)(np.array(0), np.array(2), 0.3)) is np.float64
    for name in ["mean", "median", "entropy", "rvs"]:
        assert getattr(polyaaeppli, name)(empty, 0.3).shape == (0, 2)
    assert polyaaeppli.moment(6, empty, 0.3).shape == (0, 2)


@pytest.mark.parametrize("bad", ["1", [b"1"], 1j, [1 + 0j], np.array([1, "1"], dtype=object)])
def test_text_and_complex_input_name_the_argument(bad):
    first = dict.fromkeys(OF_COUNTS, "k") | {"ppf": "q", "isf": "q", "ilogcdf": "logq"}
    first |= {"ilogsf": "logq", "interval": "confidence", "moment": "order"}
    for method in [*first, *OF_PARAMETERS, "rvs"]:
        good = ({first[method]: 1} if method in first else {}) | {"lam": 2, "p": 0.3, "loc": 1}
        for name in good:
            with pytest.raises(TypeError, match=f"`{name}` must hold real numbers"):
                getattr(polyaaeppli, method)(**good | {name: bad})


@pytest.mark.parametrize("lam", [0, 5e-324, 1e-200, 1, 1e15, 1.7e308])
@pytest.mark.parametrize("p", [0, 5e-324, 0.5, 1 - 2**-53])
def test_valid_input_never_warns_or_gives_nan(lam, p):
    frozen = polyaaeppli(lam, p, loc=-3)
    with np.errstate(all="raise"):
        results = [getattr(frozen, name)([-inf, 0, 1e308, inf]) for name in OF_COUNTS]
        results += [getattr(frozen, name)() for name in OF_PARAMETERS]
        results += [frozen.stats("sk"), frozen.interval(0.9), frozen.expect()]
        results += [frozen.moment(order) for order in (1, 2, 9, 40)]
    assert not np.isnan(np.hstack(results)).any()


def test_numbers_past_the_range_of_a_double_keep_their_sign():
    assert polyaaeppli.cdf([-(10**400), 10**400], 2, 0.3).tolist() == [0, 1]
    huge = np.finfo(np.longdouble).max
    assert polyaaeppli.cdf(np.array([-huge, huge]), 2, 0.3).tolist() == [0, 1]
    assert np.isnan(polyaaeppli.ppf(1, 2, 0.3, loc=-np.inf))


def test_huge_integers_are_shifted_exactly_beside_floats():
    mass = polyaaeppli.pmf([2**60 + 1, 0.5], 2, 0, loc=[2**60, -0.5])
    assert_allclose(mass, 2 * np.exp(-2))
    assert_array_equal(polyaaeppli.cdf([2**60, 0.5], 2, 0, loc=[inf, 2**60]), 0)
    assert polyaaeppli.cdf(inf, 2, 0, loc=2**60) == 1
    assert_allclose(polyaaeppli.logpmf(2**53 + 1, 2**53, 0, loc=1), -np.log(2**54 * np.pi) / 2)


@pytest.mark.parametrize(("k", "loc"), [(2**53 + 1, 2), (-2, -(2**53) - 1)])
def test_a_huge_integer_and_a_small_one_are_subtracted_exactly(k, loc):
    """One count less would take 4e-9 from the tail."""
    want = float(exact(2**53 - 1, 2**53, 0)["cdf"])
    assert_allclose(polyaaeppli.cdf(k, 2.0**53, 0, loc), want, rtol=1e-12)


@pytest.mark.parametrize("dist", [polyaaeppli, own_masses], ids=["plain", "subclass"])
@pytest.mark.parametrize("loc", [0.1, -0.7, 1 / 3, -5.3, 1e-20, -3, 1e9 + 0.1])
def test_the_support_is_the_counts_plus_loc_in_doubles(dist, loc):
    law, frozen, counts = plain_law(2, 0.3), dist(2, 0.3, loc), np.arange(40)
    points = counts + loc
    below, above = np.nextafter(points, -inf), np.nextafter(points, inf)
    for x, offset in [(points, 0), (below, -0.5), (above, 0.5)]:
        has_mass_in_scipy = stats.poisson.pmf(x, 2, loc) > 0
        unshifted = np.where(has_mass_in_scipy & (loc % 1 != 0), counts, counts + offset)
        for name in OF_COUNTS:
            want = [float(law.at(k)[name]) for k in unshifted]
            assert_allclose(getattr(frozen, name)(x), want, rtol=1e-13)
    assert_array_equal(frozen.ppf(frozen.cdf(points[:20])), points[:20])
    assert_allclose(dist.nnlf((2, 0.3, loc), points), -law.log_masses[:40].sum())
    masses = [frozen.expect(np.ones_like, lb=x, ub=x) for x in points]
    assert_allclose(masses, np.exp(law.log_masses[:40]), rtol=1e-13)


@pytest.mark.parametrize("dist", [polyaaeppli, own_masses], ids=["plain", "subclass"])
def test_a_typed_point_has_mass_wherever_it_has_in_scipy(dist):
    counts, hundredths = np.meshgrid(np.arange(12), np.arange(-299, 300))
    points, loc = (100 * counts + hundredths) / 100, hundredths / 100
    has_mass = stats.poisson.pmf(points, 5, loc) > 0
    assert np.any(has_mass & (counts + loc != points))
    counts, points, loc = counts[has_mass], points[has_mass], loc[has_mass]
    law = plain_law(5, 0.5)
    for name in OF_COUNTS:
        want = np.array([float(law.at(k)[name]) for k in range(12)])
        assert_allclose(getattr(dist, name)(points, 5, 0.5, loc), want[counts], rtol=1e-13)
    assert_array_equal(dist.ppf(dist.cdf(points, 5, 0.5, loc), 5, 0.5, loc), counts + loc)
    assert_array_equal(dist.isf(dist.sf(points, 5, 0.5, loc), 5, 0.5, loc), counts + loc)


@pytest.mark.parametrize(("point", "count", "loc"), [(4.1, 4, 0.1), (3.28, 3, 0.28)])
def test_formulas_know_a_count_at_a_fractional_loc(point, count, loc):
    shifted, frozen = polyaaeppli(2, 0.3, loc), polyaaeppli(2, 0.3)
    assert shifted.loss(point, order=2) == frozen.loss(count, order=2)
    assert shifted.logpmf_grad(point) == frozen.logpmf_grad(count)
    assert_allclose(shifted.expect(np.ones_like, lb=point, ub=point), frozen.pmf(count))
    assert_allclose(polyaaeppli.nnlf((2, 0.3, loc), [point]), -frozen.logpmf(count))


@pytest.mark.parametrize("dist", [polyaaeppli, own_masses], ids=["plain", "subclass"])
def test_draws_refuse_a_fractional_loc(dist):
    with pytest.raises(ValueError, match=r"`loc` must be whole; .* loc=0.5 at index 1"):
        dist.rvs(2, 0.3, loc=[1, 0.5])
