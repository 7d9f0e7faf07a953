"""The likelihood of counts whose log mean is linear in covariates."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .. import ufuncs
from .._arguments import Floats
from .._formulas.derivatives import Derivatives, derivatives, mean_score, p_score

_MOST_LOG_MEAN = 300  # so that a wild trial step has a height, and its variance is finite


class RowDistributions(NamedTuple):
    """The distribution of each row, from its mean and the parameter that all rows share.

    If `power` is None, that parameter is p. Otherwise it is alpha, and the variance is
    mean + alpha mean^power. Then the excess, variance / mean - 1, is alpha mean^(power - 1), and
    p = excess / (2 + excess).
    """

    mean: Floats
    p_or_alpha: float
    power: float | None

    @property
    def excess_per_alpha(self) -> Floats | float:
        """Each row's excess at alpha = 1."""
        if self.power is None or self.power == 1:
            return 1.0
        return self.mean ** (self.power - 1)

    def as_column(self) -> RowDistributions:
        """Return the same distributions in a column, to broadcast against a row of counts."""
        return self._replace(mean=self.mean[:, None])

    def shapes(self) -> tuple[Floats, Floats | float]:
        """Return each row's lam and p."""
        if self.power is None:
            return self.mean * (1 - self.p_or_alpha), self.p_or_alpha
        excess = self.p_or_alpha * self.excess_per_alpha
        p = excess / (2 + excess)
        return self.mean * (1 - p), p

    def chain_rule(self, by_mean: Floats, by_p: Floats, p: Floats | float) -> tuple[Floats, Floats]:
        """Return derivatives by the log mean and by `p_or_alpha`, from those by it and by p."""
        if self.power is None:
            return by_mean, by_p
        p_by_mean, p_by_alpha = _slopes_of_p(p, self.power, self.excess_per_alpha)
        return by_mean + by_p * p_by_mean, by_p * p_by_alpha

    def scores(self, k: Floats) -> tuple[Floats, Floats]:
        """Return the derivatives of the log mass at `k`, by the log mean and by `p_or_alpha`."""
        lam, p = self.shapes()
        return self.chain_rule(mean_score(k, lam, p), p_score(k, lam, p), p)

    def derivatives(self, k: Floats) -> Derivatives:
        """Return the first and second derivatives of the log mass, with `p_or_alpha` for p."""
        lam, p = self.shapes()
        in_p = derivatives(k, lam, p)
        if self.power is None:
            return in_p
        q, excess_per_alpha = 1 - p, self.excess_per_alpha
        p_by_mean, p_by_alpha = _slopes_of_p(p, self.power, excess_per_alpha)
        by_mean, by_alpha = self.chain_rule(in_p.by_mean, in_p.by_p, p)
        # The derivative of `by_alpha` by the log mean, over `p_by_alpha`.
        mixed = in_p.mixed + in_p.by_p_twice * p_by_mean + in_p.by_p * ((self.power - 1) * (q - p))
        return Derivatives(
            by_mean,
            by_alpha,
            in_p.by_mean_twice + (in_p.mixed + mixed) * p_by_mean,
            mixed * p_by_alpha,
            (in_p.by_p_twice * p_by_alpha - in_p.by_p * (excess_per_alpha * q)) * p_by_alpha,
        )


def _slopes_of_p(
    p: Floats | float, power: float, excess_per_alpha: Floats | float
) -> tuple[Floats | float, Floats | float]:
    """Return the derivatives of p by the log mean and by alpha."""
    q = 1 - p
    return (power - 1) * p * q, excess_per_alpha * q * q / 2


class Design(NamedTuple):
    """The data of a regression. Its methods take the coefficients, followed by p or alpha."""

    counts: Floats
    exog: Floats
    offset: Floats | float  # with the log of any exposure
    power: float | None

    def distributions(self, params: Floats) -> RowDistributions:
        """Return the distribution of each row."""
        log_mean = np.clip(self.exog @ params[:-1] + self.offset, -_MOST_LOG_MEAN, _MOST_LOG_MEAN)
        return RowDistributions(np.exp(log_mean), params[-1], self.power)

    def log_masses(self, params: Floats) -> Floats:
        """Return the log-likelihood of each row."""
        return np.asarray(ufuncs.logpmf(self.counts, *self.distributions(params).shapes()))

    def row_scores(self, params: Floats) -> Floats:
        """Return the gradient of each row's log-likelihood."""
        by_mean, by_p_or_alpha = self.distributions(params).scores(self.counts)
        return np.column_stack([self.exog * by_mean[:, None], by_p_or_alpha])

    def score_and_hessian(self, params: Floats) -> tuple[Floats, Floats]:
        """Return the gradient of the log-likelihood, and its matrix of second derivatives."""
        terms, x = self.distributions(params).derivatives(self.counts), self.exog
        score = np.append(terms.by_mean @ x, terms.by_p.sum())
        hessian = np.empty((score.size, score.size))
        hessian[:-1, :-1] = (x.T * terms.by_mean_twice) @ x
        hessian[:-1, -1] = hessian[-1, :-1] = terms.mixed @ x
        hessian[-1, -1] = terms.by_p_twice.sum()
        return score, hessian
