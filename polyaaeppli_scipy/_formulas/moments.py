"""Moments from the parameters, and the parameters from moments."""

import math

import numpy as np
from scipy import special

from .. import ufuncs
from .._arguments import Floats, as_scalar
from .._checks import are_valid, refuse

_HIGHEST_RECURSION = 1000
"""The highest order that the recursions take. From 1030, binomial coefficients overflow."""

_HANDFUL = 64
"""The counts on each side of the median that `_from_masses` sums. With any mass further out, a
moment of such a high order overflows."""


@np.errstate(all="ignore")
def first_four(lam: Floats, p: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """Return the mean, variance, skewness and excess kurtosis.

    The j-th cumulant is ``lam A_j(p) / q**j``, with the Eulerian polynomial ``A_j``.
    """
    lam = np.where(are_valid(lam, p), abs(lam), np.nan)  # abs, for a rate of -0.0
    mean = lam / (1 - p)
    skewness = (1 + p * (4 + p)) / (1 + p) ** 1.5 / np.sqrt(lam)
    kurtosis = (1 + p * (10 + p)) / (1 + p) / lam
    return mean, mean * (1 + p) / (1 - p), skewness, kurtosis


def _from_cumulants(order: int, lam: Floats, p: Floats, loc: Floats) -> Floats:
    """Return the moment by two recursions: one for the cumulants, and one from those to moments.

    Both add only positive terms, unless the shifted mean is negative.
    """
    # The j-th cumulant is lam E[Y^j], and the cluster size Y is 1, plus with chance p another Y.
    cumulants = np.empty((order + 1, lam.size))
    moments = np.ones((order + 1, lam.size))
    cumulants[0] = lam
    odds = p / (1 - p)
    binomials = [np.array([float(math.comb(n, j)) for j in range(n + 1)]) for n in range(order + 1)]
    for n in range(1, order + 1):
        cumulants[n] = lam + binomials[n][:n] @ (odds * cumulants[:n])
    if order > 0:
        cumulants[1] = lam / (1 - p) + loc
    for n in range(1, order + 1):
        moments[n] = binomials[n - 1] @ (cumulants[1 : n + 1] * moments[n - 1 :: -1])
    return np.asarray(moments[order])


def _from_masses(order: int, lam: Floats, p: Floats, loc: Floats) -> Floats:
    """Return the moment as a sum, in logs, over the counts near the median.

    This is for orders at which the recursions overflow. The moment is then infinite too, unless the
    mass lies on a handful of counts.
    """
    k = ufuncs.ppf(0.5, lam, p) + np.arange(-_HANDFUL, _HANDFUL + 1)[:, None]
    logs = ufuncs.logpmf(k, lam, p) + order * np.log(abs(k + loc))
    signs = np.sign(k + loc) if order % 2 else np.ones_like(k)
    log_size, sign = special.logsumexp(logs, b=signs, axis=0, return_sign=True)
    # Where the counts themselves are infinite, so is the moment. An odd one keeps their sign.
    first: Floats = k[0] + loc
    return np.where(np.isfinite(first), sign * np.exp(log_size), first if order % 2 else abs(first))


def as_order(order: float) -> int:
    """Return the order of a moment as an int, or raise a ValueError."""
    given = as_scalar(order, "order")
    if not (given >= 0 and given.is_integer()):
        raise ValueError(f"`order` must be a whole number, at least 0, not {order!r}")
    return int(order)


@np.errstate(all="ignore")
def raw_moment(order: int, lam: Floats, p: Floats, loc: Floats) -> Floats:
    """Return the mean of ``(X + loc)**order``."""
    lam, p, loc = np.broadcast_arrays(lam, p, loc)
    result = np.full(lam.shape, np.nan)
    valid = are_valid(lam, p) & ~np.isnan(loc)
    if order <= _HIGHEST_RECURSION:
        result[valid] = _from_cumulants(order, lam[valid], p[valid], loc[valid])
    left = valid & np.isnan(result)  # from 0 times infinity, or infinity less infinity
    if left.any():
        result[left] = _from_masses(order, lam[left], p[left], loc[left])
    return result[()]


@np.errstate(all="ignore")
def matching_shapes(mean: Floats, var: Floats) -> tuple[Floats, Floats]:
    """Return the `lam` and `p` that have this mean and variance."""
    scale = np.where(var > 1, 0.5, 1)  # so that the sum cannot overflow
    p = np.where(var == mean, 0, scale * (var - mean) / (scale * var + scale * mean))
    faults = {
        "The mean of counts cannot be negative; subtract any `loc` first": mean < 0,
        "The mean and variance must be finite": np.isinf(mean) | np.isinf(var),
        "The variance cannot be below the mean; for the nearest distribution, the Poisson, "
        "pass np.maximum(var, mean)": var < mean,
        "The variance must be below about 1e16 times the mean, or p rounds to 1; with a mean "
        "of 0 pass a variance of 0": p >= 1,
    }
    refuse(faults, mean=mean, var=var)
    # From the rounded p, so that the mean is kept even where 1 - p has few digits.
    return mean * (1 - p), p[()]
