"""Marginal effects that allow for exposures, offsets and Student's t."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats
from statsmodels.discrete.discrete_margins import DiscreteMargins
from statsmodels.iolib.summary import Summary

from .._arguments import Floats, Indices
from ._inputs import warn
from ._labels import check_fitted_rows
from ._prediction import new_rows
from ._statsmodels_private import with_discrete_effects

if TYPE_CHECKING:
    from ._base import Model
    from ._results import _Results


class _MeanModel:
    """The model of the mean alone, with the methods that `DiscreteMargins` calls.

    Its parameters are a `step` from the estimate, in standard coordinates.
    """

    def __init__(self, results: _Results, offset: Floats | float) -> None:
        self.exog = results.model.exog
        self.offset = offset
        self.estimate = results.params[:-1]
        self.to_params = results._covariance.to_params[:-1]

    def predict(self, step: Floats, exog: Floats) -> Floats:
        return np.asarray(np.exp(exog @ self.estimate + exog @ self.to_params @ step + self.offset))

    def _by_log_mean(self, step: Floats, exog: Floats, method: str) -> Floats:
        """Return the derivative of the response by the log mean. With "ey" it is the log mean."""
        return np.ones((len(exog), 1)) if "ey" in method else self.predict(step, exog)[:, None]

    def _derivative_predict(self, step: Floats, exog: Floats, method: str) -> Floats:
        return np.asarray(self._by_log_mean(step, exog, method) * (exog @ self.to_params))

    def _derivative_exog(
        self,
        step: Floats,
        exog: Floats,
        method: str,
        dummies: Indices | None = None,
        counts: Indices | None = None,
    ) -> Floats:
        effects = self._by_log_mean(step, exog, method) * (self.estimate + self.to_params @ step)
        if "ex" in method:
            effects = effects * exog
        return np.asarray(with_discrete_effects(self, effects, step, exog, dummies, counts, method))


class _MeanResults:
    """The results of a `_MeanModel`, with the members that `DiscreteMargins` reads."""

    def __init__(self, results: _Results, offset: Floats | float) -> None:
        self.model = _MeanModel(results, offset)
        self.covariance = results._covariance
        self.params = np.zeros(len(self.covariance.standardised))

    def cov_params(self) -> Floats:
        matrix: Floats = self.covariance.standardised
        return np.full_like(matrix, np.nan) if self.covariance.is_unknown.any() else matrix


def _as_atexog(
    atexog: ArrayLike | dict[int, ArrayLike], model: Model
) -> Floats | dict[int, ArrayLike]:
    """Return `atexog` as a matrix in the model's order, or as the dict that it is."""
    if not isinstance(atexog, dict):
        check_fitted_rows(model, atexog=atexog)
        return new_rows(model, atexog, "atexog")
    if any(isinstance(key, str) for key in atexog):
        numbers = dict(enumerate(model.exog_names[:-1]))
        raise ValueError(f"The keys of `atexog` must be the numbers of columns: {numbers}")
    check_fitted_rows(model, **{f"atexog[{key}]": values for key, values in atexog.items()})
    return atexog


def _offset_at(at: str, atexog: object, offset: Floats | float) -> Floats | float:
    """Return the offset for the effects, as if it were a covariate with a coefficient of 1."""
    if at == "mean":
        return float(np.mean(offset))
    if at == "median":
        return float(np.median(offset))
    if at == "zero":
        return 0.0
    if isinstance(atexog, np.ndarray) and np.ndim(offset) and len(atexog) != np.size(offset):
        return float(np.log(np.mean(np.exp(offset))))  # other rows get the mean exposure
    return offset


class Margins(DiscreteMargins):  # type: ignore[misc]  # statsmodels has no types
    """statsmodels' marginal effects and their summaries, computed with the fit's offset."""

    results: _Results

    def get_margeff(
        self,
        at: str = "overall",
        method: str = "dydx",
        atexog: ArrayLike | dict[int, ArrayLike] | None = None,
        dummy: bool = False,
        count: bool = False,
    ) -> None:
        """Compute the effects anew. The arguments are those of the results' `get_margeff`."""
        results = self.results
        if atexog is not None:
            atexog = _as_atexog(atexog, results.model)
            if at.lower() == "zero":
                warn('`atexog` has no effect with at="zero"')
        offset = _offset_at(at.lower(), atexog, results.model._design.offset)
        self.results = _MeanResults(results, offset)  # type: ignore[assignment]  # a stand-in
        try:
            super().get_margeff(at, method, atexog, dummy, count)
        finally:
            self.results = results  # the summaries need the user's own, for their names

    @property
    def pvalues(self) -> Floats:
        """The two-sided p-values, from Student's t if the fit uses it."""
        if not self.results.use_t:
            return np.asarray(super().pvalues)
        return np.asarray(2 * stats.t.sf(abs(self.tvalues), self.results._df_of_tests))

    def conf_int(self, alpha: float = 0.05) -> Floats:
        """Return each effect's interval as a row, from Student's t if the fit uses it."""
        normal_ends = np.asarray(super().conf_int(alpha))  # this refuses at="all"
        if not self.results.use_t:
            return normal_ends
        half_width = stats.t.isf(alpha / 2, self.results._df_of_tests) * self.margeff_se
        return np.column_stack([self.margeff - half_width, self.margeff + half_width])

    def summary(self, alpha: float = 0.05) -> Summary:
        """Return statsmodels' summary, with a note if its "z" is Student's t."""
        summary = super().summary(alpha)
        if self.results.use_t:
            df = self.results._df_of_tests
            summary.add_extra_txt([f"Here z is Student's t with {df:.0f} degrees of freedom."])
        return summary
