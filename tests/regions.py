"""Seeded samples of (k, lam, p): regions of use, and the borders between methods."""

import numpy as np


def log_uniform(rng, low, high, size):
    return np.exp(rng.uniform(np.log(low), np.log(high), size))


def any_p(rng, size):
    """0, tiny, moderate and next to 1."""
    choices = [
        np.zeros(size),
        log_uniform(rng, 1e-12, 0.1, size),
        rng.uniform(0, 1, size),
        rng.uniform(0, 1, size),
        1 - log_uniform(rng, 1e-12, 0.1, size),
    ]
    return np.choose(rng.integers(len(choices), size=size), choices)


def count_at(z, lam, p):
    """The count about z standard deviations from the mean."""
    return np.floor(np.maximum(np.sqrt(lam) + z * np.sqrt(1 + p) / 2, 0) ** 2 / (1 - p))


def spread(rng, lam, p):
    """Half the counts in the bulk, a third out to 40 standard deviations, the rest anywhere."""
    size, kind = lam.size, rng.random(lam.size)
    z = np.where(kind < 1 / 2, rng.normal(size=size), rng.uniform(-40, 40, size))
    anywhere = np.floor(log_uniform(rng, 1, 2.0**53, size))
    k = count_at(np.where(z < -2 * np.sqrt(lam), -z, z), lam, p)
    return np.where((kind < 5 / 6) & (k < 2.0**53), k, anywhere), lam, p


def everyday(rng, size):
    return spread(rng, log_uniform(rng, 0.1, 200, size), rng.uniform(0, 0.9, size))


def poisson(rng, size):
    return spread(rng, log_uniform(rng, 1e-3, 1e5, size), np.zeros(size))


def large(rng, size):
    return spread(rng, log_uniform(rng, 200, 1e15, size), any_p(rng, size))


def long_clusters(rng, size):
    return spread(rng, log_uniform(rng, 1e-3, 1e3, size), 1 - log_uniform(rng, 2**-53, 0.1, size))


def tiny(rng, size):
    p = np.where(rng.random(size) < 0.5, log_uniform(rng, 1e-323, 1e-3, size), any_p(rng, size))
    return spread(rng, log_uniform(rng, 1e-323, 1e-3, size), p)


def with_clusters(rng, clusters, z):
    """Counts that have about so many clusters behind them, z standard deviations out."""
    p = any_p(rng, clusters.size)
    lam = clusters * np.exp(-z / np.sqrt(clusters * (1 + p)))
    k = np.floor(clusters + p * clusters**2 / (lam * (1 - p))) + rng.integers(2, size=p.size)
    return np.minimum(k, 2.0**53 - 1), lam, p


def recurrence_border(rng, size):
    return with_clusters(rng, rng.uniform(22, 25, size), rng.normal(0, 2, size))


def circle_border(rng, size):
    """Where the NumPy kernels' anchors change from sums to the circle."""
    return with_clusters(rng, rng.uniform(17, 38, size), rng.normal(0, 2, size))


def tier_borders(rng, size):
    clusters = rng.choice([24.0, 48, 128, 1024, 65536], size)
    return with_clusters(rng, clusters, rng.normal(0, 4, size))


def pole_borders(rng, size):
    """Where the pole changes from near to distant, and from distant to far."""
    clusters = rng.choice([24.0, 25, 48, 128, 1024, 65536], size)
    near, far = rng.uniform(3, 4, size), rng.uniform(1, 5, size) * np.sqrt(clusters)
    z = np.where(rng.random(size) < 0.5, near, far) * rng.choice([-1, 1], size)
    return with_clusters(rng, clusters, z)


def anchor_borders(rng, size):
    k = np.maximum(8 * rng.integers(6, size=size) + rng.integers(-1, 3, size=size), 0.0)
    p = any_p(rng, size)
    return k, (k + 1) * (1 - p) * np.exp(rng.normal(0, 1, size)), p


def from_zero_border(rng, size):
    """Where the C's masses and scores stop climbing from 0, for parameters of any size."""
    k = rng.integers(46, 54, size=size) * 1.0
    p = np.where(rng.random(size) < 0.2, log_uniform(rng, 1e-323, 1e-3, size), any_p(rng, size))
    clusters = rng.uniform(1, 24, size)
    # The rate at which so many clusters lie behind k; with a tiny p, the count is far out.
    fitting = p * clusters**2 / ((1 - p) * (k - clusters))
    lam = np.where(rng.random(size) < 0.7, fitting, log_uniform(rng, 1e-323, 1, size))
    return k, np.maximum(lam, 5e-324), p


def median_border(rng, size):
    """Where the tail that is computed changes from lower to upper."""
    lam, p = 0.6 + log_uniform(rng, 1e-3, 100, size), any_p(rng, size)
    return np.floor((lam - 0.6) / (1 - p)) + rng.integers(2, size=size), lam, p


REGIONS = (everyday, poisson, large, long_clusters, tiny)
BORDERS = (
    recurrence_border,
    circle_border,
    tier_borders,
    pole_borders,
    anchor_borders,
    from_zero_border,
    median_border,
)
