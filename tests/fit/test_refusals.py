"""Fits to cells that could mislead: each is right, or refused."""

import pickle
from types import SimpleNamespace

import numpy as np
import pytest
from mpmath import mp
from numpy import inf, nan
from numpy.testing import assert_allclose
from oracle import exact_cell, exact_expansion

from polyaaeppli_scipy import fit_mle, polyaaeppli
from polyaaeppli_scipy._fit.cell_maximum import fit_cells
from polyaaeppli_scipy._fit.inputs import observe
from polyaaeppli_scipy._fit.likelihood import likelihood_of


def highest_peak(counts, **others):
    likelihood = likelihood_of(observe(counts, None, "raise", **others))
    return fit_cells(likelihood, likelihood.upper)[0]


@pytest.mark.parametrize(
    "cells",
    [
        {"counts": [0, 100, 1000], "upper": [99, 999, inf], "weights": [0, 50, 0]},
        {"counts": [100, 0], "upper": [inf, 999]},
        {"counts": [100, 1000], "upper": [999, 9999], "exposure": [1, 10]},
        {"counts": [1170, 1452], "upper": [inf, 2129], "weights": [7e8, 2.6e8]},
        {"counts": [0, 185650], "upper": [0, inf], "weights": [4e7, 5.6e7]},  # as p nears 1
    ],
)
def test_cells_that_many_laws_fill_for_certain_are_refused(cells):
    with pytest.raises(ValueError, match="cannot determine lam and p: a whole range"):
        fit_mle(**cells)


@pytest.mark.parametrize(
    "cells",
    [
        {"counts": [0, 1], "upper": [0, 100], "weights": [30, 20]},
        {"counts": [0, 1], "upper": [0, 100], "weights": [3e-9, 2e-9]},
        {"counts": [1000, 10000], "upper": [9999, 99999], "weights": [30, 20]},
        {"counts": [10, 100], "upper": [99, 999], "weights": [7, 20]},
        {"counts": [1e9, 1e10], "upper": [1e10 - 1, 1e11]},
        {  # level only from p = 0.96 to 0.99
            "counts": [0, 19, 1405, 19655],
            "upper": [18, 1404, 19654, inf],
            "weights": [4, 21, 17, 18],
            "exposure": [0.213, 0.213, 13.9, 59.9],
        },
    ],
)
def test_a_ridge_of_equal_fits_is_refused(cells):
    with pytest.raises(ValueError, match="cannot determine lam and p: a whole range"):
        fit_mle(**cells)
    # Only the cells of the least exposure are in doubt, and the fit matches their shares.
    shares = np.array(cells.get("weights", [1, 1])[:2])
    assert_allclose(highest_peak(**cells).loglik, shares @ np.log(shares / shares.sum()), rtol=1e-5)


@pytest.mark.parametrize(("variance", "shown"), [(-1, "nan"), (inf, "inf"), (0, "0"), (nan, "nan")])
def test_any_stored_covariance_prints(variance, shown):
    fit = fit_mle([0, 0, 1, 5, 9])
    fit.cov[:] = variance
    rows = str(pickle.loads(pickle.dumps(fit))).splitlines()[2:4]
    assert [row.split()[-1] for row in rows] == [shown] * 2


def test_tiny_weights_get_the_maximum():
    """Three cells, whose shares two parameters can match."""
    fit = fit_mle([0, 1, 9], upper=[0, 8, inf], weights=[5e-12, 2e-12, 3e-12])
    assert_allclose(fit.distribution.cdf([0, 8]), [0.5, 0.7])


def test_a_score_that_dies_away_slowly_still_has_its_root_found():
    """The chance of 10 to 99 peaks where the masses at 9 and 99 are equal."""
    fit = highest_peak([10], upper=[99], weights=[5])
    assert_allclose([*fit.lam, *fit.p], [float(mp.root(mp.factorial(99) / mp.factorial(9), 90)), 0])


def exact_errors(fit, low, high):
    """By way of the mean and p. In lam and p, the rounding of the estimates would spoil them."""

    def exact_loglik(mean, p):
        cells = zip(low.tolist(), high.tolist(), strict=True)
        return mp.fsum(exact_cell(a, b, mean * (1 - p), p) for a, b in cells)

    mean, p = fit.distribution.mean(), fit.params.p
    near = SimpleNamespace(params=SimpleNamespace(lam=mean, p=p), stderr=(mean**0.5, 0.1))
    slopes = np.array([[1 - p, -mean], [0, 1]])
    return np.sqrt(np.diag(slopes @ exact_expansion(exact_loglik, near, "1e-6").cov @ slopes.T))


