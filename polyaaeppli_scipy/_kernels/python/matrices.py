"""Matrices with a row for each node or term j, and a column for each point.

On a few points, a NumPy operation takes about a microsecond whatever its size. So what does not
depend on the row before is computed for all rows at once. On many points such a matrix would not
stay in the cache, and the rows are taken one by one. Both ways give the same bits.
"""

from collections.abc import Callable, Iterable
from itertools import chain

import numpy as np

from ..._arguments import Floats

MOST_ENTRIES = 2**15  # of a matrix: 256 KiB


def row_numbers(count: int, points: Floats) -> list[Floats]:
    """Return j from 0 to count - 1 as columns: one of them all, or for many points one for each.

    A lone point is a NumPy scalar, and its matrix has one dimension.
    """
    numbers = np.arange(float(count))
    if points.ndim == 0:
        return [numbers]
    if count * points.size <= MOST_ENTRIES:
        return [numbers.reshape(count, 1)]
    return list(numbers.reshape(count, 1, 1))


def rows_of(formula: Callable[[Floats], Floats], count: int, points: Floats) -> Iterable[Floats]:
    """Return ``formula(j)`` for each j from 0 to count - 1, as it is needed."""
    return chain.from_iterable(map(formula, row_numbers(count, points)))


def sum_in_order(rows: Floats) -> Floats:
    """Return the sum of the rows, added from first to last.

    So does `sum`, except along a contiguous axis. There it adds in pairs, which would give a lone
    point other bits.
    """
    total: Floats = rows.sum(axis=0) if rows[0].size > 1 else rows.cumsum(axis=0)[-1]
    return total
