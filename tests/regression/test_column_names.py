"""Columns and parameters are matched by name."""

import pickle

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from statsmodels.tools.sm_exceptions import PerfectSeparationWarning

from polyaaeppli_scipy.regression import PolyaAeppli, PolyaAeppliP

COLUMN_ENTRIES = {
    "predict": lambda fit, rows: fit.predict(rows, transform=False),
    "get_prediction": lambda fit, rows: fit.get_prediction(rows, transform=False).se,
    "get_distribution": lambda fit, rows: fit.get_distribution(rows, transform=False).var(),
    "atexog": lambda fit, rows: fit.get_margeff(atexog=rows).margeff,
    "model predict": lambda fit, rows: fit.model.predict(fit.params, rows),
    "model get_distribution": lambda fit, rows: fit.model.get_distribution(fit.params, rows).var(),
}
TABLES = {
    "pandas": lambda table: table,
    "one pandas row": lambda table: table.iloc[0],
    "list of one row": lambda table: [table.iloc[0]],
    "polars": lambda table: pl.DataFrame(table.rename(columns=str).to_dict("list")),
    "arrow": lambda table: pa.table(table.rename(columns=str).to_dict("list")),
    "xarray": xr.DataArray,
}
# Each kind has the names for the model's columns 0, 1 and 2, their order, and how they are matched.
COLUMN_DISORDERS = {
    "in order": (["Intercept", "x", "g"], [0, 1, 2], "name"),
    "rotated": (["Intercept", "x", "g"], [1, 2, 0], "name"),
    "moved and misnamed": (["const", "x", "g"], [0, 2, 1], "neither"),
    "misnamed": (["Intercept", "x", "z"], [0, 1, 2], "neither"),
    "partly numbered": ([0, "a", "b"], [0, 1, 2], "neither"),
    "numbered": ([0, 2, 1], [0, 2, 1], "position"),
    "numbered by polars": (["column_0", "column_2", "column_1"], [0, 2, 1], "position"),
}


@pytest.mark.parametrize("entry", COLUMN_ENTRIES)
@pytest.mark.parametrize("form", TABLES)
def test_columns_go_by_name_or_are_refused(fit, entry, form):
    row, call = np.array([[1, 0.5, 2]]), COLUMN_ENTRIES[entry]
    for kind, (names, order, matched_by) in COLUMN_DISORDERS.items():
        given = TABLES[form](pd.DataFrame(row, columns=names).iloc[:, order])
        if matched_by == "neither":
            with pytest.raises(ValueError, match=r"has the names .* Rename them"):
                call(fit, given)
        else:
            want = call(fit, row if matched_by == "name" else row[:, order])
            assert_allclose(call(fit, given), want, err_msg=kind)


def test_a_formula_takes_arrow_tables(frame, engine):
    data = frame.assign(c=np.array(list("zam"))[frame.g])
    table = pa.table(data.to_dict("list"))
    got, want = (PolyaAeppli.from_formula("y ~ x + c", x).fit(disp=0) for x in (table, data))
    pd.testing.assert_series_equal(got.params, want.params)
    assert_allclose(want.predict(table), want.predict())


@pytest.mark.parametrize("form", ["pandas", "xarray"])
@pytest.mark.parametrize("is_slim", [False, True])
def test_a_fit_to_any_table_knows_its_columns(frame, form, is_slim):
    exog = frame[["x", "z"]]
    fit = PolyaAeppli(frame.y, TABLES[form](exog)).fit(disp=0)
    want = np.exp(exog @ np.asarray(fit.params)[:2])
    if is_slim:
        fit.remove_data()
    pd.testing.assert_series_equal(fit.predict(frame[["z", "x"]]), want)
    assert_allclose(fit.predict(frame[["z", "x"]].iloc[0]), want.iloc[0])
    assert_allclose(fit.predict(TABLES["polars"](frame[["z", "x"]])), want)


def test_a_list_may_mix_labelled_rows_with_plain_ones(fit):
    rows = [[1, 0.5, 2], pd.Series({"g": 2, "Intercept": 1, "x": 0.5})]
    assert_allclose(fit.predict(rows, transform=False), np.exp(fit.params[:3] @ rows[0]))


