"""The sum of a user's function times weights, which stops short of an overflow that is harmless."""

from typing import Any, NamedTuple

import numpy as np

from .overflow import HUGE, Function, is_usable, last_before_overflow, overflows_inside, size_at

CHUNK = 2**16
"""The most counts that are held in memory at once."""

_DIED_OUT = 1e-13  # as a share of the sum of the terms' sizes


class End(NamedTuple):
    """The first or the last term of a sum."""

    k: float
    term: Any
    weight: float


class Sum(NamedTuple):
    """The sums of the terms, of their sizes and of their weights, and the terms at both ends."""

    total: Any
    size: float
    weight: float
    first: End
    last: End


def _add_up(func: Function, root_weights: Function, first: float, last: float) -> Sum:
    total = size = weight = 0.0
    for start in range(int(first), int(last) + 1, CHUNK):
        k = np.arange(start, min(start + CHUNK, last + 1), dtype=np.float64)
        roots = root_weights(k)
        terms = func(k) * roots * roots
        total += terms.sum()
        size += abs(terms).sum()
        weight += np.sum(roots * roots)
        if start == first:
            first_end = End(first, terms[0], roots[0] ** 2)
    return Sum(total, size, weight, first_end, End(last, terms[-1], roots[-1] ** 2))


def _term_matters(end: End, whole: Sum) -> bool:
    return bool(abs(end.term) > max(_DIED_OUT * whole.size, 1e-300))


def require_died_out(end: End, whole: Sum, loc: float) -> None:
    """Raise a ValueError if the term at which a sum was ended still matters."""
    if _term_matters(end, whole):
        raise ValueError(
            f"`func` grows too fast for `expect`: its terms have not died out at the count "
            f"{end.k + loc:.0f}, where they leave the range of a double. The mean may be infinite."
        )


def _refuse_overflow(func: Function, whole: Sum, count: float, loc: float) -> None:
    """Raise a ValueError for a sum that this count spoils, unless by a NaN of `func`'s own."""
    if abs(whole.total) == np.inf or overflows_inside(func, count, loc):
        raise ValueError(
            f"`func` overflows at the count {count + loc:.0f}, where its terms matter. Write it "
            "in logs, as with `gammaln` or `logaddexp`, or leave those counts out by `lb` or `ub`."
        )


@np.errstate(all="ignore")
def weighted_sum(
    func: Function, root_weights: Function, first: float, middle: float, last: float, loc: float
) -> Sum:
    """Return the sum of `func` times the weights, over the counts from `first` to `last`.

    The weights come as square roots, which do not underflow before `func` can lift them. `middle`
    is a count that has much weight. `func` adds `loc` to the counts by itself.
    """
    whole = _add_up(func, root_weights, first, last)
    if abs(whole.total) < np.inf:
        return whole

    inside = next((k for k in (middle, first, last) if is_usable(func, k)), None)
    if inside is None:
        _refuse_overflow(func, whole, middle, loc)
        return whole
    start = last_before_overflow(func, inside, first, loc)
    stop = last_before_overflow(func, inside, last, loc)
    if (start, stop) == (first, last):
        return whole

    part = _add_up(func, root_weights, start, stop)
    for end, limit in [(part.first, first), (part.last, last)]:
        if end.k == limit:
            continue
        if size_at(func, end.k) > HUGE:
            require_died_out(end, part, loc)
        # The weight must be small too, since a term is also small where `func` passes through 0.
        elif _term_matters(end, part) or end.weight > _DIED_OUT * part.weight:
            _refuse_overflow(func, whole, end.k + np.sign(limit - end.k), loc)
            return whole
    return part
