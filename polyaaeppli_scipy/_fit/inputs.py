"""The checks of the arguments of `fit_mle`, which turn them into `Observations`."""

import numbers
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import EXACT_LIMIT, Floats, Mask, as_array, as_floats
from .._checks import refuse, require_counts
from .labels import require_lined_up
from .observations import Observations, condense

_Arrays: TypeAlias = dict[str, NDArray[Any]]
"""The arrays that were given, by the names of their arguments."""

# Within these limits, no rate in a search leaves the range of doubles.
_LEAST_EXPOSURE = 1e-100
_GREATEST_EXPOSURE = 1e100

_WHEN_OMITTED = {"counts": 0, "weights": 0, "exposure": 1, "upper": 0}


def _as_counts(counts: ArrayLike) -> NDArray[Any]:
    """Return the counts as an array. Integers stay as they are, which saves passes over them."""
    array = as_array(counts)
    return np.atleast_1d(array if array.dtype.kind in "iu" else as_floats(array, "counts"))


def _line_up_one_series(arrays: _Arrays) -> _Arrays:
    """Return the arrays with one dimension each, and all of one length."""
    size = arrays["counts"].size
    for name, array in arrays.items():
        if array.ndim > 1:
            raise ValueError(
                f"`{name}` must have one dimension, but its shape is {array.shape}. Pass axis=1 "
                "for a fit to each row, or axis=0 for a fit to each column."
            )
        if array.size != size and (array.ndim or name == "weights"):
            raise ValueError(f"`{name}` has length {array.size}, but `counts` has length {size}")
    if size == 0:
        raise ValueError("`counts` is empty: a fit needs at least one observation")
    return {name: array if array.ndim else np.full(size, array) for name, array in arrays.items()}


def _line_up_many_series(arrays: _Arrays, axis: int) -> _Arrays:
    """Return the arrays with the same number of dimensions, in the user's order of axes."""
    if "upper" in arrays:
        raise ValueError("`upper` cannot be combined with `axis`: fit grouped cells one at a time")
    ndim = max(array.ndim for array in arrays.values())
    if isinstance(axis, bool) or not isinstance(axis, numbers.Integral):
        raise TypeError(f"`axis` must be an integer or None, not {axis!r}")
    if not -ndim <= axis < ndim:
        raise np.exceptions.AxisError(axis, ndim)
    length = max(array.shape[axis] for array in arrays.values() if array.ndim == ndim)

    def lined_up(array: NDArray[Any]) -> NDArray[Any]:
        padded = np.expand_dims(array, tuple(range(ndim - array.ndim)))
        runs_along = array.ndim == 1 and length in (1, array.size)
        return np.moveaxis(padded, -1, axis) if runs_along else padded

    lined = {name: lined_up(array) for name, array in arrays.items()}
    try:
        np.broadcast(*lined.values())
    except ValueError:
        shapes = ", ".join(f"`{name}` {array.shape}" for name, array in arrays.items())
        raise ValueError(
            f"The shapes {shapes} must broadcast, or have one dimension that runs along axis {axis}"
        ) from None
    return lined


def _omit(arrays: _Arrays, omitted: Mask) -> _Arrays:
    """Return the arrays with a harmless observation of weight 0 in each omitted place."""
    if not omitted.any():
        return arrays
    if "weights" not in arrays:
        arrays = arrays | {"weights": np.ones(())}
    return {name: np.where(omitted, _WHEN_OMITTED[name], array) for name, array in arrays.items()}


def _omit_missing(arrays: _Arrays) -> _Arrays:
    """Return the arrays with each observation that has a missing value omitted.

    A missing `upper` may stand for infinity, so that alone omits nothing of any weight.
    """
    missing = [np.isnan(array) for name, array in arrays.items() if name != "upper"]
    if "upper" in arrays:
        missing.append(np.isnan(arrays["upper"]) & (arrays.get("weights", 1) == 0))
    return _omit(arrays, np.any(np.broadcast_arrays(*missing), axis=0))


def _require_counts(counts: NDArray[Any]) -> None:
    """Raise a ValueError for a bad count. Good counts, the usual case, take few passes."""
    is_whole = counts.dtype.kind in "iu" or np.all(counts == np.floor(counts))
    if is_whole and counts.min(initial=0) >= 0 and counts.max(initial=0).item() < EXACT_LIMIT:
        return
    message = '`counts` has a missing value; nan_policy="omit" leaves those out'
    refuse({message: np.isnan(counts)}, value=counts)
    require_counts(counts.astype(np.float64), "counts")


