"""Profile-likelihood intervals, for one series or a matrix of them."""

from collections.abc import Callable

import numpy as np

from .maximum import LOG_RATIOS, best_lam, find_p, p_at, peaks_of_cells
from .observations import Observations
from .roots import Each, Rows, falling_root, where

_FIRST_DISTANCE = 0.1


def _distance_to_end(profile: Callable[[Each, Rows], Each], top: Each, z: float) -> Each:
    """Where the root of the deviance, which is nearly linear in the distance, reaches z."""

    def margin(distance: Each, rows: Rows) -> Each:
        drop = top[rows] - profile(distance, rows)
        return z - np.sqrt(2 * where(drop < 0, 0, drop))

    return np.maximum(falling_root(margin, 0 * top + _FIRST_DISTANCE, (0, LOG_RATIOS[1])), 0)


def _lam_end(data: Observations, lam: Each, p: Each, top: Each, z: float, side: int) -> Each:
    def profile(distance: Each, rows: Rows) -> Each:
        some, ratio = data.take(rows), np.exp(side * distance)
        rate = lam[rows] * ratio

        def slope(p: Each, rows: Rows) -> Each:
            held, at = some.take(rows), (rate[rows], p)
            return held.p_score(*at) * (1 - p) + held.mean_score(*at)

        same_mean = np.maximum(1 - ratio * (1 - p[rows]), 0)
        return some.loglik(rate, find_p(slope, same_mean))

    return lam * np.exp(side * _distance_to_end(profile, top, z))


def _p_end(data: Observations, lam: Each, p: Each, top: Each, z: float, side: int) -> Each:
    centre, mean = 2 * np.arctanh(p), lam / (1 - p)

    def profile(distance: Each, rows: Rows) -> Each:
        some, held = data.take(rows), p_at(centre[rows] + side * distance)
        return some.loglik(best_lam(some, held, mean[rows] * (1 - held)), held)

    end = p_at(centre + side * _distance_to_end(profile, top, z))
    return np.maximum(end, p) if side > 0 else np.minimum(end, p)


def intervals(data: Observations, lam: Each, p: Each, top: Each, *, z: float) -> tuple[Each, ...]:
    """The ends for lam and then for p, where the log-likelihood is z^2 / 2 below its `top`."""

    def ends(data: Observations, *fit: Each) -> list[Each]:
        return [end(data, *fit, z, side) for end in (_lam_end, _p_end) for side in (-1, 1)]  # type: ignore[call-arg]  # `fit` is three

    if data.upper is not None:  # the interval must span every peak that the data allow
        others = [peak for peak in peaks_of_cells(data, data.upper) if peak.p != p]
        allowed = [(lam, p), *(peak[:2] for peak in others if peak.loglik > top - z * z / 2)]
        found = np.array([ends(data, *params, top) for params in allowed])
        return found[:, 0].min(), found[:, 1].max(), found[:, 2].min(), found[:, 3].max()

    # Zeros have the log-likelihood -lam times the exposure, and say nothing of p.
    of_zeros = [lam, lam + z * z / 2 / data.total_exposure, lam, lam + 1]
    return tuple(data.on_those(lam > 0, ends, of_zeros, lam, p, top))
