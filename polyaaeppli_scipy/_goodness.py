"""Pearson's chi-square test of a fit, on cells pooled to a least expected frequency."""

from typing import NamedTuple

import numpy as np
from scipy import special

from . import ufuncs
from ._arguments import Floats
from ._likelihood import Likelihood

_MOST_CELLS = 2000


class GoodnessOfFit(NamedTuple):
    """Cell i holds the counts k with ``edges[i] <= k < edges[i + 1]``; the last edge is inf."""

    statistic: float
    pvalue: float
    df: int
    edges: Floats
    observed: Floats
    expected: Floats


def observed_in(edges: Floats, data: Likelihood) -> Floats:
    cells = np.searchsorted(edges, data.values, side="right") - 1
    return np.asarray(np.bincount(cells, data.frequencies, edges.size - 1), dtype=np.float64)


def expected_in(edges: Floats, nobs: float, lam: float, p: float) -> Floats:
    """From differences of the smaller tail, which keep their digits."""
    below, above = ufuncs.cdf(edges - 1, lam, p), ufuncs.sf(edges - 1, lam, p)
    shares: Floats = np.where(below[1:] < 0.5, below[1:] - below[:-1], above[:-1] - above[1:])
    return nobs * shares


def _finest_edges(least_share: float, lam: float, p: float) -> Floats:
    """Single counts between the tails or, if those are too many, cells of equal probability."""
    share = min(max(least_share, 1e-300), 0.5)
    first, last = ufuncs.ppf(share, lam, p), ufuncs.isf(share, lam, p)
    if last - first < _MOST_CELLS:
        ends = np.arange(first, last + 1)
    else:
        ends = ufuncs.ppf(np.arange(1, _MOST_CELLS) / _MOST_CELLS, lam, p)
    return np.unique(np.concatenate([[0], ends + 1, [np.inf]]))


def _pool(edges: Floats, expected: Floats, least: float) -> Floats:
    """Closes each cell as soon as it is full. What is left over joins the last."""
    kept, gathered = [0.0], 0.0
    for edge, more in zip(edges[1:], expected, strict=True):
        gathered += more
        if gathered >= least:
            kept.append(edge)
            gathered = 0
    return np.array([0, *kept[1:-1], np.inf])


def chi_square(data: Likelihood, lam: float, p: float, min_expected: float) -> GoodnessOfFit:
    if not 0 < min_expected < np.inf:
        raise ValueError(f"`min_expected` must be positive and finite, not {min_expected}")
    edges = _finest_edges(min_expected / data.nobs, lam, p)
    edges = _pool(edges, expected_in(edges, data.nobs, lam, p), min_expected)
    observed, expected = observed_in(edges, data), expected_in(edges, data.nobs, lam, p)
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
