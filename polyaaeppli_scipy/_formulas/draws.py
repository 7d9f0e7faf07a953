"""Random counts, by inverting the cdf: one uniform for a draw, at any parameters.

The textbook route, a Poisson number of clusters and then their sizes, takes three draws, and
NumPy's Poisson sampler drifts from a mean of about 1e13.
"""

import math
from collections.abc import Sequence
from typing import SupportsIndex, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from .. import ufuncs
from .._arguments import EXACT_LIMIT, Floats, Whole
from .._checks import refuse, require_valid

Size: TypeAlias = SupportsIndex | Sequence[SupportsIndex] | None
Rng: TypeAlias = np.random.Generator | np.random.RandomState
Seed: TypeAlias = Whole | Rng | None

_LEAST_UNIFORM = 2.0**-54
"""Half the spacing of NumPy's uniforms. It stands in for 0, whose quantile is -1."""


def _least(values: Floats) -> float:
    return float(values.min(initial=0)) if values.ndim else float(values)


def _greatest(values: Floats) -> float:
    return float(values.max(initial=0)) if values.ndim else float(values)


def _require_drawable(lam: Floats, p: Floats) -> None:
    """Raise a ValueError if a parameter is invalid, or if a draw could pass 2**53."""
    # The extremes are quick to test. Under exp(-49) of the mass is above (sqrt(lam) + 7)^2 / q.
    greatest_p = _greatest(p)
    is_valid = _least(lam) >= 0 and _least(p) >= 0 and greatest_p < 1
    if is_valid and math.sqrt(_greatest(lam)) + 7 < math.sqrt(EXACT_LIMIT * (1 - greatest_p)):
        return
    require_valid(lam, p)
    message = "A draw could pass the limit of 2**53, beyond which doubles skip whole numbers"
    refuse({message: ufuncs.sf(EXACT_LIMIT, lam, p) >= _LEAST_UNIFORM}, lam=lam, p=p)


def as_rng(seed: object) -> Rng:
    """Return a source of random numbers, by the rules of SciPy's `random_state`."""
    if seed is np.random or isinstance(seed, Rng):
        return cast(Rng, seed)  # the module has a RandomState's methods
    if isinstance(seed, int | np.integer):
        return np.random.RandomState(seed)
    raise ValueError(f"`random_state` must be an int, a Generator or a RandomState, not {seed!r}")


def draw(lam: Floats, p: Floats, size: Size, rng: Rng) -> NDArray[np.int64]:
    """Return random counts of the shape `size`, or else of that of the parameters."""
    _require_drawable(lam, p)
    levels = np.asarray(rng.random(np.broadcast(lam, p).shape if size is None else size))
    if not levels.all():
        levels[levels == 0] = _LEAST_UNIFORM
    # One array holds the levels, then their quantiles, and then those as integers. Fresh ones
    # would double the memory, and each would cost a tenth of the time.
    quantiles = ufuncs.ppf(levels, lam, p, out=levels).ravel()
    counts = quantiles.view(np.int64)
    counts[:] = quantiles
    return np.asarray(counts.reshape(levels.shape))
