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


def delta_errors(function, fit):
    """By central differences."""
    params, steps = np.asarray(fit.params), 1e-6 * np.eye(len(fit.params))
    slopes = np.array([(function(params + h) - function(params - h)) / 2e-6 for h in steps])
    return np.sqrt(np.sum(slopes * (np.asarray(fit.cov_params()) @ slopes), axis=0))
