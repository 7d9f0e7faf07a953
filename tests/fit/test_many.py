"""Fits with `axis`."""

import pickle
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from calibration import clustered_counts
from numpy import nan
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from polyaaeppli_scipy import MLEResult, fit_mle
from polyaaeppli_scipy._fit import likelihood

RNG = np.random.default_rng(0)
TIMES = RNG.uniform(0.5, 2, 8)
COUNTS = np.vstack([
    clustered_counts(RNG, [[3], [1e6], [2]] * TIMES, np.array([[0.4], [0.2], [1 - 1e-9]]), (3, 8)),
    np.zeros(8),
    np.round(5 * TIMES),
    [nan, 0, 7, nan, 1, 0, 0, 2],
    [nan] * 7 + [4],
])  # fmt: skip


def members(fit):
    intervals = np.reshape(fit.confidence_interval(), (4, *np.shape(fit.loglik)))
    numbers = [*fit.params, *fit.stderr, fit.nobs, fit.loglik, fit.aic, fit.bic, fit.cov[..., 0, 1]]
    return np.array([*numbers, *intervals, *fit.test_poisson(), fit.distribution.mean()])


def test_a_slice_with_no_observations():
    fits = fit_mle([COUNTS[0], [nan] * 8], axis=1, nan_policy="omit")
    assert_array_equal(
        [members(fits)[:, -1], members(fits[-1])], [[nan] * 4 + [0] + [nan] * 11] * 2
    )
    with pytest.raises(ValueError, match="needs observations"):
        fits[-1].plot()


def test_long_series_are_taken_a_stretch_at_a_time(monkeypatch):
    whole = members(fit_mle(COUNTS, axis=1, exposure=TIMES, nan_policy="omit"))
    rates, lengths = likelihood.Likelihood.rates, set()

    def noting_the_length(self, lam):
        lengths.add(self.counts.shape[1])
        return rates(self, lam)

    monkeypatch.setattr(likelihood, "_STRETCH", 3)
    monkeypatch.setattr(likelihood.Likelihood, "rates", noting_the_length)
    in_stretches = members(fit_mle(COUNTS, axis=1, exposure=TIMES, nan_policy="omit"))
    assert lengths == {3, 2}
    assert_allclose(in_stretches, whole, rtol=1e-7, atol=1e-12)


def test_axes_and_broadcasting():
    counts = clustered_counts(np.random.default_rng(1), 3, 0.5, (2, 8, 3))
    want = [[fit_mle(counts[i, :, j], exposure=TIMES).params.p for j in range(3)] for i in range(2)]
    for axis, exposure in [(1, TIMES), (-2, TIMES[:, None]), (1, TIMES[:, None] + 0 * counts)]:
        fits = fit_mle(counts, axis=axis, exposure=exposure)
        assert_allclose(fits.params.p, want, rtol=1e-12)
    assert fits.cov.shape == (2, 3, 2, 2)
    assert fits.nobs.tolist() == [[8] * 3] * 2
    assert type(fits[1, 2]) is MLEResult
    assert str(fits[1][2]) == str(fits[..., 2][1]) == str(fit_mle(counts[1, :, 2], exposure=TIMES))
    assert [len(fits), len(fits[0]), len(list(fits[fits.params.p >= 0]))] == [2, 3, 6]
    with pytest.raises(IndexError):
        fits[0, 0, 0]


def test_one_dimension_runs_along_the_axis_where_it_can():
    square = np.array([[2, 20], [4, 40]])
    assert_allclose(fit_mle(square, axis=0, exposure=[1, 2]).params.lam, [2, 20])
    assert_allclose(fit_mle(square[[0, 0, 0]], axis=0, exposure=[1, 2]).params.lam, [2, 10])
    each_column = {"weights": [[1, 2]], "exposure": [1, 2]}  # the counts give the axis its length
    assert_allclose(fit_mle(square[[0, 0, 0]], axis=0, **each_column).params.lam, [2, 10])
    tables = np.array([[1, 1, 0], [0, 3, 1]])
    assert_allclose(fit_mle(range(3), weights=tables, axis=1).params.lam, [0.5, 1.25])
    assert_allclose(fit_mle(range(3), weights=tables.T, axis=0).params.lam, [0.5, 1.25])
    assert_allclose(fit_mle([[2, 20]], axis=-2, exposure=[1, 1, 1]).nobs, [3, 3])
    assert repr(fit_mle([3, 4, 5], axis=0)) == repr(fit_mle([3, 4, 5]))


