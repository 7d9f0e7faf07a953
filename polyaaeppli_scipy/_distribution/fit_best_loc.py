"""The whole `loc` at which a cost is least, with `lam` and `p` at their best within bounds."""

import math
from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy import optimize

from .._arguments import Floats
from .fit_costs import Cost

Ends: TypeAlias = tuple[float, float]
CostOfShapes: TypeAlias = Callable[[float, float], float]

_LOCS_IN_A_GRID = 9
_NEGLIGIBLE = 1e-3  # as a difference of costs
_LEAST_LAM = 1e-300  # which stands for 0 in a search by logs


class Bounds(NamedTuple):
    """The least and the greatest value of each parameter."""

    lam: Ends
    p: Ends
    loc: Ends


def clip(value: float, ends: Ends) -> float:
    """Return the number between the ends that is nearest to `value`."""
    return min(max(value, ends[0]), ends[1])


def _free_optimum(cost: CostOfShapes, counts: Floats, repeats: Floats) -> tuple[float, float]:
    """Return the `lam` and `p` that have the least cost, whatever the bounds."""
    size = float(repeats.sum())
    mean = max(np.average(counts, weights=repeats), 1 / size)  # above 0, to have a log
    dispersion = max(np.average((counts - mean) ** 2, weights=repeats) / mean, 1)

    # In lam and p the cost has a thin valley that ends at p = 0. The mean and the dispersion are
    # nearly uncorrelated, and with a log and a square every point is valid.
    def shapes_at(point: Floats) -> tuple[float, float]:
        log_mean, root_of_log_dispersion = point
        p = math.tanh(root_of_log_dispersion**2 / 2)
        return math.exp(log_mean) * (1 - p), p

    def cost_at(point: Floats) -> float:
        return cost(*shapes_at(point))

    start = np.array([math.log(mean), math.sqrt(math.log(dispersion))])
    standard_errors = [math.sqrt(dispersion / (mean * size)), 1 / math.sqrt(size)]  # roughly
    simplex = np.vstack([start, start + np.diag(standard_errors)])
    found = optimize.minimize(
        cost_at,
        start,
        method="Nelder-Mead",
        options={"initial_simplex": simplex, "xatol": math.inf, "fatol": _NEGLIGIBLE / 100},
    )
    return shapes_at(found.x)


def _least_between(cost: Callable[[float], float], low: float, high: float) -> float:
    found = optimize.minimize_scalar(cost, bounds=(low, high), options={"xatol": 1e-10})
    # That search stops just short of an end, which matters where the cost is steep.
    nearer_end = low if found.x < (low + high) / 2 else high
    return min(float(found.fun), cost(nearer_end))


def _least_over_p(cost: CostOfShapes, lam: float, ends: Ends) -> float:
    low, high = math.log1p(-ends[1]), math.log1p(-ends[0])
    return _least_between(lambda log_q: cost(lam, -math.expm1(log_q)), low, high)


def _least_over_lam(cost: CostOfShapes, p: float, ends: Ends) -> float:
    low, high = (math.log(max(end, _LEAST_LAM)) for end in ends)
    return _least_between(lambda log_lam: cost(math.exp(log_lam), p), low, high)


def _least_cost(cost: Cost, counts: Floats, repeats: Floats, bounds: Bounds) -> float:
    """Return the least cost over the `lam` and `p` that are within the bounds."""
    cost_of_shapes = partial(cost, counts, repeats)
    free_lam, free_p = _free_optimum(cost_of_shapes, counts, repeats)
    lam, p = clip(free_lam, bounds.lam), clip(free_p, bounds.p)
    least = cost_of_shapes(lam, p)
    # If the free optimum is past a bound, the best that is left lies along that bound.
    if lam != free_lam:
        least = min(least, _least_over_p(cost_of_shapes, lam, bounds.p))
    if p != free_p:
        least = min(least, _least_over_lam(cost_of_shapes, p, bounds.lam))
    return least


def _best_by_grids(cost_at: Callable[[float], float], low: float, high: float) -> float:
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


def best_loc(cost: Cost, counts: Floats, repeats: Floats, bounds: Bounds) -> tuple[float, float]:
    """Return the best `loc` and its cost. The bounds of `loc` are whole, and allow every count."""

    @cache
    def least_cost_at(loc: float) -> float:
        return _least_cost(cost, counts - loc, repeats, bounds)

    loc = _best_by_grids(least_cost_at, *bounds.loc)
    return loc, least_cost_at(loc)
