"""Tests of a fitted model: of its chances for each count, and of further covariates."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from statsmodels.base import _parameter_inference
from statsmodels.discrete import _diagnostics_count
from statsmodels.discrete.diagnostic import CountDiagnostic

from .. import ufuncs
from .._arguments import Floats, as_floats
from .._formulas.bisection import least_count
from ._covariance import stand_in
from ._design import Laws
from ._inputs import of_kept_rows, warn
from ._local import expand

# The test takes its variance from the sample, and rejects too often with many or thin cells.
_MOST_CELLS, _LEAST_EXPECTED = 6, 60
_FEWEST_CELLS = 3  # two leave nothing, where nearly all counts are 0 or 1


def _chances(edges: Floats, laws: Laws) -> Floats:
    """For each row, of the cells ``edges[i] <= k < edges[i + 1]``."""
    lam, p = laws.in_a_column().shapes()
    return np.asarray(np.diff(ufuncs.cdf(edges - 1, lam, p)))


def _pooled_edges(laws: Laws) -> Floats:
    """Closes each cell when it expects its share of the rows that are left."""
    (lam, p), rows, edges = laws.shapes(), laws.mean.size, [0.0]

    def left_from(edge: Floats | float) -> float:
        return float(ufuncs.sf(edge - 1, lam, p).sum())

    def edge_leaving(most: float) -> float:
        ends = np.array(edges[-1]), np.array(np.inf)
        return float(least_count(lambda k: np.array(left_from(k) <= most), *ends))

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
            f"its level, and these {rows} rows do not fill them"
        )
    return np.array([*edges, np.inf])


class Diagnostic(CountDiagnostic):  # type: ignore[misc]  # statsmodels has no types
    def test_chisquare_prob(
        self, bin_edges: ArrayLike | None = None, method: str | None = None
    ) -> Any:
        """Test the predicted frequencies of the cells ``bin_edges[i] <= k < bin_edges[i + 1]``.

        The last cell takes all other counts. By default there are at most 6, pooled until each
        expects 60 rows. The only `method` is "opg".
        """
        if method not in (None, "opg"):
            raise ValueError(f'`method` must be "opg", not {method!r}')
        local = self.results._local("test_chisquare_prob")
        edges = (
            _pooled_edges(local.laws) if bin_edges is None else as_floats(bin_edges, "bin_edges")
        )
        if edges.ndim != 1 or edges.size < 3 or not np.all(np.diff(np.ceil(edges)) > 0):
            raise ValueError("`bin_edges` must be three or more whole numbers that increase")
        chances = _chances(np.ceil(edges), local.laws)
        chances[:, -1] = 1 - chances[:, :-1].sum(axis=1)
        if (least := chances.sum(axis=0).min()) < _LEAST_EXPECTED / 2:
            warn(f"A cell expects only {least:.3g} rows, so the test rejects true models too often")
        cells = np.searchsorted(edges[:-1], self.results.model.endog, side="right") - 1
        results = stand_in(local.scores, endog=cells % (edges.size - 1))
        return _diagnostics_count.test_chisquare_prob(results, chances)


def score_test(results: Any, exog_extra: ArrayLike, params: Floats, **options: Any) -> Any:
    """Whether further covariates of the mean have coefficients of 0."""
    design = results.model._design
    extra = of_kept_rows(as_floats(exog_extra, "exog_extra"), "exog_extra", results.model)
    wider = design._replace(exog=np.column_stack([design.exog, extra]))
    added = wider.exog.shape[1] - design.exog.shape[1]
    params = np.insert(params, -1, np.zeros(added))
    # Far from the wider model's maximum, it is only with the dispersion held that it curves down.
    if not (local := expand(wider, params)).is_concave:
        local = expand(wider, params, hold_last=True)
    if local.is_unknown.any():
        raise ValueError(
            "`score_test` cannot be computed: with `exog_extra`, a column is a combination of "
            "others, or picks out counts that are all 0"
        )
    tested = np.linalg.qr(local.to_params[-1 - added : -1].T)[0].T
    return _parameter_inference.score_test(
        stand_in(local.scores, endog=design.counts), k_constraints=added, r_matrix=tested, **options
    )
