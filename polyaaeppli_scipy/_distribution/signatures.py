"""For type checkers: scalars give a scalar, and arrays an array."""

from typing import Any, Protocol, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Floats

Real: TypeAlias = float | np.floating[Any] | np.integer[Any]


class OfCounts(Protocol):
    @overload
    def __call__(self, k: Real, lam: Real, p: Real, loc: Real = 0) -> np.float64: ...
    @overload
    def __call__(
        self, k: ArrayLike, lam: ArrayLike, p: ArrayLike, loc: ArrayLike = 0
    ) -> Floats | Any: ...


class OfLevels(Protocol):
    @overload
    def __call__(self, q: Real, lam: Real, p: Real, loc: Real = 0) -> np.float64: ...
    @overload
    def __call__(
        self, q: ArrayLike, lam: ArrayLike, p: ArrayLike, loc: ArrayLike = 0
    ) -> Floats | Any: ...


class OfLogLevels(Protocol):
    @overload
    def __call__(self, logq: Real, lam: Real, p: Real, loc: Real = 0) -> np.float64: ...
    @overload
    def __call__(
        self, logq: ArrayLike, lam: ArrayLike, p: ArrayLike, loc: ArrayLike = 0
    ) -> Floats | Any: ...
