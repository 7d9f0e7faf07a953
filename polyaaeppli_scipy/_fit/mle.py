"""The public function."""

from __future__ import annotations

from typing import Literal, overload

import numpy as np
from numpy.typing import ArrayLike

from .._pickling import pickled_from
from .cell_checks import check_cells
from .data import observe
from .many import ManyFits, result_of
from .maximum import Point, maximum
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

    Arguments are matched by position, not by any labels that they have.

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
        Whether a missing value in any argument is an error, or leaves its observation out.

    Returns
    -------
    MLEResult
        Data that are not overdispersed give ``p = 0``, and all zeros give ``lam = 0``. With `axis`
        its members are arrays, ``result[i]`` is one fit, and an empty slice gives NaN.

    Raises
    ------
    ValueError
        For bad data, naming the first bad entry, and for cells that cannot determine lam and p.

    Warns
    -----
    RuntimeWarning
        If quite different parameters fit the cells as well, or if rounding spoils their standard
        errors.
    UserWarning
        If an argument has the pandas labels of `counts` in another order, or if an observation is
        left out only because its `upper` is missing.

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
    lam, p, loglik, lam_variance, mixed, p_variance = data.for_each(maximum)
    if data.upper is not None:
        check_cells(data, data.upper, Point(lam, p, loglik), lam_variance)
    cov = np.array([[lam_variance, mixed], [mixed, p_variance]])
    if axis is None:
        return MLEResult(Parameters(lam, p), cov, loglik, data)
    return result_of(lam, p, np.moveaxis(cov, (0, 1), (-2, -1)), loglik, data)
