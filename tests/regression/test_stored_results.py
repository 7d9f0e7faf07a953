"""What a fit's methods returned in earlier releases opens, and answers as it does today.

The files were written on the oldest supported stack, and are never rewritten. That stack cannot
pickle what `t_test_pairwise` returned. Release 0.3.0 stored the same forms as 0.4.0.
"""

import copy
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from polyaaeppli_scipy import fit_mle
from polyaaeppli_scipy.regression import PolyaAeppli, _old_pickles

COUNTS = np.repeat(np.arange(8), [70, 38, 17, 10, 9, 3, 2, 1])
MITES = pd.DataFrame({"y": COUNTS, "g": ["a", "b"] * 75})
GROUPS = pd.DataFrame({"g": ["a", "b"]})


def stored(release):
    path = Path(__file__).parents[1] / "data" / f"format2_returned_by_{release}.pickle"
    return pickle.loads(path.read_bytes())


@pytest.fixture(scope="module", params=["0.4.0", "0.5.0"])
def objects(request):
    return stored(request.param)


@pytest.fixture(scope="module")
def today():
    return PolyaAeppli.from_formula("y ~ g", MITES).fit(disp=0)


def table_of(result):
    return result.summary_frame()


def pvalue_of(test):
    return test.pvalue


# For each kind of object: how it was made from the fit, and how to read its numbers.
OF_A_REGRESSION = {
    "fit": (lambda fit: fit, lambda fit: fit.conf_int()),
    "influence": (lambda fit: fit.get_influence(), table_of),
    "margins": (lambda fit: fit.get_margeff(dummy=True), table_of),
    "diagnostic": (lambda fit: fit.get_diagnostic(y_max=2), lambda each: each.probs_predicted),
    "means": (lambda fit: fit.get_prediction(GROUPS), table_of),
    "average": (lambda fit: fit.get_prediction(average=True), table_of),
    "chances": (lambda fit: fit.get_prediction(GROUPS, which="prob", y_values=[0, 1]), table_of),
    "distribution": (lambda fit: fit.get_distribution(GROUPS), lambda law: law.sf(3)),
    "t_test": (lambda fit: fit.t_test([0, 1, 0]), table_of),
    "wald_test": (lambda fit: fit.wald_test([0, 1, 0], scalar=True), pvalue_of),
    "terms": (lambda fit: fit.wald_test_terms(scalar=True), lambda each: each.pvalues.tolist()),
    "score_test": (lambda fit: fit.score_test(np.arange(150) % 3), lambda test: [*test][1]),
    "chi_square": (
        lambda fit: fit.get_diagnostic().test_chisquare_prob([0, 1, 2, np.inf]),
        pvalue_of,
    ),
    "summary2": (lambda fit: fit.summary2(), lambda summary: summary.tables[1]),
}
OF_FIT_MLE = {
    "mle": (lambda fit: fit, lambda fit: fit.cov),
    "mle interval": (lambda fit: fit.confidence_interval(), np.array),
    "mle goodness": (lambda fit: fit.goodness_of_fit(), pvalue_of),
    "mle poisson": (lambda fit: fit.test_poisson(), pvalue_of),
}


@pytest.mark.parametrize("kind", OF_A_REGRESSION)
def test_what_a_regression_returned(objects, today, kind):
    make, read = OF_A_REGRESSION[kind]
    assert_allclose(read(objects[kind]), read(make(today)))


@pytest.mark.parametrize("kind", OF_FIT_MLE)
def test_what_fit_mle_returned(objects, kind):
    make, read = OF_FIT_MLE[kind]
    assert_allclose(read(objects[kind]), read(make(fit_mle(COUNTS))))


def test_summaries_print(objects, today):
    assert f"{today.llf:.2f}" in str(objects["summary"])
    assert "dy/dx" in str(objects["margins"].summary())


