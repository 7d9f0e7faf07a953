"""Sums over the masses of a subclass or an option. SciPy's own stop after 1,000 terms."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, cast

import numpy as np
from numpy.typing import ArrayLike
from scipy import special
from scipy.stats import rv_discrete

from .._arguments import Floats, Values
from .._checks import refuse
from .._formulas.expect import MOST_TERMS, values_of
from .._formulas.overflow import Function
from .._formulas.weighted_sum import CHUNK, weighted_sum
from .loc import count_range
from .scipy_private import generic_entropy
from .wrappers import Args, Shapes

if TYPE_CHECKING:
    from .gen import PolyaAeppliGen

_FAR_LEVEL = 1 - 1e-15  # a sum goes at least to this quantile, even through masses of 0
_FIRST_CHUNK = 64
_ROUNDING_OF_A_TAIL = 1e-14
_MOST_CANCELLATION = 1e8  # which leaves half the digits of a moment


def can_sum(dist: PolyaAeppliGen, shapes: Shapes) -> bool:
    """Return whether the counts have a first one and go up by 1. Other sums are left to SciPy."""
    first, _ = dist._get_support(*shapes)
    return dist.inc == 1 and bool(np.isfinite(first).all())


def _masses(dist: PolyaAeppliGen, k: Floats, shapes: Shapes) -> Floats:
    with np.errstate(under="ignore"):
        return np.broadcast_to(dist._pmf(k, *shapes), k.shape)


def _nonzero_masses(
    dist: PolyaAeppliGen, shapes: Shapes, low: float, high: float
) -> Iterator[tuple[Floats, Floats]]:
    """Yield counts and their masses in chunks, from `low` until `high` or until they underflow."""
    far = np.asarray(dist._ppf(np.array(_FAR_LEVEL), *shapes)).item()
    start, size = low, _FIRST_CHUNK
    while start <= high:
        if not max(start, min(far, high)) - low < MOST_TERMS:
            raise ValueError("A sum over this distribution would pass the limit of 2**28 terms.")
        k = np.arange(start, min(start + size, high + 1), dtype=np.float64)
        masses = _masses(dist, k, shapes)
        if masses.any():
            yield k[masses != 0], masses[masses != 0]
        elif start > far:
            break
        start, size = start + size, min(2 * size, CHUNK)


def entropies(dist: PolyaAeppliGen, shapes: Shapes) -> Floats:
    """Return the entropy for each set of shapes, from a subclass's own hook or else by a sum."""
    is_generic = getattr(dist._entropy, "__func__", None) is generic_entropy
    has_own_hook = "_entropy" in dist._changes() and not is_generic

    def entropy(*scalars: Any) -> Any:
        if not dist._argcheck(*scalars):
            return np.nan
        if has_own_hook or not can_sum(dist, scalars):
            return dist._entropy(*scalars)  # as in SciPy, a hook need not take arrays
        low, high = dist._get_support(*scalars)
        chunks = _nonzero_masses(dist, scalars, low, high)
        return sum(special.entr(masses).sum() for _, masses in chunks)

    return np.asarray(np.vectorize(entropy, otypes=[float])(*shapes))


def raw_moments(dist: PolyaAeppliGen, order: int, shapes: Args) -> Floats:
    """Return the mean of ``X**order`` for each set of shapes."""

    def raw_moment(*scalars: float) -> np.float64:
        return dist.expect(lambda k: k**order, scalars)

    return np.asarray(np.vectorize(raw_moment, otypes=[float])(*shapes))


def shifted_moments(dist: PolyaAeppliGen, order: int, shapes: Shapes, loc: Floats) -> Values:
    """Return SciPy's mean of ``(X + loc)**order``, unless its sum over powers of `loc` cancels."""
    moments = rv_discrete.moment(dist, order, *shapes, loc=loc)
    if order > 1 and np.any(loc < 0):
        sizes = rv_discrete.moment(dist, order, *shapes, loc=abs(loc))
        message = (
            "For a subclass or an option, this `loc` cancels the digits of `moment`. "
            "Use `expect(lambda k: k**order)`, or `stats`"
        )
        refuse({message: np.abs(sizes) > _MOST_CANCELLATION * np.abs(moments)}, loc=loc)
    return moments


def _weighted_total(
    dist: PolyaAeppliGen, func: Function | None, shapes: Shapes, loc: float, low: float, high: float
) -> Any:
    """Return the sum of ``func(k + loc) * pmf(k)``. `func` sees only counts that have some mass."""
    first, last, mode, greatest_mass = np.inf, -np.inf, np.nan, -np.inf
    for k, masses in _nonzero_masses(dist, shapes, low, high):
        first, last = min(first, k[0]), k[-1]
        if not masses.max() <= greatest_mass:
            mode, greatest_mass = k[masses.argmax()], masses.max()
    if first > last:
        return np.float64(0)

    def values_at(k: Floats) -> Any:
        has_mass = _masses(dist, k, shapes) != 0
        if not has_mass.any():
            return np.zeros(k.shape)
        found = values_of(func, k[has_mass] + loc)
        values = np.zeros(k.shape, found.dtype)
        values[has_mass] = found
        return values

    def root_masses(k: Floats) -> Floats:
        return np.sqrt(_masses(dist, k, shapes))

    return weighted_sum(values_at, root_masses, first, mode, last, loc).total


def _chance_between(dist: PolyaAeppliGen, shapes: Shapes, low: float, high: float) -> np.float64:
    """Return the chance of the counts from `low` to `high`. As in SciPy, `sf` defines it.

    Far below the mean that difference cancels. There `cdf` gives the digits, unless a subclass has
    changed just one of the two tails.
    """
    below, up_to = np.ravel(dist.cdf([low - 1, high], *shapes))
    from_low, above = np.ravel(dist.sf([low - 1, high], *shapes))
    by_cdf, by_sf = up_to - below, from_low - above
    is_cdf_better = up_to < from_low and abs(by_cdf - by_sf) < _ROUNDING_OF_A_TAIL
    return np.float64(by_cdf if is_cdf_better else by_sf)


def expect(
    dist: PolyaAeppliGen,
    func: Function | None,
    shapes: Shapes,
    loc: float,
    lb: ArrayLike | None,
    ub: ArrayLike | None,
    conditional: bool,
) -> np.float64:
    """Return the mean of ``func(X)`` for one valid set of shapes."""
    first, last = dist._get_support(*shapes)
    low, high = count_range(lb, ub, loc, first, last)
    total = _weighted_total(dist, func, shapes, loc, low, high)
    if conditional:
        with np.errstate(all="ignore"):
            total = total / _chance_between(dist, shapes, low, high)
    return cast(np.float64, total)  # or complex, if `func` is
