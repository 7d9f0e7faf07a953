"""All that we use of SciPy beyond its documented hooks. Checked against SciPy 1.11 to 1.18."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from scipy import stats

if TYPE_CHECKING:
    from scipy.stats._distn_infrastructure import rv_discrete_frozen

    Frozen = rv_discrete_frozen[Any, Any]
else:  # SciPy does not export it
    Frozen = type(stats.poisson(1))

_Distribution = TypeVar("_Distribution")

ATTRIBUTES = frozenset(vars(stats.rv_discrete(name="any")))
"""What SciPy's constructor leaves on an instance. It differs between versions."""


class ShapeInfo(NamedTuple):
    """What `scipy.stats.fit` and `scipy.stats.make_distribution` ask of a parameter."""

    name: str
    domain: tuple[float, float]
    endpoints: tuple[float, float]
    inclusive: tuple[bool, bool] = (True, False)
    integrality: bool = False


def split_arguments(dist: Any, args: Sequence[Any], kwds: Mapping[str, Any]) -> tuple[Any, Any]:
    """The shapes and `loc` of a call."""
    shapes, loc, _ = dist._parse_args(*args, **kwds)
    return shapes, loc


def broadcast_for_draws(dist: Any, shapes: Sequence[Any], loc: Any, size: Any) -> tuple[Any, ...]:
    """The shapes, `loc` and the size of the result, by SciPy's rules."""
    shapes, loc, _, size = dist._parse_args_rvs(*shapes, loc, size=size)
    return shapes, loc, size


def options_of(dist: Any) -> dict[str, Any]:
    """The constructor's arguments for an instance like this one."""
    return dict(dist._updated_ctor_param())


def quick_copy(dist: _Distribution) -> _Distribution:
    """What ``type(dist)(**options_of(dist))`` gives, without compiling parsers and docstrings.

    SciPy's helpers stay bound to the original: `bind_helpers` before the two can differ.
    """
    copy: Any = object.__new__(type(dist))
    vars(copy).update(vars(dist))
    copy.random_state = copy._ctor_param["seed"]
    return copy  # type: ignore[no-any-return]  # it is of the type of `dist`


def bind_helpers(dist: Any, raw_moment: Callable[..., Any]) -> None:
    """Binds SciPy's helpers to `dist`, with `raw_moment` behind the inherited `_munp`.

    If a class overrides `_munp` itself, `make_distribution` takes its central moments as
    differences of raw ones, which lose every digit at a large mean.
    """
    if "generic_moment" in vars(dist):
        if getattr(dist.generic_moment, "__self__", dist) is not dist:
            dist._attach_methods()
        dist.generic_moment = raw_moment
