"""What a column's dtype and name mean to a model."""

import pickle

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula
from numpy.testing import assert_allclose
from statsmodels.tools import sm_exceptions as warned


@pytest.mark.parametrize("engine", ["patsy", "formulaic"])
def test_numbers_of_dtype_object_are_categories(model, frame, engine, monkeypatch):
    if hasattr(statsmodels.formula, "options"):  # earlier releases have only patsy
        monkeypatch.setattr(statsmodels.formula.options, "formula_engine", engine)
    data = frame.assign(site=(frame.g + 1).astype(object), site_total=frame.y)
    theirs = sm.Poisson.from_formula("site_total ~ site", data)
    holed = data.astype({"site_total": object})
    holed.loc["row0", "site"] = pd.NA
    fit = model.from_formula("site_total ~ site", holed).fit(disp=0)
    assert fit.model.exog_names[:-1] == theirs.exog_names
    assert_allclose(fit.model.exog, theirs.exog[1:])
    assert_allclose(fit.predict(holed[1:]), np.exp(theirs.exog[1:] @ fit.params.iloc[:-1]))
    assert holed.site_total.dtype == object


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
    with pytest.warns(warned.PerfectSeparationWarning, match="estimates of 2 run"):
        model(frame.y * (frame.g == 0), exog).fit(disp=0)
    exog[3] = 2 * exog[1]
    with pytest.warns(warned.HessianInversionWarning, match=r"each other: 1, 3\."):
        model(frame.y, exog).fit(disp=0)
