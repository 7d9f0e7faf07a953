"""The call that a NumPy kernel and a compiled ufunc have in common."""

from typing import Any, Protocol

from numpy.typing import ArrayLike

from .._arguments import Floats


class Kernel(Protocol):
    """A function of ``(x, lam, p)``, which returns an array, a scalar or the container of x."""

    __name__: str

    def __call__(
        self,
        x: ArrayLike,
        lam: ArrayLike,
        p: ArrayLike,
        /,
        out: Floats | None = None,
        *,
        where: ArrayLike = True,
    ) -> Floats | Any: ...
