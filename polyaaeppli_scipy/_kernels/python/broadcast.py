"""The wrapper that gives a function of flat arrays the manners of a ufunc, in bounded memory."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ..._arguments import Floats
from ..signature import Kernel
from .containers import handed_over, wrapped

FlatFunction: TypeAlias = Callable[[Floats, Floats, Floats], Floats]

BUFFER = 2**18
"""The most points that share a table."""

KEYWORDS = {"where", "dtype", "casting", "order", "subok"}
"""What a ufunc's call takes beside `out`. They mean what NumPy says."""


def _checked_arrays(inputs: list[Any], dtype: Any) -> list[Any]:
    """Return the inputs as arrays, or raise TypeError where the compiled ufunc would."""
    # NumPy would keep a Python integer past 64 bits as an object.
    arrays = [np.asarray(float(value) if type(value) is int else value) for value in inputs]
    if dtype is None:
        for array in arrays:
            if not np.can_cast(array.dtype, np.float64):
                raise TypeError(f"An input of {array.dtype} cannot be safely cast to float64.")
    elif np.dtype(dtype) != np.float64:
        raise TypeError(f"`dtype` must be float64. Got {np.dtype(dtype)}.")
    return arrays


def _fill(function: FlatFunction, inputs: list[Any], out: Any, options: dict[str, Any]) -> Floats:
    """Return the function of the broadcast inputs, written into `out` if that is given."""
    if not (out is None or isinstance(out, np.ndarray)):
        raise TypeError(f"`out` must be a NumPy array here. Got {type(out).__name__}.")
    arrays = _checked_arrays(inputs, options.get("dtype"))
    where = options.get("where", True)
    if isinstance(where, np.ndarray) and where.dtype != np.bool_:
        raise TypeError(f"An array for `where` must be of bool. Got {where.dtype}.")

    read = ["readonly"]
    # If `out` overlaps an input, NumPy works on a copy, which must hold the entries left out.
    access = "writeonly" if out is None or where is True else "readwrite"
    write = [access, "writemasked", "allocate", "no_subtype"]
    op_flags: Any = [read, read, read, ["readonly", "arraymask"], write]
    with (
        np.errstate(all="ignore"),
        np.nditer(
            [*arrays, np.asarray(where, dtype=np.bool_), out],
            flags=["external_loop", "buffered", "zerosize_ok", "copy_if_overlap", "refs_ok"],
            op_flags=op_flags,
            op_dtypes=[np.float64, np.float64, np.float64, np.bool_, np.float64],
            casting=options.get("casting", "same_kind"),
            order=options.get("order", "K"),
            buffersize=BUFFER,
        ) as chunks,
    ):
        for x, lam, p, wanted, result in chunks:
            at = slice(None) if where is True else np.flatnonzero(wanted)
            result[at] = function(x[at], lam[at], p[at])
        return chunks.operands[-1] if out is None else out


def as_kernel(function: FlatFunction) -> Kernel:
    """Return the function as a kernel: it broadcasts, and takes `out`, `where` and containers."""

    def kernel(
        x: ArrayLike,
        lam: ArrayLike,
        p: ArrayLike,
        /,
        out: Any = None,
        *,
        where: ArrayLike = True,
        **options: Any,
    ) -> Floats | Any:
        inputs: list[Any] = [x, lam, p]
        if where is not True:  # some containers refuse the keyword itself
            options["where"] = where
        if isinstance(out, tuple):  # as a ufunc allows
            (out,) = out
        if out is ...:
            raise TypeError("`out=...` needs the compiled kernels. Use np.asarray on the result.")
        if not options.keys() <= KEYWORDS:
            raise TypeError(
                f"Without the compiled kernels, {function.__name__}() takes only the keywords "
                f"out, {', '.join(sorted(KEYWORDS))}. Got {', '.join(options)}."
            )
        result = handed_over(kernel, inputs, out, options)
        if result is not NotImplemented:
            return result
        result = _fill(function, inputs, out, options)
        return wrapped(result, kernel, inputs, out, subok=options.get("subok", True))

    kernel.__name__ = kernel.__qualname__ = function.__name__
    # What containers ask of a ufunc.
    vars(kernel).update(
        nin=3, nout=1, nargs=4, ntypes=1, types=["ddd->d"], signature=None, identity=None
    )
    return kernel
