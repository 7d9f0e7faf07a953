"""Matrices with a row for each node or term, and a column for each point.

On a few points, a NumPy operation takes about a microsecond whatever its size. So the rows are
worked on together, unless each needs the one before. A lone point is a NumPy scalar, and its matrix
has one dimension. No result here depends on the number of columns.
"""

import numpy as np

from ..._arguments import Floats


def row_numbers(count: int, points: Floats) -> Floats:
    """Return 0 to count - 1, in a column that broadcasts against the points."""
    numbers = np.arange(float(count))
    return numbers[:, None] if points.ndim else numbers


def sum_in_order(rows: Floats) -> Floats:
    """Return the sum of the rows, added from first to last.

    So does `sum`, except along a contiguous axis. There it adds in pairs, which would give a lone
    point other bits.
    """
    total: Floats = rows.sum(axis=0) if rows[0].size > 1 else rows.cumsum(axis=0)[-1]
    return total
