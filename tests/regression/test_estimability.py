"""Dependent columns and separated rows, in designs whose answer is known by construction."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from polyaaeppli_scipy.regression._estimability import separated_rows, span_of


def test_a_small_part_in_a_dependence_counts():
    x, y, z = np.random.default_rng(0).normal(size=(3, 50))
    span = span_of(np.column_stack([x, y, z, x + 1e-4 * y]))
    assert span.is_dependent.tolist() == [True, True, False, True]


@pytest.mark.parametrize("seed", range(20))
def test_the_rows_of_groups_with_only_zeros_are_separated(seed):
    rng = np.random.default_rng(seed)
    sizes, is_empty = rng.integers(1, 6, 6), rng.permutation(6) < rng.integers(1, 5)
    group = np.arange(6).repeat(sizes)
    is_first = np.diff(group, prepend=-1) > 0
    exog = np.eye(6)[group] @ rng.normal(size=(6, 6))
    found = separated_rows(1.0 * (is_first & ~is_empty[group]), span_of(exog).basis)
    assert_array_equal(found, is_empty[group])


@pytest.mark.parametrize("sign", [1, -1])
def test_only_a_column_of_one_sign_separates(sign):
    one_sign, both = sign * np.array([0, 0, 1, 1e-3, 0, 0]), [0, 0, 0, 0, 5, -1]
    basis = span_of(np.column_stack([np.ones(6), one_sign, both])).basis
    assert_array_equal(separated_rows(np.array([1, 0, 0, 0, 0, 0]), basis), one_sign != 0)
