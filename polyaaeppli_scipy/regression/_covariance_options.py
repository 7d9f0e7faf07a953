"""The checks of `cov_type` and `cov_kwds`, and the forms in which statsmodels gets them right."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._arguments import Indices
from ._inputs import of_kept_rows, with_plain_missing
from ._labels import check_fitted_rows

if TYPE_CHECKING:
    from ._base import Model

# For each `cov_type`, the `cov_kwds` that it needs, and the others that it takes.
_ROBUST = {"scaling_factor", "use_t"}
_LAGGED = _ROBUST | {"kernel", "weights_func", "use_correction"}
_KEYWORDS: dict[str, tuple[set[str], set[str]]] = {
    "nonrobust": (set(), set()),
    **{name: (set(), _ROBUST) for name in ("HC0", "HC1", "HC2", "HC3")},
    "cluster": ({"groups"}, _ROBUST | {"use_correction", "df_correction"}),
    "HAC": ({"maxlags"}, _LAGGED),
    "hac-panel": ({"groups", "maxlags"}, _LAGGED | {"time", "df_correction"}),
    "hac-groupsum": ({"time", "maxlags"}, _LAGGED | {"df_correction"}),
}


def kind_of(cov_type: str) -> str:
    """Return the spelling of `cov_type` that statsmodels needs, or raise a ValueError."""
    for kind in _KEYWORDS:
        if kind.lower() == cov_type.lower().replace("nw-", "hac-"):
            return kind
    raise ValueError(f"`cov_type` must be one of {', '.join(_KEYWORDS)}, not {cov_type!r}")


def _cluster_codes(groups: NDArray[Any]) -> NDArray[np.intp]:
    """Return the clusters as numbers from 0, with a column for each way of clustering."""
    columns = groups.reshape(len(groups), -1).T
    codes = np.column_stack([pd.factorize(column)[0] for column in columns])
    if not codes.any(axis=0).all():
        raise ValueError("`groups` must have at least two clusters")
    return codes


def _period_numbers(time: Any, maxlags: int, model: Model) -> Indices:
    """Return the periods as small numbers whose differences, up to `maxlags`, are the lags.

    Whole numbers and ordered categories count periods. Other values only put them in order.
    """
    time = time.squeeze() if isinstance(time, pd.DataFrame) else time
    if getattr(getattr(time, "dtype", None), "ordered", False):
        time = np.ma.masked_less(pd.Categorical(time).codes, 0)
    time = pd.Series(of_kept_rows(time, "time", model).ravel()).infer_objects()
    ranks, periods = time.factorize(sort=True)
    if periods.inferred_type == "string":
        # The alphabet sorts "2020Q1" and "week07" rightly, but not "May", "t10" or "31/01/2020".
        forms = {re.sub(r"\d", "0", text) for text in periods}
        if len(forms) > 1 or not re.fullmatch(r"\D*0+\D*|\D*0000.*", forms.pop()):
            raise ValueError("`time` is text in no sure order. Pass dates or ordered categories.")
    if periods.dtype.kind not in "iuf" or np.any(periods % 1):
        return np.asarray(ranks)
    gaps = np.diff(periods)
    if maxlags and np.all(gaps > maxlags):
        raise ValueError(
            "No two periods of `time` are within `maxlags`, so there would be no lags. Count it in "
            "periods, as `time // 5` does for steps of 5. Or pass maxlags=0 for no lags."
        )
    return np.asarray(np.append(0, np.minimum(gaps, maxlags + 1).cumsum())[ranks], np.intp)


def in_panel_order(groups: NDArray[Any], time: Indices | None) -> tuple[Indices, Indices]:
    """Return the order of the rows by unit and then by time, and the units in that order."""
    units = pd.factorize(groups.ravel())[0]
    periods = np.zeros_like(units) if time is None else time
    order = np.lexsort([periods, units])
    has_ties = np.any((np.diff(units[order]) == 0) & (np.diff(periods[order]) == 0))
    if has_ties and np.any(np.diff(order) != 1):
        raise ValueError(
            "The order of each unit's rows is unknown. Pass a `time` that does not repeat within "
            "a unit, or sort the rows by unit and then by time."
        )
    return order, units[order]


def checked_keywords(model: Model, kind: str, given: Mapping[str, Any]) -> dict[str, Any]:
    """Return the `cov_kwds` of this kind of covariance, checked and converted."""
    keywords = {name: value for name, value in given.items() if value is not None}
    needed, others = _KEYWORDS[kind]
    others = others - {"weights_func"} if "kernel" in keywords else others  # it is another name
    if unused := sorted(keywords.keys() - needed - others):
        raise ValueError(f"cov_type={kind!r} would not use these `cov_kwds`: {', '.join(unused)}")
    if missing := needed - keywords.keys():
        raise ValueError(f"This `cov_type` needs `{min(missing)}` in `cov_kwds`")
    correction = keywords.get("use_correction")
    corrections = ["hac", "cluster", "c"] + (["clu"] if kind == "hac-panel" else [])
    if kind.startswith("hac-") and correction and correction not in corrections:
        raise ValueError(f'`use_correction` must be False, "hac" or "cluster", not {correction!r}')
    groups = keywords.get("groups")
    check_fitted_rows(model, groups=groups, time=keywords.get("time"))
    if isinstance(groups, list | tuple):  # perhaps of two columns
        check_fitted_rows(model, **{f"groups[{i}]": each for i, each in enumerate(groups[:2])})
        # As objects, since beside text NumPy would turn NaN into the name "nan".
        groups = np.stack(
            [np.array(each, object).squeeze() for each in with_plain_missing(groups)]
        ).T
    if groups is not None:
        groups = of_kept_rows(groups, "groups", model)
        keywords["groups"] = _cluster_codes(groups) if kind == "cluster" else groups
    if "time" in keywords:
        lags = keywords["maxlags"] if kind == "hac-groupsum" else 0  # a panel's lags count rows
        keywords["time"] = _period_numbers(keywords["time"], lags, model)
    return keywords
