"""The likelihood of a frequency table: its maximum, its curvature and its profiles."""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy import optimize, special

from . import ufuncs
from ._arguments import Floats
from ._derivatives import derivatives, mean_score, p_score

_Function: TypeAlias = Callable[[float], float]

# Searches run over log odds and log ratios, which keep relative precision at both ends.
_LOG_ODDS = (-100.0, 36.5)
_LOG_RATIOS = (-600.0, 600.0)


def _find_fall(f: _Function, start: float, limits: tuple[float, float]) -> float:
    """Where `f` falls through 0, by widening steps from `start`; infinite if past the limits."""
    near = min(max(start, limits[0]), limits[1])
    rising, step = bool(f(near) > 0), 0.01
    while near != limits[rising]:
        far = min(near + step, limits[1]) if rising else max(near - step, limits[0])
        if (f(far) > 0) != rising:
            return float(optimize.brentq(f, near, far, xtol=1e-15, maxiter=500))
        near, step = far, 4 * step
    return math.inf if rising else -math.inf


def _find_p(f: _Function, start: float) -> float:
    log_odds = _find_fall(lambda x: f(special.expit(x)), special.logit(start), _LOG_ODDS)
    return float(special.expit(min(log_odds, _LOG_ODDS[1])))


def _find_lam(f: _Function, start: float) -> float:
    return start * math.exp(_find_fall(lambda x: f(start * math.exp(x)), 0, _LOG_RATIOS))


def _find_ends(
    find: Callable[[_Function, float], float], margin: _Function, estimate: float
) -> tuple[float, float]:
    """Where `margin`, which peaks at the estimate, is 0 on either side of it."""
    low, high = find(lambda x: -margin(x), estimate), find(margin, estimate)
    return min(low, estimate), max(high, estimate)


class Likelihood(NamedTuple):
    values: Floats
    frequencies: Floats

    def total(self, terms: Floats) -> float:
        return float(np.sum(self.frequencies * terms))

    def at(self, function: np.ufunc, lam: float, p: float) -> float:
        return self.total(function(self.values, lam, p))

    def log(self, lam: float, p: float) -> float:
        return self.at(ufuncs.logpmf, lam, p)

    @property
    def nobs(self) -> float:
        return float(self.frequencies.sum())

    @property
    def mean(self) -> float:
        return self.total(self.values) / self.nobs

    def maximum(self) -> tuple[float, float]:
        """There the fitted mean is the sample mean, which leaves a search in p."""
        mean = self.mean
        var = self.total((self.values - mean) ** 2) / self.nobs
        # The score at p = 0 is nobs (var - mean) / mean. Rounding must not break a tie.
        if var <= mean * (1 + 2**-50):
            return mean, 0.0
        p = _find_p(lambda p: self.at(p_score, mean * (1 - p), p), (var - mean) / (var + mean))
        return mean * (1 - p), p

    def covariance(self, lam: float, p: float) -> Floats:
        """The inverse observed information at the maximum; NaN for a parameter on its boundary."""
        if p == 0:
            return np.array([[lam / self.nobs if lam else np.nan, np.nan], [np.nan, np.nan]])
        # Inverted in (log mean, p), where the two are nearly uncorrelated.
        a, b, c = map(self.total, derivatives(self.values, lam, p)[2:])
        jacobian = np.array([[lam, -lam / (1 - p)], [0, 1]])
        cov = jacobian @ np.array([[-c, b], [b, -a]]) @ jacobian.T / (a * c - b * b)
        return np.asarray((cov + cov.T) / 2)

    def lam_interval(self, lam: float, p: float, drop: float) -> tuple[float, float]:
        """Where the profile likelihood is within `drop` of its maximum at (lam, p)."""
        if lam == 0:
            return 0.0, drop / self.nobs
        floor = self.log(lam, p) - drop

        def margin(rate: float) -> float:
            def slope(p: float) -> float:
                return self.at(p_score, rate, p) + self.at(mean_score, rate, p) / (1 - p)

            return self.log(rate, _find_p(slope, max(1 - rate / self.mean, 0))) - floor

        return _find_ends(_find_lam, margin, lam)

    def p_interval(self, lam: float, p: float, drop: float) -> tuple[float, float]:
        if lam == 0:  # zeros say nothing of the size of clusters
            return 0.0, 1.0
        floor = self.log(lam, p) - drop

        def margin(p: float) -> float:
            rate = _find_lam(lambda rate: self.at(mean_score, rate, p), self.mean * (1 - p))
            return self.log(rate, p) - floor

        return _find_ends(_find_p, margin, p)
