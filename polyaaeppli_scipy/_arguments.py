"""Conversions of whatever real numbers a user has to float64, the one type of the kernels."""

import math
import numbers
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Indices: TypeAlias = NDArray[np.intp]
Values: TypeAlias = Any
"""A result: a float64 if every argument was a scalar, and otherwise an array of them.

A union of the two would make a user's type checker refuse both ``y: float = x`` and ``x[0]``.
"""
Whole: TypeAlias = int | np.integer[Any]

EXACT_LIMIT = 2**53
"""The whole number up to which doubles hold every whole number."""

_FLOAT64 = np.dtype(np.float64)
_PLAIN_SCALARS = (float, np.integer)
_KIND_NAMES = {"U": "text", "S": "text", "T": "text", "c": "complex numbers"}


def as_number(value: object, name: str) -> float:
    """Return one Python object as a float: NaN if it is missing, and infinite if it is too big."""
    if isinstance(value, numbers.Real | Decimal | np.bool_):
        try:
            return float(value)
        except OverflowError:
            return -math.inf if value < 0 else math.inf
    # pandas.NA is known by name, so that pandas need not be imported.
    if value is None or value is np.ma.masked or type(value).__name__ == "NAType":
        return math.nan
    raise TypeError(f"`{name}` must hold real numbers, not {type(value).__name__}: {value!r}")


def _has_mask(values: object) -> bool:
    # This also finds the mask of astropy's `Masked`, which is not a `MaskedArray`.
    return isinstance(values, np.ndarray) and np.ma.is_masked(values)


def as_array(values: ArrayLike) -> NDArray[Any]:
    """Return the values as a plain array, with NaN where they are masked.

    `np.asarray` alone would drop the mask, and expose whatever lay beneath it.
    """
    array = np.asarray(values)
    if array is values:
        return array
    if _has_mask(values):
        can_hold_nan = array if array.dtype.kind in "biufc" else array.astype(object)
        return np.where(np.ma.getmask(values), np.nan, can_hold_nan)
    if array.ndim > 1 and isinstance(values, list | tuple) and any(map(_has_mask, values)):
        return np.array([as_array(row) for row in values])
    return array


def as_floats(values: ArrayLike, name: str) -> Floats:
    """Return the values as a float64 array, not always a copy. Missing values become NaN."""
    if isinstance(values, _PLAIN_SCALARS):  # for these the checks would take most of the time
        return np.asarray(values, _FLOAT64)
    array = as_array(values)
    if array.dtype is _FLOAT64:
        return array
    kind = array.dtype.kind
    if kind in "iub":
        return array.astype(_FLOAT64)
    if kind == "f":
        with np.errstate(all="ignore"):  # a long double may be out of range
            # Where a long double has 64 bits, NumPy 1.26 would keep its type under `copy=False`.
            return array.astype(np.float64, copy=array.dtype.type is not np.float64)
    if kind == "O":
        return np.array([as_number(value, name) for value in array.flat]).reshape(array.shape)
    raise TypeError(f"`{name}` must hold real numbers, not {_KIND_NAMES.get(kind, array.dtype)}")


def as_real_or_complex(values: ArrayLike, name: str) -> NDArray[Any]:
    """Return the values as complex128 if they are complex, and otherwise as float64."""
    if np.iscomplexobj(values):
        return as_array(values).astype(np.complex128)
    return as_floats(values, name)


def as_shapes(lam: ArrayLike, p: ArrayLike) -> tuple[Floats, Floats]:
    """Return the two parameters, which SciPy calls shapes, as float64 arrays."""
    return as_floats(lam, "lam"), as_floats(p, "p")


def as_scalar(value: ArrayLike, name: str) -> float:
    """Return the value as one float, or raise a ValueError if it holds more or fewer numbers."""
    array = as_floats(value, name)
    if array.size != 1:
        raise ValueError(f"`{name}` must be one number, not an array of shape {array.shape}")
    return float(array.item())
