"""The checked observations that a fit's result keeps."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arguments import Floats


class Observations(NamedTuple):
    """One series of observations, or an array of series that run along the last axis.

    An array of one dimension is shared by all the series. Among many series, an omitted
    observation is a count of 0, with a weight of 0 and an exposure of 1. Pickles hold these fields
    in this order.
    """

    counts: Floats
    weights: Floats
    exposure: Floats | None = None
    upper: Floats | None = None  # the other ends of grouped cells, which are always one series

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the array of series: ``()`` for one series."""
        return self.counts.shape[:-1]

    @property
    def nobs(self) -> Floats:
        """The sum of the weights, for each series."""
        return np.broadcast_to(self.weights.sum(axis=-1), self.shape)

    def series_at(self, index: tuple[Any, ...]) -> Observations:
        """Return the series that a NumPy index picks from an array of them."""

        def picked(array: Floats) -> Floats:
            return array if array.ndim == 1 else array[*index, :]

        exposure = None if self.exposure is None else picked(self.exposure)
        return Observations(picked(self.counts), picked(self.weights), exposure)


def condense(
    counts: NDArray[Any],
    weights: Floats | None,
    exposure: Floats | None,
    upper: Floats | None = None,
) -> Observations:
    """Return one series in new arrays, with repeats merged and the weights of 0 left out."""
    if exposure is None and upper is None:
        return _distinct_counts(counts, weights)
    if weights is None:
        weights = np.ones(counts.size)
    kept = weights > 0
    counts, weights = counts[kept].astype(np.float64), weights[kept]
    if upper is not None:
        has_wide_cells = not np.array_equal(upper[kept], counts)
        upper = upper[kept] if has_wide_cells else None
    if exposure is not None:  # these seldom repeat
        return Observations(counts, weights, exposure[kept], upper)
    if upper is None:
        return _distinct_counts(counts, weights)
    return _distinct_cells(counts, upper, weights)


def _distinct_counts(counts: NDArray[Any], weights: Floats | None) -> Observations:
    whole = counts.astype(np.int64, copy=False)
    greatest = whole.max(initial=0).item()
    origin = whole.min().item() if greatest > 2 * whole.size else 0
    if greatest - origin <= 2 * whole.size:  # a bin for each count is quicker than sorting
        frequencies = np.bincount(whole - origin if origin else whole, weights)
        distinct = np.arange(origin, origin + frequencies.size)
    elif weights is None:
        distinct, frequencies = np.unique(whole, return_counts=True)
    else:
        distinct, positions = np.unique(whole, return_inverse=True)
        frequencies = np.bincount(positions, weights)
    kept = frequencies > 0
    return Observations(distinct[kept].astype(np.float64), frequencies[kept].astype(np.float64))


def _distinct_cells(low: Floats, high: Floats, weights: Floats) -> Observations:
    order = np.lexsort([high, low])  # `np.unique` with an axis takes ten times as long
    low, high = low[order], high[order]
    is_new = np.ones(low.size, dtype=bool)
    is_new[1:] = (low[1:] != low[:-1]) | (high[1:] != high[:-1])
    frequencies = np.bincount(np.cumsum(is_new) - 1, weights[order]).astype(np.float64)
    return Observations(low[is_new], frequencies, None, high[is_new])
