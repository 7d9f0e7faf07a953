"""Newton's method for the maximum of the likelihood of a `Design` in alpha.

statsmodels' optimisers know nothing of the boundary alpha = 0, and depend on the scale of the
covariates. Here the covariates are an orthonormal basis. And alpha moves by way of t, the log of
variance over mean for a typical row: alpha = expm1(t) / alpha_scale, where `alpha_scale` is that
row's variance / mean - 1 at alpha = 1.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from .._arguments import Floats
from ._design import Design

Callback: TypeAlias = Callable[[Floats], object]

_HALVINGS = 60
_LONGEST_STEP = 2  # in t
# Gains in log-likelihood. The error that is left after such a step is about its square.
_NEAR_THE_TOP = 1e-4
_AT_THE_TOP = 1e-10
_HIGHER = 1e-7  # by less, a second climb has found the same peak
_NEARLY_POISSON = 0.1  # an excess of variance over mean
_LEAST_CURVATURE = 1e-14  # of a matrix with a unit diagonal: rounding
_LEAST_EXCESS = 1e-12  # of variance over mean: less is rounding
_GREATEST_EXCESS = 1e15  # past it, p rounds to 1
_FEW = 10  # counts above 0, for each parameter


class Solution(NamedTuple):
    """The end of a search."""

    params: Floats
    iterations: int
    converged: bool


def _ascend(score: Floats, hessian: Floats) -> tuple[Floats, float]:
    """Return Newton's step, and twice its expected gain.

    Where the curvature has the wrong sign, the step is turned uphill.
    """
    scale = np.sqrt(abs(np.diag(hessian))) + 1e-150
    curvatures, axes = np.linalg.eigh(np.nan_to_num(hessian / np.outer(scale, scale)))
    along_axes = axes.T @ (score / scale) / np.maximum(abs(curvatures), _LEAST_CURVATURE)
    step = axes @ along_axes / scale
    return step, float(step @ score)


def _poisson_step(design: Design, params: Floats, alpha_scale: float) -> tuple[Floats, float]:
    """Return Newton's step in the coefficients alone, for Poisson's likelihood, and its gain."""
    mean, x = design.distributions(params).mean, design.exog
    step, gain = _ascend((design.counts - mean) @ x, -(x.T * mean) @ x)
    return np.append(step, 0), gain


def _full_step(design: Design, params: Floats, alpha_scale: float) -> tuple[Floats, float]:
    """Return Newton's step in the coefficients and in t, and its gain."""
    score, hessian = design.score_and_hessian(params)
    slopes = np.append(np.ones(params.size - 1), params[-1] + 1 / alpha_scale)  # d alpha / dt
    score, hessian = score * slopes, hessian * np.outer(slopes, slopes)
    hessian[-1, -1] += score[-1]
    step, gain = _ascend(score, hessian)
    return step / max(1, abs(step[-1]) / _LONGEST_STEP), gain


def _climb(
    design: Design,
    params: Floats,
    alpha_scale: float,
    direction: Callable[[Design, Floats, float], tuple[Floats, float]],
    maxiter: int,
    callback: Callback,
    to_beat: float = -np.inf,
) -> Solution:
    """Return the peak that is reached by going uphill from `params`.

    Each step is halved until it gains. The climb gives up if it nears alpha = 0 at a height below
    `to_beat`.
    """
    height = design.log_masses(params).sum()
    for iteration in range(1, maxiter + 1):
        step, gain = direction(design, params, alpha_scale)
        for _ in range(_HALVINGS):
            trial = params + step
            trial[-1] = params[-1] + (params[-1] + 1 / alpha_scale) * np.expm1(step[-1])
            trial_height = design.log_masses(trial).sum()
            # Near the top, the gain is lost in the rounding of the sum.
            if trial_height >= height - (_NEAR_THE_TOP if gain < _NEAR_THE_TOP else 0):
                break
            step /= 2
        else:
            return Solution(params, iteration, False)
        params, height = trial, trial_height
        callback(params)
        if gain < _AT_THE_TOP:
            return Solution(params, iteration, True)
        if height < to_beat and params[-1] * alpha_scale < _NEARLY_POISSON:
            return Solution(params, iteration, False)
    return Solution(params, maxiter, False)


