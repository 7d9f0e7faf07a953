"""The distance from a count to the mean, which cancels if written plainly."""

import numpy as np

from ._arguments import Floats

_LEADING_BITS = np.uint64(2**64 - 2**27)


def _halves(x: Floats) -> tuple[Floats, Floats]:
    """Parts of 26 and 27 bits. Splitting by a mask cannot overflow."""
    leading = (x.view(np.uint64) & _LEADING_BITS).view(np.float64)
    return leading, x - leading


def gap_to_mean(k: Floats, lam: Floats, p: Floats) -> Floats:
    """k q - lam, with the roundings of q = 1 - p and of the product restored (Dekker, 1971)."""
    q = 1 - p
    (k1, k2), (q1, q2), product = _halves(k), _halves(q), k * q
    lost = ((k1 * q1 - product) + k1 * q2 + k2 * q1) + k2 * q2
    return (product - lam) + (lost + k * ((1 - q) - p))
