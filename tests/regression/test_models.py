"""The likelihood, its maximum, and the data that the models take."""

import warnings

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from calibration import regression_data, regression_rates
from laws import distribution
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize
from statsmodels.tools import sm_exceptions as warned
from statsmodels.tools.numdiff import approx_fprime

from polyaaeppli_scipy import _kernels, fit_mle
from polyaaeppli_scipy.regression import PolyaAeppli, PolyaAeppliP, _fitting


@pytest.mark.parametrize("last", [1e-3, 0.4, 0.95])
def test_derivatives_against_numerical_ones(fit, frame, last):
    model, params = fit.model, np.array([0.4, 0.5, -0.2, last])
    law = distribution(model, params, model.exog, frame.t)
    assert_allclose(model.loglikeobs(params), law.logpmf(frame.y), rtol=1e-11)
    for analytic, of in [("score_obs", "loglikeobs"), ("score", "loglike"), ("hessian", "score")]:
        numerical = approx_fprime(params, getattr(model, of), epsilon=1e-7, centered=True)
        assert_allclose(getattr(model, analytic)(params), numerical, rtol=1e-6, atol=1e-4)
    assert_array_equal(model.information(params), -model.hessian(params))


def test_intercept_only_equals_fit_mle(model, frame):
    ours, plain = model(frame.y.to_numpy(), np.ones(400)).fit(disp=0), fit_mle(frame.y)
    assert_allclose(np.transpose(ours.get_distribution().args[0][:1]), plain.params.lam, rtol=1e-10)
    assert_allclose([ours.llf, ours.aic, ours.bic], [plain.loglik, plain.aic, plain.bic])
    if model is PolyaAeppli:
        assert_allclose([ours.params[-1], ours.bse[-1]], [plain.params.p, plain.stderr.p])


@pytest.mark.parametrize("options", [None, {"power": 1.25}, {"power": 2}])
def test_real_data_against_an_independent_optimiser(options):
    data = sm.datasets.randhie.load_pandas().data.iloc[::20]
    y, exog = data.mdvis.to_numpy(), sm.add_constant(data[["physlm"]]).to_numpy()
    model = PolyaAeppliP(y, exog, **options) if options else PolyaAeppli(y, exog)
    found = optimize.minimize(
        lambda params: -distribution(model, params, exog).logpmf(y).sum(),
        [1, 0.1, 0.5],
        method="Nelder-Mead",
        bounds=[(-3, 3), (-3, 3), (0, 9 if options else 0.99)],
        options={"xatol": 1e-8, "fatol": 1e-10, "maxfev": 3000},
    )
    ours = model.fit(disp=0)
    assert_allclose(ours.params, found.x, atol=1e-6)
    assert_allclose(ours.llf, -found.fun, rtol=1e-13)


def test_the_power_1_is_the_shared_p(frame):
    shared = PolyaAeppli.from_formula("y ~ x", frame).fit(disp=0)
    fit = PolyaAeppliP.from_formula("y ~ x", frame, power=1, exposure=frame.t / frame.t).fit(disp=0)
    p = shared.params["p"]
    assert_allclose(fit.params, [*shared.params[:2], 2 * p / (1 - p)])
    assert_allclose(fit.bse, shared.bse * [1, 1, 2 / (1 - p) ** 2])


@pytest.mark.skipif(_kernels.chosen == "python", reason="thousands of fits need the C kernels")
@pytest.mark.parametrize("power", [None, 1.5])
def test_calibration(power):
    """Within 3 standard errors, or 0.02, of the nominal rates."""
    rates = regression_rates(0.4, rows=1000, repeats=1000, power=power)
    assert_allclose(list(rates.values()), [0.95] * 4 + [0.05, 0], atol=3 * np.sqrt(0.0475 / 1000))


def test_offsets_starts_and_other_methods(model, fit, frame):
    by_offset, steps = model(frame.y, fit.model.exog, offset=np.log(frame.t)), []
    assert_allclose(by_offset.fit(disp=0, method="bfgs", gtol=1e-3, maxfun=9).params, fit.params)
    assert_allclose(by_offset.fit([3, -1, 2, 0.99], disp=0).params, fit.params)
    again = by_offset.fit(fit.params, disp=0, callback=steps.append)
    assert_allclose(steps[-1], fit.params)
    assert len(steps) == again.mle_retvals["iterations"] < fit.mle_retvals["iterations"]
    assert_allclose(again.mle_retvals["fopt"], -fit.llf / 400)


def test_a_start_is_where_the_search_for_p_or_alpha_begins(fit):
    with warnings.catch_warnings(action="ignore"):
        unmoved = fit.model.fit(fit.params, maxiter=0, disp=0)
    assert_allclose(unmoved.params, fit.params)


def test_badly_scaled_covariates(model, fit, frame):
    exog = np.column_stack([np.ones(400), 1e9 * frame.x + 1e12, 1e-9 * frame.g])
    scaled = model(frame.y.to_numpy(), exog, exposure=frame.t).fit(disp=0)
    assert_allclose(scaled.params[1:] * [1e9, 1e-9, 1], fit.params[1:], rtol=1e-9)
    assert_allclose(scaled.bse[1:] * [1e9, 1e-9, 1], fit.bse[1:], rtol=1e-9)
    assert_allclose(scaled.aic, fit.aic)


