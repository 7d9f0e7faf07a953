"""The data that the models take: their labels, names, dtypes and gaps, and what is refused."""

import pickle
import re
from collections import OrderedDict
from types import SimpleNamespace

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import statsmodels.api as sm
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from statsmodels.tools.sm_exceptions import PerfectSeparationWarning

from polyaaeppli_scipy.regression import PolyaAeppli, PolyaAeppliP

ROWS = np.arange(400)
COUNTS = [0, 4, 1, 9, 2, 999]
MEAN_OF_THE_REST = 16 / 5
SMALL = pd.DataFrame({"y": [9, 1, 14, 0, 25, 3, 12, 2], "x": [0, 1] * 4, "t": [10, 1] * 4})


def last_masked(values):
    return np.ma.array(values, mask=np.arange(len(values)) == len(values) - 1)


def refusing_labels(name):
    return pytest.raises(ValueError, match=rf"`{re.escape(name)}` shares labels.*Reindex.*to_numpy")


# Rows are paired by position, or refused if their labels disagree.


def study(frame, labels, has_gaps):
    """Return 40 rows with these labels, a fit to them, and the rows that it kept."""
    data = frame[:40].set_axis(labels).assign(one=1.0, unit=ROWS[:40] // 4, year=ROWS[:40] % 4)
    data["x"] = data.x.mask(has_gaps & (ROWS[:40] % 9 == 1))
    fit = PolyaAeppli(data.y, data[["one", "x"]], exposure=data.t, missing="drop").fit(disp=0)
    kept = data.dropna()
    return SimpleNamespace(data=data, kept=kept, exog=kept[["one", "x"]], fit=fit)


def from_columns(s, **options):
    return PolyaAeppli(s.data.y, s.data[["one", "x"]], missing="drop", **options)


def robust(s, cov_type, **options):
    return s.fit.model.fit(disp=0, cov_type=cov_type, cov_kwds=options).cov_params()


# Each entry has the argument that is to be named, the rows that it is for, and a call. That takes a
# study, and a function that gives some columns of those rows, perhaps in another order.
ROW_ENTRIES = {
    "exposure": ("exposure", "data", lambda s, get: from_columns(s, exposure=get("t")).exposure),
    "offset": ("offset", "data", lambda s, get: from_columns(s, offset=get(["z"])).offset),
    "exposure beside counts alone": (
        "exposure",
        "data",
        lambda s, get: PolyaAeppli(s.data.y, np.ones(40), exposure=get("t")).exposure,
    ),
    "exposure beside an offset alone": (
        "exposure",
        "data",
        lambda s, get: PolyaAeppli(list(s.data.y), np.ones(40), s.data.z, get("t")).exposure,
    ),
    "formula exposure": (
        "exposure",
        "data",
        lambda s, get: PolyaAeppli.from_formula("y ~ x", s.data, exposure=get("t")).exposure,
    ),
    "formula offset": (
        "offset",
        "data",
        lambda s, get: PolyaAeppliP.from_formula("y ~ x", s.data, None, None, get("z")).offset,
    ),
    "exposure before a subset": (
        "exposure",
        "data",
        lambda s, get: (
            PolyaAeppli.from_formula("y ~ x", s.data, ROWS[:40] > 5, exposure=get("t")).exposure
        ),
    ),
    "exposure after a subset": (
        "exposure",
        "kept",
        lambda s, get: (
            PolyaAeppli.from_formula(
                "y ~ x", s.data, s.data.x.notna().to_numpy(), exposure=get("t")
            ).exposure
        ),
    ),
    "groups": ("groups", "data", lambda s, get: robust(s, "cluster", groups=get("g"))),
    "groups of kept rows": ("groups", "kept", lambda s, get: robust(s, "cluster", groups=get("g"))),
    "table of groups": (
        "groups",
        "data",
        lambda s, get: robust(s, "cluster", groups=get(["unit", "year"])),
    ),
    "first of two groups": (
        "groups[0]",
        "data",
        lambda s, get: robust(s, "cluster", groups=[get("unit"), s.data.year]),
    ),
    "second of two groups": (
        "groups[1]",
        "kept",
        lambda s, get: robust(s, "cluster", groups=(s.kept.unit, get("year"))),
    ),
    "groups of a panel": (
        "groups",
        "data",
        lambda s, get: robust(s, "hac-panel", groups=get("unit"), time=ROWS[:40], maxlags=1),
    ),
    "time": ("time", "data", lambda s, get: robust(s, "hac-groupsum", time=get("year"), maxlags=1)),
    "exog_extra": (
        "exog_extra",
        "data",
        lambda s, get: next(iter(s.fit.score_test(get(["z", "g"])))),
    ),
    "exog_extra of kept rows": (
        "exog_extra",
        "kept",
        lambda s, get: next(iter(s.fit.score_test(get("z")))),
    ),
    "agg_weights": (
        "agg_weights",
        "kept",
        lambda s, get: s.fit.get_prediction(average=True, agg_weights=get("t")).predicted,
    ),
    "agg_weights of new rows": (
        "agg_weights",
        "kept",
        lambda s, get: s.fit.get_prediction(s.exog, average=True, agg_weights=get("t")).predicted,
    ),
    "atexog": (
        "atexog",
        "kept",
        lambda s, get: s.fit.get_margeff(atexog=get(["one", "x"])).margeff,
    ),
    "dict of atexog": (
        "atexog[1]",
        "kept",
        lambda s, get: s.fit.get_margeff(atexog={1: get("z")}).margeff,
    ),
    "predict": ("exposure", "kept", lambda s, get: s.fit.predict(exposure=get("t"))),
    "predict new rows": ("exposure", "kept", lambda s, get: s.fit.predict(s.exog, True, get("t"))),
    "predict offset": (
        "offset",
        "kept",
        lambda s, get: s.fit.predict(s.exog, exposure=s.kept.t, offset=get("z")),
    ),
    "predict an array": (
        "offset",
        "kept",
        lambda s, get: s.fit.predict(s.exog.to_numpy(), exposure=s.kept.t, offset=get("z")),
    ),
    "predict by formula": (
        "exposure",
        "data",
        lambda s, get: (
            PolyaAeppli.from_formula("y ~ z", s.data).fit(disp=0).predict(s.data, exposure=get("t"))
        ),
    ),
    "get_prediction": ("offset", "kept", lambda s, get: s.fit.get_prediction(offset=get("z")).se),
    "get_prediction new rows": (
        "exposure",
        "kept",
        lambda s, get: s.fit.get_prediction(s.exog, exposure=get("t")).se,
    ),
    "get_distribution": (
        "exposure",
        "kept",
        lambda s, get: s.fit.get_distribution(exposure=get("t")).var(),
    ),
    "get_distribution new rows": (
        "offset",
        "kept",
        lambda s, get: s.fit.get_distribution(s.exog, offset=get("z")).var(),
    ),
    "model predict": (
        "exposure",
        "kept",
        lambda s, get: s.fit.model.predict(s.fit.params, exposure=get("t")),
    ),
    "model get_distribution": (
        "exposure",
        "kept",
        lambda s, get: s.fit.model.get_distribution(s.fit.params, s.exog, get("t")).var(),
    ),
}
ROW_LABELS = {
    "numbers": pd.RangeIndex(40),
    "text": pd.Index([f"row{i}" for i in range(40)]),
    "repeated": pd.Index([f"unit{i // 2}" for i in range(40)]),
    "levels": pd.MultiIndex.from_product([list("abcd"), pd.date_range("2020-01-01", periods=10)]),
}
# Each kind has whether it is refused, and what it does to the rows.
DISORDERS = {
    "in order": (False, lambda rows: rows),
    "shifted": (True, lambda rows: rows.set_axis([*rows.index[1:], "next"])),
    "other labels": (False, lambda rows: rows.set_axis(ROWS[: len(rows)] + 100)),
    "other dtype": (
        False,
        lambda rows: rows.set_axis(rows.index.to_flat_index().astype("category")),
    ),
    "reversed": (True, lambda rows: rows[::-1]),
    "two swapped": (True, lambda rows: rows.iloc[np.r_[:3, 6, 4, 5, 3, 7 : len(rows)]]),
    "resampled": (True, lambda rows: rows.iloc[np.r_[:6, 3, 7 : len(rows)]]),
}


@pytest.fixture(
    scope="module",
    params=[(labels, has_gaps) for labels in ROW_LABELS for has_gaps in (False, True)],
    ids=str,
)
def labelled_study(request, frame):
    labels, has_gaps = request.param
    return study(frame, ROW_LABELS[labels], has_gaps)


@pytest.mark.parametrize("entry", ROW_ENTRIES)
def test_rows_go_by_position_or_are_refused(labelled_study, entry):
    name, rows, call = ROW_ENTRIES[entry]
    for kind, (is_refused, disorder) in DISORDERS.items():
        given = disorder(getattr(labelled_study, rows))
        by_position = call(labelled_study, lambda names, given=given: given[names].to_numpy())
        if is_refused:
            with refusing_labels(name):
                call(labelled_study, given.__getitem__)
        else:
            got = call(labelled_study, given.__getitem__)
            assert_allclose(got, by_position, rtol=1e-12, err_msg=kind)


@pytest.mark.parametrize(
    ("rows", "labels"),
    [
        (list("abc"), list("bcd")),
        ([0, 1, 2], [1, 2, 3]),  # as R numbers them
        ([2, 0, 7], [0, 1, 2]),
        ([2, 0, 2], [0, 1, 2]),  # a bootstrap, and the whole column
    ],
)
def test_labels_that_the_rows_only_partly_share_are_refused(rows, labels):
    with refusing_labels("exposure"):
        PolyaAeppli(pd.Series([1, 2, 3], rows), np.ones(3), exposure=pd.Series([1, 2, 3], labels))


@pytest.mark.parametrize(
    ("rows", "labels"),
    [
        ([np.nan, 1, 2], [np.nan, 1, 2]),
        ([3, 1, 2], pd.Index([3, 1, 2], dtype="Int64")),
        (list("abc"), range(3)),
    ],
)
def test_labels_that_are_the_same_or_of_other_things_pass(rows, labels):
    counts, times = pd.Series([1, 2, 3], rows), pd.Series([1, 2, 3], labels)
    assert_allclose(PolyaAeppli(counts, np.ones(3), exposure=times).exposure, np.log([1, 2, 3]))


def test_dropped_rows_do_not_hide_another_order():
    made = PolyaAeppli.from_formula("y ~ x", SMALL.assign(x=SMALL.x.mask(ROWS[:8] < 4)))
    with refusing_labels("groups"):
        made.fit(disp=0, cov_type="cluster", cov_kwds={"groups": SMALL.t[::-1]})


@pytest.mark.parametrize(
    "made",
    [
        lambda: PolyaAeppli(list(SMALL.y), np.ones(8), exposure=xr.DataArray(SMALL.t)),
        lambda: PolyaAeppli(list(SMALL.y), np.ones(8), exposure=SMALL.t),
    ],
    ids=["xarray", "pandas"],
)
def test_rows_keep_labels_that_statsmodels_does_not(made):
    with refusing_labels("groups"):
        made().fit(disp=0, cov_type="cluster", cov_kwds={"groups": SMALL.t[::-1]})


def test_a_variable_from_outside_the_data(engine):
    ordered, backwards, df = SMALL.t, SMALL.t[::-1], SMALL[::-1]  # noqa: F841  the formulas see them
    made = PolyaAeppli.from_formula("y ~ ordered + bs(x, df=3)", SMALL)
    assert_array_equal(made.exog[:, made.exog_names.index("ordered")], SMALL.t)
    for name, term in [("backwards", "backwards"), ("df", "df.t")]:
        with refusing_labels(name):
            PolyaAeppli.from_formula(f"y ~ {term}", SMALL)


@pytest.mark.filterwarnings("ignore:Using .* data structures with formula:DeprecationWarning")
def test_rows_in_other_containers():
    exog, backwards = SMALL[["x", "t"]], SMALL[::-1]
    with refusing_labels("exposure"):
        PolyaAeppli(SMALL.y, exog, exposure=xr.DataArray(backwards.t))
    with refusing_labels("endog"):
        PolyaAeppli(SMALL.y, xr.DataArray(exog[::-1]))
    with refusing_labels("exposure"):
        PolyaAeppli.from_formula("y ~ x", dict(SMALL.items()), exposure=backwards.t)
    with refusing_labels("endog"):
        PolyaAeppli(SMALL.y, exog[::-1])


# A subset applies to a full exposure or offset too.

NUMBERS = pd.DataFrame({"y": SMALL.y, "x": [0, 1, 2, np.nan, 4, 5, 6, 7], "t": np.arange(1.0, 9)})
BOOTSTRAP = [7, 0, 3, 3, 5, 2, 7, 4]
# Each kind has the positions that it picks, and the subset for some data.
SUBSETS = {
    "mask": ([0, 1, 2, 3, 5, 6, 7], lambda data: data.y < 20),
    "mask in another order": ([0, 1, 2, 3, 5, 6, 7], lambda data: (data.y < 20)[::-1]),
    "function": ([0, 1, 2, 3, 5, 6, 7], lambda data: lambda rows: rows.y < 20),
    "slice": ([2, 3, 4, 5], lambda data: slice(data.index[2], data.index[5])),
    "all": (range(8), lambda data: np.ones(8, bool)),
    "labels": ([7, 0, 3, 5], lambda data: list(data.index[[7, 0, 3, 5]])),
    "bootstrap": (BOOTSTRAP, lambda data: list(data.index[BOOTSTRAP])),
    "reversed": (range(7, -1, -1), lambda data: data.index[::-1]),
}


@pytest.mark.parametrize("kind", SUBSETS)
@pytest.mark.parametrize("labels", [NUMBERS.index, list("abcdefgh")], ids=["numbers", "text"])
@pytest.mark.parametrize("name", ["exposure", "offset"])
def test_a_subset_takes_a_full_column_or_a_cut_one(name, labels, kind):
    data = NUMBERS.set_axis(labels, axis=0)
    positions, subset = SUBSETS[kind]
    cut = data.iloc[list(positions)]
    is_ambiguous = kind in ("bootstrap", "reversed")

    def values(column):
        made = PolyaAeppli.from_formula("y ~ x", data, subset(data), **{name: column})
        assert_array_equal(made.endog, cut.dropna().y)
        return made.offset if name == "offset" else np.exp(made.exposure)

    for labelled in (data.t, 1 * data[["t"]], cut.t):
        assert_allclose(values(labelled), cut.dropna().t)
    renumbered = cut.t.reset_index(drop=True)
    for unlabelled in (cut.t.to_numpy(), list(cut.t), data.t.to_numpy(), renumbered):
        if is_ambiguous:
            with pytest.raises(ValueError, match=f"`{name}` could be for the rows of `data`"):
                values(unlabelled)
        elif unlabelled is renumbered and kind != "all" and data.index[0] == 0:
            with refusing_labels(name):
                values(unlabelled)
        else:
            assert_allclose(values(unlabelled), cut.dropna().t)


def test_a_bootstrap_with_a_column_from_elsewhere_or_a_constant_one():
    def times(exposure):
        return np.exp(
            PolyaAeppli.from_formula("y ~ 1", NUMBERS, BOOTSTRAP, exposure=exposure).exposure
        )

    assert_allclose(times(pd.Series(np.arange(1.0, 9))), np.add(BOOTSTRAP, 1))
    assert_allclose(times(np.full(8, 3)), 3)
    gap_in_its_own_place = np.where(np.arange(8) == 2, np.nan, 3)
    made = PolyaAeppli.from_formula(
        "y ~ 1", NUMBERS, [1, 0, *range(2, 8)], exposure=gap_in_its_own_place
    )
    assert len(made.endog) == 7


@pytest.mark.parametrize(
    ("subset", "offset"),
    [
        (SMALL.y >= 0, SMALL.t[::-1]),
        ([2, 1, 0, 3, 4, 5, 6, 7], SMALL.t[::-1]),  # the two rows that swap have one value
        (SMALL.x == 0, SMALL.t[SMALL.x == 1]),
    ],
)
def test_a_subset_refuses_other_rows_or_another_order(subset, offset):
    with refusing_labels("offset"):
        PolyaAeppli.from_formula("y ~ 1", SMALL, subset, offset=offset)


def test_a_bootstrap_refuses_groups_for_all_rows():
    made = PolyaAeppli.from_formula("y ~ x", SMALL, BOOTSTRAP)
    with refusing_labels("groups"):
        made.fit(disp=0, cov_type="cluster", cov_kwds={"groups": SMALL.t})


def test_what_a_subset_refuses():
    with pytest.raises(
        ValueError, match="`offset` has 5 rows, but `data` has 8, and `subset` picks 7"
    ):
        PolyaAeppli.from_formula("y ~ x", SMALL, SMALL.y < 20, offset=np.ones(5))
    with pytest.raises(ValueError, match="a value for each row"):
        PolyaAeppli.from_formula("y ~ x", SMALL, SMALL.y < 20, offset=1)
    with pytest.raises(TypeError, match="`data` must be a pandas DataFrame"):
        PolyaAeppli.from_formula("y ~ x", SMALL.to_dict("list"), SMALL.y < 20)


# Columns and parameters are matched by name.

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


# Categories, and other dtypes.


@pytest.mark.parametrize(
    ("formula", "lacked"),
    [
        ("y ~ x + c", "g == 2"),
        ("y ~ x + c", "g == 0"),  # the category that has no column
        ("y ~ c * C(z > 0)", "g == 1 and z > 0"),
        ("y ~ I(1e9 * x) + I(1e-9 * x * g)", "g != 1"),
        ("y ~ c + year + I(year**2) + I(year**3)", "g == 0"),
    ],
)
def test_columns_that_the_rows_cannot_tell_apart_are_refused(frame, formula, lacked):
    data = frame.assign(c=pd.Categorical(frame.g), year=2000.0 + ROWS % 20)
    assert PolyaAeppli.from_formula(formula, data).fit(disp=0).converged
    with pytest.raises(ValueError, match="These columns have no estimate"):
        PolyaAeppli.from_formula(formula, data, ~data.eval(lacked)).fit(disp=0)


@pytest.mark.parametrize("dropped", [["C(g)[T.1]"], ["z"]])
def test_terms_are_not_confused_after_drop_cols(frame, dropped, engine):
    fit = PolyaAeppli.from_formula("y ~ C(g) + z + x", frame, drop_cols=dropped).fit(disp=0)
    for each in (fit, pickle.loads(pickle.dumps(fit))):
        assert_allclose(each.wald_test_terms(scalar=True).table.statistic["x"], fit.tvalues.x**2)
    with pytest.raises(ValueError, match=r"`drop_cols` must be .*'C\(g\)\[T.1\]'"):
        PolyaAeppli.from_formula("y ~ C(g)", frame, drop_cols=["g"])


@pytest.mark.parametrize(
    "convert",
    [
        lambda t: t.to_frame(),
        list,
        lambda t: t.astype("int8"),
        lambda t: t.astype("Int8"),
        lambda t: pytest.importorskip("polars").Series(t.to_numpy()),
    ],
    ids=["table", "list", "int8", "nullable", "polars"],
)
def test_forms_of_exposure(model, frame, convert):
    times = frame.t.round()
    want, got = (
        model.from_formula("y ~ x", frame, exposure=t).fit(disp=0) for t in (times, convert(times))
    )
    assert_array_equal(got.params, want.params)
    predicted = got.predict(frame[:3], exposure=convert(times[:3]))
    assert_array_equal(predicted, want.predict(frame[:3], exposure=times[:3]))
    # BLAS may round a product of 3 rows otherwise than the same rows among 400.
    assert_allclose(predicted, want.predict()[:3], rtol=1e-14)


def test_nullable_whole_numbers_keep_their_labels(model, frame):
    names = model.from_formula("y ~ C(g)", frame.astype({"g": "Int64"})).exog_names
    assert names[1:3] == ["C(g)[T.1]", "C(g)[T.2]"]


def test_numbers_of_dtype_object_are_categories(model, frame, engine):
    data = frame.assign(site=(frame.g + 1).astype(object), site_total=frame.y)
    theirs = sm.Poisson.from_formula("site_total ~ site", data)
    holed = data.astype({"site_total": object})
    holed.loc["row0", "site"] = pd.NA
    fit = model.from_formula("site_total ~ site", holed).fit(disp=0)
    assert fit.model.exog_names[:-1] == theirs.exog_names
    assert_allclose(fit.model.exog, theirs.exog[1:])
    assert_allclose(fit.predict(holed[1:]), np.exp(theirs.exog[1:] @ fit.params.iloc[:-1]))
    assert holed.site_total.dtype == object


# Missing values.


@pytest.mark.parametrize("dtype", ["float64", "Int64", object])
def test_rows_with_gaps(model, fit, frame, dtype):
    gaps = pd.DataFrame({"y": [np.nan, 1, 1], "x": 0.0, "g": [0, np.nan, 0], "t": [0, 1, np.nan]})
    holed = (
        pd.concat([gaps, frame])
        .astype({"y": "Int64", "g": "Int64"})
        .astype({"y": dtype, "g": dtype})
    )
    numeric_g = holed.astype({"g": "Int64"}) if dtype is object else holed  # else a category
    by_formula = model.from_formula("y ~ x + g", numeric_g, exposure=holed.t).fit(disp=0)
    exog = holed[["x", "g"]].assign(one=1)[["one", "x", "g"]]
    by_columns = model(holed.y, exog, exposure=holed.t, missing="drop").fit(disp=0)
    for each in (by_formula, by_columns):
        assert each.nobs == 400
        assert_allclose(each.params, fit.params)
    assert by_formula.predict(holed[:3]).isna().tolist() == [False, True, False]


def test_missing_text_and_masks(model, frame):
    text = frame.assign(g=frame.g.astype("string").mask(frame.x > 1))
    assert model.from_formula("y ~ g", text).fit(disp=0).nobs == (frame.x <= 1).sum()
    masked = np.ma.array([1, 2, 99], mask=[0, 0, 1])
    assert_allclose(model(masked, np.ones(3), missing="drop").fit(disp=0).predict(), [1.5, 1.5])


@pytest.mark.parametrize(
    "masked",
    [
        {"endog": last_masked(COUNTS)},
        {"exog": last_masked([1] * 6)},
        {"exog": list(last_masked([1] * 6)[:, None])},
        {"exposure": last_masked([1] * 6)},
        {"offset": last_masked([0] * 6)},
    ],
)
def test_a_masked_row_is_dropped(masked):
    model = PolyaAeppli(**{"endog": COUNTS, "exog": np.ones(6)} | masked, missing="drop")
    assert_allclose(model.fit(disp=0).predict(), [MEAN_OF_THE_REST] * 5)


@pytest.mark.parametrize(
    "data",
    [
        OrderedDict(y=last_masked(COUNTS), g=list("aabbbb")),
        {"y": COUNTS, "g": last_masked(list("aabbbb"))},
        last_masked(np.rec.fromarrays([COUNTS, list("aabbbb")], names="y,g").view(np.ndarray)),
    ],
    ids=["counts", "text", "records"],
)
@pytest.mark.filterwarnings("ignore:Using .* data structures with formula:DeprecationWarning")
def test_masks_in_a_formula(data):
    model = PolyaAeppli.from_formula("y ~ g", data)
    assert_array_equal(model.endog, COUNTS[:5])
    assert_array_equal(model.exog[:, 1], [0, 0, 1, 1, 1])


def test_masks_in_predictions_and_clusters():
    fit = PolyaAeppli(COUNTS, np.ones(6)).fit(disp=0)
    assert_allclose(fit.predict(last_masked([1, 1])), [np.mean(COUNTS), np.nan])
    with pytest.raises(ValueError, match="`groups` has a missing value"):
        fit.model.fit(cov_type="cluster", cov_kwds={"groups": last_masked([0, 0, 1, 1, 2, 2])})


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("cluster", {"groups": ROWS // 10}),
        ("hac-panel", {"maxlags": 2, "groups": ROWS // 10}),
        ("hac-groupsum", {"maxlags": 2, "time": ROWS % 40}),
    ],
)
def test_groups_lose_the_rows_that_were_dropped(model, frame, kind, options):
    holed = frame.assign(x=frame.x.mask(ROWS % 7 == 0), t=frame.t.mask(ROWS == 3))
    kept = holed.notna().all(axis=1).to_numpy()
    whole = {name: pd.Series(v) if np.ndim(v) else v for name, v in options.items()}
    cut = {name: v[kept] if np.ndim(v) else v for name, v in options.items()}
    got, want = (
        model.from_formula("y ~ x", data, exposure=data.t).fit(
            disp=0, cov_type=kind, cov_kwds=given
        )
        for data, given in [(holed, whole), (holed[kept], cut)]
    )
    assert_allclose(got.bse, want.bse)


def test_two_columns_of_groups_lose_dropped_rows(model, frame):
    holed, groups = frame.assign(x=frame.x.mask(ROWS == 0)), np.column_stack([ROWS // 9, ROWS % 25])
    got, want = (
        model.from_formula("y ~ x", holed).fit(disp=0, cov_type="cluster", cov_kwds={"groups": g})
        for g in (groups, groups[1:])
    )
    assert_allclose(got.bse, want.bse)


def test_a_missing_label_is_harmless_in_a_dropped_row(model, frame):
    holed = model.from_formula("y ~ x", frame.assign(x=frame.x.mask(ROWS == 0)))
    first, second = np.where(ROWS, ROWS // 9, np.nan), [f"unit{i % 25}" for i in ROWS]
    got, want = (
        holed.fit(disp=0, cov_type="cluster", cov_kwds={"groups": groups})
        for groups in ([first, second], np.c_[ROWS // 9, ROWS % 25][1:])
    )
    assert_allclose(got.bse, want.bse)


# Keywords, and bad data.


def test_only_one_model_takes_a_power():
    with pytest.raises(TypeError, match="use `PolyaAeppliP`"):
        PolyaAeppli.from_formula("y ~ x", SMALL, power=2)
    with pytest.raises(TypeError, match="use `PolyaAeppliP`"):
        PolyaAeppli([1, 2], [1, 1], power=1)


@pytest.mark.parametrize(
    "stray",
    [
        {"_p_or_alpha": "q"},
        {"loglike": 0},
        {"weights": SMALL.t.mask(SMALL.y == 0)},
        {"loglike_method": "nb1"},
        {"freq_weights": SMALL.t},
        {"exposures": SMALL.t},
    ],
    ids=lambda stray: next(iter(stray)),
)
def test_a_stray_keyword_is_refused(model, stray):
    assert model.from_formula("y ~ x", SMALL, hasconst=True, check_rank=False).df_model == 1
    with pytest.raises(TypeError, match=f"does not take: {next(iter(stray))}$"):
        model.from_formula("y ~ x", SMALL, **stray)


@pytest.mark.parametrize(
    ("options", "error", "named"),
    [
        ({"covtype": "HC0"}, TypeError, "covtype"),
        ({"bounds": [(0, 1)] * 4}, TypeError, "bounds"),
        ({"method": "basinhopping", "minimizer": {"bounds": [(0, 1)] * 4}}, TypeError, "bounds"),
        ({"method": "l1"}, ValueError, "method='l1'"),
        ({"cov_kwds": {"groups": [1]}}, ValueError, "groups"),
        ({"cov_type": "HC0", "cov_kwds": {"maxlags": 1}}, ValueError, "maxlags"),
        (
            {
                "cov_type": "HAC",
                "cov_kwds": {"maxlags": 1, "kernel": "uniform", "weights_func": np.ones},
            },
            ValueError,
            "weights_func",
        ),
    ],
)
def test_options_that_would_be_lost_are_refused(fit, options, error, named):
    with pytest.raises(error, match=named):
        fit.model.fit(disp=0, **options)


def test_options_that_change_nothing_pass(fit):
    options = {"method": "LBFGS", "pgtol": 1e-3, "bounds": None, "cov_kwds": {"groups": None}}
    assert_array_equal(fit.model.fit(disp=0, **options).params, fit.params)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"endog": [1, -2, 3]}, "negative.*index 1"),
        ({"endog": [1, 2, 3.5]}, "fractional.*index 2"),
        ({"endog": [np.nan, 2, 3]}, "missing.*index 0"),
        ({"endog": [1, 2, 2**53]}, r"limit of 2\*\*53"),
        ({"endog": [0, 0, 0]}, "all zeros"),
        ({"endog": np.ones((3, 2))}, "`endog` must be one column"),
        ({"exog": None}, "`exog` is needed"),
        ({"exposure": [1, 0, 1]}, "`exposure` must be positive.*index 1"),
        ({"exposure": [1, 1, -1]}, "`exposure` must be positive.*value=-1.0 at index 2"),
        ({"exposure": [1, np.nan, 1]}, "`exposure` must be positive.*index 1"),
        ({"exposure": [np.inf, 1, 1]}, "`exposure` must be positive.*index 0"),
        ({"exposure": np.ones((3, 2))}, "`exposure` must be one column"),
        ({"exposure": 2}, "a value for each row"),
        ({"offset": [0, np.inf, 0]}, "`offset` must be finite.*value=inf"),
    ],
)
def test_bad_data(model, change, message):
    with pytest.raises(ValueError, match=message):
        model(**{"endog": [1, 2, 3], "exog": np.ones(3)} | change).fit(disp=0)


def test_bad_options_and_refusals(fit):
    for start in ([0, 0, 0, -1], [0, 0, 0.5], [np.nan, 0, 0, 0.5], [0, 0, 0, np.inf]):
        with pytest.raises(ValueError, match="start_params"):
            fit.model.fit(start)
    last, limits = (np.inf, "alpha >= 0") if fit.model.power else (1, "0 <= p < 1")
    with pytest.raises(ValueError, match=f"end in {limits}"):
        fit.model.fit([0, 0, 0, last])
    with pytest.raises(ValueError, match="`params` must be 4 numbers"):
        fit.model.loglike([0, 0, 0.5])
    for name in ("fit_regularized", "cov_params_func_l1", "cdf", "pdf"):
        with pytest.raises(NotImplementedError, match="has no"):
            getattr(fit.model, name)(0)
    for power in (0.9, 2.1, np.nan):
        with pytest.raises(ValueError, match="`power` must be from 1 to 2"):
            PolyaAeppliP([1, 2], [1, 1], power=power)
    with pytest.raises(TypeError, match="`power` here"):
        PolyaAeppliP([1, 2], [1, 1], p=2)
