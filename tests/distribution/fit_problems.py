"""A strategy that draws counts, bounds and a method for `scipy.stats.fit`, and plain answers."""

import math

import numpy as np
from hypothesis import settings
from hypothesis import strategies as st
from scipy import optimize

from polyaaeppli_scipy import _kernels, polyaaeppli, ufuncs

# A search makes thousands of short calls, which are slow on the NumPy kernels.
a_share_of_the_examples = settings(
    max_examples=settings().max_examples // (20 if _kernels.chosen == "python" else 2)
)


def draws(lam, p, size, loc=0):
    return polyaaeppli.rvs(lam, p, loc, size, random_state=0)


@st.composite
def problems(draw):
    """The counts, the bounds and the method. Bounds may be fractional, bind or fix a parameter."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    lam, p, loc = 10 ** rng.uniform(-0.3, 1.3), rng.uniform(0.1, 0.7), rng.choice([0, 20, -4])
    counts = polyaaeppli.rvs(lam, p, loc, rng.choice([30, 300, 2000]), rng)
    lams = [(0, 10 * lam), (0, 1000), (0, 0.7 * lam), (1.3 * lam, 5 * lam), (lam, lam)]
    ps = [(0, 1), (0, 0.95), (0, p / 2), (0.5, 0.9), (p, p)]
    locs = [(loc - 4, loc + 2), (loc - 3.5, loc + 1.5), (loc - 4.7, loc - 0.3), (loc, loc)]
    bounds = {"lam": rng.choice(lams), "p": rng.choice(ps), "loc": rng.choice(locs)}
    return counts, bounds, draw(st.sampled_from(["mle", "mse"]))


def _cost_of_table(values, repeats, lam, p, method):
    log_masses = ufuncs.logpmf(np.arange(values[-1] + 1), lam, p)
    if method == "mle":
        return -repeats @ log_masses[values]
    log_spacings = np.logaddexp.reduceat(log_masses, [0, *values[:-1] + 1])
    return -repeats @ (log_spacings - np.log(repeats)) - ufuncs.logsf(values[-1], lam, p)


def cost_at(params, counts, method):
    """The negative log of the likelihood, or of the spacings as sums of masses."""
    lam, p, loc = params
    if loc > counts.min() or loc % 1:
        return math.inf
    values, repeats = np.unique(counts - int(loc), return_counts=True)
    return _cost_of_table(values, repeats, lam, p, method)


def least_cost(counts, bounds, method):
    """The least cost, by a search for `lam` inside one for `p`, at every `loc`."""

    def least(cost, ends):
        inside = optimize.minimize_scalar(cost, bounds=ends, options={"xatol": 1e-7}).fun
        return min(inside, *map(cost, ends))

    def least_at(loc):
        values, repeats = np.unique(counts - loc, return_counts=True)

        def least_over_lam(p):
            return least(lambda lam: _cost_of_table(values, repeats, lam, p, method), bounds["lam"])

        return least(least_over_lam, np.minimum(bounds["p"], 0.9999))

    low, high = bounds["loc"]
    return min(map(least_at, range(math.ceil(low), math.floor(min(high, counts.min())) + 1)))
