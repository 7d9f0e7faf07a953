"""No point's result depends on its neighbours, whatever tables and batches they make possible."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy import inf, nan
from numpy.testing import assert_array_equal
from regions import count_at

TAILS = {"ppf": "cdf", "isf": "sf", "ilogcdf": "logcdf", "ilogsf": "logsf"}
OF_COUNTS = ["pmf", "logpmf", *TAILS.values(), "mean_score", "p_score"]
CHANGES = ["half", "fraction", nan, -1, 0, 1, inf, -inf]

# The lengths are on both sides of those from which a table or a batch is used.
lengths = st.sampled_from([300, 100, 64, 63, 9, 1, 1500])
rates = st.sampled_from([2, 0.25, 8, 60, 3000, 1e13, 1e-300, 0, nan])
chances = st.sampled_from([0.3, 0, 0.1, 0.6, 0.95, 1 - 1e-12, 1])


@st.composite
def runs(draw):
    """The columns k, lam and p of a run of one law, in which a few counts repeat."""
    lam, p, length = draw(rates), draw(chances), draw(lengths)
    with np.errstate(all="ignore"):
        start = np.nan_to_num(count_at(draw(st.sampled_from([0, -2, 2, -40, 40])), lam, p))
    steps = draw(st.lists(st.integers(-2, 20), min_size=1, max_size=5))
    return np.array(np.broadcast_arrays(start + np.resize(steps, length), lam, p))


def with_odd_entries(points, changes, seed):
    """The points with some entries changed, at any places: mostly x, but also a lam or a p."""
    points, rng = points.copy(), np.random.default_rng(seed)
    for change in changes:
        place = rng.choice([0, 0, 0, 0, 1, 2]), rng.integers(points.shape[1])
        points[place] = {"fraction": points[place] + 0.5, "half": points[place] / 2}.get(
            change, change
        )
    return points


def assert_each_point_is_as_if_alone(kernel, points):
    distinct, positions = np.unique(points.view(np.int64), axis=1, return_inverse=True)
    alone = np.array([kernel(*point) for point in distinct.view(float).T])[positions.ravel()]
    assert_array_equal(kernel(*points), alone)
    x, lam, p = points
    if np.all(lam == lam[0]) and np.all(p == p[0]):
        assert_array_equal(kernel(x, lam[0], p[0]), alone)


@pytest.mark.parametrize("most_runs", [1, 3])  # one run can have one table for all of it
@settings(max_examples=settings().max_examples // 2)
@given(st.data(), st.integers(0, 2**32))
def test_an_array_gives_what_its_points_give(kernels, most_runs, data, seed):
    points = np.hstack(data.draw(st.lists(runs(), min_size=1, max_size=most_runs)))
    names = data.draw(st.sampled_from(["pmf", "logpmf"])), data.draw(st.sampled_from(OF_COUNTS))
    quantile = data.draw(st.sampled_from(list(TAILS)))
    levels = np.array([kernels[TAILS[quantile]](*points), *points[1:]])  # which are on the steps
    # A lone fraction is always tried, since any other odd entry would keep a table from use.
    for changes in (["fraction"], data.draw(st.lists(st.sampled_from(CHANGES), max_size=3))):
        for name, given_points in {**dict.fromkeys(names, points), quantile: levels}.items():
            odd = with_odd_entries(given_points, changes, seed)
            assert_each_point_is_as_if_alone(kernels[name], odd)


def test_a_fraction_among_whole_counts_has_no_mass(kernels):
    assert kernels["logpmf"](np.tile([0, 1.5, 2, 3], 25), 2, 0.3)[1] == -inf
