"""The first moments from the parameters, and the parameters from moments."""

import numpy as np

from .._arguments import Floats
from .._checks import are_valid, refuse


@np.errstate(all="ignore")
def statistic(letter: str, lam: Floats, p: Floats, loc: Floats | float = 0) -> Floats:
    """Return the mean, variance, skewness or excess kurtosis, named by a letter of "mvsk".

    The j-th cumulant is ``lam A_j(p) / q**j``, with the Eulerian polynomial ``A_j``.
    """
    is_valid = are_valid(lam, p) & ~np.isnan(loc)
    lam, q = abs(lam), 1 - p  # abs, for a rate of -0.0
    if letter == "m":
        values = lam / q + loc
    elif letter == "v":
        values = lam / q * (1 + p) / q
    elif letter == "s":
        values = (1 + p * (4 + p)) / (1 + p) ** 1.5 / np.sqrt(lam)
    else:
        values = (1 + p * (10 + p)) / (1 + p) / lam
    return np.where(is_valid, values, np.nan)[()]


@np.errstate(all="ignore")
def matching_shapes(mean: Floats, var: Floats) -> tuple[Floats, Floats]:
    """Return the `lam` and `p` that have this mean and variance."""
    scale = np.where(var > 1, 0.5, 1)  # so that the sum cannot overflow
    p = np.where(var == mean, 0, scale * (var - mean) / (scale * var + scale * mean))
    faults = {
        "The mean of counts cannot be negative; subtract any `loc` first": mean < 0,
        "The mean and variance must be finite": np.isinf(mean) | np.isinf(var),
        "The variance cannot be below the mean; for the nearest distribution, the Poisson, "
        "pass np.maximum(var, mean)": var < mean,
        "The variance must be below about 1e16 times the mean, or p rounds to 1; with a mean "
        "of 0 pass a variance of 0": p >= 1,
    }
    refuse(faults, mean=mean, var=var)
    # From the rounded p, so that the mean is kept even where 1 - p has few digits.
    return mean * (1 - p), p[()]
