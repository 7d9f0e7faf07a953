"""The two models, written out plainly from their definitions."""

import numpy as np

from polyaaeppli_scipy import polyaaeppli


def variance(model, mean, last):
    if model.power is None:
        return mean * (1 + last) / (1 - last)
    return mean + last * mean**model.power


def distribution(model, params, exog, exposure=1):
    params = np.asarray(params)
    mean = np.asarray(exposure) * np.exp(np.asarray(exog) @ params[:-1])
    return polyaaeppli.from_moments(mean, variance(model, mean, params[-1]))


def slopes_of(function, params, step=1e-6):
    """The derivatives by each parameter, along the last axis, by central differences."""
    moves = step * np.eye(len(params))
    rises = [np.subtract(function(params + move), function(params - move)) for move in moves]
    return np.stack(rises, axis=-1) / (2 * step)


def delta_errors(slopes, cov):
    """The standard errors of functions that have these derivatives, by the delta method."""
    return np.sqrt(np.sum(slopes @ cov * slopes, axis=-1))
