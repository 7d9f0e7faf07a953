"""The other members that the results inherit."""

import io
import pickle

import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats


def test_labels_and_criteria(model, fit, frame):
    names = ["Intercept", "x", "g", fit.model.exog_names[-1]]
    assert list(fit.params.index) == list(fit.bse.index) == list(fit.conf_int().index) == names
    assert (fit.nobs, fit.df_model, fit.df_resid, fit.model.endog_names) == (400, 2, 397, "y")
    assert_allclose(fit.conf_int()[1], fit.params + stats.norm.ppf(0.975) * fit.bse)
    assert_allclose(fit.pvalues, 2 * stats.norm.sf(abs(fit.params / fit.bse)))
    assert_allclose([fit.aic, fit.info_criteria("aic")], 8 - 2 * fit.llf)
    assert_allclose([fit.bic, fit.info_criteria("bic")], 4 * np.log(400) - 2 * fit.llf)
    assert f"{model.__name__} Regression Results" in str(fit.summary())
    assert "overdispersed" not in f"{fit.summary()}{fit.summary2()}"


@pytest.mark.parametrize("cov_type", ["nonrobust", "HC0"])
def test_criteria_that_allow_for_a_wrong_model(fit, on_boundary, cov_type):
    for each, free in [(fit, 4), (on_boundary, 3)]:
        each = each.model.fit(disp=0, cov_type=cov_type)
        scores = each.model.score_obs(each.params)[:, :free]
        ratio = np.linalg.solve(-each.model.hessian(each.params)[:free, :free], scores.T @ scores)
        if cov_type == "nonrobust":
            assert_allclose(each.im_ratio[:free, :free], ratio, atol=1e-10)
        assert_allclose(np.nansum(np.diag(each.im_ratio)), np.trace(ratio))
        assert_allclose(each.info_criteria("tic", 1), 2 * (np.trace(ratio) + 1 - each.llf))
        gbic = each.bic - np.log(np.linalg.det(ratio))
        assert_allclose(each.info_criteria("gbic"), [gbic, gbic + np.trace(ratio)])


def test_the_null_model(model, frame):
    options = {"exposure": frame.t} | ({"power": 2} if model.__name__.endswith("P") else {})
    fit = model.from_formula("y ~ x + g", frame, **options).fit(disp=0)
    null = model(frame.y, np.ones(400), **options).fit(disp=0).llf
    assert_allclose(
        [fit.llnull, fit.llr, fit.prsquared], [null, 2 * (fit.llf - null), 1 - fit.llf / null]
    )
    assert_allclose(fit.llr_pvalue, stats.chi2.sf(2 * (fit.llf - null), 2), rtol=1e-8)
    fit.set_null_options(llnull=fit.llf - 1)
    assert_allclose(fit.llr_pvalue, np.exp(-1))
    assert np.isnan(model.from_formula("y ~ 0 + x + t", frame).fit(disp=0).llr_pvalue)


def test_influence_is_near_that_of_leaving_a_row_out(model, fit, frame):
    influence = fit.get_influence()
    distances, table = influence.cooks_distance[0], influence.summary_frame()
    for row in np.argsort(distances)[-3:]:
        rest = frame.drop(frame.index[row])
        change = (
            fit.params - model.from_formula("y ~ x + g", rest, exposure=rest.t).fit(disp=0).params
        )
        assert_allclose(table.iloc[row, :4], change / fit.bse, atol=0.03)
        assert_allclose(
            distances[row], change @ np.linalg.solve(fit.cov_params(), change) / 4, 0.15
        )
    assert_allclose(table.hat_diag.sum(), 3)
    assert_array_equal(table.cooks_d, distances)
    with pytest.raises(NotImplementedError, match="no `resid_score_factor`"):
        influence.resid_score_factor()


@pytest.mark.filterwarnings("ignore:using default log-link")
def test_influence_on_the_boundary_is_poissons(model, frame, close_figures):
    exog = sm.add_constant(frame[["x"]])
    counts = np.random.default_rng(0).binomial(12, np.exp(-1 + 0.2 * frame.x))
    ours, theirs = (m(counts, exog).fit(disp=0).get_influence() for m in (model, sm.Poisson))
    assert_allclose(ours.summary_frame().dropna(axis=1), theirs.summary_frame(), atol=1e-9)
    assert_allclose(ours.cooks_distance, theirs.cooks_distance, atol=1e-9)
    assert_allclose(ours.hat_matrix_exog_diag, theirs.hat_matrix_exog_diag)
    for options in ({}, {"studentize": True}, {"joint": False}, {"index": np.array([1])}):
        assert_allclose(ours.resid_score(**options), theirs.resid_score(**options), atol=1e-9)
    assert ours.plot_influence().axes[0].has_data()


