import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from polyaaeppli_scipy._fit.roots import falling_root

ROOTS = np.array([-150, -3, 1e-9, 0.7, 40, 199])
SHAPES = {
    "line": lambda d: -d,
    "steep": lambda d: -np.expm1(9 * d),
    "flat": lambda d: -np.tanh(50 * d),
    "step": lambda d: -np.sign(d),
    "cube root": lambda d: -np.cbrt(d),
}


@pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)
@np.errstate(all="ignore")
def test_many_roots_are_those_found_alone(shape):
    many = falling_root(lambda x, rows: shape(x - ROOTS[rows]), np.ones(6), (-200, 200))
    assert_allclose(many, ROOTS, rtol=1e-13)
    for root, found in zip(ROOTS, many, strict=True):
        alone = falling_root(lambda x, _, root=root: shape(x - root), np.ones(1), (-200, 200))
        assert alone.tolist() == [found]


@np.errstate(all="ignore")
def test_roots_past_the_limits_and_nan():
    roots = np.array([-9, 9, np.nan, 1])
    found = falling_root(lambda x, rows: roots[rows] - x, np.full(4, 7.0), (0, 5))
    assert_array_equal(found, [-np.inf, np.inf, np.nan, 1])
