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


def running_fit() -> tuple[Any, Any] | None:
    """Return the objective and the bounds of the `scipy.stats.fit` that led here.

    SciPy passes neither to a hook, so they are read from its frame. The objective is a function
    that is made for that one fit. The bounds have a row for each shape, and then one for `loc`.
    The result is None unless differential evolution is minimising just that, within those alone.
    """
    fit = _variables_of_caller(stats.fit)
    search = _variables_of_caller(optimize.differential_evolution)
    if search and search["func"] is fit.get("objective") and not search["constraints"]:
        return fit["objective"], fit["bounds"]
    return None
