"""The tails of a word's count, from its mean and variance.

No Pólya-Aeppli law has a variance below its mean. Such a count is taken as a constant plus a *step*
times a Poisson count, so the step is its third cumulant over its variance. At the highest order the
count is hypergeometric, and with c = variance / mean its step is from 2 c - 1 to
(1 - 2 sqrt(c))**2. Each tail takes the bound that makes it heavier. At c = 1 both are 1.
"""

import numpy as np

from polyaaeppli_scipy import polyaaeppli

NEAR_NORMAL = 1e-3  # this step stands for 0, which is the normal limit


def greatest_step(c: np.ndarray) -> np.ndarray:
    """The upper bound for one word."""
    return (1 - 2 * np.sqrt(c)) ** 2


def summed_step(means: np.ndarray, c: np.ndarray) -> np.ndarray:
    """The upper bound for each row's sum of words. Their variances and third cumulants add up.

    The bound at the sum's own c can be too low: an almost fixed word plus an almost Poisson one has
    a middling c, but is as skew as Poisson. The lower bound holds for sums as it is.
    """
    variance = np.einsum("ij,ij->i", means, c)
    third_cumulant = np.einsum("ij,ij,ij->i", means, c, greatest_step(c))
    return third_cumulant / np.where(variance > 0, variance, 1)


def log10_tails(
    count: np.ndarray, mean: np.ndarray, variance: np.ndarray, step_of_sum: np.ndarray | float = 0
) -> np.ndarray:
    """The log10 chances of each count or more, and of each count or fewer."""
    c = np.minimum(variance / mean, 1)
    upper = np.maximum(greatest_step(c), step_of_sum).clip(NEAR_NORMAL, 1)
    lower = np.where(abs(2 * c - 1) < NEAR_NORMAL, -NEAR_NORMAL, 2 * c - 1)
    over, seen = np.zeros(count.size), np.flatnonzero(count)  # 0 or more is certain
    over[seen] = _log_tail(count[seen] - 0.5, mean[seen], variance[seen], upper[seen], True)
    under = _log_tail(count + 0.5, mean, variance, lower, False)
    return np.array([over, under]) / np.log(10)


def _log_tail(
    border: np.ndarray, mean: np.ndarray, variance: np.ndarray, step: np.ndarray, is_upper: bool
) -> np.ndarray:
    """The log chance of a count above the border, or below it."""
    lesser = np.minimum(mean, variance)
    lam, p = polyaaeppli.from_moments(lesser, variance).args  # p is 0 unless the step is 1
    constant = mean - lesser / step
    is_above = (step > 0) == is_upper  # a negative step swaps the tails
    return _log_beyond((border - constant) / step, lam / step**2, p, is_above)


def _log_beyond(y: np.ndarray, lam: np.ndarray, p: np.ndarray, is_above: np.ndarray) -> np.ndarray:
    """The log chance above y, or below it, with each k's mass spread from k - 1/2 to k + 1/2.

    To round y instead would make the tail too light half of the time.
    """
    k, past_k = np.round(y), np.empty_like(y)
    above, below = np.flatnonzero(is_above), np.flatnonzero(~is_above)  # quicker than masks
    past_k[above] = polyaaeppli.logsf(k[above], lam[above], p[above])
    past_k[below] = polyaaeppli.logcdf(k[below] - 1, lam[below], p[below])
    with np.errstate(divide="ignore"):  # none of k's mass may be beyond y
        at_k = np.log(0.5 + np.where(is_above, k - y, y - k)) + polyaaeppli.logpmf(k, lam, p)
    return np.minimum(np.logaddexp(past_k, at_k), 0)
