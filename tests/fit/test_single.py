import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from calibration import fit_rates
from mpmath import mp
from numpy.testing import assert_allclose, assert_array_equal
from oracle import exact, exact_expansion
from scipy import stats

from polyaaeppli_scipy import _kernels, fit_mle

TABLES = json.loads((Path(__file__).parents[1] / "data" / "classic_tables.json").read_text())
MITES = np.array(TABLES["red_mites"]["frequencies_from_zero"])


def fit_table(frequencies):
    return fit_mle(range(len(frequencies)), weights=frequencies)


@pytest.mark.parametrize("table", TABLES.values(), ids=TABLES)
def test_classic_tables(table):
    fit, want, n = (
        fit_table(table["frequencies_from_zero"]),
        table["mle"],
        sum(table["frequencies_from_zero"]),
    )
    assert_allclose([*fit.params, fit.loglik], [want["lam"], want["p"], want["loglik"]], rtol=1e-12)
    assert fit.nobs == n
    assert_allclose([fit.aic, fit.bic], -2 * want["loglik"] + np.array([4, 2 * np.log(n)]))
    assert fit.distribution.args == fit.params


HARD_TABLES = {
    "ordinary": ([0, 1, 3, 7], [9, 5, 3, 1]),
    "near 1e9": (10**9 + np.array([-70_000, -9000, 20_000, 61_000]), [1, 2, 2, 1]),
    "p near 1": ([0, 2 * 10**8, 10**9, 7 * 10**9], [3, 2, 2, 1]),
    "nearly all zeros": ([0, 1, 2], [10**12, 1000, 1]),
    "p near 0": ([0, 1, 2], [1000, 300, 76]),
}


@pytest.mark.parametrize(("values", "weights"), HARD_TABLES.values(), ids=HARD_TABLES)
def test_maximum_and_covariance_by_the_oracle(values, weights):
    def exact_loglik(lam, p):
        return mp.fsum(
            w * exact(int(k), lam, p)["logpmf"] for k, w in zip(values, weights, strict=True)
        )

    fit = fit_mle(values, weights=weights)
    want = exact_expansion(exact_loglik, fit, "1e-10")
    assert np.all(abs(want.to_maximum) < 1e-6 * np.array(fit.stderr))
    assert_allclose(fit.cov, want.cov, rtol=1e-5)
    assert_allclose(fit.loglik, want.loglik, rtol=1e-14)


@pytest.mark.parametrize("counts", [[3, 4, 5], [0, 2], [7], 7, [0, 1, 1], [10**9] * 3])
def test_data_that_are_not_overdispersed(counts):
    fit = fit_mle(counts)
    assert fit.params == (np.mean(counts), 0)
    assert_allclose(fit.stderr, [np.sqrt(np.mean(counts) / np.size(counts)), np.nan])
    assert fit.confidence_interval().p.low == 0
    assert fit.test_poisson() == (0, 1)
    assert "not overdispersed" in str(fit)


@pytest.mark.parametrize("spread", [1, 10**6])
@pytest.mark.parametrize("weights", [None, [1, 1, 2, 1, 1]])
def test_counts_far_from_zero(spread, weights):
    counts = 10**12 + spread * np.array([3, 0, 1, 3, 9])
    fit = fit_mle(counts, weights=weights)
    assert_allclose(fit.distribution.mean(), np.average(counts, weights=weights), rtol=1e-15)


def test_all_zeros():
    fit = fit_mle([0] * 10)
    assert (*fit.params, fit.loglik) == (0, 0, 0)
    assert np.isnan(fit.stderr).all()
    assert_allclose(fit.confidence_interval(), [(0, stats.chi2.ppf(0.95, 1) / 20), (0, 1)])
    assert "All counts are zero" in str(fit)


def test_ordinary_containers_and_unchanged_input():
    counts = np.repeat(np.arange(8), MITES)[::-1]
    table, floats, want = pd.Series(counts).value_counts(), counts * 1.0, fit_table(MITES).params
    for given in (counts.tolist(), floats, counts.astype(">u1"), pd.Series(counts, dtype="Int64")):
        assert fit_mle(given).params == want
    assert fit_mle(table.index, weights=table.values).params == want
    assert fit_mle([*range(8), 10**9], weights=[*MITES, 0]).params == want
    for total in (7, 1000):
        assert_allclose(fit_mle(range(8), weights=MITES / total).params, want, rtol=1e-13)
    assert_array_equal(floats, counts)


