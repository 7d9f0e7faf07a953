"""Sums over the support: the entropy, and the mean of a user's function."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from . import ufuncs
from ._arguments import EXACT_LIMIT, Floats, are_valid, as_scalar
from ._moments import first_four

MOST_TERMS = 2**28
"""A few seconds' work for `expect`."""

_CHUNK = 2**16
_LOG_LEAST_DOUBLE = -744.0
_PANELS, _NODES, _NARROWEST_PANEL = 32, 16, 128


def _summation_rule(width: float) -> tuple[Floats, Floats]:
    """Whole nodes, and weights that sum any polynomial of degree 15 over ``range(width)``."""
    nodes = np.round((np.polynomial.legendre.leggauss(_NODES)[0] + 1) * width / 2 - 0.5)
    x = (2 * nodes + 1) / width - 1
    # Gram's polynomials are orthogonal on those counts: all but the first sum to 0.
    gram = [np.ones(_NODES), x]
    for n in range(1, _NODES - 1):
        gram.append(
            ((2 * n + 1) * x * gram[n] - n * (1 - (n / width) ** 2) * gram[n - 1]) / (n + 1)
        )
    return nodes, np.linalg.solve(gram, np.eye(_NODES)[0] * width)


def _one_entropy(lam: float, p: float) -> float:
    if not are_valid(np.asarray(lam), np.asarray(p)):
        return math.nan
    if lam == 0:
        return 0.0
    if lam > 1e6:  # Edgeworth's series; the next term is of order 1 / lam^2
        skewness = first_four(np.asarray(lam), np.asarray(p))[2]
        log_variance = math.log(lam) + math.log1p(p) - 2 * math.log1p(-p)
        return (math.log(2 * math.pi * math.e) + log_variance) / 2 - float(skewness) ** 2 / 12
    first = max(1, ufuncs.ilogcdf(-45, lam, p))
    last = ufuncs.ilogsf(ufuncs.logsf(0, lam, p) - 45, lam, p)
    width = np.ceil((last - first + 1) / _PANELS)
    weights: Floats | float
    if width <= _NARROWEST_PANEL:
        k, weights = np.arange(first, last + 1), 1.0
    else:  # apart from the atom at 0, the masses are smooth on the scale of a panel
        nodes, weights = _summation_rule(width)
        k = first + width * np.arange(_PANELS)[:, None] + nodes
    terms = weights * ufuncs.pmf(k, lam, p) * ufuncs.logpmf(k, lam, p)
    return lam * math.exp(-lam) - float(terms.sum())


@np.errstate(under="ignore")
def entropy(lam: Floats, p: Floats) -> Any:
    pairs = np.broadcast(lam, p)
    return np.array([_one_entropy(*pair) for pair in pairs]).reshape(pairs.shape)[()]


def _chunks(
    func: Callable[[Floats], Any], first: float, last: float
) -> Iterator[tuple[Floats, Any]]:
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
        stop = int(np.argmax(abs(values) > 1e300))
        if stop > 0 and abs(values[stop - 1]) > 1e200 and np.isinf(values[-1]):
            yield k[:stop], values[:stop]
            return
        yield k, values


def _require_died_out(term: float, size: float, count: float) -> None:
    if abs(term) > max(1e-13 * size, 1e-300):
        raise ValueError(
            f"`func` grows too fast for `expect`: its terms have not died out at the count "
            f"{count:.0f}, where they leave the range of a double. The mean may be infinite."
        )


@np.errstate(over="ignore", under="ignore")
def expect(
    func: Callable[[Any], Any] | None,
    lam: float,
    p: float,
    loc: float,
    lb: float | None,
    ub: float | None,
    conditional: bool,
) -> Any:
    lam, p, loc = as_scalar(lam, "lam"), as_scalar(p, "p"), as_scalar(loc, "loc")
    low = 0 if lb is None else np.maximum(np.ceil(as_scalar(lb, "lb") - loc), 0)
    high = np.inf if ub is None else np.floor(as_scalar(ub, "ub") - loc)
    # At least the log of the mass in range, which is then summed relative to it.
    log_mass = np.minimum(ufuncs.logsf(low - 1, lam, p), ufuncs.logcdf(high, lam, p))
    if np.isnan(log_mass) or math.isnan(loc):
        return np.float64(np.nan)
    if low > high or log_mass == -np.inf:
        return np.float64(np.nan if conditional else 0)
    if func is None and low == 0 and high == np.inf:
        return np.float64(lam) / (1 - p) + loc

    first = max(low, ufuncs.ilogcdf(log_mass + _LOG_LEAST_DOUBLE, lam, p))
    last = min(high, max(first, ufuncs.ilogsf(log_mass + _LOG_LEAST_DOUBLE, lam, p)))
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
    return total / total_weight if conditional else total * np.exp(log_mass)
