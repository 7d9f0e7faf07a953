"""Random counts, by inverting the cdf: one uniform for a draw, at any parameters.

The textbook route, a Poisson number of clusters and then their sizes, takes three draws, and
NumPy's Poisson sampler drifts from a mean of about 1e13.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import ufuncs
from ._arguments import EXACT_LIMIT, Floats, as_floats, first_where, require_valid

_LEAST_UNIFORM = 2.0**-54
"""Half the spacing of NumPy's uniforms. It stands in for 0, whose quantile is -1."""


def _require_exact_draws(lam: Floats, p: Floats) -> None:
    # Less than exp(-49) of the mass lies above (sqrt(lam) + 7)**2 / q.
    if np.sqrt(lam.max(initial=0)) + 7 < np.sqrt(EXACT_LIMIT * (1 - p.max(initial=0))):
        return
    too_large = ufuncs.sf(EXACT_LIMIT, lam, p) >= _LEAST_UNIFORM
    if too_large.any():
        raise ValueError(
            "A draw could pass the limit of 2**53, beyond which doubles skip whole numbers: "
            + first_where(too_large, lam=lam, p=p)
        )


def as_loc(loc: ArrayLike) -> NDArray[Any]:
    """`loc` in a type that adds to int64 draws exactly, and without wrapping around."""
    shift = as_floats(loc, "loc")
    in_range = abs(shift) <= 2.0**62
    if not in_range.all():
        raise ValueError(f"`loc` must be within 2**62 of 0: {first_where(~in_range, loc=shift)}")
    return np.asarray(loc).astype(np.int64) if np.all(shift == np.floor(shift)) else shift


def draw(
    lam: Floats, p: Floats, size: Any, rng: np.random.Generator | np.random.RandomState
) -> NDArray[np.int64]:
    require_valid(lam, p)
    _require_exact_draws(lam, p)
    levels = np.asarray(rng.random(np.broadcast(lam, p).shape if size is None else size))
    if not levels.all():
        levels[levels == 0] = _LEAST_UNIFORM
    ufuncs.ppf(levels, lam, p, out=levels)
    return levels.astype(np.int64)
