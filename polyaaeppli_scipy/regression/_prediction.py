"""Predictions for the fitted rows or for new ones, and their errors by the delta method."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from statsmodels.base._prediction_inference import PredictionResultsBase, PredictionResultsMonotonic

from .. import ufuncs
from .._arguments import Floats, as_floats
from ._covariance import Covariance
from ._design import Laws
from ._inputs import as_column, require_exposure, warn

_MOST_CHANCES = 2**28  # two gigabytes


class Rows(NamedTuple):
    exog: Floats
    linear: Floats
    last: float
    power: float | None

    @property
    def laws(self) -> Laws:
        return Laws(np.exp(self.linear), self.last, self.power)


class ChanceTable(PredictionResultsBase):  # type: ignore[misc]  # statsmodels has no types
    """Predicted chances and their errors, with a row for each row and a column for each count."""

    def summary_frame(self, alpha: float = 0.05) -> Any:
        """A DataFrame with a line for each row and count. statsmodels' own fails on a table."""
        rows = range(len(self.predicted)) if self.row_labels is None else self.row_labels
        index = pd.MultiIndex.from_product([list(rows), self.y_values], names=[None, "count"])
        lower, upper = np.hsplit(self.conf_int(alpha=alpha), 2)
        tables = {"predicted": self.predicted, "se": self.se, "ci_lower": lower, "ci_upper": upper}
        return pd.DataFrame({name: table.ravel() for name, table in tables.items()}, index)


def rows_of(
    model: Any,
    params: ArrayLike,
    exog: ArrayLike | None,
    exposure: ArrayLike | None = None,
    offset: ArrayLike | None = None,
) -> Rows:
    """The fitted rows keep their own exposure and offset, unless given others."""
    columns = len(model.exog_names) - 1
    if np.shape(params) == (columns,):  # enough for a mean
        params = np.append(as_floats(params, "params"), np.nan)
    params = model._as_params(params)
    matrix = model._design.exog if exog is None else np.atleast_2d(as_floats(exog, "exog"))
    if matrix.shape[1:] != (columns,):
        rows = "n" if model.exog is None else len(model.exog)
        raise ValueError(
            f"`exog` has the shape {matrix.shape}, but the model's has ({rows}, {columns}). "
            f"It needs these columns: {', '.join(map(str, model.exog_names[:-1]))}."
        )
    linear = matrix @ params[:-1]
    for name, given in {"exposure": exposure, "offset": offset}.items():
        if (column := as_column(given, name)) is None:
            linear = linear + (getattr(model, name, 0) if exog is None else 0)
            continue
        if column.size != linear.size and 1 not in (column.size, linear.size):
            raise ValueError(f"`{name}` has {column.size} rows, but `exog` has {linear.size}")
        if name == "exposure":
            require_exposure(column, allow_missing=True)
        linear = linear + (np.log(column) if name == "exposure" else column)
    return Rows(np.broadcast_to(matrix, (linear.size, columns)), linear, params[-1], model.power)


def counts_for(model: Any, which: str, y_values: ArrayLike | None) -> Floats:
    """The counts whose chances are asked for, if any are."""
    if which not in ("mean", "linear", "var", "prob"):
        raise ValueError(f'`which` must be "mean", "linear", "var" or "prob", not {which!r}')
    if y_values is not None:
        if which != "prob":
            warn('`y_values` has no effect without which="prob"')
        return as_floats(y_values, "y_values")
    if which != "prob":
        return np.empty(0)
    counts = model._design.counts
    if counts.max() * counts.size > _MOST_CHANCES:
        raise ValueError("The chances of all counts would pass the limit of 2**28: pass `y_values`")
    return np.arange(counts.max() + 1, dtype=np.float64)


def predict(rows: Rows, which: str, counts: Floats) -> Floats:
    if which == "linear":
        return rows.linear
    if which == "prob":
        return np.asarray(ufuncs.pmf(counts, *rows.laws.in_a_column().shapes()))
    laws = rows.laws
    if which == "mean":
        return laws.mean
    p = laws.shapes()[1]
    return laws.mean * (1 + p) / (1 - p)


def _slopes(rows: Rows, which: str, counts: Floats, values: Floats) -> tuple[Floats, Floats]:
    """Of `values`, which are rows by counts, by the linear predictor and the last parameter."""
    laws = rows.laws.in_a_column()
    if which == "prob":
        by_mean, by_last = (np.where(values == 0, 0, values * each) for each in laws.scores(counts))
        return by_mean, by_last
    if which == "var":
        p = laws.shapes()[1]
        return laws.chain(values, 2 * laws.mean / (1 - p) ** 2, p)
    return values if which == "mean" else np.ones_like(values), np.zeros_like(values)


def with_errors(
    rows: Rows,
    which: str,
    counts: Floats,
    weights: Floats | None,
    covariance: Covariance,
    **options: Any,
) -> PredictionResultsBase:
    """With `weights`, for the mean of the weighted rows."""
    is_table = weights is None and len(rows.exog) > 1 and counts.size > 1 and which == "prob"
    if is_table and rows.exog.size * counts.size > _MOST_CHANCES:
        raise ValueError(
            "The rows, times the counts, times the columns of `exog` would pass the limit of "
            "2**28: pass fewer rows or `y_values`"
        )
    values = predict(rows, which, counts).reshape(len(rows.exog), -1)
    by_linear, by_last = _slopes(rows, which, counts, values)
    if weights is None:
        by_coefficients = by_linear[:, :, None] * rows.exog[:, None, :]
        gradients = np.column_stack([by_coefficients.reshape(values.size, -1), by_last.ravel()])
    else:
        shares = weights / len(values)
        gradients = np.column_stack([by_linear.T * shares @ rows.exog, shares @ by_last])
        values = shares @ values
    variances = covariance.variances(gradients)
    if is_table:
        return ChanceTable(values, variances.reshape(values.shape), y_values=counts, **options)
    if which == "mean" and weights is None:  # its interval is taken on the log scale
        errors = np.sqrt(covariance.variances(np.pad(rows.exog, ((0, 0), (0, 1)))))
        return PredictionResultsMonotonic(
            values.ravel(), variances, rows.linear, errors, np.exp, np.exp, **options
        )
    return PredictionResultsBase(values.ravel(), variances, **options)
