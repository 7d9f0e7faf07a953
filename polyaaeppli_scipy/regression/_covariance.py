"""The covariance of the estimates, plain or robust."""

from collections.abc import Mapping
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from statsmodels.base.covtype import get_robustcov_results

from .._arguments import Floats, Mask
from ._inputs import as_labels, of_kept_rows, warn
from ._local import Local

_LAGGED = {"maxlags", "kernel", "weights_func", "use_correction"}
_KEYWORDS = {
    **{f"hc{i}": set[str]() for i in range(4)},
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
_FULL_LEVERAGE = 1 - 1e-10


class Covariance(NamedTuple):
    """``to_params @ inner @ to_params.T``. The factors keep digits that their product loses."""

    to_params: Floats
    inner: Floats
    is_unknown: Mask

    def _known(self, rows: Floats) -> Floats:
        touches_unknown = (rows[..., self.is_unknown] != 0).any(axis=-1, keepdims=True)
        return np.where(touches_unknown, np.nan, rows @ self.to_params)

    def between(self, rows: Floats, others: Floats) -> Floats:
        """Of ``rows @ params`` with ``others @ params``."""
        return np.asarray(self._known(rows) @ self.inner @ self._known(others).T)

    def matrix(self) -> Floats:
        identity = np.eye(len(self.to_params))
        return self.between(identity, identity)

    def variances(self, rows: Floats) -> Floats:
        moved = self._known(rows)
        return np.asarray(np.sum((moved @ self.inner) * moved, axis=-1))


def stand_in(scores: Floats, **of_model: Any) -> SimpleNamespace:
    """What statsmodels' sandwiches and tests ask of results, in `Local` coordinates."""
    model = SimpleNamespace(
        score_obs=lambda _: scores,
        score=lambda _: scores.sum(axis=0),
        hessian=lambda _: -np.eye(scores.shape[1]),
        **of_model,
    )
    return SimpleNamespace(model=model, params=np.zeros(scores.shape[1]))


def _inflation(kind: str, local: Local) -> Floats | float:
    """What HC1 to HC3 multiply a row's squared score by. statsmodels leaves it out."""
    rows, size = local.scores.shape
    if kind == "hc1":
        return rows / (rows - size) if rows > size else np.nan
    leverages = local.leverages()
    if leverages.max() > _FULL_LEVERAGE:
        raise ValueError(
            f"{kind.upper()} is undefined, since row {leverages.argmax()} alone determines a "
            "coefficient. Use HC1."
        )
    return np.asarray((1 - leverages) ** (-1 if kind == "hc2" else -2))


def _cluster_codes(groups: Any) -> Any:
    codes = np.column_stack([pd.factorize(each)[0] for each in groups.reshape(len(groups), -1).T])
    if not codes.any(axis=0).all():
        raise ValueError("`groups` must have at least two clusters")
    return codes


def _keywords(model: Any, kind: str, given: Mapping[str, Any]) -> dict[str, Any]:
    known = set() if kind == "nonrobust" else _KEYWORDS[kind] | {"scaling_factor", "use_t"}
    if unused := sorted(given.keys() - known):
        warn(f"This `cov_type` has not used these `cov_kwds`: {', '.join(unused)}")
    keywords = {name: value for name, value in given.items() if name in known and value is not None}
    for name in _REQUIRED.get(kind, []):
        if name not in keywords:
            raise ValueError(f"This `cov_type` needs `{name}` in `cov_kwds`")
    if isinstance(groups := keywords.get("groups"), list | tuple):  # perhaps of two columns
        keywords["groups"] = np.stack([np.squeeze(as_labels(each)) for each in groups]).T
    for name in keywords.keys() & {"groups", "time"}:
        keywords[name] = of_kept_rows(keywords[name], name, model)
    if kind == "cluster":
        keywords["groups"] = _cluster_codes(keywords["groups"])
    return keywords


def covariance_at(
    model: Any, local: Local, cov_type: str, cov_kwds: Mapping[str, Any], use_t: bool
) -> tuple[Covariance, dict[str, Any]]:
    """Also the attributes by which results describe a robust one."""
    kind = cov_type.lower().replace("nw-", "hac-")
    if kind != "nonrobust" and kind not in _KEYWORDS:
        raise ValueError(
            f"`cov_type` must be nonrobust, HC0 to HC3, cluster, HAC, hac-panel or hac-groupsum, "
            f"not {cov_type!r}"
        )
    keywords, scores = _keywords(model, kind, cov_kwds), local.scores
    if kind == "nonrobust":
        return Covariance(local.to_params, np.eye(scores.shape[1]), local.is_unknown), {}
    if kind in ("hc1", "hc2", "hc3"):
        scores = (scores.T * np.sqrt(_inflation(kind, local))).T
    robust = stand_in(scores)
    get_robustcov_results(robust, cov_type, use_self=True, **{"use_t": use_t} | keywords)
    described = {
        name: value for name, value in vars(robust).items() if name not in ("model", "params")
    }
    return Covariance(local.to_params, robust.cov_params_default, local.is_unknown), described
