"""The gradient of the log mass in (lam, p): m / lam - 1 and (k - m) / p - m / q.

The kernels' scores are taken at a fixed mean, so that nothing cancels near it.
"""

import numpy as np

from .. import ufuncs
from .._arguments import Floats
from .._checks import are_valid


def _by_p_far_below(k: Floats, lam: Floats, p: Floats) -> Floats:
    """There the scores are of the size of lam, and their sum only of the size of k.

    m depends on a / p alone. So scale a and p alike, by `tilt`, to a law whose mean is k.
    """
    a = lam * (1 - p)
    share = 1 / (0.5 + np.sqrt(0.25 + p * k / a))
    tilt = k * share * share / a
    near_p = p * tilt
    near_lam = k * share * share / (1 - near_p)
    m = near_lam + ufuncs._mean_score(k, near_lam, near_p)
    joined = ufuncs._p_score(k, near_lam, near_p) + (2 * m - near_lam) / (1 - near_p)
    return np.asarray(tilt * joined - m / (1 - p))  # `joined` is (k - m) / near_p


@np.errstate(all="ignore")
def logpmf_grad(k: Floats, lam: Floats, p: Floats) -> tuple[Floats, Floats]:
    k, lam, p = np.broadcast_arrays(k, lam, p)
    by_mean = ufuncs._mean_score(k, lam, p)
    by_p = np.asarray(ufuncs._p_score(k, lam, p) + by_mean / (1 - p))
    if (far := (k * (1 - p) < lam / 2) & (k > 0) & ~np.isnan(by_mean)).any():
        by_p[far] = _by_p_far_below(k[far], lam[far], p[far])
    at_zero = (k == 0) & are_valid(lam, p)  # log P(0) = -lam, also at lam = 0
    return np.where(at_zero, -1, by_mean / lam), np.where(at_zero, 0, by_p)
