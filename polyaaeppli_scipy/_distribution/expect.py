"""The mean of a user's function, summed over every count that a double can tell from none."""

import math
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias, cast

import numpy as np

from .. import ufuncs
from .._arguments import EXACT_LIMIT, Floats, as_scalar

Function: TypeAlias = Callable[[Floats], Any]

MOST_TERMS = 2**28
"""A few seconds' work for the compiled kernels."""

_CHUNK = 2**16
_LOG_LEAST_DOUBLE = -744.0
_NEAR_OVERFLOW, _ON_THE_WAY_THERE = 1e300, 1e200  # a jump to infinity from less is the user's own
_DIED_OUT = 1e-13  # as a share of the sum of the terms' sizes


def _chunks(func: Function, first: float, last: float) -> Iterator[tuple[Floats, Any]]:
    """The counts and the values of `func`, up to `last` or to where `func` overflows."""
    if last >= EXACT_LIMIT or last - first >= MOST_TERMS:
        raise ValueError(
            f"`expect` would have to sum over the counts from {first:.6g} to {last:.6g}. Its "
            "limits are 2**28 terms and counts below 2**53. Narrow `lb` and `ub`, or use `moment`."
        )
    for start in range(int(first), int(last) + 1, _CHUNK):
        k = np.arange(start, min(start + _CHUNK, last + 1), dtype=np.float64)
        values = np.broadcast_to(func(k), k.shape)
        # A function such as exp(t k) can overflow far beyond the terms that matter.
        stop = int(np.argmax(abs(values) > _NEAR_OVERFLOW))
        if stop > 0 and abs(values[stop - 1]) > _ON_THE_WAY_THERE and np.isinf(values[-1]):
            yield k[:stop], values[:stop]
            return
        yield k, values


def count_range(
    lb: float | None, ub: float | None, loc: float, low: float, high: float
) -> tuple[float, float]:
    """The first and last unshifted counts within both the bounds and the support."""
    return (
        low if lb is None else np.maximum(np.ceil(as_scalar(lb, "lb") - loc), low),
        high if ub is None else np.minimum(np.floor(as_scalar(ub, "ub") - loc), high),
    )


def _require_died_out(term: float, size: float, count: float) -> None:
    if abs(term) > max(_DIED_OUT * size, 1e-300):
        raise ValueError(
            f"`func` grows too fast for `expect`: its terms have not died out at the count "
            f"{count:.0f}, where they leave the range of a double. The mean may be infinite."
        )


@np.errstate(over="ignore", under="ignore")
def expect(
    func: Function | None,
    lam: float,
    p: float,
    loc: float,
    lb: float | None,
    ub: float | None,
    conditional: bool,
) -> np.float64:
    lam, p, loc = as_scalar(lam, "lam"), as_scalar(p, "p"), as_scalar(loc, "loc")
    low, high = count_range(lb, ub, loc, 0, np.inf)
    # At least the log of the mass in range, which is then summed relative to it.
    log_mass = np.minimum(ufuncs.logsf(low - 1, lam, p), ufuncs.logcdf(high, lam, p))
    if np.isnan(log_mass) or math.isnan(loc):
        return np.float64(np.nan)
    if low > high or log_mass == -np.inf:
        return np.float64(np.nan if conditional else 0)
    if func is None and low == 0 and high == np.inf:
        return np.float64(lam) / (1 - p) + loc

    first = max(low, float(ufuncs.ilogcdf(log_mass + _LOG_LEAST_DOUBLE, lam, p)))
    last = min(high, max(first, float(ufuncs.ilogsf(log_mass + _LOG_LEAST_DOUBLE, lam, p))))
    total = total_weight = size = 0.0
    for k, values in _chunks(lambda k: k + loc if func is None else func(k + loc), first, last):
        # Square roots of the weights, which do not underflow before `func` can lift them.
        roots = np.exp((ufuncs.logpmf(k, lam, p) - log_mass) / 2)
        terms = values * roots * roots
        total, total_weight = total + terms.sum(), total_weight + np.sum(roots * roots)
        size += abs(terms).sum()
        if k[0] == first:
            first_term = terms[0]
    if first > low:
        _require_died_out(first_term, size, first + loc)
    if k[-1] < high and lam > 0:
        _require_died_out(terms[-1], size, k[-1] + loc)
    mean: Any = total / total_weight if conditional else total * np.exp(log_mass)
    return cast(np.float64, mean)  # or complex, if `func` is


@np.errstate(under="ignore")
def sum_over_masses(
    term: Callable[[Floats, Floats], Any], pmf: Function, low: float, high: float, far: float
) -> np.float64:
    """For any law: the sum of ``term(k, pmf(k))``, up to where the masses past `far` underflow."""
    total, start, size = np.float64(0), low, 64
    while start <= high:
        if not max(start, min(far, high)) - low < MOST_TERMS:
            raise ValueError("A sum over this distribution would pass the limit of 2**28 terms.")
        k = np.arange(start, min(start + size, high + 1), dtype=np.float64)
        masses = np.broadcast_to(pmf(k), k.shape)
        if masses.any():
            total += np.sum(term(k[masses != 0], masses[masses != 0]))
        elif start > far:
            break
        start, size = start + size, min(2 * size, _CHUNK)
    return total
