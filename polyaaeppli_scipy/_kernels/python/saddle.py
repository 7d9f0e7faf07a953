"""The saddle point r of G(w) = exp(lam (w - 1)) (p + q / w)^k, which picks an anchor's method.

G generates D = N - B, with N Poisson of rate lam and B binomial with k trials of chance q. Then
cdf(k) = Pr(D <= 0) and P(k + 1) = q Pr(D = 1). docs/method.md derives what follows.
"""

from typing import NamedTuple

import numpy as np

from ..._arguments import Floats, Mask
from ..._gap import gap_to_mean
from .arithmetic import small_log1pmx

MANY = 36
"""The V from which the 16 nodes of `circle` reach exp(-37). Below it, 110 terms of `sums` do."""


class Saddle(NamedTuple):
    """The saddle point, in the forms in which the integral needs it."""

    n: Floats  # lam r: about the number of clusters behind k
    s: Floats  # n / k
    one_less_s: Floats
    n_less_lam: Floats
    log_r: Floats
    log_peak: Floats  # K = log G(r)


def _counts_per_cluster(k: Floats, lam: Floats, p: Floats) -> Floats:
    """Return k / n. As n solves k = n + p n^2 / a, it is 1/2 + sqrt(1/4 + p k / a)."""
    radical: Floats = np.hypot(0.5, np.sqrt(p / lam / (1 - p)) * np.sqrt(k))
    return 0.5 + radical


def has_many_clusters(k: Floats, lam: Floats, p: Floats) -> Mask:
    """Return where the integral serves: where V = n (2 - s) is large.

    V is the variance of D when it is tilted to a mean of 0.
    """
    s = 1 / _counts_per_cluster(k, lam, p)
    return k * s * (2 - s) >= MANY


def find_saddle(k: Floats, lam: Floats, p: Floats) -> Saddle:
    """Return the saddle point for the count k."""
    q, length = 1 - p, _counts_per_cluster(k, lam, p)
    n = k / length
    n_less_lam = gap_to_mean(k, lam, p) / (q * length + p)
    # log r from r - 1 where that is known better, and from two logs where r overflows.
    r, u = n / lam, n_less_lam / lam
    log_r = np.where(u < -0.5, np.log(r), np.log1p(u))
    log_r = np.where(log_r < np.inf, log_r, np.log(n) - np.log(lam))
    # K = -lam p u^2 + k (log(1 + x) - x), where 1 + x = p + q / r. Neither term is positive.
    x = -q * (n_less_lam / n)
    log1p_x = np.where(x < -0.5, np.logaddexp(np.log(p), np.log1p(-p) - log_r), np.log1p(x))
    log1pmx = np.where(abs(x) <= 0.5, small_log1pmx(x), log1p_x - x)
    log_peak = k * log1pmx - p / lam * n_less_lam * n_less_lam
    return Saddle(n, 1 / length, p / lam / q * (n / length), n_less_lam, log_r, log_peak)
