"""All that reads the labels of users' data. It must come before any conversion, which loses them.

Columns and parameters are matched by name. Rows are paired by position, under `fit_mle`'s rule.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._arguments import Floats, Indices, as_array
from .._fit.labels import Labels, are_same, labels_of, require_paired
from ._inputs import as_column, dropped_rows

if TYPE_CHECKING:
    from ._base import Model


def row_labels(values: object) -> Labels:
    """Return the labels of the rows, if they have any. A dict has those of its first Series."""
    if isinstance(values, dict):
        return next((x.index for x in values.values() if isinstance(x, pd.Series)), None)
    return labels_of(values)[0]


def column_names(table: object) -> list[str] | None:
    """Return the names of a table's columns, if it has any."""
    axes = labels_of(table)
    return None if len(axes) != 2 or axes[1] is None else [str(label) for label in axes[1]]


def check_rows(rows: Labels, dropped: Sequence[int] = (), /, **arguments: object) -> Labels:
    """Check the arguments' labels against `rows` and each other. Return the first that exist."""
    earlier = [] if rows is None else [rows]
    for name, values in arguments.items():
        if (labels := row_labels(values)) is not None:
            for others in earlier:
                require_paired(others, labels, name, dropped)
            earlier.append(labels)
    return earlier[0] if earlier else None


def check_fitted_rows(model: Model, **arguments: object) -> None:
    """Check each argument's labels against those of the rows that the model holds."""
    rows, dropped = model._row_labels, dropped_rows(model)
    if rows is not None and len(rows) > len(model.endog):
        rows = rows.delete(dropped)
    check_rows(rows, dropped, **arguments)


def for_predicted_rows(
    model: Model, exog: object, **columns: ArrayLike | None
) -> list[Floats | None]:
    """Return the columns as arrays, checked against the rows of `exog`, or else the fitted rows."""
    if exog is None:
        check_fitted_rows(model, **columns)
    else:
        check_rows(row_labels(exog), (), **columns)
    return [None if values is None else as_column(values, name) for name, values in columns.items()]


def chosen_rows(data: Any, subset: Any) -> Indices:
    """Return the positions of the rows ``data.loc[subset]``."""
    if not hasattr(data, "loc"):
        raise TypeError("With `subset`, `data` must be a pandas DataFrame")
    positions = pd.Series(np.arange(len(data)), data.index)
    return np.asarray(positions.loc[subset(data) if callable(subset) else subset])


def for_chosen_rows(values: ArrayLike, name: str, rows: pd.Index, chosen: Indices) -> Floats:
    """Return an offset or an exposure for the `chosen` rows. It may be given for all `rows`."""
    column, labels = as_column(values, name), row_labels(values)
    if column.size not in (len(rows), len(chosen)):
        raise ValueError(
            f"`{name}` has {column.size} rows, but `data` has {len(rows)}, "
            f"and `subset` picks {len(chosen)}. It needs a value for each row of one or the other."
        )
    is_for_all = column.size == len(rows)
    if len(chosen) == len(rows) and not np.array_equal(column, column[chosen], equal_nan=True):
        # As in a bootstrap, only the labels can tell whether the column is already cut.
        is_for_all, is_cut = are_same(rows, labels), are_same(rows[chosen], labels)
        if is_for_all and are_same(rows, range(len(rows))) and not rows.is_(labels):
            # `reset_index` numbers a cut column so too. But that repeats a value with its row.
            is_for_all = pd.Series(column).groupby(chosen).nunique().max() > 1
        if is_for_all == is_cut:
            raise ValueError(
                f"`{name}` could be for the rows of `data` or for those of `subset`, which are as "
                "many. Keep it as a column of `data`. Then pass `data.loc[subset]` as the data, "
                f"with no `subset`, and take `{name}` from that frame too."
            )
    elif len(chosen) != len(rows) or not are_same(rows[chosen], labels):
        require_paired(rows if is_for_all else rows[chosen], labels, name, others=[rows])
    return column[chosen] if is_for_all else column


def _are_column_numbers(names: list[str]) -> bool:
    """Return whether these are the names that pandas or polars gives to an array's columns."""
    return all(name in (str(i), f"column_{i}") for i, name in enumerate(names))


def _is_list_of_rows(values: object) -> bool:
    """Return whether the values are a list or a tuple of pandas rows."""
    return isinstance(values, list | tuple) and any(isinstance(row, pd.Series) for row in values)


def _by_name(values: Any, name: str, wanted: list[str]) -> Any:
    """Return a table, or one row, with its labelled entries in the order of the names `wanted`."""
    labels = labels_of(values)[-1]
    given = wanted if labels is None else [str(label) for label in labels]
    if given == wanted:
        return values
    if sorted(given) == sorted(set(wanted)):
        order = pd.Index(given).get_indexer(wanted)
        if isinstance(values, pd.Series | pd.DataFrame):  # which keep the labels of their rows
            return values.take(order, axis=values.ndim - 1)
        return as_array(values)[..., order]
    are_made_up = _are_column_numbers(given) or _are_column_numbers(wanted)
    # Another number of entries gets an error later.
    if len(given) == len(wanted) and not (are_made_up and set(given).isdisjoint(wanted)):
        raise ValueError(
            f"`{name}` has the names {given}, but the model's are {wanted}. Rename them to match "
            "by name, or pass its `to_numpy()` to keep the order."
        )
    return values


def in_column_order(exog: Any, name: str, model: Model) -> Any:
    """Return new rows, or one row as a Series, with the columns in the order of the model's."""
    names = model._column_names
    if names is not None and _is_list_of_rows(exog):
        return [_by_name(row, name, names) for row in exog]
    is_series_for_one = len(model.exog_names) == 2 and isinstance(exog, pd.Series)
    if is_series_for_one and (len(exog) > 1 or [str(exog.name)] == names):
        exog = exog.to_frame()  # it is the model's one column, and no row
    return exog if names is None else _by_name(exog, name, names)


def in_parameter_order(values: Any, name: str, model: Model) -> Any:
    """Return parameters, or rows of weights for them, in the model's order and without labels.

    They may be for the coefficients alone. Values that have no labels are returned as they are.
    """
    if _is_list_of_rows(values):
        return [in_parameter_order(row, name, model) for row in values]
    labels = labels_of(values)[-1]
    if labels is None:
        return values
    if model._column_names is not None:  # otherwise statsmodels made the names up
        names = [str(each) for each in model.exog_names]
        values = _by_name(values, name, names if len(labels) == len(names) else names[:-1])
    return as_array(values)


def covariance_in_order(cov_p: Any, model: Model) -> Any:
    """Return a covariance of the parameters, with its rows and columns in the model's order."""
    if not isinstance(cov_p, pd.DataFrame):
        return cov_p
    by_columns = in_parameter_order(cov_p, "cov_p", model)
    return in_parameter_order(pd.DataFrame(by_columns.T, columns=cov_p.index), "cov_p", model).T


def constraints_in_order(r_matrix: Any, model: Model) -> Any:
    """Return a test's `r_matrix`, alone or paired with its values, in the model's order."""
    if isinstance(r_matrix, tuple) and len(r_matrix) == 2:
        return in_parameter_order(r_matrix[0], "r_matrix", model), r_matrix[1]
    return in_parameter_order(r_matrix, "r_matrix", model)
