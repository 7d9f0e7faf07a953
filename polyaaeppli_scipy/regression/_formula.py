"""What a model needs to know of its formula, under either of statsmodels' engines."""

from __future__ import annotations

import copy
import re
from collections.abc import Collection, Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import pandas as pd

from ._inputs import with_plain_missing
from ._labels import column_names

if TYPE_CHECKING:
    from ._base import Model

Term: TypeAlias = tuple[list[int], list[str], bool]
"""The numbers of a term's columns, its variables, and whether it is one categorical factor."""

_SPECS = ("model_spec", "design_info")  # what makes the columns, and its name in statsmodels 0.14


def _spec_of(data: object) -> Any:
    return next((vars(data)[name] for name in _SPECS if name in vars(data)), None)


def _named_in(code: object, names: Iterable[object]) -> list[str]:
    """Return those of the names that the code has, other than as functions or keywords."""
    longest_first = "|".join(sorted((re.escape(str(x)) for x in names), key=len, reverse=True))
    found = re.findall(rf"(?<!\w)(?:{longest_first})(?![\w(]|\s*=[^=])", str(code))
    return sorted({name for name in found if name and not name.isdigit()})


def _columns_of(data: object) -> list[Any]:
    return list(data) if isinstance(data, Mapping) else column_names(data) or []


def object_covariates(formula: str, data: Any) -> list[object]:
    """Return the covariates of dtype object, which are categories even if they hold numbers."""
    if not isinstance(data, pd.DataFrame | dict):
        return []
    objects = [name for name, x in data.items() if isinstance(x, pd.Series) and x.dtype == object]
    counts = _named_in(str(formula).partition("~")[0], objects)
    return [name for name in objects if str(name) not in counts]


def as_data(data: Any, categories: Collection[object]) -> Any:
    """Return data that the engines read rightly. patsy would not sort the categories of Arrow."""
    is_arrow = hasattr(type(data), "column_names") and hasattr(data, "to_pandas")
    return with_plain_missing(data.to_pandas() if is_arrow else data, categories)


def outside_variables(formula: str, data: Any, scope: Any) -> dict[str, Any]:
    """Return the arrays and tables that the formula finds in its `scope`, and not in `data`."""
    words = set(re.findall(r"(?<![\w.'\"])\w+", str(formula))).difference(_columns_of(data))
    scope = scope if isinstance(scope, Mapping) else getattr(scope, "namespace", {})  # patsy's
    found = {word: scope.get(word) for word in _named_in(formula, words)}
    kinds = np.ndarray, pd.Series, pd.DataFrame
    return {word: values for word, values in found.items() if isinstance(values, kinds)}


def terms_of(model: Model, outside: dict[str, Any]) -> list[Term]:
    """Return the terms of the model's formula."""
    spec, kept = _spec_of(model.data), model.exog_names[:-1]
    variables = _columns_of(model.data.frame)
    for name, values in outside.items():
        variables += column_names(values) or [name]
    if spec is None:  # as in a pickle from another version of statsmodels
        return [([i], _named_in(name, variables), False) for i, name in enumerate(kept)]
    terms = []
    for term, where in spec.term_slices.items():
        if hasattr(spec, "factor_infos"):  # patsy's
            code, kinds = term.name(), [bool(spec.factor_infos[x].categories) for x in term.factors]
        else:
            code, kinds = str(term), [x in spec.factor_contrasts for x in term.factors]
        if columns := [kept.index(name) for name in spec.column_names[where] if name in kept]:
            terms.append((columns, _named_in(code, variables), kinds == [True]))
    return terms


def forget_if_columns_differ(model: Model) -> None:
    """Drop a formula that makes other columns than the model's, as it can after `drop_cols`."""
    spec = _spec_of(model.data)
    if spec is not None and list(spec.column_names) != model._column_names:
        for name in _SPECS:
            model.data.__dict__.pop(name, None)


def require_spec(model: Model) -> None:
    """Raise a ValueError unless the formula can make the columns of new rows."""
    if _spec_of(model.data) is None:
        raise ValueError(
            "The model has no formula, or has lost it to `remove_data` or `drop_cols`. Work with "
            f"its columns: {model._column_names}. To predict, pass them with transform=False."
        )


def empty_the_frame(model: Model) -> None:
    """Replace the frame from which a pickle rebuilds the formula by one of no rows, or by None.

    A function such as `center` could have learnt from the rows, so the terms may have none but `C`.
    """
    data, text = model.data, str(getattr(model, "formula", None))
    model._categories = [name for name in model._categories if str(name) in text]
    frame, data.frame = getattr(data, "frame", None), None
    wrapped = set(re.findall(r"\bC\((\w+)\)", text))
    plain = set(re.split(r"[\s~+*:]+", re.sub(r"\bC\(\w+\)|- *1\b|\b[01]\b", "", text))) - {""}
    if not isinstance(frame, pd.DataFrame) or wrapped & plain or (wrapped | plain) - set(frame):
        return
    data.frame = pd.DataFrame({name: np.empty(0) for name in plain})
    for name in wrapped | {name for name in plain if frame[name].dtype.kind not in "iuf"}:
        data.frame[name] = pd.Categorical([], list(frame[name].astype("category").cat.categories))
    rebuilt = _spec_of(copy.copy(data))  # as a pickle would be
    if rebuilt is None or list(rebuilt.column_names) != model._column_names:
        data.frame = None


def data_to_store(model: Model) -> Any:
    """Return statsmodels' data for a pickle, without a formula that it would fail to rebuild."""
    if model.exog is not None or getattr(model.data, "frame", None) is not None:
        return model.data
    data = object.__new__(type(model.data))
    vars(data).update({name: x for name, x in vars(model.data).items() if name not in _SPECS})
    return data
