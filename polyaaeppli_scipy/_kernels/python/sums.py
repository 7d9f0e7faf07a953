"""Anchors for counts with few clusters: sums of positive terms over the number of clusters.

With t(j) = C(k, j) (a / p)^j / (j + 1)!, each of these is exp(-lam) p^k times:

    P(k + 1)             a sum t(j)                    the paper's equation (4)
    m(k + 1) P(k + 1)    a sum (j + 1) t(j)
    cdf(k)               sum L(j),      L(j) = (j + 1) (t(j) + L(j - 1) t(j) / (lam t(j - 1)))
    sf(k)                lam sum T(j),  T(j) = t(j) + T(j - 1) lam / (j + 1)

docs/method.md explains `twos` and `held` under "Scaling".
"""

import numpy as np

from ..._arguments import Floats
from .saddle import MANY

MOST_TERMS = 200  # about twice what the most clusters need
TERMS_AT_ONCE = 4  # between tests for the end; it divides the spacing of the anchors
MOST_HELD = MANY + TERMS_AT_ONCE  # past this count, having few clusters bounds a / p
NEGLIGIBLE = 2.0**-55  # a term below this share of its sum is under half an ulp of it
LEAST_PRODUCT = 1e-200  # leaves room for the sums to be multiplied in


def _sum_over_clusters(
    k: Floats, lam: Floats, rate: Floats, scaled_p: Floats, held: Floats, side: int
) -> tuple[Floats, Floats, Floats]:
    """Return the sums for the mass, the clusters and the tail, each times scaled_p^held.

    The first `held` steps multiply the earlier terms by scaled_p, in place of dividing the next.
    """
    term, tail_term, mass, clusters, tail = np.ones((5, *k.shape))
    for first in range(0, MOST_TERMS, TERMS_AT_ONCE):
        keep = np.where(first < held, scaled_p, 1.0)[()]
        for j in range(first, first + TERMS_AT_ONCE):
            ratio = rate * ((k - j) / (j + 1))
            weighted = term * ratio  # (j + 2) t(j + 1)
            term = weighted / (j + 2)
            if side > 0:
                tail_term = term + tail_term * (lam / (j + 2) * keep)
            else:
                mass, clusters = mass * keep + term, clusters * keep + weighted
                tail_term = weighted + tail_term * (ratio / lam) if side else weighted
            tail = tail * keep + tail_term
        # The terms are log-concave: a point that is done gains nothing while others go on.
        if not np.count_nonzero((tail_term > NEGLIGIBLE * tail) | (j + 1 < held)):
            break
    return mass, clusters, tail


def anchor(k: Floats, lam: Floats, p: Floats, side: int) -> Floats:
    """Return what `circle.anchor` does. But with a `side` of +1, only the tail is summed."""
    q = 1 - p
    held = np.where(k <= MOST_HELD, k, 0)[()]  # `[()]` keeps a scalar a scalar, which is quicker
    twos = np.frexp(np.maximum(lam * q, p))[1]
    scaled_a, scaled_p = np.ldexp(lam, -twos) * q, np.ldexp(p, -twos)
    rate = np.where(k > held, scaled_a / scaled_p, scaled_a)[()]
    mass, clusters, tail = _sum_over_clusters(k, lam, rate, scaled_p, held, side)

    # In the bulk the logs of the factors cancel, so they are multiplied wherever they fit.
    front = np.ldexp(np.exp(-lam) * np.power(p, k - held), (twos * held).astype(np.int32))
    log_front = -lam + np.where(k > held, k * np.log(p), twos * held * np.log(2))

    def log_of(total: Floats, factor: Floats | float) -> Floats:
        in_logs = log_front + np.log(factor) + np.log(total)
        fits = np.minimum(front, front * factor) > LEAST_PRODUCT
        return np.where(
            fits & (lam < -np.log(LEAST_PRODUCT)), np.log(front * factor * total), in_logs
        )

    log_tail = log_of(tail, lam if side > 0 else 1.0)
    return np.array([log_of(q * mass, lam), clusters / mass, log_tail])
