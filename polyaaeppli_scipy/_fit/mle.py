"""The public function `fit_mle`."""

from __future__ import annotations

from typing import Literal, overload

import numpy as np
from numpy.typing import ArrayLike

from .._pickling import pickled_from
from .cell_checks import checked_covariance
from .cell_maximum import fit_cells
from .count_maximum import fit_counts
from .inputs import observe
from .likelihood import likelihood_of
from .many import ManyFits, result_of
from .result import MLEResult, Parameters


@overload
def fit_mle(
    counts: ArrayLike,
    *,
    weights: ArrayLike | None = None,
    upper: ArrayLike | None = None,
    exposure: ArrayLike | None = None,
    axis: None = None,
    nan_policy: Literal["raise", "omit"] = "raise",
) -> MLEResult: ...
@overload
def fit_mle(
    counts: ArrayLike,
    *,
    weights: ArrayLike | None = None,
    exposure: ArrayLike | None = None,
    axis: int,
    nan_policy: Literal["raise", "omit"] = "raise",
) -> ManyFits: ...
@pickled_from("polyaaeppli_scipy")
def fit_mle(
    counts: ArrayLike,
    *,
    weights: ArrayLike | None = None,
    upper: ArrayLike | None = None,
    exposure: ArrayLike | None = None,
    axis: int | None = None,
    nan_policy: Literal["raise", "omit"] = "raise",
) -> MLEResult:
    """Fit the Pólya-Aeppli distribution to counts by maximum likelihood.

    Parameters
    ----------
    counts : array_like
        Whole numbers from 0 to below ``2**53``. They may repeat.
    weights : array_like, optional
        The frequency of each count, so that a table is ``fit_mle(values, weights=frequencies)``.
    upper : array_like, optional
        Each observation is only known to lie from `counts` to `upper`, both included. "4 to 10" is
        4 and 10, and "8 or more" is 8 and ``np.inf``. Not with `axis`.
    exposure : array_like, optional
        An observation's rate is ``lam * exposure``, as for a library size or a time at risk. The
        result is for an exposure of 1.
    axis : int, optional
        Makes a fit for each slice along this axis. `weights` and `exposure` then run along it, if
        they have one dimension of its length, and otherwise broadcast against `counts`.
    nan_policy : {"raise", "omit"}, default "raise"
        Whether a missing count, weight or exposure is an error, or leaves its observation out.

    Returns
    -------
    MLEResult
        Data that are not overdispersed give ``p = 0``, and all zeros give ``lam = 0``. With `axis`
        its members are arrays, or NumPy scalars for one series. ``result[i]`` is then one fit, and
        an empty slice gives NaN.

    Raises
    ------
    ValueError
        For bad data, naming the first bad entry, and for cells that cannot determine lam and p.
        Also for arguments that share labels but not their order: they are paired by position.

    Examples
    --------
    >>> from polyaaeppli_scipy import fit_mle
    >>> fit = fit_mle(range(8), weights=[70, 38, 17, 10, 9, 3, 2, 1])
    >>> print(f"{fit.params.lam:.4f} {fit.params.p:.4f}")
    0.7604 0.3369
    >>> fit_mle([[3, 4, 5], [0, 0, 0]], axis=1).params.lam
    array([4., 0.])
    """
    data = observe(counts, axis, nan_policy, weights=weights, upper=upper, exposure=exposure)
    likelihood = likelihood_of(data)
    if likelihood.upper is None:
        fit, cov = fit_counts(likelihood)
    else:
        fit, cov = fit_cells(likelihood, likelihood.upper)
        cov = checked_covariance(likelihood, likelihood.upper, fit, cov)
    if axis is None:
        return MLEResult(Parameters(fit.lam.item(), fit.p.item()), cov[0], fit.loglik.item(), data)
    lam, p, loglik = (array.reshape(data.shape) for array in fit)
    # SciPy's resampling tests need a statistic to have a dtype, also for one series.
    return result_of(lam, p, cov.reshape(*data.shape, 2, 2), loglik, data, scalar=np.float64)
