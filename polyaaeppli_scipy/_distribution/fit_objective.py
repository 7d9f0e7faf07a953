"""What `scipy.stats.fit` minimises. It has the optimum of SciPy's own objective, and is easier.

The default search, differential evolution, fails on a plain negative log-likelihood in two ways.

- It stops once its values agree to 1% of their size, and that size is nearly all a constant of the
  data. So we find a near-best point within the bounds, and subtract its value.
- With `loc` free, it collapses on the thin ridge along which the mean is right. So we lead it to
  the `loc` of that point, but only from points that are worse, which cannot move the optimum.

Nothing that a fit reports comes from here: `FitResult.nllf` calls `nnlf`.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any, TypeAlias
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize_scalar

from .. import ufuncs
from .._arguments import EXACT_LIMIT, Floats, as_floats
from .._formulas.tail_difference import log_chance_between
from .scipy_private import running_fit
from .subclasses import LAW_HOOKS

if TYPE_CHECKING:
    from .gen import PolyaAeppliGen

Cost: TypeAlias = Callable[[Floats, Floats, float, float], float]
"""A function of the distinct counts in order, how often each occurs, `lam` and `p`."""

Objective: TypeAlias = Callable[[Sequence[float]], float]

_LOG_OF_NO_CHANCE = -100 * math.log(np.finfo(float).max)  # as in SciPy, since -inf stops a polish
_LOCS_IN_A_GRID = 9
_NEGLIGIBLE = 1e-3  # as a difference of log-likelihoods

_objectives: WeakKeyDictionary[Any, Objective | None] = WeakKeyDictionary()  # of the running fits


def likelihood_cost(counts: Floats, repeats: Floats, lam: float, p: float) -> float:
    """Return the negative log-likelihood."""
    logs = ufuncs.logpmf(counts, lam, p)
    return float(-repeats @ np.where(logs > -np.inf, logs, _LOG_OF_NO_CHANCE))


@np.errstate(all="ignore")
def spacing_cost(counts: Floats, repeats: Floats, lam: float, p: float) -> float:
    """Return the negative log of the product of the spacings, less a constant of the data.

    A spacing is the rise of the cdf from one count to the next. Far from the data those are all 0
    in doubles, which leaves a search nothing to follow, so they are taken from the log tails.
    """
    below = np.concatenate([[-np.inf], ufuncs.logcdf(counts, lam, p), [0]])
    above = np.concatenate([[0], ufuncs.logsf(counts, lam, p), [-np.inf]])
    logs = log_chance_between((below[:-1], below[1:]), (above[:-1], above[1:]))
    return float(-np.append(repeats, 1) @ np.where(logs > -np.inf, logs, _LOG_OF_NO_CHANCE))


def _near_least_cost(cost: Cost, counts: Floats, repeats: Floats, bounds: Floats) -> float:
    """Return the least cost over p, with the mean as near the sample's as the bounds allow."""
    (least_lam, most_lam), (least_p, most_p), _ = bounds
    mean = np.average(counts, weights=repeats)

    def cost_at(log_q: float) -> float:
        p = -math.expm1(log_q)
        return cost(counts, repeats, min(max(mean * (1 - p), least_lam), most_lam), p)

    log_qs = math.log1p(-most_p), math.log1p(-least_p)
    return float(minimize_scalar(cost_at, bounds=log_qs, options={"xatol": 1e-8}).fun)


def _best_loc(cost_at: Callable[[float], float], low: float, high: float) -> float:
    """Return the whole number from `low` to `high` that has the least cost, by ever finer grids."""
    # At `high` the least count may be on the peak at 0, so that cost need not follow the others.
    near, far = 1.0, high - low
    best = high
    while near <= far:
        distances = np.unique(np.geomspace(near, far, _LOCS_IN_A_GRID).round())
        costs = [cost_at(high - distance) for distance in distances]
        i = int(np.argmin(costs))
        best = min(best, high - distances[i], key=cost_at)
        if max(costs) - min(costs) < _NEGLIGIBLE:
            break
        near, far = distances[max(i - 1, 0)] + 1, distances[min(i + 1, len(costs) - 1)] - 1
    return best


def _make_objective(cost: Cost, data: Floats, bounds: Floats) -> Objective | None:
    counts, tallies = np.unique(data, return_counts=True)
    repeats = tallies.astype(np.float64)  # once, and not in each product
    least_loc, most_loc = bounds[2]
    if counts.size == 0 or counts[0] < least_loc or np.any(counts % 1):
        return None  # no `loc` gives all the data a chance
    if most_loc - least_loc > EXACT_LIMIT:
        return None  # the search cannot land on a given `loc`

    @cache
    def near_least_cost(loc: float) -> float:
        return _near_least_cost(cost, counts - loc, repeats, bounds)

    best_loc = _best_loc(near_least_cost, least_loc, min(most_loc, counts[0]))
    reference = near_least_cost(best_loc)

    def objective(theta: Sequence[float]) -> float:
        lam, p, loc = theta
        excess = cost(counts - loc, repeats, lam, p) - reference if loc <= counts[0] else math.inf
        if excess > 0 and loc != best_loc:
            at_best_loc = cost(counts - best_loc, repeats, lam, p) - reference
            excess = max(at_best_loc, 0) + abs(loc - best_loc)
        return excess - 1  # near 0, values would have to agree to many digits

    return objective


def for_running_fit(dist: PolyaAeppliGen, cost: Cost, data: ArrayLike) -> Objective | None:
    """Return the function of ``(lam, p, loc)`` that the calling fit should minimise.

    It is None where SciPy's own should serve, as for another law or another search.
    """
    fit = running_fit()
    if fit is None or dist._changes() & (LAW_HOOKS | {"_argcheck"}):
        return None
    key, bounds = fit
    if key not in _objectives:
        _objectives[key] = _make_objective(cost, as_floats(data, "data"), bounds)
    return _objectives[key]
