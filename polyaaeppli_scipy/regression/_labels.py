"""All that reads the labels of users' data. It must come before any conversion, which loses them.

Columns and parameters are matched by name. Rows are matched by position, as in statsmodels, with a
warning where their labels disagree.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._arguments import Floats, Indices, as_array
from ._inputs import as_column, dropped_rows, warn

if TYPE_CHECKING:
    from ._base import Model


def _axes(values: Any) -> list[pd.Index | None]:
    """Return the labels along each axis of the values, with None for an axis that has none."""
    if isinstance(values, pd.Series | pd.DataFrame):
        return list(values.axes)
    xarray = sys.modules.get("xarray")  # if it was never imported, nothing is one of its objects
    if xarray is not None and isinstance(values, xarray.DataArray) and values.ndim:
        return [values.indexes.get(dimension) for dimension in values.dims]
    for attribute in ("column_names", "columns"):  # of a table of Arrow, or of polars
        if hasattr(values, attribute):
            return [None, pd.Index(list(getattr(values, attribute)))]
    return [None]


def row_labels(values: object) -> pd.Index | None:
    """Return the labels of the rows, if they have any. A dict has those of its first Series."""
    if isinstance(values, dict):
        return next((x.index for x in values.values() if isinstance(x, pd.Series)), None)
    return _axes(values)[0]


def column_names(table: object) -> list[str] | None:
    """Return the names of a table's columns, if it has any."""
    axes = _axes(table)
    return None if len(axes) != 2 or axes[1] is None else [str(label) for label in axes[1]]


def _are_same(first: pd.Index, second: pd.Index) -> bool:
    """Return whether the labels are the same and in the same order, whatever their dtypes."""
    return bool(first.equals(second) or first.astype(object).equals(second.astype(object)))


def _are_row_numbers(labels: pd.Index, dropped: Sequence[int] = ()) -> bool:
    """Return whether the labels are 0, 1, 2, ..., but for those of any rows that were dropped."""
    return _are_same(labels, pd.RangeIndex(len(labels) + len(dropped)).delete(dropped))


def _disagree(rows: pd.Index, labels: pd.Index, dropped: Sequence[int]) -> bool:
    """Return whether matching by position would pair a row with the value of another row."""
    paired = labels.delete(dropped) if len(labels) == len(rows) + len(dropped) else labels
    if len(paired) != len(rows) or _are_same(rows, paired):
        return False
    of_rows, of_values = set(rows), set(labels)
    are_rows_numbered = _are_row_numbers(rows, dropped)
    if are_rows_numbered and len(labels) > len(rows):
        of_rows.update(dropped)
    # pandas numbers any rows that have no labels, so a few shared numbers mean nothing.
    if are_rows_numbered or _are_row_numbers(labels):
        return of_rows <= of_values or of_values <= of_rows
    return not of_rows.isdisjoint(of_values)


def check_rows(rows: pd.Index | None, dropped: Sequence[int] = (), **arguments: object) -> None:
    """Warn of each argument whose labels disagree with `rows`, or with an earlier argument's.

    An argument may also have values for the rows that were `dropped`, which are positions.
    """
    earlier = [] if rows is None else [(rows, dropped)]
    for name, values in arguments.items():
        labels = row_labels(values)
        if labels is None:
            continue
        if any(_disagree(others, labels, missing) for others, missing in earlier):
            warn(
                f"`{name}` has labels of the rows in another order, and is matched by position. "
                "Reindex it to match by label, or pass its `to_numpy()` to keep the order."
            )
        else:
            earlier.append((labels, ()))


def check_fitted_rows(model: Model, **arguments: object) -> None:
    """Warn of each argument whose labels disagree with those of the rows that the model holds."""
    if model.exog is not None:  # otherwise `remove_data` has removed the labels too
        check_rows(model.data.row_labels, dropped_rows(model), **arguments)


def for_predicted_rows(
    model: Model, exog: object, **columns: ArrayLike | None
) -> list[Floats | None]:
    """Return the columns as arrays, checked against the rows of `exog`, or else the fitted rows."""
    if exog is None:
        check_fitted_rows(model, **columns)
    else:
        check_rows(row_labels(exog), (), **columns)
    return [None if values is None else as_column(values, name) for name, values in columns.items()]


