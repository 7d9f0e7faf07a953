"""`get_diagnostic().test_chisquare_prob`."""

import numpy as np
import pytest
from laws import distribution
from numpy.testing import assert_allclose


def test_chi_square_of_the_frequencies(model, fit, frame, close_figures):
    edges = np.array([0, 4, 9, 15, 99])
    law = distribution(fit.model, fit.params, fit.model.exog, frame.t)
    gaps = np.diff((frame.y.to_numpy() < edges[:-1, None]) - law.cdf(edges[:-1, None] - 1), axis=0)
    moments = np.column_stack([fit.model.score_obs(fit.params), gaps.T])
    want = moments.sum(axis=0) @ np.linalg.solve(moments.T @ moments, moments.sum(axis=0))
    test = fit.get_diagnostic().test_chisquare_prob(edges)
    assert_allclose([test.statistic, test.df], [want, 3])
    pooled = fit.get_diagnostic().test_chisquare_prob()
    assert 3 <= pooled.df <= 5
    assert pooled.pvalue > 0.01
    lumpy = model.from_formula("y ~ x", frame.assign(y=frame.y * (frame.z > -0.5) + 0)).fit(disp=0)
    assert lumpy.get_diagnostic().test_chisquare_prob().statistic > pooled.statistic
    drawn = fit.get_diagnostic(y_max=9).plot_probs().axes[0].lines
    assert_allclose(drawn[1].get_ydata(), law.pmf(np.arange(10)[:, None]).sum(axis=1))


def test_chi_square_refusals(model, fit, frame):
    with pytest.raises(ValueError, match="100 rows do not fill them"):
        model.from_formula("y ~ x", frame[:100]).fit(disp=0).get_diagnostic().test_chisquare_prob()
    with pytest.raises(ValueError, match="A cell expects only"):
        fit.get_diagnostic().test_chisquare_prob([0, 5, 50, 60])
    for options in ({"bin_edges": [0, 5, 5, 9]}, {"bin_edges": [0, 5]}, {"method": "score"}):
        with pytest.raises(ValueError, match="must be"):
            fit.get_diagnostic().test_chisquare_prob(**options)


@pytest.mark.parametrize("rows", [220, 340, 400])
def test_default_cells_share_the_rows_that_are_left(model, frame, rows):
    fit = model.from_formula("y ~ x", frame[:rows], exposure=frame.t[:rows]).fit(disp=0)
    law = distribution(fit.model, fit.params, fit.model.exog, frame.t[:rows])
    left, edges = law.sf(np.arange(-1, 99)[:, None]).sum(axis=1), [0]
    for share in range(6, 1, -1):
        here = left[edges[-1]]
        edge = np.argmax(left <= here - max(here / share, 60))
        edges += [edge] if edge and left[edge] >= 60 else []
    test = fit.get_diagnostic().test_chisquare_prob
    assert_allclose(test().statistic, test([*edges, 999]).statistic)


def test_the_refusal_comes_below_30_rows_in_a_cell(fit, frame):
    law = distribution(fit.model, fit.params, fit.model.exog, frame.t)
    edge = np.argmax(law.sf(np.arange(99)[:, None] - 1).sum(axis=1) < 30)
    fit.get_diagnostic().test_chisquare_prob([0, edge - 1, np.inf])
    with pytest.raises(ValueError, match=f"A cell expects only {law.sf(edge - 1).sum():.3g} rows"):
        fit.get_diagnostic().test_chisquare_prob([0, edge, np.inf])


def test_counts_below_the_first_edge_join_the_last_cell(fit, frame):
    law = distribution(fit.model, fit.params, fit.model.exog, frame.t)
    gap = frame.y.between(3, 8) - (law.cdf(8) - law.cdf(2))
    moments = np.column_stack([fit.model.score_obs(fit.params), gap])
    want = moments.sum(axis=0) @ np.linalg.solve(moments.T @ moments, moments.sum(axis=0))
    assert_allclose(fit.get_diagnostic().test_chisquare_prob([3, 9, 10]).statistic, want)
