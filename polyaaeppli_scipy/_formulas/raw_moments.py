"""The mean of ``(X + loc)**order``, for any whole order."""

import decimal
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from .. import ufuncs
from .._arguments import Floats, as_scalar
from .._checks import are_valid
from .._gap import gap_to_mean
from .chunks import in_chunks

_HIGHEST_RECURSION = 1000  # from the order 1030, binomial coefficients overflow
_COSTLY_RECURSION = 100  # from this order, `_near_median` is the quicker way to find an overflow
_HANDFUL = 64  # the counts on each side of the median that `_near_median` sums
_MOST_CANCELLATION = 1e3  # which leaves about 12 digits
_MOST_DECIMAL_STEPS = 10**7  # about a minute at the order 1,000, and seconds at low orders


def as_order(order: ArrayLike) -> int:
    """Return the order of a moment as an int, or raise a ValueError."""
    given = as_scalar(order, "order")
    if not (given >= 0 and given.is_integer()):
        raise ValueError(f"`order` must be a whole number, at least 0, not {order!r}")
    return int(np.asarray(order).item())  # past 2**53, `given` may have lost its oddness


def _in_chunks(function: Callable[..., Floats], order: int, *arrays: Floats) -> Floats:
    """Return ``function(order, *arrays)``, in memory that does not grow with both."""
    size = max(2**12, 2**17 // (order + 1))  # a distribution takes a few numbers for each order
    return in_chunks(partial(function, order), size, *arrays)


def _pascals_triangle(order: int, dtype: np.dtype[Any]) -> list[NDArray[Any]]:
    """Return the rows 0 to `order` of the binomial coefficients. `math.comb` takes far longer."""
    rows = [[1]]
    for _ in range(order):
        rows.append([1, *(a + b for a, b in pairwise(rows[-1])), 1])
    return [np.array(row, dtype) for row in rows]


def _from_cumulants(
    order: int, lam: NDArray[Any], p: NDArray[Any], mean: NDArray[Any]
) -> NDArray[Any]:
    """Return the moment by two recursions: one for the cumulants, and one from those to moments.

    `mean` includes `loc`. Unless it is negative, both add only positive terms. The arrays hold
    doubles or Decimals.
    """
    # The j-th cumulant is lam E[Y^j], and the cluster size Y is 1, plus with chance p another Y.
    cumulants = np.empty((order + 1, lam.size), lam.dtype)
    moments = np.ones((order + 1, lam.size), lam.dtype)
    cumulants[0] = lam
    odds = p / (1 - p)
    binomials = _pascals_triangle(order, lam.dtype)
    for n in range(1, order + 1):
        cumulants[n] = lam + binomials[n][:n] @ (odds * cumulants[:n])
    if order > 0:
        cumulants[1] = mean
    for n in range(1, order + 1):
        moments[n] = binomials[n - 1] @ (cumulants[1 : n + 1] * moments[n - 1 :: -1])
    return np.asarray(moments[order])


def _in_decimals(order: int, lam: Floats, p: Floats, loc: Floats) -> Floats:
    """Return the moment by the same recursions, in numbers of any size and of enough digits."""
    most = _MOST_DECIMAL_STEPS // (order + 10) ** 2
    if lam.size > most:
        raise ValueError(
            f"{lam.size} of these moments need more than double precision, and at the order "
            f"{order} the limit is {most} in a call. Pass fewer at once."
        )
    # By Minkowski's inequality, the terms add up to at most 3**order times E|X + loc|**order.
    digits = 60 + order // 2
    # A setting left out would come from `decimal.DefaultContext`, which a program may change.
    context = decimal.Context(digits, decimal.ROUND_HALF_EVEN, -(10**6), 10**6, clamp=0, traps=[])
    with decimal.localcontext(context):
        means = [
            Fraction(rate) / (1 - Fraction(chance)) + Fraction(shift)
            for rate, chance, shift in zip(lam, p, loc, strict=True)
        ]
        moments = _from_cumulants(
            order,
            np.array([+Decimal(rate) for rate in lam]),  # the + rounds to `digits`
            np.array([+Decimal(chance) for chance in p]),
            np.array([Decimal(mean.numerator) / mean.denominator for mean in means]),
        )
    return moments.astype(np.float64)


def _near_median(order: int, lam: Floats, p: Floats, loc: Floats) -> Floats:
    """Return the part of the moment that comes from the counts near the median, summed in logs."""
    k = ufuncs.ppf(0.5, lam, p) + np.arange(-_HANDFUL, _HANDFUL + 1)[:, None]
    logs = ufuncs.logpmf(k, lam, p) + float(order) * np.log(abs(k + loc))
    signs = np.sign(k + loc) if order % 2 else np.ones_like(k)
    log_size, sign = special.logsumexp(logs, b=signs, axis=0, return_sign=True)
    return np.asarray(sign * np.exp(log_size))


def _by_recursion(order: int, lam: Floats, p: Floats, loc: Floats, mean: Floats) -> Floats:
    """Return the moment in doubles where they suffice, and otherwise in Decimals."""
    moments = _in_chunks(_from_cumulants, order, lam, p, mean)
    is_negative = mean < 0
    # The sum of the sizes of the terms. A NaN is 0 times an infinity, and so an overflow too.
    sizes = moments.copy()
    if is_negative.any():
        sizes[is_negative] = _in_chunks(
            _from_cumulants, order, lam[is_negative], p[is_negative], -mean[is_negative]
        )
    overflows = ~np.isfinite(sizes)
    is_infinite = overflows & ~is_negative
    if order % 2 == 0 and (rest := overflows & is_negative).any():
        is_infinite[rest] = _in_chunks(_near_median, order, lam[rest], p[rest], loc[rest]) == np.inf
    moments[is_infinite] = np.inf

    # Binomial coefficients of up to 2**order could lift a product that underflowed to near lam.
    may_underflow = lam < 2.0 ** (order - 1000)
    cancels = sizes > _MOST_CANCELLATION * abs(moments)
    hard = (overflows | may_underflow | cancels) & ~is_infinite
    if hard.any():
        moments[hard] = _in_decimals(order, lam[hard], p[hard], loc[hard])
    return moments


def _of_huge_order(order: int, lam: Floats, p: Floats, loc: Floats, mean: Floats) -> Floats:
    """Return a moment past the order 1,000, which overflows unless a handful of counts hold it."""
    moments = _in_chunks(_near_median, order, lam, p, loc)
    # From lam = 1 it overflows at any loc, though doubles may not tell those counts apart.
    is_infinite = (lam >= 1) | ~np.isfinite(moments)
    # An odd moment about the mean, or about any lower point, is positive. So is an infinite one
    # whose negative terms, each at most loc**order, do not overflow.
    is_in_doubt = is_infinite & (mean < 0) & np.isinf(abs(loc) ** float(order))
    if order % 2 == 1 and is_in_doubt.any():
        i = np.argmax(is_in_doubt)
        raise ValueError(
            f"The moment at lam={lam[i]}, p={p[i]}, loc={loc[i]} overflows, and past the order "
            "1,000 its sign is not known where the mean is negative. Take a lower order."
        )
    return np.where(is_infinite, np.inf, moments)


@np.errstate(all="ignore")
def raw_moment(order: int, lam: Floats, p: Floats, loc: Floats) -> Floats:
    """Return the mean of ``(X + loc)**order``."""
    lam, p, loc = np.broadcast_arrays(lam, p, loc)
    valid = are_valid(lam, p) & ~np.isnan(loc)
    result = np.full(lam.shape, np.nan)
    is_constant = valid & ((lam == 0) | np.isinf(loc))
    result[is_constant] = loc[is_constant] ** float(order)
    is_open = np.asarray(valid & ~is_constant)
    if _COSTLY_RECURSION < order <= _HIGHEST_RECURSION:
        # Where no term is negative, a part that overflows settles the whole.
        tried = is_open & ((loc >= 0) | (order % 2 == 0))
        result[tried] = _in_chunks(_near_median, order, lam[tried], p[tried], loc[tried])
        is_open &= result != np.inf
    lam, p, loc = lam[is_open], p[is_open], loc[is_open]
    mean = lam / (1 - p) + loc
    if (loc < 0).any():  # that sum can then cancel, as it does for central moments
        mean = np.where(loc < 0, -gap_to_mean(-loc, lam, p) / (1 - p), mean)
    method = _by_recursion if order <= _HIGHEST_RECURSION else _of_huge_order
    result[is_open] = method(order, lam, p, loc, mean)
    return result[()]