def _for_resampled_rows(
    column: Floats, labels: pd.Index | None, name: str, rows: pd.Index, chosen: Indices
) -> Floats:
    """Return a column for the `chosen` rows, which are as many as all `rows`, as in a bootstrap.

    Only its labels can then tell whether it is for all the rows, or is already cut to the chosen.
    """
    fits_all = labels is not None and _are_same(labels, rows)
    fits_chosen = labels is not None and _are_same(labels, rows[chosen])
    if fits_all and _are_row_numbers(rows) and not rows.is_(labels):
        # These numbers are not the data's own, and `reset_index` gives them to a cut column too.
        # But a cut column has the same value wherever the subset repeats a row.
        fits_all = pd.Series(column).groupby(chosen).nunique().max() > 1
    if fits_all != fits_chosen:
        return column[chosen] if fits_all else column
    if not np.array_equal(column, column[chosen], equal_nan=True):
        warn(
            f"`{name}` could be for the rows of `data` or for those of `subset`, which are as "
            "many. It is taken to be for those of `subset`, by position. To say which, pass a "
            "Series with their index."
        )
    return column


def for_formula_rows(values: ArrayLike, name: str, data: Any, subset: Any) -> Floats:
    """Return an offset or an exposure for the rows of a formula: those of ``data.loc[subset]``.

    The user may give a value for each of those, or for each row of `data`.
    """
    column = as_column(values, name)
    if subset is None or column.ndim == 0:
        check_rows(row_labels(data), (), **{name: values})
        return column
    positions = pd.Series(np.arange(len(data)), data.index)
    chosen: Indices = positions.loc[subset(data) if callable(subset) else subset].to_numpy()
    if len(column) not in (len(data), len(chosen)):
        raise ValueError(
            f"`{name}` has {len(column)} rows, but `data` has {len(data)}, "
            f"and `subset` picks {len(chosen)}"
        )
    if len(chosen) == len(data) and not np.array_equal(chosen, positions):
        return _for_resampled_rows(column, row_labels(values), name, data.index, chosen)
    if len(column) == len(data):
        check_rows(data.index, (), **{name: values})
        return column[chosen]
    check_rows(data.index[chosen], (), **{name: values})
    return column


def _are_column_numbers(names: list[str]) -> bool:
    """Return whether these are the names that pandas or polars gives to an array's columns."""
    return all(name in (str(i), f"column_{i}") for i, name in enumerate(names))


def _is_list_of_rows(values: object) -> bool:
    """Return whether the values are a list or a tuple of pandas rows."""
    return isinstance(values, list | tuple) and any(isinstance(row, pd.Series) for row in values)


def _by_name(values: Any, name: str, wanted: list[str]) -> Any:
    """Return a table, or one row, with its labelled entries in the order of the names `wanted`."""
    labels = _axes(values)[-1]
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
        warn(
            f"`{name}` is matched by position, since its names are {given}, and the model's are "
            f"{wanted}. Rename them to match by name, or pass its `to_numpy()` to keep the order."
        )
    return values


def in_column_order(exog: Any, name: str, model: Model) -> Any:
    """Return new rows, or one row as a Series, with the columns in the order of the model's."""
    names = model._column_names
    if names is not None and _is_list_of_rows(exog):
        return [_by_name(row, name, names) for row in exog]
    if len(model.exog_names) == 2 and isinstance(exog, pd.Series) and len(exog) > 1:
        exog = exog.to_frame()  # the model has one column, so this is no row
    return exog if names is None else _by_name(exog, name, names)


def in_parameter_order(values: Any, name: str, model: Model) -> Any:
    """Return parameters, or rows of weights for them, in the model's order and without labels.

    They may be for the coefficients alone. Values that have no labels are returned as they are.
    """
    if _is_list_of_rows(values):
        return [in_parameter_order(row, name, model) for row in values]
    labels = _axes(values)[-1]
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
