"""Pearson's chi-square test of a fit, on cells pooled to a least expected frequency."""

from typing import NamedTuple

import numpy as np
from scipy import special

from .. import ufuncs
from .._arguments import Floats
from .._pickling import pickled_from
from .histogram import between_observations, expected_in, exposures_of, observed_in
from .observations import Observations

_FEWEST_CELLS = 30
_MOST_CELLS = 2000
_MOST_TAILS = 10**7  # each distinct exposure needs the tails at each edge
# In standard deviations of the statistic. By simulation, a test at 5% then rejects 3% or more.
_MOST_SHORTFALL = 0.2


@pickled_from("polyaaeppli_scipy._fit")
class GoodnessOfFit(NamedTuple):
    """The outcome of a chi-square test, with its cells.

    Cell i holds the counts k with ``edges[i] <= k < edges[i + 1]``. The last edge is infinite.
    """

    statistic: float
    pvalue: float
    df: int
    edges: Floats
    observed: Floats
    expected: Floats


def _quantiles_over_exposures(
    cells: int, exposures: Floats, shares: Floats, lam: float, p: float
) -> Floats:
    """Return counts that split the observations into about this many cells of like probability."""
    levels = np.arange(1, cells) / cells
    share_before = np.cumsum(shares) - shares
    owner = np.searchsorted(share_before, levels) - 1  # the exposure in whose share a level falls
    # Exposures may lie far apart. So one that owns several levels spreads them over all its counts.
    level_within = np.minimum((levels - share_before[owner]) / shares[owner], 1)
    owns_several = shares[owner] * cells > 2
    return ufuncs.ppf(np.where(owns_several, level_within, levels), lam * exposures[owner], p)


def _finest_edges(data: Observations, least: float, lam: float, p: float) -> Floats:
    """Return the edges from which pooling starts: single counts, unless those are too many."""
    exposures, weights = exposures_of(data)
    nobs = float(data.nobs)
    most = min(max(_MOST_TAILS // exposures.size, _FEWEST_CELLS), _MOST_CELLS)
    tail = min(max(least / nobs, 1e-300), 0.5)
    first = float(ufuncs.ppf(tail, lam * exposures[0], p))
    last = float(ufuncs.isf(tail, lam * exposures[-1], p))
    if last - first < most:
        ends: Floats = np.arange(first, last + 1)
    else:
        ends = _quantiles_over_exposures(most, exposures, weights / nobs, lam, p)
    return between_observations(np.unique(np.concatenate([[0], ends + 1, [np.inf]])), data)


def _pool(edges: Floats, expected: Floats, least: float) -> Floats:
    """Return the edges of cells that each expect at least `least` observations.

    Each cell is closed as soon as it is full. What is left over joins the last.
    """
    kept, gathered = [0.0], 0.0
    for edge, more in zip(edges[1:], expected, strict=True):
        gathered += more
        if gathered >= least:
            kept.append(edge)
            gathered = 0
    return np.array([0, *kept[1:-1], np.inf])


def chi_square(data: Observations, lam: float, p: float, min_expected: float) -> GoodnessOfFit:
    """Return the test of one series against the distribution that was fitted to it."""
    if not 0 < min_expected < np.inf:
        raise ValueError(f"`min_expected` must be positive and finite, not {min_expected}")
    edges = _finest_edges(data, min_expected, lam, p)
    edges = _pool(edges, expected_in(edges, data, lam, p), min_expected)
    observed, expected = observed_in(edges, data), expected_in(edges, data, lam, p)
    df = observed.size - 3  # the total, lam and p
    if df < 1:
        raise ValueError(
            f"No degrees of freedom are left: pooling to min_expected={min_expected:g} leaves "
            f"{observed.size} of the 4 cells that a test of two parameters needs. "
            "Use more data or a smaller `min_expected`."
        )
    # Unequal exposures make the frequencies vary less, so the statistic's mean falls short of `df`.
    # The sum is 1 without them, and up to 1 more comes back through the fit of lam.
    shortfall = np.sum(expected_in(edges, data, lam, p, power=2) / expected) - 2
    if shortfall > _MOST_SHORTFALL * np.sqrt(2 * df):
        raise ValueError(
            "The exposures explain so much of the spread that this test would pass a poor fit. "
            "Check quantile residuals instead, from each count's `sf` at lam times its exposure."
        )
    statistic = float(np.sum((observed - expected) ** 2 / expected))
    pvalue = float(special.chdtrc(df, statistic))
    return GoodnessOfFit(statistic, pvalue, df, edges, observed, expected)
