"""The steps between a public method and its hook: conversion, `loc`, and masks.

A mask keeps invalid parameters, and points outside the support, away from a hook. Our own hooks
need none, and masks cost more than the kernels do. So they are used only where a subclass or an
option has changed the distribution.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import Floats, Values, as_array, as_floats, as_shapes
from .._formulas.draws import Seed, Size, as_rng
from .._kernels.signature import Kernel
from .loc import add_loc, is_default, loc_for_draws, subtract_loc
from .scipy_private import broadcast_for_draws, split_arguments

if TYPE_CHECKING:
    from .gen import PolyaAeppliGen

Args: TypeAlias = Sequence[ArrayLike]
Kwds: TypeAlias = Mapping[str, ArrayLike]
Shapes: TypeAlias = Sequence[Any]
"""The arrays `lam` and `p`, and any further shapes that a subclass has."""

Hook: TypeAlias = Callable[..., Floats]
"""A function of the points and the shapes."""

_INTEGERS = (int, np.integer)


def run_kernel(kernel: Kernel, x: ArrayLike, lam: ArrayLike, p: ArrayLike, name: str) -> Floats:
    """Return the kernel's values for arguments of any dtype. Errors call x by `name`."""
    points = as_floats(x, name)
    lam, p = as_shapes(lam, p)
    # Integer counts have just been copied to floats. Writing the result over that copy, if it has
    # the right shape, halves the memory and saves the time of fresh pages.
    is_our_copy = type(x) is np.ndarray and x.ndim > 0 and x.dtype.kind in "iu"
    if is_our_copy and lam.shape in ((), points.shape) and p.shape in ((), points.shape):
        return kernel(points, lam, p, out=points)
    return kernel(points, lam, p)


def _has_integer_type(k: ArrayLike) -> bool:
    return isinstance(k, _INTEGERS) or (type(k) is np.ndarray and k.dtype.kind in "iu")


def has_fractions(k: ArrayLike) -> bool:
    """Return whether any of the points lies between two whole numbers."""
    if _has_integer_type(k):
        return False
    points = as_floats(k, "k")
    if points.ndim == 0:  # NumPy's route would take half the time of a scalar call
        return float(points) % 1 > 0
    return bool(np.count_nonzero(np.floor(points) < points))


def without_fractions(k: ArrayLike) -> ArrayLike:
    """Return the points with -1 in place of each fraction, since neither has any mass."""
    if _has_integer_type(k):
        return k
    points = as_floats(k, "k")
    return np.where(np.floor(points) < points, -1, points) if has_fractions(points) else points


def converted(dist: PolyaAeppliGen, shapes: Args) -> Shapes:
    """Return the shapes as arrays: `lam` and `p` in float64, and any others in their own dtype."""
    names = str(dist.shapes).split(", ")
    lam_and_p = [as_floats(shape, name) for shape, name in zip(shapes[:2], names, strict=False)]
    return lam_and_p + [as_array(shape) for shape in shapes[2:]]


def parse(dist: PolyaAeppliGen, args: Args, kwds: Kwds) -> tuple[Shapes, ArrayLike]:
    """Return the shapes of a call as arrays, and its `loc` as it was given."""
    shapes, loc = split_arguments(dist, args, kwds)
    return converted(dist, shapes), loc


def where_valid(
    dist: PolyaAeppliGen, values: ArrayLike, shapes: Shapes, loc: ArrayLike = 0
) -> Values:
    """Return the values, with `badvalue` where the shapes are invalid or `loc` is NaN."""
    is_valid = np.logical_and(dist._argcheck(*shapes), ~np.isnan(as_floats(loc, "loc")))
    return np.where(is_valid, values, dist.badvalue)[()]


def mass_or_tail(
    dist: PolyaAeppliGen,
    hook: Hook,
    scipys_method: Callable[..., ArrayLike],
    k: ArrayLike,
    args: Args,
    kwds: Kwds,
) -> Values:
    """Return a mass or a tail, from the hook. `scipys_method` runs the same hook inside masks."""
    shapes, loc = split_arguments(dist, args, kwds)
    k = subtract_loc(k, loc)
    if not dist._changes():
        return hook(k, *shapes)
    shapes = converted(dist, shapes)
    values = scipys_method(dist, as_floats(k, "k"), *shapes)
    return where_valid(dist, values, shapes)  # SciPy's logcdf(inf) skips that check


def quantile(
    dist: PolyaAeppliGen,
    hook: Hook,
    level: Floats,
    args: Args,
    kwds: Kwds,
    ends: tuple[float, float],
) -> Values:
    """Return a quantile. `ends` are the levels before the first count and at the last one."""
    shapes, loc = split_arguments(dist, args, kwds)
    if not dist._changes():
        return add_loc(hook(level, *shapes), loc)

    # These masks are our own: SciPy has none for log levels, and misplaces `loc` before 1.17.
    level, loc, *shapes = np.broadcast_arrays(
        level, as_floats(loc, "loc"), *converted(dist, shapes)
    )
    first, last = dist._get_support(*shapes)
    counts = np.where(level == ends[0], first - 1.0, last)
    inside = np.logical_and(dist._argcheck(*shapes), (level > min(ends)) & (level < max(ends)))
    if inside.any():
        counts[inside] = hook(level[inside], *(shape[inside] for shape in shapes))
    is_level = (level >= min(ends)) & (level <= max(ends))
    return where_valid(dist, np.where(is_level, add_loc(counts, loc), dist.badvalue), shapes, loc)


def draw(
    dist: PolyaAeppliGen, shapes: Shapes, loc: ArrayLike, size: Size, seed: Seed
) -> int | NDArray[np.int64]:
    """Return the draws of the hook `_rvs`, shifted by `loc`."""
    # Our own hook checks its parameters, and names the first that is invalid.
    if dist._changes() and not np.all(dist._argcheck(*shapes)):
        raise ValueError(f"Domain error in arguments: `{dist.shapes}` must pass `_argcheck`.")
    is_shifted = not is_default(loc)
    shift = loc_for_draws(loc) if is_shifted else 0
    if size is None and not is_shifted and all(shape.ndim == 0 for shape in shapes):
        size = ()  # for one draw, SciPy's broadcasting would take most of the time
    else:
        shapes, shift, size = broadcast_for_draws(dist, shapes, shift, size)
    rng = dist.random_state if seed is None else as_rng(seed)
    hook: Callable[..., ArrayLike] = dist._rvs
    counts = np.asarray(hook(*shapes, size=size, random_state=rng))
    if is_shifted:
        counts = counts + shift
    counts = counts.astype(np.int64, copy=False)
    return int(counts) if size == () else counts
