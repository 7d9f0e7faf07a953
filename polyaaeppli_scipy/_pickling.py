"""What keeps pickles open in later releases: paths that do not move, and a version stamp.

Format 2 added exposures, cells and many fits to `MLEResult`, which reads format 1 too.
"""

from collections.abc import Callable
from typing import Any, TypeVar

FORMAT = 2

_Named = TypeVar("_Named")


def pickled_from(module: str) -> Callable[[_Named], _Named]:
    """Pickles will name `module`, which must export the object for good, and not its own file."""

    def decorate(named: _Named) -> _Named:
        named.__module__ = module
        return named

    return decorate


def stamp(**state: Any) -> dict[str, Any]:
    return {"format": FORMAT, **state}


def require_known_format(state: dict[str, Any]) -> None:
    if state["format"] > FORMAT:
        raise ValueError(
            f"This pickle has format {state['format']}, and this release of polyaaeppli-scipy "
            f"reads formats up to {FORMAT}. Upgrade the package to open it."
        )
