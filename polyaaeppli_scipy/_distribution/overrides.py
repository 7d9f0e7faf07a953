"""Tracks what a subclass or an instance has changed, so that shortcuts can stand aside."""

from typing import Any, ClassVar

import numpy as np
from scipy import stats

from .._arguments import Floats
from .._formulas.bisection import least_count

OPTIONS = {"a": 0, "b": np.inf, "inc": 1, "badvalue": np.nan, "shapes": "lam, p", "numargs": 2}

MASSES = frozenset({"_pmf", "_logpmf", "_get_support", "_nonzero", "a", "b", "inc", "numargs"})
MOMENTS = MASSES | {"_stats", "_munp"}
LAW = MOMENTS | {"_cdf", "_logcdf", "_sf", "_logsf", "_ppf", "_isf", "_ilogcdf", "_ilogsf"}
WATCHED = LAW | {"_argcheck", "_rvs", "_entropy", "badvalue", "shapes"}


def _pmf_from_log(dist: Any, /, *args: Any, **kwds: Any) -> Floats:
    return np.asarray(np.exp(dist._logpmf(*args, **kwds)))


@np.errstate(all="ignore")
def _search(dist: Any, log_tail: Any, sign: int, logq: Floats, shapes: Any) -> Floats:
    low, high = (end + 0 * logq for end in dist._get_support(*shapes))
    return least_count(lambda k: sign * log_tail(k, *shapes) >= sign * logq, low - 1, high)


def _ilogcdf_by_search(dist: Any, logq: Floats, *shapes: Any) -> Floats:
    return _search(dist, dist._logcdf, 1, logq, shapes)


def _ilogsf_by_search(dist: Any, logq: Floats, *shapes: Any) -> Floats:
    return _search(dist, dist._logsf, -1, logq, shapes)


def _plain_level(logq: Floats) -> Floats:
    with np.errstate(under="ignore"):
        q = np.exp(logq)
    if np.any((q == 0) | (q == 1)):
        raise ValueError(
            "This subclass has quantiles of its own, and exp(logq) rounds to 0 or 1. "
            "Give it `_logcdf` and `_logsf`, or `_ilogcdf` and `_ilogsf`."
        )
    return q


def _ilogcdf_from_ppf(dist: Any, logq: Floats, *shapes: Any) -> Floats:
    return np.asarray(dist._ppf(_plain_level(logq), *shapes))


def _ilogsf_from_isf(dist: Any, logq: Floats, *shapes: Any) -> Floats:
    return np.asarray(dist._isf(_plain_level(logq), *shapes))


# SciPy's Poisson derives these hooks from others, so they follow an override. Ours are kernels of
# their own, so a subclass that overrides the source gets the derived form back.
_GENERIC = {
    name: getattr(stats.rv_discrete, name) for name in ("_logcdf", "_logsf", "_isf", "_entropy")
}
_DERIVED = [
    ("_pmf", "_logpmf", _pmf_from_log),
    ("_logcdf", "_cdf", _GENERIC["_logcdf"]),
    ("_logsf", "_sf", _GENERIC["_logsf"]),
    ("_isf", "_ppf", _GENERIC["_isf"]),
    ("_entropy", "_pmf", _GENERIC["_entropy"]),
    ("_entropy", "_get_support", _GENERIC["_entropy"]),
    ("_ilogcdf", "_logcdf", _ilogcdf_by_search),
    ("_ilogcdf", "_ppf", _ilogcdf_from_ppf),
    ("_ilogsf", "_logsf", _ilogsf_by_search),
    ("_ilogsf", "_isf", _ilogsf_from_isf),
]


def _is_default(name: str, value: object) -> bool:
    if name == "badvalue":
        return value != value
    return name in OPTIONS and bool(value == OPTIONS[name])


class TracksOverrides(stats.rv_discrete):
    """`_overridden` names the hooks and options that differ from those of the `stock` class."""

    _stock: ClassVar[type | None] = None
    _overridden: frozenset[str] = frozenset()
    _entropy: Any  # SciPy has it, and its stubs do not

    def __init_subclass__(cls, stock: bool = False, **kwds: Any) -> None:
        super().__init_subclass__(**kwds)
        if stock:
            cls._stock = cls
        if cls._stock is None:
            return
        hooks = WATCHED - OPTIONS.keys()
        changed = {name for name in hooks if getattr(cls, name) is not getattr(cls._stock, name)}
        for name, source, derived in _DERIVED:
            if source in changed and name not in changed:
                setattr(cls, name, derived)
                changed.add(name)
        cls._overridden = frozenset(changed)

    def __setattr__(self, name: str, value: object) -> None:
        if name == "badvalue" and isinstance(value, int | np.integer):
            value = float(value)  # SciPy gives its results the dtype of this
        super().__setattr__(name, value)
        if name in WATCHED:
            others = self._overridden - {name}
            vars(self)["_overridden"] = others if _is_default(name, value) else others | {name}

    def _has_own_entropy(self) -> bool:
        derived = getattr(self._entropy, "__func__", None) is _GENERIC["_entropy"]
        return "_entropy" in self._overridden and not derived
