"""Derivatives of the log mass, with respect to the log of the mean and to p.

With m the expected number of clusters given the count k, and e = (k - m) / p, the scores are
``m - lam`` and ``mean + e - 2 m / q``. Their terms cancel from the size of k down to about 1, so
the kernels compute them.
"""

import numpy as np

from ._arguments import Floats
from ._extension import kernels

mean_score = kernels["mean_score"]
p_score = kernels["p_score"]


def derivatives(k: Floats, lam: Floats | float, p: float) -> tuple[Floats, ...]:
    """The two scores; then twice in the log mean, once in each, and twice in p."""
    q = 1 - p
    by_mean, by_p = mean_score(k, lam, p), p_score(k, lam, p)
    curvature = lam * q * by_p + by_mean * (1 - by_mean)  # from Laguerre's equation
    e = np.where(k < 2, 0, by_p + (lam + 2 * by_mean) / q)
    if p > 0.5:  # m depends on mean q^2 / p alone
        e_by_mean = -(curvature + lam) / p
        e_by_p = -(e_by_mean * (1 + p) / q + e) / p
    else:  # e = (k - 1) P(k - 1) / P(k), which holds down to p = 0
        before = np.maximum(k - 1, 0)
        e_by_mean = e * (mean_score(before, lam, p) - by_mean)
        e_by_p = e * (p_score(before, lam, p) - by_p)
    mixed = (lam + e_by_mean * (1 + p)) / q
    return by_mean, by_p, curvature, mixed, (e_by_p * (1 + p) + 2 * (by_p + by_mean / q)) / q
