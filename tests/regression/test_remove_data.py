"""After `remove_data` a pickle holds no value or label of any row, and is still of use."""

import io
import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from processes import run_python

from polyaaeppli_scipy.regression import PolyaAeppli

ROWS = np.arange(400)


def saved(fit):
    file = io.BytesIO()
    fit.save(file, remove_data=True)
    return file.getvalue()


def private_study(frame):
    data = frame.assign(
        x=frame.x.mask(ROWS == 7),
        c=np.array(["north", "south", "west"])[frame.g],
        diagnosis=pd.Categorical([f"secret{i}" for i in ROWS]),
        clinic=[f"secret{i // 10}" for i in ROWS],
        day=19_000 + ROWS % 10,
        one=1.0,
        secret_name=pd.Series("secret", frame.index, object),
    )
    return data.set_axis([f"secret-patient{i}" for i in ROWS])


def fit_of(model, data, form, cov_type):
    shifts = {"exposure": data.t, "offset": data.z / 10}
    if form == "columns":
        made = model(data.y, data[["one", "x"]], missing="drop", **shifts)
    else:
        made = model.from_formula(form, data, **shifts)
    options = {
        "cluster": {"groups": data.clinic},
        "hac-panel": {"groups": data.clinic, "time": data.day, "maxlags": 1},
        "hac-groupsum": {"time": data.day, "maxlags": 1},
    }
    fit = made.fit(disp=0, cov_type=cov_type, cov_kwds=options.get(cov_type))
    fit.set_null_options(
        cov_type="cluster", cov_kwds={"groups": data.clinic.drop(data.index[7]).to_numpy()}
    )
    for name in dir(fit):  # to fill every cache
        getattr(fit, name)
    return fit


@pytest.mark.parametrize("cov_type", ["nonrobust", "cluster", "hac-panel", "hac-groupsum"])
@pytest.mark.parametrize(
    "form", ["columns", "y ~ c / x + C(day) + I(z > 0)", "y ~ x + center(z) + np.log(t)"]
)
def test_the_bytes_hold_nothing_of_the_rows(model, frame, form, cov_type, engine):
    data = private_study(frame)
    fit = fit_of(model, data, form, cov_type)
    columns = [data.x, data.t, np.log(data.t), data.z, data.z / 10, fit.resid, fit.fittedvalues]
    text, stored = str(fit.summary().tables[1]), saved(fit)
    assert b"secret" not in stored
    for value in np.concatenate(columns):
        assert np.isnan(value) or value.tobytes() not in stored
    # Nor anything else, such as codes or a mask, that grows with the rows or tells one.
    shorter = saved(fit_of(model, data[:300].assign(x=data.x.mask(ROWS == 7)), form, cov_type))
    assert abs(len(stored) - len(shorter)) < 20
    loaded = pickle.loads(stored)
    assert not getattr(loaded.model.data, "missing_row_idx", None)
    assert str(loaded.summary().tables[1]) == text
    assert f"{fit.aic:.4f}" in str(loaded.summary2())


def with_every_kind(frame):
    return frame.assign(
        c=np.array(["north", "south", "west"])[frame.g],
        k=2 * (ROWS % 3) + 1,
        flag=ROWS % 4 == 0,
        level=pd.Categorical.from_codes(ROWS % 7 % 3, ["low", "mid", "high"]),
        name=[f"secret{i}" for i in ROWS],
    ).rename(columns={"even": "a b"})


def nullable_with_gaps(data):
    data = data.convert_dtypes()
    for row, name in enumerate(["x", "c", "k", "flag"], start=10):
        data.loc[data.index[row], name] = pd.NA
    return data


CONTAINERS = {
    "pandas": lambda data: data,
    "nullable": lambda data: data.convert_dtypes(),
    "nullable with gaps": nullable_with_gaps,
    "dict": lambda data: {name: column.to_numpy() for name, column in data.items()},
    "polars": lambda data: pytest.importorskip("polars").from_pandas(data.astype({"level": str})),
}


@pytest.mark.filterwarnings("ignore:Using .* data structures with formula:DeprecationWarning")
@pytest.mark.parametrize("container", CONTAINERS)
@pytest.mark.parametrize(
    "terms",
    [
        "c / x + flag",
        "(x + z) * level",
        "0 + c + (x + z)**2",
        "C(k) + k:x",
        "C( k ) + flag:x + name - name",
        "C(c, Treatment('west')) + C(level, Poly)",
        "np.log(t - 0.9999) + I(-x**2) + I(z > 0) + Q('a b')",
    ],
)
def test_a_formula_that_works_row_by_row_still_predicts(frame, terms, container, engine):
    data, convert = with_every_kind(frame), CONTAINERS[container]
    fit = PolyaAeppli.from_formula(f"y ~ {terms}", convert(data)).fit(disp=0)
    want = fit.get_prediction().summary_frame()[:2]
    new = data[:2] if container == "pandas" else data[:2].astype({"level": str})
    for _ in range(2):
        stored = saved(fit)
        assert b"secret" not in stored
        assert not any(value.tobytes() in stored for value in data[["x", "z", "t"]].values.flat)
        fit = pickle.loads(stored)
        assert_allclose(fit.get_prediction(new).summary_frame(), want)


