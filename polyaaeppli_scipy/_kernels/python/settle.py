"""Quantiles of the levels that are far from a step, by two estimates whose errors are known.

Neither needs a tail. A level within an estimate's margin of a step is left as NaN, for the search
in `quantiles`. The idea is that of Giles for Poisson (ACM TOMS 42, 2016).
"""

import numpy as np
from scipy import special

from ..._arguments import Floats
from ..._checks import are_valid

NORMAL_LAM = 10
NORMAL_TAIL = 3.2e-5  # so that |z| < 4
EXPANSION_MARGIN = 0.09
"""Twice the worst error of Cornish and Fisher's count, in units of (1 + z^4) / (lam q).

That error is measured, not proved, from NORMAL_LAM up and for tails above NORMAL_TAIL.
tests/kernels/test_quantiles.py measures it again.
"""

Z_MARGIN = 2.0**-25
"""Standard deviations that cover the rounding of z, of the count and of the tails.

It holds for the count wherever this margin is under half a count, as it must be to settle one.
"""

WALK_MEAN, MOST_WALK = 64, 256
WALK_AT_ONCE = 8  # the steps before the points that have arrived are dropped
WALK_MARGIN = 2.0**-36
"""64 times the error of a walk's sum, whose steps each add 6 roundings to positive terms."""

STEPS_IN_A_SEARCH = 64
"""A search takes about as long as this many steps of a walk, and one more for each point."""


def cornish_fisher(z: Floats, lam: Floats, p: Floats, sd: Floats, divisor: Floats) -> Floats:
    """Return the count at a normal quantile z, to third order (Abramowitz and Stegun 26.2.49).

    `sd` is q times the standard deviation. The last term is over `divisor`, which is `sd` in the
    expansion itself. The steps of the cdf are at the half counts.
    """
    q, square = 1 - p, z * z
    third, fourth = (1 + p * (4 + p)) / (1 + p), 1 + p * (10 + p)
    cubic = ((square - 3) * fourth - q * q) / 24 - (2 * square - 5) * third * third / 36
    return (lam + sd * z + (square - 1) * third / 6 + cubic * z / divisor) / q


def _by_normal(level: Floats, lam: Floats, p: Floats) -> Floats:
    """Return the quantiles for many clusters, by rounding Cornish and Fisher's count."""
    z, sd = special.ndtri(level), np.sqrt(lam * (1 + p))
    count = cornish_fisher(z, lam, p, sd, sd)
    whole, square = np.rint(count), z * z
    margin = (EXPANSION_MARGIN * (1 + square * square) / lam + Z_MARGIN * sd) / (1 - p)
    return np.where(abs(count - whole) + margin < 0.5, whole, np.nan)


def _is_worth_a_walk(level: Floats, lam: Floats, p: Floats) -> bool:
    """Return whether a walk is quicker than a search. It is not for few points that go far."""
    # Under exp(-t^2) of the mass is above (sqrt(lam) + t)^2 / q.
    farthest = (np.sqrt(lam) + np.sqrt(-np.log1p(-level))) ** 2 / (1 - p)
    return bool(min(farthest.max(), MOST_WALK) <= STEPS_IN_A_SEARCH + level.size)


def _by_walk(level: Floats, lam: Floats, p: Floats) -> Floats:
    """Return the quantiles for a small mean, by taking the masses off the level one by one.

    The masses are those of `recurrence` without logs, on u = m(k) P(k) / a and w = k P(k) / a.
    """
    counts = np.full(level.size, np.nan)
    at = np.arange(level.size)  # the points that are still walking
    left, a, mass = level, lam * (1 - p), np.exp(-lam)
    u = w = np.zeros_like(level)
    for first in range(0, MOST_WALK, WALK_AT_ONCE):
        lefts = np.empty((WALK_AT_ONCE, at.size))
        for j in range(WALK_AT_ONCE):
            lefts[j] = left = left - mass
            u = mass + p * u
            w = u + p * w
            mass = a * w / (first + j + 1.0)
        is_clear = (left < 0) & (abs(lefts).min(axis=0) > WALK_MARGIN)
        counts[at] = np.where(is_clear, first + (lefts > 0).sum(axis=0), np.nan)
        goes_on = np.flatnonzero(left > WALK_MARGIN)
        if not goes_on.size:
            break
        at = at[goes_on]
        left, a, p, mass, u, w = (row[goes_on] for row in (left, a, p, mass, u, w))
    return counts


def settle(level: Floats, lam: Floats, p: Floats, *, upper: bool, log: bool) -> Floats:
    """Return the quantiles that an estimate is sure of, and NaN for the rest."""
    # Both estimates take a level of the cdf. Their margins cover the rounding here.
    level = np.exp(level) if log else level
    level = 1 - level if upper else level
    smaller_tail = np.minimum(level, 1 - level)
    counts = np.full(level.size, np.nan)
    is_open = smaller_tail > WALK_MARGIN
    if not np.count_nonzero(is_open):
        return counts

    is_open &= are_valid(lam, p)
    (at,) = (is_open & (lam >= NORMAL_LAM) & (smaller_tail > NORMAL_TAIL)).nonzero()
    if at.size:
        counts[at] = _by_normal(level[at], lam[at], p[at])
    (at,) = (is_open & np.isnan(counts) & (lam < WALK_MEAN * (1 - p))).nonzero()
    if at.size and _is_worth_a_walk(level[at], lam[at], p[at]):
        counts[at] = _by_walk(level[at], lam[at], p[at])
    return counts