def _require_finite_and_nonnegative(array: Floats, name: str) -> None:
    if array.min(initial=0) >= 0 and array.max(initial=0) < np.inf:
        return
    faults = {
        f"`{name}` has a missing value": np.isnan(array),
        f"`{name}` has an infinite value": np.isinf(array),
        f"`{name}` has a negative value": array < 0,
    }
    refuse(faults, value=array)


def _checked(arrays: _Arrays) -> _Arrays:
    """Return the arrays, or raise a ValueError that names a bad entry.

    Observations that say nothing are omitted: those with no exposure, and cells of 0 or more.
    """
    counts = arrays["counts"]
    _require_counts(counts)
    if "weights" in arrays:
        _require_finite_and_nonnegative(arrays["weights"], "weights")
    if "upper" in arrays:
        upper = arrays["upper"]
        cure = "For a cell with no upper end, which R writes as NA, use np.inf"
        refuse({f"`upper` has a missing value. {cure}": np.isnan(upper)}, count=counts)
        refuse({"`upper` is below its count": upper < counts}, count=counts, upper=upper)
        require_counts(np.where(upper == np.inf, 0, upper), "upper")
        arrays = _omit(arrays, (counts == 0) & (upper == np.inf))
    if "exposure" in arrays:
        exposure = arrays["exposure"]
        _require_finite_and_nonnegative(exposure, "exposure")
        is_extreme = (exposure > 0) & (exposure < _LEAST_EXPOSURE) | (exposure > _GREATEST_EXPOSURE)
        refuse({"`exposure` is past the limits of 1e-100 and 1e100": is_extreme}, value=exposure)
        if not exposure.all():
            is_impossible = (exposure == 0) & (counts > 0) & (arrays.get("weights", 1) > 0)
            refuse({"A count above 0 has no exposure": is_impossible}, count=counts)
            arrays = _omit(arrays, exposure == 0)
    return arrays


def _one_series(arrays: _Arrays) -> Observations:
    """Return the observations of one series, or raise a ValueError if they cannot be fitted."""
    data = condense(
        arrays["counts"], arrays.get("weights"), arrays.get("exposure"), arrays.get("upper")
    )
    if data.counts.size == 0:
        raise ValueError(
            "No observation is left to fit: `weights` are all zero, or all are missing, have no "
            "exposure, or are cells of 0 or more, which cannot determine the parameters"
        )
    if data.upper is not None and (not data.counts.any() or np.isinf(data.upper).all()):
        fault = "has no upper end" if data.counts.any() else "starts at 0"
        raise ValueError(f"These cells cannot determine lam and p: each {fault}")
    return data


def _many_series(arrays: _Arrays, axis: int) -> Observations:
    """Return the observations of many series, in new arrays whose last axis runs along each."""
    arrays = {name: np.moveaxis(array, axis, -1) for name, array in arrays.items()}
    shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))

    def shared_or_full(array: NDArray[Any]) -> Floats:
        if array.size == array.shape[-1]:  # it is the same for every series
            return np.broadcast_to(array.ravel(), shape[-1]).astype(np.float64)
        return np.broadcast_to(array, shape).astype(np.float64, order="C")

    counts = np.broadcast_to(arrays["counts"], shape).astype(np.float64, order="C")
    weights = shared_or_full(arrays.get("weights", np.ones(1)))
    exposure = shared_or_full(arrays["exposure"]) if "exposure" in arrays else None
    return Observations(counts, weights, exposure)


def observe(
    counts: ArrayLike, axis: int | None, nan_policy: str, **others: ArrayLike | None
) -> Observations:
    """Return the checked observations. The `others` are `weights`, `upper` and `exposure`."""
    if nan_policy not in ("raise", "omit"):
        raise ValueError(f'`nan_policy` must be "raise" or "omit", not {nan_policy!r}')
    arrays = {"counts": _as_counts(counts)}
    for name, given in others.items():
        if given is not None:
            arrays[name] = as_floats(given, name)
    arrays = _line_up_one_series(arrays) if axis is None else _line_up_many_series(arrays, axis)
    require_lined_up({"counts": counts, **others}, {name: x.shape for name, x in arrays.items()})
    if nan_policy == "omit":
        arrays = _omit_missing(arrays)
    arrays = _checked(arrays)
    return _one_series(arrays) if axis is None else _many_series(arrays, axis)
