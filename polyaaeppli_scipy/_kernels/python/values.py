"""Masses, tails and scores at any doubles. Edges, complements and logs are handled here alone."""

import numpy as np

from ..._arguments import Floats, Mask
from ..._checks import are_valid
from . import recurrence
from .arithmetic import by_case, log1mexp


def _is_ordinary(x: Floats, lam: Floats, p: Floats) -> Mask:
    return are_valid(lam, p) & (lam > 0) & (x >= 0) & (x < np.inf)


def _edge(certain: Mask, x: Floats, lam: Floats, p: Floats, log: bool) -> Floats:
    """Return a probability of 1 where it is `certain`, and else of 0; or NaN for bad arguments."""
    values = np.where(are_valid(lam, p) & ~np.isnan(x), certain, np.nan)
    return np.log(values) if log else values


def mass(x: Floats, lam: Floats, p: Floats, *, log: bool) -> Floats:
    """Return the probability of exactly x, or its log."""

    def ordinary(k: Floats, lam: Floats, p: Floats) -> Floats:
        logs = recurrence.log_mass(k, lam, p)
        return logs if log else np.exp(logs)

    def edge(x: Floats, lam: Floats, p: Floats) -> Floats:
        return _edge(x == 0, x, lam, p, log)

    return by_case(_is_ordinary(x, lam, p) & (x == np.floor(x)), ordinary, edge, x, lam, p)


def tail(x: Floats, lam: Floats, p: Floats, *, upper: bool, log: bool) -> Floats:
    """Return the probability of x or fewer, or with `upper` of more than x; or its log."""

    def ordinary(x: Floats, lam: Floats, p: Floats) -> Floats:
        logs, is_upper = recurrence.log_smaller_tail(np.floor(x), lam, p)
        if log:
            return np.where(is_upper == upper, logs, log1mexp(logs))
        smaller = np.exp(logs)
        return np.where(is_upper == upper, smaller, 1 - smaller)

    def edge(x: Floats, lam: Floats, p: Floats) -> Floats:
        return _edge((x >= 0) != upper, x, lam, p, log)  # x is infinite, or lam is 0

    return by_case(_is_ordinary(x, lam, p), ordinary, edge, x, lam, p)


def score(x: Floats, lam: Floats, p: Floats, *, by_p: bool) -> Floats:
    """Return the derivative of the log mass by the log of the mean, or with `by_p` by p."""

    def ordinary(k: Floats, lam: Floats, p: Floats) -> Floats:
        mean_score, p_score = recurrence.scores(k, lam, p)
        return np.asarray(p_score if by_p else mean_score)

    def edge(x: Floats, lam: Floats, p: Floats) -> Floats:
        return np.full(x.size, np.nan)

    has_mass = _is_ordinary(x, lam, p) & (x == np.floor(x))
    return by_case(has_mass, ordinary, edge, x, lam, p)
