"""Confidence intervals from the profile likelihood.

A parameter's profile is the highest log-likelihood with that parameter held. Its interval ends
where the profile has fallen z^2 / 2 below the maximum. The four ends are always given in the order
low lam, high lam, low p, high p.
"""

import numpy as np

from .._arguments import Floats, Indices
from .cell_maximum import peaks
from .likelihood import Likelihood
from .roots import Equations, falling_root
from .searches import LOG_RATIOS, Estimates, best_lam, find_p, log_dispersion_at, p_at

_FIRST_DISTANCE = 0.1


def _distance_to_end(profile: Equations, top: Floats, z: float) -> Floats:
    """Return the distance from the estimate at which the profile has fallen by z^2 / 2."""

    def margin(distance: Floats, rows: Indices) -> Floats:
        fall = np.maximum(top[rows] - profile(distance, rows), 0)
        # Unlike the fall itself, its square root is nearly linear in the distance.
        return np.asarray(z - np.sqrt(2 * fall))

    start = np.full(top.size, _FIRST_DISTANCE)
    return np.maximum(falling_root(margin, start, (0, LOG_RATIOS[1])), 0)


def _profile_of_lam(likelihood: Likelihood, lam: Floats, start: Floats) -> Floats:
    """Return the highest log-likelihood with lam held. The search for p begins at `start`."""

    def slope(p: Floats, rows: Indices) -> Floats:
        unsolved = likelihood.select(rows)
        return unsolved.p_score(lam[rows], p) * (1 - p) + unsolved.mean_score(lam[rows], p)

    return likelihood.loglik(lam, find_p(slope, start))


def _lam_end(likelihood: Likelihood, fit: Estimates, z: float, side: Floats) -> Floats:
    """Return an end for lam: the low one where `side` is -1, and the high one where it is 1."""

    def profile(distance: Floats, rows: Indices) -> Floats:
        ratio = np.exp(side[rows] * distance)
        p_of_same_mean = np.maximum(1 - ratio * (1 - fit.p[rows]), 0)
        return _profile_of_lam(likelihood.select(rows), fit.lam[rows] * ratio, p_of_same_mean)

    return fit.lam * np.exp(side * _distance_to_end(profile, fit.loglik, z))


def _p_end(likelihood: Likelihood, fit: Estimates, z: float, side: Floats) -> Floats:
    """Return an end for p: the low one where `side` is -1, and the high one where it is 1."""
    centre, mean = log_dispersion_at(fit.p), fit.lam / (1 - fit.p)

    def profile(distance: Floats, rows: Indices) -> Floats:
        unsolved = likelihood.select(rows)
        p = p_at(centre[rows] + side[rows] * distance)
        return unsolved.loglik(best_lam(unsolved, p, mean[rows] * (1 - p)), p)

    end = p_at(centre + side * _distance_to_end(profile, fit.loglik, z))
    return np.where(side > 0, np.maximum(end, fit.p), np.minimum(end, fit.p))


def _ends(likelihood: Likelihood, fit: Estimates, z: float) -> Floats:
    """Return the four ends for each row. Every row is taken twice, to seek both sides at once."""
    size = fit.lam.size
    twice, side = np.tile(np.arange(size), 2), np.repeat([-1.0, 1.0], size)
    likelihood, fit = likelihood.select(twice), fit.select(twice)
    ends = np.array([_lam_end(likelihood, fit, z, side), _p_end(likelihood, fit, z, side)])
    return ends.reshape(4, size)


@np.errstate(all="ignore")
def intervals_of_counts(likelihood: Likelihood, fit: Estimates, z: float) -> Floats:
    """Return the four ends for each series of exact counts."""
    ends = np.full((4, fit.lam.size), np.nan)
    # A series of zeros has the log-likelihood -lam times its exposure, and says nothing of p.
    zeros = fit.lam == 0
    ends[0, zeros] = ends[2, zeros] = 0
    ends[1] = np.where(zeros, z * z / 2 / likelihood.total_exposure(), np.nan)
    ends[3, zeros] = 1

    others = np.flatnonzero(fit.lam > 0)
    for chunk in likelihood.chunks(others.size):
        rows = others[chunk]
        ends[:, rows] = _ends(likelihood.select(rows), fit.select(rows), z)
    return ends


@np.errstate(all="ignore")
def intervals_of_cells(likelihood: Likelihood, upper: Floats, fit: Estimates, z: float) -> Floats:
    """Return the four ends for grouped cells. They span every peak that the data allow."""
    found = peaks(likelihood, upper)
    is_allowed = (found.p != fit.p) & (found.loglik > fit.loglik - z * z / 2)
    lam, p = np.append(fit.lam, found.lam[is_allowed]), np.append(fit.p, found.p[is_allowed])
    top = fit.loglik.repeat(lam.size)  # the fall is always measured from the highest peak
    low_lam, high_lam, low_p, high_p = _ends(likelihood, Estimates(lam, p, top), z)
    return np.array([low_lam.min(), high_lam.max(), low_p.min(), high_p.max()])