def test_a_series_is_the_column_of_a_model_with_one(frame):
    fit = PolyaAeppli(frame.y, frame[["t"]]).fit(disp=0)
    want = np.exp(fit.params["t"] * frame.t).rename(None)
    pd.testing.assert_series_equal(fit.predict(frame.t), want)
    assert_allclose(fit.predict(frame[["t"]].iloc[3]), want.iloc[3])
    assert_allclose(fit.predict(frame.t[:1]), want[:1])
    with pytest.raises(ValueError, match=r"the names \['x'\], but the model's are \['t'\]"):
        fit.predict(frame.x)


def weights(fit, get):
    return get(pd.Series([0.0, 1, -2, 3], fit.params.index))


def covariance(fit, get):
    return get(get(fit.cov_params()).T).T


# Each call takes a fit, and a function that gives labelled values, perhaps in another order.
PARAMETER_ENTRIES = {
    "loglike": lambda fit, get: fit.model.loglike(get(fit.params)),
    "hessian": lambda fit, get: fit.model.hessian(get(fit.params)),
    "predict": lambda fit, get: fit.model.predict(get(fit.params), which="var"),
    "predict by coefficients": lambda fit, get: fit.model.predict(get(fit.params[:-1])),
    "start_params": lambda fit, get: fit.model.fit(get(fit.params), disp=0).mle_retvals[
        "iterations"
    ],
    "params_constrained": lambda fit, get: next(
        iter(fit.score_test(params_constrained=get(0.99 * fit.params), k_constraints=1))
    ),
    "t_test": lambda fit, get: fit.t_test(weights(fit, get)).tvalue,
    "t_test with values": lambda fit, get: fit.t_test((weights(fit, get), 1)).tvalue,
    "t_test of a list": lambda fit, get: fit.t_test([weights(fit, get)] * 3).tvalue,
    "t_test cov_p": lambda fit, get: fit.t_test([0, 1, -2, 3], covariance(fit, get)).sd,
    "f_test": lambda fit, get: fit.f_test(get(fit.cov_params()[:2])).statistic,
    "wald_test cov_p": lambda fit, get: (
        fit.wald_test("x = g", covariance(fit, get), scalar=True).statistic
    ),
    "cov_params": lambda fit, get: fit.cov_params(weights(fit, get), other=weights(fit, get)),
}


@pytest.mark.parametrize("entry", PARAMETER_ENTRIES)
def test_parameters_go_by_name(fit, entry):
    def rotated(values):
        return values[np.roll(values.axes[-1], 1)]

    call = PARAMETER_ENTRIES[entry]
    assert_allclose(call(fit, rotated), call(fit, np.asarray), rtol=1e-12)


def test_parameters_with_other_names(fit, frame):
    others = fit.params.rename({"x": "g", "g": "z"})
    with pytest.raises(ValueError, match="`params` has the names"):
        fit.model.loglike(others)
    unnamed = type(fit.model)(fit.model.endog, fit.model.exog, exposure=frame.t)
    assert_allclose(unnamed.loglike(others), fit.llf)


def test_what_marginal_effects_and_averages_do_not_take(fit):
    with pytest.raises(ValueError, match=r"numbers of columns: \{0: 'Intercept', 1: 'x', 2: 'g'"):
        fit.get_margeff(atexog={"x": 0})
    with pytest.raises(ValueError, match='`atexog` has no effect with at="zero"'):
        fit.get_margeff("zero", atexog={1: 2})
    with pytest.raises(ValueError, match="`agg_weights` has 2 rows, but `exog` has 400"):
        fit.get_prediction(average=True, agg_weights=[1, 2])


