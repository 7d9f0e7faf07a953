"""The most likely count."""

import numpy as np

from .. import ufuncs
from .._arguments import Floats, Mask
from .._checks import are_valid
from .._gap import gap_to_mean
from .bisection import least_count
from .derivatives import mean_score


@np.errstate(all="ignore")
def mode(lam: Floats, p: Floats) -> Floats:
    """Return the least count with the greatest mass.

    From 1 on, the masses rise and then fall. That peak competes with the mass at 0.
    """
    lam, q = np.where(are_valid(lam, p), lam, np.nan), 1 - p

    def has_peaked(k: Floats) -> Mask:
        # By the recurrence, P(k + 1) <= P(k) where lam q + p (k + m) <= k + 1, and m - lam is the
        # score. Written as below, nothing large cancels.
        return np.asarray(p * mean_score(k, lam, p) - gap_to_mean(k, lam, p) <= 1)

    # The peak is under 3 / q below the mean, and is at 1 up to lam = 2, where P(2) = P(1).
    below = np.maximum(np.floor((lam - 3) / q), 1)
    peak = least_count(has_peaked, below, np.where(lam <= 2, 1, np.ceil(lam / q)))
    zero_wins = np.where(peak == 1, lam * q <= 1, ufuncs.logpmf(peak, lam, p) <= -lam)
    return np.where(zero_wins & (peak < np.inf), 0, peak)