def test_score_test(model, fit, frame):
    wider = model.from_formula("y ~ x + g + z + I(z**2)", frame, exposure=frame.t)
    at = np.insert(fit.params.to_numpy(), 3, [0, 0])
    scores, inverse = wider.score_obs(at), np.linalg.inv(-wider.hessian(at))
    step, extra = inverse @ scores.sum(axis=0), wider.exog[:, 3:]
    statistic, pvalue, *_ = fit.score_test(extra)
    assert_allclose(
        [*np.ravel(statistic), *np.ravel(pvalue)],
        [s := step @ scores.sum(axis=0), stats.chi2.sf(s, 2)],
    )
    assert_allclose(statistic, 2 * (wider.fit(disp=0).llf - fit.llf), rtol=0.05)
    sandwich = (inverse @ (400 * np.cov(scores.T)) @ inverse)[3:5, 3:5]
    robust = next(iter(fit.score_test(extra, cov_type="HC0")))
    assert_allclose(robust, step[3:5] @ np.linalg.solve(sandwich, step[3:5]))
    constrained = wider.fit(disp=0).score_test(params_constrained=at, k_constraints=2)
    assert_allclose(next(iter(constrained)), statistic)


def test_score_test_of_a_strong_covariate_and_on_the_boundary(model, on_boundary, frame):
    strong = frame.assign(y=np.round(np.exp(2 + frame.x)))
    _, pvalue, *_ = model.from_formula("y ~ g", strong).fit(disp=0).score_test(frame.x)
    assert pvalue < 1e-20
    poisson = sm.Poisson.from_formula("even ~ x + g", frame, exposure=frame.t).fit(disp=0)
    got, want = (next(iter(each.score_test(frame[["z"]]))) for each in (on_boundary, poisson))
    assert_allclose(got, want)


def test_score_test_refusals(fit, frame):
    for options in [
        {"observed": False},
        {"hypothesis": "separate"},
        {"cov_type": "cluster"},
        {"k_constraints": 1},
        {"cov_kwds": {"a": 1}},
    ]:
        with pytest.raises(NotImplementedError, match="Here"):
            fit.score_test(frame.z, **options)
    with pytest.raises(NotImplementedError, match="Here"):
        fit.score_test(cov_type="HC0", k_constraints=1)
    for extra in (frame.z, None):
        with pytest.raises(TypeError, match="colour"):
            fit.score_test(extra, colour="red")
    with pytest.raises(ValueError, match="a column is a combination"):
        fit.score_test(frame.x)


def test_saving_and_removing_the_data(model, fit, frame):
    loaded = pickle.loads(pickle.dumps(fit))
    assert_array_equal(loaded.get_prediction(frame[:3]).se, fit.get_prediction(frame[:3]).se)
    bare, file = (
        model(frame.y.to_numpy(), fit.model.exog, exposure=frame.t).fit(disp=0),
        io.BytesIO(),
    )
    bare.save(file, remove_data=True)
    file.seek(0)
    bare = bare.load(file)
    bare.remove_data()
    assert bare.summary().tables[0].data[5][3] == fit.summary().tables[0].data[5][3]
    assert f"{fit.aic:.4f}" in str(bare.summary2())
    assert_allclose(bare.predict(fit.model.exog[0]), fit.predict(frame[:1]))
    for needs_data in (bare.predict, bare.get_margeff, bare.get_influence):
        with pytest.raises(ValueError, match="`remove_data` has removed"):
            needs_data()


def test_no_inherited_member_is_unknown_to_these_tests(fit):
    """A new release of statsmodels may add one, which then needs a test or a refusal."""
    tested = """aic bic bse cdf conf_int cov_params cov_params_func_l1 endog_names exog_names f_test
    fit fit_regularized fittedvalues from_formula get_diagnostic get_distribution get_influence
    get_margeff get_prediction hessian im_ratio info_criteria information initialize llf llnull llr
    llr_pvalue load loglike loglikeobs normalized_cov_params pdf power predict prsquared pvalues
    remove_data resid resid_pearson resid_response save score score_obs score_test set_null_options
    summary summary2 t_test t_test_pairwise tvalues use_t wald_test wald_test_terms"""
    members = {*dir(type(fit.model)), *dir(type(fit._results))}
    assert {name for name in members if not name.startswith("_")} == set(tested.split())


@pytest.mark.parametrize("counts", ["y", "even"])
def test_summaries_show_any_power(model, frame, counts):
    options = {"power": 1.25} if model.__name__.endswith("P") else {}
    fit = model.from_formula(f"{counts} ~ x", frame, exposure=frame.t, **options).fit(disp=0)
    for summary in (fit.summary(), fit.summary2()):
        text = " ".join(str(summary).split())
        assert ("alpha * mean**power, with power = 1.25." in text) == bool(options)
        assert ("not overdispersed" in text) == (counts == "even")


def test_summaries_and_covariances_take_their_options(fit, on_boundary):
    for summary in (fit.summary, fit.summary2):
        assert "Own title" in str(summary(title="Own title"))
    assert list(fit.cov_params(None, None, 2).columns) == list(fit.params.index)
    assert on_boundary.im_ratio.shape == (4, 4)
    assert np.isnan(on_boundary.im_ratio[-1]).all()
