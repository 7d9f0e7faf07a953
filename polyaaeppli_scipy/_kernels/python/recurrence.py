"""The log recurrences of Burden (2014), arXiv:1406.2780, restarted from anchors.

As in the paper, l(k) = log P(k), g(k) = log cdf(k) and h(k) = log sf(k); also q = 1 - p and
a = lam q. The paper's step for l subtracts. Carrying m(k), the mean number of clusters given a
total of k, gives the same ratio from positive terms:

    rho = P(k + 1) / P(k) = (a + p (k + m(k))) / (k + 1)        m(k + 1) = (a + p m(k)) / rho

It is stable upward only. From 0 its cost and its error would grow with k, so it restarts at each
multiple of STEPS. Counts are whole and finite here, and lam is positive.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from ..._arguments import Floats, Mask
from ..._gap import gap_to_mean
from . import circle, sums
from .arithmetic import by_case
from .saddle import has_many_clusters

STEPS = 8
"""The counts in a block. A lone point pays for its whole block, and a table for each anchor."""

MEDIAN_SHIFT = 0.6
"""The shift that puts (lam - shift) / q near the median, so a count's own tail is below 0.7."""

ROUGH_GAP = 2.0**53
"""The count past which rounding k q could put it many deviations out, on the wrong side."""

COUNT_CAP = 1e308
"""The cap on k and m. Next to the largest double, rounding would take m past it."""

LOWER, NO_TAIL, UPPER = -1, 0, 1


def _anchor(k: Floats, lam: Floats, p: Floats, side: int) -> Floats:
    """Return l(k + 1), m(k + 1), and g(k) or h(k), in a time that does not grow with k."""
    many, few = partial(circle.anchor, side=side), partial(sums.anchor, side=side)
    return by_case(has_many_clusters(k, lam, p), many, few, k, lam, p)


def _walk(start: Floats, m: Floats, lam: Floats, p: Floats) -> tuple[Floats, Floats]:
    """Return log rho and m(k + 1), for each k of the block from start + 1 on."""
    # a and p are divided by the larger, if that is small, so that rho does not underflow.
    scale = np.minimum(np.maximum(lam, p), 1)
    a, p = lam / scale * (1 - p), p / scale
    start, m = np.minimum(start, COUNT_CAP), np.minimum(m, COUNT_CAP)
    ratios, clusters = [], []
    for step in range(1, STEPS + 1):
        k = start + step
        growth = a + p * m
        rho = growth / (k + 1) + p * (k / (k + 1))
        m = growth / rho
        ratios.append(rho)
        clusters.append(m)
    return np.log(ratios) + np.log(scale), np.array(clusters)


def _log_masses(start: Floats, first: Floats, m: Floats, lam: Floats, p: Floats) -> list[Floats]:
    """Return l from start + 1 to start + STEPS, by l(k + 1) = l(k) + log rho: equation (10)."""
    log_ratios, _ = _walk(start, m, lam, p)
    logs = [first]
    climbed: Floats | float = 0.0
    for log_rho in log_ratios[:-1]:
        climbed = climbed + log_rho  # apart from the anchor, which may be far larger
        logs.append(first + climbed)
    return logs


def _mass_block(start: Floats, lam: Floats, p: Floats) -> list[Floats]:
    """Return l from start + 1 to start + STEPS, from the anchor at `start`."""
    first, m, _ = _anchor(start, lam, p, NO_TAIL)
    return _log_masses(start, first, m, lam, p)


def _lower_block(start: Floats, lam: Floats, p: Floats) -> list[Floats]:
    """Return g from `start` on, by g(k + 1) = log(exp g(k) + exp l(k + 1)): equation (14)."""
    first, m, bottom = _anchor(start, lam, p, LOWER)
    g = [bottom]
    for log_mass in _log_masses(start, first, m, lam, p)[:-1]:
        g.append(np.logaddexp(g[-1], log_mass))
    return g


def _upper_block(start: Floats, lam: Floats, p: Floats) -> list[Floats]:
    """Return h from `start` on, by h(k - 1) = log(exp h(k) + exp l(k)): equation (17).

    It runs downward, from the next anchor.
    """
    _, _, top = _anchor(start + STEPS, lam, p, UPPER)
    h = [top]
    for log_mass in reversed(_mass_block(start, lam, p)):
        h.append(np.logaddexp(h[-1], log_mass))
    return list(reversed(h[1:]))


def _score_block(start: Floats, lam: Floats, p: Floats) -> Floats:
    """Return the two scores at the counts from start + 2 on.

    They use (k - m(k)) / p = (k - 1) / rho(k - 1), which has a limit at p = 0.
    """
    _, first_m, _ = _anchor(start, lam, p, NO_TAIL)
    log_rho, m = _walk(start, first_m, lam, p)
    before = np.add.outer(np.arange(1, STEPS + 1), start)
    by_p = before * np.exp(-log_rho) + (lam - 2 * m) / (1 - p)
    return np.stack([m - lam, by_p], axis=1)


def _read(block: Callable[..., list[Floats] | Floats], k: Floats, lam: Floats, p: Floats) -> Floats:
    """Return entry k - start of each point's block. Neighbours in the same block share it."""
    start = np.floor(k / STEPS) * STEPS
    leads = np.ones(k.size, dtype=bool)
    leads[1:] = (start[1:] != start[:-1]) | (lam[1:] != lam[:-1]) | (p[1:] != p[:-1])
    steps, leaders = (k - start).astype(np.intp), np.flatnonzero(leads)
    if leaders.size == 1:  # scalars are ten times as quick as arrays of one
        return np.asarray(np.array(block(start[0], lam[0], p[0]))[steps].T)
    values = np.array(block(start[leaders], lam[leaders], p[leaders]))
    return np.asarray(values[steps, ..., np.cumsum(leads) - 1].T)


def log_mass(k: Floats, lam: Floats, p: Floats) -> Floats:
    """Return l(k). The recurrence starts at 1, and l(0) is -lam."""
    return np.where(k > 0, _read(_mass_block, np.maximum(k - 1, 0), lam, p), -lam)


def log_smaller_tail(k: Floats, lam: Floats, p: Floats) -> tuple[Floats, Mask]:
    """Return h(k) above the median and g(k) below it, and where it is h."""

    def rough_gap(k: Floats, lam: Floats, p: Floats) -> Floats:
        return k * (1 - p) - lam

    gap = by_case(k < ROUGH_GAP, rough_gap, gap_to_mean, k, lam, p)
    is_upper = gap > -MEDIAN_SHIFT
    upper, lower = partial(_read, _upper_block), partial(_read, _lower_block)
    return by_case(is_upper, upper, lower, k, lam, p), is_upper


def scores(k: Floats, lam: Floats, p: Floats) -> Floats:
    """Return the derivatives of l(k) by the log mean with p held, and by p with the mean held."""

    def by_recurrence(k: Floats, lam: Floats, p: Floats) -> Floats:
        first_two = np.array([k - lam, (lam - 2 * k) / (1 - p)])  # there m(k) = k
        return np.where(k < 2, first_two, _read(_score_block, np.maximum(k - 2, 0), lam, p))

    # With many clusters the recurrence's m would cancel against lam.
    return by_case(has_many_clusters(k, lam, p), circle.scores, by_recurrence, k, lam, p)
