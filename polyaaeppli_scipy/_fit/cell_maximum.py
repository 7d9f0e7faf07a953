"""The maximum of the likelihood of grouped cells, which are always one series."""

import numpy as np

from .._arguments import Floats, Indices
from .likelihood import Likelihood
from .searches import LOG_DISPERSIONS, Estimates, best_lam, covariance, find_p, p_at

_LEAST_RISE = 1e-11  # as a share of the log-likelihood, so that a plateau is one peak


def profile_at(likelihood: Likelihood, p: Floats) -> Estimates:
    """Return the best fit with p held, for each of the values of `p`."""
    start = likelihood.mean() * (1 - p)
    lam, loglik = np.empty(p.size), np.empty(p.size)
    for rows in likelihood.chunks(p.size):
        lam[rows] = best_lam(likelihood, p[rows], start[rows])
        loglik[rows] = likelihood.loglik(lam[rows], p[rows])
    return Estimates(lam, p, loglik)


def peaks(likelihood: Likelihood, upper: Floats) -> Estimates:
    """Return the local maxima, of which there can be several when exposures differ.

    The log dispersion is tried in steps of 1, until a cluster outgrows every finite cell. Each step
    that is as high as its neighbours has a peak between them.
    """
    greatest_end = max(likelihood.counts.max(), upper.max(where=upper < np.inf, initial=0))
    steps = np.arange(min(np.log1p(greatest_end) + 2, LOG_DISPERSIONS[1]))
    heights = profile_at(likelihood, p_at(steps)).loglik
    heights = np.concatenate([[-np.inf], np.where(np.isnan(heights), -np.inf, heights), [-np.inf]])
    rises = heights[1:] > heights[:-1] * (1 - _LEAST_RISE)
    is_summit = rises[:-1] & ~rises[1:]
    mean = likelihood.mean()

    def slope(p: Floats, rows: Indices) -> Floats:
        q = 1 - p
        return likelihood.p_score(best_lam(likelihood, p, mean * q), p) * q

    neighbours = [LOG_DISPERSIONS[0], *steps, LOG_DISPERSIONS[1]]
    peak_ps = [
        find_p(slope, p_at(steps[[i]]), limits=(neighbours[i], neighbours[i + 2])).item()
        for i in np.flatnonzero(is_summit)
    ]
    found = profile_at(likelihood, np.array(peak_ps))
    return found.select(np.flatnonzero(~np.isnan(found.loglik)))


@np.errstate(all="ignore")
def fit_cells(likelihood: Likelihood, upper: Floats) -> tuple[Estimates, Floats]:
    """Return the estimates at the highest peak, and their covariance. With no peak they are NaN."""
    found = peaks(likelihood, upper)
    if found.p.size == 0:
        return Estimates(*np.full((3, 1), np.nan)), np.full((1, 2, 2), np.nan)
    best = found.select(np.atleast_1d(found.loglik.argmax()))
    return best, covariance(likelihood, best.lam, best.p)
