"""What the data cannot estimate: columns that depend on others, and rows whose means run to 0."""

from typing import NamedTuple

import numpy as np
from scipy import linalg, optimize

from .._arguments import Floats, Mask

_DEPENDENT = 1e-13  # a singular value below this share of the largest is rounding
_INVOLVED = 1e-6  # a smaller part in a unit vector is rounding, or the solver's tolerance


class Span(NamedTuple):
    """The space that the columns of `exog` span."""

    basis: Floats  # orthonormal, and equal to exog @ matrix
    matrix: Floats
    is_dependent: Mask  # for each column, whether it is a combination of the others
    free_directions: Floats  # as columns, the changes of the coefficients that move no row's mean


def span_of(exog: Floats) -> Span:
    """Return the span of the columns, whatever their scales."""
    scale = np.where(exog.any(axis=0), abs(exog).max(axis=0), 1)
    basis, sizes, axes = np.linalg.svd(exog / scale, full_matrices=False)
    kept = sizes > sizes[0] * _DEPENDENT
    free = linalg.null_space(axes[kept])
    is_dependent = np.linalg.norm(free, axis=1) > _INVOLVED
    matrix = axes[kept].T / sizes[kept] / scale[:, None]
    return Span(basis[:, kept], matrix, is_dependent, free * (is_dependent / scale)[:, None])


def undetermined_rows(exog: Floats, free_directions: Floats) -> Mask:
    """Return the rows whose means differ between coefficients that fit equally well."""
    return np.asarray((abs(exog @ free_directions) > _INVOLVED).any(axis=1))


def undetermined_quantities(gradients: Floats, free_directions: Floats) -> Mask:
    """Return whether each gradient, by the coefficients, has a part along the free directions.

    A gradient can be on any scale. So that part is compared with its size if nothing cancelled.
    """
    part = abs(gradients @ free_directions).sum(axis=-1)
    uncancelled = abs(gradients) @ abs(free_directions).sum(axis=1)
    return np.asarray(part > _INVOLVED * uncancelled)


def separated_rows(counts: Floats, basis: Floats) -> Mask:
    """Return the zeros whose means can fall to 0 while no other row's mean moves.

    If there are any, the likelihood has no maximum.
    """
    separated = np.zeros(counts.size, dtype=bool)
    positive = basis[counts > 0]
    sizes, axes = np.linalg.eigh(positive.T @ positive)
    moves = basis @ axes[:, sizes < _DEPENDENT]  # changes of the log means that only zeros see
    moves[abs(moves) < _INVOLVED**2] = 0
    for _ in range(moves.shape[1]):
        rows = np.flatnonzero((counts == 0) & ~separated & moves.any(axis=1))
        if rows.size == 0:
            break
        # A linear program lowers the log means as far as it can, each by 0 to 1.
        limits = optimize.LinearConstraint(moves[rows], -1, 0)
        found = optimize.milp(moves[rows].sum(axis=0), constraints=limits, bounds=optimize.Bounds())
        if not found.success or found.fun > -0.5:
            break
        separated[rows] = moves[rows] @ found.x < -_INVOLVED
    return separated
