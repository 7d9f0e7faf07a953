"""The refusal of grouped cells that cannot determine a fit, or whose fit is lost in rounding."""

import numpy as np

from .._arguments import Floats
from .cell_maximum import profile_at
from .likelihood import Likelihood
from .searches import LOG_DISPERSIONS, Estimates, log_dispersion_at, p_at

_CERTAIN = -1e-15  # a log chance above this is 0, but for rounding
_FLAT = 1e-3  # a fall in the log-likelihood
_MOST_RELATIVE_ERROR = 30  # of lam
# Rounding's share in a standard error, and in an estimate as a share of that error, is about 1e-15
# times the cancellation.
_ERRORS_LOST = 3e11
_ESTIMATES_LOST = 1e13


def _is_determined(likelihood: Likelihood, fit: Estimates, lam_variance: float) -> bool:
    """Return whether the likelihood has a peak: in lam, and within a factor e of the variance."""
    nobs = likelihood.weights.sum()
    if fit.loglik.item() > _CERTAIN * nobs or fit.p == p_at(np.array(np.inf)):
        return False
    scale = min(nobs, 1)  # tiny weights have the same maximum as larger ones
    others = log_dispersion_at(fit.p) + np.array([-1, 1])
    others = others[(others >= LOG_DISPERSIONS[0]) & (others <= LOG_DISPERSIONS[1])]
    falls = fit.loglik - profile_at(likelihood, p_at(others)).loglik
    is_lam_known = 0 < lam_variance * scale < (_MOST_RELATIVE_ERROR * fit.lam[0]) ** 2
    return is_lam_known and not np.any(abs(falls) < _FLAT * scale)


def _cancellations(likelihood: Likelihood, upper: Floats, fit: Estimates) -> Floats:
    """Return how many times the terms of each cell's slope in p can exceed their sum.

    That is the root of the number of clusters, times the law's spread over a narrow cell's width.
    """
    low, root = likelihood.counts, np.sqrt(1 + likelihood.rates(fit.lam))
    spread = root * np.sqrt(1 + fit.p) / (1 - fit.p)
    return np.where((low > 0) & (upper > low), root * spread / (upper - low + 1), 0)


@np.errstate(all="ignore")
def checked_covariance(
    likelihood: Likelihood, upper: Floats, fit: Estimates, cov: Floats
) -> Floats:
    """Return `cov`, or NaN if it is lost in rounding. Raise a ValueError if there is no fit."""
    times, weights = _cancellations(likelihood, upper, fit), likelihood.weights
    # The repeats of a cell round alike, so their errors add up.
    in_estimates = np.linalg.norm(weights * times) / np.sqrt(max(weights.sum(), 1))
    if np.isnan(fit.loglik.item()) or max(times.max(), in_estimates) > _ESTIMATES_LOST:
        raise ValueError(
            "The estimates are lost in rounding, since cells are too narrow for counts this large. "
            "Give a narrow cell as one exact count, such as its middle rounded down."
        )
    if not _is_determined(likelihood, fit, cov[0, 0, 0]):
        raise ValueError(
            "These cells cannot determine lam and p: a whole range of values fits them as well. "
            "More cells are needed, or narrower ones."
        )
    return cov if times.max() < _ERRORS_LOST else np.full_like(cov, np.nan)
