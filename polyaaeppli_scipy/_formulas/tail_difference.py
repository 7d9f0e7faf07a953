"""The log chance of the counts between two ends, from the log tails at those ends."""

from collections.abc import Iterable

import numpy as np

from .._arguments import Floats


@np.errstate(all="ignore")
def log_chance_between(logcdfs: Iterable[Floats], logsfs: Iterable[Floats]) -> Floats:
    """Return the log of the rise of the cdf. Each argument has the lower end, and then the upper.

    It is a difference of the tails on the counts' own side, in logs, which keeps its digits however
    far out they are.
    """
    (below, up_to), (from_low, above) = logcdfs, logsfs
    is_lower = up_to < from_low
    larger, smaller = np.where(is_lower, up_to, from_low), np.where(is_lower, below, above)
    return np.asarray(larger + np.log(-np.expm1(smaller - larger)))
