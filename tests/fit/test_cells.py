"""A cell's log chance and its derivatives, against differences of the oracle."""

import numpy as np
import pytest
from mpmath import mp
from numpy.testing import assert_allclose
from oracle import exact_cell, exact_derivatives

from polyaaeppli_scipy._fit import cells


@pytest.mark.parametrize(
    ("low", "high", "lam", "p"),
    [
        (4, 10, 2, 0.3),
        (0, 3, 2, 0.8),
        (8, np.inf, 2, 0),
        (5, 5, 2, 0.6),
        (2000, 2100, 2, 0.3),
        (1, 9, 3000, 0.5),
        (0, 80, 2, 0.3),
    ],
)
def test_derivatives(low, high, lam, p):
    with mp.workdps(70):
        value = float(exact_cell(low, high, lam, p))
        want = exact_derivatives(lambda *law: exact_cell(low, high, *law), lam, p, "1e-12")
    point = np.array([[low], [high], [lam]], dtype=float)
    assert_allclose(cells.log_chance(*point, p), value, rtol=1e-13)
    assert_allclose(np.ravel(cells.cell_scores(*point, p)), want[:2], rtol=1e-9)
    assert_allclose(np.ravel(cells.cell_derivatives(*point, p)), want, rtol=1e-6)