@pytest.mark.parametrize(
    ("lam", "p", "width"),
    [
        *[(5e8, 0.7, 1), (3e9, 0.7, 1), (1e13, 0.45, 1), (1e15, 0.5, 1), (1e15, 0.8, 1)],
        *[(1e8, 0.5, 10), (1e10, 0.999, 1000), (1e12, 0.5, 10), (1e15, 0.5, 10**7)],
    ],
)
def test_standard_errors_keep_three_digits_at_huge_counts(lam, p, width):
    low = polyaaeppli.rvs(lam, p, size=6, random_state=3) // width * width
    high = low + width - 1
    fit = fit_mle(low, upper=high)
    assert_allclose(fit.stderr, exact_errors(fit, low, high), rtol=3e-4)


def narrow_cells(lam, p, width):
    low = polyaaeppli.rvs(lam, p, size=20, random_state=0) // width * width
    return {"counts": low, "upper": np.where(low, low + width - 1, 0)}


@pytest.mark.parametrize(
    ("lam", "p", "width"), [(1e12, 0.9, 3), (1e13, 0.5, 11), (3, 1 - 1e-12, 3)]
)
def test_errors_that_are_lost_are_nan_and_the_estimates_stay(lam, p, width):
    cells = narrow_cells(lam, p, width)
    fit, of_middles = fit_mle(**cells), fit_mle((cells["counts"] + cells["upper"]) // 2)
    assert np.isnan(fit.cov).all()
    assert "errors are lost in rounding" in str(fit)
    tolerances = 0.02 * np.array(of_middles.stderr)
    assert np.all(abs(np.subtract(fit.params, of_middles.params)) < tolerances)
    moves = np.subtract(fit.confidence_interval(), of_middles.confidence_interval())
    assert np.all(abs(moves.T) < tolerances)


@pytest.mark.parametrize(
    ("lam", "p", "width", "weight"),
    [(1e14, 0.5, 3, 1), (1e15, 0.5, 11, 1), (1e4, 1 - 1e-10, 3, 1), (1e13, 0.5, 11, 1e6)],
)
def test_estimates_that_are_lost_are_refused(lam, p, width, weight):
    cells, weights = narrow_cells(lam, p, width), np.full(20, weight)
    with pytest.raises(ValueError, match=r"lost in rounding.*one exact count.*middle rounded down"):
        fit_mle(**cells, weights=weights)
    middles = (cells["counts"] + cells["upper"]) // 2
    fitted = fit_mle(middles, weights=weights).distribution
    # At such counts the law is nearly normal, so its moments are the sample's.
    assert_allclose(fitted.stats(), [middles.mean(), middles.var()], rtol=0.01)


def test_exact_huge_counts_beside_a_cell_of_small_ones_keep_their_errors():
    huge = polyaaeppli.rvs(1e13, 0.5, size=20, random_state=0)
    fit = fit_mle([*huge, 1], upper=[*huge, 3], exposure=[1e13] * 20 + [1])
    assert_allclose(fit.stderr, fit_mle(huge, exposure=1e13).stderr, rtol=0.1)


def test_exact_counts_are_never_too_narrow():
    """Their spread is one at which a cell of two counts is refused."""
    low = np.array([0, 0, 1e14, 4e14, 9e14, 2e15])
    fit = fit_mle(low, upper=np.where(low == 0, 3, low))
    assert_allclose(fit.distribution.mean(), low.mean(), rtol=0.1)


@pytest.mark.parametrize("scale", [1, 0.99, 0.9, 0.7, 0.5, 0.3, 0.1])
def test_cells_whose_chances_are_lost_are_refused(scale):
    # Rounding leaves some of these with no peak, and others with a false one.
    low = np.floor(scale * np.array([0, 1e14, 4e15, 8e15]))
    with pytest.raises(ValueError, match="lost in rounding"):
        fit_mle(low, upper=low + 1)


@pytest.mark.parametrize("nan_policy", ["raise", "omit"])
def test_a_missing_upper_end_points_to_infinity(nan_policy):
    with pytest.raises(ValueError, match=r"`upper` has a missing value.*np\.inf.*index 3"):
        fit_mle([0, 1, 5, 9], upper=[0, 4, 8, nan], nan_policy=nan_policy)


@pytest.mark.parametrize(
    "others", [{"counts": [0, 1, 5, nan]}, {"weights": [1, 1, 1, 0]}, {"exposure": [1, 1, 1, nan]}]
)
def test_a_missing_upper_end_is_harmless_in_a_row_that_is_omitted(others):
    cells = {"counts": [0, 1, 5, 9], "upper": [0, 4, 8, nan]}
    assert fit_mle(**cells | others, nan_policy="omit").nobs == 3
