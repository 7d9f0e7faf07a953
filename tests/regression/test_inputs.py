"""The data that the models take: their dtypes and gaps, and what is refused."""

import pickle
from collections import OrderedDict

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose, assert_array_equal

from polyaaeppli_scipy.regression import PolyaAeppli, PolyaAeppliP

ROWS = np.arange(400)
COUNTS = [0, 4, 1, 9, 2, 999]
MEAN_OF_THE_REST = 16 / 5
SMALL = pd.DataFrame({"y": [9, 1, 14, 0, 25, 3, 12, 2], "x": [0, 1] * 4, "t": [10, 1] * 4})


def last_masked(values):
    return np.ma.array(values, mask=np.arange(len(values)) == len(values) - 1)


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
        ({"cov_type": "HC0", "cov_kwds": {"use_t": True}, "use_t": False}, ValueError, "use_t"),
        ({"cov_type": "HC0", "cov_kwds": {"use_t": False}, "use_t": True}, ValueError, "use_t"),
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


def test_objects_are_categories_though_the_formula_computes_their_name(frame, engine):
    data, name = frame.assign(code=frame.g.astype(object)), "code"  # noqa: F841  the formula sees it
    made = PolyaAeppli.from_formula("y ~ Q(name)", data)
    assert_array_equal(made.exog[:, 1:], np.column_stack([frame.g == 1, frame.g == 2]))
