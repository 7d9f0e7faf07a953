"""Predictions for the fitted rows or for new ones, and their errors by the delta method."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import ufuncs
from .._arguments import Floats, Mask, as_floats
from ._covariance import Covariance
from ._design import RowDistributions
from ._estimability import undetermined_rows
from ._inputs import require_exposure
from ._labels import for_predicted_rows, in_column_order, in_parameter_order
from ._statsmodels_private import PredictionResultsBase, PredictionResultsMonotonic

if TYPE_CHECKING:
    from ._base import Model

_MOST_CHANCES = 2**28  # two gigabytes
_VANISHED = np.log(1e-8)  # a search leaves the means that run to 0 far below this


class TargetRows(NamedTuple):
    """The rows to predict for, at given parameters."""

    exog: Floats
    linear: Floats  # the log of each mean, with its offset and exposure
    p_or_alpha: float
    power: float | None
    is_free: Mask | bool = False  # whether `linear` rests on a coefficient that has no estimate

    def under(self, free_directions: Floats) -> TargetRows:
        """Return the rows with NaN for each mean that is arbitrary, and has not run to 0."""
        is_free = undetermined_rows(self.exog, free_directions)
        linear = np.where(is_free & (self.linear > _VANISHED), np.nan, self.linear)
        return self._replace(linear=linear, is_free=is_free)

    @property
    def distributions(self) -> RowDistributions:
        """The distribution of each row."""
        return RowDistributions(np.exp(self.linear), self.p_or_alpha, self.power)


class ChanceTable(PredictionResultsBase):  # type: ignore[misc]  # statsmodels has no types
    """Predicted chances and their errors, with a row for each row and a column for each count."""

    def summary_frame(self, alpha: float = 0.05) -> pd.DataFrame:
        """Return a DataFrame with a line for each row and count. statsmodels' own fails here."""
        rows = range(len(self.predicted)) if self.row_labels is None else self.row_labels
        index = pd.MultiIndex.from_product([list(rows), self.y_values], names=[None, "count"])
        lower, upper = np.hsplit(self.conf_int(alpha=alpha), 2)
        tables = {"predicted": self.predicted, "se": self.se, "ci_lower": lower, "ci_upper": upper}
        return pd.DataFrame({name: table.ravel() for name, table in tables.items()}, index)


def new_rows(model: Model, exog: ArrayLike, name: str) -> Floats:
    """Return new rows as a matrix with the model's columns."""
    matrix = np.atleast_2d(as_floats(in_column_order(exog, name, model), name))
    columns = len(model.exog_names) - 1
    if matrix.shape[1:] != (columns,):
        rows = "n" if model.exog is None else len(model.exog)
        raise ValueError(
            f"`{name}` has the shape {matrix.shape}, but the model's has ({rows}, {columns}). "
            f"It needs these columns: {', '.join(map(str, model.exog_names[:-1]))}."
        )
    return matrix


def target_rows(
    model: Model,
    params: ArrayLike,
    exog: ArrayLike | None,
    exposure: ArrayLike | None,
    offset: ArrayLike | None,
) -> TargetRows:
    """Return the rows of `exog`, or else the fitted rows.

    The fitted rows keep their own exposure and offset, unless they are given others.
    """
    exposure, offset = for_predicted_rows(model, exog, exposure=exposure, offset=offset)
    params = in_parameter_order(params, "params", model)
    columns = len(model.exog_names) - 1
    if np.shape(params) == (columns,):  # the coefficients alone are enough for a mean
        params = np.append(as_floats(params, "params"), np.nan)
    params = model._as_params(params)
    matrix = model._design.exog if exog is None else new_rows(model, exog, "exog")
    linear = matrix @ params[:-1]
    if exposure is not None:
        require_exposure(exposure, allow_missing=True)
        exposure = np.log(exposure)  # as statsmodels keeps the model's
    for name, shift in {"exposure": exposure, "offset": offset}.items():
        if shift is None:
            shift = np.asarray(getattr(model, name, 0) if exog is None else 0)
        if shift.size != linear.size and 1 not in (shift.size, linear.size):
            raise ValueError(f"`{name}` has {shift.size} rows, but `exog` has {linear.size}")
        linear = linear + shift
    matrix = np.broadcast_to(matrix, (linear.size, columns))
    return TargetRows(matrix, linear, params[-1], model.power)


def weights_for(rows: TargetRows, agg_weights: Floats | None) -> Floats:
    """Return each row's weight in an average."""
    size = rows.linear.size
    if agg_weights is not None and agg_weights.size not in (1, size):
        raise ValueError(f"`agg_weights` has {agg_weights.size} rows, but `exog` has {size}")
    return np.ones(size) * (1 if agg_weights is None else agg_weights)


