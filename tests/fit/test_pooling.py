"""The cells of the chi-square test."""

import numpy as np
import pytest
from calibration import clustered_counts
from numpy.testing import assert_allclose, assert_array_equal
from oracle import exact, exact_masses

from polyaaeppli_scipy import fit_mle


@pytest.mark.parametrize("least", [0.5, 5])
@pytest.mark.parametrize("times", [[1], [0.25, 4], [2, 3]])
@pytest.mark.parametrize("lam", [3, 60])
def test_each_cell_closes_once_it_is_full(lam, times, least):
    exposure = np.repeat(times, 200)
    counts = clustered_counts(np.random.default_rng(0), lam * exposure, 0.3, exposure.size)
    fit = fit_mle(counts, exposure=exposure if len(times) > 1 else None)
    masses = [exact_masses(fit.params.lam * t, fit.params.p, 600) for t in times]
    edges, gathered = [0], 0
    for k, expected in enumerate(200 * np.array(masses, dtype=float).sum(axis=0)):
        gathered += expected
        if gathered >= least:
            edges, gathered = [*edges, k + 1], 0
    assert_array_equal(fit.goodness_of_fit(least).edges, [*edges[:-1], np.inf])


@pytest.mark.parametrize("distinct", [1, 3, 600])
def test_cells_span_every_exposure_of_huge_counts(distinct):
    exposure = np.linspace(2, 9, distinct).repeat(600 // distinct)
    counts = clustered_counts(np.random.default_rng(0), 1e6 * exposure, 0.3, 600)
    test = fit_mle(counts, exposure=exposure).goodness_of_fit()
    assert test.expected.max() < 3 * 5  # the last cell may hold twice the least


def test_one_degree_of_freedom_is_enough():
    assert fit_mle(range(4), weights=[50, 30, 15, 9]).goodness_of_fit(7).df == 1


def test_a_far_cell_keeps_its_digits():
    fit = fit_mle(range(4), weights=[50, 30, 15, 9])
    test = fit.goodness_of_fit(1e-20)
    assert_allclose(test.expected[-1], 104 * float(exact(test.edges[-2] - 1, *fit.params)["sf"]))
    assert test.expected[-1] < 1e-18
