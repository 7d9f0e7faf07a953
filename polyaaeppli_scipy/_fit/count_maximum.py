"""The maximum of the likelihood of exact counts.

There the fitted total equals the observed total. So lam = mean (1 - p), and only p is sought.
"""

import numpy as np

from .._arguments import Floats, Indices
from .likelihood import Likelihood
from .searches import Estimates, covariance, find_p

_TIE = 2.0**-48  # a variance this close to the mean equals it, but for rounding


def _dispersion(likelihood: Likelihood, mean: Floats) -> Floats:
    """Return variance over mean, generalised to exposures: p is above 0 where this is above 1."""

    def terms(part: Likelihood) -> Floats:
        means = part.rates(mean)
        return np.array([(part.counts - means) ** 2, part.counts]) / means

    squares, counts = likelihood.total(terms)
    return np.asarray(squares / counts)


def _best_p(likelihood: Likelihood, mean: Floats, dispersion: Floats) -> Floats:
    """Return the most likely p, for series that are overdispersed."""

    def slope(p: Floats, rows: Indices) -> Floats:
        q = 1 - p
        return likelihood.select(rows).p_score(mean[rows] * q, p) * q

    return find_p(slope, start=(dispersion - 1) / (dispersion + 1))


def _fit_chunk(likelihood: Likelihood) -> tuple[Estimates, Floats]:
    mean = likelihood.mean()
    dispersion = _dispersion(likelihood, mean)
    inside = np.flatnonzero(dispersion > 1 + _TIE)
    overdispersed = likelihood.select(inside)

    p = np.where(np.isnan(mean), np.nan, 0)  # a series with no observations has no mean
    p[inside] = _best_p(overdispersed, mean[inside], dispersion[inside])
    lam = mean * (1 - p)
    loglik = np.where(lam == 0, 0, likelihood.loglik(lam, p))
    loglik[np.isnan(lam)] = np.nan

    cov = np.full((lam.size, 2, 2), np.nan)
    cov[:, 0, 0] = np.where(lam > 0, lam / likelihood.total_exposure(), np.nan)  # as for Poisson
    cov[inside] = covariance(overdispersed, lam[inside], p[inside])
    return Estimates(lam, p, loglik), cov


@np.errstate(all="ignore")
def fit_counts(likelihood: Likelihood) -> tuple[Estimates, Floats]:
    """Return the estimates for each row, and their covariance."""
    size = len(likelihood.counts)
    estimates, cov = np.empty((3, size)), np.empty((size, 2, 2))
    for rows in likelihood.chunks(size):
        estimates[:, rows], cov[rows] = _fit_chunk(likelihood.select(rows))
    return Estimates(*estimates), cov
