"""Checks observed counts, and reduces them to a table of distinct values."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arguments import EXACT_LIMIT, Floats, as_floats, require


def require_counts(counts: Floats, name: str) -> None:
    require(
        {
            f"`{name}` has a missing value": np.isnan(counts),
            f"`{name}` has an infinite value": np.isinf(counts),
            f"`{name}` has a negative value": counts < 0,
            f"`{name}` has a fractional value, and counts are whole": counts > np.floor(counts),
            f"`{name}` has a value past the limit of 2**53": counts >= EXACT_LIMIT,
        },
        value=counts,
    )


def _one_dimensional(array: NDArray[Any], name: str) -> NDArray[Any]:
    if array.ndim > 1:
        raise ValueError(f"`{name}` must have one dimension, but its shape is {array.shape}")
    return np.atleast_1d(array)


def _as_counts(counts: ArrayLike) -> tuple[NDArray[np.int64], int, int]:
    """The counts, their least and their greatest, with as few passes over them as can be."""
    array = np.asanyarray(counts)
    if array.dtype.kind not in "iu" or type(array) is not np.ndarray:
        array = as_floats(array, "counts")
    array = _one_dimensional(array, "counts")
    if array.size == 0:
        raise ValueError("`counts` is empty: a fit needs at least one observation")
    least, greatest = array.min().item(), array.max().item()
    with np.errstate(invalid="ignore"):
        whole = array.astype(np.int64, copy=False)
    is_whole = array.dtype.kind != "f" or np.array_equal(whole, array)
    if not (is_whole and least >= 0 and greatest < EXACT_LIMIT):
        require_counts(array.astype(np.float64), "counts")
    return whole, int(least), int(greatest)


def _as_weights(weights: ArrayLike, size: int) -> Floats:
    array = _one_dimensional(as_floats(weights, "weights"), "weights")
    if array.size != size:
        raise ValueError(f"`weights` has length {array.size}, but `counts` has length {size}")
    require(
        {
            "`weights` has a missing value": np.isnan(array),
            "`weights` has an infinite value": np.isinf(array),
            "`weights` has a negative value": array < 0,
        },
        value=array,
    )
    if not array.any():
        raise ValueError("`weights` are all zero: a fit needs at least one observation")
    return array


def tabulate(counts: ArrayLike, weights: ArrayLike | None) -> tuple[Floats, Floats]:
    """The distinct counts that were observed, in order, and their frequencies."""
    whole, least, greatest = _as_counts(counts)
    checked = None if weights is None else _as_weights(weights, whole.size)
    if greatest - least <= 2 * whole.size:  # no sorting
        origin = least if greatest > 2 * whole.size else 0
        frequencies = np.bincount(whole - origin if origin else whole, checked)
        values = np.arange(origin, greatest + 1)
    elif checked is None:
        values, frequencies = np.unique(whole, return_counts=True)
    else:
        values, positions = np.unique(whole, return_inverse=True)
        frequencies = np.bincount(positions, checked)
    seen = frequencies > 0
    return values[seen].astype(np.float64), frequencies[seen].astype(np.float64)
