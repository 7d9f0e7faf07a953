"""Tables for many points with one pair of parameters. They hold what single points would get."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from ..._arguments import EXACT_LIMIT, Floats
from ..._checks import are_valid

Method: TypeAlias = Callable[[Floats, Floats, Floats], Floats]

CHUNK = 2**13
"""Points at a time: enough to hide NumPy's overhead, and few enough to stay in the cache."""

SHORTEST_RUN = 64
BULK = 4  # a table of tails leaves out about exp(-BULK^2) on each side
MOST_LAM, LEAST_Q = 1e12, 1e-9  # past these, a step of a tail can be as small as its rounding


def one_by_one(method: Method, x: Floats, lam: Floats, p: Floats) -> Floats:
    if lam.size < x.size:
        lam, p = lam.repeat(x.size), p.repeat(x.size)
    result = np.empty(x.size)
    for first in range(0, x.size, CHUNK):
        part = slice(first, first + CHUNK)
        result[part] = method(x[part].copy(), lam[part].copy(), p[part].copy())
    return result


def _is_one_law(lam: Floats, p: Floats) -> bool:
    return lam.size >= SHORTEST_RUN and bool((lam == lam[0]).all() and (p == p[0]).all())


def at_counts(method: Method, x: Floats, lam: Floats, p: Floats) -> Floats:
    """A mass, tail or score, with each distinct count computed once where that pays."""
    if not _is_one_law(lam, p):
        return one_by_one(method, x, lam, p)
    first, last = x.min(), x.max()
    if last - first < x.size / 2 and last < EXACT_LIMIT and (x == np.floor(x)).all():
        counts, positions = np.arange(first, last + 1), (x - first).astype(np.intp)
    else:
        counts, positions = np.unique(x, return_inverse=True)
    values: Floats = one_by_one(method, counts, lam[:1], p[:1])[positions]
    return values


def at_levels(
    quantile: Method, tail: Method, sign: int, level: Floats, lam: Floats, p: Floats
) -> Floats:
    """Quantiles, from a table of `sign` times the tail across the bulk where that pays."""
    if not (_is_one_law(lam, p) and are_valid(lam[0], p[0])):
        return one_by_one(quantile, level, lam, p)
    first, last = np.floor(
        np.maximum(np.sqrt(lam[0]) + np.array([-BULK, BULK]), 0) ** 2 / (1 - p[0])
    )
    if not (last - first < level.size and lam[0] < MOST_LAM and 1 - p[0] > LEAST_Q):
        return one_by_one(quantile, level, lam, p)
    table = sign * one_by_one(tail, np.arange(first - 1, last + 1), lam[:1], p[:1])
    rising = sign * level
    result: Floats = np.searchsorted(table, rising) + (first - 1)
    outside = np.flatnonzero(~((rising > table[0]) & (rising < table[-1])))
    result[outside] = one_by_one(quantile, level[outside], lam[outside], p[outside])
    return result
