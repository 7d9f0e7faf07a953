"""Marginal effects of categories and terms. test_textbook.py checks those of plain columns."""

import re

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from laws import delta_errors, slopes_of
from numpy.testing import assert_allclose

from polyaaeppli_scipy.regression import PolyaAeppli

THREE = pd.DataFrame({"g": list("aaaabbbbcccc"), "y": [0, 1, 3, 0, 2, 9, 0, 5, 3, 16, 4, 9]})


def text_of(margins):
    return " ".join(str(margins.summary()).split())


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


def test_such_dummies_leave_other_columns_their_effects(frame):
    exog = np.column_stack([np.ones(400), frame.g == 1, frame.g == 2, frame.z > 0, frame.x])
    by_columns = PolyaAeppli(frame.y, exog).fit(disp=0)
    by_formula = PolyaAeppli.from_formula("y ~ C(g) + I(z > 0) + x", frame).fit(disp=0)
    got, want = (fit.get_margeff(dummy=True) for fit in (by_columns, by_formula))
    assert_allclose(got.margeff, [np.nan, np.nan, *want.margeff[2:]])
    assert "NaN for x1, x2. Dummies that are never 1 together" in text_of(got)
    assert_allclose(
        by_columns.get_margeff(method="eydx", dummy=True).margeff, by_columns.params[1:-1]
    )


@pytest.mark.parametrize("method", ["dydx", "eydx"])
@pytest.mark.parametrize(
    "coded",
    [
        "0 + C(g)",
        "C(g, Sum)",
        "C(g, Helmert)",
        "C(z > 0, Sum)",
        "C(g, [[0, 0], [1, 0], [1, 1]])",
        "C(g, [[0, 0], [0.5, 0.5], [0, 1]])",
    ],
)
def test_a_step_needs_a_reference_category(frame, coded, method, engine):
    def margins(terms):
        fit = PolyaAeppli.from_formula(f"y ~ {terms}", frame).fit(disp=0)
        return fit.get_margeff(method=method, dummy=True)

    with pytest.raises(ValueError, match=r"no reference category. Write a plain `C\(g\)`"):
        margins(coded)
    got, plain = margins(f"{coded} + x"), margins("C(z > 0) + x" if "z" in coded else "C(g) + x")
    assert np.isnan(got.summary_frame()[:-1]).all(axis=None)
    assert_allclose(got.summary_frame().loc["x"], plain.summary_frame().loc["x"], rtol=1e-6)
    assert "no reference category" in text_of(got)


def test_quoted_text_is_no_variable(frame, engine):
    data = frame.assign(g=np.array(list("bac"))[frame.g], a=frame.x)
    fit = PolyaAeppli.from_formula("y ~ C(g, Treatment('a')) + a", data).fit(disp=0)
    a, b, c = (fit.predict(data.assign(g=category)).mean() for category in "abc")
    want = [b - a, c - a, fit.predict().mean() * fit.params.a]
    assert_allclose(fit.get_margeff(dummy=True).margeff, want)


def test_the_columns_that_step_are_listed_as_in_statsmodels(frame):
    formula = "y ~ x + I(z > 0) + g"
    ours, theirs = (
        each.from_formula(formula, frame).fit(disp=0) for each in (PolyaAeppli, sm.Poisson)
    )
    for options in ({}, {"dummy": True}, {"count": True, "method": "eydx"}):
        got, want = ours.get_margeff(**options), theirs.get_margeff(**options)
        np.testing.assert_equal([got.dummy_idx, got.count_idx], [want.dummy_idx, want.count_idx])
    none = PolyaAeppli.from_formula("y ~ x", frame).fit(disp=0).get_margeff(dummy=True, count=True)
    assert none.dummy_idx is none.count_idx is None


def fit_with_outside_variables(terms, frame):
    """Fit where the formula sees arrays, tables and constants, as well as oddly named columns."""
    rng = np.random.default_rng(0)
    table = pd.DataFrame(rng.normal(size=(400, 2)), frame.index, ["u", "v"])
    outside, matrix, columns = table.u, table.to_numpy(), dict(table.items())  # noqa: F841
    listed, means, edges = list(table.u), frame.mean(), [-0.5, 0.5]  # noqa: F841
    odd = {"a b": table.v, "xx": frame.z, "values": 0, "log": rng.normal(size=400)}
    data = frame.assign(w=rng.normal(size=400), **odd)
    return PolyaAeppli.from_formula(f"y ~ {terms}", data).fit(disp=0)


