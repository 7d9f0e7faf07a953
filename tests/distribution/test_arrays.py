"""Each method on arrays that broadcast, against the same points one by one."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays, mutually_broadcastable_shapes
from numpy import inf, nan
from numpy.testing import assert_allclose
from oracle import NAMES
from plain_laws import with_masks

from polyaaeppli_scipy import polyaaeppli

# Each list has values that take different methods, and bad ones.
RATES = [2, 0.25, 1e-300, 0, 60, 2e6, 1e12, -1, nan]
CHANCES = [0.3, 0, 0.75, 0.9999, 1, nan]
LOCS = [0, 3, -2.5, 0.25, -120, nan]
COUNTS = [3, 0, 1, 2.5, -1, 40, 645, 1e4, inf, nan]
LEVELS = [0.5, 0.01, 0.999, 1e-300, 0, 1, nan]
LOG_LEVELS = [-0.7, -1e-20, -900, 0, -inf, 1, nan]


def method(name, **options):
    return lambda dist, *args: getattr(dist, name)(*args, **options)


def of_the_law(name, *first, **options):
    return lambda dist, _, *args: getattr(dist, name)(*first, *args, **options)


# Each has its call, and the values of its first argument.
METHODS = {
    **{name: (method(name), COUNTS) for name in (*NAMES, "loss", "logpmf_grad")},
    "second loss": (method("loss", order=2), COUNTS),
    **{name: (method(name), LEVELS) for name in ("ppf", "isf", "interval")},
    **{name: (method(name), LOG_LEVELS) for name in ("ilogcdf", "ilogsf")},
    "pgf": (method("pgf"), [0.5, 0, 1, -1, 1.2, 4, -4, nan]),
    **{name: (of_the_law(name), [0]) for name in ("entropy", "mode", "median", "support")},
    "stats": (of_the_law("stats", moments="mvsk"), [0]),
    **{f"moment {order}": (of_the_law("moment", order), [0]) for order in (3, 30)},
}


@pytest.mark.parametrize("name", METHODS)
@settings(max_examples=settings().max_examples // 3)
@given(
    st.data(),
    st.sampled_from([polyaaeppli, with_masks]),
    mutually_broadcastable_shapes(num_shapes=4, base_shape=(3,), max_dims=2, max_side=3),
)
def test_an_array_gives_what_its_points_give(name, data, dist, shapes):
    call, firsts = METHODS[name]
    args = [
        data.draw(arrays(float, shape, elements=st.sampled_from(values), fill=st.nothing()))
        for shape, values in zip(shapes.input_shapes, [firsts, RATES, CHANCES, LOCS], strict=True)
    ]
    args[1] = np.broadcast_to(args[1], shapes.result_shape)
    together = np.array(call(dist, *args))
    for index, point in zip(np.ndindex(shapes.result_shape), np.broadcast(*args), strict=True):
        assert_allclose(together[..., *index], call(dist, *map(float, point)), rtol=1e-14)


@pytest.mark.parametrize(("name", "size"), [("entropy", 300), ("loss", 40_000), ("mode", 300)])
def test_an_array_that_is_taken_in_pieces(name, size):
    call, laws = METHODS[name][0], np.array([[3, 2, 0.3], [9, 60, 0], [0, 2.5, 0.75]])
    alone = [call(polyaaeppli, *law) for law in laws]
    assert_allclose(call(polyaaeppli, *np.resize(laws, (size, 3)).T), np.resize(alone, size), 1e-14)
