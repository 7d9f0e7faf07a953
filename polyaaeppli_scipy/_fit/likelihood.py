"""The log-likelihood of a matrix of series, and its derivatives."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from .. import ufuncs
from .._arguments import Floats, Indices
from .._formulas.derivatives import derivatives, mean_score, p_score
from .cells import cell_derivatives, cell_scores, log_chance
from .observations import Observations

# The observations at a time, which bounds the memory and stays in the cache.
_CHUNK = 2**16  # of many series
_STRETCH = 2**16  # of one long series


class Likelihood(NamedTuple):
    """The likelihood of a matrix with a series in each row. One series is a matrix of one row.

    The methods take a `lam` and a `p` for each row, and return a number for each row. As NumPy
    broadcasts it, a matrix of one row serves every row. So one series can be tried at many
    parameters at once.
    """

    counts: Floats
    weights: Floats
    exposure: Floats | None
    upper: Floats | None  # with a single row, as grouped cells are always one series

    def select(self, rows: Indices | slice) -> Likelihood:
        """Return the likelihood of these rows alone."""
        if len(self.counts) == 1:
            return self

        def selected(matrix: Floats) -> Floats:
            return matrix if len(matrix) == 1 else matrix[rows]

        exposure = None if self.exposure is None else selected(self.exposure)
        return Likelihood(selected(self.counts), selected(self.weights), exposure, self.upper)

    def chunks(self, size: int) -> Iterator[slice]:
        """Yield slices of `size` rows, each of which is small enough to work on at once."""
        step = _CHUNK // max(self.counts.shape[1], 1) + 1
        for start in range(0, size, step):
            yield slice(start, start + step)

    def total(self, terms: Callable[[Likelihood], Floats]) -> Floats:
        """Return the weighted sum along each row of a term for each observation.

        `terms` gets a likelihood and returns its terms. Long series reach it a stretch at a time.
        """
        length = self.counts.shape[1]
        if length <= _STRETCH:
            return np.asarray((self.weights * terms(self)).sum(axis=-1))
        totals = []
        for start in range(0, length, _STRETCH):
            columns = slice(start, start + _STRETCH)
            exposure = None if self.exposure is None else self.exposure[:, columns]
            upper = None if self.upper is None else self.upper[:, columns]
            stretch = Likelihood(self.counts[:, columns], self.weights[:, columns], exposure, upper)
            totals.append(stretch.total(terms))
        return np.asarray(sum(totals))

    def total_exposure(self) -> Floats:
        """Return the sum of the exposures, which without any is the number of observations."""
        return self.total(lambda part: np.ones(1) if part.exposure is None else part.exposure)

    def mean(self) -> Floats:
        """Return the mean count for an exposure of 1."""
        return self.total(lambda part: part.counts) / self.total_exposure()

    def rates(self, lam: Floats) -> Floats:
        """Return each observation's rate: its row's `lam` times its exposure."""
        return lam[:, None] if self.exposure is None else lam[:, None] * self.exposure

    def loglik(self, lam: Floats, p: Floats) -> Floats:
        """Return the log-likelihood."""

        def terms(part: Likelihood) -> Floats:
            if part.upper is None:
                return ufuncs.logpmf(part.counts, part.rates(lam), p[:, None])
            return log_chance(part.counts, part.upper, part.rates(lam), p[:, None])

        return self.total(terms)

    def mean_score(self, lam: Floats, p: Floats) -> Floats:
        """Return the derivative by the log of the mean, with p held."""

        def terms(part: Likelihood) -> Floats:
            if part.upper is None:
                return mean_score(part.counts, part.rates(lam), p[:, None])
            by_mean, _ = cell_scores(part.counts, part.upper, part.rates(lam), p[:, None])
            return by_mean

        return self.total(terms)

    def p_score(self, lam: Floats, p: Floats) -> Floats:
        """Return the derivative by p, with the mean held."""

        def terms(part: Likelihood) -> Floats:
            if part.upper is None:
                return p_score(part.counts, part.rates(lam), p[:, None])
            _, by_p = cell_scores(part.counts, part.upper, part.rates(lam), p[:, None])
            return by_p

        return self.total(terms)

    def curvatures(self, lam: Floats, p: Floats) -> Floats:
        """Return the second derivatives: twice by the log mean, once by each, and twice by p."""

        def terms(part: Likelihood) -> Floats:
            if part.upper is None:
                found = derivatives(part.counts, part.rates(lam), p[:, None])
            else:
                found = cell_derivatives(part.counts, part.upper, part.rates(lam), p[:, None])
            return np.array([found.by_mean_twice, found.mixed, found.by_p_twice])

        return self.total(terms)


def likelihood_of(data: Observations) -> Likelihood:
    """Return the likelihood of the observations, with a row for each series."""

    def as_matrix(array: Floats) -> Floats:
        return array.reshape(math.prod(array.shape[:-1]), array.shape[-1])

    exposure = None if data.exposure is None else as_matrix(data.exposure)
    upper = None if data.upper is None else as_matrix(data.upper)
    return Likelihood(as_matrix(data.counts), as_matrix(data.weights), exposure, upper)
