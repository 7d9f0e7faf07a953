"""The secant method inside a bracket, for many equations at once.

SciPy's `brentq` takes one equation, and its `find_root` is too new to require and takes a
millisecond to start.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from .._arguments import Floats, Indices

Equations: TypeAlias = Callable[[Floats, Indices], Floats]
"""A function that takes a point for each of some equations, and the numbers of those equations."""

# Until the root is bracketed the search takes strides, which grow with the distance covered.
_FIRST_STRIDE = 0.05
_GROWTH = 1.5
# The longest secant step shrinks each round, so one that creeps gives way to strides or bisection.
_LONGEST_SECANT = 8.0
_SHRINKAGE = 0.7
_MOST_ROUNDS = 200  # secants end by round 110, and bisection needs 60 more
_TOLERANCE = 1e-15
_NEARBY = 0.01  # from further off, a steep secant could be taken for convergence


def falling_root(
    f: Equations, start: Floats, limits: tuple[float, float], scale: float = 0
) -> Floats:
    """Return, for each start, the point at which `f` falls through 0.

    It is infinite if it lies past the limits, and NaN if `f` is not finite there. The tolerance is
    relative to ``abs(root) + scale``. Call this with NumPy's warnings off.
    """
    low, high = limits
    roots = np.empty(start.size)
    # From here on, each array has an entry for each equation that is still unsolved.
    rows = np.arange(start.size)
    x = origin = start.clip(low, high)
    below, above = np.full(start.size, -np.inf), np.full(start.size, np.inf)
    last_value = last_step = step_before = np.full(start.size, np.nan)

    for round_ in range(_MOST_ROUNDS):
        if rows.size == 0:
            return roots
        value = f(x, rows)
        is_below = value > 0
        below, above = np.where(is_below, x, below), np.where(is_below, above, x)
        width, size = above - below, abs(x) + scale
        step = value * last_step / (last_value - value)
        secant = x + step

        # Each error is about the product of the two before it, which gives the next one.
        tolerance = _TOLERANCE * size
        is_close = step * step <= tolerance * abs(step_before)
        has_converged = is_close & (abs(last_step) <= _NEARBY * size)
        is_past_limits = x == np.where(is_below, high, low)
        is_done = has_converged | is_past_limits | (width <= tolerance)
        is_done |= (value == 0) | np.isnan(value)

        direction = np.where(is_below, 1.0, -1.0)
        stride = direction * (_FIRST_STRIDE + _GROWTH * abs(x - origin))
        safe_trial = np.where(width < np.inf, (below + above) / 2, x + stride)
        is_short = abs(step) < _LONGEST_SECANT * _SHRINKAGE**round_
        is_trusted = is_short & (secant > below) & (secant < above)
        trial = np.where(is_trusted, secant, safe_trial).clip(low, high)
        last_value, last_step, step_before = value, trial - x, last_step

        if is_done.any():
            root = np.where(is_past_limits, direction * np.inf, np.where(has_converged, secant, x))
            roots[rows[is_done]] = np.where(np.isfinite(value), root, np.nan)[is_done]
            left = np.flatnonzero(~is_done)
            rows, origin, trial = rows[left], origin[left], trial[left]
            below, above, last_value = below[left], above[left], last_value[left]
            last_step, step_before = last_step[left], step_before[left]
        x = trial
    raise RuntimeError("The search for a root of the likelihood did not end.")
