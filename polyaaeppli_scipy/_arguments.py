"""Turns whatever real numbers a user has into float64, the one type that the kernels take."""

import math
import numbers
from decimal import Decimal
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Values: TypeAlias = np.float64 | Floats
"""A scalar if every argument was one, and otherwise an array."""

EXACT_LIMIT = 2**53
"""Doubles hold every whole number up to this one."""

_FLOAT64 = np.dtype(np.float64)
_KIND_NAMES = {"U": "text", "S": "text", "T": "text", "c": "complex numbers"}


def as_number(value: object, name: str) -> float:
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
        return np.array([as_number(value, name) for value in array.flat]).reshape(array.shape)
    raise TypeError(f"`{name}` must hold real numbers, not {_KIND_NAMES.get(kind, array.dtype)}")


def as_shapes(lam: ArrayLike, p: ArrayLike) -> tuple[Floats, Floats]:
    return as_floats(lam, "lam"), as_floats(p, "p")


def as_scalar(value: ArrayLike, name: str) -> float:
    array = as_floats(value, name)
    if array.size != 1:
        raise ValueError(f"`{name}` must be one number, not an array of shape {array.shape}")
    return float(array.item())
