"""The probability generating function: the mean of z^X."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import special

from .._arguments import Floats
from .._checks import are_valid

RealOrComplex: TypeAlias = NDArray[Any]


@np.errstate(all="ignore")
def pgf(z: RealOrComplex, lam: Floats, p: Floats, loc: Floats) -> RealOrComplex:
    """Return z^loc exp(lam (z - 1) / (1 - p z)), which holds for |z| < 1 / p or lam = 0."""
    # 1 - p z is taken as q - p (z - 1), which keeps its digits where p and z are near 1.
    exponent = np.where(lam == 0, 0, lam * ((z - 1) / ((1 - p) - p * (z - 1))))
    # The shift joins the exponent, since either factor alone may be out of range.
    value = np.exp(exponent + special.xlogy(loc, abs(z)))
    is_nonnegative = z == abs(z)
    direction = np.where(is_nonnegative, 1, z / abs(z))
    value = value * direction**loc
    converges = (1 - p > p * (abs(z) - 1)) | (lam == 0)
    value = np.where(converges, value, np.where(is_nonnegative, np.inf, np.nan))
    return np.where(are_valid(lam, p) & ~np.isnan(z) & ~np.isnan(loc), value, np.nan)
