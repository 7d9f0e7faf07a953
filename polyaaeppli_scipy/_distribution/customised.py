"""The public methods of an instance that has overrides or options.

They convert the arguments as the shortcuts do, and then go through SciPy's wrappers and so through
every hook. A subclass may have other shapes, so these take SciPy's ``*args, **kwds``.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special
from scipy.stats import rv_discrete

from .._arguments import as_array, as_floats, as_scalar
from .._formulas import expect as sums
from .._formulas import moments as formulas
from .._formulas.draws import Seed, Size, as_loc, as_rng
from .._formulas.overflow import Function
from .loc import is_zero, subtract_loc
from .overrides import LAW, MASSES, MOMENTS
from .scipy_private import broadcast_for_draws, split_arguments

Method = Callable[..., Any]
_FAR_LEVEL = 1 - 1e-15


def parse(dist: Any, args: Sequence[Any], kwds: Mapping[str, Any]) -> tuple[list[Any], Any]:
    """The shapes, of which the first two become floats, and `loc`."""
    shapes, loc = split_arguments(dist, args, kwds)
    return [*map(as_floats, shapes, dist.shapes.split(", ")[:2]), *map(as_array, shapes[2:])], loc


def _where_valid(dist: Any, values: Any, shapes: Sequence[Any], loc: ArrayLike = 0) -> Any:
    valid = np.logical_and(dist._argcheck(*shapes), ~np.isnan(as_floats(loc, "loc")))
    return np.where(valid, values, dist.badvalue)[()]


def of_counts(name: str) -> Method:
    def method(dist: Any, /, k: ArrayLike, *args: Any, **kwds: Any) -> Any:
        shapes, loc = parse(dist, args, kwds)
        values = getattr(rv_discrete, name)(dist, as_floats(subtract_loc(k, loc), "k"), *shapes)
        return _where_valid(dist, values, shapes)  # SciPy's logcdf(inf) skips the check

    return method


def of_levels(name: str) -> Method:
    """SciPy's `ppf`, for any of the four. Its own misplaces `loc` before version 1.17."""
    is_log = name.startswith("ilog")
    level_name, ends = ("logq", [-np.inf, 0]) if is_log else ("q", [0, 1])
    before_first = ends[name.endswith("sf")]

    def method(dist: Any, /, *args: Any, **kwds: Any) -> Any:
        level, *rest = (kwds.pop(level_name), *args) if level_name in kwds else args
        shapes, loc = parse(dist, rest, kwds)
        level, shift, *shapes = np.broadcast_arrays(
            as_floats(level, level_name), as_floats(loc, "loc"), *shapes
        )
        low, high = dist._get_support(*shapes)
        counts = np.where(level == before_first, low - 1.0, high)
        inside = (level > ends[0]) & (level < ends[1]) & (dist._argcheck(*shapes) != 0)
        if inside.any():
            counts[inside] = getattr(dist, "_" + name)(*(x[inside] for x in (level, *shapes)))
        is_level = (level >= ends[0]) & (level <= ends[1])
        with np.errstate(invalid="ignore"):
            return _where_valid(
                dist, np.where(is_level, counts + shift, dist.badvalue), shapes, shift
            )

    return method


def in_closed_form(method: Method, leading: str = "") -> Method:
    """For a method that has no hook: it honours `_argcheck`, and refuses another law."""

    def checked(dist: Any, /, *args: Any, **kwds: Any) -> Any:
        require_unchanged(dist, method.__name__, LAW)
        options = {name: kwds.pop(name) for name in ("order",) if name in kwds}
        args = (kwds.pop(leading), *args) if leading in kwds else args
        first = args[: bool(leading)]
        shapes, loc = parse(dist, args[len(first) :], kwds)
        values = method(dist, *first, *shapes, loc, **options)
        if isinstance(values, tuple):
            return tuple(_where_valid(dist, each, shapes, loc) for each in values)
        return _where_valid(dist, values, shapes, loc)

    return checked


def require_unchanged(dist: Any, name: str, hooks: frozenset[str]) -> None:
    if changed := sorted(dist._overridden & hooks):
        raise NotImplementedError(
            f"`{name}` is a formula for the Pólya-Aeppli law itself, and this distribution "
            f"changes {', '.join(changed)}. Override `{name}` too."
        )


def _far_count(dist: Any, shapes: Sequence[Any]) -> float:
    """A count that a sum over the masses must reach, even through masses of 0."""
    return float(np.asarray(dist._ppf(np.array(_FAR_LEVEL), *shapes)).item())


def _is_on_a_plain_grid(dist: Any, shapes: Sequence[Any]) -> bool:
    """If not, sums are left to SciPy."""
    return dist.inc == 1 and bool(np.isfinite(dist._get_support(*shapes)[0]).all())


def raw_moment(dist: Any, order: int, *shapes: Any) -> Any:
    """What stands behind the inherited `_munp`."""
    if not dist._overridden & MASSES:
        return formulas.raw_moment(order, *parse(dist, shapes, {})[0], np.zeros(()))  # type: ignore[call-arg]  # two shapes
    one = partial(expect, dist, lambda k: k**order)
    return np.vectorize(lambda *each: one(each), "d")(*shapes)