@pytest.mark.parametrize("is_slim", [False, True])
@pytest.mark.parametrize("as_counts", [np.array, pd.Series])
def test_a_fit_to_an_array_takes_new_columns_by_position(model, frame, as_counts, is_slim):
    exog = pd.DataFrame({"const": 1.0, "x2": frame.x, "x1": frame.g})
    fits = [model(as_counts(frame.y), x).fit(disp=0) for x in (exog.to_numpy(), exog)]
    want = np.exp(exog @ np.asarray(fits[0].params)[:-1])
    if is_slim:
        for fit in fits:
            fit.remove_data()
    by_position, by_name = pickle.loads(pickle.dumps(fits))
    assert_allclose(by_position.predict(exog), want)
    assert_allclose(by_position.get_prediction(exog).predicted, want)
    assert_allclose(by_name.predict(exog[["x1", "const", "x2"]]), want)


def test_numbered_columns(model, frame):
    exog = pd.DataFrame({0: 1.0, 1: frame.x, 2: frame.g})
    fit, named = (model(frame.y, x).fit(disp=0) for x in (exog, exog.rename(columns=str)))
    assert_allclose(fit.predict(exog[[2, 0, 1]]), np.exp(exog @ fit.params.iloc[:-1]))
    pd.testing.assert_frame_equal(*(each.get_influence().summary_frame() for each in (fit, named)))
    with pytest.raises(ValueError, match="needs these columns: 0, 1, 2"):
        fit.predict(exog[[0, 1]])
    with pytest.warns(PerfectSeparationWarning, match="estimates of 2 run"):
        model(frame.y * (frame.g == 0), exog).fit(disp=0)
    exog[3] = 2 * exog[1]
    with pytest.raises(ValueError, match=r"each other: 1, 3\."):
        model(frame.y, exog).fit(disp=0)


def test_columns_are_checked(model, frame):
    exog = frame[["x", "z"]]
    fit = model(frame.y, exog).fit(disp=0)
    assert_allclose(fit.predict(frame[["z", "x"]]), fit.predict())
    assert_allclose(fit.model.predict(fit.params[:2]), fit.predict())
    assert_allclose(fit.predict([[0, 0]], exposure=[1, 2]), [1, 2])
    for method in (fit.predict, fit.get_prediction, fit.get_distribution):
        for columns in (1, 3):
            with pytest.raises(ValueError, match=rf"\(1, {columns}\).*\(400, 2\)"):
                method([[2.0] * columns])


def test_labels_of_predictions(fit, frame):
    assert fit.get_prediction().row_labels.equals(frame.index)
    assert fit.get_prediction(frame[:2], which="prob", y_values=[1]).row_labels.equals(
        frame.index[:2]
    )
    assert list(fit.get_prediction(frame[:2], row_labels=["a", "b"]).row_labels) == ["a", "b"]
    assert fit.get_prediction(frame[:1], exposure=[1, 2]).row_labels is None


def test_one_column_without_the_data(model, frame):
    bare = model(frame.y.to_numpy(), frame.t.to_numpy()).fit(disp=0)
    bare.remove_data()
    assert_allclose(bare.predict([1, 2, 3]), np.exp(bare.params[0] * np.arange(1, 4)))
    with pytest.raises(ValueError, match=r"has \(n, 1\). It needs these columns: x1\.$"):
        bare.predict([[1, 2]])


def test_a_covariate_keeps_its_name(model, fit, frame):
    name = fit.params.index[-1]
    assert name == {PolyaAeppli: "p", PolyaAeppliP: "alpha"}[model]
    renamed = frame.rename(columns={"x": name, "g": name + "_"})
    clash = model.from_formula(f"y ~ {name} + {name}_", renamed, exposure=frame.t).fit(disp=0)
    assert list(clash.params.index) == ["Intercept", name, name + "_", name + "__"]
    assert_allclose(clash.t_test(f"{name} = 0").tvalue, fit.tvalues["x"])


def test_formulas_see_the_callers_names(model, frame):
    def doubled(x):
        return 2 * x

    def helper():
        return model.from_formula("y ~ doubled(x)", frame, eval_env=2)

    assert_array_equal(model.from_formula("y ~ doubled(x)", frame).exog[:, 1], 2 * frame.x)
    assert_array_equal(helper().exog[:, 1], 2 * frame.x)
