"""The chi-square test of a fit, and its cells."""

from contextlib import suppress
from unittest import mock

import numpy as np
import pytest
from calibration import clustered_counts
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from oracle import exact, exact_cell
from samples import AFFAIRS, MITES, columns_of, fewer_without_c, samples
from scipy import stats

from polyaaeppli_scipy import _kernels, fit_mle, polyaaeppli
from polyaaeppli_scipy._fit import chi_square, histogram


@fewer_without_c
@given(samples(), st.sampled_from([5.01, 0.51, 2.01]), st.sampled_from([2**16, 1]))
def test_against_pooling_count_by_count(sample, least, tails_at_once):
    fit = fit_mle(**sample)
    low, high, times, weights = columns_of(sample)
    k = np.arange(1500)
    frequencies = polyaaeppli.pmf(k[:, None], fit.params.lam * times, fit.params.p) @ weights
    # A cell closes once it is full, unless that would split an observation or starve the last.
    edges, gathered = [0], 0
    for count in k:
        gathered += frequencies[count]
        if gathered >= least and not np.any((low <= count) & (count < high)):
            if frequencies[count + 1 :].sum() < least:
                break
            edges, gathered = [*edges, count + 1], 0
    observed = np.histogram(low, [*edges, np.inf], weights=weights)[0]
    expected = np.add.reduceat(frequencies, edges)

    if len(edges) < 4:
        with pytest.raises(ValueError, match=f"leaves {len(edges)} of the 4 cells"):
            fit.goodness_of_fit(least)
        return
    with mock.patch.object(histogram, "_TAILS_AT_ONCE", tails_at_once):
        test = fit.goodness_of_fit(least)
    assert_array_equal(test.edges, [*edges, np.inf])
    assert_allclose([test.observed, test.expected], [observed, expected], rtol=1e-10)
    assert_allclose(test[:3], [*stats.chisquare(observed, expected, ddof=2), len(edges) - 3])


def test_grouped_cells_stay_whole():
    fit = fit_mle(**AFFAIRS)
    cells = zip(AFFAIRS["counts"], AFFAIRS["upper"], strict=True)
    expected = [601 * float(np.e ** exact_cell(*cell, *fit.params)) for cell in cells]
    test = fit.goodness_of_fit()
    assert_array_equal(test.edges, [0, 1, 2, 3, 4, 11, np.inf])
    assert_allclose(test[:3], [*stats.chisquare(AFFAIRS["weights"], expected, ddof=2), 3])


def test_the_red_mites():
    fit = fit_mle(range(8), weights=MITES)
    test = fit.goodness_of_fit()
    expected = [150 * float(exact(k, *fit.params)["pmf"]) for k in range(5)]
    expected.append(150 - sum(expected))
    assert_array_equal(test.edges, [0, 1, 2, 3, 4, 5, np.inf])
    assert_array_equal(test.observed, [70, 38, 17, 10, 9, 6])
    assert_allclose(test.expected, expected)
    assert_allclose(test[:3], [*stats.chisquare(test.observed, expected, ddof=2), 3])


def test_counts_spread_over_millions():
    counts = polyaaeppli.rvs(3, 1 - 1e-6, size=3000, random_state=0)
    test = fit_mle(counts).goodness_of_fit(min_expected=20)
    assert test.expected.min() >= 20
    assert_allclose([test.observed.sum(), test.expected.sum()], 3000)
    assert test.df > 50
    assert test.pvalue > 0.01
    assert fit_mle(counts % 10**6 + 10**6 * (counts > 3e6) * 5).goodness_of_fit().pvalue < 1e-9


@pytest.mark.parametrize("counts", [[0] * 99, [5], [0, 1, 2, 9] * 3])
def test_no_degrees_of_freedom(counts):
    with pytest.raises(ValueError, match="No degrees of freedom"):
        fit_mle(counts).goodness_of_fit()


@pytest.mark.parametrize("least", [0, np.inf])
def test_a_bad_least_frequency(least):
    with pytest.raises(ValueError, match="`min_expected` must be positive and finite"):
        fit_mle(range(8), weights=MITES).goodness_of_fit(least)


@pytest.mark.parametrize("distinct", [1, 3, 600])
def test_cells_span_every_exposure_of_huge_counts(distinct, monkeypatch):
    if distinct == 600:  # that test is refused, but its cells are what the refusal is judged on
        monkeypatch.setattr(chi_square, "_MOST_SHORTFALL", np.inf)
    exposure = np.linspace(2, 9, distinct).repeat(600 // distinct)
    counts = clustered_counts(np.random.default_rng(0), 1e6 * exposure, 0.3, 600)
    fit = fit_mle(counts, exposure=exposure)
    test, rows = fit.goodness_of_fit(), polyaaeppli(fit.params.lam * exposure, fit.params.p)
    assert_allclose(test.expected, np.diff(rows.cdf(test.edges[:, None] - 1).sum(axis=1)))
    assert test.expected.max() < 3 * 5  # the last cell may hold twice the least


def test_counts_that_range_over_more_than_2000_values_start_from_cells_of_equal_chance():
    counts = clustered_counts(np.random.default_rng(0), 3e5, 0.5, 5000)
    test = fit_mle(counts).goodness_of_fit(0.01)
    assert 1900 < test.observed.size <= 2000


def test_one_degree_of_freedom_is_enough():
    assert fit_mle(range(4), weights=[50, 30, 15, 9]).goodness_of_fit(7).df == 1


def test_a_far_cell_keeps_its_digits():
    fit = fit_mle(range(4), weights=[50, 30, 15, 9])
    test = fit.goodness_of_fit(1e-20)
    assert_allclose(test.expected[-1], 104 * float(exact(test.edges[-2] - 1, *fit.params)["sf"]))
    assert test.expected[-1] < 1e-18


def test_exposures_that_explain_most_of_the_spread_are_refused():
    rng = np.random.default_rng(0)
    exposure = rng.lognormal(size=300)
    fit = fit_mle(clustered_counts(rng, 7e4 * exposure, 0.3, 300), exposure=exposure)
    with pytest.raises(ValueError, match=r"exposures explain so much.*quantile residuals"):
        fit.goodness_of_fit()


@pytest.mark.skipif(_kernels.chosen == "python", reason="thousands of fits need the C kernels")
def test_it_holds_its_level_wherever_it_runs():
    """From well inside the border to far past it."""
    rng, pvalues = np.random.default_rng(0), {}
    exposure = np.geomspace(0.2, 5, 15).repeat(20)
    for lam in (3, 10, 30, 100, 300, 1000):
        counts, pvalues[lam] = clustered_counts(rng, lam * exposure, 0.4, (500, 300)), []
        for fit in fit_mle(counts, exposure=exposure, axis=1):
            with suppress(ValueError):
                pvalues[lam].append(fit.goodness_of_fit().pvalue)
    assert [len(pvalues[lam]) for lam in (3, 1000)] == [500, 0]
    assert 0.035 < np.mean(np.concatenate(list(pvalues.values())) < 0.05) < 0.06
