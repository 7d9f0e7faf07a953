"""The mean of a user's function, summed over every count that a double can tell from none."""

from typing import Any, cast

import numpy as np

from .. import ufuncs
from .._arguments import EXACT_LIMIT, Floats
from .overflow import Function
from .weighted_sum import require_died_out, weighted_sum

MOST_TERMS = 2**28
"""The most terms in a sum: a few seconds' work for the compiled kernels."""

_LOG_LEAST_DOUBLE = -744.0
_COUNTS_PAST_UNDERFLOW = 2
_LEAST_LOG_MASS = -1e7  # the weights are differences of such logs, which then keep 8 digits


def values_of(func: Function | None, counts: Floats) -> Any:
    """Return one value of `func` for each count. As in SciPy, a masked value counts as 0."""
    if func is None:
        return counts
    return np.broadcast_to(np.ma.filled(func(counts), 0), counts.shape)


@np.errstate(over="ignore", under="ignore")
def expect(
    func: Function | None,
    lam: float,
    p: float,
    loc: float,
    low: float,
    high: float,
    conditional: bool,
) -> np.float64:
    """Return the mean of ``func(X + loc)`` over the counts X from `low` to `high`."""
    # An upper bound on the log of the mass in range. The weights are taken relative to it, so that
    # they do not underflow.
    log_mass = np.minimum(ufuncs.logsf(low - 1, lam, p), ufuncs.logcdf(high, lam, p))
    if np.isnan(log_mass):
        return np.float64(np.nan)
    if low > high or log_mass == -np.inf:
        return np.float64(np.nan if conditional else 0)
    if func is None and low == 0 and high == np.inf:
        return np.float64(lam) / (1 - p) + loc
    if conditional and log_mass < _LEAST_LOG_MASS and low < high:
        raise ValueError(
            f"The counts from `lb` to `ub` have a chance of exp({log_mass:.3g}). Below exp(-1e7), "
            "their log masses have too few digits to weigh them. Move the bounds toward the mean."
        )

    first = max(low, float(ufuncs.ilogcdf(log_mass + _LOG_LEAST_DOUBLE, lam, p)))
    last = max(first, float(ufuncs.ilogsf(log_mass + _LOG_LEAST_DOUBLE, lam, p)))
    # At a tiny lam the masses leap out of a double's range, from a count whose term may be the
    # whole mean. Only the terms after it can show whether the sum has died out.
    last = min(high, last + _COUNTS_PAST_UNDERFLOW if lam > 0 else last)
    if last >= EXACT_LIMIT or last - first >= MOST_TERMS:
        raise ValueError(
            f"`expect` would have to sum over the counts from {first:.6g} to {last:.6g}. Its "
            "limits are 2**28 terms and counts below 2**53. Narrow `lb` and `ub`, or use `moment`."
        )

    def values(k: Floats) -> Any:
        return values_of(func, k + loc)

    def root_weights(k: Floats) -> Any:
        return np.exp((ufuncs.logpmf(k, lam, p) - log_mass) / 2)

    middle = min(max(first, np.floor(lam / (1 - p))), last)
    whole = weighted_sum(values, root_weights, first, middle, last, loc)
    if first > low:
        require_died_out(whole.first, whole, loc)
    if last < high and lam > 0:
        require_died_out(whole.last, whole, loc)
    mean: Any = whole.total / whole.weight if conditional else whole.total * np.exp(log_mass)
    return cast(np.float64, mean)  # or complex, if `func` is
