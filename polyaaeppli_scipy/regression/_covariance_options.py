"""The checks of `cov_type` and `cov_kwds`, and the forms in which statsmodels gets them right."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._inputs import as_group_names, of_kept_rows, warn
from ._labels import check_fitted_rows

if TYPE_CHECKING:
    from ._base import Model

# The `cov_kwds` that each `cov_type` takes, and those that it needs.
_LAGGED = {"maxlags", "kernel", "weights_func", "use_correction"}
_KEYWORDS: dict[str, set[str]] = {
    "hc0": set(),
    "hc1": set(),
    "hc2": set(),
    "hc3": set(),
    "cluster": {"groups", "use_correction", "df_correction"},
    "hac": _LAGGED,
    "hac-panel": _LAGGED | {"groups", "time", "df_correction"},
    "hac-groupsum": _LAGGED | {"time", "df_correction"},
}
_REQUIRED = {
    "cluster": ["groups"],
    "hac": ["maxlags"],
    "hac-panel": ["maxlags"],
    "hac-groupsum": ["time", "maxlags"],
}


def kind_of(cov_type: str) -> str:
    """Return the one spelling of `cov_type` that is used here, or raise a ValueError."""
    kind = cov_type.lower().replace("nw-", "hac-")
    if kind != "nonrobust" and kind not in _KEYWORDS:
        raise ValueError(
            f"`cov_type` must be nonrobust, HC0 to HC3, cluster, HAC, hac-panel or hac-groupsum, "
            f"not {cov_type!r}"
        )
    return kind


def _cluster_codes(groups: NDArray[Any]) -> NDArray[np.intp]:
    """Return the clusters as numbers from 0, with a column for each way of clustering."""
    columns = groups.reshape(len(groups), -1).T
    codes = np.column_stack([pd.factorize(column)[0] for column in columns])
    if not codes.any(axis=0).all():
        raise ValueError("`groups` must have at least two clusters")
    return codes


def _period_numbers(time: NDArray[Any]) -> NDArray[Any]:
    """Return the periods as small whole numbers, whose differences are the lags.

    statsmodels would number large ones, such as years, in the order in which the rows have them.
    That is not the order of time if the first unit lacks the first year.
    """
    is_small = time.dtype.kind in "iu" and time.min() >= 0 and time.max() <= 2 * len(time)
    return time if is_small else np.unique(time, return_inverse=True)[1]


def _warn_of_a_misread_panel(kind: str, keywords: Mapping[str, Any]) -> None:
    """Warn where statsmodels would pass over an option, or take the wrong rows for a unit."""
    correction = keywords.get("use_correction")
    corrections = ["hac", "cluster", "c"] + (["clu"] if kind == "hac-panel" else [])
    if correction and correction not in corrections:
        warn(f'use_correction={correction!r} has no effect here. Pass "hac" or "cluster".')
    groups, time = keywords.get("groups"), keywords.get("time")
    if groups is not None:
        steps = np.diff(pd.factorize(groups.ravel())[0])
        is_in_order = np.all(steps >= 0)
        if time is not None:
            is_in_order &= np.all((steps > 0) | np.ravel(time[1:] >= time[:-1]))
        if not is_in_order:
            warn(
                "The standard errors are wrong: hac-panel needs each unit's rows together, and in "
                "order of time. Sort the rows."
            )


def checked_keywords(model: Model, kind: str, given: Mapping[str, Any]) -> dict[str, Any]:
    """Return the `cov_kwds` that this kind of covariance uses, checked and converted."""
    known = set() if kind == "nonrobust" else _KEYWORDS[kind] | {"scaling_factor", "use_t"}
    if unused := sorted(given.keys() - known):
        warn(f"This `cov_type` has not used these `cov_kwds`: {', '.join(unused)}")
    keywords = {name: value for name, value in given.items() if name in known and value is not None}
    for name in _REQUIRED.get(kind, []):
        if name not in keywords:
            raise ValueError(f"This `cov_type` needs `{name}` in `cov_kwds`")
    groups = keywords.get("groups")
    check_fitted_rows(model, groups=groups, time=keywords.get("time"))
    if isinstance(groups, list | tuple):  # perhaps of two columns
        check_fitted_rows(model, **{f"groups[{i}]": each for i, each in enumerate(groups[:2])})
        keywords["groups"] = np.stack([np.squeeze(as_group_names(each)) for each in groups]).T
    for name in keywords.keys() & {"groups", "time"}:
        keywords[name] = of_kept_rows(keywords[name], name, model)
    if kind == "cluster":
        keywords["groups"] = _cluster_codes(keywords["groups"])
    if kind in ("hac-panel", "hac-groupsum"):
        _warn_of_a_misread_panel(kind, keywords)
    if kind == "hac-groupsum":
        keywords["time"] = _period_numbers(keywords["time"].ravel())
    return keywords
