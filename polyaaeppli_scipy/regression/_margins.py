"""Marginal effects that allow for exposures, categories and Student's t."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats
from statsmodels.discrete.discrete_margins import DiscreteMargins
from statsmodels.iolib.summary import Summary

from .._arguments import Floats
from ._estimability import undetermined_rows
from ._labels import check_fitted_rows
from ._prediction import TargetRows, new_rows
from ._statsmodels_private import (
    check_discrete_args,
    check_margeff_args,
    count_columns,
    dummy_columns,
)

if TYPE_CHECKING:
    from ._base import Model
    from ._results import _Results


def _require_one_column_each(model: Model) -> None:
    """Raise a ValueError if a variable cannot move one column while the others are held."""
    uses = []
    for columns, variables, is_category in model._terms or []:
        uses += variables * (1 if is_category else len(columns))
    if shared := sorted({name for name in uses if uses.count(name) > 1}):
        raise ValueError(
            f"No one column has the effect of {', '.join(shared)}, which the formula puts in "
            "several. Compare `predict` for rows that differ in that variable."
        )


def _dummies_of(model: Model) -> dict[int, list[int]]:
    """Return for each dummy the columns of its variable, which are 0 in the reference category."""
    exog = model.exog
    dummies = {i: [i] for i in dummy_columns(exog)}
    if model._terms is None and not np.all(exog[:, [*dummies]].T @ exog[:, [*dummies]]):
        raise ValueError(
            "Two dummies are never 1 together, so they may be categories of one variable. Fit by "
            "`from_formula`, which tells, or compare `predict` for rows of each kind."
        )
    for columns, variables, _ in model._terms or []:
        if set(columns) <= set(dummies):
            if exog[:, columns].any(axis=1).all():
                raise ValueError(f"{variables} has no reference category. Compare `predict`.")
            dummies |= dict.fromkeys(columns, columns)
    return dummies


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
    elif atexog is not None:
        check_fitted_rows(model, atexog=atexog)
        exog = new_rows(model, atexog, "atexog")
    if at in ("mean", "median"):
        return getattr(np, at)(exog, axis=0, keepdims=True), getattr(np, at)(offset)
    return exog, offset if len(exog) == len(model.exog) else np.log(np.mean(np.exp(offset)))


class Margins(DiscreteMargins):  # type: ignore[misc]  # statsmodels has no types
    """Marginal effects, with statsmodels' summaries of them."""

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
        at, method, model = at.lower(), method.lower(), self.results.model
        check_margeff_args(at, method)
        if dummy or count:
            check_discrete_args(at, method)
        _require_one_column_each(model)
        columns = np.flatnonzero(model._design.exog.var(axis=0)).tolist()
        if not columns:
            raise ValueError("There are no marginal effects, since the model has only a constant")
        # The log mean is linear, so its steps are its slopes.
        dummies = _dummies_of(model) if dummy and method == "dydx" else {}
        counts = count_columns(model.exog) if count and method == "dydx" else []
        exog, offset = _rows_at(model, at, atexog)
        free, coefficients = self.results._free_directions, self.results.params[:-1]
        if undetermined_rows(exog, free).all():  # as the mean row is, if a group has only zeros
            offset = np.nan

        def means(rows: Floats) -> Floats:
            target = TargetRows(rows, rows @ coefficients + offset, np.nan, None)
            return target.under(free).distributions.mean

        def rise(low: Floats, high: Floats, steps: int) -> tuple[Floats, Floats]:
            before, after = means(low) / steps, means(high) / steps
            return after - before, (after @ high - before @ low) / len(exog)

        def effect(column: int) -> tuple[Floats, Floats]:
            """Return each row's effect, and the gradient of their mean by the coefficients."""
            unit = np.eye(len(coefficients))[column]
            if column in dummies:
                reference = exog.copy()
                reference[:, dummies[column]] = 0
                return rise(reference, reference + unit, 1)
            if column in counts:
                return rise(exog - unit, exog + unit, 2)
            factors = np.ones(len(exog)) if "ey" in method else means(exog)
            factors = factors * exog[:, column] if "ex" in method else factors
            slopes = factors * (np.nan if free[column].any() else coefficients[column])
            through_means = 0 if "ey" in method else slopes @ exog / len(exog)
            return slopes, factors.mean() * unit + through_means

        effects, gradients = map(np.array, zip(*map(effect, columns), strict=True))
        covariance = self.results._covariance
        # A mean that has run to 0 adds nothing to a gradient, so other effects keep their errors.
        gradients[covariance.is_unknown[columns]] = np.nan
        moved = gradients @ covariance.to_params[:-1]
        self._cache: dict[str, Any] = {}
        self.margeff_options = {"method": method, "at": at}
        self.margeff = effects.T if at == "all" else effects.mean(axis=1)
        if at != "all":
            self.margeff_cov = moved @ covariance.standardised @ moved.T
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
        """Return statsmodels' summary, with a note if its "z" is Student's t."""
        summary = super().summary(alpha)
        if self.results.use_t:
            df = self.results._df_of_tests
            summary.add_extra_txt([f"Here z is Student's t with {df:.0f} degrees of freedom."])
        return summary
