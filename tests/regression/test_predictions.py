"""Predictions, their errors, and marginal effects."""

import numpy as np
import pandas as pd
import pytest
from laws import delta_errors, distribution
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.tools.sm_exceptions import HessianInversionWarning, ValueWarning

from polyaaeppli_scipy import polyaaeppli

WHICH = {
    "mean": lambda law: law.mean(),
    "linear": lambda law: np.log(law.mean()),
    "var": lambda law: law.var(),
    "prob": lambda law: law.pmf(3),
}


@pytest.fixture(scope="module", params=["exposure", "offset"])
def shifted(request, model, frame):
    """A fit, and how to give it the exposures of new rows."""

    def given(times):
        return {request.param: times if request.param == "exposure" else np.log(times)}

    return model.from_formula("y ~ x + g", frame, **given(frame.t)).fit(disp=0), given


@pytest.mark.parametrize("which", WHICH)
def test_predictions_and_their_errors(shifted, frame, which):
    fit, given = shifted
    options = {"which": which} | ({"y_values": [3]} if which == "prob" else {})

    def plainly(params):
        return WHICH[which](distribution(fit.model, params, fit.model.exog, frame.t))

    want, errors = plainly(fit.params), delta_errors(plainly, fit)
    assert_allclose(np.ravel(fit.predict(**options)), want)
    assert_allclose(np.ravel(fit.predict(frame[:3], **given(frame.t[:3]), **options)), want[:3])
    table = fit.get_prediction(**options).summary_frame()
    assert_allclose(table[["predicted", "se"]].T, [want, errors], rtol=1e-6)
    new = fit.get_prediction(frame[:3], **given(frame.t[:3]), **options).summary_frame()
    pd.testing.assert_frame_equal(new, table[:3])
    weights = frame.t.to_numpy()  # as in statsmodels, they are not scaled to any total
    average = fit.get_prediction(average=True, agg_weights=weights, **options)
    assert_allclose(average.predicted, np.mean(want * weights))
    assert_allclose(average.se, delta_errors(lambda b: np.mean(plainly(b) * weights), fit), 1e-6)


def test_chances_of_several_counts_for_several_rows(fit, frame):
    def plainly(params):
        law = distribution(fit.model, params, fit.model.exog[:5], frame.t[:5])
        return law.pmf([[0], [3]]).T.ravel()

    want, errors = plainly(fit.params), delta_errors(plainly, fit)
    got = fit.get_prediction(frame[:5], exposure=frame.t[:5], which="prob", y_values=[0, 3])
    assert got.predicted.shape == got.se.shape == (5, 2)
    assert_allclose([got.predicted.ravel(), got.se.ravel()], [want, errors], rtol=1e-6)
    table, margins = got.summary_frame(alpha=0.1), stats.norm.ppf(0.95) * errors
    assert_allclose(table.T, [want, errors, want - margins, want + margins], rtol=1e-5)
    assert table.index[:3].tolist() == [("row0", 0), ("row0", 3), ("row1", 0)]
    assert fit.get_prediction(which="prob").se.shape == (400, frame.y.max() + 1)


def test_intervals(fit):
    linear, z = fit.get_prediction(which="linear"), stats.norm.ppf(0.975)
    assert_allclose(fit.get_prediction().conf_int()[:, 0], np.exp(linear.predicted - z * linear.se))
    with_t = fit.model.fit(disp=0, use_t=True).get_prediction(linear=True)
    assert_allclose(with_t.conf_int()[:, 1], linear.predicted + stats.t.ppf(0.975, 397) * linear.se)


