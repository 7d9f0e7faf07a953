"""Tables for many points with one pair of parameters. They hold what single points would get."""

from collections.abc import Callable

import numpy as np

from ..._arguments import EXACT_LIMIT, Floats
from ..._checks import are_valid
from .quantiles import search
from .settle import settle
from .values import tail

CHUNK = 2**13
"""The points at a time: enough to hide NumPy's overhead, and few enough to stay in the cache."""

SHORTEST_RUN = 64  # fewer points get no table
BULK = 4  # a table of tails leaves out about exp(-BULK^2) on each side

# Past these limits, a step of a tail can be as small as its rounding.
MOST_LAM = 1e12
LEAST_Q = 1e-9


def in_chunks(
    function: Callable[..., Floats], x: Floats, lam: Floats, p: Floats, **options: bool
) -> Floats:
    """Return the function at every point, with no table. `lam` and `p` may hold one value each."""
    if lam.size < x.size:
        lam, p = lam.repeat(x.size), p.repeat(x.size)
    result = np.empty(x.size)
    for first in range(0, x.size, CHUNK):
        part = slice(first, first + CHUNK)
        result[part] = function(x[part].copy(), lam[part].copy(), p[part].copy(), **options)
    return result


def _can_share_a_table(lam: Floats, p: Floats) -> bool:
    return lam.size >= SHORTEST_RUN and bool((lam == lam[0]).all() and (p == p[0]).all())


def evaluate(
    function: Callable[..., Floats], x: Floats, lam: Floats, p: Floats, **options: bool
) -> Floats:
    """Return a mass, a tail or a score, with each distinct count computed once where that pays."""
    if not _can_share_a_table(lam, p):
        return in_chunks(function, x, lam, p, **options)
    first, last = x.min(), x.max()
    if last - first < x.size / 2 and last < EXACT_LIMIT and (x == np.floor(x)).all():
        counts, positions = np.arange(first, last + 1), (x - first).astype(np.intp)
    else:
        counts, positions = np.unique(x, return_inverse=True)
    values: Floats = in_chunks(function, counts, lam[:1], p[:1], **options)[positions]
    return values


def _one_by_one(level: Floats, lam: Floats, p: Floats, *, upper: bool, log: bool) -> Floats:
    """Return quantiles with no table: by an estimate where that is sure, and else by the search."""
    counts = in_chunks(settle, level, lam, p, upper=upper, log=log)
    # The few that are left are searched together, since a round costs much even for one point.
    (rest,) = np.isnan(counts).nonzero()
    counts[rest] = in_chunks(search, level[rest], lam[rest], p[rest], upper=upper, log=log)
    return counts


def invert(level: Floats, lam: Floats, p: Floats, *, upper: bool, log: bool) -> Floats:
    """Return quantiles, from a table of the tail across the bulk where that pays."""
    if not (_can_share_a_table(lam, p) and are_valid(lam[0], p[0])):
        return _one_by_one(level, lam, p, upper=upper, log=log)
    roots = np.maximum(np.sqrt(lam[0]) + np.array([-BULK, BULK]), 0)
    first, last = np.floor(roots**2 / (1 - p[0]))
    if not (last - first < level.size and lam[0] < MOST_LAM and 1 - p[0] > LEAST_Q):
        return _one_by_one(level, lam, p, upper=upper, log=log)

    table = in_chunks(tail, np.arange(first - 1, last + 1), lam[:1], p[:1], upper=upper, log=log)
    sought = level
    if upper:  # the search needs a table that rises
        table, sought = -table, -level
    result: Floats = np.searchsorted(table, sought) + (first - 1)
    rest = np.flatnonzero(~((sought > table[0]) & (sought < table[-1])))
    result[rest] = in_chunks(search, level[rest], lam[rest], p[rest], upper=upper, log=log)
    return result
