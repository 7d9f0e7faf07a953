"""The `loc` to which `scipy.stats.fit` is led, against a plain search of every one."""

import math

import numpy as np
from fit_problems import a_share_of_the_examples, cost_at, draws, least_cost, problems
from hypothesis import given
from numpy.testing import assert_allclose

from polyaaeppli_scipy._distribution.fit_best_loc import Bounds, best_loc
from polyaaeppli_scipy._distribution.fit_costs import likelihood_cost, spacing_cost


def best_within(counts, bounds, method):
    values, repeats = np.array(np.unique(counts, return_counts=True), dtype=float)
    locs = math.ceil(bounds["loc"][0]), math.floor(min(bounds["loc"][1], values[0]))
    ps = bounds["p"][0], min(bounds["p"][1], math.nextafter(1, 0))
    cost = {"mle": likelihood_cost, "mse": spacing_cost}[method]
    return best_loc(cost, values, repeats, Bounds(bounds["lam"], ps, locs))


@a_share_of_the_examples
@given(problems())
def test_each_loc_is_judged_at_its_own_optimum(problem):
    counts, bounds, method = problem
    loc, least = best_within(counts, bounds, method)
    want = least_cost(counts, bounds, method)
    at_that_loc = least_cost(counts, bounds | {"loc": (loc, loc)}, method)
    assert_allclose([least, at_that_loc], want, rtol=0, atol=0.002)


def test_a_corner_of_the_bounds_where_the_cost_is_steep():
    counts = draws(3000, 0.6, 2000)
    loc, least = best_within(counts, {"lam": (0, 4000), "p": (0, 0.1), "loc": (-5, 5)}, "mle")
    assert loc == 5
    assert_allclose(least, cost_at((4000, 0.1, 5), counts, "mle"), rtol=0, atol=0.002)
