"""Standard errors of every kind, and the tests that rest on them."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from laws import variance
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.tools.sm_exceptions import ValueWarning

ROWS = np.arange(400)
KINDS = {
    **{name: None for name in ("nonrobust", "HC0", "HC1", "HC2", "HC3")},
    "cluster": {"groups": ROWS // 10},
    "HAC": {"maxlags": 2},
    "hac-panel": {"maxlags": 2, "groups": ROWS // 10},
    "hac-groupsum": {"maxlags": 2, "time": ROWS % 40},
}


def test_sandwiches(fit):
    model, mean = fit.model, fit.predict()
    scores, bread = model.score_obs(fit.params), np.linalg.inv(-model.hessian(fit.params))
    weighted = model.exog * (mean / np.sqrt(variance(model, mean, fit.params.iloc[-1])))[:, None]
    hat = np.diag(weighted @ np.linalg.pinv(weighted))
    assert_allclose(fit.cov_params(), bread, rtol=1e-9)
    for kind, factor in {
        "HC0": 1,
        "HC1": 400 / 396,
        "HC2": 1 / (1 - hat),
        "HC3": (1 - hat) ** -2,
    }.items():
        robust = model.fit(disp=0, cov_type=kind)
        assert_allclose(robust.cov_params(), bread @ (scores.T * factor) @ scores @ bread)
        assert_allclose(robust.normalized_cov_params, bread)
        assert kind in str(robust.summary())
    sums = scores.reshape(40, 10, 4).sum(axis=1)
    options = {"groups": list(-(ROWS // 10)), "use_correction": False}
    clustered = model.fit(disp=0, cov_type="cluster", cov_kwds=options, use_t=True)
    assert_allclose(clustered.bse, np.sqrt(np.diag(bread @ sums.T @ sums @ bread)))
    assert_allclose(clustered.pvalues, 2 * stats.t.sf(abs(clustered.tvalues), 39))
    assert_allclose(model.fit(disp=0, use_t=True).pvalues, 2 * stats.t.sf(abs(fit.tvalues), 397))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("counts", ["y", "even"])
def test_a_cubic_in_the_year_as_if_centred(model, frame, counts, kind):
    raw, centred = (
        model.from_formula(
            f"{counts} ~ x + year + I(year**2) + I(year**3)",
            frame.assign(year=first + ROWS % 20),
            exposure=frame.t,
        ).fit(disp=0, cov_type=kind, cov_kwds=KINDS[kind])
        for first in (2000.0, -10.0)
    )
    assert_allclose(raw.bse.iloc[[1, 4, 5]], centred.bse.iloc[[1, 4, 5]], rtol=1e-6)
    assert_allclose(raw.get_prediction().se, centred.get_prediction().se, rtol=1e-6)
    assert_allclose(raw.get_margeff().margeff_se[0], centred.get_margeff().margeff_se[0], rtol=1e-6)
    assert_allclose(
        raw.t_test(raw.model.exog[:1].tolist()[0] + [0]).sd,
        centred.t_test([*centred.model.exog[0], 0]).sd,
        rtol=1e-6,
    )


@pytest.mark.parametrize("kind", sorted(KINDS.keys() - {"HC1", "HC2", "HC3"}))
def test_no_overdispersion_gives_the_poisson_fit(on_boundary, frame, kind, capsys):
    options = {"cov_type": kind} | ({"cov_kwds": KINDS[kind]} if KINDS[kind] else {})
    ours = on_boundary.model.fit(**options)
    poisson = sm.Poisson.from_formula("even ~ x + g", frame, exposure=frame.t).fit(
        disp=0, **options
    )
    assert ours.converged
    assert_allclose(ours.params, [*poisson.params, 0])
    assert_allclose(ours.bse, [*poisson.bse, np.nan])
    assert_allclose(ours.llf, poisson.llf)
    assert_allclose(ours.wald_test("x = 0", scalar=True).statistic, poisson.tvalues["x"] ** 2)
    for text in (ours.summary(), ours.summary2(), capsys.readouterr().out):
        assert f"not overdispersed: {ours.params.index[-1]} = 0" in " ".join(str(text).split())


def test_tests_of_a_parameter_on_the_boundary_are_nan(on_boundary):
    name = on_boundary.params.index[-1]
    assert np.isnan(on_boundary.t_test(f"x = 0, {name} = 0.1").pvalue).tolist() == [False, True]
    assert np.isnan(on_boundary.wald_test(f"x = 0, {name} = 0.1", scalar=True).pvalue)
    assert np.isnan(on_boundary.f_test(f"{name} = 0.1").pvalue)
    assert on_boundary.conf_int().loc[name].isna().all()


def test_wald_tests(model, frame):
    fit = model.from_formula("y ~ x + C(g)", frame, exposure=frame.t).fit(disp=0)
    b, cov = fit.params.to_numpy()[1:3], np.linalg.inv(-fit.model.hessian(fit.params))[1:3, 1:3]
    chi_square, rows = b @ np.linalg.solve(cov, b), np.eye(5)[1:3]
    assert_allclose(fit.wald_test(rows, scalar=True).statistic, chi_square)
    assert_allclose(fit.f_test(rows).pvalue, stats.f.sf(chi_square / 2, 2, 396))
    assert_allclose(fit.wald_test_terms(scalar=True).table.statistic["C(g)"], chi_square)
    last_pair = fit.t_test_pairwise("C(g)").result_frame.iloc[-1]
    assert_allclose(
        last_pair[["coef", "std err"]].tolist(),
        [b[1] - b[0], (cov[0, 0] + cov[1, 1] - 2 * cov[0, 1]) ** 0.5],
    )
    assert_allclose(fit.cov_params(rows[0], other=rows[1]), cov[0, 1])
    assert_allclose(fit.cov_params(rows, scale=2), 2 * cov)
    assert_allclose(fit.cov_params(column=[1, 2]), cov)
    assert_allclose(fit.t_test(rows, cov_p=np.eye(5)).sd, 1)
    with pytest.warns(ValueWarning, match="`scale` has no effect"):
        fit.model.fit(disp=0, cov_type="HC0").cov_params(scale=2)


def test_two_ways_of_clustering(fit):
    first, second = ROWS // 10, np.array([f"unit{i % 25}" for i in ROWS])

    def cov(groups):
        return fit.model.fit(disp=0, cov_type="cluster", cov_kwds={"groups": groups}).cov_params()

    assert_allclose(cov([first, second]), cov(first) + cov(second) - cov(ROWS))


@pytest.mark.parametrize(
    ("kind", "options", "message"),
    [
        ("HC9", None, "`cov_type` must be"),
        ("cluster", None, "needs `groups`"),
        ("HAC", None, "needs `maxlags`"),
        ("hac-groupsum", {"maxlags": 1}, "needs `time`"),
        ("cluster", {"groups": ROWS[1:]}, "399 rows, but the model has 400"),
        ("cluster", {"groups": 0 * ROWS}, "at least two clusters"),
        ("cluster", {"groups": [ROWS, 0 * ROWS]}, "at least two clusters"),
        ("cluster", {"groups": np.where(ROWS, ROWS, np.nan)}, "missing value"),
        ("cluster", {"groups": [np.nan, *("ab" * 200)[1:]]}, "missing value"),
        ("cluster", {"groups": [list("ab" * 200), np.where(ROWS, ROWS, np.nan)]}, "missing value"),
        ("cluster", {"groups": (ROWS, pd.Series(list("ab" * 200)).mask(ROWS == 0))}, "missing"),
    ],
)
def test_refusals(fit, kind, options, message):
    with pytest.raises(ValueError, match=message):
        fit.model.fit(disp=0, cov_type=kind, cov_kwds=options)


def test_a_row_with_its_own_coefficient_has_no_hc3(model):
    with pytest.raises(ValueError, match="HC3 is undefined, since row 4"):
        model([0, 9, 1, 4, 3], [[1, 0]] * 4 + [[1, 1]]).fit(disp=0, cov_type="HC3")
