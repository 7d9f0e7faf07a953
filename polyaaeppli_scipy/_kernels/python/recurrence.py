"""The log recurrences of Burden (2014), arXiv:1406.2780, restarted from anchors.

As in the paper, l(k) = log P(k), g(k) = log cdf(k) and h(k) = log sf(k); also q = 1 - p and
a = lam q. The paper's step for l subtracts. Carrying m(k), the mean number of clusters given a
total of k, gives the same ratio from positive terms:

    rho = P(k + 1) / P(k) = (a + p (k + m(k))) / (k + 1)        m(k + 1) = (a + p m(k)) / rho

It is stable upward only. From 0 its cost and its error would grow with k, so it restarts at each
multiple of STEPS. Counts are whole and finite here, and lam is positive.
"""

from collections.abc import Callable, Iterator
from itertools import islice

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


def _anchor(k: Floats, lam: Floats, p: Floats) -> Floats:
    """Return l(k + 1) and m(k + 1), in a time that does not grow with k."""
    return by_case(has_many_clusters(k, lam, p), circle.anchor, sums.anchor, k, lam, p)


def _anchor_with_tail(k: Floats, lam: Floats, p: Floats, is_upper: Mask) -> Floats:
    """Return l(k + 1), m(k + 1) and g(k). Where `is_upper` holds, return h(k) in the last row."""
    return by_case(has_many_clusters(k, lam, p), circle.anchor, sums.anchor, k, lam, p, is_upper)


def _walk(start: Floats, m: Floats, lam: Floats, p: Floats) -> Iterator[tuple[Floats, Floats]]:
    """Yield log rho and m(k + 1), for each k of the block from start + 1 on."""
    # a and p are divided by the larger, if that is small, so that rho does not underflow.
    scale = np.minimum(np.maximum(lam, p), 1)
    a, p, log_scale = lam / scale * (1 - p), p / scale, np.log(scale)
    start, m = np.minimum(start, COUNT_CAP), np.minimum(m, COUNT_CAP)
    for step in range(STEPS):
        k = start + (step + 1.0)
        next_k, growth = k + 1.0, a + p * m
        rho = growth / next_k + p * (k / next_k)
        m = growth / rho
        yield np.log(rho) + log_scale, m


def _log_masses(start: Floats, first: Floats, m: Floats, lam: Floats, p: Floats) -> Floats:
    """Return l from start + 1 to start + STEPS, by l(k + 1) = l(k) + log rho: equation (10)."""
    logs = np.zeros((STEPS, *start.shape))
    for j, (log_rho, _) in enumerate(islice(_walk(start, m, lam, p), STEPS - 1)):
        logs[j + 1] = logs[j] + log_rho  # apart from the anchor, which may be far larger
    logs += first
    return logs


def _mass_block(start: Floats, lam: Floats, p: Floats) -> Floats:
    """Return l from start + 1 to start + STEPS, from the anchor at `start`."""
    first, m = _anchor(start, lam, p)
    return _log_masses(start, first, m, lam, p)


def _tail_anchors(start: Floats, lam: Floats, p: Floats, is_upper: Mask) -> Floats:
    """Return l and m at start + 1, and g(start) or where `is_upper` holds h(start + STEPS)."""
    if start.ndim == 0:  # two passes over scalars are quicker than one over an array
        if not is_upper:
            return _anchor_with_tail(start, lam, p, is_upper)
        top = _anchor_with_tail(start + STEPS, lam, p, is_upper)[2]
        return np.append(_anchor(start, lam, p), top)
    # The tops of the upper blocks join the bottoms of all the blocks, for one pass.
    size, upper = start.size, np.flatnonzero(is_upper)
    blocks = np.concatenate([np.arange(size), upper])
    is_top = np.arange(blocks.size) >= size
    counts = np.concatenate([start, start[upper] + STEPS])
    anchors = _anchor_with_tail(counts, lam[blocks], p[blocks], is_top)
    anchors[2, upper] = anchors[2, size:]
    return anchors[:, :size]


def _tail_block(start: Floats, lam: Floats, p: Floats, is_upper: Mask) -> Floats:
    """Return g from `start` on, or where `is_upper` holds h.

    g runs up from `start`, by g(k + 1) = log(exp g(k) + exp l(k + 1)): equation (14).
    h runs down from the next anchor, by h(k - 1) = log(exp h(k) + exp l(k)): equation (17).
    """
    first, m, tail = _tail_anchors(start, lam, p, is_upper)
    masses = _log_masses(start, first, m, lam, p)
    logs = np.empty((STEPS + 1, *start.shape))
    logs[0], logs[1:] = tail, np.where(is_upper, masses[::-1], masses)
    for j in range(STEPS):
        logs[j + 1] = np.logaddexp(logs[j], logs[j + 1])
    return np.where(is_upper, logs[:0:-1], logs[:-1])


def _score_block(start: Floats, lam: Floats, p: Floats) -> Floats:
    """Return the two scores at the counts from start + 2 on.

    They use (k - m(k)) / p = (k - 1) / rho(k - 1), which has a limit at p = 0.
    """
    _, first_m = _anchor(start, lam, p)
    steps = np.array(list(_walk(start, first_m, lam, p)))
    log_rho, m = steps[:, 0], steps[:, 1]
    before = np.add.outer(np.arange(1, STEPS + 1), start)
    by_p = before * np.exp(-log_rho) + (lam - 2 * m) / (1 - p)
    return np.stack([m - lam, by_p], axis=1)


def _read(block: Callable[..., Floats], k: Floats, *others: Floats | Mask) -> Floats:
    """Return entry k - start of each point's ``block(start, *others)``. Neighbours may share it."""
    start = np.floor(k / STEPS) * STEPS
    leads = np.ones(k.size, dtype=bool)
    leads[1:] = start[1:] != start[:-1]
    for other in others:
        leads[1:] |= other[1:] != other[:-1]
    steps, leaders = (k - start).astype(np.intp), np.flatnonzero(leads)
    if leaders.size == 1:  # scalars are ten times as quick as arrays of one
        return np.asarray(block(start[0], *(other[0] for other in others))[steps].T)
    values = block(start[leaders], *(other[leaders] for other in others))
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
    return _read(_tail_block, k, lam, p, is_upper), is_upper


def scores(k: Floats, lam: Floats, p: Floats) -> Floats:
    """Return the derivatives of l(k) by the log mean with p held, and by p with the mean held."""

    def by_recurrence(k: Floats, lam: Floats, p: Floats) -> Floats:
        first_two = np.array([k - lam, (lam - 2 * k) / (1 - p)])  # there m(k) = k
        return np.where(k < 2, first_two, _read(_score_block, np.maximum(k - 2, 0), lam, p))

    # With many clusters the recurrence's m would cancel against lam.
    return by_case(has_many_clusters(k, lam, p), circle.scores, by_recurrence, k, lam, p)
