"""Turns whatever real numbers a user has into float64, the one type that the kernels take."""

import math
import numbers
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.float64]

EXACT_LIMIT = 2**53
"""Doubles hold every whole number up to this one."""

_FLOAT64 = np.dtype(np.float64)
_KIND_NAMES = {"U": "text", "S": "text", "T": "text", "c": "complex numbers"}


def _number(value: object, name: str) -> float:
    if isinstance(value, numbers.Real | Decimal | np.bool_):
        try:
            return float(value)
        except OverflowError:
            return -math.inf if value < 0 else math.inf
    # pandas.NA is known by name, so that pandas need not be imported.
    if value is None or type(value).__name__ == "NAType":
        return math.nan
    raise TypeError(f"`{name}` must hold real numbers, not {type(value).__name__}: {value!r}")


def as_floats(values: ArrayLike, name: str) -> Floats:
    """A float64 array, not always a copy. Missing values become NaN."""
    array = np.asarray(values)
    if type(values) is np.ma.MaskedArray:
        return np.where(values.mask, np.nan, as_floats(array, name))
    if array.dtype is _FLOAT64:
        return array
    kind = array.dtype.kind
    if kind in "iub":
        return array.astype(np.float64)
    if kind == "f":
        with np.errstate(all="ignore"):  # a long double may be out of range
            return array.astype(np.float64, copy=False)
    if kind == "O":
        return np.array([_number(value, name) for value in array.flat]).reshape(array.shape)
    raise TypeError(f"`{name}` must hold real numbers, not {_KIND_NAMES.get(kind, array.dtype)}")


def as_shapes(lam: ArrayLike, p: ArrayLike) -> tuple[Floats, Floats]:
    return as_floats(lam, "lam"), as_floats(p, "p")


def as_scalar(value: ArrayLike, name: str) -> float:
    array = as_floats(value, name)
    if array.size != 1:
        raise ValueError(f"`{name}` must be one number, not an array of shape {array.shape}")
    return float(array.item())


def is_zero(loc: ArrayLike) -> bool:
    """Whether `loc` is the default, which needs no pass over the data."""
    return type(loc) is int and loc == 0


def subtract_loc(k: ArrayLike, loc: ArrayLike) -> Any:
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
                difference.flat[i] = _number(int(count) - int(origin), "k")
    return difference


def require(faults: dict[str, NDArray[np.bool_]], **arrays: Floats) -> None:
    """Raises a ValueError that names the first entry with any of the faults, and its fault."""
    if not any(np.any(at) for at in faults.values()):
        return
    columns = np.broadcast_arrays(*arrays.values(), *faults.values())
    offends = np.any(columns[len(arrays) :], axis=0)
    index = tuple(map(int, np.unravel_index(np.argmax(offends), offends.shape)))
    entry = dict(zip([*arrays, *faults], (c[index].item() for c in columns), strict=True))
    cause = next(cause for cause in faults if entry[cause])
    values = ", ".join(f"{name}={entry[name]!r}" for name in arrays)
    place = f" at index {index[0] if len(index) == 1 else index}" if index else ""
    raise ValueError(f"{cause}. Got {values}{place}.")


def are_valid(lam: Floats, p: Floats) -> NDArray[np.bool_]:
    return (lam >= 0) & (lam < np.inf) & (p >= 0) & (p < 1)


def require_valid(lam: Floats, p: Floats, p_name: str = "p") -> None:
    cause = (
        "Domain error in arguments: `lam` must be finite and at least 0, "
        f"and `{p_name}` at least 0 and below 1"
    )
    require({cause: ~are_valid(lam, p)}, lam=lam, **{p_name: p})
