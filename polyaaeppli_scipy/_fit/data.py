"""Turns the arguments of `fit_mle` into `Observations`, or says what is wrong with them."""

import numbers
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import EXACT_LIMIT, Floats, as_array, as_floats
from .._checks import refuse, require_counts, warn
from .labels import warn_if_reordered
from .observations import Observations
from .tables import tabulate

_Arrays: TypeAlias = dict[str, NDArray[Any]]

_EXPOSURES = (1e-100, 1e100)  # so that no rate in a search leaves the range of doubles
_WHEN_OMITTED = {"counts": 0, "weights": 0, "exposure": 1, "upper": 0}
_OPEN_CELL = "For a cell with no upper end, which R writes as NA, use np.inf"


def _as_counts(counts: ArrayLike) -> NDArray[Any]:
    """Integers stay as they are, which saves passes over them."""
    array = as_array(counts)
    return np.atleast_1d(array if array.dtype.kind in "iu" else as_floats(array, "counts"))


def _line_up_one_series(arrays: _Arrays) -> _Arrays:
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
    return {name: a if a.ndim else np.full(size, a) for name, a in arrays.items()}


def _line_up_many_series(arrays: _Arrays, axis: int) -> _Arrays:
    """All with the same number of dimensions, in the user's order of axes."""
    if "upper" in arrays:
        raise ValueError("`upper` cannot be combined with `axis`: fit grouped cells one at a time")
    widest = max(arrays.values(), key=np.ndim)
    if isinstance(axis, bool) or not isinstance(axis, numbers.Integral):
        raise TypeError(f"`axis` must be an integer or None, not {axis!r}")
    if not -widest.ndim <= axis < widest.ndim:
        raise np.exceptions.AxisError(axis, widest.ndim)
    lengths = [a.shape[axis] for a in arrays.values() if a.ndim == widest.ndim]

    def lined_up(array: NDArray[Any]) -> NDArray[Any]:
        padded = array[(None,) * (widest.ndim - array.ndim) + (...,)]
        runs_along = array.ndim == 1 and max(lengths) in (1, array.size)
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


def _omit(arrays: _Arrays, omitted: NDArray[np.bool_]) -> _Arrays:
    if not omitted.any():
        return arrays
    given = {"weights": np.ones(())} | arrays
    return {name: np.where(omitted, _WHEN_OMITTED[name], a) for name, a in given.items()}


def _omit_missing(arrays: _Arrays) -> _Arrays:
    missing = [np.isnan(array) for name, array in arrays.items() if name != "upper"]
    arrays = _omit(arrays, np.any(np.broadcast_arrays(*missing), axis=0))
    if "upper" not in arrays:
        return arrays
    has_no_end = np.isnan(arrays["upper"])
    if np.any(has_no_end & (arrays.get("weights", 1) != 0)):
        warn(
            f"Observations are left out because only `upper` is missing. {_OPEN_CELL}.", UserWarning
        )
    return _omit(arrays, has_no_end)


def _require_whole(counts: NDArray[Any]) -> None:
    if counts.dtype.kind == "f":
        are_counts = np.all((counts == np.floor(counts)) & (counts >= 0) & (counts < EXACT_LIMIT))
    else:  # in one pass: no sign bit, and no high bit
        are_counts = 0 <= np.bitwise_or.reduce(counts, axis=None).item() < EXACT_LIMIT
    if not are_counts:
        cause = '`counts` has a missing value; nan_policy="omit" leaves those out'
        refuse({cause: counts != counts}, value=counts)
        require_counts(counts.astype(np.float64), "counts")


def _require_sizes(array: Floats, name: str) -> None:
    if not (array.min(initial=0) >= 0 and array.max(initial=0) < np.inf):
        faults = {
            "a missing": np.isnan(array),
            "an infinite": np.isinf(array),
            "a negative": array < 0,
        }
        refuse({f"`{name}` has {kind} value": at for kind, at in faults.items()}, value=array)


def _checked(arrays: _Arrays) -> _Arrays:
    """Without the observations that say nothing: those of no exposure, or of 0 or more."""
    counts = arrays["counts"]
    _require_whole(counts)
    if "weights" in arrays:
        _require_sizes(arrays["weights"], "weights")
    if (upper := arrays.get("upper")) is not None:
        refuse({f"`upper` has a missing value. {_OPEN_CELL}": np.isnan(upper)}, count=counts)
        refuse({"`upper` is below its count": upper < counts}, count=counts, upper=upper)
        require_counts(np.where(upper == np.inf, 0, upper), "upper")
        arrays = _omit(arrays, (counts == 0) & (upper == np.inf))
    if (exposure := arrays.get("exposure")) is not None:
        _require_sizes(exposure, "exposure")
        is_extreme = (exposure > 0) & (exposure < _EXPOSURES[0]) | (exposure > _EXPOSURES[1])
        refuse({"`exposure` is past the limits of 1e-100 and 1e100": is_extreme}, value=exposure)
        if not exposure.all():
            is_impossible = (exposure == 0) & (counts > 0) & (arrays.get("weights", 1) > 0)
            refuse({"A count above 0 has no exposure": is_impossible}, count=counts)
            arrays = _omit(arrays, exposure == 0)
    return arrays


def _one_series(arrays: _Arrays) -> Observations:
    data = tabulate(*map(arrays.get, _WHEN_OMITTED))  # type: ignore[arg-type]  # counts are there
    if data.values.size == 0:
        raise ValueError(
            "No observation is left to fit: `weights` are all zero, or all are missing, have no "
            "exposure, or are cells of 0 or more, which cannot determine the parameters"
        )
    if data.upper is not None and (not data.values.any() or np.isinf(data.upper).all()):
        fault = "has no upper end" if data.values.any() else "starts at 0"
        raise ValueError(f"These cells cannot determine lam and p: each {fault}")
    return data


def _many_series(arrays: _Arrays, axis: int) -> Observations:
    arrays = {name: np.moveaxis(array, axis, -1) for name, array in arrays.items()}
    shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))

    def own_copy(array: NDArray[Any], may_share: bool = True) -> Floats:
        if may_share and array.size == array.shape[-1]:
            return np.broadcast_to(array.ravel(), shape[-1]).astype(np.float64)
        return np.broadcast_to(array, shape).astype(np.float64, order="C")

    exposure = own_copy(arrays["exposure"]) if "exposure" in arrays else None
    weights = own_copy(arrays.get("weights", np.ones(1)))
    return Observations(own_copy(arrays["counts"], may_share=False), weights, exposure)


def observe(
    counts: ArrayLike, axis: int | None, nan_policy: str, **others: ArrayLike | None
) -> Observations:
    if nan_policy not in ("raise", "omit"):
        raise ValueError(f'`nan_policy` must be "raise" or "omit", not {nan_policy!r}')
    arrays = {"counts": _as_counts(counts)}
    arrays |= {name: as_floats(given, name) for name, given in others.items() if given is not None}
    arrays = _line_up_one_series(arrays) if axis is None else _line_up_many_series(arrays, axis)
    for name, given in others.items():
        warn_if_reordered(counts, given, name, axis)
    if nan_policy == "omit":
        arrays = _omit_missing(arrays)
    arrays = _checked(arrays)
    return _one_series(arrays) if axis is None else _many_series(arrays, axis)
