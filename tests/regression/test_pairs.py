"""Tests of each pair of categories, against statsmodels' own and against predictions."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.stats.contrast import t_test_pairwise

from polyaaeppli_scipy.regression import PolyaAeppli


@pytest.mark.parametrize("terms", ["C(g)", "C(g, Sum)", "0 + C(g)", "C(z > 0) + C(g, Helmert)"])
@pytest.mark.parametrize(
    "options", [{}, {"method": ["holm", "fdr_bh"], "alpha": 0.99, "factor_labels": list("uvw")}]
)
def test_as_statsmodels_does_it(frame, terms, options, engine):
    fit = PolyaAeppli.from_formula(f"y ~ {terms} + x", frame).fit(disp=0, use_t=True)
    name = terms.split(" + ")[-1]
    got, want = fit.t_test_pairwise(name, **options), t_test_pairwise(fit, name, **options)
    pd.testing.assert_frame_equal(got.result_frame, want.result_frame)
    assert_allclose(got.contrasts, want.contrasts)
    assert_allclose(got.term_encoding_matrix, want.term_encoding_matrix)
    assert got.contrast_labels == want.contrast_labels


@pytest.mark.parametrize(
    ("dropped", "same_model"),
    [("C(h)[T.1]", "C(h // 2) + C(g) + center(z)"), ("center(z)", "C(h) + C(g)")],
)
def test_after_drop_cols_and_remove_data(frame, dropped, same_model, engine):
    data = frame.assign(h=np.arange(400) % 3)
    made = PolyaAeppli.from_formula("y ~ C(h) + C(g) + center(z)", data, drop_cols=[dropped])
    fit, plain = made.fit(disp=0), PolyaAeppli.from_formula(f"y ~ {same_model}", data).fit(disp=0)
    fits = [fit, pickle.loads(pickle.dumps(fit))]
    fit.remove_data()
    for each in [*fits, pickle.loads(pickle.dumps(fit))]:
        got = pickle.loads(pickle.dumps(each.t_test_pairwise("C(g)")))
        pd.testing.assert_frame_equal(got.result_frame, t_test_pairwise(plain, "C(g)").result_frame)
        logs = plain.predict(data[:3].assign(g=0, z=0), which="linear").to_numpy()
        differences = logs[[1, 2, 2]] - logs[[0, 0, 1]]
        assert_allclose(each.t_test_pairwise("C(h)").result_frame.coef, differences, atol=1e-9)


def test_refusals(frame):
    fit = PolyaAeppli.from_formula("y ~ C(g) * x", frame).fit(disp=0)
    for name in ("x", "g", "C(g):x"):
        with pytest.raises(ValueError, match=r"categorical terms .*\['C\(g\)'\]"):
            fit.t_test_pairwise(name)
    with pytest.raises(ValueError, match="a label for each"):
        fit.t_test_pairwise("C(g)", factor_labels=["u", "v"])
    with pytest.raises(ValueError, match="from_formula"):
        PolyaAeppli(frame.y, np.ones(400)).fit(disp=0).t_test_pairwise("g")
