"""Each member that reports an error, an interval or a test, against its textbook formula."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from laws import slopes_of
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.tools.numdiff import approx_hess
from studies import COLUMNS, COV_TYPES, fewer_without_c, studies, times_of

from polyaaeppli_scipy import fit_mle

alphas = st.sampled_from([0.05, 0.2, 0.01])


def assert_close(got, want):
    """To the digits that second differences have, on the scale of the largest entry."""
    assert_allclose(np.asarray(got, float), want, rtol=1e-4, atol=1e-5 * np.nanmax(np.abs(want)))


def assert_same_table(got, want):
    """Rows as `Study.table` gives them. A far p-value magnifies an error, and its log does not."""
    got, want = np.array(got, float).reshape(np.shape(want)), np.array(want)
    got[3], want[3] = (np.log(np.maximum(pvalues, 1e-250) / 2) for pvalues in (got[3], want[3]))
    for got_row, wanted_row in zip(got, want, strict=True):
        assert_close(got_row, wanted_row)


def printed_figures(table):
    return np.array([row[1:] for row in table.data[1:]], float).T


@pytest.mark.parametrize("cov_type", COV_TYPES)
@settings(max_examples=fewer_without_c.max_examples // 4)
@given(st.data(), alphas)
def test_the_estimates_and_their_covariance(cov_type, data, alpha):
    study = data.draw(studies([cov_type]))
    fit, free = study.fit, len(study.params)
    bread = np.linalg.inv(study.information)
    assert_allclose(bread @ study.scores.sum(axis=0), 0, atol=1e-7)
    assert_allclose(fit.llf, study.log_masses(study.params).sum(), rtol=1e-12)
    assert_close(fit.cov_params().iloc[:free, :free], study.cov)
    assert_close(fit.normalized_cov_params.iloc[:free, :free], bread)

    want = study.table(lambda params: params, alpha)
    got = np.array([fit.params, fit.bse, fit.tvalues, fit.pvalues, *fit.conf_int(alpha).T.values])
    assert_same_table(got[:, :free], want)
    assert np.isnan(got[1:, free:]).all()

    robust = bread @ study.scores.T @ study.scores @ bread if cov_type == "nonrobust" else study.cov
    ratio = robust @ study.information
    assert_close(fit.im_ratio[:free, :free], ratio)
    assert_close(fit.info_criteria("tic") + 2 * fit.llf, 2 * np.trace(ratio))
    penalties = np.array([0, np.trace(ratio)]) - np.log(np.linalg.det(ratio))
    assert_close(np.subtract(fit.info_criteria("gbic"), fit.bic), penalties)


@settings(max_examples=fewer_without_c.max_examples // 4)
@given(studies(), alphas)
def test_the_summaries(study, alpha):
    fit, free = study.fit, len(study.params)
    want, letter = study.table(lambda params: params, alpha), "t" if study.use_t else "z"
    table, frame = fit.summary(alpha=alpha).tables[1], fit.summary2(alpha=alpha).tables[1]
    assert_allclose(printed_figures(table)[:, :free], want, rtol=1e-4, atol=6e-4)
    assert_same_table(frame[:free].T, want)
    assert study.cov_type in str(fit.summary())
    assert table.data[0][3] == frame.columns[2] == letter


@fewer_without_c
@given(st.data(), studies(), st.integers(1, 3), st.sampled_from([None, True, False]), alphas)
def test_linear_hypotheses(data, study, size, use_t, alpha):
    fit, free = study.fit, len(study.params)
    rng = np.random.default_rng(data.draw(st.integers(0, 2**32)))
    weights = np.linalg.qr(rng.normal(size=(free, size)))[0].T
    values = weights @ study.params + rng.normal(0, 0.1, size)
    rows, options = np.pad(weights, ((0, 0), (0, len(fit.params) - free))), {}
    if data.draw(st.booleans()):  # told to use another covariance
        options["cov_p"] = np.diag(rng.uniform(0.001, 0.01, len(fit.params)))
        study.cov = options["cov_p"][:free, :free]
    cov = weights @ study.cov @ weights.T
    assert_close(fit.cov_params(rows, **options), cov)
    assert_close(fit.cov_params(rows, other=rows[:1], **options), cov[:, :1])

    test = fit.t_test((rows, values), use_t=use_t, **options)
    want = study.table(lambda params: weights @ params - values, alpha, use_t)
    ends = test.conf_int(alpha).T - values
    got = [test.effect - values, test.sd, test.statistic, test.pvalue, *ends]
    assert_same_table(list(map(np.ravel, got)), want)

    chi_square = want[0] @ np.linalg.solve(cov, want[0])
    as_f = chi_square / size, stats.f.logsf(chi_square / size, size, study.df)
    as_chi_square = chi_square, stats.chi2.logsf(chi_square, size)
    test = fit.wald_test((rows, values), use_f=use_t, scalar=True, **options)
    is_f = study.use_t if use_t is None else use_t
    assert_close([test.statistic, np.log(test.pvalue)], as_f if is_f else as_chi_square)
    test = fit.f_test((rows, values), **options)
    assert_close([test.statistic, np.log(test.pvalue)], as_f)

    if study.by_formula and not options:
        terms = fit.wald_test_terms(scalar=True).table.loc[COLUMNS[1:]]
        _, _, ratios, pvalues, _, _ = study.table(lambda params: params[1:4], alpha)
        assert_close(terms.statistic, ratios**2)
        assert_close(np.log(terms.pvalue.astype(float)), np.log(pvalues))


@settings(max_examples=fewer_without_c.max_examples // 4)
@given(studies())
def test_pairs_of_categories_and_the_null_model(study):
    fit = replace(study, by_formula=True, formula="y ~ x + C(dummy) + count").fit
    pairs = fit.t_test_pairwise("C(dummy)").result_frame
    assert_same_table(pairs.iloc[0, :6], study.table(lambda params: params[2], 0.05))
    if study.power in (None, 1):  # then all rows share one p, as in `fit_mle`
        null = fit_mle(study.kept.y, exposure=study.times).loglik
        ratio = 2 * (study.log_masses(study.params).sum() - null)
        assert_allclose([fit.llnull, fit.llr], [null, ratio], rtol=1e-9)
        assert_allclose(fit.llr_pvalue, stats.chi2.sf(ratio, 3), rtol=1e-7)


PREDICTIONS = {
    "mean": lambda law, counts: law.mean(),
    "linear": lambda law, counts: np.log(law.mean()),
    "var": lambda law, counts: law.var(),
    "prob": lambda law, counts: law.pmf(np.array(counts)[:, None]).T,
}


@settings(max_examples=2 * fewer_without_c.max_examples)
@given(st.data(), studies(), st.sampled_from(list(PREDICTIONS)), alphas)
def test_predictions(data, study, which, alpha):
    """For the fitted rows or new ones, with any of their exposure and offset replaced."""
    fit, new = study.fit, data.draw(st.sampled_from([None, None, 3, 1]))
    rows = study.kept if new is None else study.kept[5 : 5 + new]
    others = {"exposure": 1 + rows.site / 10, "offset": rows.extra / 5}
    given = {name: data.draw(st.sampled_from([None, x, 0.75])) for name, x in others.items()}
    given = {name: values for name, values in given.items() if values is not None}
    times = times_of(**(study.shifts_of(rows) if new is None else {}) | given)
    counts = data.draw(st.sampled_from([[3], [0, 5]]))
    exog = None if new is None else rows if study.by_formula else rows[COLUMNS]
    options = {"which": which, **given} | ({"y_values": counts} if which == "prob" else {})

    def plainly(params):
        return PREDICTIONS[which](study.law(params, rows[COLUMNS].to_numpy(float), times), counts)

    want = plainly(study.params)
    assert_allclose(fit.predict(exog, **options), want, rtol=1e-10, atol=1e-14)
    matrix = None if new is None else rows[COLUMNS]
    assert_allclose(fit.model.predict(fit.params, matrix, **options), want, rtol=1e-10, atol=1e-14)
    law = fit.get_distribution(exog, **given)
    assert_allclose(PREDICTIONS[which](law, counts), want, rtol=1e-10, atol=1e-14)

    average = data.draw(st.sampled_from([None, None, "plain", "weighted"]))
    if average is None:
        got = fit.get_prediction(exog, **options)
        want = study.table(lambda params: plainly(params).ravel(), alpha)
        if which == "mean":  # whose interval is that of its log
            want[4:] = np.exp(study.table(lambda params: np.log(plainly(params)), alpha)[4:])
    else:
        weights = rows.time_at_risk.to_numpy() if average == "weighted" else None
        got = fit.get_prediction(exog, average=True, agg_weights=weights, **options)
        shares = (np.ones(len(rows)) if weights is None else weights) / len(rows)
        want = study.table(lambda params: np.ravel(shares @ plainly(params)), alpha)
    frame, tests = got.summary_frame(alpha=alpha), map(np.ravel, got.t_test())
    assert_same_table([frame.predicted, frame.se, *tests, frame.ci_lower, frame.ci_upper], want)


@settings(max_examples=2 * fewer_without_c.max_examples)
@given(st.data(), studies(), st.sampled_from(["dydx", "eydx", "dyex", "eyex"]), alphas)
def test_marginal_effects(data, study, method, alpha):
    at = data.draw(st.sampled_from(["overall", "overall", "mean", "median", "zero", "all"]))
    exog, logs, options = study.exog.copy(), np.log(study.times), {}
    if method in ("dydx", "eydx") and at not in ("median", "zero"):
        options = {"dummy": data.draw(st.booleans()), "count": data.draw(st.booleans())}
    atexog = None if at == "zero" else data.draw(st.sampled_from([None, "dict", "same", "fewer"]))
    if atexog == "dict":
        exog[:, 1], options["atexog"] = 0.5, {1: 0.5}
    elif atexog == "same":
        exog = options["atexog"] = exog[::-1]
    elif atexog == "fewer":
        exog = options["atexog"] = exog[:3]
        if at in ("overall", "all"):
            logs = np.log(study.times.mean())
    if at in ("mean", "median"):
        exog, logs = getattr(np, at)(exog, axis=0)[None], getattr(np, at)(logs)
    elif at == "zero":
        exog, logs = np.array([[1.0, 0, 0, 0]]), 0

    def effects(params):
        def response(rows):
            log_mean = rows @ params[:4] + logs
            return log_mean if method.startswith("ey") else np.exp(log_mean)

        each = np.outer(
            np.ones(len(exog)) if method.startswith("ey") else response(exog), params[:4]
        )
        each *= exog if method.endswith("ex") else 1
        _, _, dummy, count = np.eye(4)
        if options.get("dummy"):
            each[:, 2] = response(exog * (1 - dummy) + dummy) - response(exog * (1 - dummy))
        if options.get("count"):
            each[:, 3] = (response(exog + count) - response(exog - count)) / 2
        return each[:, 1:] if at == "all" else each[:, 1:].mean(axis=0)

    margins = study.fit.get_margeff(at, method, **options)
    assert_allclose(margins.margeff, effects(study.params), rtol=1e-10, atol=1e-14)
    if at != "all" and np.all(margins.margeff):  # an elasticity at 0 is 0, and has no test
        want, slopes = study.table(effects, alpha), slopes_of(effects, study.params)
        assert_close(margins.margeff_cov, slopes @ study.cov @ slopes.T)
        assert_same_table(margins.summary_frame(alpha).T, want)
        assert_close(margins.conf_int().T, study.table(effects, 0.05)[4:])
        assert margins.summary().tables[1].data[0][-1] == "0.975]"
        summary = margins.summary(alpha)
        assert_allclose(printed_figures(summary.tables[1]), want, rtol=1e-4, atol=6e-4)
        assert (f"t with {study.df} degrees of freedom" in str(summary)) == bool(study.use_t)


@fewer_without_c
@given(studies(), st.booleans(), st.booleans(), st.sampled_from([None, [1], [0, 3]]))
def test_influence_and_residuals(study, joint, studentize, index):
    fit, free, rest = study.fit, len(study.params), 1 - study.leverages
    influence, y = fit.get_influence(), study.kept.y.to_numpy()
    steps = np.linalg.solve(study.information, study.scores.T).T / rest[:, None]
    assert_close(influence.d_params[:, :free], steps)
    assert_close(influence.params_one[:, :free], study.params - steps)
    distances = np.sum(steps * np.linalg.solve(study.cov, steps.T).T, axis=1) / free
    assert_close(influence.cooks_distance[0], distances)
    assert_allclose(
        influence.cooks_distance[1], stats.f.sf(influence.cooks_distance[0], free, study.df)
    )

    mean, errors, *_ = study.table(lambda params: study.law(params).mean(), 0.05)
    pearson = (y - mean) / study.law(study.params).std()
    assert_close([fit.resid, fit.resid_response, fit.resid_pearson], [y - mean, y - mean, pearson])
    assert_close(fit.fittedvalues, np.log(mean / study.times))
    frame = influence.summary_frame()
    assert frame.index.equals(study.kept.index)
    assert_close(frame.iloc[:, :free], steps / np.sqrt(np.diag(study.cov)))
    assert_close(frame.cooks_d, distances)
    assert_close(frame.standard_resid, pearson / np.sqrt(rest))
    assert_close(frame.hat_diag, study.leverages)
    assert_close(frame.dffits_internal, mean * np.sum(study.exog * steps[:, :4], axis=1) / errors)

    chosen = np.arange(free) if index is None else np.array(index)
    scores, information = study.scores[:, chosen], study.information[np.ix_(chosen, chosen)]
    if joint:
        want = np.sum(scores * np.linalg.solve(information, scores.T).T, axis=1)
    else:
        want = (scores / np.sqrt(np.diag(information))).T
    want = want / np.sqrt(rest) if studentize else want
    assert_close(influence.resid_score(joint, index, studentize), want.T)


@fewer_without_c
@given(
    studies(["nonrobust", "HC0", "HC0", "cluster"]),
    st.sampled_from([None, None, "nonrobust", "HC0"]),
    st.integers(1, 2),
)
def test_the_score_test(study, cov_type, size):
    extra = np.column_stack([study.kept.extra, study.kept.site / 20])[:, :size]
    if (cov_type or study.cov_type) not in ("nonrobust", "HC0"):
        with pytest.raises(NotImplementedError, match="cov_type"):
            study.fit.score_test(extra, cov_type=cov_type)
        return

    def log_masses(params):  # with the further coefficients first
        law = study.law(params[size:], times=study.times * np.exp(extra @ params[:size]))
        return law.logpmf(study.kept.y.to_numpy())

    at = np.append(np.zeros(size), study.params)
    scores = slopes_of(log_masses, at)
    bread = np.linalg.inv(-approx_hess(at, lambda params: log_masses(params).sum(), 1e-4))
    cov = bread
    if (cov_type or study.cov_type) == "HC0":
        cov = bread @ (len(scores) * np.cov(scores.T)) @ bread
        cov *= study.cov_kwds.get("scaling_factor", 1) if cov_type is None else 1
    step = (bread @ scores.sum(axis=0))[:size]
    want = step @ np.linalg.solve(cov[:size, :size], step)
    statistic, pvalue, *_ = study.fit.score_test(extra, cov_type=cov_type)
    assert_allclose(statistic, want, rtol=1e-4, atol=1e-8)
    assert_allclose(pvalue, stats.chi2.sf(statistic, size))
