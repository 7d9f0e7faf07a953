"""The likelihood of counts whose log mean is linear in covariates."""

from typing import NamedTuple

import numpy as np

from .. import ufuncs
from .._arguments import Floats
from .._formulas.derivatives import Derivatives, derivatives, mean_score, p_score

_MOST_LOG_MEAN = 300  # so that a wild trial step has a height, and its variance is finite


def _slopes_of_p(
    p: Floats | float, slope: float, unit: Floats | float
) -> tuple[Floats | float, Floats | float]:
    """By the log mean and by alpha, where p = x / (2 + x) and x = alpha unit = alpha mean^slope."""
    q = 1 - p
    return slope * p * q, unit * q * q / 2


class Laws(NamedTuple):
    """Each row's law. The `last` parameter is p itself if `power` is None, and otherwise alpha.

    Then variance = mean + alpha mean^power, so p = x / (2 + x) with x = alpha mean^(power - 1).
    """

    mean: Floats
    last: float
    power: float | None

    @property
    def unit(self) -> Floats | float:
        return 1.0 if self.power is None or self.power == 1 else self.mean ** (self.power - 1)

    def in_a_column(self) -> "Laws":
        """To broadcast against a row of counts."""
        return self._replace(mean=self.mean[:, None])

    def shapes(self) -> tuple[Floats, Floats | float]:
        p: Floats | float = self.last
        if self.power is not None:
            p = (x := self.last * self.unit) / (2 + x)
        return self.mean * (1 - p), p

    def chain(self, by_mean: Floats, by_p: Floats, p: Floats | float) -> tuple[Floats, Floats]:
        """From derivatives by the log mean and by p, to those by the log mean and `last`."""
        if self.power is None:
            return by_mean, by_p
        p_by_mean, p_by_alpha = _slopes_of_p(p, self.power - 1, self.unit)
        return by_mean + by_p * p_by_mean, by_p * p_by_alpha

    def scores(self, k: Floats) -> tuple[Floats, Floats]:
        lam, p = self.shapes()
        return self.chain(mean_score(k, lam, p), p_score(k, lam, p), p)

    def derivatives(self, k: Floats) -> Derivatives:
        lam, p = self.shapes()
        own = derivatives(k, lam, p)
        if self.power is None:
            return own
        slope, unit, q = self.power - 1, self.unit, 1 - p
        p_by_mean, p_by_alpha = _slopes_of_p(p, slope, unit)
        by_p_and_mean = own.mixed + own.by_p_twice * p_by_mean + own.by_p * (slope * (q - p))
        return Derivatives(
            *self.chain(own.by_mean, own.by_p, p),
            own.by_mean_twice + (own.mixed + by_p_and_mean) * p_by_mean,
            by_p_and_mean * p_by_alpha,
            (own.by_p_twice * p_by_alpha - own.by_p * (unit * q)) * p_by_alpha,
        )


class Design(NamedTuple):
    """Its methods take the coefficients, followed by p or alpha."""

    counts: Floats
    exog: Floats
    offset: Floats | float
    power: float | None

    def laws(self, params: Floats) -> Laws:
        log_mean = np.clip(self.exog @ params[:-1] + self.offset, -_MOST_LOG_MEAN, _MOST_LOG_MEAN)
        return Laws(np.exp(log_mean), params[-1], self.power)

    def log_masses(self, params: Floats) -> Floats:
        return np.asarray(ufuncs.logpmf(self.counts, *self.laws(params).shapes()))

    def row_scores(self, params: Floats) -> Floats:
        by_mean, by_last = self.laws(params).scores(self.counts)
        return np.column_stack([self.exog * by_mean[:, None], by_last])

    def score_and_hessian(self, params: Floats) -> tuple[Floats, Floats]:
        by_mean, by_last, a, b, c = self.laws(params).derivatives(self.counts)
        x, mixed = self.exog, b @ self.exog
        hessian = np.block([[(x.T * a) @ x, mixed[:, None]], [mixed, c.sum()]])
        return np.append(by_mean @ x, by_last.sum()), hessian
