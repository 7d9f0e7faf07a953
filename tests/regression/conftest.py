"""Every test here runs on both models, unless it names one."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula
from calibration import clustered_counts

from polyaaeppli_scipy.regression import PolyaAeppli, PolyaAeppliP


@pytest.fixture(scope="module", params=[PolyaAeppli, PolyaAeppliP])
def model(request):
    return request.param


@pytest.fixture(scope="module")
def frame():
    rng = np.random.default_rng(1)
    x, g, t = rng.normal(size=400), rng.integers(3, size=400), rng.uniform(1, 30, 400)
    y = clustered_counts(rng, 0.6 * t * np.exp(-0.5 + 0.4 * x - 0.1 * g), 0.4, 400)
    even = rng.binomial(np.round(t).astype(int), np.exp(-1 + 0.2 * x))
    columns = {"y": y, "even": even, "x": x, "g": g, "t": t, "z": rng.normal(size=400)}
    return pd.DataFrame(columns, index=[f"row{i}" for i in range(400)])


@pytest.fixture(scope="module")
def fit(model, frame):
    return model.from_formula("y ~ x + g", frame, exposure=frame.t).fit(disp=0)


@pytest.fixture(scope="module")
def on_boundary(model, frame):
    return model.from_formula("even ~ x + g", frame, exposure=frame.t).fit(disp=0)


@pytest.fixture(params=["patsy", "formulaic"])
def engine(request, monkeypatch):
    if not hasattr(statsmodels.formula, "options"):  # earlier releases have only patsy
        return "patsy"
    monkeypatch.setattr(statsmodels.formula.options, "formula_engine", request.param)
    return request.param
