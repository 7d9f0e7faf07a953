"""`upper` and `exposure`, alone and together."""

import numpy as np
import pytest
from mpmath import mp
from numpy import inf, nan
from numpy.testing import assert_allclose
from oracle import exact_cell, exact_expansion
from samples import AFFAIRS, columns_of
from scipy import stats

from polyaaeppli_scipy import fit_mle
from polyaaeppli_scipy._fit import likelihood

# Children of 9,120 women in the General Social Survey.
CHILDREN = {
    "counts": range(9),
    "upper": [*range(8), inf],
    "weights": [2127, 1544, 2338, 1474, 790, 376, 208, 100, 163],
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
    grouped = np.greater(case["upper"], case["counts"]) @ case["weights"]
    assert f"range: {grouped} of the observations" in str(fit)


@pytest.mark.parametrize("stretch", [likelihood._STRETCH, 4, 1], ids=["whole", "by 4", "by 1"])
@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_maximum_and_covariance_by_the_oracle(case, stretch, monkeypatch):
    monkeypatch.setattr(likelihood, "_STRETCH", stretch)

    def exact_loglik(lam, p):
        return mp.fsum(
            w * exact_cell(a, b, lam * t, p) for a, b, t, w in columns_of(case).T.tolist()
        )

    fit = fit_mle(**case)
    want = exact_expansion(exact_loglik, fit, "1e-8")
    slopes = 2 * want.gradient * fit.stderr  # across one standard error on either side
    assert_allclose(slopes, 0, atol=1e-8)
    assert_allclose(fit.cov, want.cov, rtol=1e-7)
    assert_allclose(fit.loglik, want.loglik, rtol=1e-13)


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
