"""The distance from a count to the mean, which cancels if written plainly."""

import numpy as np

from ._arguments import Floats

_LEADING_BITS = np.uint64(2**64 - 2**27)


def _halves(x: Floats) -> tuple[Floats, Floats]:
    """Return x as the sum of two parts, of 26 and 27 bits. Splitting by a mask cannot overflow."""
    leading = (x.view(np.uint64) & _LEADING_BITS).view(np.float64)
    return leading, x - leading


def gap_to_mean(k: Floats, lam: Floats, p: Floats) -> Floats:
    """Return k q - lam, with the roundings of q = 1 - p and of k q restored (Dekker, 1971)."""
    q = 1 - p
    product = k * q
    k1, k2 = _halves(k)
    q1, q2 = _halves(q)
    lost = ((k1 * q1 - product) + k1 * q2 + k2 * q1) + k2 * q2
    return (product - lam) + (lost + k * ((1 - q) - p))
