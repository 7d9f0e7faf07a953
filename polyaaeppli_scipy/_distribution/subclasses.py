"""What a subclass or an option has changed, and the hooks that must follow such a change."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.stats import rv_discrete

from .._arguments import Floats, Mask
from .._formulas.bisection import least_count
from .scipy_private import generic_entropy

if TYPE_CHECKING:
    from .gen import PolyaAeppliGen

# The hooks and options that change the masses, the moments, and anything about the distribution.
MASS_HOOKS = frozenset({"_pmf", "_logpmf", "_get_support", "_nonzero", "a", "b", "inc", "numargs"})
MOMENT_HOOKS = MASS_HOOKS | {"_stats", "_munp"}
_TAIL_HOOKS = {"_cdf", "_logcdf", "_sf", "_logsf", "_ppf", "_isf", "_ilogcdf", "_ilogsf"}
LAW_HOOKS = MOMENT_HOOKS | _TAIL_HOOKS

_HOOKS = (LAW_HOOKS - {"a", "b", "inc", "numargs"}) | {"_argcheck", "_rvs", "_entropy"}


def _overridden_hooks(subclass: type, base: type) -> set[str]:
    return {name for name in _HOOKS if getattr(subclass, name) is not getattr(base, name)}


def changes(dist: PolyaAeppliGen, base: type) -> set[str]:
    """Return the names of the hooks and options in which `dist` differs from a plain `base`."""
    changed = set() if type(dist) is base else _overridden_hooks(type(dist), base)
    attributes = vars(dist)
    if not _HOOKS.isdisjoint(attributes):  # a hook can also be set on one instance
        changed |= _HOOKS.intersection(attributes)
    if dist.a != 0:
        changed.add("a")
    if dist.b != math.inf:
        changed.add("b")
    if dist.inc != 1:
        changed.add("inc")
    if dist.numargs != 2:
        changed.add("numargs")
    if not math.isnan(attributes["badvalue"]):
        changed.add("badvalue")
    return changed


def require_unchanged(dist: PolyaAeppliGen, method: str, hooks: frozenset[str]) -> None:
    """Raise a NotImplementedError for `method` if `dist` has changed any of the `hooks`."""
    if changed := sorted(dist._changes() & hooks):
        raise NotImplementedError(
            f"`{method}` is a formula for the Pólya-Aeppli law itself, and this distribution "
            f"changes {', '.join(changed)}. Override `{method}` too."
        )


def derive_hooks(subclass: type, base: type) -> None:
    """Make the hooks that a subclass leaves alone follow those that it overrides.

    SciPy's Poisson computes `_logcdf` from `_cdf`, and so on, so there they follow by themselves.
    Ours are separate kernels. The order below matters: a derived hook counts as overridden.
    """

    def derive(name: str, source: str, hook: object) -> None:
        overridden = _overridden_hooks(subclass, base)
        if source in overridden and name not in overridden:
            setattr(subclass, name, hook)

    derive("_pmf", "_logpmf", _pmf_from_logpmf)
    derive("_logcdf", "_cdf", rv_discrete._logcdf)
    derive("_logsf", "_sf", rv_discrete._logsf)
    derive("_isf", "_ppf", rv_discrete._isf)
    derive("_entropy", "_pmf", generic_entropy)
    derive("_entropy", "_get_support", generic_entropy)
    derive("_ilogcdf", "_logcdf", _ilogcdf_from_logcdf)
    derive("_ilogcdf", "_ppf", _ilogcdf_from_ppf)
    derive("_ilogsf", "_logsf", _ilogsf_from_logsf)
    derive("_ilogsf", "_isf", _ilogsf_from_isf)


def _pmf_from_logpmf(dist: PolyaAeppliGen, /, *args: Any, **kwds: Any) -> Floats:
    return np.exp(dist._logpmf(*args, **kwds))


@np.errstate(all="ignore")
def _search_support(
    dist: PolyaAeppliGen, is_reached: Callable[[Floats], Mask], logq: Floats, shapes: Sequence[Any]
) -> Floats:
    """Return, for each level, the least count of the support at which it is reached."""
    first, last, _ = np.broadcast_arrays(*dist._get_support(*shapes), logq)
    return least_count(is_reached, first - 1.0, last.astype(np.float64))


def _ilogcdf_from_logcdf(dist: PolyaAeppliGen, logq: Floats, *shapes: Any) -> Floats:
    def is_reached(k: Floats) -> Mask:
        return dist._logcdf(k, *shapes) >= logq

    return _search_support(dist, is_reached, logq, shapes)


def _ilogsf_from_logsf(dist: PolyaAeppliGen, logq: Floats, *shapes: Any) -> Floats:
    def is_reached(k: Floats) -> Mask:
        return dist._logsf(k, *shapes) <= logq

    return _search_support(dist, is_reached, logq, shapes)


def _ilogcdf_from_ppf(dist: PolyaAeppliGen, logq: Floats, *shapes: Any) -> Floats:
    return dist._ppf(_level_from_log(logq), *shapes)


def _ilogsf_from_isf(dist: PolyaAeppliGen, logq: Floats, *shapes: Any) -> Floats:
    return dist._isf(_level_from_log(logq), *shapes)


def _level_from_log(logq: Floats) -> Floats:
    with np.errstate(under="ignore"):
        q = np.exp(logq)
    if np.any((q == 0) | (q == 1)):
        raise ValueError(
            "This subclass has quantiles of its own, and exp(logq) rounds to 0 or 1. "
            "Give it `_logcdf` and `_logsf`, or `_ilogcdf` and `_ilogsf`."
        )
    return q
