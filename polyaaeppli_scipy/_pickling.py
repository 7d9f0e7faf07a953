"""The two things that keep pickles open in later releases: fixed paths, and a version stamp.

Format 2 added exposures, cells and many fits to `MLEResult`, which reads format 1 too.
"""

from collections.abc import Callable
from typing import Any, Self, TypeVar

FORMAT = 2

_Named = TypeVar("_Named")


def pickled_from(module: str) -> Callable[[_Named], _Named]:
    """Return a decorator that makes pickles name `module`, and not the object's own file.

    That module must export the object for good.
    """

    def decorate(named: _Named) -> _Named:
        named.__module__ = module
        return named

    return decorate


class StoredTuple(tuple[Any, ...]):
    """What a named tuple of an earlier release opens as, whatever its fields were."""

    def __new__(cls, *fields: Any) -> Self:
        return super().__new__(cls, fields)


def stamp(**state: Any) -> dict[str, Any]:
    """Return the state of an object, with the number of this format added."""
    return {"format": FORMAT, **state}


def require_known_format(state: dict[str, Any]) -> None:
    """Raise a ValueError if a later release wrote this state."""
    if state["format"] > FORMAT:
        raise ValueError(
            f"This pickle has format {state['format']}, and this release of polyaaeppli-scipy "
            f"reads formats up to {FORMAT}. Upgrade the package to open it."
        )
