"""The NumPy kernels against the C, which use other methods from 24 clusters up."""

import numpy as np
import pytest
import regions
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from oracle import NAMES

from polyaaeppli_scipy._kernels import available

PYTHON = available["python"]


@settings(max_examples=settings().max_examples // 3)
@given(st.sampled_from(regions.REGIONS + regions.BORDERS), st.integers(0, 2**32))
def test_values_agree(compiled, region, seed):
    points = region(np.random.default_rng(seed), 300)
    for name in NAMES:
        ours, theirs = PYTHON[name](*points), compiled[name](*points)
        size = np.maximum(abs(theirs), 1e-300)
        assert np.all(abs(ours - theirs) <= 100 * 2.0**-52 * size * np.maximum(1, -np.log(size)))


@pytest.mark.parametrize("region", [regions.everyday, regions.poisson, regions.tier_borders])
def test_scores_agree(compiled, region):
    k, lam, p = region(np.random.default_rng(0), 500)
    for name, scale in {"mean_score": 1, "p_score": 1 - p}.items():
        ours, theirs = PYTHON[name](k, lam, p) * scale, compiled[name](k, lam, p) * scale
        assert_allclose(ours, theirs, rtol=1e-12, atol=1e-12)


def test_draws_agree(compiled):
    rng = np.random.default_rng(0)
    points = rng.random(5000), regions.log_uniform(rng, 0.01, 1e9, 5000), rng.random(5000)
    assert_array_equal(PYTHON["ppf"](*points), compiled["ppf"](*points))
