"""Anchors for counts with many clusters: Cauchy's integral on the circle w = r exp(i t).

The midpoint rule converges geometrically on a circle (Trefethen and Weideman, SIAM Review 56,
2014), and |G(w) / G(r)| <= exp(-V (1 - cos t)), so a few nodes near t = 0 serve at any count.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._arguments import Floats, Mask
from ..._gap import gap_to_mean
from .arithmetic import atan_shortfall, versine_and_sine
from .matrices import row_numbers, sum_in_order
from .saddle import Saddle, find_saddle

NODES = 16


class Nodes(NamedTuple):
    """The integrand, with a row for each angle t and a column for each point."""

    versine: Floats  # 1 - cos t
    sine: Floats
    real: Floats  # of E = G(w) / G(r)
    imag: Floats


def _nodes_on_circle(at: Saddle) -> Floats:
    """Return M, the number of nodes that the rule would have on the whole circle.

    The rule also picks up Pr(D) at a distance of M from its target. With this M, that is
    exp(-8.7^2 / 2) of the target.
    """
    return 8.7 * np.sqrt(at.n) * np.sqrt(2 - at.s) + 12


def _nodes(k: Floats, at: Saddle) -> Iterator[Nodes]:
    """Yield the first nodes, at t = (j + 1/2) 2 pi / M: all at once, or for many points one by one.

    There log E = n (exp(i t) - 1) + k log(1 - s + s exp(-i t)).
    """
    step, spread = 2 * np.pi / _nodes_on_circle(at), -2 * at.s * at.one_less_s
    for j in row_numbers(NODES, k):
        versine, sine = versine_and_sine((j + 0.5) * step)
        size = np.exp(0.5 * k * np.log1p(spread * versine) - at.n * versine)
        # The phase is n sin t - k atan(x), less the terms linear in t, which cancel.
        bend = at.s * versine
        slope = sine / (1 - bend)
        phase = at.n * slope * (atan_shortfall(at.s * slope) - bend)
        phase_versine, phase_sine = versine_and_sine(phase)
        yield Nodes(versine, sine, size * (1 - phase_versine), size * phase_sine)


def anchor(k: Floats, lam: Floats, p: Floats, is_upper: Mask | None = None) -> Floats:
    """Return l(k + 1) and m(k + 1). With `is_upper`, a third row has h(k) there, and else g(k)."""
    at = find_saddle(k, lam, p)
    # w - 1 is taken over max(r, 1), since r can overflow.
    larger, log_scale = np.maximum(at.n, lam), np.maximum(at.log_r, 0)
    r, u = at.n / larger, at.n_less_lam / larger
    at_zero, at_one, tail = np.zeros((3, *k.shape))
    for versine, sine, real, imag in _nodes(k, at):
        at_zero += sum_in_order(real)  # Pr(D = j) weighs E by w^-j
        at_one += sum_in_order(real * (1 - versine) + imag * sine)
        if is_upper is not None:  # a tail weighs it by 1 / (w - 1)
            x, y = u - r * versine, r * sine
            tail += sum_in_order((real * x + imag * y) / (x * x + y * y))
    all_nodes = _nodes_on_circle(at)
    log_mass = at.log_peak - at.log_r + np.log((1 - p) * at_one * 2 / all_nodes)
    m = at.n * (at_zero / at_one)
    if is_upper is None:
        return np.array([log_mass, m])

    side = np.where(is_upper, 1.0, -1.0)
    # Near the mean the rule also meets the pole at w = 1, and misses 1 / (1 + r^M) of it.
    missed = np.exp(log_scale - at.log_peak - np.logaddexp(0, side * all_nodes * at.log_r))
    missed = np.where(abs(gap_to_mean(k, lam, p)) < all_nodes, missed, 0)
    log_tail = at.log_peak - log_scale + np.log(side * tail * 2 / all_nodes + missed)
    return np.array([log_mass, m, log_tail])


def scores(k: Floats, lam: Floats, p: Floats) -> Floats:
    """Return m - lam and mean + (k - m) / p - 2 m / q, with the large terms cancelled by algebra.

    (m - n) / (1 - s) is the mean of n (exp(-i t) - 1) / (1 - s + s exp(-i t)) under the weight
    E exp(i t), which is that of Pr(D = -1) = k P(k) / lam.
    """
    at, q = find_saddle(k, lam, p), 1 - p
    total, weighted = np.zeros((2, *k.shape))
    for versine, sine, real, imag in _nodes(k, at):
        real, imag = real * (1 - versine) - imag * sine, imag * (1 - versine) + real * sine
        total += sum_in_order(real)
        squared_size = 1 - 2 * at.s * at.one_less_s * versine
        weighted += sum_in_order((real * versine * (2 * at.s - 1) + imag * sine) / squared_size)
    m_less_n_over_p = at.n * weighted / total * at.s * (at.n / lam) / q  # 1 - s = p n s / a
    by_mean = at.n_less_lam + at.n * weighted / total * at.one_less_s
    by_p = (at.n_less_lam * (at.n_less_lam / lam) - (1 + p) * m_less_n_over_p) / q
    return np.array([by_mean, np.where(np.isfinite(m_less_n_over_p), by_p, np.inf)])  # n^2 / lam
