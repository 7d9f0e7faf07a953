"""Anchors for counts with few clusters: sums of positive terms over the number of clusters.

With t(j) = C(k, j) (a / p)^j / (j + 1)!, each of these is exp(-lam) p^k times:

    P(k + 1)             a sum t(j)                    the paper's equation (4)
    m(k + 1) P(k + 1)    a sum (j + 1) t(j)
    cdf(k)               sum L(j),      L(j) = (j + 1) (t(j) + L(j - 1) t(j) / (lam t(j - 1)))
    sf(k)                lam sum T(j),  T(j) = t(j) + T(j - 1) lam / (j + 1)

The ratios of the terms are the rows of a matrix. A loop multiplies them up, which on long arrays is
several times as quick as `np.cumprod`. When p is next to 1, seeded draws depend on the last bits of
the tails, so keep the order of the roundings. docs/method.md explains `twos` and `held` under
"Scaling".
"""

from collections.abc import Iterable
from functools import partial
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from ..._arguments import Floats, Mask
from .arithmetic import by_case
from .matrices import rows_of

MOST_TERMS = 128  # a sixth more than the most clusters need
TERMS_AT_ONCE = 8  # between tests for the end; it divides the spacing of the anchors
MOST_HELD = 40  # the first anchor past saddle.MANY; beyond it, having few clusters bounds a / p
NEGLIGIBLE = 2.0**-55  # a term below this share of its sum is under half an ulp of it
LEAST_PRODUCT = 1e-200  # leaves room for the sums to be multiplied in


class Scaling(NamedTuple):
    """What keeps the terms in range, and the factor that it leaves in front of their sums.

    The first `held` steps multiply the earlier terms by `scaled_p`, in place of dividing the next.
    """

    held: Floats
    scaled_p: Floats
    rate: Floats  # a / p, or only the scaled a where p is held
    front: Floats  # or 0, where it is too small to be of use
    log_front: Floats

    def keep(self, j: int) -> Floats:
        """Return what step j multiplies the earlier terms by."""
        return np.where(j < self.held, self.scaled_p, 1.0)[()]


def _scaling(k: Floats, lam: Floats, p: Floats) -> Scaling:
    """Return the scaling of the sums at the count k."""
    q = 1 - p
    held = np.where(k <= MOST_HELD, k, 0)[()]  # `[()]` keeps a scalar a scalar, which is quicker
    twos = np.frexp(np.maximum(lam * q, p))[1]
    scaled_a, scaled_p = np.ldexp(lam, -twos) * q, np.ldexp(p, -twos)
    rate = np.where(k > held, scaled_a / scaled_p, scaled_a)[()]
    front = np.ldexp(np.exp(-lam) * np.power(p, k - held), (twos * held).astype(np.int32))
    front = np.where((front > LEAST_PRODUCT) & (lam < -np.log(LEAST_PRODUCT)), front, 0)
    log_front = -lam + np.where(k > held, k * np.log(p), twos * held * np.log(2))
    return Scaling(held, scaled_p, rate, front, log_front)


def _log_of(total: Floats, factor: Floats | float, scaling: Scaling) -> Floats:
    """Return the log of a sum, times a factor and the one in front.

    In the bulk their logs cancel, so they are multiplied wherever they fit.
    """
    product = scaling.front * factor
    in_logs = scaling.log_front + np.log(factor) + np.log(total)
    return np.where(product > LEAST_PRODUCT, np.log(product * total), in_logs)


def _ratios(k: Floats, rate: Floats) -> Iterable[Floats]:
    """Return (j + 2) t(j + 1) / t(j) for each j, up to where every t(j + 1) is 0."""
    return rows_of(lambda j: rate * ((k - j) / (j + 1)), int(min(k.max(), MOST_TERMS)), k)


def _are_negligible(terms: Floats, sums: Floats) -> bool:
    """Return whether the sums can end.

    The terms are log-concave, so a point that is done gains nothing while others go on.
    """
    return not np.count_nonzero(terms > NEGLIGIBLE * sums)


def _lower_anchor(k: Floats, lam: Floats, p: Floats, with_tail: bool) -> Floats:
    """Return l(k + 1), m(k + 1), and g(k) if it is wanted."""
    scaling = _scaling(k, lam, p)
    most_held = int(scaling.held.max())
    term, weighted, tail_term, mass, clusters, tail = np.ones((6, *k.shape))
    for j, ratio in enumerate(_ratios(k, scaling.rate)):
        if j % TERMS_AT_ONCE == 0:
            slowest = (tail_term, tail) if with_tail else (weighted, clusters)
            if j < most_held:
                keep = scaling.keep(j)
            elif _are_negligible(*slowest):
                break
        weighted = term * ratio  # (j + 2) t(j + 1)
        term = weighted / (j + 2.0)
        if j < most_held:
            mass *= keep
            clusters *= keep
        mass += term
        clusters += weighted
        if with_tail:
            tail_term = weighted + tail_term * (ratio / lam)
            if j < most_held:
                tail *= keep
            tail += tail_term
    rows = [_log_of((1 - p) * mass, lam, scaling), clusters / mass]
    return np.array([*rows, _log_of(tail, 1.0, scaling)] if with_tail else rows)


def _upper_anchor(k: Floats, lam: Floats, p: Floats) -> Floats:
    """Return h(k), after two rows of NaN in place of l and m. Its terms go on past j = k."""
    scaling = _scaling(k, lam, p)
    most_held = int(scaling.held.max())
    term, tail_term, tail = np.ones((3, *k.shape))
    shares = rows_of(lambda j: lam / (j + 2), MOST_TERMS, k)
    for j, (share, ratio) in enumerate(zip_longest(shares, _ratios(k, scaling.rate))):
        if j % TERMS_AT_ONCE == 0:
            if j < most_held:
                keep = scaling.keep(j)
            elif _are_negligible(tail_term, tail):
                break
        if j < most_held:
            share = share * keep
            tail *= keep
        tail_term *= share
        if ratio is not None:  # past k, t(j) is 0
            term = term * ratio / (j + 2.0)
            tail_term += term
        tail += tail_term
    rows = np.full((3, *k.shape), np.nan)
    rows[2] = _log_of(tail, lam, scaling)
    return rows


def anchor(k: Floats, lam: Floats, p: Floats, is_upper: Mask | None = None) -> Floats:
    """Return what `circle.anchor` does. But where `is_upper` holds, only the tail is summed."""
    if is_upper is None:
        return _lower_anchor(k, lam, p, with_tail=False)
    return by_case(is_upper, _upper_anchor, partial(_lower_anchor, with_tail=True), k, lam, p)
