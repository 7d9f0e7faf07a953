"""A search for the least count that passes a test, for many tests at once."""

from collections.abc import Callable

import numpy as np

from .._arguments import Floats, Mask

_MOST_ROUNDS = 2200  # enough to double a stride across all doubles, and to halve it again


def least_count(passes: Callable[[Floats], Mask], below: Floats, above: Floats) -> Floats:
    """Return the least count that passes the test.

    The test must fail at `below` and pass at `above`. While `above` is infinite the search takes
    strides that double, and after that it bisects.
    """
    stride = 1.0
    for _ in range(_MOST_ROUNDS):
        leap = below + np.maximum(stride, np.spacing(abs(below)))
        trial = np.where(above < np.inf, np.floor(below / 2 + above / 2), leap)
        is_open = (trial > below) & (trial < above)
        if not is_open.any():
            break
        passed = passes(np.where(is_open, trial, below + 1))
        below = np.where(is_open & ~passed, trial, below)
        above = np.where(is_open & passed, trial, above)
        stride *= 2
    return above
