"""The search for where a user's function overflows, as opposed to being infinite in its own right.

``log(1 + exp(k))`` is infinite from k = 710 only because a double cannot hold ``exp(k)``, whereas
``1 / k`` is infinite at 0. A sum may stop short of the first, but must report the second.
"""

import math
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from .._arguments import Floats, Mask
from .bisection import least_count

Function: TypeAlias = Callable[[Floats], Any]

HUGE = 1e200
"""The size past which a function on its way to infinity is overflowing, and not jumping."""

_LARGEST_USABLE = 1e300  # which leaves room for a sum
_LOG_OF_AN_OVERFLOW = 300  # the log of the largest double is above this, even to base 10
_WHERE_FACTORIALS_OVERFLOW = (170, 171, 172)  # for (k + 1)!, k! and gamma(k)


def size_at(func: Function, count: float) -> Any:
    """Return the absolute value of `func` at one count."""
    return abs(func(np.array([count], dtype=np.float64))[0])


def is_usable(func: Function, count: float) -> bool:
    """Return whether `func` is small enough at this count to be summed."""
    return bool(size_at(func, count) <= _LARGEST_USABLE)


def overflows_inside(func: Function, count: float, loc: float) -> bool:
    """Return whether `func` is unusable at this count because a number in it is out of range."""
    if count + loc in _WHERE_FACTORIALS_OVERFLOW:  # SciPy does not report those
        return True
    try:
        with np.errstate(all="ignore", over="raise", under="raise"):
            func(np.array([count], dtype=np.float64))
    except FloatingPointError:
        return True
    return False


def last_before_overflow(func: Function, inside: float, end: float, loc: float) -> float:
    """Return the last usable count on the way from `inside` to `end`.

    If `func` does not overflow on that way, it is `end`. `func` must be usable at `inside`.
    `loc` is what it adds to a count before the user's own function sees it.
    """
    if size_at(func, end) < np.inf:
        return end
    direction = np.sign(end - inside)

    def is_too_far(distance: Floats) -> Mask:
        return np.array(not is_usable(func, inside + direction * distance))

    distance = least_count(is_too_far, np.array(0.0), np.array(abs(end - inside)))
    unusable = float(inside + direction * distance)
    usable = float(unusable - direction)

    size = size_at(func, usable)
    if size > HUGE or overflows_inside(func, unusable, loc):
        return usable
    if not inside < usable:
        return end
    # The factorial of some other rising function of the count overflows without a report too. That
    # shows as a NaN, or as an infinity after values that grow as its log would.
    has_grown = size > max(_LOG_OF_AN_OVERFLOW, size_at(func, usable - 1))
    return usable if has_grown or math.isnan(size_at(func, unusable)) else end
