"""`upper` and `exposure`, alone and together."""

import pickle

import numpy as np
import pytest
from calibration import clustered_counts
from mpmath import mp
from numpy import inf, nan
from numpy.testing import assert_allclose, assert_array_equal
from oracle import exact_cell, exact_expansion
from scipy import optimize, stats

from polyaaeppli_scipy import fit_mle, polyaaeppli
from polyaaeppli_scipy._fit import likelihood

# Children of 9,120 women in the General Social Survey, and the affairs in Fair (1978).
CHILDREN = {
    "counts": range(9),
    "upper": [*range(8), inf],
    "weights": [2127, 1544, 2338, 1474, 790, 376, 208, 100, 163],
}
AFFAIRS = {
    "counts": [0, 1, 2, 3, 4, 11],
    "upper": [0, 1, 2, 3, 10, inf],
    "weights": [451, 34, 17, 19, 42, 38],
}
TIMES = {
    "counts": [0, 3, 1, 19, 0, 44],
    "exposure": [0.5, 1, 2, 2, 3, 9],
    "weights": [3, 1, 2, 1, 1, 1],
}
CASES = {
    "affairs": AFFAIRS,
    "exposures": TIMES,
    "both": TIMES | {"upper": [0, 5, 1, inf, 2, 44]},
    "far tail": {
        "counts": [0, 1, 2, 3000],
        "upper": [0, 1, 2, 3010],
        "weights": [1e7, 1e6, 2e5, 1],
    },
    "three cells": {"counts": [0, 1, 5], "upper": [0, 4, inf], "weights": [9, 5, 3]},
}


def columns(case):
    counts = np.array(case["counts"], dtype=float)
    rest = case.get("upper", counts), case.get("exposure", 1), case["weights"]
    return np.array(np.broadcast_arrays(counts, *rest), dtype=float)


def loglik(case, lam, p):
    low, high, times, weights = columns(case)
    with np.errstate(all="ignore"):
        return (
            np.log(polyaaeppli.sf(low - 1, lam * times, p) - polyaaeppli.sf(high, lam * times, p))
            @ weights
        )


@pytest.mark.parametrize(
    ("case", "want"),
    [(CHILDREN, (1.548332, 0.259745, -16953.68782)), (AFFAIRS, (0.286591, 0.833217, -577.95034))],
)
def test_published_tables(case, want):
    fit = fit_mle(**case)
    assert_allclose(fit.params, want[:2], rtol=0, atol=5e-7)
    assert_allclose(fit.loglik, want[2], rtol=0, atol=5e-6)
    rows = [np.repeat(case[name], case["weights"])[::-1] for name in ("counts", "upper")]
    assert fit_mle(rows[0], upper=rows[1]).params == fit.params


@pytest.mark.parametrize("stretch", [likelihood._STRETCH, 4, 1], ids=["whole", "by 4", "by 1"])
@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_maximum_and_covariance_by_the_oracle(case, stretch, monkeypatch):
    monkeypatch.setattr(likelihood, "_STRETCH", stretch)

    def exact_loglik(lam, p):
        return mp.fsum(w * exact_cell(a, b, lam * t, p) for a, b, t, w in columns(case).T.tolist())

    fit = fit_mle(**case)
    want = exact_expansion(exact_loglik, fit, "1e-8")
    slopes = 2 * want.gradient * fit.stderr  # across one standard error on either side
    assert_allclose(slopes, 0, atol=1e-8)
    assert_allclose(fit.cov, want.cov, rtol=1e-7)
    assert_allclose(fit.loglik, want.loglik, rtol=1e-13)


@pytest.mark.parametrize("name", ["affairs", "exposures", "both"])
def test_intervals_and_the_poisson_test(name):
    case = CASES[name]
    fit = fit_mle(**case)

    def deviance(f, low, high):
        found = optimize.minimize_scalar(
            lambda x: -f(x), bounds=(low, high), options={"xatol": 1e-9}
        )
        return 2 * (fit.loglik + found.fun)

    interval = fit.confidence_interval(0.8)
    ends = [deviance(lambda p, x=x: loglik(case, x, p), 0.2, 0.99) for x in interval.lam]
    ends += [deviance(lambda lam, x=x: loglik(case, lam, x), 0.01, 4) for x in interval.p]
    assert_allclose(ends, stats.chi2.ppf(0.8, 1), rtol=1e-7)
    assert_allclose(fit.test_poisson().statistic, deviance(lambda x: loglik(case, x, 0), 0.5, 6))
    loaded = pickle.loads(pickle.dumps(fit))
    assert (str(loaded), loaded.confidence_interval(0.8)) == (str(fit), interval)


