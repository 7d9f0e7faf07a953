"""The searches for one parameter, from which the fits and their intervals are built."""

from typing import NamedTuple

import numpy as np

from .._arguments import Floats, Indices
from .likelihood import Likelihood
from .roots import Equations, falling_root

LOG_DISPERSIONS = (0.0, 37.0)
"""The limits of log(variance / mean), by which p is sought. At 37, p is the last double below 1."""

LOG_RATIOS = (-200.0, 200.0)
"""The limits of the log of lam over a first guess, by which lam is sought."""


class Estimates(NamedTuple):
    """The parameters and their log-likelihood, with an entry for each row."""

    lam: Floats
    p: Floats
    loglik: Floats

    def select(self, rows: Indices | slice) -> "Estimates":
        """Return the estimates of these rows alone."""
        return Estimates(self.lam[rows], self.p[rows], self.loglik[rows])


def log_dispersion_at(p: Floats) -> Floats:
    """Return the log of variance over mean, which is log((1 + p) / (1 - p))."""
    return 2 * np.arctanh(p)


def p_at(log_dispersion: Floats) -> Floats:
    """Return the p that has this log of variance over mean, or the nearest valid one."""
    return np.asarray(np.tanh(log_dispersion.clip(*LOG_DISPERSIONS) / 2))


def find_p(f: Equations, start: Floats, limits: tuple[float, float] = LOG_DISPERSIONS) -> Floats:
    """Return the p at which `f` falls through 0, or else the p at the nearer of the limits."""

    def f_of_log_dispersion(log_dispersion: Floats, rows: Indices) -> Floats:
        return f(np.tanh(log_dispersion / 2), rows)

    root = falling_root(f_of_log_dispersion, log_dispersion_at(start), limits)
    return p_at(root.clip(*limits))


def best_lam(likelihood: Likelihood, p: Floats, start: Floats) -> Floats:
    """Return the most likely lam with p held."""

    def slope(log_ratio: Floats, rows: Indices) -> Floats:
        return likelihood.select(rows).mean_score(start[rows] * np.exp(log_ratio), p[rows])

    return start * np.exp(falling_root(slope, np.zeros(start.size), LOG_RATIOS, scale=1))


@np.errstate(all="ignore")
def poisson_lam(likelihood: Likelihood) -> Floats:
    """Return the most likely lam at p = 0, which for exact counts is their mean."""
    mean = likelihood.mean()
    if likelihood.upper is None:
        return mean
    return best_lam(likelihood, np.zeros(mean.size), mean)


@np.errstate(all="ignore")
def poisson_loglik(likelihood: Likelihood) -> Floats:
    """Return the highest log-likelihood at p = 0."""
    loglik = np.empty(len(likelihood.counts))
    for rows in likelihood.chunks(loglik.size):
        chunk = likelihood.select(rows)
        lam = poisson_lam(chunk)
        loglik[rows] = chunk.loglik(lam, np.zeros(lam.size))
    return loglik


def covariance(likelihood: Likelihood, lam: Floats, p: Floats) -> Floats:
    """Return the inverse of the observed information: a 2 by 2 matrix for each row.

    At p = 0, on the boundary, only lam has a variance, and the other entries are NaN.
    """
    # The matrix is inverted in (log mean, p), where the two are nearly uncorrelated.
    by_mean_twice, mixed, by_p_twice = likelihood.curvatures(lam, p)
    determinant = by_mean_twice * by_p_twice - mixed * mixed
    mean_variance = -by_p_twice / determinant
    mean_with_p = mixed / determinant
    p_variance = -by_mean_twice / determinant

    q, is_inside = 1 - p, p > 0
    log_lam_variance = mean_variance - (2 * mean_with_p - p_variance / q) / q
    cov = np.empty((lam.size, 2, 2))
    cov[:, 0, 0] = np.where(is_inside, log_lam_variance, -1 / by_mean_twice) * lam * lam
    cov[:, 0, 1] = cov[:, 1, 0] = np.where(is_inside, lam * (mean_with_p - p_variance / q), np.nan)
    cov[:, 1, 1] = np.where(is_inside, p_variance, np.nan)
    return cov
