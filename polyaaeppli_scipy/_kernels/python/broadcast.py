"""The wrapper that gives a function of flat arrays the manners of a ufunc, in bounded memory."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ..._arguments import Floats
from ..signature import Kernel

FlatFunction: TypeAlias = Callable[[Floats, Floats, Floats], Floats]

BUFFER = 2**18
"""The most points that share a table."""


def _fill(
    function: FlatFunction, inputs: list[Any], out: Floats | None, where: ArrayLike
) -> Floats:
    """Return the function of the broadcast inputs, written into `out` if that is given."""
    arrays = [np.asarray(x).astype(np.float64, casting="safe", copy=False) for x in inputs]
    read = ["readonly"]
    write = ["writeonly", "allocate"] if out is None else ["readwrite"]
    op_flags: Any = [read, read, read, read, write]
    with (
        np.errstate(all="ignore"),
        np.nditer(
            [*arrays, np.asarray(where), out],
            flags=["external_loop", "buffered", "zerosize_ok", "copy_if_overlap"],
            op_flags=op_flags,
            op_dtypes=[np.float64, np.float64, np.float64, np.bool_, np.float64],
            casting="same_kind",
            buffersize=BUFFER,
        ) as chunks,
    ):
        for x, lam, p, wanted, result in chunks:
            at = slice(None) if where is True else np.flatnonzero(wanted)
            result[at] = function(x[at], lam[at], p[at])
        return chunks.operands[-1][()] if out is None else out


def as_kernel(function: FlatFunction) -> Kernel:
    """Return the function as a kernel: it broadcasts, and takes `out`, `where` and containers."""

    def kernel(
        x: ArrayLike,
        lam: ArrayLike,
        p: ArrayLike,
        /,
        out: Floats | None = None,
        *,
        where: ArrayLike = True,
    ) -> Floats | Any:
        inputs: list[Any] = [x, lam, p]
        if isinstance(out, tuple):  # as a ufunc allows
            (out,) = out
        options: dict[str, Any] = {}
        if out is not None:
            options["out"] = (out,)
        if where is not True:
            options["where"] = where
        # pandas, xarray and Dask unwrap their arrays, call back, and wrap the result (NEP 13).
        for container in inputs:
            handle = getattr(type(container), "__array_ufunc__", None)
            if handle not in (None, np.ndarray.__array_ufunc__):
                result = container.__array_ufunc__(kernel, "__call__", *inputs, **options)
                if result is not NotImplemented:
                    return result
        result = _fill(function, inputs, out, where)
        masks = [value.mask for value in inputs if isinstance(value, np.ma.MaskedArray)]
        if masks and out is None:
            is_masked = np.any([np.broadcast_to(mask, result.shape) for mask in masks], axis=0)
            return np.ma.masked_where(is_masked, result)
        return result

    kernel.__name__ = kernel.__qualname__ = function.__name__
    vars(kernel).update(nin=3, nout=1, signature=None)  # what those containers ask of a ufunc
    return kernel
