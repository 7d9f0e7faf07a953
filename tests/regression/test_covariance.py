"""Standard errors of every kind, and the tests that rest on them."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy import stats
from studies import sums_by, with_lags

ROWS = np.arange(400)
KINDS = {
    **{name: None for name in ("nonrobust", "HC0", "HC1", "HC2", "HC3")},
    "cluster": {"groups": ROWS // 10},
    "HAC": {"maxlags": 2},
    "hac-panel": {"maxlags": 2, "groups": ROWS // 10},
    "hac-groupsum": {"maxlags": 2, "time": ROWS % 40},
}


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
    assert_allclose(
        *(each.get_influence().resid_score().sum() for each in (raw, centred)), rtol=1e-6
    )
    assert_allclose(raw.get_prediction().se, centred.get_prediction().se, rtol=1e-6)
    assert_allclose(*(each.get_margeff().margeff_se[0] for each in (raw, centred)), rtol=1e-6)
    assert_allclose(
        raw.t_test(raw.model.exog[:1].tolist()[0] + [0]).sd,
        centred.t_test([*centred.model.exog[0], 0]).sd,
        rtol=1e-6,
    )


@pytest.mark.parametrize("kind", ["nonrobust", "cluster"])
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
    with pytest.raises(ValueError, match="`scale` has no effect"):
        fit.model.fit(disp=0, cov_type="HC0").cov_params(scale=2)


def in_order_of_numbers(periods):
    return pd.Categorical.from_codes(periods, [f"t{i}" for i in range(40)], ordered=True)


@pytest.mark.parametrize(
    "as_time",
    [
        lambda periods: periods + 2001,
        lambda periods: periods - 5,
        lambda periods: periods / 4,
        lambda periods: np.datetime64("2020-01") + periods.astype("timedelta64[M]"),
        lambda periods: (periods + 2001)[:, None],
        lambda periods: [f"{2000 + i // 4}Q{i % 4 + 1}" for i in periods],
        lambda periods: [f"week{i:02}" for i in periods],
        in_order_of_numbers,
        lambda periods: pd.DataFrame({"t": in_order_of_numbers(periods)}),
    ],
)
def test_lags_run_in_the_order_of_time_though_the_first_row_is_late(fit, as_time):
    periods = (ROWS + 7) % 40
    sums = sums_by(periods, fit.model.score_obs(fit.params))
    bread = np.linalg.inv(fit.model.hessian(fit.params))
    options = {"time": as_time(periods), "maxlags": 2, "use_correction": False}
    robust = fit.model.fit(disp=0, cov_type="hac-groupsum", cov_kwds=options)
    assert_allclose(robust.cov_params(), bread @ with_lags(sums, 2) @ bread)


@pytest.mark.parametrize("first", [0, 2000, -7, 2000.0, 10**15])
def test_a_gap_in_whole_numbers_counts_as_a_lag(fit, first):
    periods = np.array([0, 1, 2, 4, 5, 7, 8, 11, 12, 10**12])[ROWS % 10]
    scores, bread = fit.model.score_obs(fit.params), np.linalg.inv(fit.model.hessian(fit.params))
    kernel = np.maximum(1 - abs(np.subtract.outer(periods, periods)) / 3, 0)
    options = {"time": first + periods, "maxlags": 2, "use_correction": False}
    robust = fit.model.fit(disp=0, cov_type="hac-groupsum", cov_kwds=options)
    assert_allclose(robust.cov_params(), bread @ scores.T @ kernel @ scores @ bread)


ORDERS = {
    "by unit": ROWS,
    "by time": np.argsort(ROWS % 10, kind="stable"),
    "backwards": ROWS[::-1],
    "shuffled": np.random.default_rng(0).permutation(400),
}


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("kind", ["hac-panel", "hac-groupsum"])
def test_a_panel_is_the_same_in_any_order(model, fit, frame, kind, order):
    scores, bread = fit.model.score_obs(fit.params), np.linalg.inv(fit.model.hessian(fit.params))
    if kind == "hac-panel":
        filling = sum(with_lags(of_unit, 2) for of_unit in np.split(scores, 40))
    else:
        filling = with_lags(sums_by(ROWS % 10, scores), 2)
    data = frame.assign(unit=[f"u{i // 10}" for i in ROWS], year=2000 + ROWS % 10).iloc[
        ORDERS[order]
    ]
    options = {"time": data.year, "maxlags": 2, "use_correction": False}
    options |= {"groups": data.unit} if kind == "hac-panel" else {}
    made = model.from_formula("y ~ x + g", data, exposure=data.t)
    robust = made.fit(disp=0, cov_type=kind, cov_kwds=options, use_t=True)
    assert_allclose(robust.cov_params(), bread @ filling @ bread, rtol=1e-6)
    assert_allclose(robust.pvalues, 2 * stats.t.sf(abs(robust.tvalues), 39))


@pytest.mark.parametrize(
    ("kind", "options", "message"),
    [
        ("hac-panel", {"time": ROWS % 10}, "needs `groups`"),
        ("hac-panel", {"groups": ROWS // 10 % 20}, "order of each unit's rows is unknown"),
        ("hac-panel", {"groups": ROWS // 10, "time": ROWS % 5}, "does not repeat"),
        ("hac-panel", {"groups": ROWS // 10, "use_correction": True}, "not True"),
        ("hac-groupsum", {"time": ROWS % 10, "use_correction": "clu"}, "not 'clu'"),
        ("hac-groupsum", {"time": ["Jan", "Feb", "Mar", "Apr"] * 100}, "no sure order"),
        ("hac-groupsum", {"time": pd.Categorical([f"t{i % 12}" for i in ROWS])}, "no sure order"),
        ("hac-groupsum", {"time": ["31/12/2020", "01/01/2021"] * 200}, "no sure order"),
        ("hac-groupsum", {"time": 2 * (ROWS % 10)}, "No two periods"),
        ("hac-groupsum", {"time": 86400 * (ROWS % 10)}, "No two periods"),
        ("hac-groupsum", {"time": in_order_of_numbers(ROWS % 10 - 1)}, "missing value"),
    ],
)
def test_a_panel_that_would_be_misread_is_refused(fit, kind, options, message):
    with pytest.raises(ValueError, match=message):
        fit.model.fit(disp=0, cov_type=kind, cov_kwds=options | {"maxlags": 1})


def test_a_sorted_panel_needs_no_periods_or_only_coarse_ones(fit):
    units, periods = {"groups": [f"unit{-i // 10}" for i in ROWS + 1]}, {"time": ROWS % 10 // 2}
    errors = [
        fit.model.fit(disp=0, cov_type="hac-panel", cov_kwds={"maxlags": 1, **options}).bse
        for options in (units, units | periods)
    ]
    assert_allclose(*errors)


@pytest.mark.parametrize("spelling", ["Cluster", "HAC-Panel", "NW-groupsum"])
def test_any_letter_case_has_the_same_degrees_of_freedom(fit, spelling):
    kind = spelling.lower().replace("nw", "hac")
    robust = fit.model.fit(disp=0, cov_type=spelling, cov_kwds=KINDS[kind], use_t=True)
    df = 9 if kind == "hac-groupsum" else 39
    assert_allclose(robust.pvalues, 2 * stats.t.sf(abs(robust.tvalues), df))


def test_too_few_clusters_leave_no_cooks_distance(fit):
    few = fit.model.fit(disp=0, cov_type="cluster", cov_kwds={"groups": ROWS % 4})
    assert np.isnan(few.get_influence().cooks_distance).all()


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


def test_hc1_needs_more_rows_than_parameters(model):
    assert np.isnan(model([0, 9], np.ones(2)).fit(disp=0, cov_type="HC1").bse).all()


def test_a_row_with_its_own_coefficient_has_no_hc3(model):
    with pytest.raises(ValueError, match="HC3 is undefined, since row 4"):
        model([0, 9, 1, 4, 3], [[1, 0]] * 4 + [[1, 1]]).fit(disp=0, cov_type="HC3")