@pytest.mark.parametrize(
    ("terms", "named"),
    [
        ("x + I(x**2)", "x"),
        ("x * C(g)", "g, x"),
        ("bs(x, df=3)", "x"),
        ("I(x / t) + np.log(t)", "t"),
        ("x + C(x > 0)", "x"),
        ("x + x.clip(0)", "x"),
        ("x + I(x.values**2)", "x"),
        ("x + np.clip(a=x, a_min=0, a_max=1)", "x"),
        ("Q('a b') + I(Q('a b')**2)", "a b"),
        ("outside + I(outside**2)", "outside"),
        ("np.abs(listed) + np.square(listed)", "listed"),
        ("I(table.u) + I(table['u']**2)", "u"),
        ("I(table.u) + I(table.loc[:, 'u']**2)", "u"),
        ("columns['u'] + I(columns['u']**2)", "u"),
        ("bs(table.iloc[:, 0], df=3)", r"table.iloc\[:, 0\]"),
    ],
)
def test_a_variable_in_several_columns_leaves_the_others_their_effects(frame, terms, named, engine):
    reason = f"the effect of {named}, .* Compare `predict`"
    with pytest.raises(ValueError, match=reason):
        fit_with_outside_variables(terms, frame).get_margeff()
    fit = fit_with_outside_variables(f"{terms} + w", frame)
    margins, own = fit.get_margeff(), fit.model.exog_names.index("w")

    def effect(params):
        return [np.exp(fit.model.exog @ params[:-1]).mean() * params[own]]

    table, params = margins.summary_frame(), fit.params.to_numpy()
    errors = delta_errors(slopes_of(effect, params), fit.cov_params().to_numpy())
    assert_allclose(table.loc["w"].iloc[:2], [*effect(params), *errors], rtol=1e-6)
    assert np.isnan(table.drop("w")).all(axis=None)
    assert re.search(reason, text_of(margins))
    assert np.isnan(fit.get_margeff("all").margeff).sum() == 400 * (len(table) - 1)


def test_names_in_backticks(frame, engine):
    if engine == "patsy":
        pytest.skip("only formulaic has backticks")
    fit = fit_with_outside_variables("np.abs(`a b`) + np.exp(`a b`) + I(x + z)", frame)
    assert np.isnan(fit.get_margeff().margeff).tolist() == [True, True, False]


def test_a_whole_table_is_as_many_variables_as_it_has_columns(frame):
    fit = fit_with_outside_variables("table", frame)
    assert_allclose(fit.get_margeff().margeff, fit.predict().mean() * fit.params.iloc[1:3])


def test_a_whole_table_of_dummies_is_one_variable(frame):
    every = pd.get_dummies(frame.g, prefix="g", dtype=float)
    others = every.iloc[:, 1:]  # noqa: F841  a formula sees it
    fit = PolyaAeppli.from_formula("y ~ others", frame).fit(disp=0)
    first, *rest = fit.predict([[1, 0, 0], [1, 1, 0], [1, 0, 1]], transform=False)
    assert_allclose(fit.get_margeff(dummy=True).margeff, np.subtract(rest, first))
    with pytest.raises(ValueError, match="no reference category"):
        PolyaAeppli.from_formula("y ~ 0 + every", frame).fit(disp=0).get_margeff(dummy=True)


def test_an_outside_variable_is_known_though_rows_are_dropped(frame):
    outside = frame.z.mask(np.arange(400) == 3)  # noqa: F841  the formula sees it
    fit = PolyaAeppli.from_formula("y ~ x + outside + I(outside**2)", frame).fit(disp=0)
    assert np.isnan(fit.get_margeff().margeff).tolist() == [False, True, True]


def test_a_column_gets_only_the_reason_that_must_be_cured_first(frame):
    fit = PolyaAeppli.from_formula("y ~ z + x * C(g, Sum)", frame).fit(disp=0)
    assert "reference" not in text_of(fit.get_margeff(dummy=True))


def test_the_effect_of_coinsurance_beside_a_square():
    data = sm.datasets.randhie.load_pandas().data
    fit = PolyaAeppli.from_formula("mdvis ~ lncoins + disea + I(disea**2)", data).fit(disp=0)
    low, high = (fit.predict(data.assign(lncoins=data.lncoins + h)).mean() for h in (-1e-4, 1e-4))
    effects = fit.get_margeff().margeff
    assert_allclose(effects, [(high - low) / 2e-4, np.nan, np.nan])
    assert_allclose(effects[0], -0.1718, atol=5e-5)


def test_atexog_must_move_all_the_columns_of_a_variable(frame):
    fit = PolyaAeppli.from_formula("y ~ z + x + I(x**2)", frame).fit(disp=0)
    with pytest.raises(ValueError, match=r"sets x, but not all .* the columns \[2, 3\]"):
        fit.get_margeff(atexog={2: 1.5})
    want = fit.predict(frame.assign(x=1.5)).mean() * fit.params.z
    assert_allclose(fit.get_margeff(atexog={2: 1.5, -1: 1.5**2}).margeff[0], want)


def test_atexog_may_move_one_variable_of_an_interaction(frame):
    fit = PolyaAeppli.from_formula("y ~ z + x * t", frame).fit(disp=0)
    want = fit.predict(frame.assign(x=2)).mean() * fit.params.z
    assert_allclose(fit.get_margeff(atexog={2: 2, 4: 2 * frame.t}).margeff[0], want)


@pytest.mark.parametrize(
    "terms",
    [
        "np.log(t) + np.log(x**2) + I(z**2)",
        "C(g, Sum) + C(z > 0, Sum)",
        "x:z + t",
        "x + xx",
        "np.log(t) + log",
        "I(table.u) + table['v']",
        "table.iloc[:, 0] + table.iloc[:, 1]",
        "I(x - means['x']) + I(z - means['z'])",
        "np.digitize(x, edges) + np.digitize(z, edges)",
        "C(g, Treatment(int(x.size > 0))) + x",
    ],
)
def test_terms_that_share_no_variable_have_their_slopes(frame, terms, engine):
    fit = fit_with_outside_variables(terms, frame)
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
