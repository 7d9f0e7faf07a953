"""How a formula outlives `remove_data`.

A spec cannot be pickled, so statsmodels stores the data and rebuilds it from them. We store made-up
rows instead. They hold each category, and 1 for every other value.
"""

from __future__ import annotations

from itertools import cycle, islice
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ._engines import SPEC, Factor, spec_from, terms_in
from ._expressions import is_row_by_row, names_in, untransformed_variable
from ._formula import columns_of, spec_of

if TYPE_CHECKING:
    from ._base import Model


def _factors_in(spec: Any) -> list[Factor]:
    return [factor for term in terms_in(spec) for factor in term.factors]


def _is_same(spec: Any, other: Any) -> bool:
    """Return whether two specs of one formula have the same columns and categories."""
    categories = [factor.categories for factor in _factors_in(spec)]
    others = [factor.categories for factor in _factors_in(other)]
    return list(spec.column_names) == list(other.column_names) and categories == others


def _column_of(categories: list[Any], size: int, is_computed_with: bool) -> Any:
    """Return a column of this size that has each of the categories."""
    values = list(islice(cycle(categories), size))
    if isinstance(values[0], np.generic):  # from an array: patsy names those as np.int64(2)
        return np.array(values)
    if is_computed_with:  # as k is in C(k) + k:x
        return pd.Series(values)
    return pd.Categorical(values, categories)  # which keeps their order


def _rows_with_each_category(factors: list[Factor], names: list[str]) -> dict[str, Any]:
    """Return columns of these names, which have each category of the factors."""
    categories, computed_with = {}, set()
    for factor in factors:
        name = untransformed_variable(factor.expression)
        if name is not None and factor.categories is not None:
            categories[name] = factor.categories
        else:
            computed_with |= names_in([factor.expression])
    size = max(map(len, categories.values()), default=1)
    columns = dict.fromkeys(names, np.ones(size))
    for name in categories:
        columns[name] = _column_of(categories[name], size, name in computed_with)
    return columns


def _made_up_rows(model: Model) -> dict[str, Any] | None:
    """Return rows from which the formula gets the model's spec again, or None if we know none."""
    spec = spec_of(model)
    if spec is None:
        return None
    factors = _factors_in(spec)
    if not all(is_row_by_row(factor.expression) for factor in factors):
        return None
    # A name too many does no harm. With one from outside the data, the rebuilding fails.
    names = [name for name in columns_of(model.data.frame) if name in str(model.formula)]
    rows = _rows_with_each_category(factors, names)
    rebuilt = spec_from(model.formula, rows)
    return rows if rebuilt is not None and _is_same(spec, rebuilt) else None


def remove_the_frame(model: Model) -> None:
    """Take the data of any formula from the model, and leave made-up rows if they can serve."""
    if getattr(model.data, "frame", None) is not None:
        model._made_up_rows = _made_up_rows(model)
        model.data.frame = None
        # It names the data's unused columns of objects too.
        model._categories = [name for name in model._categories if str(name) in str(model.formula)]


def data_to_store(model: Model) -> Any:
    """Return statsmodels' data for a pickle, without a spec that it would fail to rebuild."""
    if model.exog is not None or getattr(model.data, "frame", None) is not None:
        return model.data
    data = object.__new__(type(model.data))
    vars(data).update({name: value for name, value in vars(model.data).items() if name != SPEC})
    return data


def restore_spec(model: Model) -> None:
    """Give a loaded model its spec back, if it has made-up rows."""
    if model._made_up_rows is not None:
        setattr(model.data, SPEC, spec_from(model.formula, model._made_up_rows))
