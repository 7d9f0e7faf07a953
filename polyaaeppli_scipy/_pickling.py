"""The version stamp on what the package pickles. A later format migrates earlier ones here."""

from typing import Any

FORMAT = 1


def stamp(**state: Any) -> dict[str, Any]:
    return {"format": FORMAT, **state}


def check(state: dict[str, Any]) -> dict[str, Any]:
    if state["format"] > FORMAT:
        raise ValueError(
            f"This pickle has format {state['format']}, and this release of polyaaeppli-scipy "
            f"reads formats up to {FORMAT}. Upgrade the package to open it."
        )
    return state
