"""Gives a function of flat arrays the manners of a ufunc, in bounded memory."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._arguments import Floats
from ..signature import Kernel
from .tables import Method

BUFFER = 2**18
"""The most points that share a table."""


def _fill(method: Method, inputs: list[Any], out: Floats | None, where: ArrayLike) -> Floats:
    arrays = [np.asarray(x).astype(np.float64, casting="safe", copy=False) for x in inputs]
    uses: Any = [["readonly"]] * 4 + [["writeonly", "allocate"] if out is None else ["readwrite"]]
    with (
        np.errstate(all="ignore"),
        np.nditer(
            [*arrays, np.asarray(where), out],
            ["external_loop", "buffered", "zerosize_ok", "copy_if_overlap"],
            uses,
            [np.float64] * 3 + [np.bool_, np.float64],
            casting="same_kind",
            buffersize=BUFFER,
        ) as chunks,
    ):
        for x, lam, p, wanted, result in chunks:
            at = slice(None) if where is True else np.flatnonzero(wanted)
            result[at] = method(x[at], lam[at], p[at])
        return chunks.operands[-1][()] if out is None else out


def as_kernel(name: str, method: Method) -> Kernel:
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
        (out,) = out if isinstance(out, tuple) else (out,)
        options: dict[str, Any] = {} if out is None else {"out": (out,)}
        options |= {} if where is True else {"where": where}
        # pandas, xarray and Dask unwrap their arrays, call back, and wrap the result (NEP 13).
        for container in inputs:
            handle = getattr(type(container), "__array_ufunc__", None)
            if handle not in (None, np.ndarray.__array_ufunc__):
                result = container.__array_ufunc__(kernel, "__call__", *inputs, **options)
                if result is not NotImplemented:
                    return result
        result = _fill(method, inputs, out, where)
        masks = [value.mask for value in inputs if isinstance(value, np.ma.MaskedArray)]
        if masks and out is None:
            return np.ma.masked_where(np.any(np.broadcast_arrays(result, *masks)[1:], 0), result)
        return result

    kernel.__name__ = kernel.__qualname__ = name
    vars(kernel).update(nin=3, nout=1, signature=None)  # what those containers ask of a ufunc
    return kernel