@pytest.mark.parametrize("release", ["0.2.0", "0.4.0", "0.5.0"])
def test_an_influence_is_whole_and_can_be_stored_again(release, today):
    loaded, want = stored(release)["influence"], today.get_influence()
    for each in (loaded, pickle.loads(pickle.dumps(loaded))):
        assert_allclose(each.summary_frame(), want.summary_frame())
        assert_allclose(each.resid_score(), want.resid_score())
        assert_allclose(each.params_one, want.params_one)


# The stored fits of the next tests are to these rows. In "zeros", the counts of "a" are all 0.
SMALL = pd.DataFrame(
    {
        "y": [1, 0, 3, 0, 0, 0, 0, 5, 1, 0, 9, 2, 3, 0, 8, 1, 12, 4],
        "g": list("aaaaaabbbbbbcccccc"),
        "h": list("uv") * 9,
        "x": [0.0, 1, 2] * 6,
    }
)


def test_a_stored_fit_gives_the_effects_beside_a_square(objects):
    margins = objects["square"].get_margeff(dummy=True)
    fit = PolyaAeppli.from_formula("y ~ h + x + I(x**2)", SMALL).fit(disp=0)
    step = (fit.predict(SMALL.assign(h="v")) - fit.predict(SMALL.assign(h="u"))).mean()
    assert_allclose(margins.margeff, [step, np.nan, np.nan])


def test_a_stored_fit_tests_pairs_after_drop_cols(objects):
    merged = PolyaAeppli.from_formula("y ~ I(g == 'c') + h", SMALL).fit(disp=0)
    pair = objects["drop_cols"].t_test_pairwise("h").result_frame.loc["v-u"]
    assert_allclose(pair.iloc[:2].tolist(), [merged.params.iloc[2], merged.bse.iloc[2]])


def test_a_stored_fit_with_a_group_of_zeros_has_the_other_groups_errors(objects):
    rest = PolyaAeppli.from_formula("y ~ g", SMALL[6:]).fit(disp=0)
    errors = objects["zeros"].t_test([[0, -1, 1, 0], [0, 1, 0, 0]]).sd
    assert_allclose(errors, [rest.bse.iloc[1], np.nan], rtol=1e-6)


def test_a_stored_fit_without_data_predicts_once_it_is_saved_again(objects):
    loaded = copy.deepcopy(objects["without data"])
    loaded.remove_data()
    want = PolyaAeppli.from_formula("y ~ g", SMALL).fit(disp=0).predict()[0]
    assert_allclose(pickle.loads(pickle.dumps(loaded)).predict([1, 0, 0], transform=False), want)


def test_a_stored_formula_that_cannot_be_read_again_has_no_guessed_effects():
    def square(x):
        return x**2

    model = PolyaAeppli.from_formula("y ~ x + square(x)", SMALL)
    # As 0.4.0 would have stored it under another statsmodels.
    del model._terms, model._codings
    model.data.__dict__.pop("model_spec", None)
    model.data.__dict__.pop("design_info", None)
    with pytest.raises(ValueError, match="lost the terms of its formula"):
        pickle.loads(pickle.dumps(model)).fit(disp=0).get_margeff()


def test_a_model_from_0_5_still_knows_its_variables_from_outside_the_data():
    outside = SMALL.x  # noqa: F841  the formula sees it
    model = PolyaAeppli.from_formula("y ~ h + outside + I(outside**2)", SMALL.drop(columns="x"))
    del model._codings
    _old_pickles.upgrade_model(model)
    assert np.isnan(model.fit(disp=0).get_margeff().margeff).tolist() == [False, True, True]


def test_a_stored_fit_that_had_no_errors_at_all_gains_none(objects):
    fit = copy.deepcopy(objects["zeros"])
    to_params, standardised, _ = fit._covariance_parts
    fit._results._covariance_parts = to_params, standardised, np.ones(4, bool)
    assert np.isnan(pickle.loads(pickle.dumps(fit)).t_test([0, -1, 1, 0]).sd)
