"""Shifts by `loc` that neither wrap around nor round."""

import numbers
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import EXACT_LIMIT, Floats, as_floats, as_number
from .._checks import refuse


def is_default(loc: ArrayLike) -> bool:
    """Return whether `loc` is a plain 0, which needs no pass over the data."""
    return type(loc) is int and loc == 0


def subtract_loc(k: ArrayLike, loc: ArrayLike) -> ArrayLike:
    """Return ``k - loc``. Integers too large for a double are subtracted before they round."""
    if is_default(loc):
        return k
    counts, shift = as_floats(k, "k"), as_floats(loc, "loc")
    with np.errstate(all="ignore"):
        difference = np.asarray(counts - shift)
    is_rounded = (np.maximum(abs(counts), abs(shift)) >= EXACT_LIMIT) & (shift != 0)
    if is_rounded.any():
        exact_k, exact_loc = np.broadcast_arrays(np.asarray(k, object), np.asarray(loc, object))
        for i in np.flatnonzero(is_rounded):
            count, origin = exact_k.flat[i], exact_loc.flat[i]
            if isinstance(count, numbers.Integral) and isinstance(origin, numbers.Integral):
                difference.flat[i] = as_number(int(count) - int(origin), "k")
    return difference


def add_loc(counts: Floats, loc: ArrayLike) -> Floats:
    """Return ``counts + loc``, in float64."""
    if is_default(loc):
        return counts
    with np.errstate(all="ignore"):
        return counts + as_floats(loc, "loc")


def loc_for_draws(loc: ArrayLike) -> NDArray[Any]:
    """Return `loc` in a type that adds to int64 draws exactly, and without wrapping around."""
    shift = as_floats(loc, "loc")
    refuse({"`loc` must be within 2**62 of 0": ~(abs(shift) <= 2.0**62)}, loc=shift)
    is_whole = np.all(shift == np.floor(shift))
    return np.asarray(loc).astype(np.int64) if is_whole else shift
