"""All that we use of SciPy beyond its documented hooks. Checked against SciPy 1.11 to 1.18."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from scipy import optimize, stats

if TYPE_CHECKING:
    from scipy.stats._distn_infrastructure import rv_discrete_frozen

    Frozen = rv_discrete_frozen[Any, Any]
else:  # SciPy does not export it
    Frozen = type(stats.poisson(1))

ATTRIBUTES = frozenset(vars(stats.rv_discrete(name="any")))
"""The attributes that SciPy's constructor leaves on an instance. They differ between versions."""

GLOBAL_GENERATOR = stats.rv_discrete(name="any").random_state
"""The generator behind `np.random`, from which a distribution draws if it has none of its own."""

generic_entropy = vars(stats.rv_discrete)["_entropy"]
"""SciPy's default hook for the entropy: a sum over the masses, for one set of shapes."""


class ShapeInfo(NamedTuple):
    """The range of a parameter, as `scipy.stats.fit` and `make_distribution` ask for it."""

    name: str
    domain: tuple[float, float]
    endpoints: tuple[float, float]
    inclusive: tuple[bool, bool] = (True, False)
    integrality: bool = False


def split_arguments(dist: Any, args: Sequence[Any], kwds: Mapping[str, Any]) -> tuple[Any, Any]:
    """Return the shapes and `loc` of a call, or raise a TypeError if it does not give them."""
    shapes, loc, _ = dist._parse_args(*args, **kwds)
    return shapes, loc


def split_stats_arguments(
    dist: Any, args: Sequence[Any], kwds: Mapping[str, Any]
) -> tuple[Any, Any, Any]:
    """Return the shapes, `loc` and `moments` of a call of `stats`."""
    shapes, loc, _, moments = dist._parse_args_stats(*args, **kwds)
    return shapes, loc, moments


def broadcast_for_draws(dist: Any, shapes: Sequence[Any], loc: Any, size: Any) -> tuple[Any, ...]:
    """Return the shapes, `loc` and the size of the draws, broadcast by SciPy's rules."""
    shapes, loc, _, size = dist._parse_args_rvs(*shapes, loc, size=size)
    return shapes, loc, size


def options_of(dist: Any) -> dict[str, Any]:
    """Return the constructor's arguments for an instance like this one."""
    return dict(dist._updated_ctor_param())


def quick_copy(dist: Any) -> Any:
    """Return ``type(dist)(**options_of(dist))``, without rebuilding its parsers and its help."""
    copy = object.__new__(type(dist))
    vars(copy).update(vars(dist))
    copy.random_state = copy._ctor_param["seed"]
    copy.generic_moment = copy._raw_moment  # the original's is bound to the original
    return copy


def _variables_of_caller(function: Callable[..., Any]) -> Mapping[str, Any]:
    """Return the local variables of the call of `function` that led here, if there is one."""
    code, frame = inspect.unwrap(function).__code__, inspect.currentframe()
    while frame is not None and frame.f_code is not code:
        frame = frame.f_back
    return {} if frame is None else frame.f_locals


def running_search(data: Any) -> tuple[Any, Mapping[str, Any]] | None:
    """Return the solver and the arguments of the differential evolution that led here.

    SciPy passes neither to a hook, so they are read from its frame. The solver is an object that is
    made for that one search. The result is None unless the search is minimising just the objective
    of a `scipy.stats.fit` to `data`, a point at a time and in this thread alone.
    """
    fit = _variables_of_caller(stats.fit)
    search = _variables_of_caller(optimize.differential_evolution)
    if "solver" not in search or "objective" not in fit:
        return None
    is_the_fits = search["func"] is fit["objective"] and data is fit["data"]
    if is_the_fits and search["workers"] == 1 and not search["vectorized"]:
        return search["solver"], search
    return None


def make_tolerance_absolute(solver: Any) -> None:
    """Have the solver stop when its values agree to `tol`, and not to `tol` times their size."""
    solver.atol += solver.tol
    solver.tol = min(solver.tol, 1e-14)  # huge values can agree only to their rounding