def test_large_exposures_with_long_clusters(model):
    rng, power = np.random.default_rng(2), None if model is PolyaAeppli else 1.5
    exposure = rng.uniform(0.5e7, 2e7, 500)
    data = regression_data(rng, 500, 0.99, exposure=exposure, power=power)
    fit = model(*data, exposure=exposure).fit(disp=0)
    assert fit.converged
    assert np.all(abs(fit.params - [0.5, 0.4, -0.3, 0.99]) < 3.5 * fit.bse)


@pytest.mark.parametrize("cov_type", ["nonrobust", "HC0"])
@pytest.mark.parametrize(
    ("formula", "zeroed", "named", "kept"),
    [
        ("y ~ x + C(g)", "g == 2", r"C\(g\)\[T.2\] run", "y ~ x + C(g)"),
        ("y ~ x + C(g)", "g == 0", r"Intercept, C\(g\)\[T.1\], C\(g\)\[T.2\] run", "y ~ x + C(g)"),
        ("y ~ x + g", "g > 0", "of g run", "y ~ x"),
    ],
)
def test_no_maximum(model, frame, formula, zeroed, named, kept, cov_type, capsys):
    is_zeroed = frame.eval(zeroed)
    with pytest.warns(
        warned.PerfectSeparationWarning, match="No maximum exists.*" + named
    ) as caught:
        fit = model.from_formula(formula, frame.assign(y=frame.y * ~is_zeroed)).fit(
            cov_type=cov_type
        )
    rest = model.from_formula(kept, frame[~is_zeroed]).fit(disp=0, cov_type=cov_type)
    assert caught[0].filename == __file__
    assert not fit.converged
    assert not capsys.readouterr().out
    assert fit.pvalues.filter(like="g").isna().any()
    assert_allclose([fit.params["x"], fit.bse["x"]], [rest.params["x"], rest.bse["x"]], rtol=1e-6)
    with pytest.raises(ValueError, match="needs an estimate of every parameter"):
        fit.get_influence()


def test_zeros_on_both_sides_leave_a_maximum(model, frame):
    assert (
        model.from_formula("y ~ I(g - 1)", frame.assign(y=frame.y * (frame.g == 1)))
        .fit(disp=0)
        .converged
    )


@pytest.mark.parametrize(
    ("formula", "named"),
    [("y ~ z + x + I(2 * x)", r"other: x, I\(2 \* x\)\."), ("y ~ x + c", r"other: c\[T.7\]\.")],
)
def test_dependent_columns_are_refused_by_name(model, frame, formula, named):
    data = frame.assign(c=pd.Categorical(frame.g, [0, 1, 2, 7]))
    with pytest.raises(ValueError, match=named):
        model.from_formula(formula, data).fit(disp=0)


def test_a_search_that_is_cut_short_warns(fit):
    with pytest.warns(warned.ConvergenceWarning):
        assert fit.model.fit(maxiter=1, disp=0).mle_retvals["warnflag"] == 1
    with warnings.catch_warnings(action="error"):
        short = fit.model.fit(maxiter=1, disp=0, warn_convergence=False)
    assert (short.converged, short.mle_retvals["iterations"]) == (False, 2)  # one in each stage


def test_retall_keeps_each_step(fit):
    steps = []
    kept = fit.model.fit(disp=0, retall=True, callback=steps.append).mle_retvals["allvecs"]
    assert_array_equal(kept, steps)
    assert_array_equal(kept[-1], fit.params)
    assert "allvecs" not in fit.mle_retvals


def test_the_report_of_an_ordinary_fit(fit, capsys):
    iterations = fit.model.fit().mle_retvals["iterations"]
    assert capsys.readouterr().out == f"Converged in {iterations} iterations.\n"


@pytest.mark.parametrize("start", [[-9, 0, 0, 0], [-5, 4, -4, 1e-9], [20, 0, 0, 0.999]])
def test_far_starts_reach_the_same_maximum(fit, start):
    assert_allclose(fit.model.fit(start, disp=0).params, fit.params)


def test_a_search_that_settles_away_from_a_maximum_is_refused(model, monkeypatch):
    """No data are known to do that, so a search is cut short and called converged."""
    search = _fitting.search
    monkeypatch.setattr(_fitting, "search", lambda *args: search(*args)._replace(converged=True))
    with pytest.raises(ValueError, match=r"no maximum.*start_params"):
        model([0, 0, 0, 1, 50], np.ones(5)).fit([-5, 0.01], maxiter=0, disp=0)


def test_no_errors_away_from_a_maximum(model):
    with pytest.warns(warned.HessianInversionWarning, match="did not end at a maximum"):
        fit = model([0, 0, 0, 1, 50], np.ones(5)).fit(
            [-5, 0.01], maxiter=0, disp=0, warn_convergence=False
        )
    assert np.isnan(fit.bse).all()