def test_distributions_chances_and_residuals(shifted, frame):
    fit, given = shifted
    law = distribution(fit.model, fit.params, fit.model.exog, frame.t)
    assert_allclose(fit.get_distribution().stats(), law.stats())
    assert_allclose(fit.get_distribution(frame[:3], **given(frame.t[:3])).var(), law.var()[:3])
    assert_allclose(fit.predict(frame[:3]), (law.mean() / frame.t)[:3])
    chances = law.pmf(np.arange(frame.y.max() + 1)[:, None])
    assert_allclose(fit.predict(which="prob"), chances.T)
    assert_allclose(fit.get_diagnostic(y_max=4).probs_predicted, chances.T[:, :5])
    assert_allclose(fit.get_prediction(which="prob", average=True).predicted, chances.mean(axis=1))
    one_row = fit.get_prediction(frame[:1], which="prob", **given(frame.t[:1]))
    assert_allclose(one_row.summary_frame().predicted, chances[:, 0])
    assert_allclose([fit.resid, fit.resid_response], [frame.y - law.mean()] * 2)
    assert_allclose(fit.resid_pearson, (frame.y - law.mean()) / law.std())
    assert_allclose(fit.fittedvalues, np.log(law.mean() / frame.t))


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
        model([1, 10**9], [1, 1]).predict([0, 0.5], which="prob")
    for options in ({"y_values": [1]}, {"agg_weights": frame.t}):
        with pytest.warns(ValueWarning, match=f"`{next(iter(options))}` has no effect"):
            fit.get_prediction(**options)


def test_marginal_effects(shifted, frame):
    fit, exog, times = shifted[0], shifted[0].model.exog, frame.t.to_numpy()

    def means(b, exog=exog, times=times):
        return times * np.exp(exog @ np.asarray(b)[:3])

    def moved(change):
        return exog + np.array([0, 0, change])

    cases = [
        ({}, lambda b: means(b).mean() * b[1:3]),
        ({"method": "eydx"}, lambda b: b[1:3]),
        ({"method": "dyex"}, lambda b: means(b) @ exog[:, 1:] / 400 * b[1:3]),
        ({"at": "mean"}, lambda b: means(b, exog.mean(axis=0), stats.gmean(times)) * b[1:3]),
        (
            {"at": "median"},
            lambda b: means(b, np.median(exog, axis=0), np.exp(np.median(np.log(times)))) * b[1:3],
        ),
        ({"at": "zero"}, lambda b: np.exp(b[0]) * b[1:3]),
        ({"atexog": [1, 0, 0]}, lambda b: times.mean() * np.exp(b[0]) * b[1:3]),
        ({"atexog": {2: 0}}, lambda b: means(b, exog * [1, 1, 0]).mean() * b[1:3]),
        (
            {"at": "mean", "atexog": [1, 0, 0]},
            lambda b: stats.gmean(times) * np.exp(b[0]) * b[1:3],
        ),
        ({"atexog": {1: 0, 2: 0}}, lambda b: times.mean() * np.exp(b[0]) * b[1:3]),
        (
            {"count": True},
            lambda b: np.array(
                [means(b).mean() * b[1], np.mean(means(b, moved(1)) - means(b, moved(-1))) / 2]
            ),
        ),
    ]
    for options, plainly in cases:
        table = fit.get_margeff(**options).summary_frame()
        assert list(table.index) == ["x", "g"]
        want = [plainly(fit.params.to_numpy()), delta_errors(plainly, fit)]
        assert_allclose(table.iloc[:, :2].T, want, rtol=1e-6)
    assert_allclose(fit.get_margeff(at="all").margeff[:, 0], means(fit.params) * fit.params["x"])


def test_a_dummys_effect(model, frame):
    data = frame.assign(g=frame.g % 2)
    fit = model.from_formula("y ~ x + g", data, exposure=frame.t).fit(disp=0)

    def step(b):
        return np.mean(frame.t * np.exp(b[0] + b[1] * frame.x)) * np.expm1(b[2])

    margins = fit.get_margeff(dummy=True)
    want = [step(fit.params.to_numpy()), delta_errors(step, fit)]
    assert_allclose([margins.margeff[1], margins.margeff_se[1]], want, rtol=1e-6)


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


def test_marginal_effects_at_given_rows(model, fit, frame):
    given = fit.get_margeff(atexog=fit.model.exog.copy())
    assert_allclose(given.margeff, fit.predict().mean() * fit.params[1:3])
    with pytest.warns(HessianInversionWarning):
        repeated = model.from_formula("y ~ x + I(2 * x)", frame).fit(disp=0)
    assert np.isnan(repeated.get_margeff().margeff_se).all()