def moment(dist: Any, /, order: int, *args: Any, **kwds: Any) -> Any:
    order, (shapes, loc) = formulas.as_order(order), parse(dist, args, kwds)
    loc = as_floats(loc, "loc")
    if dist._overridden & MOMENTS:
        return rv_discrete.moment(dist, order, *shapes, loc=loc)
    return _where_valid(dist, formulas.raw_moment(order, shapes[0], shapes[1], loc), shapes, loc)


def entropy(dist: Any, /, *args: Any, **kwds: Any) -> Any:
    shapes, loc = parse(dist, args, kwds)
    if dist._has_own_entropy() or not _is_on_a_plain_grid(dist, shapes):
        return rv_discrete.entropy(dist, *shapes, loc=as_floats(loc, "loc"))
    if not dist._overridden & MASSES:
        return _where_valid(dist, dist._entropy(*shapes), shapes, loc)

    def one(*each: Any) -> float:
        if not dist._argcheck(*each):
            return np.nan
        low, high = dist._get_support(*each)
        far = _far_count(dist, each)
        chunks = sums.nonzero_masses(lambda k: dist._pmf(k, *each), low, high, far)
        return float(sum(special.entr(masses).sum() for _, masses in chunks))

    return _where_valid(dist, np.vectorize(one, "d")(*shapes), shapes, loc)


def expect(
    dist: Any,
    /,
    func: Function | None = None,
    args: Sequence[Any] = (),
    loc: float = 0,
    lb: float | None = None,
    ub: float | None = None,
    conditional: bool = False,
    *limits: Any,
    **named_limits: Any,
) -> Any:
    shapes, loc = parse(dist, args, {})[0], as_scalar(loc, "loc")
    for shape, name in zip(shapes[:2], ("lam", "p"), strict=False):
        as_scalar(shape, name)
    if not dist._argcheck(*shapes) or np.isnan(loc):
        return np.float64(dist.badvalue)
    if not dist._overridden & (LAW if conditional else MASSES):
        return sums.expect(func, shapes[0], shapes[1], loc, lb, ub, conditional)
    if not _is_on_a_plain_grid(dist, shapes):
        bounds: Any = (lb, ub, conditional, *limits)
        return rv_discrete.expect(dist, func, tuple(shapes), loc, *bounds, **named_limits)  # type: ignore[arg-type]  # its stub is too narrow

    low, high = sums.count_range(lb, ub, loc, *dist._get_support(*shapes))
    far = _far_count(dist, shapes)
    total = sums.sum_for_any_law(func, lambda k: dist._pmf(k, *shapes), loc, low, high, far)
    with np.errstate(all="ignore"):
        return total / (dist.sf(low - 1, *shapes) - dist.sf(high, *shapes) if conditional else 1)


def stats(dist: Any, /, *args: Any, moments: str = "mv", **kwds: Any) -> Any:
    if len(args) == dist.numargs + 2:
        args, moments = args[:-1], args[-1]
    shapes, loc = parse(dist, args, kwds)
    with np.errstate(all="ignore"):
        return rv_discrete.stats(dist, *shapes, loc=as_floats(loc, "loc"), moments=moments)  # type: ignore[call-overload]  # its stub lists the strings


def support(dist: Any, /, *args: Any, **kwds: Any) -> Any:
    shapes, loc = parse(dist, args, kwds)
    if as_array(loc).dtype.kind not in "iu":
        loc = as_floats(loc, "loc")
    with np.errstate(invalid="ignore"):
        return rv_discrete.support(dist, *shapes, loc=loc)


def interval(dist: Any, /, confidence: ArrayLike, *args: Any, **kwds: Any) -> tuple[Any, Any]:
    """SciPy takes the upper end from `ppf`, which loses the far tail."""
    confidence = as_floats(confidence, "confidence")
    if np.any((confidence < 0) | (confidence > 1)):
        raise ValueError("`confidence` must be between 0 and 1 inclusive")
    tail = (1 - confidence) / 2
    return dist.ppf(tail, *args, **kwds), dist.isf(tail, *args, **kwds)


def rvs(dist: Any, /, *args: Any, **kwds: Any) -> Any:
    after_loc = dist.numargs + 1
    size, seed, *surplus = [*args[after_loc:], None, None]
    size, seed = kwds.pop("size", size), kwds.pop("random_state", seed)
    shapes, loc = parse(dist, args if len(surplus) > 2 else args[:after_loc], kwds)
    if not np.all(dist._argcheck(*shapes)):
        raise ValueError(f"Domain error in arguments: `{dist.shapes}` must pass `_argcheck`.")
    return draw_shifted(dist, shapes, loc, size, seed)


def draw_shifted(dist: Any, shapes: Sequence[Any], loc: ArrayLike, size: Size, seed: Seed) -> Any:
    shift = 0 if is_zero(loc) else as_loc(loc)
    if size is None and is_zero(shift) and not any(map(np.ndim, shapes)):
        size = ()  # SciPy's broadcasting would take most of the time
    else:
        shapes, shift, size = broadcast_for_draws(dist, shapes, shift, size)
    rng = dist.random_state if seed is None else as_rng(seed)
    counts = dist._rvs(*shapes, size=size, random_state=rng)
    counts = np.asarray(counts if is_zero(loc) else counts + shift).astype(np.int64, copy=False)
    return int(counts) if size == () else counts