@pytest.mark.parametrize(
    ("counts", "weights", "message"),
    [
        ([], None, "empty"),
        ([1, -2, -3], None, "negative.*-2.0 at index 1"),
        ([1, 2.5, -3], None, "fractional.*2.5 at index 1"),
        ([0.5, 2.5], None, "fractional.*0.5 at index 0"),
        ([1, 2, None], None, "missing.*value=nan at index 2"),
        (pd.Series([None, 1], dtype="Int64"), None, "missing.*index 0"),
        (np.ma.array([1, 2], mask=[0, 1]), None, "missing.*index 1"),
        ([1, np.inf], None, "infinite.*index 1"),
        ([1, 2**70], None, r"limit of 2\*\*53.*index 1"),
        ([1, 2**53], None, r"limit of 2\*\*53.*index 1"),
        ([1, 2.0**53], None, r"limit of 2\*\*53.*index 1"),
        ([[1, 2], [3, 4]], None, r"one dimension.*\(2, 2\).*axis=1"),
        ([1, 2], [0, -1], "`weights` has a negative.*value=-1.0 at index 1"),
        ([1, 2], [1, np.nan], "`weights` has a missing"),
        ([1, 2], [0, 0], "all zero"),
        ([1, 2], [1, 2, 3], "length 3.*length 2"),
    ],
)
def test_bad_data(counts, weights, message):
    with pytest.raises(ValueError, match=message):
        fit_mle(counts, weights=weights)


def test_text_and_bad_options():
    with pytest.raises(TypeError, match="`counts`"):
        fit_mle(pd.Series(["1", "2"]))
    with pytest.raises(TypeError, match="`weights`"):
        fit_mle([1, 2], weights=["1", "2"])
    for level in (0, 1, 95):
        with pytest.raises(ValueError, match="confidence_level"):
            fit_table(MITES).confidence_interval(level)


def test_poisson_ratio():
    statistic = 2 * (
        TABLES["red_mites"]["mle"]["loglik"] - stats.poisson.logpmf(range(8), 172 / 150) @ MITES
    )
    assert_allclose(fit_table(MITES).test_poisson(), [statistic, stats.norm.sf(statistic**0.5)])


@pytest.mark.skipif(_kernels.chosen == "python", reason="thousands of fits need the C kernels")
def test_calibration():
    """Within 3 standard errors, or 0.012, of the nominal rates."""
    rates = fit_rates(lam=3, p=0.4, size=1000, repeats=3000)
    assert_allclose(list(rates.values()), [0.95, 0.95, 0.05, 0.05], atol=3 * np.sqrt(0.0475 / 3000))


def test_summary():
    lines = str(fit_table(MITES)).splitlines()
    assert "150 observations" in lines[0]
    assert lines[4:] == ["log-likelihood -222.278, AIC 448.556, BIC 454.577"]
    assert repr(fit_mle([3, 4, 5])) == "MLEResult(lam=4.0, p=0.0, nobs=3)"
    assert [line.split()[:2] for line in lines[2:4]] == [["lam", "0.760361"], ["p", "0.336895"]]


def test_the_summary_shows_digits_down_to_the_error():
    assert "1 observation\n" in str(fit_mle([7]))
    assert " 1000000001234 " in str(fit_mle([10**12 + 1234], weights=[1e10]))
    assert " 0.3333333333 " in str(fit_mle([0, 1], weights=[2e15, 1e15]))


def test_numbers_are_plain_and_weights_may_be_fractions():
    fit = fit_mle([0, 4], weights=[1, 1.5])
    assert fit.nobs == 2.5
    sizes = [fit_mle([3], weights=[weight]).nobs for weight in (2.0**53, 1e30)]
    assert list(map(repr, sizes)) == [str(2**53), "1e+30"]
    assert {type(number) for number in (fit.nobs, fit.bic, *fit.stderr)} == {float}