def numbers_of(fit):
    lam_ends, p_ends = fit.confidence_interval()
    criteria = [fit.nobs, fit.loglik, fit.aic, fit.bic]
    return [*fit.params, *fit.stderr, *criteria, *lam_ends, *p_ends, *fit.test_poisson()]


def test_one_series_gives_numpy_scalars_just_with_an_axis():
    fit, without_axis = fit_mle(COUNTS[0], axis=0), fit_mle(COUNTS[0])
    for numbers in (numbers_of(fit), numbers_of(pickle.loads(pickle.dumps(fit)))):
        assert {type(number) for number in numbers} == {np.float64, np.int64}
        assert_allclose(numbers, numbers_of(without_axis))
    assert str(fit) == str(without_axis)
    for one in (without_axis, fit_mle(COUNTS[:2], axis=1)[0]):
        assert {type(number) for number in numbers_of(one)} == {float, int}


def test_a_fit_serves_as_the_statistic_of_a_permutation_test():
    def difference(a, b, axis):
        return fit_mle(a, axis=axis).params.p - fit_mle(b, axis=axis).params.p

    counts = np.array([0, 9, 1, 22, 3, 4, 6, 2])
    splits = [
        difference(counts[list(chosen)], np.delete(counts, chosen), axis=None)
        for chosen in combinations(range(8), 4)
    ]
    test = stats.permutation_test((counts[:4], counts[4:]), difference, alternative="less")
    assert_allclose(np.sort(test.null_distribution), np.sort(splits), atol=1e-9)
    assert_allclose(test.statistic, splits[0])


def test_tables_with_blanks_and_empty_shapes():
    table = pd.DataFrame({"a": [1, None, 3], "b": [2, 2, 2]}, dtype="Int64")
    assert_array_equal(fit_mle(table, axis=0, nan_policy="omit").nobs, [2, 3])
    assert np.isnan(fit_mle(np.empty((2, 0)), axis=1).params).all()
    assert np.isnan(fit_mle([], axis=0).params).all()
    assert members(fit_mle(np.empty((0, 5)), axis=1)).shape == (16, 0)


def test_the_result_keeps_its_own_data_and_pickles():
    counts, times = COUNTS[:5].copy(), TIMES.copy()
    fits = fit_mle(counts, axis=1, exposure=times)
    before = fits.test_poisson()
    counts[:], times[:] = 1, 1
    assert_array_equal(pickle.loads(pickle.dumps(fits)).test_poisson(), before)


def test_the_summary_is_short():
    fits = fit_mle(
        np.tile([[3, 5], [0, 0], [0, 0], [nan, nan], [0, 9]], (400, 1)), axis=1, nan_policy="omit"
    )
    lines = str(fits).splitlines()
    assert lines[0].startswith("2,000 Pólya-Aeppli fits")
    assert lines[2].split()[::3] == ["lam", "4"]
    assert [line.split()[-1] for line in lines[4:]] == ["2", "400", "800", "400"]
    assert repr(fits) == "MLEResult(shape=(2000,))"


def test_the_summary_of_poisson_fits():
    lines = str(fit_mle([[0, 1], [3, 3], [7, 7]], axis=1)).splitlines()
    assert lines[2].split() == ["lam", "0.5", "3", "7"]
    assert lines[5:] == ["Not overdispersed (p = 0): 3"]


def test_refusals():
    fits = fit_mle(COUNTS[:2], axis=1)
    for name in ("goodness_of_fit", "plot"):
        with pytest.raises(ValueError, match=rf"result\[i\].{name}"):
            getattr(fits, name)()
    with pytest.raises(ValueError, match=r"missing.*omit.*index \(0, 5\)"):
        fit_mle(COUNTS.T, axis=0)
    with pytest.raises(ValueError, match=r"`counts` \(2, 8\), `exposure` \(3,\)"):
        fit_mle(COUNTS[:2], axis=1, exposure=[1, 2, 3])
    with pytest.raises(ValueError, match="axis 2 is out of bounds"):
        fit_mle(COUNTS, axis=2)
    with pytest.raises(TypeError, match="`axis` must be an integer"):
        fit_mle(COUNTS, axis=(0, 1))
