"""The derivatives of the log mass on which fits rest, against differences of the oracle."""

import numpy as np
from mpmath import mp
from numpy.testing import assert_allclose
from oracle import exact, exact_derivatives

from polyaaeppli_scipy._formulas.derivatives import derivatives


@mp.workdps(90)
def of_the_log_mass(k, lam, p):
    return exact_derivatives(lambda *law: exact(k, *law, digits=90)["logpmf"], lam, p, "1e-25")


def test_every_method_in_one_array():
    """Short and long clusters, and a huge rate near its mean and far from it."""
    points = [
        *((k, 2, p) for k in (0, 1, 2, 9) for p in (0, 0.3, 0.8)),
        (4, 2, 0.5),
        (2 * 10**14 + 4 * 10**7, 1e14, 0.5),
        (5 * 10**14 - 10**8, 1e14, 0.8),
        (6 * 10**9, 2e9, 0.5),
    ]
    got = np.transpose(derivatives(*np.array(points, dtype=float).T))
    want = [of_the_log_mass(*point) for point in points]
    assert_allclose(got[:-3], want[:-3], rtol=1e-11, atol=1e-13)
    assert_allclose(got[-3:-1], want[-3:-1], rtol=1e-6)  # a normal density: off by 1 / sqrt(lam)
    assert_allclose(got[-1], want[-1], rtol=1e-14 * points[-1][1])  # as docs/accuracy.md says
