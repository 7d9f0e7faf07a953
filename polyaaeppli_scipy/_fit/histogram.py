"""The observed and expected frequencies of cells. Cell i is ``edges[i] <= k < edges[i + 1]``."""

import numpy as np

from .. import ufuncs
from .._arguments import Floats
from .observations import Observations

_TAILS_AT_ONCE = 2**16


def exposures_of(data: Observations) -> tuple[Floats, Floats]:
    """Return the distinct exposures, in order, and the weight of each."""
    if data.exposure is None:
        return np.ones(1), np.atleast_1d(data.nobs)
    exposures, positions = np.unique(data.exposure, return_inverse=True)
    return exposures, np.bincount(positions, data.weights).astype(np.float64)


def between_observations(edges: Floats, data: Observations) -> Floats:
    """Return these edges and those of the grouped observations, less any that would split one."""
    if data.upper is None:
        return edges
    is_grouped = data.upper > data.counts
    low, high = np.sort(data.counts[is_grouped]), np.sort(data.upper[is_grouped])
    edges = np.unique(np.concatenate([edges, low, high + 1]))
    straddling = np.searchsorted(low, edges) - np.searchsorted(high, edges)
    return np.asarray(edges[(straddling == 0) | (edges == np.inf)])


def observed_in(edges: Floats, data: Observations) -> Floats:
    """Return the number of observations in each cell."""
    cells = np.searchsorted(edges, data.counts, side="right") - 1
    return np.asarray(np.bincount(cells, data.weights, edges.size - 1), dtype=np.float64)


def expected_in(edges: Floats, data: Observations, lam: float, p: float, power: int = 1) -> Floats:
    """Return each cell's expected frequency: the sum of the observations' chances, to a `power`."""
    exposures, weights = exposures_of(data)
    expected = np.zeros(edges.size - 1)
    step = _TAILS_AT_ONCE // edges.size + 1
    for start in range(0, exposures.size, step):
        rates = lam * exposures[start : start + step, None]
        below, above = ufuncs.cdf(edges - 1, rates, p), ufuncs.sf(edges - 1, rates, p)
        # A difference of the smaller tail keeps its digits.
        shares = np.where(below[:, 1:] < 0.5, np.diff(below), -np.diff(above))
        expected += weights[start : start + step] @ shares**power
    return expected
