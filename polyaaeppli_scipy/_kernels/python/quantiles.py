"""The search for a quantile: the least count at which our own tail has reached a level.

The paper searches a table from 0. Here each round takes the tail at a trial count and at the one
below, which confirms a right trial and gives Newton's method its slope after a wrong one.
"""

import numpy as np
from scipy import special

from ..._arguments import Floats
from ..._checks import are_valid
from . import values
from .arithmetic import LOG_HALF, by_case, log1mexp
from .settle import cornish_fisher

NEWTON_ROUNDS = 10  # it needs about 5; more means that rounding has hidden the slope
HALVINGS = 128  # twice the bits of a double, as every other one may only cross a fraction
LARGEST = np.finfo(float).max


def _guess(log_level: Floats, lam: Floats, p: Floats, upper: bool) -> Floats:
    """Return a first trial. It affects only the time of the search."""
    z = special.ndtri_exp(log_level) * (-1 if upper else 1)
    sd = np.sqrt(lam) * np.sqrt(1 + p)
    # Far out the last term would grow like z^3, and the quantile only grows like z^2.
    count = cornish_fisher(z, lam, p, sd, divisor=sd + abs(z) / 4 + 0.2)
    is_in_atom = (log1mexp(log_level) if upper else log_level) <= -lam
    return np.where(is_in_atom, 0, np.floor(np.fmax(count + 0.5, 1)))


def _count_below(k: Floats) -> Floats:
    """Return the next count down that a double can hold."""
    return np.minimum(k - 1, np.nextafter(k, -1))


def _halfway(below: Floats, above: Floats) -> Floats:
    """Return the count halfway through the doubles between two, which suits any scale.

    Positive doubles have the same order as their bits, read as integers.
    """
    low, high = (below + 1).view(np.int64), (above + 1).view(np.int64)
    return np.floor((low + (high - low) // 2).view(np.float64))


def _search_inside(level: Floats, lam: Floats, p: Floats, upper: bool, log: bool) -> Floats:
    """Return the quantiles of levels that are strictly inside their range."""
    sign = -1 if upper else 1
    log_level = level if log else np.log(level)
    # The level is not reached at `below`, and is at `above`.
    below, above = np.full(level.size, -1.0), np.full(level.size, np.inf)
    at = np.arange(level.size)  # the points that are still open
    every = 0 if level.size == 1 else slice(None)  # scalars are quicker than arrays of one
    trial = np.minimum(_guess(log_level[every], lam[every], p[every], upper), LARGEST).reshape(-1)
    for round_ in range(NEWTON_ROUNDS + HALVINGS):
        before = _count_below(trial)
        counts = np.array([before, trial]).T.ravel()
        tails = values.tail(counts, lam[at].repeat(2), p[at].repeat(2), upper=upper, log=log)
        tails = tails.reshape(-1, 2).T
        early, reached = sign * tails >= sign * level[at]
        above[at] = np.where(reached, np.where(early, before, trial), above[at])
        below[at] = np.where(reached, np.where(early, below[at], before), trial)
        goes_on = _count_below(above[at]) > below[at]
        if not np.count_nonzero(goes_on):
            break
        at, trial, tails = at[goes_on], trial[goes_on], tails[:, goes_on]
        # The log of the smaller tail is nearly linear in k.
        logs = np.vstack([tails if log else np.log(tails), log_level[at]])
        last, here, target = np.where(logs[2] > LOG_HALF, log1mexp(logs), logs)
        newton = np.ceil(trial + (target - here) / (here - last))
        is_usable = np.isfinite(newton) & (round_ < NEWTON_ROUNDS)
        trial = np.where(is_usable, newton, _halfway(below[at], above[at]))
        least = np.maximum(below[at] + 1, np.nextafter(below[at], np.inf))
        trial = np.clip(trial, least, np.minimum(above[at], LARGEST))
    return above


def search(level: Floats, lam: Floats, p: Floats, *, upper: bool, log: bool) -> Floats:
    """Return the least count at which the tail has reached the level.

    As in SciPy, the levels at the ends give -1 and infinity.
    """
    least, greatest = (-np.inf, 0) if log else (0, 1)
    first, last = (greatest, least) if upper else (least, greatest)

    def ordinary(level: Floats, lam: Floats, p: Floats) -> Floats:
        return _search_inside(level, lam, p, upper, log)

    def edge(level: Floats, lam: Floats, p: Floats) -> Floats:
        counts = np.where(level == first, -1, np.where(level == last, np.inf, np.nan))
        return np.where(are_valid(lam, p), counts, np.nan)

    is_inside = are_valid(lam, p) & (level > least) & (level < greatest)
    return by_case(is_inside, ordinary, edge, level, lam, p)
