"""Says when grouped cells cannot determine a fit, or its standard errors."""

import math

import numpy as np

from .._arguments import Floats
from .._checks import warn
from .cells import log_chance
from .maximum import LOG_DISPERSIONS, Point, best_lam, p_at, profile_at
from .observations import Observations

_CERTAIN = -1e-15  # a log chance above this is 0, but for rounding
_NO_BETTER = 1e-12  # as a share of the log-likelihood
_FLAT = 1e-3  # a fall in the log-likelihood
_MOST_RELATIVE_ERROR = 30  # of lam
_MOST_CANCELLATION = 1e12  # the curvature's relative error is up to 1e-15 times the cancellation
_NARROW_CELLS = "Give a narrow cell as one exact count, such as its middle."


def _require_determined(data: Observations, upper: Floats, fit: Point) -> None:
    if not np.any(log_chance(data.values, upper, data.rates(fit.lam), fit.p) < _CERTAIN):
        raise ValueError(
            "These cells cannot determine lam and p: a whole range of them puts every observation "
            "in its cell for certain. Narrower cells are needed."
        )
    if np.any((data.values > 0) & (upper < np.inf)):
        return
    # As p nears 1, a count is 0 or huge. Cells that all hold one of those may prefer that.
    last_p = p_at(np.inf)
    limit = data.loglik(best_lam(data, last_p, data.nobs / data.total_exposure), last_p)
    if not fit.loglik > limit * (1 - _NO_BETTER):
        raise ValueError(
            "These cells cannot determine lam and p: each starts at 0 or has no upper end, and no "
            "p fits them better than one next to 1. A cell between those is needed."
        )


def _is_flat(data: Observations, fit: Point) -> bool:
    """Whether a variance 2.7 times as large or as small fits as well."""
    here = 2 * math.atanh(fit.p)
    others = [t for t in (here - 1, here + 1) if LOG_DISPERSIONS[0] <= t <= LOG_DISPERSIONS[1]]
    return any(abs(fit.loglik - profile_at(data, p_at(t)).loglik) < _FLAT for t in others)


def _cancellation(data: Observations, upper: Floats, fit: Point) -> float:
    """How many times the terms of a cell's curvature in p can exceed their sum."""
    clusters = 1 + data.rates(fit.lam)
    spread = np.sqrt(clusters * (1 + fit.p)) / (1 - fit.p)
    width = np.where(data.values > 0, upper - data.values + 1, np.inf)
    return float(np.max(clusters * np.maximum(spread / width, 1) * (upper > data.values)))


@np.errstate(all="ignore")
def check_cells(data: Observations, upper: Floats, fit: Point, lam_variance: float) -> None:
    """Raises a ValueError if the cells have no best fit, and warns if it is not to be trusted."""
    if np.isnan(fit.loglik):
        raise ValueError(f"The chances of these cells are lost in rounding. {_NARROW_CELLS}")
    _require_determined(data, upper, fit)
    if _cancellation(data, upper, fit) > _MOST_CANCELLATION:
        warn(
            "The standard errors are not to be trusted: for cells at counts this large, they are "
            f"lost in rounding. {_NARROW_CELLS}"
        )
    elif _is_flat(data, fit) or not 0 < lam_variance < (_MOST_RELATIVE_ERROR * fit.lam) ** 2:
        warn(
            "These cells cannot determine lam and p: quite different values fit them as well, so "
            "the estimates and their standard errors mean little. More cells are needed."
        )
