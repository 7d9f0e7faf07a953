"""No point's result depends on its neighbours, whatever tables and batches they make possible."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy import inf, nan
from numpy.testing import assert_array_equal
from regions import count_at

TAILS = {"ppf": "cdf", "isf": "sf", "ilogcdf": "logcdf", "ilogsf": "logsf"}
OF_COUNTS = ["pmf", "logpmf", *TAILS.values(), "mean_score", "p_score"]

# The lengths are on both sides of those from which a table or a batch is used.
lengths = st.sampled_from([300, 100, 64, 63, 9, 1, 1500])
rates = st.sampled_from([2, 0.25, 8, 60, 3000, 1e13]) | st.sampled_from([2, 1e-300, 0, -1, nan])
chances = st.sampled_from([0.3, 0, 0.6, 0.95]) | st.sampled_from([0.3, 1 - 1e-12, 1, nan])


@st.composite
def runs(draw):
    """The columns k, lam and p of a run of one law, in which a few counts repeat."""
    lam, p, length = draw(rates), draw(chances), draw(lengths)
    with np.errstate(all="ignore"):
        start = np.nan_to_num(count_at(draw(st.sampled_from([0, -2, 2, -40, 40])), lam, p))
    steps = draw(st.lists(st.integers(-2, 20), min_size=1, max_size=5))
    return np.array(np.broadcast_arrays(start + np.resize(steps, length), lam, p))


@st.composite
def mixtures(draw, kernels, name):
    """Some runs end to end, with a few odd entries anywhere in them."""
    points = np.hstack(draw(st.lists(runs(), min_size=1, max_size=draw(st.sampled_from([1, 3])))))
    if name in TAILS:  # levels that are on the steps
        points[0] = kernels[TAILS[name]](*points)
    for _ in range(draw(st.integers(0, 3))):
        # Mostly a count, but also a lam or a p that breaks a run.
        row, column = draw(st.sampled_from([0, 0, 0, 1, 2])), draw(st.integers(0, 1499))
        value = points[row, column % points.shape[1]]
        odd = [value + 0.5, value / 2, nan, -1, 0, 1, inf, -inf]
        points[row, column % points.shape[1]] = draw(
            st.sampled_from(odd[:2]) | st.sampled_from(odd)
        )
    return points


def assert_each_point_is_as_if_alone(kernel, points):
    distinct, positions = np.unique(points.view(np.int64), axis=1, return_inverse=True)
    alone = np.array([kernel(*point) for point in distinct.view(float).T])[positions.ravel()]
    assert_array_equal(kernel(*points), alone)
    x, lam, p = points
    if np.all(lam == lam[0]) and np.all(p == p[0]):
        assert_array_equal(kernel(x, lam[0], p[0]), alone)


@settings(max_examples=3 * settings().max_examples)
@given(st.data(), st.sampled_from(OF_COUNTS))
def test_masses_tails_and_scores(kernels, data, name):
    assert_each_point_is_as_if_alone(kernels[name], data.draw(mixtures(kernels, name)))


@given(st.data(), st.sampled_from(list(TAILS)))
def test_quantiles(kernels, data, name):
    assert_each_point_is_as_if_alone(kernels[name], data.draw(mixtures(kernels, name)))
