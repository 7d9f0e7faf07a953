"""A cell's log chance and its derivatives, against differences of the oracle."""

import numpy as np
import pytest
from mpmath import mp, mpf
from numpy.testing import assert_allclose
from oracle import exact_cell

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
        h = mpf("1e-12")

        def at(i, j):
            rate = lam / (1 - mpf(p)) * mp.exp(i * h) * (1 - mpf(p) - j * h)
            return exact_cell(low, high, rate, p + j * h)

        first = [(at(1, 0) - at(0, 0)) / h, (at(0, 1) - at(0, 0)) / h]
        second = [
            (at(2, 0) - 2 * at(1, 0) + at(0, 0)) / h**2,
            (at(1, 1) - at(1, 0) - at(0, 1) + at(0, 0)) / h**2,
            (at(0, 2) - 2 * at(0, 1) + at(0, 0)) / h**2,
        ]
        value, first, second = (np.array(x, dtype=float) for x in (at(0, 0), first, second))
    point = np.array([[low], [high], [lam]], dtype=float)
    assert_allclose(cells.log_chance(*point, p), value, rtol=1e-13)
    assert_allclose(np.ravel(cells.cell_scores(*point, p)), first, rtol=1e-9)
    assert_allclose(np.ravel(cells.cell_derivatives(*point, p)), [*first, *second], rtol=1e-6)
