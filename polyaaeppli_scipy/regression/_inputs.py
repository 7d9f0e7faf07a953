"""Puts users' columns into the forms that statsmodels handles rightly."""

import re
from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from statsmodels.tools.sm_exceptions import ValueWarning

from .. import _checks
from .._arguments import Floats, as_array, as_floats


def warn(message: str, category: type[Warning] = ValueWarning) -> None:
    """Issues a warning, by default of the class that statsmodels' users filter."""
    _checks.warn(message, category)


def as_column(values: ArrayLike | None, name: str) -> Floats | None:
    """An offset or an exposure, in float64. A table of one column stands for that column."""
    if values is None:
        return None
    array = as_floats(values, name)
    if array.shape[1:] not in [(), (1,)]:
        raise ValueError(f"`{name}` must be one column, but its shape is {array.shape}")
    return array[:, 0] if array.ndim == 2 else array


def require_exposure(exposure: Floats, allow_missing: bool) -> None:
    bad = (exposure <= 0) | np.isinf(exposure) | (np.isnan(exposure) & (not allow_missing))
    _checks.refuse({"`exposure` must be positive and finite": bad}, value=exposure)


def _plain_series(column: Any, is_category: bool) -> Any:
    if getattr(column.dtype, "na_value", None) is not pd.NA and column.dtype != object:
        return column
    if column.dtype.kind in "iuf":
        return column.astype(float if column.hasnans else column.dtype.numpy_dtype)
    values = np.where(column.isna(), np.nan, column.to_numpy(object))
    objects = pd.Series(values, column.index, object, column.name)
    return objects if is_category else objects.infer_objects()


def _plain_frame(frame: Any, categories: Collection[object]) -> Any:
    if all(dtype.kind in "iufb" and isinstance(dtype, np.dtype) for dtype in frame.dtypes):
        return frame
    frame = frame.copy(deep=False)
    for i, name in enumerate(frame.columns):
        frame.isetitem(i, _plain_series(frame.iloc[:, i], name in categories))
    return frame


def with_plain_missing(data: Any, categories: Collection[object] = ()) -> Any:
    """The data with NaN in place of `pd.NA` and of masks, which statsmodels does not know.

    A pandas column of numbers with the dtype object becomes numeric, unless `categories` names it.
    """
    if isinstance(data, pd.Series):
        return _plain_series(data, data.name in categories)
    if isinstance(data, pd.DataFrame):
        return _plain_frame(data, categories)
    if isinstance(data, dict):
        return {
            name: _plain_series(column, name in categories)
            if isinstance(column, pd.Series)
            else with_plain_missing(column)
            for name, column in data.items()
        }
    if names := getattr(getattr(data, "dtype", None), "names", None):  # records, or astropy's table
        return {name: with_plain_missing(data[name]) for name in names}
    if isinstance(data, list | tuple):
        return [as_array(row) if isinstance(row, np.ndarray) else row for row in data]
    return as_array(data) if isinstance(data, np.ndarray) else data


def object_covariates(formula: str, data: Any) -> list[object]:
    """The columns of dtype object, which a formula takes as categories, apart from the counts."""
    if not isinstance(data, pd.DataFrame | dict):
        return []
    left_side = str(formula).partition("~")[0]
    return [
        name
        for name, column in data.items()
        if isinstance(column, pd.Series)
        and column.dtype == object
        and not re.search(rf"(?<!\w){re.escape(str(name))}(?!\w)", left_side)
    ]


def as_labels(values: Any) -> NDArray[Any]:
    """Labels as Python objects. Beside text, NumPy would turn a NaN into the label "nan"."""
    return np.array(as_array(values) if isinstance(values, np.ndarray) else values, dtype=object)


def of_kept_rows(values: ArrayLike, name: str, model: Any) -> Any:
    """Takes a value for each row of the model, or for each row before missing ones were dropped."""
    array, dropped = as_array(values), getattr(model.data, "missing_row_idx", [])
    kept, given = len(model.endog), len(np.atleast_1d(array))
    if given not in (kept, kept + len(dropped)):
        raise ValueError(f"`{name}` has {given} rows, but the model has {kept}")
    array = array if given == kept else np.delete(array, dropped, axis=0)
    if pd.isna(array).any():
        raise ValueError(f"`{name}` has a missing value in a row that the model uses")
    return array
