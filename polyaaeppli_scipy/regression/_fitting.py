"""The steps of a model's `fit`: its options, the search, the results and the report."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from statsmodels.base.model import LikelihoodModelResults
from statsmodels.tools import sm_exceptions

from .._arguments import Floats, Mask
from .._checks import boundary_note, warn
from ._covariance import covariance_at
from ._estimability import span_of
from ._newton import Solution, maximise
from ._results import _Results
from ._standard_coordinates import standardise

if TYPE_CHECKING:
    from ._base import Model

# These only tune another route to the same maximum. `bounds` and `constraints` would move it.
_METHODS = {"newton", "nm", "bfgs", "lbfgs", "powell", "cg", "ncg", "basinhopping", "minimize"}
_OPTIONS = {
    "tol", "gtol", "xtol", "ftol", "pgtol", "avextol", "factr", "norm", "epsilon", "maxfun",
    "ridge_factor", "m", "approx_grad", "loglike_and_score", "iprint", "fhess_p", "start_direc",
    "niter", "niter_success", "T", "stepsize", "interval", "minimizer", "seed", "rng",
    "min_method", "retall", "skip_hessian", "fargs",
}  # fmt: skip


def check_options(method: str, options: Mapping[str, Any]) -> None:
    """Refuse a method or an option that is not one of those known to make no difference."""
    if method.lower() not in _METHODS:
        raise ValueError(f"`fit` has no method={method!r}. Leave it out for the plain maximum.")
    given = {name for name, value in options.items() if value is not None}
    given |= {"bounds", "constraints"}.intersection(options.get("minimizer") or ())
    if refused := given - _OPTIONS:
        raise TypeError(f"`fit` does not take: {', '.join(sorted(refused))}. Leave that out.")


def _listed(model: Model, chosen: Mask) -> str:
    return ", ".join(str(model.exog_names[i]) for i in np.flatnonzero(chosen))


def search(
    model: Model,
    start_params: ArrayLike | None,
    maxiter: int,
    callback: Callable[[Floats], object],
) -> Solution:
    """Return the maximum of the likelihood.

    One search serves both models, since a shared p is the power 1 with alpha = 2 p / (1 - p).
    """
    design = model._design
    has_p, columns = model.power is None, design.exog.shape[1]
    if not design.counts.any():
        raise ValueError("`endog` is all zeros, so the log of its mean has no estimate")
    span = span_of(design.exog)
    if span.is_dependent.any():
        raise ValueError(
            "These columns have no estimate, since they are all zero or combinations of each "
            f"other: {_listed(model, span.is_dependent)}. If one repeats others, drop it. If a "
            "spline such as `cr(x, df=4)` repeats the constant, give it `constraints='center'`, or "
            "write `0 +`. If no fitted row has some category, first take from the data the rows "
            "that have gaps or are outside `subset`, and then call `remove_unused_categories` on "
            "any Categorical."
        )
    # Near 2 a zero is about as likely at any large mean, so the likelihood can rise without end.
    if (model.power or 1) > 1.75 and columns > 1 and np.count_nonzero(design.counts) <= columns:
        raise ValueError("Too few counts are above 0 for a `power` above 1.75. Take a lower one.")
    start = None
    if start_params is not None:
        given = model._as_params(start_params, "start_params")
        if not (np.isfinite(given).all() and 0 <= given[-1] < (1 if has_p else np.inf)):
            limits = "0 <= p < 1" if has_p else "alpha >= 0"
            raise ValueError(f"`start_params` must be finite, and end in {limits}")
        alpha = 2 * given[-1] / (1 - given[-1]) if has_p else given[-1]
        start = np.append(span.basis.T @ (design.exog @ given[:-1]), alpha)

    def as_params(point: Floats) -> Floats:
        """Return the model's parameters, from the search's coordinates in the basis and alpha."""
        alpha = point[-1]
        return np.append(span.matrix @ point[:-1], alpha / (2 + alpha) if has_p else alpha)

    design = design._replace(exog=span.basis, power=1 if has_p else model.power)
    found = maximise(design, start, maxiter, lambda point: callback(as_params(point)))
    return found._replace(params=as_params(found.params))


def results_at(
    model: Model, found: Solution, cov_type: str, cov_kwds: Mapping[str, Any], use_t: bool | None
) -> _Results:
    """Return the results at the end of a search, and warn of any parameter with no estimate."""
    if use_t is not None and cov_kwds.get("use_t") not in (None, use_t):
        raise ValueError("`use_t` is at odds with the one in `cov_kwds`. Give only one of them.")
    fit = standardise(model._design, found.params)
    if found.converged and not fit.is_concave:
        raise ValueError("The search settled on a point that is no maximum. Try `start_params`.")
    covariance, robust = covariance_at(model, fit, cov_type, cov_kwds, bool(use_t))
    if not fit.is_concave:
        message = "There are no standard errors, since the search did not end at a maximum"
        warn(message, sm_exceptions.HessianInversionWarning)
    if fit.span.is_dependent.any():
        warn(
            f"No maximum exists: the estimates of {_listed(model, fit.span.is_dependent)} run to "
            "infinity, since they pick out rows whose counts are all 0. What depends on their "
            "size is NaN.",
            sm_exceptions.PerfectSeparationWarning,
        )
    plain = covariance._replace(standardised=np.eye(len(covariance.standardised)))
    plain_results = LikelihoodModelResults(model, found.params, plain.matrix())
    converged = found.converged and not fit.span.is_dependent.any()
    plain_results.mle_retvals = {
        "converged": converged,
        "warnflag": int(not converged),
        "iterations": found.iterations,
        "fopt": -model.loglike(found.params) / len(model.endog),
    }
    results = _Results(model, plain_results, use_t=use_t)
    results._covariance_parts = covariance[:3]  # a plain tuple, so that pickles name no class
    results._free_directions = covariance.free_directions
    results.__dict__.update(robust)
    return results


def report(results: _Results, found: Solution, disp: bool, warn_convergence: bool) -> None:
    """Warn if the search failed, and print a line if it converged."""
    if warn_convergence and not found.converged:
        message = "Maximum Likelihood optimization failed to converge. Check mle_retvals"
        warn(message, sm_exceptions.ConvergenceWarning)
    if disp and results.converged:
        line = f"Converged in {found.iterations} iterations."
        if found.params[-1] == 0:
            line += " " + boundary_note(results.model.exog_names[-1])
        print(line)