def test_what_changes_nothing():
    counts = [0, 0, 1, 5, 9]
    plain = fit_mle(counts)
    assert str(fit_mle(counts, upper=counts)) == str(plain)
    assert fit_mle([*counts, 0], upper=[*counts, inf]).params == plain.params
    assert (
        fit_mle([*counts, nan, 3], weights=[1] * 6 + [nan], nan_policy="omit").params
        == plain.params
    )
    idle = fit_mle(
        [*counts, 0, 7, 2],
        exposure=[4] * 5 + [0, 0, nan],
        weights=[1] * 6 + [0, 1],
        nan_policy="omit",
    )
    for scaled in (fit_mle(counts, exposure=4), idle):
        assert_allclose(scaled.params, (plain.params.lam / 4, plain.params.p), rtol=1e-13)
        assert scaled.nobs == 5
        assert scaled.distribution.args == scaled.params
        assert "for an exposure of 1" in str(scaled)


@pytest.mark.parametrize("exposure", [1e-100, 1e100])
def test_exposures_at_their_limits(exposure):
    lam, p = fit_mle([0, 0, 1, 5, 9]).params
    assert_allclose(fit_mle([0, 0, 1, 5, 9], exposure=exposure).params, (lam / exposure, p))


def test_boundaries():
    even = fit_mle([2, 4, 9], exposure=[1, 2, 4])
    assert_allclose([*even.params, *even.stderr], [15 / 7, 0, 15**0.5 / 7, nan])
    zeros = fit_mle([0, 0], exposure=[1, 3]).confidence_interval()
    assert_allclose(zeros, [(0, stats.chi2.ppf(0.95, 1) / 8), (0, 1)])
    # The chance of 4 to 6 peaks where P(3) = P(6).
    narrow = fit_mle([4], upper=[6], weights=[10])
    lam = 120 ** (1 / 3)
    curvature = 10 * stats.poisson.pmf(3, lam) * 3 / lam / stats.poisson.pmf([4, 5, 6], lam).sum()
    assert_allclose([*narrow.params, *narrow.stderr], [lam, 0, curvature**-0.5, nan])
    assert narrow.test_poisson() == (0, 1)


@pytest.mark.parametrize("axis", [None, 0])
@pytest.mark.parametrize(
    ("counts", "exposure", "is_inside"),
    [
        ([0, 1, 1, 20], [1, 1, 1, 9], True),
        ([1, 0, 7], [0.2, 1, 9], False),
        ([0, 0, 5], [1, 1, 5], True),
    ],
)
def test_p_is_zero_just_when_the_likelihood_falls_from_there(counts, exposure, is_inside, axis):
    """In each case, Pearson's statistic over the number of counts would point the other way."""
    means = np.sum(counts) / np.sum(exposure) * np.array(exposure)
    assert (np.mean((counts - means) ** 2 / means) > 1) != is_inside

    def height(p):
        return mp.fsum(exact_cell(k, k, m * (1 - p), p) for k, m in zip(counts, means, strict=True))

    assert (height(1e-6) > height(0)) == is_inside
    fit = fit_mle(counts, exposure=exposure, axis=axis)
    assert (fit.params.p > 0) == is_inside
    assert fit.loglik >= max(map(height, np.linspace(0, 0.5, 11))) - 1e-12


