"""A group whose counts are all 0: what does not depend on its coefficient is as without it."""

import numpy as np
import pandas as pd
import pytest
from laws import delta_errors, distribution, slopes_of
from numpy.testing import assert_allclose, assert_array_equal
from scipy import linalg
from statsmodels.tools.sm_exceptions import PerfectSeparationWarning

from polyaaeppli_scipy.regression import PolyaAeppli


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


def test_the_group_alone_has_no_slopes(fit, frame, zeroed):
    margins = fit.get_margeff(atexog=fit.model.exog[frame.g == zeroed])
    assert np.isnan([margins.margeff, margins.margeff_se]).all()


def test_a_step_to_or_from_the_group_is_the_other_groups_mean(fit, rest, frame, zeroed):
    margins = fit.get_margeff(dummy=True)
    other = rest.get_prediction(frame.assign(g=2 - zeroed), average=True)
    assert_allclose(margins.margeff[1], -other.predicted if zeroed else other.predicted, rtol=1e-6)
    assert_allclose(margins.margeff_se[1], other.se, rtol=1e-6)


def test_contrasts_with_the_group_are_nan_and_reject_nothing(fit, zeroed):
    table = fit.t_test_pairwise("C(g)", method=["hs", "holm"]).result_frame
    with_it = table[table.index.str.contains(str(zeroed))]
    assert with_it[["coef", "P>|z|", "pvalue-hs"]].isna().all(axis=None)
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


def test_the_pair_without_the_group_is_tested_as_one_of_three(fit, rest, zeroed):
    table = fit.t_test_pairwise("C(g)", method=["bonferroni", "fdr_bh"]).result_frame.dropna()
    want = rest.t_test_pairwise("C(g)").result_frame
    assert list(table.index) == list(want.index)
    assert_allclose(table.iloc[:, :6], want.iloc[:, :6], rtol=1e-6)
    for method in ("bonferroni", "fdr_bh"):
        assert_allclose(table[f"pvalue-{method}"], np.minimum(3 * want["P>|z|"], 1), rtol=1e-5)


def test_a_reference_group_of_zeros_leaves_the_others_their_errors():
    counts = [0, 5, 1, 0, 9, 2, 3, 0, 8, 1, 12, 4]
    data = pd.DataFrame({"g": list("aaaaaabbbbbbcccccc"), "y": [0] * 6 + counts})
    with pytest.warns(PerfectSeparationWarning):
        fit = PolyaAeppli.from_formula("y ~ g", data).fit(disp=0)
    errors = fit.get_prediction(pd.DataFrame({"g": list("abc")})).se
    assert_allclose(errors, [np.nan, 1.340, 1.750], atol=5e-4)
    contrast = fit.t_test([0, -1, 1, 0])
    assert_allclose([contrast.effect.item(), contrast.sd.item()], [0.497, 0.581], atol=5e-4)
    assert_allclose(fit.cov_params([0, -1, 1, 0], scale=2), 2 * contrast.sd.item() ** 2)
    assert_allclose(fit.wald_test([0, -1, 1, 0], scalar=True).pvalue, contrast.pvalue)
    assert_allclose(fit.get_prediction(average=True).se, 0.7607, atol=5e-5)
    # The mean row has no mean, but these steps do not start from it.
    assert_allclose(fit.get_margeff("mean", dummy=True).margeff_se, errors[1:])
    assert np.isnan([*fit.bse.iloc[:3], fit.t_test([0, -1, 1.0001, 0]).sd.item()]).all()


@pytest.mark.parametrize("which", ["mean", "var", "prob"])
@pytest.mark.parametrize("weight", [1e-200, 1, 1e100])
def test_averages_against_the_delta_method_on_the_other_rows(
    fit, rest, frame, zeroed, which, weight
):
    def total(params):
        law = distribution(rest.model, params, rest.model.exog)
        return [{"mean": law.mean(), "var": law.var(), "prob": law.pmf(2)}[which].sum()]

    options = {"average": True, "which": which, "y_values": [2] if which == "prob" else None}
    got, params = fit.get_prediction(agg_weights=weight, **options), rest.params.to_numpy()
    errors = delta_errors(slopes_of(total, params), rest.cov_params().to_numpy())
    assert_allclose(got.predicted, weight * np.array(total(params)) / 400, rtol=1e-6)
    assert_allclose(got.var_pred, (weight * errors / 400) ** 2, rtol=1e-5)
    assert np.isnan(fit.get_prediction(agg_weights=1.0 * (frame.g == zeroed), **options).se)


def test_an_average_of_logs_is_nan_unless_the_groups_part_cancels(fit, rest, frame, zeroed):
    rows = pd.DataFrame({"g": [zeroed, zeroed, 1], "x": [1, 0, 0]})

    def average(weights):
        got = fit.get_prediction(rows, which="linear", average=True, agg_weights=weights)
        return [got.predicted.item(), got.se.item()]

    assert_allclose(average([3, -3, 0]), [rest.params.x, rest.bse.x], rtol=1e-6)
    assert np.isnan([average([3, -2.999, 0]), average([1e-9, 0, 0])]).all()


def test_a_mean_that_underflows_has_no_error_of_zero(fit, zeroed):
    assert np.isnan(fit.get_prediction(pd.DataFrame({"g": [zeroed], "x": [-1e4]})).se)


@pytest.mark.parametrize("seed", range(12))
def test_a_contrast_is_nan_just_when_the_other_rows_do_not_span_it(model, seed):
    rng = np.random.default_rng(seed)
    groups, x = rng.choice(list("abcd"), 120), rng.normal(size=120)
    is_sound = ~np.isin(groups, rng.choice(list("abcd"), 2))
    data = pd.DataFrame({"g": groups, "x": x, "y": is_sound * rng.negative_binomial(2, 0.3, 120)})
    formula = f"y ~ {rng.choice(['g', 'C(g, Sum)', '0 + g'])} + x + I(x**2)"
    cov_type, unit = rng.choice(["nonrobust", "HC0"]), 10.0 ** rng.integers(-6, 7)
    with pytest.warns(PerfectSeparationWarning):
        fit = model.from_formula(formula, data.assign(x=x * unit)).fit(disp=0, cov_type=cov_type)
    plain = model.from_formula(formula, data).exog
    basis = linalg.orth(plain[is_sound].T)
    rest = model(data.y[is_sound], plain[is_sound] @ basis).fit(disp=0, cov_type=cov_type)
    for first, second in rng.integers(120, size=(30, 2)):
        size, difference = 10.0 ** rng.integers(-12, 13), plain[first] - plain[second]
        test = fit.t_test(size * np.append(fit.model.exog[first] - fit.model.exog[second], 0))
        got = np.array([test.effect.item(), test.sd.item()]) / size
        if np.allclose(basis @ basis.T @ difference, difference):
            want = rest.t_test(np.append(difference @ basis, 0))
            assert_allclose(got, [want.effect.item(), want.sd.item()], rtol=1e-5, atol=1e-8)
        else:
            assert np.isnan(got).all()
