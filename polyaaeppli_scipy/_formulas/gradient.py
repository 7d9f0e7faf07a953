"""The gradient of the log mass with respect to lam and p.

With m the expected number of clusters given the count k, it is m / lam - 1 and
(k - m) / p - m / q. It is put together from the kernels' scores, which are taken at a fixed mean
so that nothing cancels near it.
"""

import numpy as np

from .._arguments import Floats
from .._checks import are_valid
from .derivatives import centred_on, mean_score, p_score


def _by_p_far_below(k: Floats, lam: Floats, p: Floats) -> Floats:
    """Return d logpmf / dp, for a count far below the mean.

    The usual formula adds two scores of the size of lam to get a result of the size of k, and so
    loses digits. So we take m and e from a distribution whose mean is k.
    """
    factor, new_lam, new_p = centred_on(k, lam, p)
    m = new_lam + mean_score(k, new_lam, new_p)
    new_e = p_score(k, new_lam, new_p) + (2 * m - new_lam) / (1 - new_p)  # (k - m) / new_p
    return np.asarray(factor * new_e - m / (1 - p))


@np.errstate(all="ignore")
def logpmf_grad(k: Floats, lam: Floats, p: Floats) -> tuple[Floats, Floats]:
    """Return d logpmf / d lam and d logpmf / dp."""
    k, lam, p = np.broadcast_arrays(k, lam, p)
    by_mean = mean_score(k, lam, p)
    by_p = np.asarray(p_score(k, lam, p) + by_mean / (1 - p))
    far = (k * (1 - p) < lam / 2) & (k > 0) & ~np.isnan(by_mean)
    if far.any():
        by_p[far] = _by_p_far_below(k[far], lam[far], p[far])
    at_zero = (k == 0) & are_valid(lam, p)  # log P(0) = -lam, also at lam = 0
    return np.where(at_zero, -1, by_mean / lam), np.where(at_zero, 0, by_p)
