"""The errors and warnings for grouped cells that cannot determine a fit, or its standard errors."""

import numpy as np

from .._arguments import Floats
from .._checks import warn
from .cell_maximum import profile_at
from .cells import log_chance
from .likelihood import Likelihood
from .searches import LOG_DISPERSIONS, Estimates, best_lam, log_dispersion_at, p_at

_CERTAIN = -1e-15  # a log chance above this is 0, but for rounding
_NO_BETTER = 1e-12  # as a share of the log-likelihood
_FLAT = 1e-3  # a fall in the log-likelihood
_MOST_RELATIVE_ERROR = 30  # of lam
_MOST_CANCELLATION = 1e12  # the curvature's relative error is up to 1e-15 times the cancellation
_MOST_NARROWNESS = 1e14  # a chance is a difference of tails, which then keeps under two digits
_NARROW_CELLS = "Give a narrow cell as one exact count, such as its middle."


def _require_determined(likelihood: Likelihood, upper: Floats, fit: Estimates) -> None:
    """Raise a ValueError if the likelihood has no single highest point."""
    low = likelihood.counts
    if not np.any(log_chance(low, upper, likelihood.rates(fit.lam), fit.p) < _CERTAIN):
        raise ValueError(
            "These cells cannot determine lam and p: a whole range of them puts every observation "
            "in its cell for certain. Narrower cells are needed."
        )
    if np.any((low > 0) & (upper < np.inf)):
        return
    # As p nears 1, a count is 0 or huge. Cells that all hold one of those may prefer that.
    last_p = p_at(np.array([np.inf]))
    start = likelihood.weights.sum() / likelihood.total_exposure()
    limit = likelihood.loglik(best_lam(likelihood, last_p, start), last_p)
    if not fit.loglik.item() > limit.item() * (1 - _NO_BETTER):
        raise ValueError(
            "These cells cannot determine lam and p: each starts at 0 or has no upper end, and no "
            "p fits them better than one next to 1. A cell between those is needed."
        )


def _is_flat(likelihood: Likelihood, fit: Estimates) -> bool:
    """Return whether a variance 2.7 times as large, or as small, fits as well."""
    others = log_dispersion_at(fit.p) + np.array([-1, 1])
    others = others[(others >= LOG_DISPERSIONS[0]) & (others <= LOG_DISPERSIONS[1])]
    falls = fit.loglik - profile_at(likelihood, p_at(others)).loglik
    return bool(np.any(abs(falls) < _FLAT))


def _narrowness(likelihood: Likelihood, upper: Floats, fit: Estimates) -> Floats:
    """Return the law's spread over each cell's width, or 0 where no tails are subtracted."""
    low = likelihood.counts
    spread = np.sqrt((1 + likelihood.rates(fit.lam)) * (1 + fit.p)) / (1 - fit.p)
    return np.where((low > 0) & (upper > low), spread / (upper - low + 1), 0)


def _cancellation(likelihood: Likelihood, upper: Floats, fit: Estimates) -> float:
    """Return how many times the terms of a cell's curvature in p can exceed their sum."""
    clusters = 1 + likelihood.rates(fit.lam)
    times = clusters * np.maximum(_narrowness(likelihood, upper, fit), 1)
    return float(np.max(times, where=upper > likelihood.counts, initial=0))


@np.errstate(all="ignore")
def check_cells(likelihood: Likelihood, upper: Floats, fit: Estimates, cov: Floats) -> None:
    """Raise a ValueError if the cells have no best fit, and warn if it is not to be trusted."""
    if np.isnan(fit.loglik.item()) or _narrowness(likelihood, upper, fit).max() > _MOST_NARROWNESS:
        raise ValueError(f"The chances of these cells are lost in rounding. {_NARROW_CELLS}")
    _require_determined(likelihood, upper, fit)
    is_lam_known = 0 < cov[0, 0, 0] < (_MOST_RELATIVE_ERROR * fit.lam[0]) ** 2
    if _cancellation(likelihood, upper, fit) > _MOST_CANCELLATION:
        warn(
            "The standard errors are not to be trusted: for cells at counts this large, they are "
            f"lost in rounding. {_NARROW_CELLS}"
        )
    elif _is_flat(likelihood, fit) or not is_lam_known:
        warn(
            "These cells cannot determine lam and p: quite different values fit them as well, so "
            "the estimates and their standard errors mean little. More cells are needed."
        )
