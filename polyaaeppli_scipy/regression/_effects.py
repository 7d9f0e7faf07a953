"""The marginal effect of one column on the mean, as a slope or as a step."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._arguments import Floats
from ._prediction import TargetRows


class Effect(NamedTuple):
    """The effect of one column."""

    by_row: Floats
    gradient: Floats  # of the mean over the rows, by the coefficients


@dataclass(frozen=True)
class Effects:
    """The effects of a fit at some rows."""

    coefficients: Floats
    free_directions: Floats
    exog: Floats
    offset: Floats | float

    def _unit(self, column: int) -> Floats:
        return np.asarray(np.arange(len(self.coefficients)) == column, float)

    def _means(self, *matrices: Floats) -> list[Floats]:
        """Return the means of the rows of each matrix, with exactly 0 for one that has run to 0.

        Such a mean then adds nothing to a gradient. But if no row has a finite log mean, as the
        mean row has none when a group has only zeros, all are NaN.
        """
        targets = []
        for exog in matrices:
            rows = TargetRows(exog, exog @ self.coefficients + self.offset, np.nan, None)
            targets.append(rows.under(self.free_directions))
        if all(np.all(rows.is_free) for rows in targets):
            return [np.full(len(self.exog), np.nan) for _ in targets]
        return [rows.distributions.mean * np.logical_not(rows.is_free) for rows in targets]

    @cached_property
    def _own_means(self) -> Floats:
        """The means of the rows as they are, which the slopes of all columns share."""
        (means,) = self._means(self.exog)
        return means

    def _rise(self, low: Floats, high: Floats, steps: int) -> Effect:
        """Return the rise of the mean for each of the steps from the rows `low` to `high`."""
        before, after = self._means(low, high)
        gradient = (after @ high - before @ low) / len(self.exog)
        return Effect((after - before) / steps, gradient / steps)

    def none(self) -> Effect:
        """Return NaN for an effect."""
        return Effect(np.full(len(self.exog), np.nan), np.full(len(self.coefficients), np.nan))

    def of_category(self, column: int, columns: list[int]) -> Effect:
        """Return the step to a category from the reference, which is 0 in all these `columns`."""
        reference = self.exog.copy()
        reference[:, columns] = 0
        return self._rise(reference, reference + self._unit(column), 1)

    def of_count(self, column: int) -> Effect:
        """Return the mean of the steps from one less and to one more."""
        unit = self._unit(column)
        return self._rise(self.exog - unit, self.exog + unit, 2)

    def slope(self, column: int, method: str) -> Effect:
        """Return the derivative: of the log mean with "ey", and by the column's log with "ex"."""
        if self.free_directions[column].any():
            return self.none()
        of_log_mean = method.startswith("ey")
        factors = np.ones(len(self.exog)) if of_log_mean else self._own_means
        if method.endswith("ex"):
            factors = factors * self.exog[:, column]
        slopes = factors * self.coefficients[column]
        gradient = factors.mean() * self._unit(column)
        if not of_log_mean:  # the factors move with the coefficients too
            gradient += slopes @ self.exog / len(self.exog)
        return Effect(slopes, gradient)
