"""Random counts, by inverting the cdf: one uniform for a draw, at any parameters.

The textbook route, a Poisson number of clusters and then their sizes, takes three draws, and
NumPy's Poisson sampler drifts from a mean of about 1e13.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import ufuncs
from ._arguments import EXACT_LIMIT, Floats, as_floats, require, require_valid

_LEAST_UNIFORM = 2.0**-54
"""Half the spacing of NumPy's uniforms. It stands in for 0, whose quantile is -1."""


def _require_drawable(lam: Floats, p: Floats) -> None:
    # The extremes are quick to test. Under exp(-49) of the mass is above (sqrt(lam) + 7)^2 / q.
    valid = lam.min(initial=0) >= 0 and p.min(initial=0) >= 0 and p.max(initial=0) < 1
    if valid and math.sqrt(lam.max(initial=0)) + 7 < math.sqrt(
        EXACT_LIMIT * (1 - p.max(initial=0))
    ):
        return
    require_valid(lam, p)
    cause = "A draw could pass the limit of 2**53, beyond which doubles skip whole numbers"
    require({cause: ufuncs.sf(EXACT_LIMIT, lam, p) >= _LEAST_UNIFORM}, lam=lam, p=p)


def as_loc(loc: ArrayLike) -> NDArray[Any]:
    """`loc` in a type that adds to int64 draws exactly, and without wrapping around."""
    shift = as_floats(loc, "loc")
    require({"`loc` must be within 2**62 of 0": ~(abs(shift) <= 2.0**62)}, loc=shift)
    return np.asarray(loc).astype(np.int64) if np.all(shift == np.floor(shift)) else shift


def as_rng(seed: Any) -> Any:
    """A source of random numbers, by the rules of SciPy's `random_state`."""
    if seed is np.random or isinstance(seed, np.random.Generator | np.random.RandomState):
        return seed
    if isinstance(seed, int | np.integer):
        return np.random.RandomState(seed)
    raise ValueError(f"`random_state` must be an int, a Generator or a RandomState, not {seed!r}")


def draw(
    lam: Floats, p: Floats, size: Any, rng: np.random.Generator | np.random.RandomState
) -> NDArray[np.int64]:
    _require_drawable(lam, p)
    levels = np.asarray(rng.random(np.broadcast(lam, p).shape if size is None else size))
    if not levels.all():
        levels[levels == 0] = _LEAST_UNIFORM
    ufuncs.ppf(levels, lam, p, out=levels)
    return levels.astype(np.int64)
