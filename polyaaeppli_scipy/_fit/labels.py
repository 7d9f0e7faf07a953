"""The one rule for the labels of rows, in `fit_mle` and in regression.

Arguments are paired by position. So their labels must be the same and in the same order, or have
none in common. They are never aligned, since pandas' numbers of rows look like labels.
"""

import sys
from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import Any, TypeAlias

Labels: TypeAlias = Any
"""A pandas Index, a list of the names of columns, or None. pandas itself is optional."""


def labels_of(values: Any) -> list[Labels]:
    """Return the labels along each axis of the values, with None for an axis that has none."""
    # If a library was never imported, nothing is one of its objects.
    pandas, xarray = sys.modules.get("pandas"), sys.modules.get("xarray")
    if pandas is not None and isinstance(values, pandas.Series | pandas.DataFrame):
        return list(values.axes)
    if xarray is not None and isinstance(values, xarray.DataArray) and values.ndim:
        return [values.indexes.get(dimension) for dimension in values.dims]
    for attribute in ("column_names", "columns"):  # of a table of Arrow, or of polars
        if hasattr(values, attribute):
            return [None, list(getattr(values, attribute))]
    return [None]


def are_same(first: Labels, second: Labels) -> bool:
    """Return whether the labels are the same and in the same order, whatever their dtypes."""
    is_equal_index = hasattr(first, "equals") and first.equals(second)  # quick, and right for NaN
    return is_equal_index or (second is not None and list(first) == list(second))


def require_paired(
    rows: Labels,
    labels: Labels,
    name: str,
    dropped: Sequence[int] = (),
    others: Iterable[Labels] = (),
) -> None:
    """Raise a ValueError if the argument `name` would give a row the value of another.

    It may also have values at the positions of rows that were `dropped`. `others` are more labels
    of the same data, with which it is not to be paired.
    """
    if rows is None or labels is None:
        return
    has_dropped = dropped and len(labels) == len(rows) + len(dropped)
    paired = labels.delete(dropped) if has_dropped else labels
    if len(paired) != len(rows) or are_same(rows, paired):  # another length is broadcast or refused
        return
    if not set(labels).isdisjoint(set(rows).union(*others)):
        raise ValueError(
            f"`{name}` shares labels with the data, but is not aligned with them. Keep it as a "
            "column of the same frame from the start, through any sorting, filtering or merging, "
            "and take it from there. Or, if its values are in the data's order and only the labels "
            "differ, as after `merge` or `reset_index`, pass its `to_numpy()`. Reindex it only if "
            "each label still names the same row in both, as after sorting."
        )


def require_lined_up(given: dict[str, Any], shapes: dict[str, tuple[int, ...]]) -> None:
    """Apply the rule along each axis of arguments that were lined up to these shapes."""
    by_axis = {}
    for name, shape in shapes.items():
        axes = labels_of(given[name])
        first = shape.index(max(shape)) if len(axes) == 1 else len(shape) - len(axes)
        by_axis[name] = {i: labels for i, labels in enumerate(axes, first) if labels is not None}
    for earlier, name in combinations(by_axis, 2):
        for axis, labels in by_axis[name].items():
            # A square table can be the wrong way round.
            as_long = [x for x in by_axis[earlier].values() if len(x) == len(labels)]
            require_paired(by_axis[earlier].get(axis), labels, name, others=as_long)