@pytest.mark.parametrize("terms", ["flag + x", "C(flag) + x", "flag:x"])
def test_new_rows_may_have_gaps_where_the_fitted_rows_had_none(frame, terms, engine):
    data = with_every_kind(frame)
    fit = PolyaAeppli.from_formula(f"y ~ {terms}", data.convert_dtypes()).fit(disp=0)
    want, new = fit.predict()[12:18], nullable_with_gaps(data)[12:18]
    want[new.flag.isna()] = np.nan
    assert_allclose(pickle.loads(saved(fit)).predict(new), want)


@pytest.mark.parametrize(
    "terms",
    [
        "center(z)",
        "I(z - np.mean(z))",
        "I(z * scale)",
        "C(day % 3)",
        "C(level, Poly) + I(1 * (level == 'low')):z",  # made-up rows would lose its order
        "C(g, Treatment(int(g.median() + z.var() > 1.5)))",
    ],
)
def test_another_formula_says_what_to_pass_once_it_is_loaded(frame, terms, engine):
    data, scale = private_study(with_every_kind(frame)), 2  # noqa: F841  a formula sees it
    fit = PolyaAeppli.from_formula(f"y ~ {terms}", data).fit(disp=0)
    want, matrix = fit.predict()[:2], fit.model.exog[:2]
    stored = saved(fit)
    assert b"secret" not in stored
    loaded = pickle.loads(stored)
    with pytest.raises(ValueError, match=r"transform=False: \['Intercept', .*the fitted design"):
        loaded.predict(data[:2])
    assert_allclose(loaded.predict(matrix, transform=False), want)


def test_new_rows_may_have_no_gaps_where_the_fitted_rows_had_some(frame, engine):
    data = with_every_kind(frame)[["y", "x", "c", "k", "flag"]]
    fit = PolyaAeppli.from_formula("y ~ flag + x", nullable_with_gaps(data)).fit(disp=0)
    want = fit.predict()[:5]
    assert_allclose(pickle.loads(saved(fit)).predict(data[["flag", "x"]][:5]), want)


def test_the_names_of_unused_columns_go(frame):
    fit = PolyaAeppli.from_formula("y ~ x", frame).fit(disp=0)
    fit.model._categories = ["secret_name"]
    assert b"secret" not in saved(fit)


def test_the_fit_in_memory_keeps_any_formula(frame, engine):
    fit = PolyaAeppli.from_formula("y ~ center(z)", frame).fit(disp=0)
    want = fit.predict()[:2]
    fit.remove_data()
    assert_allclose(fit.predict(frame[:2]), want)


def test_a_loaded_formula_needs_nothing_from_the_program_that_loads_it(frame, tmp_path):
    fit = PolyaAeppli.from_formula("y ~ np.log(t) + C(g)", frame).fit(disp=0)
    want = fit.predict(frame[:1].assign(t=2, g=1)).item()
    (tmp_path / "fit").write_bytes(saved(fit))
    result = run_python(f"""
import pickle, pandas
np = C = None
fit = pickle.load(open({str(tmp_path / "fit")!r}, "rb"))
print(fit.predict(pandas.DataFrame({{"t": [2], "g": [1]}})).item())
""")
    assert_allclose(float(result.stdout), want)


def test_a_dropped_column_leaves_no_categories_behind(frame):
    data = private_study(frame)
    names = PolyaAeppli.from_formula("y ~ clinic", data).exog_names[1:-1]
    assert b"secret" not in saved(
        PolyaAeppli.from_formula("y ~ x + clinic", data, None, names).fit(disp=0)
    )


def test_the_users_own_objects_are_left_whole(frame):
    data, options = frame.copy(), {"groups": frame.g}
    saved(PolyaAeppli.from_formula("y ~ x", data).fit(disp=0, cov_type="cluster", cov_kwds=options))
    assert list(options) == ["groups"]
    pd.testing.assert_frame_equal(data, frame)


def test_the_engine_may_change_before_the_data_are_removed(frame, engine, monkeypatch):
    pytest.importorskip("statsmodels", "0.15")
    fit = PolyaAeppli.from_formula("y ~ x", frame).fit(disp=0)
    want, matrix = fit.predict()[:2], fit.model.exog[:2]
    other = "formulaic" if engine == "patsy" else "patsy"
    monkeypatch.setattr("statsmodels.formula.options.formula_engine", other)
    assert_allclose(pickle.loads(saved(fit)).predict(matrix, transform=False), want)
