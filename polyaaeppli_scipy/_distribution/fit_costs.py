"""The two measures of misfit that `scipy.stats.fit` offers, taken over the distinct counts."""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from .. import ufuncs
from .._arguments import Floats
from .._formulas.tail_difference import log_chance_between

Cost: TypeAlias = Callable[[Floats, Floats, float, float], float]
"""A function of the distinct counts in order, how often each occurs, `lam` and `p`."""

_LOG_OF_NO_CHANCE = -100 * math.log(np.finfo(float).max)  # as in SciPy, since -inf stops a polish


def likelihood_cost(counts: Floats, repeats: Floats, lam: float, p: float) -> float:
    """Return the negative log-likelihood."""
    logs = ufuncs.logpmf(counts, lam, p)
    return float(-repeats @ np.where(logs > -np.inf, logs, _LOG_OF_NO_CHANCE))


@np.errstate(all="ignore")
def spacing_cost(counts: Floats, repeats: Floats, lam: float, p: float) -> float:
    """Return the negative log of the product of the spacings.

    A spacing is the rise of the cdf from one count to the next, shared among that count's repeats.
    Far from the data those are all 0 in doubles, which leaves a search nothing to follow, so they
    are taken from the log tails.
    """
    below = np.concatenate([[-np.inf], ufuncs.logcdf(counts, lam, p), [0]])
    above = np.concatenate([[0], ufuncs.logsf(counts, lam, p), [-np.inf]])
    log_rises = log_chance_between((below[:-1], below[1:]), (above[:-1], above[1:]))
    shares = np.append(repeats, 1)  # the last spacing lies past the greatest count
    logs = log_rises - np.log(shares)
    return float(-shares @ np.where(logs > -np.inf, logs, _LOG_OF_NO_CHANCE))
