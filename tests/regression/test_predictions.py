"""The shapes, edges and refusals of predictions. test_textbook.py checks their values."""

import numpy as np
import pytest
from laws import delta_errors, distribution, slopes_of
from numpy.testing import assert_allclose
from scipy import stats

from polyaaeppli_scipy import polyaaeppli


def test_chances_of_several_counts_for_several_rows(fit, frame):
    def plainly(params):
        law = distribution(fit.model, params, fit.model.exog[:5], frame.t[:5])
        return law.pmf([[0], [3]]).T.ravel()

    slopes = slopes_of(plainly, fit.params.to_numpy())
    want, errors = plainly(fit.params), delta_errors(slopes, fit.cov_params().to_numpy())
    got = fit.get_prediction(frame[:5], exposure=frame.t[:5], which="prob", y_values=[0, 3])
    assert got.predicted.shape == got.se.shape == (5, 2)
    assert_allclose([got.predicted.ravel(), got.se.ravel()], [want, errors], rtol=1e-6)
    table, margins = got.summary_frame(alpha=0.1), stats.norm.ppf(0.95) * errors
    assert_allclose(table.T, [want, errors, want - margins, want + margins], rtol=1e-5)
    assert table.index.names == [None, "count"]
    assert table.index[:3].tolist() == [("row0", 0), ("row0", 3), ("row1", 0)]
    assert fit.get_prediction(which="prob").se.shape == (400, frame.y.max() + 1)


def test_refusals(model, fit, frame):
    with pytest.raises(ValueError, match="`which`"):
        fit.predict(which="median")
    with pytest.raises(ValueError, match="`exposure` has 400 rows, but `exog` has 3"):
        fit.predict(frame[:3], exposure=frame.t)
    with pytest.raises(ValueError, match="`exposure` must be positive"):
        fit.predict(frame[:3], exposure=0)
    with pytest.raises(ValueError, match="pass fewer rows or `y_values`"):
        fit.get_prediction(which="prob", y_values=np.arange(250_000))
    with pytest.raises(ValueError, match="pass `y_values`"):
        model([1, 2**27 + 1], [1, 1]).predict([0, 0.5], which="prob")
    for options in ({"y_values": [1]}, {"agg_weights": frame.t}):
        with pytest.raises(ValueError, match=f"`{next(iter(options))}` has no effect"):
            fit.get_prediction(**options)
    with pytest.raises(ValueError, match="at odds with which='var'"):
        fit.get_prediction(which="var", linear=True)


def test_on_the_boundary_the_distribution_is_poisson(on_boundary):
    assert type(on_boundary.get_distribution()) is type(polyaaeppli(1, 0))
    assert_allclose(
        on_boundary.get_distribution().pmf(2), stats.poisson.pmf(2, on_boundary.predict())
    )
    assert_allclose(on_boundary.get_prediction(which="var").se, on_boundary.get_prediction().se)


def test_edges_of_predictions(fit, frame):
    assert np.isnan(fit.predict(frame[:2], exposure=[1, np.nan])).tolist() == [False, True]
    assert fit.get_prediction(frame[:1], which="prob", y_values=[-1]).se == 0
    assert_allclose(fit.get_prediction(average=True).predicted, fit.predict().mean())


def test_the_default_counts_run_to_the_greatest_observed(fit, frame):
    law = distribution(fit.model, fit.params, fit.model.exog, frame.t)
    chances = law.pmf(np.arange(frame.y.max() + 1)[:, None])
    assert_allclose(fit.predict(which="prob"), chances.T)
    assert_allclose(fit.get_diagnostic(y_max=4).probs_predicted, chances.T[:, :5])


def test_linear_stands_for_which(fit):
    assert_allclose(fit.get_prediction(linear=True).predicted, np.log(fit.predict()))


def test_another_exposure_keeps_the_offset_of_the_fitted_rows(model, frame):
    fit = model(frame.y, np.ones(400), offset=frame.x).fit(disp=0)
    assert_allclose(fit.predict(exposure=frame.t), frame.t * np.exp(fit.params.iloc[0] + frame.x))
