"""The two protocols by which a ufunc's result keeps the container of its arguments."""

from typing import Any

import numpy as np

from ..signature import Kernel


def handed_over(kernel: Kernel, inputs: list[Any], out: Any, options: dict[str, Any]) -> Any:
    """Return the result from the first container that takes the call, or else NotImplemented.

    pandas, polars, xarray and Dask unwrap their arrays, call the kernel back, and wrap its result.
    They ask for that by defining ``__array_ufunc__`` (NEP 13).
    """
    if out is not None:
        options = options | {"out": (out,)}
    containers = [value for value in (*inputs, out) if _handles_ufuncs(value)]
    kinds = {type(container) for container in containers}
    # They are asked from left to right, but a subclass before its parent.
    for container in sorted(containers, key=lambda value: _is_a_parent(type(value), kinds)):
        result = container.__array_ufunc__(kernel, "__call__", *inputs, **options)
        if result is not NotImplemented:
            return result
    return NotImplemented


def _is_a_parent(kind: type, kinds: set[type]) -> bool:
    return any(issubclass(other, kind) for other in kinds - {kind})


def _handles_ufuncs(value: Any) -> bool:
    handler = getattr(type(value), "__array_ufunc__", None)
    return handler is not None and handler is not np.ndarray.__array_ufunc__


def wrapped(result: Any, kernel: Kernel, inputs: list[Any], out: Any, subok: bool) -> Any:
    """Return the result as `out` or the foremost input wraps it, with ``__array_wrap__``.

    That is how a masked array gets its mask, and any other subclass of ndarray keeps its class.
    """
    if out is None:
        wrappers = [value for value in inputs if subok and _wraps_results(value)]
    else:
        wrappers = [out] if _wraps_results(out) else []
    if not wrappers:
        return result[()] if out is None else out
    foremost = max(wrappers, key=lambda value: getattr(value, "__array_priority__", 0))
    arguments = [_with_full_mask(value, result.shape) for value in inputs]
    if out is not None:
        arguments.append(out)
    return foremost.__array_wrap__(result, (kernel, tuple(arguments), 0))


def _with_full_mask(value: Any, shape: tuple[int, ...]) -> Any:
    """Return a masked array broadcast to `shape`, and anything else as it is.

    NumPy can hand the result an input's mask as it stands, even one of a smaller shape.
    """
    if not isinstance(value, np.ma.MaskedArray):
        return value
    mask = np.broadcast_to(np.ma.getmaskarray(value), shape).copy()
    return np.ma.array(np.broadcast_to(value.data, shape), mask=mask)


def _wraps_results(value: Any) -> bool:
    if type(value) is np.ndarray or isinstance(value, np.generic):
        return False
    # A container that handles ufuncs has by now declined this call.
    return hasattr(value, "__array_wrap__") and not _handles_ufuncs(value)
