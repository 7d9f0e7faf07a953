"""Maximises the likelihood of a `Design` in alpha, by Newton's method.

statsmodels' optimisers know nothing of the boundary alpha = 0, and depend on the scale of the
covariates. Here the covariates are an orthonormal basis, and alpha moves by t, the log of variance
over mean at a typical mean: alpha = expm1(t) / unit.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from .._arguments import Floats
from ._design import Design

Callback: TypeAlias = Callable[[Floats], object]

_HALVINGS = 60
_LONGEST_STEP = 2  # in t
_NEAR_THE_TOP, _AT_THE_TOP = 1e-4, 1e-10  # gains in log-likelihood; the error left is their square
_HIGHER = 1e-7  # by less, a second climb has found the same peak
_NEARLY_POISSON = 0.1  # an excess of variance over mean
_LEAST_CURVATURE = 1e-14  # of a matrix with a unit diagonal: rounding
_EXCESSES = (1e-12, 1e15)  # of variance over mean: from rounding, to where p rounds to 1


class Solution(NamedTuple):
    params: Floats
    iterations: int
    converged: bool


def _ascend(score: Floats, hessian: Floats) -> tuple[Floats, float]:
    """Newton's step, turned uphill where the curvature is wrong, and twice its expected gain."""
    scale = np.sqrt(abs(np.diag(hessian))) + 1e-150
    curvatures, axes = np.linalg.eigh(np.nan_to_num(hessian / np.outer(scale, scale)))
    step = axes @ (axes.T @ (score / scale) / np.maximum(abs(curvatures), _LEAST_CURVATURE)) / scale
    return step, float(step @ score)


def _poisson_step(design: Design, params: Floats, unit: float) -> tuple[Floats, float]:
    mean, x = design.laws(params).mean, design.exog
    step, gain = _ascend((design.counts - mean) @ x, -(x.T * mean) @ x)
    return np.append(step, 0), gain


def _full_step(design: Design, params: Floats, unit: float) -> tuple[Floats, float]:
    score, hessian = design.score_and_hessian(params)
    slopes = np.append(np.ones(params.size - 1), params[-1] + 1 / unit)  # d alpha / dt
    score, hessian = score * slopes, hessian * np.outer(slopes, slopes)
    hessian[-1, -1] += score[-1]
    step, gain = _ascend(score, hessian)
    return step / max(1, abs(step[-1]) / _LONGEST_STEP), gain


def _climb(
    design: Design,
    params: Floats,
    unit: float,
    direction: Callable[[Design, Floats, float], tuple[Floats, float]],
    maxiter: int,
    callback: Callback,
    to_beat: float = -np.inf,
) -> Solution:
    """Goes uphill from `params`. It gives up if it nears alpha = 0 at a height below `to_beat`."""
    height = design.log_masses(params).sum()
    for iteration in range(1, maxiter + 1):
        step, gain = direction(design, params, unit)
        for _ in range(_HALVINGS):
            trial = params + step
            trial[-1] = params[-1] + (params[-1] + 1 / unit) * np.expm1(step[-1])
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
        if height < to_beat and params[-1] * unit < _NEARLY_POISSON:
            return Solution(params, iteration, False)
    return Solution(params, maxiter, False)


def _from_poisson(
    design: Design, start: Floats | None, maxiter: int, callback: Callback
) -> Solution:
    """The peak nearest the Poisson fit, which is that fit if its score does not point inwards."""
    if start is None:
        root = np.sqrt(design.counts + 0.5)
        target = root * (2 * np.log(root) - design.offset)
        start = np.append(np.linalg.lstsq(design.exog * root[:, None], target, rcond=None)[0], 0)
    first = np.append(start[:-1], 0)
    poisson = _climb(design._replace(power=None), first, 1, _poisson_step, maxiter, callback)
    laws = design.laws(poisson.params)
    unit = float(np.sqrt(np.mean(np.square(laws.unit))))
    excess = 2 * laws.scores(design.counts)[1].mean() / unit  # about variance / mean - 1
    if not excess > _EXCESSES[0]:
        return poisson

    # From above the Poisson fit, a climb cannot be drawn to the boundary.
    floor = design.log_masses(poisson.params).sum()
    params = np.append(poisson.params[:-1], start[-1] or min(excess, _EXCESSES[1]) / unit)
    for _ in range(_HALVINGS):
        if design.log_masses(params).sum() >= floor:
            break
        params[-1] = np.expm1(np.log1p(params[-1] * unit) / 2) / unit
    full = _climb(design, params, unit, _full_step, maxiter, callback)
    return full._replace(iterations=poisson.iterations + full.iterations)


def _inner_start(design: Design) -> Floats:
    """A start that no single large count can pull, with a variance of twice the typical mean."""
    logs = np.log(design.counts + 0.5) - design.offset
    params = np.append(design.exog.T @ logs, 0)  # least squares, as the columns are orthonormal
    params[-1] = 1 / np.median(design.laws(params).unit)
    return params


@np.errstate(all="ignore")
def maximise(design: Design, start: Floats | None, maxiter: int, callback: Callback) -> Solution:
    """The highest of the peaks that are reached from the Poisson fit, from inside and from `start`.

    Above the power 1, a well-fitted row with a large mean makes a peak at or near alpha = 0, even
    where the other rows make a higher one inside. `callback` sees the first search, and then one
    step to each higher peak.
    """
    best = _from_poisson(design, start, maxiter, callback)
    other_starts = [] if design.power == 1 else [_inner_start(design)]
    if start is not None and start[-1] > 0:
        other_starts.append(start)
    for params in other_starts:
        to_beat = design.log_masses(best.params).sum() + _HIGHER
        unit = float(np.max(design.laws(params).unit))
        other = _climb(design, params, unit, _full_step, maxiter, lambda _: None, to_beat)
        if design.log_masses(other.params).sum() > to_beat and (other.converged or best.converged):
            callback(other.params)
            best = other._replace(iterations=best.iterations + 1)
    return best
