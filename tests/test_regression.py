import pickle

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from calibration import regression_data, regression_rates
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize, stats
from statsmodels.tools.numdiff import approx_fprime
from statsmodels.tools.sm_exceptions import ConvergenceWarning, HessianInversionWarning

from polyaaeppli_scipy import fit_mle, polyaaeppli
from polyaaeppli_scipy.regression import PolyaAeppli


@pytest.fixture(scope="module")
def frame():
    rng = np.random.default_rng(1)
    exposure = rng.uniform(1, 30, 400)
    y, exog = regression_data(rng, 400, 0.4, exposure=exposure)
    columns = {"y": y, "x": exog[:, 1], "g": exog[:, 2], "t": exposure}
    return pd.DataFrame(columns, index=[f"row{i}" for i in range(400)])


@pytest.fixture(scope="module")
def fit(frame):
    return PolyaAeppli.from_formula("y ~ x + g", frame, exposure=frame.t).fit(disp=0)


@pytest.mark.parametrize("p", [1e-3, 0.4, 0.95])
def test_derivatives_against_numerical_ones(fit, p):
    model, params = fit.model, np.array([0.4, 0.5, -0.2, p])
    for analytic, of in [("score_obs", "loglikeobs"), ("score", "loglike"), ("hessian", "score")]:
        numerical = approx_fprime(params, getattr(model, of), epsilon=1e-7, centered=True)
        assert_allclose(getattr(model, analytic)(params), numerical, rtol=1e-6, atol=1e-5)


def test_intercept_only_equals_fit_mle(frame):
    ours, plain = PolyaAeppli(frame.y.to_numpy(), np.ones(400)).fit(disp=0), fit_mle(frame.y)
    assert_allclose(ours.params, [np.log(frame.y.mean()), plain.params.p], rtol=1e-10)
    assert_allclose([ours.llf, ours.aic, ours.bic], [plain.loglik, plain.aic, plain.bic])
    assert_allclose(ours.bse[-1], plain.stderr.p)


def test_real_data_against_an_independent_optimiser():
    data = sm.datasets.randhie.load_pandas().data.iloc[::10]
    y, exog = data.mdvis.to_numpy(), sm.add_constant(data[["idp", "physlm"]]).to_numpy()

    def cost(params):
        return -polyaaeppli.logpmf(
            y, np.exp(exog @ params[:-1]) * (1 - params[-1]), params[-1]
        ).sum()

    options = {"xatol": 1e-8, "fatol": 1e-10, "maxfev": 3000}
    bounds = [(-3, 3)] * 3 + [(0, 0.99)]
    found = optimize.minimize(
        cost, [1, 0.1, 0.1, 0.5], method="Nelder-Mead", bounds=bounds, options=options
    )
    ours = PolyaAeppli(y, exog).fit(disp=0)
    assert_allclose(ours.params, found.x, atol=1e-6)
    assert_allclose(ours.llf, -found.fun, rtol=1e-13)


def test_calibration():
    """Within 3 standard errors of 95%. benchmarks/inference.py is the long run."""
    rates = regression_rates(p=0.4, rows=300, repeats=300)
    assert_allclose(list(rates.values()), 0.95, atol=3 * np.sqrt(0.0475 / 300))


def test_labels_summary_and_criteria(fit, frame):
    names = ["Intercept", "x", "g", "p"]
    assert list(fit.params.index) == list(fit.bse.index) == list(fit.conf_int().index) == names
    assert_allclose(fit.cov_params(), np.linalg.inv(-fit.model.hessian(fit.params)), rtol=1e-9)
    assert_allclose(fit.conf_int()[1], fit.params + stats.norm.ppf(0.975) * fit.bse)
    assert_allclose(fit.aic, 8 - 2 * fit.llf)
    null = PolyaAeppli(frame.y, np.ones(400), exposure=frame.t).fit(disp=0)
    assert_allclose(fit.llr_pvalue, stats.chi2.sf(2 * (fit.llf - null.llf), 2), rtol=1e-8)
    assert "PolyaAeppli Regression Results" in str(fit.summary())
    assert "overdispersed" not in str(fit.summary())


def test_offset_missing_rows_and_other_methods(fit, frame):
    exog = sm.add_constant(frame[["x", "g"]])
    by_offset = PolyaAeppli(frame.y, exog, offset=np.log(frame.t))
    assert_allclose(by_offset.fit(disp=0, method="bfgs").params, fit.params)
    assert_allclose(by_offset.fit([3, -1, 2, 0.99], disp=0).params, fit.params)
    holed = pd.concat([pd.DataFrame({"y": [np.nan, 1], "x": 0, "g": 0, "t": [0, np.nan]}), frame])
    exog = sm.add_constant(holed[["x", "g"]])
    dropped = PolyaAeppli(holed.y, exog, exposure=holed.t, missing="drop").fit(disp=0)
    assert dropped.nobs == 400
    assert_allclose(dropped.params, fit.params)


def test_wald_tests(fit):
    z = fit.params["x"] / fit.bse["x"]
    assert_allclose(fit.wald_test("x = 0", scalar=True).statistic, z**2)
    assert_allclose(fit.t_test("x = 0").tvalue, z)


