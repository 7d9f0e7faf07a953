"""Marginal effects of categories and terms. test_textbook.py checks those of plain columns."""

import numpy as np
import pandas as pd
import pytest
from laws import delta_errors, slopes_of
from numpy.testing import assert_allclose

from polyaaeppli_scipy.regression import PolyaAeppli

THREE = pd.DataFrame({"g": list("aaaabbbbcccc"), "y": [0, 1, 3, 0, 2, 9, 0, 5, 3, 16, 4, 9]})


def test_the_effect_of_a_category_is_the_difference_of_the_predictions(engine):
    fit = PolyaAeppli.from_formula("y ~ g", THREE).fit(disp=0)
    a, b, c = fit.predict(pd.DataFrame({"g": list("abc")}))
    assert_allclose(fit.get_margeff(dummy=True).margeff, [b - a, c - a])


@pytest.mark.parametrize("at", ["overall", "mean"])
@pytest.mark.parametrize("cov_type", ["nonrobust", "HC1"])
def test_two_categorical_variables_beside_a_number(model, frame, at, cov_type):
    data = frame.assign(h=np.arange(400) % 4)
    made = model.from_formula("y ~ C(g) + C(h) + x", data, exposure=data.t)
    fit, exog, logs = made.fit(disp=0, cov_type=cov_type), made.exog, np.log(data.t.to_numpy())
    if at == "mean":
        exog, logs = exog.mean(axis=0, keepdims=True), logs.mean()

    def effects(params):
        def mean(columns, level):
            rows = exog.copy()
            rows[:, columns] = np.equal(columns, level)
            return np.exp(rows @ params[:-1] + logs).mean()

        steps = [mean(each, i) - mean(each, None) for each in ([1, 2], [3, 4, 5]) for i in each]
        return [*steps, mean([], None) * params[6]]

    margins, params = fit.get_margeff(at, dummy=True), fit.params.to_numpy()
    assert_allclose(margins.margeff, effects(params))
    errors = delta_errors(slopes_of(effects, params), fit.cov_params().to_numpy())
    assert_allclose(margins.margeff_se, errors, rtol=1e-6)


def test_dummies_that_could_be_one_variable_need_a_formula():
    data = pd.get_dummies(THREE, dtype=float)
    by_columns = PolyaAeppli(data.y, data[["g_b", "g_c"]].assign(one=1)).fit(disp=0)
    with pytest.raises(ValueError, match="never 1 together"):
        by_columns.get_margeff(dummy=True)
    fit = PolyaAeppli.from_formula("y ~ g_b + g_c", data).fit(disp=0)
    rise = fit.predict(data.assign(g_b=1)) - fit.predict(data.assign(g_b=0))
    assert_allclose(fit.get_margeff(dummy=True).margeff[0], rise.mean())


def test_a_step_needs_a_reference_category():
    with pytest.raises(ValueError, match="no reference category"):
        PolyaAeppli.from_formula("y ~ 0 + g", THREE).fit(disp=0).get_margeff(dummy=True)


@pytest.mark.parametrize(
    ("terms", "named"),
    [
        ("x + I(x**2)", "x"),
        ("z + x * C(g)", "g, x"),
        ("bs(x, df=3)", "x"),
        ("I(x / t) + np.log(t)", "t"),
        ("x + C(x > 0)", "x"),
        ("outside + I(outside**2)", "outside"),
    ],
)
def test_a_variable_in_several_columns_is_refused(frame, terms, named, engine):
    outside = frame.z  # noqa: F841  the formula sees it
    fit = PolyaAeppli.from_formula(f"y ~ {terms}", frame).fit(disp=0)
    with pytest.raises(ValueError, match=f"the effect of {named}, .* Compare `predict`"):
        fit.get_margeff()


@pytest.mark.parametrize(
    "terms",
    ["np.log(t) + np.log(x**2) + I(z**2)", "C(g, Sum) + C(z > 0, Sum)", "x:z + t", "x + xx"],
)
def test_terms_that_share_no_variable_have_their_slopes(frame, terms, engine):
    fit = PolyaAeppli.from_formula(f"y ~ {terms}", frame.assign(xx=frame.z, log=0)).fit(disp=0)
    assert_allclose(fit.get_margeff().margeff, fit.predict().mean() * fit.params.iloc[1:-1])


@pytest.mark.parametrize("at", ["overall", "mean"])
def test_a_model_of_one_column(model, frame, at):
    fit = model.from_formula("y ~ 0 + x", frame).fit(disp=0)
    x = frame.x.to_numpy() if at == "overall" else frame.x.mean()

    def effect(params):
        return [np.mean(params[0] * np.exp(params[0] * x))]

    margins, params = fit.get_margeff(at), fit.params.to_numpy()
    errors = delta_errors(slopes_of(effect, params), fit.cov_params().to_numpy())
    assert_allclose(margins.summary_frame().loc["x"].iloc[:2], [*effect(params), *errors], 1e-6)
    assert "dy/dx" in str(margins.summary())
    with pytest.raises(ValueError, match="only a constant"):
        model.from_formula("y ~ 1", frame).fit(disp=0).get_margeff(at)


def test_a_constant_keeps_its_value_at_zero(frame):
    fit = PolyaAeppli(frame.y, frame[["x"]].assign(two=2)).fit(disp=0)
    assert_allclose(fit.get_margeff("zero").margeff, fit.predict([[0, 2]]) * fit.params.x)


def test_effects_at_given_rows(fit):
    given = fit.get_margeff(atexog=fit.model.exog.copy())
    assert_allclose(given.margeff, fit.predict().mean() * fit.params[1:3])


def test_effects_computed_anew_have_the_same_defaults(model, frame):
    fit = model.from_formula("y ~ g + I(z > 0)", frame).fit(disp=0)
    margins = fit.get_margeff("mean", "eydx", dummy=True, count=True)
    assert_allclose(margins.tvalues, fit.tvalues.iloc[1:3])
    margins.get_margeff()
    assert_allclose(margins.margeff, fit.predict().mean() * fit.params.iloc[1:3])
    assert_allclose(margins.tvalues, margins.margeff / margins.margeff_se)


@pytest.mark.parametrize("use_t", [False, True])
def test_each_rows_own_effects_have_no_tests(fit, use_t):
    margins = fit.model.fit(disp=0, use_t=use_t).get_margeff(at="all")
    for member in (margins.conf_int, lambda: margins.pvalues):
        with pytest.raises(ValueError, match="`at` is 'all'"):
            member()
