"""The log chance of a cell, the counts from `low` to `high`, and its derivatives.

The chance is sf(low - 1) - sf(high). With A = m(k + 1) P(k + 1) / q and B = k P(k) / q, the
derivative of sf(k) is A by the log of the mean, and B - A / q by p with the mean held.
"""

import numpy as np

from .. import ufuncs
from .._arguments import Floats
from .._formulas.derivatives import Derivatives, derivatives, mean_score, p_score


@np.errstate(all="ignore")
def log_chance(low: Floats, high: Floats, lam: Floats, p: Floats) -> Floats:
    """From the logs of the smaller tails, which keep their digits however far out."""
    ends = np.array([low - 1, high])
    below, above = ufuncs.logcdf(ends, lam, p), ufuncs.logsf(ends, lam, p)
    larger, smaller = np.where(below[1] < above[0], below[::-1], above)
    difference = larger + np.log(-np.expm1(smaller - larger))
    return np.where(low == high, ufuncs.logpmf(low, lam, p), difference)


def _of_sf(k: Floats, lam: Floats, p: Floats, log_unit: Floats) -> Floats:
    """The five derivatives of sf(k), over exp(log_unit)."""
    q, above = 1 - p, derivatives(k + 1, lam, p)
    m, mass = lam + above.by_mean, np.exp(ufuncs.logpmf(k + 1, lam, p) - log_unit) / q
    a, b = m * mass, k * np.exp(ufuncs.logpmf(k, lam, p) - log_unit) / q
    a_by_mean = mass * (above.by_mean_twice + lam + m * above.by_mean)
    a_by_p = mass * (above.mixed + above.by_mean / q + m * above.by_p)
    by_p_twice = b * (p_score(k, lam, p) + 1 / q) - (a_by_p + a / q) / q
    return np.where((k >= 0) & (k < np.inf), [a, b - a / q, a_by_mean, a_by_p, by_p_twice], 0)


@np.errstate(all="ignore")
def cell_scores(low: Floats, high: Floats, lam: Floats, p: Floats) -> tuple[Floats, Floats]:
    """The first two of `cell_derivatives`, for less work."""
    k, q, log_unit = np.array([low - 1, high]), 1 - p, log_chance(low, high, lam, p)
    masses = np.exp(ufuncs.logpmf([k + 1, k], lam, p) - log_unit) / q
    a, b = np.where((k >= 0) & (k < np.inf), masses * [lam + mean_score(k + 1, lam, p), k], 0)
    by_mean = a[0] - a[1]
    return (
        np.where(low == high, mean_score(low, lam, p), by_mean),
        np.where(low == high, p_score(low, lam, p), b[0] - b[1] - by_mean / q),
    )


@np.errstate(all="ignore")
def cell_derivatives(low: Floats, high: Floats, lam: Floats, p: Floats) -> Derivatives:
    log_unit = log_chance(low, high, lam, p)
    terms = _of_sf(low - 1, lam, p, log_unit) - _of_sf(high, lam, p, log_unit)
    terms[2:] -= terms[[0, 0, 1]] * terms[[0, 1, 1]]  # from those of the chance to those of its log
    return Derivatives(*np.where(low == high, derivatives(low, lam, p), terms))
