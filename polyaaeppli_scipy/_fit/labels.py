"""The warning for arguments of a fit that have the same pandas labels in different orders."""

import sys
from typing import Any

from .._checks import warn


def _labels_of(values: object) -> list[Any]:
    """Return the labels along each axis of a pandas Series or DataFrame. Other values have none."""
    pandas = sys.modules.get("pandas")  # if it was never imported, nothing is one of its objects
    if pandas is not None and isinstance(values, pandas.Series | pandas.DataFrame):
        return list(values.axes)
    return []


def _facing_pairs(first: list[Any], second: list[Any], axis: int) -> list[tuple[Any, Any]]:
    """Return the pairs of axes that a fit lines up."""
    if len(first) == len(second):
        return list(zip(first, second, strict=True))
    series, frame = (first[0], second) if len(first) == 1 else (second[0], first)
    runs_along = len(series) == len(frame[axis])
    return [(series, frame[axis] if runs_along else frame[-1])]


def warn_if_reordered(counts: object, other: object, name: str, axis: int | None) -> None:
    """Warn if `other` has the labels of `counts` in another order."""
    of_counts, of_other = _labels_of(counts), _labels_of(other)
    if not of_counts or not of_other:
        return
    pairs = _facing_pairs(of_counts, of_other, axis or 0)
    if any(len(a) == len(b) and not a.equals(b) and set(a) == set(b) for a, b in pairs):
        warn(
            f"`{name}` has the same labels as `counts` in another order, and is matched by "
            "position. Reindex it to match by label, or pass its `to_numpy()` to keep the order.",
            UserWarning,
        )
