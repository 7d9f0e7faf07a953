"""Marginal effects that allow for exposures, categories and Student's t."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats
from statsmodels.discrete.discrete_margins import DiscreteMargins
from statsmodels.iolib.summary import Summary

from .._arguments import Floats, Indices
from ._effects import Effect, Effects
from ._labels import check_fitted_rows
from ._margin_columns import categories_of_dummies, require_whole_variables, without_effects
from ._prediction import new_rows
from ._statsmodels_private import (
    check_discrete_args,
    check_margeff_args,
    count_columns,
    dummy_columns,
)

if TYPE_CHECKING:
    from ._base import Model
    from ._results import _Results

_NOTE_WIDTH = 78  # that of the narrowest table


def _positions(columns: Indices) -> Indices | None:
    """Return the numbers of some columns as statsmodels reports them: None if there are none."""
    return columns if len(columns) else None


def _rows_at(model: Model, at: str, atexog: Any) -> tuple[Floats, Floats | float]:
    """Return the rows at which effects are taken, and their offset, as if it were a covariate."""
    exog, offset = model.exog.copy(), model._design.offset
    if at == "zero":
        if atexog is not None:
            raise ValueError('`atexog` has no effect with at="zero"')
        return np.where(exog.var(axis=0) == 0, exog[:1], 0), 0
    if isinstance(atexog, dict):
        if any(isinstance(key, str) for key in atexog):
            numbers = dict(enumerate(model.exog_names[:-1]))
            raise ValueError(f"The keys of `atexog` must be the numbers of columns: {numbers}")
        check_fitted_rows(model, **{f"atexog[{key}]": values for key, values in atexog.items()})
        for column, values in atexog.items():
            exog[:, column] = values
        require_whole_variables(model, np.arange(exog.shape[1])[list(atexog)].tolist())
    elif atexog is not None:
        check_fitted_rows(model, atexog=atexog)
        exog = new_rows(model, atexog, "atexog")
    if at in ("mean", "median"):
        return getattr(np, at)(exog, axis=0, keepdims=True), getattr(np, at)(offset)
    return exog, offset if len(exog) == len(model.exog) else np.log(np.mean(np.exp(offset)))


class Margins(DiscreteMargins):  # type: ignore[misc]  # statsmodels has no types
    """Marginal effects, with statsmodels' summaries of them."""

    results: _Results
    _notes: Sequence[str] = ()  # why effects are NaN

    def get_margeff(
        self,
        at: str = "overall",
        method: str = "dydx",
        atexog: ArrayLike | dict[int, ArrayLike] | None = None,
        dummy: bool = False,
        count: bool = False,
    ) -> None:
        """Compute the effects anew. The arguments are those of the results' `get_margeff`."""
        at, method, model = at.lower(), method.lower(), self.results.model
        check_margeff_args(at, method)
        if dummy or count:
            check_discrete_args(at, method)
        columns = np.flatnonzero(model._design.exog.var(axis=0)).tolist()
        if not columns:
            raise ValueError("There are no marginal effects, since the model has only a constant")
        lacking = without_effects(model, dummy, method)
        left_out = {column for each in lacking for column in each.columns}
        if left_out.issuperset(columns):
            raise ValueError(" ".join(each.reason for each in lacking))

        coefficients, free = self.results.params[:-1], self.results._free_directions
        effects = Effects(coefficients, free, *_rows_at(model, at, atexog))
        # The log mean is linear, so its steps are its slopes.
        dummies = categories_of_dummies(model) if dummy and method == "dydx" else {}
        counts = count_columns(model.exog) if count and method == "dydx" else []
        found = []
        for column in columns:
            if column in left_out:
                found.append(effects.none())
            elif column in dummies:
                found.append(effects.of_category(column, dummies[column]))
            elif column in counts:
                found.append(effects.of_count(column))
            else:
                found.append(effects.slope(column, method))

        self._cache: dict[str, Any] = {}
        self._notes = [each.note(model.exog_names) for each in lacking]
        self.margeff_options = {"method": method, "at": at}
        self.dummy_idx = _positions(dummy_columns(model.exog)) if dummy else None
        self.count_idx = _positions(count_columns(model.exog)) if count else None
        self._store(found, at)

    def _store(self, effects: list[Effect], at: str) -> None:
        """Keep each row's effects for at="all", and otherwise their means and errors."""
        by_row = np.array([effect.by_row for effect in effects])
        if at == "all":
            self.margeff = by_row.T
            return
        # No effect depends on p or alpha.
        gradients = np.array([np.append(effect.gradient, 0) for effect in effects])
        self.margeff = by_row.mean(axis=1)
        self.margeff_cov = self.results._covariance.between(gradients, gradients)
        self.margeff_se = np.sqrt(np.diag(self.margeff_cov))

    @property
    def _law_of_ratios(self) -> Any:
        return stats.t(self.results._df_of_tests) if self.results.use_t else stats.norm

    @property
    def pvalues(self) -> Floats:
        """The two-sided p-values, from Student's t if the fit uses it."""
        return np.asarray(2 * self._law_of_ratios.sf(abs(self.tvalues)))

    def conf_int(self, alpha: float = 0.05) -> Floats:
        """Return each effect's interval as a row, from Student's t if the fit uses it."""
        super().conf_int(alpha)  # this refuses at="all"
        half_width = self._law_of_ratios.isf(alpha / 2) * self.margeff_se
        return np.column_stack([self.margeff - half_width, self.margeff + half_width])

    def summary(self, alpha: float = 0.05) -> Summary:
        """Return statsmodels' summary, with notes on why effects are NaN, and on Student's t."""
        summary, notes = super().summary(alpha), list(self._notes)
        if self.results.use_t:
            df = self.results._df_of_tests
            notes.append(f"Here z is Student's t with {df:.0f} degrees of freedom.")
        if notes:
            summary.add_extra_txt([textwrap.fill(note, _NOTE_WIDTH) for note in notes])
        return summary
