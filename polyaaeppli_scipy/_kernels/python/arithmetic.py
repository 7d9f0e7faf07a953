"""The few operations that cancel if written plainly, and a way to split points between methods.

Here and in the modules above, an argument is a NumPy scalar or an array with the points along its
last axis. Rare points may overflow on a branch that is then discarded, so the caller turns warnings
off.
"""

from collections.abc import Callable

import numpy as np

from ..._arguments import Floats, Mask

LOG_HALF = -np.log(2)


def by_case(
    condition: Mask,
    if_true: Callable[..., Floats],
    if_false: Callable[..., Floats],
    *args: Floats | Mask,
) -> Floats:
    """Return ``if_true(*args)`` where the condition holds, and ``if_false(*args)`` elsewhere.

    Each function sees only its own points. They run along the last axis of the result.
    """
    chosen = np.count_nonzero(condition)
    if chosen in (0, condition.size):
        return if_true(*args) if chosen else if_false(*args)
    yes, no = np.flatnonzero(condition), np.flatnonzero(~condition)
    values = if_true(*(arg[yes] for arg in args))
    result = np.empty((*values.shape[:-1], condition.size))
    result[..., yes], result[..., no] = values, if_false(*(arg[no] for arg in args))
    return result


def log1mexp(x: Floats) -> Floats:
    """Return log(1 - exp(x)): the log of a complement."""
    return np.where(x > LOG_HALF, np.log(-np.expm1(x)), np.log1p(-np.exp(x)))


def _atanh_rest(square: Floats, terms: int) -> Floats:
    """Return (atanh(y) - y) / y^3 = 1/3 + y^2 / 5 + ..., from y^2."""
    total = square / (2 * terms + 1)
    for j in range(terms - 1, 1, -1):
        total += 1 / (2 * j + 1)
        total *= square
    return total + 1 / 3


def small_log1pmx(x: Floats) -> Floats:
    """Return log(1 + x) - x for |x| <= 1/2, from log(1 + x) = 2 atanh(y)."""
    y = x / (2 + x)
    return y * (2 * y * y * _atanh_rest(y * y, 17) - x)  # y^2 <= 1/9, and 9^-17 < 2^-53


def atan_shortfall(x: Floats) -> Floats:
    """Return 1 - atan(x) / x, for an array. Only a large x pays for an arctangent."""
    square = x * x
    shortfall = square * _atanh_rest(-square, 8)
    is_large = square >= 0.01
    large = x[is_large]
    shortfall[is_large] = 1 - np.arctan(large) / large
    return shortfall


def versine_and_sine(t: Floats) -> tuple[Floats, Floats]:
    """Return 1 - cos t and sin t, each to full relative precision, from one tangent."""
    tangent = np.tan(0.5 * t)
    sine = 2 * tangent / (1 + tangent * tangent)
    return tangent * sine, sine
