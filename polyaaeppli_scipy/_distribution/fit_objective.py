"""What `scipy.stats.fit` minimises. It has the optimum of SciPy's own objective, and is easier.

The default search, differential evolution, fails on a negative log-likelihood in three ways.

- It stops once its values agree to 1% of their size, and that size is nearly all a constant of the
  data. So we have it wait until they agree to 0.01. To subtract the constant would do that too, but
  an optimizer that runs several searches could no longer compare their values.
- It rounds `loc`, also past a fractional bound. So we keep it from such points.
- With `loc` free, it collapses on the thin ridge along which the mean is right. So we find the best
  `loc` ourselves and lead it there, by a penalty on the points elsewhere that are worse.

Nothing that a fit reports comes from here: `FitResult.nllf` calls `nnlf`.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from .._arguments import EXACT_LIMIT, Floats, as_floats
from .._checks import GREATEST_P, are_valid
from . import scipy_private
from .fit_best_loc import Bounds, best_loc, clip
from .fit_costs import Cost
from .subclasses import LAW_HOOKS

if TYPE_CHECKING:
    from .gen import PolyaAeppliGen

Objective: TypeAlias = Callable[[Sequence[Any]], float]
Options: TypeAlias = Mapping[str, Any]
"""The arguments of a call of `differential_evolution`."""

# For each count and each step from the best `loc`. It outweighs the step's change in the cost, so
# a search moves in `loc` without having to keep to the ridge.
_SLOPE = 1e4

_objectives: WeakKeyDictionary[Any, Objective] = WeakKeyDictionary()  # of the running searches


def _bounds_of(options: Options) -> Bounds:
    """Return the search's own bounds, which need not be the fit's, cut to the valid parameters."""
    given = options["bounds"]
    if isinstance(given, optimize.Bounds):
        given = np.column_stack([given.lb, given.ub])
    lams, ps, locs = np.asarray(given, dtype=np.float64).tolist()
    return Bounds(
        lam=(max(lams[0], 0), lams[1]),
        p=(max(ps[0], 0), min(ps[1], GREATEST_P)),
        loc=(locs[0], locs[1]),
    )


def _can_be_led(options: Options) -> bool:
    """Return whether the search is free to take the best point within its bounds."""
    only_loc_is_whole = np.array_equal(options["integrality"], [False, False, True])
    # A population or a strategy of the user's own can hold a parameter, just as a constraint does.
    moves_freely = (
        not options["constraints"]
        and isinstance(options["init"], str)
        and isinstance(options["strategy"], str)
    )
    return only_loc_is_whole and moves_freely


def _unled_objective(cost: Cost, counts: Floats, repeats: Floats, bounds: Bounds) -> Objective:
    """Return the cost as a function of the point, which is infinite where that is not allowed."""
    low, high = bounds.loc

    def objective(theta: Sequence[Any]) -> float:
        lam, p, loc = theta
        if are_valid(lam, p) and low <= loc <= high:
            return cost(counts - loc, repeats, lam, p)
        return math.inf

    return objective


def _led_objective(cost: Cost, counts: Floats, repeats: Floats, bounds: Bounds) -> Objective:
    """Return the cost plus a slope toward the best `loc`. The bounds are as `best_loc` needs.

    Each point keeps its own cost, so a search that ends on the way has still fitted `lam` and `p`
    to the `loc` where it ends.
    """
    unled = _unled_objective(cost, counts, repeats, bounds)
    target, least = best_loc(cost, counts, repeats, bounds)
    slope = _SLOPE * float(repeats.sum())

    def objective(theta: Sequence[Any]) -> float:
        lam, p, loc = theta
        allowed_loc = clip(loc, bounds.loc)  # so that the slope also leads in from outside
        value = unled((lam, p, allowed_loc))
        is_as_good_as_ours = loc == allowed_loc and value <= least
        return value if is_as_good_as_ours else value + slope * abs(loc - target)

    return objective


def _make_objective(cost: Cost, data: Floats, options: Options) -> Objective:
    counts, tallies = np.unique(data, return_counts=True)
    repeats = tallies.astype(np.float64)  # once, and not in each product
    bounds = _bounds_of(options)

    low, high = bounds.loc
    loc_is_free = 0 < high - low <= EXACT_LIMIT  # in a wider range, a search skips whole numbers
    are_counts = counts.size > 0 and not np.any(counts % 1)
    if loc_is_free and are_counts and _can_be_led(options):
        # A `loc` above the least count would leave that count no chance.
        possible = bounds._replace(loc=(math.ceil(low), math.floor(min(high, counts[0]))))
        if all(first <= last for first, last in possible):
            return _led_objective(cost, counts, repeats, possible)
    return _unled_objective(cost, counts, repeats, bounds)


def for_running_fit(dist: PolyaAeppliGen, cost: Cost, data: ArrayLike) -> Objective | None:
    """Return the function of ``(lam, p, loc)`` that the calling fit should minimise.

    It is None where SciPy's own should serve, as for another law or another search.
    """
    search = scipy_private.running_search(data)
    if search is None or dist._changes() & (LAW_HOOKS | {"_argcheck"}):
        return None
    solver, options = search
    if solver not in _objectives:
        scipy_private.make_tolerance_absolute(solver)
        _objectives[solver] = _make_objective(cost, as_floats(data, "data"), options)
    return _objectives[solver]
