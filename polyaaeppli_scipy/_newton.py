"""Maximises the regression likelihood by Newton's method.

statsmodels' optimisers know nothing of the boundary p = 0, and depend on the scale of the
covariates. Here the covariates are an orthonormal basis, and p = tanh(t / 2), where t is the log
of variance over mean.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from . import ufuncs
from ._arguments import Floats
from ._derivatives import derivatives, p_score

_HALVINGS = 60


class Solution(NamedTuple):
    params: Floats
    iterations: int
    converged: bool


class Design(NamedTuple):
    """The likelihood of `counts`, as a function of the coefficients and then p."""

    counts: Floats
    exog: Floats
    offset: Floats | float

    def lam(self, params: Floats) -> Floats:
        log_mean = self.exog @ params[:-1] + self.offset
        return np.asarray(np.exp(np.clip(log_mean, -600, 600)) * (1 - params[-1]))

    def log_masses(self, params: Floats) -> Floats:
        return np.asarray(ufuncs.logpmf(self.counts, self.lam(params), params[-1]))

    def score_and_hessian(self, params: Floats) -> tuple[Floats, Floats]:
        by_mean, by_p, a, b, c = derivatives(self.counts, self.lam(params), params[-1])
        x, mixed = self.exog, b @ self.exog
        hessian = np.block([[(x.T * a) @ x, mixed[:, None]], [mixed, c.sum()]])
        return np.append(by_mean @ x, by_p.sum()), hessian


def orthonormalise(exog: Floats) -> tuple[Floats, Floats]:
    """A basis of the columns, and the matrix with ``exog @ matrix == basis``."""
    scale = np.where(exog.any(axis=0), abs(exog).max(axis=0), 1)
    basis, sizes, axes = np.linalg.svd(exog / scale, full_matrices=False)
    kept = sizes > sizes[0] * 1e-13
    return basis[:, kept], axes[kept].T / sizes[kept] / scale[:, None]


def _poisson_step(design: Design, params: Floats) -> tuple[Floats, float]:
    mean, x = design.lam(params), design.exog
    step, gain = _ascend((design.counts - mean) @ x, -(x.T * mean) @ x)
    return np.append(step, 0), gain


def _full_step(design: Design, params: Floats) -> tuple[Floats, float]:
    score, hessian = design.score_and_hessian(params)
    p = params[-1]
    slopes = np.append(np.ones(params.size - 1), (1 - p) * (1 + p) / 2)  # dp / dt
    score, hessian = score * slopes, hessian * np.outer(slopes, slopes)
    hessian[-1, -1] -= p * score[-1]
    step, gain = _ascend(score, hessian)
    return step / max(1, abs(step[-1]) / 2), gain


def _ascend(score: Floats, hessian: Floats) -> tuple[Floats, float]:
    """Newton's step, turned uphill where the curvature is wrong, and twice its expected gain."""
    scale = np.sqrt(abs(np.diag(hessian))) + 1e-150
    curvatures, axes = np.linalg.eigh(np.nan_to_num(hessian / np.outer(scale, scale)))
    step = axes @ (axes.T @ (score / scale) / np.maximum(abs(curvatures), 1e-14)) / scale
    return step, float(step @ score)


def _climb(
    design: Design,
    params: Floats,
    direction: Callable[[Design, Floats], tuple[Floats, float]],
    maxiter: int,
    callback: Callable[[Floats], object],
) -> Solution:
    height = design.log_masses(params).sum()
    for iteration in range(1, maxiter + 1):
        step, gain = direction(design, params)
        for _ in range(_HALVINGS):
            trial = params + step
            trial[-1] = np.tanh(np.arctanh(params[-1]) + step[-1] / 2)
            trial_height = design.log_masses(trial).sum()
            # Near the top, the gain is lost in the rounding of the sum.
            if trial_height >= height - (1e-4 if gain < 1e-4 else 0):
                break
            step /= 2
        else:
            return Solution(params, iteration, False)
        params, height = trial, trial_height
        callback(params)
        if gain < 1e-10:
            return Solution(params, iteration, True)
    return Solution(params, maxiter, False)


@np.errstate(all="ignore")
def maximise(
    design: Design, start: Floats | None, maxiter: int, callback: Callable[[Floats], object]
) -> Solution:
    """The Poisson fit first: it is the answer if its score does not point to p > 0."""
    if start is None:
        root = np.sqrt(design.counts + 0.5)
        target = root * (2 * np.log(root) - design.offset)
        start = np.append(np.linalg.lstsq(design.exog * root[:, None], target, rcond=None)[0], 0)
    poisson = _climb(design, np.append(start[:-1], 0), _poisson_step, maxiter, callback)
    excess = p_score(design.counts, design.lam(poisson.params), 0).mean()  # variance / mean - 1
    if not excess > 1e-12:
        return poisson

    # From above the Poisson fit, a climb cannot be drawn to the boundary.
    floor = design.log_masses(poisson.params).sum()
    params = np.append(poisson.params[:-1], start[-1] or min(excess / (excess + 2), 1 - 1e-15))
    for _ in range(_HALVINGS):
        if design.log_masses(params).sum() >= floor:
            break
        params[-1] = np.tanh(np.arctanh(params[-1]) / 2)
    full = _climb(design, params, _full_step, maxiter, callback)
    return full._replace(iterations=poisson.iterations + full.iterations)
