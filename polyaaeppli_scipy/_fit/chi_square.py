"""Pearson's chi-square test of a fit, on cells pooled to a least expected frequency."""

from typing import NamedTuple

import numpy as np
from scipy import special

from .. import ufuncs
from .._arguments import Floats
from .._pickling import pickled_from
from .frequencies import between_observations, expected_in, exposures_of, observed_in
from .observations import Observations

_FEWEST_CELLS, _MOST_CELLS = 30, 2000
_MOST_TAILS = 10**7  # each distinct exposure needs the tails at each edge


@pickled_from("polyaaeppli_scipy._fit")
class GoodnessOfFit(NamedTuple):
    """Cell i holds the counts k with ``edges[i] <= k < edges[i + 1]``; the last edge is inf."""

    statistic: float
    pvalue: float
    df: int
    edges: Floats
    observed: Floats
    expected: Floats


def _finest_edges(data: Observations, least: float, lam: float, p: float) -> Floats:
    """Single counts between the tails or, if those are too many, cells of like probability."""
    exposures, weights = exposures_of(data)
    most = np.clip(_MOST_TAILS // exposures.size, _FEWEST_CELLS, _MOST_CELLS)
    share = min(max(least / data.nobs, 1e-300), 0.5)
    first = float(ufuncs.ppf(share, lam * exposures[0], p))
    last = float(ufuncs.isf(share, lam * exposures[-1], p))
    if last - first < most:
        ends: Floats = np.arange(first, last + 1)
    else:
        levels, shares = np.arange(1, most) / most, weights / data.nobs
        before = np.cumsum(shares) - shares
        at = np.searchsorted(before, levels) - 1
        # Exposures may lie far apart, so one that holds several levels spreads them over its law.
        within = np.minimum((levels - before[at]) / shares[at], 1)
        ends = ufuncs.ppf(np.where(shares[at] * most > 2, within, levels), lam * exposures[at], p)
    return between_observations(np.unique(np.concatenate([[0], ends + 1, [np.inf]])), data)


def _pool(edges: Floats, expected: Floats, least: float) -> Floats:
    """Closes each cell as soon as it is full. What is left over joins the last."""
    kept, gathered = [0.0], 0.0
    for edge, more in zip(edges[1:], expected, strict=True):
        gathered += more
        if gathered >= least:
            kept.append(edge)
            gathered = 0
    return np.array([0, *kept[1:-1], np.inf])


def chi_square(data: Observations, lam: float, p: float, min_expected: float) -> GoodnessOfFit:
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
    statistic = float(np.sum((observed - expected) ** 2 / expected))
    pvalue = float(special.chdtrc(df, statistic))
    return GoodnessOfFit(statistic, pvalue, df, edges, observed, expected)
