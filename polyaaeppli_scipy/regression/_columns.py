"""What the covariates can determine: their span, and the rows whose means run to 0."""

from typing import NamedTuple

import numpy as np
from scipy import optimize

from .._arguments import Floats, Mask

_DEPENDENT = 1e-13  # a singular value below this share of the largest is rounding
_INVOLVED = 1e-6  # a smaller part in a unit vector is rounding, or the solver's tolerance


class Span(NamedTuple):
    basis: Floats  # orthonormal, and equal to exog @ matrix
    matrix: Floats
    is_dependent: Mask  # for each column, whether it is a combination of the others


def span_of(exog: Floats) -> Span:
    scale = np.where(exog.any(axis=0), abs(exog).max(axis=0), 1)
    basis, sizes, axes = np.linalg.svd(exog / scale, full_matrices=False)
    kept = sizes > sizes[0] * _DEPENDENT
    outside = 1 - np.sum(axes[kept] ** 2, axis=0)
    matrix = axes[kept].T / sizes[kept] / scale[:, None]
    return Span(basis[:, kept], matrix, outside > _INVOLVED**2)


def separated_rows(counts: Floats, basis: Floats) -> Mask:
    """The zeros whose means can fall to 0 while no other row's moves. Then no maximum exists."""
    separated, positive = np.zeros(counts.size, dtype=bool), basis[counts > 0]
    sizes, axes = np.linalg.eigh(positive.T @ positive)
    moves = basis @ axes[:, sizes < _DEPENDENT]  # those that only zeros can see
    moves[abs(moves) < _INVOLVED**2] = 0
    for _ in range(moves.shape[1]):
        rows = np.flatnonzero((counts == 0) & ~separated & moves.any(axis=1))
        if rows.size == 0:
            break
        # Lowers the log means as far as can be, each by 0 to 1.
        limits = optimize.LinearConstraint(moves[rows], -1, 0)
        found = optimize.milp(moves[rows].sum(axis=0), constraints=limits, bounds=optimize.Bounds())
        if not found.success or found.fun > -0.5:
            break
        separated[rows] = moves[rows] @ found.x < -_INVOLVED
    return separated
