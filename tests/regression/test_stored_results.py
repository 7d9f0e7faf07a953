"""What a fit's methods returned in earlier releases opens, and answers as it does today.

The files were written on the oldest supported stack, and are never rewritten. That stack cannot
pickle what `t_test_pairwise` returned. Release 0.3.0 stored the same forms as 0.4.0.
"""

import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from polyaaeppli_scipy import fit_mle
from polyaaeppli_scipy.regression import PolyaAeppli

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
