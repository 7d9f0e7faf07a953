"""The secant method inside a bracket, for one equation or for many at once.

SciPy's `brentq` takes one equation, and its `find_root` is too new to require and takes a
millisecond to start. Here the same steps run on NumPy scalars, which are quick, or on arrays.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

Each: TypeAlias = Any
"""A NumPy scalar for one problem, or an array with an entry for each of many."""

Rows: TypeAlias = Any
"""An index that picks, from an `Each`, the problems that are still open."""

_FIRST_STRIDE, _GROWTH = 0.05, 1.5  # a step that seeks a bracket grows with the distance covered
_LONGEST_SECANT, _SHRINKAGE = 8.0, 0.7  # a secant that creeps gives way to strides or bisection
_MOST_ROUNDS = 200  # secants end by round 110, and bisection needs 60 more
_TOLERANCE = 1e-15
_NEARBY = 0.01  # from further off, a steep secant could be taken for convergence


def where(condition: Each, if_true: Each, if_false: Each) -> Each:
    """`np.where`, at a twentieth of its cost for scalars."""
    if isinstance(condition, np.ndarray):
        return np.where(condition, if_true, if_false)
    return np.float64(if_true if condition else if_false)


def clip(x: Each, low: float, high: float) -> Each:
    return where(x < low, low, where(x > high, high, x))


def falling_root(
    f: Callable[[Each, Rows], Each], start: Each, limits: tuple[float, float], scale: float = 0
) -> Each:
    """Where `f` falls through 0; infinite if that is past the limits, and NaN where `f` is.

    The tolerance is relative to ``abs(root) + scale``. Call it with NumPy's warnings off.
    """
    is_many = isinstance(start, np.ndarray)
    roots, rows = (np.full(start.size, np.nan), np.arange(start.size)) if is_many else (np.nan, ())
    x = origin = clip(start, *limits)
    below, above = x - np.inf, x + np.inf
    last_value = last_step = step_before = x * np.nan
    for passed in range(_MOST_ROUNDS):
        value = f(x, rows)
        rising, size = value > 0, abs(x) + scale
        below, above = where(rising, x, below), where(rising, above, x)
        step = value * last_step / (last_value - value)
        # Each error is about the product of the two before it, which gives the next one.
        is_close = step * step <= _TOLERANCE * size * abs(step_before)
        has_converged = is_close & (abs(last_step) <= _NEARBY * size)
        is_exact = (value == 0) | (above - below <= _TOLERANCE * size)
        is_past = x == where(rising, limits[1], limits[0])
        is_done = has_converged | is_exact | is_past | (value != value)
        stride = where(rising, 1, -1) * (_FIRST_STRIDE + _GROWTH * abs(x - origin[rows]))
        if is_done.any() if is_many else is_done:
            found = where(is_past, stride * np.inf, where(has_converged, x + step, x)) + 0 * value
            if not is_many:
                return found
            roots[rows[is_done]] = found[is_done]  # type: ignore[index]  # arrays, as `is_many`
        is_trusted = (x + step > below) & (x + step < above)
        is_trusted &= abs(step) < _LONGEST_SECANT * _SHRINKAGE**passed
        safe = where(above - below < np.inf, (below + above) / 2, x + stride)
        trial = clip(where(is_trusted, x + step, safe), *limits)
        state = rows, trial, below, above, value, trial - x, last_step
        if is_many and is_done.all():
            return roots
        rows, x, below, above, last_value, last_step, step_before = (
            (each[~is_done] for each in state) if is_many else state
        )
    raise RuntimeError("The search for a root of the likelihood did not end.")