def test_chi_square_and_plot_keep_cells_whole(close_figures):
    fit = fit_mle(**AFFAIRS)
    test, ax = fit.goodness_of_fit(), fit.plot()
    expected = [
        601 * float(mp.exp(exact_cell(a, b, *fit.params))) for a, b in columns(AFFAIRS)[:2].T
    ]
    assert_array_equal(test.edges, [0, 1, 2, 3, 4, 11, inf])
    assert_allclose(test[:3], [*stats.chisquare(AFFAIRS["weights"], expected, ddof=2), 3])
    assert [label.get_text() for label in ax.get_xticklabels()] == [*"0123", "4 to 10", "11+"]
    assert [bar.get_height() for bar in ax.patches] == AFFAIRS["weights"]
    assert_allclose(ax.lines[0].get_ydata(), expected)
    assert "80 of the observations" in str(fit)
    overlapping = fit_mle([0, 1, 2, 3, 2, 7, 9], upper=[0, 1, 2, 5, 3, 7, 9], weights=[30] * 7)
    assert_array_equal(overlapping.goodness_of_fit().edges[:4], [0, 1, 2, 6])


@pytest.mark.parametrize("lam", [2, 1e5])
def test_chi_square_and_plot_sum_over_exposures(lam, close_figures):
    rng = np.random.default_rng(0)
    times = rng.uniform(0.5, 2, 150)
    counts = clustered_counts(rng, lam * times, 0.4, 150)
    fit = fit_mle(counts, exposure=times)
    test, (fitted, poisson) = fit.goodness_of_fit(), fit.plot().lines
    rows = polyaaeppli(fit.params.lam * times[:, None], fit.params.p)
    assert_allclose(test.expected, np.diff(rows.cdf(test.edges - 1)).sum(axis=0))
    assert test.df > 5
    assert test.pvalue > 0.05
    x = fitted.get_xdata()
    edges = np.append(x, 2 * x[-1] - x[-2]) - (x[1] - x[0] + 1) / 2
    assert_allclose(fitted.get_ydata(), np.diff(rows.cdf(edges)).sum(axis=0), atol=1e-9)
    means = times[:, None] * counts.sum() / times.sum()
    assert_allclose(poisson.get_ydata(), np.diff(stats.poisson.cdf(edges, means)).sum(0), atol=1e-9)


@pytest.mark.parametrize(
    ("counts", "options", "message"),
    [
        ([1, 5], {"upper": [1, 4]}, "`upper` is below its count.*count=5, upper=4.0 at index 1"),
        ([1, 5], {"upper": [1, 5.5]}, "`upper` has a fractional"),
        ([1, 5], {"upper": [1, nan]}, "`upper` has a missing"),
        ([1, 5], {"upper": [1, 5], "axis": 0}, "`upper` cannot be combined with `axis`"),
        ([0, 5], {"exposure": [0, 0]}, "above 0 has no exposure.*count=5 at index 1"),
        ([0, 1], {"exposure": [1, 0], "weights": [1, 0.5]}, "above 0 has no exposure"),
        ([0, 5], {"exposure": [1, -1]}, "`exposure` has a negative"),
        ([0, 5], {"exposure": [1, inf]}, "`exposure` has an infinite"),
        ([0, 5], {"exposure": [1, 1e-200]}, "limits of 1e-100.*value=1e-200"),
        ([0, 5], {"exposure": [1e200, 1]}, "limits of 1e-100"),
        ([0, 5], {"exposure": [1]}, "length 1.*length 2"),
        ([0, 5], {"nan_policy": "propagate"}, "`nan_policy`"),
        ([nan], {"nan_policy": "omit"}, "No observation is left"),
        ([0], {"upper": inf}, "cannot determine"),
        ([3, 8], {"upper": inf}, "cannot determine.*each has no upper end$"),
        ([0, 0], {"upper": [0, 3]}, "cannot determine.*each starts at 0$"),
        ([0, 1], {"upper": [0, inf]}, "cannot determine"),
        ([0, 4], {"upper": [3, inf], "weights": [9, 2]}, "cannot determine"),
        ([0, 2], {"upper": [0, inf]}, "cannot determine"),
    ],
)
def test_refusals(counts, options, message):
    with pytest.raises(ValueError, match=message):
        fit_mle(counts, **options)


def test_cells_on_one_side_can_still_determine_a_fit():
    """Each sample was only compared with one threshold, so the fit matches both shares."""
    fit = fit_mle([0, 1, 0, 4], upper=[0, inf, 3, inf], weights=[3, 7, 8, 2])
    assert_allclose(fit.distribution.cdf([0, 3]), [0.3, 0.8])
