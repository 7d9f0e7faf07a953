"""The maximum of the likelihood, and its curvature, for one series or a matrix of them."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from .._likelihood.roots import Each, Rows, clip, falling_root, where
from .observations import Observations

_Function: TypeAlias = Callable[[Each, Rows], Each]

LOG_DISPERSIONS = (0.0, 37.0)
"""p is sought by the log of variance over mean. At 37, 1 - p is the spacing of doubles."""

LOG_RATIOS = (-200.0, 200.0)
"""lam is sought by the log of its ratio to a first guess."""

_TIE = 2.0**-48  # a variance this close to the mean equals it, but for rounding
_NO_BETTER = 1e-12  # as a share of the log-likelihood


def p_at(log_dispersion: Each) -> Each:
    return np.tanh(clip(log_dispersion, *LOG_DISPERSIONS) / 2)


def find_p(f: _Function, start: Each) -> Each:
    """Where `f`, a function of p, falls through 0; or the nearer end of p's range."""
    root = falling_root(
        lambda x, rows: f(np.tanh(x / 2), rows), 2 * np.arctanh(start), LOG_DISPERSIONS
    )
    return p_at(root)


def best_lam(data: Observations, p: Each, start: Each) -> Each:
    """The maximum with p held."""

    def slope(log_ratio: Each, rows: Rows) -> Each:
        return data.take(rows).mean_score(start[rows] * np.exp(log_ratio), p[rows])

    return start * np.exp(falling_root(slope, 0 * start, LOG_RATIOS, scale=1))


def _fitted_lam(data: Observations, p: Each, mean: Each) -> Each:
    """For exact counts, the fitted total at the maximum is the observed total."""
    return mean * (1 - p) if data.upper is None else best_lam(data, p, mean * (1 - p))


def _mean(data: Observations) -> Each:
    return data.total(data.values) / data.total_exposure


def poisson_lam(data: Observations) -> Each:
    mean = _mean(data)
    return _fitted_lam(data, 0 * mean, mean)


def _best_p(data: Observations, mean: Each, dispersion: Each) -> Each:
    def slope(p: Each, rows: Rows) -> Each:
        some = data.take(rows)
        return some.p_score(_fitted_lam(some, p, mean[rows]), p) * (1 - p)

    return find_p(slope, clip((dispersion - 1) / (dispersion + 1), 0, 1))


def _require_determined(data: Observations, loglik: Each) -> None:
    """As p nears 1, a count is 0 or huge. Cells that all hold one of those may prefer that."""
    if data.upper is None or np.any((data.values > 0) & (data.upper < np.inf)):
        return
    p = p_at(np.inf)
    limit = data.loglik(best_lam(data, p, data.nobs / data.total_exposure), p)
    if not loglik > limit * (1 - _NO_BETTER):
        raise ValueError(
            "These cells cannot determine lam and p: each starts at 0 or has no upper end, and no "
            "p fits them better than one next to 1. A cell between those is needed."
        )


def _covariance(data: Observations, lam: Each, p: Each) -> Each:
    """The inverse of the observed information: lam's variance, the covariance, p's variance."""
    # Inverted in (log mean, p), where the two are nearly uncorrelated.
    a, b, c = data.curvatures(lam, p)
    q, determinant = 1 - p, a * c - b * b
    by_mean, mixed, by_p = -c / determinant, b / determinant, -a / determinant
    lam_variance = where(p > 0, by_mean - (2 * mixed - by_p / q) / q, -1 / a) * lam * lam
    return lam_variance, *(where(p > 0, each, np.nan) for each in (lam * (mixed - by_p / q), by_p))


def maximum(data: Observations) -> tuple[Each, ...]:
    """lam, p, the log-likelihood and the three entries of the covariance."""
    mean = _mean(data)
    # The score at p = 0 has the sign of this less 1. For plain counts it is variance over mean.
    means = data.rates(mean)
    dispersion = data.total((data.values - means) ** 2 / means) / data.total(data.values / means)
    is_inside = (dispersion > 1 + _TIE) | (data.upper is not None)
    p = data.on_those(is_inside, _best_p, 0 * mean, mean, dispersion)
    lam = _fitted_lam(data, p, mean)
    loglik = data.on_those(lam > 0, Observations.loglik, 0 * mean, lam, p)
    _require_determined(data, loglik)
    unknown = np.nan * mean
    poissons = [where(lam > 0, lam / data.total_exposure, np.nan), unknown, unknown]
    return lam, p, loglik, *data.on_those(is_inside, _covariance, poissons, lam, p)
