"""The result of `fit_mle` for one series."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import special

from .. import _pickling
from .._arguments import EXACT_LIMIT, Floats, as_scalar
from .._checks import boundary_note
from .._distribution import PolyaAeppliFrozen, polyaaeppli
from .chi_square import GoodnessOfFit, chi_square
from .intervals import intervals_of_cells, intervals_of_counts
from .likelihood import likelihood_of
from .observations import Observations
from .plot import plot_fit
from .searches import Estimates, poisson_loglik

if TYPE_CHECKING:
    from matplotlib.axes import Axes

PerFit: TypeAlias = float | Any
"""A public number: a float, or after a fit with `axis` an array with one for each series."""


@_pickling.pickled_from("polyaaeppli_scipy._fit")
class Parameters(NamedTuple):
    """A value for each of the two parameters."""

    lam: PerFit
    p: PerFit


@_pickling.pickled_from("polyaaeppli_scipy._fit")
class Interval(NamedTuple):
    """The ends of a confidence interval."""

    low: PerFit
    high: PerFit


@_pickling.pickled_from("polyaaeppli_scipy._fit")
class Intervals(NamedTuple):
    """A confidence interval for each of the two parameters."""

    lam: Interval
    p: Interval


@_pickling.pickled_from("polyaaeppli_scipy._fit")
class RatioTest(NamedTuple):
    """The outcome of a likelihood-ratio test."""

    statistic: PerFit
    pvalue: PerFit


@_pickling.pickled_from("polyaaeppli_scipy")
@dataclass(frozen=True, eq=False)
class MLEResult:
    """A maximum-likelihood fit, as `fit_mle` returns it. Print it for a summary.

    After a fit with `axis`, each number is an array, and ``result[i]`` is one fit.

    Attributes
    ----------
    params, stderr : named tuple ``(lam, p)``
        The estimates and their standard errors, which are NaN for an estimate of 0, and where
        rounding loses them in narrow cells at huge counts.
    cov : ndarray
        The inverse of the observed information, 2 by 2.
    distribution : PolyaAeppliFrozen
        The fitted distribution, for an exposure of 1.
    nobs, loglik, aic, bic : float
        The number of observations, the log-likelihood, and the criteria for two parameters.

    Examples
    --------
    >>> from polyaaeppli_scipy import fit_mle
    >>> fit = fit_mle(range(8), weights=[70, 38, 17, 10, 9, 3, 2, 1])
    >>> print(f"{fit.params.p:.3f} {fit.aic:.2f} {fit.nobs}")
    0.337 448.56 150
    """

    params: Parameters
    cov: Floats
    loglik: PerFit
    _data: Observations

    def _per_fit(self, values: NDArray[Any]) -> PerFit:
        """Return a value for each series, in the shape of the fit.

        For one series it is a NumPy scalar or a Python number, whichever the fit was made with.
        """
        if isinstance(self.loglik, np.ndarray | np.generic):
            return np.reshape(values, self._data.shape)[()]
        return values.item()

    def _estimates(self) -> Estimates:
        return Estimates(np.ravel(self.params.lam), np.ravel(self.params.p), np.ravel(self.loglik))

    @property
    def stderr(self) -> Parameters:
        """The standard errors of `params`."""
        with np.errstate(invalid="ignore"):  # a stored fit to flat cells has noise here
            lam_error, p_error = np.sqrt(self.cov[..., 0, 0]), np.sqrt(self.cov[..., 1, 1])
        return Parameters(self._per_fit(lam_error), self._per_fit(p_error))

    @cached_property
    def distribution(self) -> PolyaAeppliFrozen:
        """The fitted distribution, for an exposure of 1."""
        return polyaaeppli(*self.params)

    @property
    def nobs(self) -> PerFit:
        """The sum of the weights of the observations that were used."""
        total = self._data.nobs
        is_whole = np.all((total == np.floor(total)) & (total <= EXACT_LIMIT))
        return self._per_fit(total.astype(np.int64 if is_whole else np.float64))

    @property
    def aic(self) -> PerFit:
        """Akaike's criterion, for two parameters."""
        return 4 - 2 * self.loglik

    @property
    def bic(self) -> PerFit:
        """The Bayesian criterion, for two parameters."""
        with np.errstate(divide="ignore"):
            return self._per_fit(2 * np.log(self._data.nobs) - 2 * self.loglik)

    def confidence_interval(self, confidence_level: float = 0.95) -> Intervals:
        """Return intervals from the profile likelihood, which stay inside the parameters' range.

        Parameters
        ----------
        confidence_level : float, default 0.95
            Between 0 and 1.

        Returns
        -------
        named tuple ``(lam, p)`` of ``(low, high)``
            Where the data do not rule out a parameter of 0, its interval starts at 0.

        Raises
        ------
        ValueError
            If the level is not between 0 and 1.

        Examples
        --------
        >>> from polyaaeppli_scipy import fit_mle
        >>> fit = fit_mle(range(8), weights=[70, 38, 17, 10, 9, 3, 2, 1])
        >>> print("{:.3f} to {:.3f}".format(*fit.confidence_interval().p))
        0.228 to 0.444
        """
        level = as_scalar(confidence_level, "confidence_level")
        if not 0 < level < 1:
            raise ValueError(f"`confidence_level` must be between 0 and 1, not {level}")
        z = math.sqrt(special.chdtri(1, 1 - level))
        likelihood, fit = likelihood_of(self._data), self._estimates()
        if likelihood.upper is None:
            ends = intervals_of_counts(likelihood, fit, z)
        else:
            ends = intervals_of_cells(likelihood, likelihood.upper, fit, z)
        low_lam, high_lam, low_p, high_p = (self._per_fit(end) for end in ends)
        return Intervals(Interval(low_lam, high_lam), Interval(low_p, high_p))

    def goodness_of_fit(self, min_expected: float = 5) -> GoodnessOfFit:
        """Return Pearson's chi-square test of the fit.

        Parameters
        ----------
        min_expected : float, default 5
            Neighbouring counts are pooled until each cell expects this many observations.

        Returns
        -------
        named tuple ``(statistic, pvalue, df, edges, observed, expected)``
            Cell i holds the counts from ``edges[i]`` up to but not including ``edges[i + 1]``.
            The last edge is infinite.

        Raises
        ------
        ValueError
            If no degrees of freedom are left, if exposures explain so much of the spread that the
            test would pass any law, or if the result holds many fits.

        Examples
        --------
        >>> from polyaaeppli_scipy import fit_mle
        >>> test = fit_mle(range(8), weights=[70, 38, 17, 10, 9, 3, 2, 1]).goodness_of_fit()
        >>> print(f"{test.statistic:.2f} on {test.df} degrees of freedom")
        2.49 on 3 degrees of freedom
        """
        least = as_scalar(min_expected, "min_expected")
        return chi_square(self._one_series("goodness_of_fit"), *self.params, least)

    def test_poisson(self) -> RatioTest:
        """Return the likelihood-ratio test of ``p = 0``, that is, of the Poisson distribution.

        Returns
        -------
        named tuple ``(statistic, pvalue)``
            As 0 is on the boundary, the statistic of Poisson data is 0 half of the time, and
            otherwise chi-square with one degree of freedom.

        Examples
        --------
        >>> from polyaaeppli_scipy import fit_mle
        >>> fit = fit_mle(range(8), weights=[70, 38, 17, 10, 9, 3, 2, 1])
        >>> print(f"{fit.test_poisson().pvalue:.1e}")
        7.4e-11
        """
        likelihood, fit = likelihood_of(self._data), self._estimates()
        statistic = np.where(fit.p == 0, 0, 2 * (fit.loglik - poisson_loglik(likelihood)))
        statistic = np.maximum(statistic, 0)
        pvalue = np.where(statistic == 0, 1, special.chdtrc(1, statistic) / 2)
        return RatioTest(self._per_fit(statistic), self._per_fit(pvalue))

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the observed, fitted and Poisson frequencies.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, in a new figure.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on.

        Raises
        ------
        ImportError
            If Matplotlib is not installed.
        ValueError
            If the result holds many fits.

        Examples
        --------
        >>> from polyaaeppli_scipy import fit_mle
        >>> fit_mle(range(8), weights=[70, 38, 17, 10, 9, 3, 2, 1]).plot().get_ylabel()
        'Frequency'
        """
        return plot_fit(self._one_series("plot"), *self.params, ax)

    def _one_series(self, name: str) -> Observations:
        """Return the observations for the method `name`, which needs one series that has some."""
        if not self.nobs:
            raise ValueError(f"`{name}` needs observations, and this slice has none")
        return self._data

    def __str__(self) -> str:
        lines = [
            f"Pólya-Aeppli fit to {self.nobs:,} observation{'' if self.nobs == 1 else 's'}",
            f"{'':4}{'estimate':>18}{'std. error':>14}",
        ]
        for name, value, error in zip(Parameters._fields, self.params, self.stderr, strict=True):
            digits = 6
            if 0 < error < value:  # enough to show the error, however small it is beside the value
                digits = min(max(6, math.ceil(math.log10(value) - math.log10(error)) + 2), 16)
            lines.append(f"{name:4}{value:18.{digits}g}{error:14.4g}")
        lines.append(f"log-likelihood {self.loglik:.3f}, AIC {self.aic:.3f}, BIC {self.bic:.3f}")
        if self._data.exposure is not None:
            lines.append("lam is for an exposure of 1.")
        if self._data.upper is not None:
            grouped = self._data.weights[self._data.upper > self._data.counts].sum()
            lines.append(f"Known only to lie in a range: {grouped:,.10g} of the observations.")
        if self.params.lam == 0:
            lines.append("All counts are zero: lam = 0, on the boundary, and p is not identified.")
        elif self.params.p == 0:
            lines.append(boundary_note())
        if self.params.lam > 0 and np.isnan(self.cov[0, 0]):
            lines.append("The standard errors are lost in rounding: the cells are too narrow.")
        return "\n".join(lines)

    def __repr__(self) -> str:
        return f"MLEResult(lam={self.params.lam}, p={self.params.p}, nobs={self.nobs})"

    def __getstate__(self) -> dict[str, Any]:
        return _pickling.stamp(
            params=tuple(self.params), cov=self.cov, loglik=self.loglik, table=tuple(self._data)
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        _pickling.require_known_format(state)
        # The table of format 1 stops after the weights.
        params, data = Parameters(*state["params"]), Observations(*state["table"])
        MLEResult.__init__(self, params, state["cov"], state["loglik"], data)
