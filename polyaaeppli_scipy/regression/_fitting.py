"""The steps of `fit`."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from statsmodels.base.model import LikelihoodModelResults
from statsmodels.tools import sm_exceptions

from .._arguments import Floats, Mask
from .._checks import boundary_note
from ._columns import span_of
from ._covariance import covariance_at
from ._inputs import warn
from ._local import Local, expand
from ._newton import Solution, maximise
from ._results import _Results

# These only tune another route to the same maximum. `bounds` and `constraints` would move it.
_METHODS = {"newton", "nm", "bfgs", "lbfgs", "powell", "cg", "ncg", "basinhopping", "minimize"}
_OPTIONS = {
    *("tol", "gtol", "xtol", "ftol", "pgtol", "avextol", "factr", "norm", "epsilon", "maxfun"),
    *("ridge_factor", "m", "approx_grad", "loglike_and_score", "iprint", "fhess_p", "start_direc"),
    *("niter", "niter_success", "T", "stepsize", "interval", "minimizer", "seed", "rng"),
    *("min_method", "retall", "skip_hessian", "fargs"),
}


def check_options(method: str, options: Mapping[str, object]) -> None:
    unused = [name for name, value in options.items() if name not in _OPTIONS and value is not None]
    if method.lower() not in _METHODS:
        unused.append(f"method={method!r}")
    if unused:
        warn(f"`fit` does not know, and has not used: {', '.join(unused)}")


def search(
    model: Any,
    start_params: ArrayLike | None,
    maxiter: int,
    callback: Callable[[Floats], object],
) -> Solution:
    """One search serves both models: a shared p is the power 1, with alpha = 2 p / (1 - p)."""
    design, has_p = model._design, model.power is None
    if not design.counts.any():
        raise ValueError("`endog` is all zeros, so the log of its mean has no estimate")
    span, start = span_of(design.exog), None
    if start_params is not None:
        given = model._as_params(start_params, "start_params")
        if not (np.isfinite(given).all() and 0 <= given[-1] < (1 if has_p else np.inf)):
            limits = "0 <= p < 1" if has_p else "alpha >= 0"
            raise ValueError(f"`start_params` must be finite, and end in {limits}")
        alpha = 2 * given[-1] / (1 - given[-1]) if has_p else given[-1]
        start = np.append(span.basis.T @ (design.exog @ given[:-1]), alpha)

    def as_params(x: Floats) -> Floats:
        return np.append(span.matrix @ x[:-1], x[-1] / (2 + x[-1]) if has_p else x[-1])

    design = design._replace(exog=span.basis, power=model.power or 1)
    found = maximise(design, start, maxiter, lambda x: callback(as_params(x)))
    return found._replace(params=as_params(found.params))


def _warn_of_missing_estimates(local: Local, names: list[object]) -> None:
    def listed(chosen: Mask) -> str:
        return ", ".join(str(names[i]) for i in np.flatnonzero(chosen))

    if local.is_dependent.any():
        warn(
            f"There are no standard errors, since these columns are all zero or combinations of "
            f"each other: {listed(local.is_dependent)}. Drop a repeat or an unused category.",
            sm_exceptions.HessianInversionWarning,
        )
    elif not local.is_concave:
        warn(
            "There are no standard errors, since the search did not end at a maximum",
            sm_exceptions.HessianInversionWarning,
        )
    if local.is_infinite.any():
        warn(
            f"No maximum exists: the estimates of {listed(local.is_infinite)} run to infinity, "
            "since they pick out rows whose counts are all 0. Drop or merge those rows.",
            sm_exceptions.PerfectSeparationWarning,
        )


def results_at(
    model: Any, found: Solution, cov_type: str, cov_kwds: Mapping[str, Any], use_t: bool | None
) -> _Results:
    local = expand(model._design, found.params)
    covariance, described = covariance_at(model, local, cov_type, cov_kwds, bool(use_t))
    _warn_of_missing_estimates(local, model.exog_names)
    plain = covariance._replace(inner=np.eye(len(covariance.inner)))
    fit = LikelihoodModelResults(model, found.params, plain.matrix())
    converged = found.converged and not local.is_infinite.any()
    fit.mle_retvals = {
        "converged": converged,
        "warnflag": int(not converged),
        "iterations": found.iterations,
        "fopt": -model.loglike(found.params) / len(model.endog),
    }
    results = _Results(model, fit, use_t=use_t)
    for name, value in {**described, "_covariance_parts": tuple(covariance)}.items():
        setattr(results, name, value)
    if described:
        results.cov_params_default = covariance.matrix()
    return results


def report(results: _Results, found: Solution, disp: bool, warn_convergence: bool) -> None:
    if warn_convergence and not found.converged:
        message = "Maximum Likelihood optimization failed to converge. Check mle_retvals"
        warn(message, sm_exceptions.ConvergenceWarning)
    if disp and results.converged:
        note = "" if found.params[-1] else " " + boundary_note(results.model.exog_names[-1])
        print(f"Converged in {found.iterations} iterations.{note}")
