"""The log chance of a cell, the counts from `low` to `high`, and its derivatives.

The chance is sf(low - 1) - sf(high). Let q = 1 - p, and let m(k) be the expected number of clusters
given the count k. With A = m(k + 1) P(k + 1) / q and B = k P(k) / q, the derivative of sf(k) is A
by the log of the mean, and B - A / q by p with the mean held.
"""

import numpy as np

from .. import ufuncs
from .._arguments import Floats
from .._formulas.derivatives import Derivatives, derivatives, mean_score, p_score
from .._formulas.tail_difference import log_chance_between


@np.errstate(all="ignore")
def log_chance(low: Floats, high: Floats, lam: Floats, p: Floats) -> Floats:
    """Return the log chance of each cell."""
    ends = np.array([low - 1, high])
    difference = log_chance_between(ufuncs.logcdf(ends, lam, p), ufuncs.logsf(ends, lam, p))
    return np.where(low == high, ufuncs.logpmf(low, lam, p), difference)


@np.errstate(all="ignore")
def cell_scores(low: Floats, high: Floats, lam: Floats, p: Floats) -> tuple[Floats, Floats]:
    """Return the first two of `cell_derivatives`, for less work."""
    k, q = np.array([low - 1, high]), 1 - p
    log_masses = ufuncs.logpmf([k + 1, k], lam, p)
    next_mass, mass = np.exp(log_masses - log_chance(low, high, lam, p)) / q
    is_count = (k >= 0) & (k < np.inf)
    a_low, a_high = np.where(is_count, next_mass * (lam + mean_score(k + 1, lam, p)), 0)
    b_low, b_high = np.where(is_count, mass * k, 0)
    by_mean = a_low - a_high
    by_p = b_low - b_high - by_mean / q
    is_exact = low == high
    return (
        np.where(is_exact, mean_score(low, lam, p), by_mean),
        np.where(is_exact, p_score(low, lam, p), by_p),
    )


def _derivatives_of_sf(k: Floats, lam: Floats, p: Floats, log_divisor: Floats) -> Floats:
    """Return the five derivatives of sf(k), in the order of `Derivatives`, over a divisor."""
    q = 1 - p
    at_next = derivatives(k + 1, lam, p)
    m = lam + at_next.by_mean
    next_mass = np.exp(ufuncs.logpmf(k + 1, lam, p) - log_divisor) / q
    a = m * next_mass
    b = k * np.exp(ufuncs.logpmf(k, lam, p) - log_divisor) / q
    a_by_mean = next_mass * (at_next.by_mean_twice + lam + m * at_next.by_mean)
    a_by_p = next_mass * (at_next.mixed + at_next.by_mean / q + m * at_next.by_p)
    by_p_twice = b * (p_score(k, lam, p) + 1 / q) - (a_by_p + a / q) / q
    is_count = (k >= 0) & (k < np.inf)
    return np.where(is_count, [a, b - a / q, a_by_mean, a_by_p, by_p_twice], 0)


@np.errstate(all="ignore")
def cell_derivatives(low: Floats, high: Floats, lam: Floats, p: Floats) -> Derivatives:
    """Return the first and second derivatives of each cell's log chance."""
    logs = log_chance(low, high, lam, p)
    # For a chance c these are c' / c and c'' / c, and (log c)'' = c'' / c - (c' / c)^2.
    ratios = _derivatives_of_sf(low - 1, lam, p, logs) - _derivatives_of_sf(high, lam, p, logs)
    by_mean, by_p, by_mean_twice, mixed, by_p_twice = ratios
    grouped = Derivatives(
        by_mean,
        by_p,
        by_mean_twice - by_mean * by_mean,
        mixed - by_mean * by_p,
        by_p_twice - by_p * by_p,
    )
    return Derivatives(*np.where(low == high, derivatives(low, lam, p), grouped))
