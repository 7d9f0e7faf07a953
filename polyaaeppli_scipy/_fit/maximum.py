"""The maximum of the likelihood, and its curvature, for one series or a matrix of them."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from .._arguments import Floats
from .observations import Observations
from .roots import Each, Rows, clip, falling_root, where

_Function: TypeAlias = Callable[[Each, Rows], Each]

LOG_DISPERSIONS = (0.0, 37.0)
"""p is sought by the log of variance over mean. At 37, 1 - p is the spacing of doubles."""

LOG_RATIOS = (-200.0, 200.0)
"""lam is sought by the log of its ratio to a first guess."""

_TIE = 2.0**-48  # a variance this close to the mean equals it, but for rounding
_LEVEL = 1e-11  # a rise by a smaller share of the log-likelihood is none: a plateau is one peak


class Point(NamedTuple):
    """Parameters and their log-likelihood."""

    lam: Each
    p: Each
    loglik: Each


def p_at(log_dispersion: Each) -> Each:
    return np.tanh(clip(log_dispersion, *LOG_DISPERSIONS) / 2)


def find_p(f: _Function, start: Each, limits: tuple[float, float] = LOG_DISPERSIONS) -> Each:
    """Where `f`, a function of p, falls through 0; or the nearer of the limits."""
    root = falling_root(lambda x, rows: f(np.tanh(x / 2), rows), 2 * np.arctanh(start), limits)
    return p_at(clip(root, *limits))


def best_lam(data: Observations, p: Each, start: Each) -> Each:
    """The maximum with p held."""

    def slope(log_ratio: Each, rows: Rows) -> Each:
        return data.take(rows).mean_score(start[rows] * np.exp(log_ratio), p[rows])

    return start * np.exp(falling_root(slope, 0 * start, LOG_RATIOS, scale=1))


def _fitted_lam(data: Observations, p: Each, mean: Each) -> Each:
    """For exact counts, the fitted total at the maximum is the observed total."""
    return mean * (1 - p) if data.upper is None else best_lam(data, p, mean * (1 - p))


def _mean(data: Observations) -> Each:
    return data.total(data.values) / data.total_exposure


def poisson_lam(data: Observations) -> Each:
    mean = _mean(data)
    return _fitted_lam(data, 0 * mean, mean)


def profile_at(data: Observations, p: Each) -> Point:
    """The best fit with p held."""
    lam = _fitted_lam(data, p, _mean(data))
    return Point(lam, p, data.loglik(lam, p))


def _best_p(
    data: Observations, mean: Each, start: Each, limits: tuple[float, float] = LOG_DISPERSIONS
) -> Each:
    def slope(p: Each, rows: Rows) -> Each:
        some = data.take(rows)
        return some.p_score(_fitted_lam(some, p, mean[rows]), p) * (1 - p)

    return find_p(slope, start, limits)


def peaks_of_cells(data: Observations, upper: Floats) -> list[Point]:
    """The local maxima for grouped cells, which can have several when exposures differ.

    The log dispersion is tried in steps of 1, until a cluster outgrows every finite cell. Each step
    that is as high as its neighbours has a peak between them.
    """
    greatest_end = max(data.values.max(), upper.max(where=upper < np.inf, initial=0))
    steps = np.arange(min(np.log1p(greatest_end) + 2, LOG_DISPERSIONS[1]))
    shape = (steps.size, upper.size)  # a series for each step, to fit them all at once
    copies = data._replace(
        values=np.broadcast_to(data.values, shape), upper=np.broadcast_to(upper, shape)
    )
    _, _, heights = copies.for_each(profile_at, p_at(steps))
    heights = np.pad(np.where(np.isnan(heights), -np.inf, heights), 1, constant_values=-np.inf)
    rises = heights[1:] > heights[:-1] * (1 - _LEVEL)
    edges = [LOG_DISPERSIONS[0], *steps, LOG_DISPERSIONS[1]]
    peaks = []
    for i, step in enumerate(steps, start=1):
        if rises[i - 1] and not rises[i]:
            p = _best_p(data, _mean(data), p_at(step), (edges[i - 1], edges[i + 1]))
            peaks.append(profile_at(data, p))
    return [peak for peak in peaks if not np.isnan(peak.loglik)]


def _covariance(data: Observations, lam: Each, p: Each) -> Each:
    """The inverse of the observed information: lam's variance, the covariance, p's variance."""
    # Inverted in (log mean, p), where the two are nearly uncorrelated.
    a, b, c = data.curvatures(lam, p)
    q, determinant = 1 - p, a * c - b * b
    by_mean, mixed, by_p = -c / determinant, b / determinant, -a / determinant
    lam_variance = where(p > 0, by_mean - (2 * mixed - by_p / q) / q, -1 / a) * lam * lam
    return lam_variance, *(where(p > 0, each, np.nan) for each in (lam * (mixed - by_p / q), by_p))


def maximum(data: Observations) -> tuple[Each, ...]:
    """lam, p, the log-likelihood and the three entries of the covariance."""
    if data.upper is not None:
        peaks = peaks_of_cells(data, data.upper)
        best = max(peaks, key=lambda peak: peak.loglik, default=Point(*np.full(3, np.nan)))
        return *best, *_covariance(data, best.lam, best.p)

    mean = _mean(data)
    # The score at p = 0 has the sign of this less 1. For plain counts it is variance over mean.
    means = data.rates(mean)
    dispersion = data.total((data.values - means) ** 2 / means) / data.total(data.values / means)
    is_inside = dispersion > 1 + _TIE
    start = clip((dispersion - 1) / (dispersion + 1), 0, 1)
    p = data.on_those(is_inside, _best_p, 0 * mean, mean, start)
    lam = _fitted_lam(data, p, mean)
    loglik = data.on_those(lam > 0, Observations.loglik, 0 * mean, lam, p)
    unknown = np.nan * mean
    poissons = [where(lam > 0, lam / data.total_exposure, np.nan), unknown, unknown]
    return lam, p, loglik, *data.on_those(is_inside, _covariance, poissons, lam, p)
