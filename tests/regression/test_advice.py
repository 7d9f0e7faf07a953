"""Each test meets an error, does just what it says, and compares the number with the right one."""

import pickle

import numpy as np
import pandas as pd
import patsy
import pytest
from numpy.testing import assert_allclose
from studies import sums_by, with_lags

from polyaaeppli_scipy.regression import PolyaAeppli

ROWS = np.arange(400)


def fitted(formula, data, **options):
    return PolyaAeppli.from_formula(formula, data, **options).fit(disp=0)


def by_position(rows):
    """The right estimates for "y ~ x" with the exposure `t`, by a way that has no labels."""
    exog = np.column_stack([np.ones(len(rows)), rows.x])
    return PolyaAeppli(rows.y.to_numpy(), exog, exposure=rows.t.to_numpy()).fit(disp=0).params


# What is done to the data after the exposure was taken, and the second cure that then applies.
CHANGES = {
    "merge": (
        lambda data: data.merge(pd.DataFrame({"g": [0, 1, 2], "region": list("uvw")}), how="left"),
        lambda times, data: times.to_numpy(),
    ),
    "reset_index": (lambda data: data.reset_index(), lambda times, data: times.to_numpy()),
    "sorting": (lambda data: data.sort_values("z"), lambda times, data: times.reindex(data.index)),
}


@pytest.mark.parametrize("kind", CHANGES)
def test_labels_that_are_not_aligned(frame, kind):
    change, cure = CHANGES[kind]
    rows = frame.reset_index(drop=True)[ROWS % 3 > 0]
    times, changed = rows.t, change(rows.drop(columns="t"))
    with pytest.raises(ValueError, match=r"them\. Keep it as a column of the same frame") as caught:
        fitted("y ~ x", changed, exposure=times)
    (sentence,) = [each for each in str(caught.value).split(". ")[2:] if kind in each]
    assert ("Reindex" if kind == "sorting" else "to_numpy") in sentence

    together = change(rows)
    assert_allclose(fitted("y ~ x", together, exposure=together.t).params, by_position(rows))
    assert_allclose(
        fitted("y ~ x", changed, exposure=cure(times, changed)).params, by_position(rows)
    )


def test_an_exposure_that_could_be_for_the_data_or_for_a_bootstrap(frame):
    subset = np.random.default_rng(0).choice(frame.index, 400)
    with pytest.raises(ValueError, match=r"data.loc\[subset\].*take `exposure` from that frame"):
        fitted("y ~ x", frame, subset=subset, exposure=frame.t.to_numpy())
    rows = frame.loc[subset]
    assert_allclose(fitted("y ~ x", rows, exposure=rows.t).params, by_position(rows))


@pytest.mark.parametrize("terms", ["center(x) + C(g)", "bs(x, df=4)"])
def test_a_formula_that_was_lost_with_the_data(frame, terms):
    fit = fitted(f"y ~ {terms}", frame)
    want, whole = fit.predict()[:5], pickle.loads(pickle.dumps(fit))
    fit.remove_data()
    loaded = pickle.loads(pickle.dumps(fit))
    with pytest.raises(ValueError, match=r"kept its data.*fitted design.*build_design_matrices"):
        loaded.predict(frame[:5])
    assert_allclose(whole.predict(frame[:5]), want)
    design = patsy.dmatrix(terms, frame).design_info
    (columns,) = patsy.build_design_matrices([design], frame[:5], return_type="dataframe")
    assert_allclose(loaded.predict(columns, transform=False), want)


def test_a_spline_that_repeats_the_constant(frame, engine):
    with pytest.raises(ValueError, match=r"`constraints='center'`, or write `0 \+`"):
        fitted("y ~ cr(x, df=4)", frame)
    basis = np.asarray(patsy.dmatrix("0 + cr(x, df=4)", frame))
    want = PolyaAeppli(frame.y, basis).fit(disp=0).predict()
    assert_allclose(fitted("y ~ 0 + cr(x, df=4)", frame).predict(), want, rtol=1e-6)
    # The constraint takes one column away, so one less spans the same curves.
    centred = fitted("y ~ cr(x, df=3, constraints='center')", frame)
    assert_allclose(centred.predict(), want, rtol=1e-6)
    assert fitted("y ~ cr(x, df=4, constraints='center')", frame).converged


@pytest.mark.parametrize("lost_to", ["x", "t", "subset"])
@pytest.mark.parametrize("lost", [0, 2])
def test_a_category_that_no_fitted_row_has(frame, lost, lost_to, engine):
    data, subset = frame.assign(c=pd.Categorical(frame.g)), np.ones(400, bool)
    if lost_to == "subset":
        subset = (frame.g != lost).to_numpy()
    else:
        data[lost_to] = data[lost_to].mask(frame.g == lost)
    with pytest.raises(ValueError, match=r"gaps or are outside `subset`, and then .*remove_unused"):
        fitted("y ~ c + x", data, subset=subset, exposure=data.t)
    rows = data[subset].dropna()
    rows = rows.assign(c=rows.c.cat.remove_unused_categories())
    exog = np.column_stack([np.ones(len(rows)), rows.g == rows.g.max(), rows.x])
    want = PolyaAeppli(rows.y, exog, exposure=rows.t).fit(disp=0).params
    assert_allclose(fitted("y ~ c + x", rows, exposure=rows.t).params, want)


def test_periods_that_are_further_apart_than_the_lags(fit):
    def covariance(time, maxlags):
        options = {"time": time, "maxlags": maxlags, "use_correction": False}
        return fit.model.fit(disp=0, cov_type="hac-groupsum", cov_kwds=options).cov_params()

    years = 1900 + 5 * (ROWS % 20)
    with pytest.raises(ValueError, match=r"No two periods.*`time // 5`.*maxlags=0"):
        covariance(years, 3)
    sums = sums_by(years, fit.model.score_obs(fit.params))
    bread = np.linalg.inv(fit.model.hessian(fit.params))
    assert_allclose(covariance(years // 5, 3), bread @ with_lags(sums, 3) @ bread)
    assert_allclose(covariance(years, 0), bread @ sums.T @ sums @ bread)
    # At 5 the neighbours are just within reach, with the kernel's least weight.
    neighbours = sums[1:].T @ sums[:-1]
    filling = sums.T @ sums + (neighbours + neighbours.T) / 6
    assert_allclose(covariance(years, 5), bread @ filling @ bread)