def _from_poisson(
    design: Design, start: Floats | None, maxiter: int, callback: Callback
) -> Solution:
    """Return the peak nearest the Poisson fit: that fit itself, if no alpha near 0 does better."""
    if start is None:  # least squares on the logs, weighted by their precision
        root = np.sqrt(design.counts + 0.5)
        target = root * (2 * np.log(root) - design.offset)
        start = np.append(np.linalg.lstsq(design.exog * root[:, None], target, rcond=None)[0], 0)
    first = np.append(start[:-1], 0)
    poisson = _climb(design._replace(power=None), first, 1, _poisson_step, maxiter, callback)
    distributions = design.distributions(poisson.params)
    alpha_scale = float(np.sqrt(np.mean(np.square(distributions.excess_per_alpha))))
    _, by_alpha = distributions.scores(design.counts)
    excess = 2 * by_alpha.mean() / alpha_scale  # about variance / mean - 1
    if not excess > _LEAST_EXCESS:
        return poisson

    # From above the Poisson fit, a climb cannot be drawn to the boundary.
    floor = design.log_masses(poisson.params).sum()
    alpha = start[-1] if start[-1] > 0 else min(excess, _GREATEST_EXCESS) / alpha_scale
    params = np.append(poisson.params[:-1], alpha)
    for _ in range(_HALVINGS):
        if design.log_masses(params).sum() >= floor:
            break
        params[-1] = np.expm1(np.log1p(params[-1] * alpha_scale) / 2) / alpha_scale  # half of t
    full = _climb(design, params, alpha_scale, _full_step, maxiter, callback)
    return full._replace(iterations=poisson.iterations + full.iterations)


def _inner_starts(design: Design) -> list[Floats]:
    """Return a start that no single large count can pull, with a variance of twice the mean.

    Where few counts are above 0, two more fit those alone: a zero may be a large mean with no
    cluster. At the power 2 its chance is about exp(-2 / alpha).
    """
    logs, is_positive = np.log(design.counts + 0.5) - design.offset, design.counts > 0
    params = np.append(design.exog.T @ logs, 0)  # least squares, as the columns are orthonormal
    params[-1] = 1 / np.median(design.distributions(params).excess_per_alpha)
    if is_positive.sum() > _FEW * params.size:
        return [params]
    through = np.linalg.lstsq(design.exog[is_positive], logs[is_positive], rcond=None)[0]
    return [params, *(np.append(through, alpha) for alpha in (1, 2 / is_positive.mean()))]


@np.errstate(all="ignore")
def maximise(design: Design, start: Floats | None, maxiter: int, callback: Callback) -> Solution:
    """Return the highest of the peaks reached from the Poisson fit, from inside and from `start`.

    Above the power 1, a well-fitted row with a large mean makes a peak at or near alpha = 0, even
    where the other rows make a higher one inside. `callback` sees the first search, and then one
    step to each higher peak.
    """
    best = _from_poisson(design, start, maxiter, callback)
    other_starts = [] if design.power == 1 else _inner_starts(design)
    if start is not None and start[-1] > 0:
        other_starts.append(start)
    for params in other_starts:
        to_beat = design.log_masses(best.params).sum() + _HIGHER
        alpha_scale = float(np.max(design.distributions(params).excess_per_alpha))
        other = _climb(design, params, alpha_scale, _full_step, maxiter, lambda _: None, to_beat)
        if design.log_masses(other.params).sum() > to_beat and (other.converged or best.converged):
            callback(other.params)
            best = other._replace(iterations=best.iterations + 1)
    return best
