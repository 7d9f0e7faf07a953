"""Reduces one series to its distinct observations and their frequencies."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arguments import Floats
from .observations import Observations


def _of_counts(counts: NDArray[Any], weights: Floats | None) -> Observations:
    whole = counts.astype(np.int64, copy=False)
    greatest = whole.max(initial=0).item()
    origin = whole.min().item() if greatest > 2 * whole.size else 0
    if greatest - origin <= 2 * whole.size:  # no sorting
        frequencies = np.bincount(whole - origin if origin else whole, weights)
        values = np.arange(origin, origin + frequencies.size)
    elif weights is None:
        values, frequencies = np.unique(whole, return_counts=True)
    else:
        values, positions = np.unique(whole, return_inverse=True)
        frequencies = np.bincount(positions, weights)
    seen = frequencies > 0
    return Observations(values[seen].astype(np.float64), frequencies[seen].astype(np.float64))


def tabulate(
    counts: NDArray[Any],
    weights: Floats | None,
    exposure: Floats | None,
    upper: Floats | None = None,
) -> Observations:
    """In new arrays, without the observations of weight 0."""
    if exposure is None and upper is None:
        return _of_counts(counts, weights)
    weights = np.ones(counts.size) if weights is None else weights
    seen = weights > 0
    values, weights = counts[seen].astype(np.float64), weights[seen]
    upper = None if upper is None or np.array_equal(upper[seen], values) else upper[seen]
    if exposure is not None:  # these seldom repeat
        return Observations(values, weights, exposure[seen], upper)
    if upper is None:
        return _of_counts(values, weights)
    pairs = values.astype(complex)  # which sort far quicker than rows do
    pairs.imag = upper
    pairs, positions = np.unique(pairs, return_inverse=True)
    frequencies = np.bincount(positions, weights).astype(np.float64)
    return Observations(pairs.real.copy(), frequencies, None, pairs.imag.copy())
