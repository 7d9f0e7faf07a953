"""Conversions of users' columns to the forms that statsmodels handles rightly."""

from __future__ import annotations

from collections.abc import Collection
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from .._arguments import Floats, as_array, as_floats
from .._checks import refuse

if TYPE_CHECKING:
    from ._base import Model


def as_column(values: ArrayLike, name: str) -> Floats:
    """Return an offset or an exposure in float64. A table of one column stands for that column."""
    array = as_floats(values, name)
    if array.shape[1:] not in [(), (1,)]:
        raise ValueError(f"`{name}` must be one column, but its shape is {array.shape}")
    return array[:, 0] if array.ndim == 2 else array


def require_exposure(exposure: Floats, allow_missing: bool) -> None:
    """Raise a ValueError unless each exposure is positive and finite."""
    is_bad = (exposure <= 0) | np.isinf(exposure)
    if not allow_missing:
        is_bad |= np.isnan(exposure)
    refuse({"`exposure` must be positive and finite": is_bad}, value=exposure)


def _plain_series(column: pd.Series, is_category: bool) -> pd.Series:
    """Return a pandas column in a NumPy dtype, with NaN in place of `pd.NA`."""
    is_nullable = getattr(column.dtype, "na_value", None) is pd.NA
    if not is_nullable and column.dtype != object:
        # formulaic refuses plain booleans for a column that it has fitted as categories.
        return column.astype(object) if is_category and column.dtype == bool else column
    if column.dtype.kind in "iuf":
        return column.astype(float if column.hasnans else column.dtype.numpy_dtype)
    values = np.where(column.isna(), np.nan, column.to_numpy(object))
    objects = pd.Series(values, column.index, object, column.name)
    return objects if is_category else objects.infer_objects()


def _plain_frame(frame: pd.DataFrame, categories: Collection[object]) -> pd.DataFrame:
    is_plain = all(dtype.kind in "iufb" and isinstance(dtype, np.dtype) for dtype in frame.dtypes)
    if is_plain and not categories:
        return frame
    frame = frame.copy(deep=False)
    for i, name in enumerate(frame.columns):
        frame.isetitem(i, _plain_series(frame.iloc[:, i], name in categories))
    return frame


def with_plain_missing(data: Any, categories: Collection[object] = ()) -> Any:
    """Return the data with NaN in place of `pd.NA` and of masks, which statsmodels does not know.

    A pandas column of numbers with the dtype object becomes numeric, unless `categories` names it.
    """
    if isinstance(data, pd.Series):
        return _plain_series(data, data.name in categories)
    if isinstance(data, pd.DataFrame):
        return _plain_frame(data, categories)
    if isinstance(data, dict):
        named = {key: x.rename(key) if isinstance(x, pd.Series) else x for key, x in data.items()}
        return {key: with_plain_missing(column, categories) for key, column in named.items()}
    if getattr(getattr(data, "dtype", None), "names", None):  # records, or astropy's table
        return {name: with_plain_missing(data[name]) for name in data.dtype.names}
    if isinstance(data, list | tuple):
        return [as_array(row) if isinstance(row, np.ndarray) else row for row in data]
    return as_array(data) if isinstance(data, np.ndarray) else data


def dropped_rows(model: Model) -> list[int]:
    """Return the positions of the rows that statsmodels dropped for their missing values."""
    return list(getattr(model.data, "missing_row_idx", None) or [])


def of_kept_rows(values: ArrayLike, name: str, model: Model) -> NDArray[Any]:
    """Return the values of the rows that the model kept.

    The user may give a value for each of those, or for each row before missing ones were dropped.
    """
    array = as_array(values)
    dropped = dropped_rows(model)
    kept, given = len(model.endog), len(np.atleast_1d(array))
    if given not in (kept, kept + len(dropped)):
        raise ValueError(f"`{name}` has {given} rows, but the model has {kept}")
    if given != kept:
        array = np.delete(array, dropped, axis=0)
    if pd.isna(array).any():
        raise ValueError(f"`{name}` has a missing value in a row that the model uses")
    return array
