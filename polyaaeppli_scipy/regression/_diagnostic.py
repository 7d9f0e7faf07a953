"""Tests of a fitted model: of its chances for each count, and of further covariates."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from statsmodels.discrete.diagnostic import CountDiagnostic

from .. import ufuncs
from .._arguments import Floats, Mask, as_floats
from .._formulas.bisection import least_count
from . import _statsmodels_private
from ._design import RowDistributions
from ._inputs import of_kept_rows
from ._labels import check_fitted_rows
from ._standard_coordinates import ScoreResults, standardise

if TYPE_CHECKING:
    from ._base import Model
    from ._results import _Results

# The test takes its variance from the sample, and rejects too often with many or thin cells.
_MOST_CELLS = 6
_LEAST_EXPECTED = 60  # rows in a cell
_FEWEST_CELLS = 3  # two leave nothing, where nearly all counts are 0 or 1


def _pooled_edges(distributions: RowDistributions) -> Floats:
    """Return the default cells. Each is closed when it expects its share of the rows still left."""
    lam, p = distributions.shapes()
    edges = [0.0]

    def left_from(edge: Floats | float) -> float:
        """Return the expected number of rows whose count is `edge` or more."""
        return float(ufuncs.sf(edge - 1, lam, p).sum())

    def edge_leaving(most: float) -> float:
        def leaves_few_enough(edge: Floats) -> Mask:
            return np.array(left_from(edge) <= most)

        return float(least_count(leaves_few_enough, np.array(edges[-1]), np.array(np.inf)))

    for cells in range(_MOST_CELLS, 1, -1):
        left = left_from(edges[-1])
        most = left - max(left / cells, _LEAST_EXPECTED)
        if most < _LEAST_EXPECTED:
            break
        edge = edge_leaving(most)
        if left_from(edge) >= _LEAST_EXPECTED:
            edges.append(edge)
    if len(edges) < _FEWEST_CELLS:
        raise ValueError(
            f"The test needs {_FEWEST_CELLS} cells that each expect {_LEAST_EXPECTED} rows to hold "
            f"its level, and these {lam.size} rows do not fill them"
        )
    return np.array([*edges, np.inf])


class Diagnostic(CountDiagnostic):  # type: ignore[misc]  # statsmodels has no types
    """statsmodels' diagnostics of a count model, with a chi-square test that pools its cells."""

    results: _Results

    def test_chisquare_prob(
        self, bin_edges: ArrayLike | None = None, method: str | None = None
    ) -> Any:
        """Test the predicted frequencies of the counts against the observed ones.

        Parameters
        ----------
        bin_edges : array_like, optional
            Cell i holds the counts ``bin_edges[i] <= k < bin_edges[i + 1]``, and the last cell also
            takes all others. By default there are at most 6, pooled until each expects 60 rows.
        method : {"opg"}, optional
            The variance always comes from the outer product of the gradients.

        Returns
        -------
        results
            statsmodels' test results, with `statistic` and `pvalue`.
        """
        if method not in (None, "opg"):
            raise ValueError(f'`method` must be "opg", not {method!r}')
        fit = self.results._standardised("test_chisquare_prob")
        if bin_edges is None:
            edges = _pooled_edges(fit.distributions)
        else:
            edges = as_floats(bin_edges, "bin_edges")
        if edges.ndim != 1 or edges.size < 3 or not np.all(np.diff(np.ceil(edges)) > 0):
            raise ValueError("`bin_edges` must be three or more whole numbers that increase")
        chances = np.diff(ufuncs.cdf(np.ceil(edges) - 1, *fit.distributions.as_column().shapes()))
        chances[:, -1] = 1 - chances[:, :-1].sum(axis=1)
        least = chances.sum(axis=0).min()
        if least < _LEAST_EXPECTED / 2:
            raise ValueError(
                f"A cell expects only {least:.3g} rows, and below {_LEAST_EXPECTED // 2} the test "
                "rejects true models too often. Pass wider `bin_edges`, or none."
            )
        cells = np.searchsorted(edges[:-1], self.results.model._design.counts, side="right") - 1
        cells[cells < 0] = edges.size - 2  # a count below the first edge is in the last cell too
        results = ScoreResults(fit.scores, endog=cells)
        return _statsmodels_private.test_chisquare_prob(results, chances)


def score_test(
    model: Model,
    exog_extra: ArrayLike,
    params: Floats,
    scaling_factor: float | None,
    /,
    **options: Any,
) -> Any:
    """Return the score test of whether further covariates of the mean have coefficients of 0."""
    design = model._design
    check_fitted_rows(model, exog_extra=exog_extra)
    extra = of_kept_rows(as_floats(exog_extra, "exog_extra"), "exog_extra", model)
    wider = design._replace(exog=np.column_stack([design.exog, extra]))
    added = wider.exog.shape[1] - design.exog.shape[1]
    params = np.insert(params, -1, np.zeros(added))
    fit = standardise(wider, params)
    # Far from the wider model's maximum, the likelihood curves down only if p or alpha is held.
    if not fit.is_concave:
        fit = standardise(wider, params, hold_p_or_alpha=True)
    if fit.is_unknown.any():
        raise ValueError(
            "`score_test` cannot be computed: with `exog_extra`, a column is a combination of "
            "others, or picks out counts that are all 0"
        )
    added_coefficients = fit.to_params[-1 - added : -1]
    tested, _ = np.linalg.qr(added_coefficients.T)
    scores = fit.scores
    if scaling_factor is not None:  # this scales their covariance, and keeps their sum
        mean = scores.mean(axis=0)
        scores = mean + np.sqrt(scaling_factor) * (scores - mean)
    return _statsmodels_private.score_test(
        ScoreResults(scores, endog=design.counts),
        k_constraints=added,
        r_matrix=tested.T,
        **options,
    )
