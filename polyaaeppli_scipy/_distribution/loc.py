"""Shifts by `loc` that neither wrap around nor round."""

import numbers

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import EXACT_LIMIT, Floats, as_floats, as_number, as_scalar
from .._checks import refuse


def is_default(loc: ArrayLike) -> bool:
    """Return whether `loc` is a plain 0, which needs no pass over the data."""
    return type(loc) is int and loc == 0


@np.errstate(all="ignore")
def _unshifted(points: Floats, shift: Floats) -> Floats:
    """Return ``points - shift``, which is whole just where the point stands for a count.

    In doubles, 4 + 0.1 is 4.1 though 4.1 - 0.1 is not 4, and 3.28 - 0.28 is 3 though 3 + 0.28 is
    not 3.28. So at a fractional shift, either the sum or the difference may show a count. At a
    whole one only the sum is trusted: 1e-20 + 1 rounds to 1, but 1e-20 is no count.
    """
    difference = np.asarray(points - shift)
    count = np.rint(difference)
    is_whole = difference == count
    is_a_count = (count + shift == points) | (is_whole & (shift != np.rint(shift)))
    is_wrong = is_a_count != is_whole
    if not is_wrong.any():
        return difference
    beside_count = np.nextafter(count, np.where(count + shift < points, np.inf, -np.inf))
    has_fractions_nearby = abs(count) < EXACT_LIMIT / 2
    mended = np.where(is_a_count, count, beside_count)
    return np.where(is_wrong & has_fractions_nearby, mended, difference)


def subtract_loc(k: ArrayLike, loc: ArrayLike) -> ArrayLike:
    """Return ``k - loc``. Integers too large for a double are subtracted before they round."""
    if is_default(loc):
        return k
    counts, shift = as_floats(k, "k"), as_floats(loc, "loc")
    difference = _unshifted(counts, shift)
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


def count_range(
    lb: ArrayLike | None, ub: ArrayLike | None, loc: float, low: float, high: float
) -> tuple[float, float]:
    """Return the first and last unshifted counts within both the bounds and the support."""
    if lb is not None:
        low = float(np.maximum(np.ceil(subtract_loc(as_scalar(lb, "lb"), loc)), low))
    if ub is not None:
        high = float(np.minimum(np.floor(subtract_loc(as_scalar(ub, "ub"), loc)), high))
    return low, high


def loc_for_draws(loc: ArrayLike) -> NDArray[np.int64]:
    """Return `loc` as integers that add to the draws without wrapping around."""
    shift = as_floats(loc, "loc")
    faults = {
        "`loc` must be within 2**62 of 0": ~(abs(shift) <= 2.0**62),
        "Draws are integers, so `loc` must be whole; draw without it, and add it to the result": (
            shift != np.floor(shift)
        ),
    }
    refuse(faults, loc=shift)
    return np.asarray(loc).astype(np.int64)
