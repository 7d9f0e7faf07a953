"""The distribution with its parameters fixed."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import Values, as_array
from .._docstrings import frozen_docstring
from .._pickling import pickled_from
from . import scipy_private


@pickled_from("polyaaeppli_scipy")
class PolyaAeppliFrozen(scipy_private.Frozen):
    """A Pólya-Aeppli distribution with its parameters fixed. Call `polyaaeppli` to get one.

    It has the methods of `polyaaeppli`, without their `lam`, `p` and `loc`.

    Parameters
    ----------
    dist : PolyaAeppliGen
        The distribution to freeze.
    *args, **kwds : array_like
        Its `lam`, `p` and `loc`.

    Examples
    --------
    >>> from polyaaeppli_scipy import polyaaeppli
    >>> polyaaeppli(2, 0.3)
    polyaaeppli(lam=2, p=0.3)
    """

    def __init__(self, dist: Any, *args: Any, **kwds: Any) -> None:
        if type(dist) is not dist._stock or dist._overridden:
            super().__init__(dist, *args, **kwds)
            return
        scipy_private.split_arguments(dist, args, kwds)  # raises for a bad call
        vars(self).update(args=args, kwds=kwds, dist=scipy_private.quick_copy(dist), a=0, b=np.inf)

    def __repr__(self) -> str:
        shapes, loc = scipy_private.split_arguments(self.dist, self.args, self.kwds)
        given = dict(zip(self.dist.shapes.split(", "), shapes, strict=True))
        given |= {"loc": loc} if np.ndim(loc) or str(loc) != "0" else {}
        shown = (f"{name}={_brief(value)}" for name, value in given.items())
        return f"{self.dist.name}({', '.join(shown)})"

    def ilogcdf(self, logq: ArrayLike) -> Values | Any:
        return self.dist.ilogcdf(logq, *self.args, **self.kwds)

    def ilogsf(self, logq: ArrayLike) -> Values | Any:
        return self.dist.ilogsf(logq, *self.args, **self.kwds)

    def pgf(self, z: ArrayLike) -> Values | NDArray[np.complex128] | Any:
        return self.dist.pgf(z, *self.args, **self.kwds)

    def loss(self, k: ArrayLike, *, order: int = 1) -> Values | Any:
        return self.dist.loss(k, *self.args, **self.kwds, order=order)

    def mode(self) -> Values | Any:
        return self.dist.mode(*self.args, **self.kwds)

    def logpmf_grad(self, k: ArrayLike) -> tuple[Values, Values]:
        by_lam, by_p = self.dist.logpmf_grad(k, *self.args, **self.kwds)
        return by_lam, by_p


def _brief(value: ArrayLike) -> str:
    if np.ndim(value) == 0:
        return str(value)
    return " ".join(np.array2string(as_array(value), separator=", ", threshold=6).split())


def document_frozen_methods(unfrozen: type) -> None:
    """SciPy's frozen methods have no help. Each of ours gets that of the unfrozen method."""

    def with_help(name: str, method: Callable[..., Any]) -> Callable[..., Any]:
        @wraps(method)
        def copy(*args: Any, **kwds: Any) -> Any:
            return method(*args, **kwds)

        own = method if name in vars(PolyaAeppliFrozen) else copy
        own.__doc__ = frozen_docstring(method, getattr(unfrozen, name))
        return own

    for name in dir(PolyaAeppliFrozen):
        method = getattr(PolyaAeppliFrozen, name)
        if callable(method) and not name.startswith("_") and hasattr(unfrozen, name):
            setattr(PolyaAeppliFrozen, name, with_help(name, method))
