"""The derivatives of the log mass on which fits rest, against differences of the oracle."""

import numpy as np
import pytest
from mpmath import mp
from numpy.testing import assert_allclose
from oracle import exact, exact_derivatives
from regions import count_at

from polyaaeppli_scipy._formulas.derivatives import derivatives


@mp.workdps(90)
def of_the_log_mass(k, lam, p):
    return exact_derivatives(lambda *law: exact(k, *law, digits=90)["logpmf"], lam, p, "1e-25")


def test_every_method_in_one_array():
    """Short and long clusters, counts far from their mean, and many clusters."""
    points = [
        *((k, 2, p) for k in (0, 1, 2, 9) for p in (0, 0.3, 0.8)),
        (4, 2, 0.5),
        *((k, lam, 0.8) for k in (0, 1, 2, 900) for lam in (3e7, 1e14)),
        (10**10, 3, 0.3),
        (5, 1e12, 0),
        (2 * 10**14 + 4 * 10**7, 1e14, 0.5),
        (5 * 10**14 - 10**8, 1e14, 0.8),
        (3 * 10**14, 1e14, 0.5),
        (6 * 10**9, 2e9, 0.5),
        (3 * 10**14 + 1, 1e14, 0),
    ]
    got = np.transpose(derivatives(*np.array(points, dtype=float).T))
    assert_allclose(got, [of_the_log_mass(*point) for point in points], rtol=1e-11, atol=1e-13)


@pytest.mark.parametrize("lam", [2.9e6, 3.1e6, 9e6, 2e9])
@pytest.mark.parametrize("p", [0, 0.3, 0.8])
def test_second_derivatives_near_the_mean_keep_the_digits_that_the_manual_says(lam, p):
    counts = [count_at(z, lam, p) for z in (-3, 0.7, 21)]
    got = np.transpose(derivatives(np.array(counts, dtype=float), np.array(lam), p))
    assert_allclose(got, [of_the_log_mass(k, lam, p) for k in counts], rtol=1e-6)