def test_robust_covariances(fit):
    scores, bread = fit.model.score_obs(fit.params), fit.cov_params().to_numpy()
    robust = fit.model.fit(disp=0, cov_type="HC0")
    assert_allclose(robust.cov_params(), bread @ scores.T @ scores @ bread)
    sums = scores.reshape(40, 10, 4).sum(axis=1)
    options = {"groups": np.arange(400) // 10, "use_correction": False}
    clustered = fit.model.fit(disp=0, cov_type="cluster", cov_kwds=options)
    assert_allclose(clustered.bse, np.sqrt(np.diag(bread @ sums.T @ sums @ bread)))


def test_predictions_and_residuals(fit, frame):
    b, p = fit.params.to_numpy()[:3], fit.params["p"]
    mean = frame.t * np.exp(b[0] + b[1] * frame.x + b[2] * frame.g)
    var = mean * (1 + p) / (1 - p)
    for which, want in {"mean": mean, "linear": np.log(mean), "var": var}.items():
        assert_allclose(fit.predict(which=which), want)
        new = fit.predict(frame[:3], exposure=frame.t[:3], which=which)
        pd.testing.assert_series_equal(new, want[:3], check_names=False)
    assert_allclose(fit.resid_pearson, (frame.y - mean) / np.sqrt(var))
    assert_allclose(fit.get_distribution().stats(), [mean, var])
    assert_allclose(fit.get_distribution(frame[:3], exposure=frame.t[:3]).mean(), mean[:3])
    probabilities = fit.predict(which="prob")
    assert probabilities.shape == (400, frame.y.max() + 1)
    assert_allclose(np.log(probabilities[range(400), frame.y]).sum(), fit.llf)
    assert_allclose(fit.predict(which="prob", y_values=[0])[:, 0], np.exp(-mean * (1 - p)))
    with pytest.raises(ValueError, match="`which`"):
        fit.predict(which="median")


def test_marginal_effects(frame):
    fit = PolyaAeppli.from_formula("y ~ x + g", frame).fit(disp=0)
    assert_allclose(fit.get_margeff().margeff, fit.predict().mean() * fit.params[["x", "g"]])
    assert_allclose(fit.get_margeff(method="eydx").margeff_se, fit.bse[["x", "g"]])
    step = fit.predict(frame.assign(g=1)) - fit.predict(frame.assign(g=0))
    assert_allclose(fit.get_margeff(dummy=True).margeff[1], step.mean())


def test_pickling(fit, frame):
    loaded = pickle.loads(pickle.dumps(fit))
    assert_array_equal(loaded.bse, fit.bse)
    assert_array_equal(loaded.predict(frame[:3]), fit.predict(frame[:3]))


def test_badly_scaled_covariates(fit, frame):
    exog = np.column_stack([np.ones(400), 1e9 * frame.x + 1e12, 1e-9 * frame.g])
    scaled = PolyaAeppli(frame.y.to_numpy(), exog, exposure=frame.t).fit(disp=0)
    assert_allclose(scaled.params[1:] * [1e9, 1e-9, 1], fit.params[1:], rtol=1e-9)
    assert_allclose(scaled.bse[1:] * [1e9, 1e-9, 1], fit.bse[1:], rtol=1e-9)
    assert_allclose(scaled.aic, fit.aic)


def test_large_exposures_with_long_clusters():
    rng = np.random.default_rng(2)
    exposure = rng.uniform(0.5e7, 2e7, 500)
    fit = PolyaAeppli(*regression_data(rng, 500, 0.99, exposure=exposure), exposure=exposure).fit(
        disp=0
    )
    assert fit.converged
    assert np.all(abs(fit.params - [0.5, 0.4, -0.3, 0.99]) < 3.5 * fit.bse)


@pytest.mark.parametrize("cov_type", ["nonrobust", "HC0"])
def test_no_overdispersion_gives_the_poisson_fit(cov_type, capsys):
    rng = np.random.default_rng(3)
    exog = sm.add_constant(rng.normal(size=300))
    y = rng.binomial(12, np.exp(-1.5 + 0.2 * exog[:, 1]))
    ours = PolyaAeppli(y, exog).fit(cov_type=cov_type)
    poisson = sm.Poisson(y, exog).fit(disp=0, cov_type=cov_type)
    assert ours.converged
    assert_allclose(ours.params, [*poisson.params, 0])
    assert_allclose(ours.bse, [*poisson.bse, np.nan])
    assert_allclose(ours.llf, poisson.llf)
    assert_allclose(ours.wald_test("x1 = 0", scalar=True).statistic, poisson.tvalues[1] ** 2)
    assert_allclose(ours.get_margeff().margeff_se, poisson.get_margeff().margeff_se)
    assert "not overdispersed" in str(ours.summary())
    assert "not overdispersed" in capsys.readouterr().out


def test_failures_warn(fit, frame):
    with pytest.warns(ConvergenceWarning):
        assert not fit.model.fit(maxiter=1, disp=0).mle_retvals["converged"]
    with pytest.warns(HessianInversionWarning):
        collinear = PolyaAeppli.from_formula("y ~ x + I(2 * x)", frame).fit(disp=0)
    assert collinear.bse.isna().all()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"endog": [1, -2, 3]}, "negative.*index 1"),
        ({"endog": [1, 2, 3.5]}, "fractional.*index 2"),
        ({"endog": [np.nan, 2, 3]}, "missing.*index 0"),
        ({"endog": [0, 0, 0]}, "all zeros"),
        ({"exposure": [1, 0, 1]}, "`exposure` must be positive.*index 1"),
        ({"exposure": [1, 1, -1]}, "`exposure` must be positive.*index 2"),
        ({"offset": [0, np.inf, 0]}, "`offset` must be finite"),
    ],
)
def test_bad_data(change, message):
    with pytest.raises(ValueError, match=message):
        PolyaAeppli(**{"endog": [1, 2, 3], "exog": np.ones(3)} | change).fit(disp=0)


def test_bad_options(fit):
    with pytest.raises(ValueError, match="start_params"):
        fit.model.fit([0, 0, 0, 1.5])
    with pytest.raises(NotImplementedError, match="no penalised fit"):
        fit.model.fit_regularized()
