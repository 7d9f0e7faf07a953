"""Shifts by `loc` that neither wrap around nor round."""

import numbers

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import EXACT_LIMIT, Floats, as_floats, as_number


def is_zero(loc: ArrayLike) -> bool:
    """Whether `loc` is the default, which needs no pass over the data."""
    return type(loc) is int and loc == 0


def subtract_loc(k: ArrayLike, loc: ArrayLike) -> ArrayLike:
    """``k - loc`` in float64. Integers too large for a double are subtracted first."""
    if is_zero(loc):
        return k
    counts, shift = as_floats(k, "k"), as_floats(loc, "loc")
    with np.errstate(all="ignore"):
        difference = np.asarray(counts - shift)
    rounded = (np.maximum(abs(counts), abs(shift)) >= EXACT_LIMIT) & (shift != 0)
    if rounded.any():
        pairs = np.broadcast_arrays(np.asarray(k, dtype=object), np.asarray(loc, dtype=object))
        for i in np.flatnonzero(rounded):
            count, origin = (array.flat[i] for array in pairs)
            if isinstance(count, numbers.Integral) and isinstance(origin, numbers.Integral):
                difference.flat[i] = as_number(int(count) - int(origin), "k")
    return difference


def add_loc(counts: Floats, loc: ArrayLike) -> Floats:
    if is_zero(loc):
        return counts
    with np.errstate(all="ignore"):
        return counts + as_floats(loc, "loc")
