"""What a model needs to know of its formula: its variables, its terms and their categories."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import pandas as pd

from .._arguments import Floats
from ._engines import SPEC, sides_of, terms_in, uses_formulaic
from ._expressions import names_in, variables_in
from ._inputs import dropped_rows, with_plain_missing
from ._labels import column_names

if TYPE_CHECKING:
    from ._base import Model

# These are plain tuples, so that pickles name no class.
Term: TypeAlias = tuple[list[int], list[str], bool]
"""The numbers of a term's columns, its variables, and whether it is one categorical factor."""
Coding: TypeAlias = tuple[list[int], list[str], Floats]
"""The numbers of such a factor's columns, its categories, and each category's row of them."""


def spec_of(model: Model) -> Any:
    """Return what makes the columns of new rows, or None if the model has nothing that can."""
    return vars(model.data).get(SPEC)


def columns_of(data: object) -> list[str]:
    """Return the names of the columns of a table or a dict."""
    if isinstance(data, Mapping):
        return [str(name) for name in data]
    return column_names(data) or []


def names_by_side(formula: str) -> tuple[set[str], set[str]]:
    """Return the names that the formula looks up for the counts, and for the covariates."""
    counts, covariates = sides_of(formula)
    return names_in(counts), names_in(covariates)


def object_covariates(data: Any, of_counts: Collection[str]) -> list[object]:
    """Return the covariates of dtype object, which are categories even if they hold numbers."""
    if not isinstance(data, pd.DataFrame | dict):
        return []
    objects = [name for name, x in data.items() if isinstance(x, pd.Series) and x.dtype == object]
    # Any other column may be a covariate, since Q(name) can pick one that the formula never names.
    return [name for name in objects if str(name) not in of_counts]


def as_data(data: Any, categories: Collection[object]) -> Any:
    """Return data that the engines read rightly. patsy misreads the text of Arrow and polars."""
    is_arrow_or_polars = hasattr(type(data), "schema") and hasattr(data, "to_pandas")
    return with_plain_missing(data.to_pandas() if is_arrow_or_polars else data, categories)


def as_new_data(data: Any, model: Model) -> Any:
    """Return rows to predict for, with each column of the kind that the engine fitted."""
    data = as_data(data, model._categories)
    if uses_formulaic() and isinstance(data, pd.DataFrame):
        # It fits booleans as numbers. With gaps they are objects, which it takes as categories.
        for name in data.columns[data.dtypes == np.dtype(object)]:
            if name not in model._categories and pd.api.types.infer_dtype(data[name]) == "boolean":
                data = data.astype({name: "boolean"})
    return data


def outside_variables(names: set[str], data: Any, scope: Any) -> dict[str, Any]:
    """Return the columns and tables of these names that are in `scope`, and not in `data`."""
    scope = scope if isinstance(scope, Mapping) else getattr(scope, "namespace", {})  # patsy's
    found = {name: scope.get(name) for name in sorted(names.difference(columns_of(data)))}
    kinds = list, dict, np.ndarray, pd.Series, pd.DataFrame
    return {name: values for name, values in found.items() if isinstance(values, kinds)}


def variables_of(model: Model, outside: dict[str, Any]) -> set[str]:
    """Return the names of all that has a value for each row, in the data or `outside` of it."""
    variables = set(columns_of(model.data.frame))
    rows = len(model.endog) + len(dropped_rows(model))
    for name, values in outside.items():
        table = values if isinstance(values, dict | pd.DataFrame) else {name: values}
        for key, column in table.items():
            if pd.api.types.is_list_like(column) and len(column) == rows:
                variables.add(str(key))
    return variables


def terms_and_codings(
    model: Model, spec: Any, variables: Collection[str]
) -> tuple[list[Term], dict[str, Coding]]:
    """Return the terms of a spec, and by name the categorical ones, in the model's columns.

    After `drop_cols` the spec has more columns than the model.
    """
    numbers = {name: i for i, name in enumerate(model.exog_names[:-1])}
    terms, codings = [], {}
    for term in terms_in(spec):
        columns = [numbers[name] for name in term.column_names if name in numbers]
        if not columns:
            continue
        used = set()
        for factor in term.factors:
            used |= variables_in(factor.expression, variables)
        terms.append((columns, sorted(used), term.coding is not None))
        if term.coding is not None:
            categories = [str(category) for category in term.factors[0].categories or []]
            is_kept = [name in numbers for name in term.column_names]
            codings[term.name] = columns, categories, term.coding[:, is_kept]
    return terms, codings


def forget_if_columns_differ(model: Model) -> None:
    """Drop a spec that makes other columns than the model's, as it can after `drop_cols`."""
    spec = spec_of(model)
    if spec is not None and list(spec.column_names) != model._column_names:
        delattr(model.data, SPEC)


def require_spec(model: Model) -> None:
    """Raise a ValueError unless the formula can make the columns of new rows."""
    if spec_of(model) is None:
        raise ValueError(
            "The formula can no longer make the columns of new rows, as after `remove_data` or "
            "`drop_cols`. Use a fit that kept its data and columns, or pass these columns with "
            f"transform=False: {model._column_names}. They must come from the fitted design, as "
            "by patsy's `build_design_matrices`. On the new rows alone, a function such as "
            "`center` or `bs` gives other numbers."
        )
