"""After `remove_data` a pickle holds no value or label of any row, and is still of use."""

import io
import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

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
@pytest.mark.parametrize("form", ["columns", "y ~ x + c", "y ~ x + center(z) + np.log(t)"])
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


@pytest.mark.parametrize("terms", ["x", "c * x", "C(g) + x:z - 1", "0 + c"])
def test_a_formula_of_plain_columns_still_predicts(frame, terms, engine):
    data = private_study(frame)
    fit, new = PolyaAeppli.from_formula(f"y ~ {terms}", data).fit(disp=0), data[:2]
    want = fit.get_prediction(new).summary_frame()
    for _ in range(2):
        fit = pickle.loads(saved(fit))
        assert_allclose(fit.get_prediction(new).summary_frame(), want)


@pytest.mark.parametrize(
    "terms", ["center(z)", "np.log(t)", "g + C(g):x", "x + diagnosis - diagnosis"]
)
def test_another_formula_says_what_to_pass_once_it_is_loaded(frame, terms, engine):
    data = private_study(frame)
    fit = PolyaAeppli.from_formula(f"y ~ {terms}", data).fit(disp=0)
    want, matrix = fit.predict()[:2], fit.model.exog[:2]
    stored = saved(fit)
    assert b"secret" not in stored
    assert_allclose(fit.predict(data[:2]), want)
    loaded = pickle.loads(stored)
    with pytest.raises(ValueError, match=r"columns: \['Intercept', .*transform=False"):
        loaded.predict(data[:2])
    assert_allclose(loaded.predict(matrix, transform=False), want)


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
