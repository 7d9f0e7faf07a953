"""A group whose counts are all 0: what does not depend on its coefficient is as without it."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from statsmodels.tools.sm_exceptions import PerfectSeparationWarning


@pytest.fixture(scope="module", params=[0, 2], ids=["reference", "other"])
def zeroed(request):
    return request.param


@pytest.fixture(scope="module")
def fit(model, frame, zeroed):
    made = model.from_formula("y ~ C(g) + x", frame.assign(y=frame.y * (frame.g != zeroed)))
    with pytest.warns(PerfectSeparationWarning):
        return made.fit(disp=0)


@pytest.fixture(scope="module")
def rest(model, frame, zeroed):
    return model.from_formula("y ~ C(g) + x", frame[frame.g != zeroed]).fit(disp=0)


def test_means_are_zero_and_their_logs_are_nan(fit, rest, frame, zeroed):
    is_zero = frame.g == zeroed
    assert_allclose(fit.predict(frame)[~is_zero], rest.predict(), rtol=1e-6)
    assert_allclose(fit.predict(frame)[is_zero], 0, atol=1e-9)
    assert_allclose(fit.get_distribution(frame[is_zero]).pmf(0), 1)
    linear = fit.get_prediction(which="linear").predicted
    for logs in (fit.fittedvalues, fit.predict(which="linear"), linear):
        assert_array_equal(np.isnan(logs), is_zero)
        assert_allclose(logs[~is_zero], rest.fittedvalues, rtol=1e-6)


def test_a_row_between_the_groups_has_no_mean(fit):
    rows = [[1, 0.5, 0.2, 0]]
    assert np.isnan(fit.predict(rows, transform=False))
    assert np.isnan(fit.get_prediction(rows, transform=False).predicted)
    assert np.isnan(fit.get_distribution(rows, transform=False).mean())


@pytest.mark.parametrize("method", ["dydx", "eydx", "dyex"])
def test_slopes(fit, rest, zeroed, method):
    got, want = fit.get_margeff(method=method), rest.get_margeff(method=method)
    assert np.isnan([got.margeff, got.margeff_se]).tolist() == [[zeroed == 0, True, False]] * 2
    share = 1 if method == "eydx" else rest.nobs / 400
    assert_allclose(got.margeff[-1], share * want.margeff[-1], rtol=1e-6)
    assert_allclose(got.margeff_se[-1], share * want.margeff_se[-1], rtol=1e-6)


def test_the_mean_row_has_no_slopes(fit):
    assert np.isnan(fit.get_margeff("mean").margeff).all()


def test_a_step_to_or_from_the_group_has_a_limit_but_no_error(fit, rest, frame, zeroed):
    margins, other = fit.get_margeff(dummy=True), rest.predict(frame.assign(g=2 - zeroed)).mean()
    assert_allclose(margins.margeff[1], -other if zeroed else other, rtol=1e-6)
    assert np.isnan(margins.margeff_se[1])


def test_contrasts_with_the_group_are_nan_and_reject_nothing(fit, zeroed):
    table = fit.t_test_pairwise("C(g)", method=["hs", "holm"]).result_frame
    with_it = table[table.index.str.contains(str(zeroed))]
    assert with_it[["coef", "P>|z|"]].isna().all(axis=None)
    assert not with_it[["reject-hs", "reject-holm"]].any(axis=None)
    assert_allclose(fit.t_test("x = 0").effect, fit.params.x)
    assert "is arbitrary" in str(fit.summary())


def test_a_number_that_is_only_above_zero_in_the_group(model, frame):
    data = frame.assign(y=frame.y * (frame.g == 0))
    with pytest.warns(PerfectSeparationWarning):
        fit = model.from_formula("y ~ g", data).fit(disp=0)
    got = fit.predict(pd.DataFrame({"g": [0, 1, 5, 0.01, -1]}))
    assert_allclose(got.iloc[1:], [0, 0, np.nan, np.nan], atol=1e-9)
    assert_allclose(got.iloc[0], data.y[data.g == 0].mean())