def counts_for(model: Model, which: str, y_values: ArrayLike | None) -> Floats:
    """Return the counts whose chances are asked for, which is none unless `which` is "prob"."""
    if which not in ("mean", "linear", "var", "prob"):
        raise ValueError(f'`which` must be "mean", "linear", "var" or "prob", not {which!r}')
    if y_values is not None:
        if which != "prob":
            raise ValueError('`y_values` has no effect without which="prob"')
        return as_floats(y_values, "y_values")
    if which != "prob":
        return np.empty(0)
    counts = model._design.counts
    if counts.max() * counts.size > _MOST_CHANCES:
        raise ValueError("The chances of all counts would pass the limit of 2**28: pass `y_values`")
    return np.arange(counts.max() + 1, dtype=np.float64)


def predict(rows: TargetRows, which: str, counts: Floats) -> Floats:
    """Return the prediction `which` for each row, or for "prob" a matrix of rows by counts."""
    if which == "linear":
        return np.where(rows.is_free, np.nan, rows.linear)
    if which == "prob":
        return np.asarray(ufuncs.pmf(counts, *rows.distributions.as_column().shapes()))
    distributions = rows.distributions
    if which == "mean":
        return distributions.mean
    _, p = distributions.shapes()
    return distributions.mean * (1 + p) / (1 - p)


def _slopes(rows: TargetRows, which: str, counts: Floats, values: Floats) -> tuple[Floats, Floats]:
    """Return the derivatives of the predictions, by the linear predictor and by p or alpha.

    `values` are the predictions: a matrix of rows by counts for "prob", and otherwise one column.
    """
    distributions = rows.distributions.as_column()
    if which == "prob":
        by_mean, by_p_or_alpha = distributions.scores(counts)
        has_mass = values != 0  # elsewhere the scores are NaN
        by_mean, by_p_or_alpha = np.where(has_mass, [by_mean, by_p_or_alpha], 0)
        return values * by_mean, values * by_p_or_alpha
    if which == "var":
        _, p = distributions.shapes()
        return distributions.chain_rule(values, 2 * distributions.mean / (1 - p) ** 2, p)
    if which == "mean":
        return values, np.zeros_like(values)
    return np.ones_like(values), np.zeros_like(values)


def _average(
    rows: TargetRows, which: str, counts: Floats, weights: Floats, covariance: Covariance
) -> tuple[Floats, Floats]:
    """Return the weighted means of the predictions over the rows, and their variances."""
    shares = weights / len(rows.exog)
    if which == "linear":  # the parts that are arbitrary can cancel
        gradient = np.append(shares @ rows.exog, 0)[None]
        average = np.where(covariance.is_undetermined(gradient), np.nan, shares @ rows.linear)
        return average, covariance.variances(gradient)
    values = predict(rows, which, counts).reshape(len(rows.exog), -1)
    by_linear, by_p_or_alpha = _slopes(rows, which, counts, values)
    # A mean that has run to 0 adds nothing to the gradient of others. Alone, it has no error.
    moving = np.where(rows.is_free, 0, shares)
    if not moving.any():
        moving = shares
    gradients = np.column_stack([by_linear.T * moving @ rows.exog, moving @ by_p_or_alpha])
    return shares @ values, covariance.variances(gradients)


def with_errors(
    rows: TargetRows,
    which: str,
    counts: Floats,
    weights: Floats | None,
    covariance: Covariance,
    **options: Any,
) -> PredictionResultsBase:
    """Return the predictions with their standard errors.

    With `weights`, the prediction is instead the weighted mean over the rows.
    """
    if weights is not None:
        return PredictionResultsBase(*_average(rows, which, counts, weights, covariance), **options)
    is_table = len(rows.exog) > 1 and counts.size > 1 and which == "prob"
    if is_table and rows.exog.size * counts.size > _MOST_CHANCES:
        raise ValueError(
            "The rows, times the counts, times the columns of `exog` would pass the limit of "
            "2**28: pass fewer rows or `y_values`"
        )
    values = predict(rows, which, counts).reshape(len(rows.exog), -1)
    by_linear, by_p_or_alpha = _slopes(rows, which, counts, values)
    # The slope of a mean that has run to 0 can underflow, which would give it an error of 0.
    by_linear = np.where(np.reshape(rows.is_free, (-1, 1)), np.nan, by_linear)
    by_coefficients = (by_linear[:, :, None] * rows.exog[:, None, :]).reshape(values.size, -1)
    variances = covariance.variances(np.column_stack([by_coefficients, by_p_or_alpha.ravel()]))
    if is_table:
        return ChanceTable(values, variances.reshape(values.shape), y_values=counts, **options)
    if which == "mean":  # its interval is taken on the log scale
        errors = np.sqrt(covariance.variances(np.pad(rows.exog, ((0, 0), (0, 1)))))
        return PredictionResultsMonotonic(
            values.ravel(), variances, rows.linear, errors, np.exp, np.exp, **options
        )
    return PredictionResultsBase(values.ravel(), variances, **options)
