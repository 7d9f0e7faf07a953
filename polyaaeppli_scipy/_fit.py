"""`fit_mle` and its result."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from . import _pickling
from ._arguments import Floats, as_scalar
from ._counts import tabulate
from ._distribution import polyaaeppli
from ._goodness import GoodnessOfFit, chi_square
from ._likelihood import Likelihood
from ._plot import plot_fit

if TYPE_CHECKING:
    from matplotlib.axes import Axes

BOUNDARY_NOTE = "The data are not overdispersed: p = 0, on the boundary, a Poisson fit."


class Parameters(NamedTuple):
    lam: float
    p: float


class Interval(NamedTuple):
    low: float
    high: float


class Intervals(NamedTuple):
    lam: Interval
    p: Interval


class RatioTest(NamedTuple):
    statistic: float
    pvalue: float


@dataclass(frozen=True, eq=False)
class MLEResult:
    """A maximum-likelihood fit, as `fit_mle` returns it.

    Attributes
    ----------
    params, stderr : named tuple ``(lam, p)``
        The estimates and their standard errors, which are NaN for an estimate of 0.
    cov : ndarray
        The inverse of the observed information, 2 by 2.
    distribution
        The fitted frozen distribution.
    nobs, loglik, aic, bic
        The number of observations, the log-likelihood, and the criteria for two parameters.
    """

    params: Parameters
    cov: Floats
    loglik: float
    _data: Likelihood

    @property
    def stderr(self) -> Parameters:
        return Parameters(*np.sqrt(np.diag(self.cov)).tolist())

    @cached_property
    def distribution(self) -> Any:
        return polyaaeppli(*self.params)

    @property
    def nobs(self) -> float:
        total = self._data.nobs
        return int(total) if total.is_integer() else total

    @property
    def aic(self) -> float:
        return 4 - 2 * self.loglik

    @property
    def bic(self) -> float:
        return 2 * math.log(self.nobs) - 2 * self.loglik

    def confidence_interval(self, confidence_level: float = 0.95) -> Intervals:
        """Profile-likelihood intervals, as ``(lam, p)`` of ``(low, high)``.

        Where the data do not rule out a parameter of 0, its interval starts at 0.
        """
        level = as_scalar(confidence_level, "confidence_level")
        if not 0 < level < 1:
            raise ValueError(f"`confidence_level` must be between 0 and 1, not {level}")
        drop = float(special.chdtri(1, 1 - level)) / 2
        return Intervals(
            Interval(*self._data.lam_interval(*self.params, drop)),
            Interval(*self._data.p_interval(*self.params, drop)),
        )

    def goodness_of_fit(self, min_expected: float = 5) -> GoodnessOfFit:
        """Pearson's chi-square test, on cells pooled until each expects `min_expected`.

        Returns `statistic`, `pvalue`, `df`, and the cells' `edges`, `observed` and `expected`.
        Cell i holds the counts from ``edges[i]`` up to but not including ``edges[i + 1]``, and
        the last edge is infinite. Raises ValueError if no degrees of freedom are left.
        """
        return chi_square(self._data, *self.params, as_scalar(min_expected, "min_expected"))

    def test_poisson(self) -> RatioTest:
        """The likelihood-ratio test of ``p = 0``, as `statistic` and `pvalue`.

        As 0 is on the boundary, the statistic of Poisson data is 0 half of the time, and
        otherwise chi-square with one degree of freedom.
        """
        statistic = max(0.0, 2 * (self.loglik - self._data.log(self._data.mean, 0)))
        return RatioTest(statistic, float(special.chdtrc(1, statistic)) / 2 if statistic else 1.0)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws observed, fitted and Poisson frequencies, and returns the Matplotlib Axes."""
        return plot_fit(self._data, *self.params, ax)

    def __str__(self) -> str:
        lines = [
            f"Pólya-Aeppli fit to {self.nobs:,} observation{'' if self.nobs == 1 else 's'}",
            f"{'':4}{'estimate':>18}{'std. error':>14}",
        ]
        for name, value, error in zip(Parameters._fields, self.params, self.stderr, strict=True):
            # Enough digits to show the error, however small it is beside the value.
            digits = min(max(6, math.ceil(math.log10(value / error)) + 2), 16) if error > 0 else 6
            lines.append(f"{name:4}{value:18.{digits}g}{error:14.4g}")
        lines.append(f"log-likelihood {self.loglik:.3f}, AIC {self.aic:.3f}, BIC {self.bic:.3f}")
        if self.params.lam == 0:
            lines.append("All counts are zero: lam = 0, on the boundary, and p is not identified.")
        elif self.params.p == 0:
            lines.append(BOUNDARY_NOTE)
        return "\n".join(lines)

    def __repr__(self) -> str:
        return f"MLEResult(lam={self.params.lam}, p={self.params.p}, nobs={self.nobs})"

    def __getstate__(self) -> dict[str, Any]:
        return _pickling.stamp(
            params=tuple(self.params), cov=self.cov, loglik=self.loglik, table=tuple(self._data)
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = _pickling.check(state)
        params, data = Parameters(*state["params"]), Likelihood(*state["table"])
        MLEResult.__init__(self, params, state["cov"], state["loglik"], data)


def fit_mle(counts: ArrayLike, *, weights: ArrayLike | None = None) -> MLEResult:
    """Fit the Pólya-Aeppli distribution to counts by maximum likelihood.

    Parameters
    ----------
    counts : array_like
        Whole numbers from 0 to below ``2**53``, in one dimension. They may repeat.
    weights : array_like, optional
        The frequency of each count, so that a table is ``fit_mle(values, weights=frequencies)``.

    Returns
    -------
    MLEResult
        Data that are not overdispersed give ``p = 0``, and all zeros give ``lam = 0``.

    Examples
    --------
    >>> from polyaaeppli_scipy import fit_mle
    >>> fit = fit_mle(range(8), weights=[70, 38, 17, 10, 9, 3, 2, 1])
    >>> print(f"{fit.params.lam:.4f} {fit.params.p:.4f}")
    0.7604 0.3369
    """
    data = Likelihood(*tabulate(counts, weights))
    params = Parameters(*data.maximum())
    return MLEResult(params, data.covariance(*params), data.log(*params), data)
