"""Two ways to the same model have the same results: offsets and exposures, and Poisson's."""

import numpy as np
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from studies import COV_TYPES, fewer_without_c, studies, times_of


def shared_members(fit):
    """What statsmodels' Poisson has too, and gets right with an offset. Only of coefficients."""
    rows = np.eye(len(fit.params))[1:3]
    t_test, wald_test = fit.t_test(rows), fit.wald_test(rows, scalar=True)
    of_params = [fit.params, fit.bse, fit.tvalues, fit.pvalues, *fit.conf_int(0.1).T.values]
    return {
        "estimates": np.array(of_params)[:, :4],
        "covariance": fit.cov_params().iloc[:4, :4],
        "sizes": [fit.llf, fit.nobs, fit.df_model, fit.df_resid],
        "tests": [*t_test.pvalue, wald_test.pvalue, fit.f_test(rows).pvalue],
        "predictions": [fit.predict(which=which) for which in ("mean", "linear", "var")],
        "chances": fit.predict(which="prob"),
        "distribution": fit.get_distribution().sf(3),
        "residuals": [fit.resid, fit.resid_response, fit.resid_pearson, fit.fittedvalues],
    }


def all_members(fit, extra):
    diagnostic, middle = fit.get_diagnostic(), np.ceil(np.median(fit.model.endog))
    return shared_members(fit) | {
        "p or alpha": [fit.params.iloc[-1], fit.bse.iloc[-1]],
        "null model": [fit.llnull, fit.llr, fit.llr_pvalue, fit.prsquared],
        "criteria": [fit.aic, fit.bic, fit.info_criteria("tic"), *fit.info_criteria("gbic")],
        "likelihood": np.vstack([fit.model.hessian(fit.params), fit.model.score_obs(fit.params)]),
        "errors of the means": fit.get_prediction().summary_frame(),
        "average": fit.get_prediction(which="var", average=True).summary_frame(),
        "effects": [fit.get_margeff(at).summary_frame() for at in ("overall", "mean", "median")],
        "influence": fit.get_influence().summary_frame(),
        "score test": next(iter(fit.score_test(extra, cov_type="HC0"))),
        "diagnostic": diagnostic.probs_predicted,
        "chi-square": diagnostic.test_chisquare_prob([0, middle, np.inf]).statistic,
    }


def assert_same(got, want):
    for name, values in want.items():
        assert_allclose(got[name], values, rtol=1e-6, atol=1e-9, err_msg=name)


@settings(max_examples=fewer_without_c.max_examples // 3)
@given(studies(), st.sampled_from(["exposure", "offset", "both"]))
def test_an_offset_is_the_log_of_an_exposure(study, form):
    data = study.data
    times = times_of(**study.shifts_of(data)) * data.Intercept
    shifts = {
        "exposure": {"exposure": times},
        "offset": {"offset": np.log(times)},
        "both": {"exposure": times * np.exp(data.extra), "offset": -data.extra},
    }
    twin = study.fitted(**shifts[form])
    assert_same(all_members(twin, data.extra), all_members(study.fit, data.extra))


# statsmodels' Poisson gives HC0 for HC1 to HC3.
@settings(max_examples=fewer_without_c.max_examples // 2)
@given(studies(sorted(set(COV_TYPES) - {"HC1", "HC2", "HC3"}), on_boundary=True))
def test_a_fit_on_the_boundary_is_poissons(study):
    assert study.fit.params.iloc[-1] == 0
    assert_same(shared_members(study.fit), shared_members(study.fitted(sm.Poisson)))
