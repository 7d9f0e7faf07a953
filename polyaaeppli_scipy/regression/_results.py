"""The results of both models: statsmodels' own, mended where they would be wrong for ours."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats
from statsmodels.base.data import PandasData
from statsmodels.discrete.discrete_model import CountResults, CountResultsWrapper

from .._arguments import Floats
from .._checks import boundary_note
from .._pickling import pickled_from
from . import _diagnostic, _prediction
from ._covariance import Covariance
from ._influence import Influence
from ._inputs import as_column, warn, with_plain_missing
from ._margins import Margins
from ._standardised import StandardisedFit, standardise


@pickled_from("polyaaeppli_scipy.regression")
class _Results(CountResults):  # type: ignore[misc]  # statsmodels has no types
    """The results of a fit, which are statsmodels' own but for the members below.

    On the boundary, `cov_params` holds p or alpha fixed, so that other tests still work. Methods
    without help of their own have that of statsmodels' `CountResults`.
    """

    _covariance_parts: tuple[Any, ...]

    @property
    def _covariance(self) -> Covariance:
        """The covariance of the estimates, in its factors."""
        if "_covariance_parts" in vars(self):
            return Covariance(*self._covariance_parts)
        matrix = self.cov_params()  # pickles of format 1 have only this
        return Covariance(np.eye(len(matrix)), matrix, np.isnan(np.diag(matrix)))

    def _standardised(self, name: str) -> StandardisedFit:
        """Return the fit in standard coordinates, for the member `name`, which needs it whole."""
        fit = standardise(self.model._design, self.params)
        if fit.is_unknown.any():
            raise ValueError(f"`{name}` needs an estimate of every parameter: see `fit`'s warning")
        return fit

    def _transform_predict_exog(self, exog: Any, transform: bool = True) -> Any:
        """Return new rows as statsmodels' matrix, with their labels. Named columns are matched."""
        exog = with_plain_missing(exog, self.model._categories)
        names = list(map(str, self.model.exog_names[:-1]))
        # Names that statsmodels made up mean nothing. For pickles from before 0.3, we must guess.
        was_pandas = isinstance(self.model.data, PandasData)
        are_named = getattr(self.model, "_has_named_columns", was_pandas)
        if exog is not None and not (transform and hasattr(self.model, "formula")):
            is_frame = isinstance(exog, pd.DataFrame)
            if are_named and is_frame and sorted(map(str, exog)) == sorted(set(names)):
                exog = exog.rename(columns=str)[names]  # the same columns, in any order
            elif self.model.exog is None and np.ndim(exog) == 1:
                # After `remove_data`, statsmodels cannot tell one row from one column.
                exog = np.reshape(exog, (-1, 1) if len(names) == 1 else (1, -1))
        return super()._transform_predict_exog(exog, transform)

    @property
    def bse(self) -> Floats:
        """The standard errors. That of a parameter on the boundary is NaN."""
        errors = np.sqrt(np.diag(self.cov_params()))
        if self.params[-1] == 0:
            errors[-1] = np.nan
        return np.asarray(errors)

    @property
    def llr_pvalue(self) -> float:
        """The p-value of the model against a constant mean, or NaN if it has no constant."""
        return float(stats.chi2.sf(self.llr, self.df_model) if self.model.k_constant else np.nan)

    def cov_params(
        self,
        r_matrix: ArrayLike | None = None,
        column: ArrayLike | None = None,
        scale: float | None = None,
        cov_p: ArrayLike | None = None,
        other: ArrayLike | None = None,
    ) -> Any:
        # We take the covariance of combinations from its factors, which keep their digits.
        if scale is not None and (cov_p is not None or self.cov_type != "nonrobust"):
            warn("`scale` has no effect on a robust or a given covariance")
        plain = super().cov_params(r_matrix, column, scale, cov_p, other)
        if r_matrix is None or cov_p is not None or scale is not None:
            return plain
        covariance = self._covariance
        is_unknown = np.append(covariance.is_unknown[:-1], np.isnan(self.bse[-1]))
        rows = np.asarray(r_matrix, float)
        others = rows if other is None else np.asarray(other, float)
        return covariance._replace(is_unknown=is_unknown).between(rows, others)[()]

    def wald_test(
        self, r_matrix: Any, cov_p: Any = None, invcov: Any = None, *args: Any, **kwargs: Any
    ) -> Any:
        # A test of a parameter with no standard error gives NaN, where statsmodels would raise.
        errors = self.t_test(r_matrix, cov_p).sd
        if invcov is None and np.isnan(errors).any():
            invcov = np.full((errors.size, errors.size), np.nan)
        return super().wald_test(r_matrix, cov_p, invcov, *args, **kwargs)

    def _information_ratio(self, fit: StandardisedFit) -> Floats:
        """Return the robust covariance in standard coordinates, where the information is 1."""
        if self.cov_type == "nonrobust":
            return fit.scores.T @ fit.scores
        if "_covariance_parts" in vars(self):
            return self._covariance.standardised
        back = np.linalg.pinv(fit.to_params, 0)  # for pickles of format 1
        return np.asarray(back @ self.cov_params() @ back.T)

    @property
    def im_ratio(self) -> Floats:
        """The robust covariance times the information, with NaN for a parameter on the boundary."""
        fit = self._standardised("im_ratio")
        free = fit.to_params[: fit.scores.shape[1]]
        ratio = free @ self._information_ratio(fit) @ np.linalg.inv(free)
        return np.pad(ratio, (0, len(self.params) - len(free)), constant_values=np.nan)

    def info_criteria(self, crit: str, dk_params: float = 0) -> Any:
        # These two criteria invert the information, so we take them in standard coordinates.
        if crit.lower() not in ("tic", "gbic"):
            return super().info_criteria(crit, dk_params)
        ratio = self._information_ratio(self._standardised("info_criteria"))
        if crit.lower() == "tic":
            return 2 * (np.trace(ratio) + dk_params - self.llf)
        gbic = super().info_criteria("bic", dk_params) - np.linalg.slogdet(ratio)[1]
        return gbic, gbic + np.trace(ratio)

    def get_prediction(
        self,
        exog: Any = None,
        transform: bool = True,
        which: str = "mean",
        row_labels: Any = None,
        average: bool = False,
        agg_weights: ArrayLike | None = None,
        y_values: ArrayLike | None = None,
        *,
        exposure: ArrayLike | None = None,
        offset: ArrayLike | None = None,
        linear: bool | None = None,
    ) -> Any:
        which = "linear" if linear else which  # as statsmodels 0.14 allows
        exog, labels = self._transform_predict_exog(exog, transform)
        rows = _prediction.target_rows(self.model, self.params, exog, exposure, offset)
        counts = np.ravel(_prediction.counts_for(self.model, which, y_values))
        weights = as_column(1 if agg_weights is None else agg_weights, "agg_weights")
        if agg_weights is not None and not average:
            warn("`agg_weights` has no effect without average=True")
        if exog is None:
            labels = self.model.data.row_labels
        is_one_rows_chances = rows.linear.size == 1 and counts.size > 1
        has_line_per_row = not average and not is_one_rows_chances
        has_label_per_row = labels is not None and len(labels) == rows.linear.size
        if row_labels is None and has_line_per_row and has_label_per_row:
            row_labels = labels
        return _prediction.with_errors(
            rows,
            which,
            counts,
            weights * np.ones(rows.linear.size) if average else None,
            self._covariance,
            df=getattr(self, "df_resid_inference", self.df_resid),
            dist="t" if self.use_t else "norm",
            row_labels=row_labels,
        )

    def get_margeff(
        self,
        at: str = "overall",
        method: str = "dydx",
        atexog: Any = None,
        dummy: bool = False,
        count: bool = False,
    ) -> Margins:
        return Margins(self, (at, method, atexog, dummy, count))

    def get_influence(self) -> Influence:
        return Influence(self)

    def get_diagnostic(self, y_max: int | None = None) -> _diagnostic.Diagnostic:
        return _diagnostic.Diagnostic(self, y_max=y_max)

    def score_test(
        self,
        exog_extra: Any = None,
        params_constrained: ArrayLike | None = None,
        hypothesis: str = "joint",
        cov_type: str | None = None,
        cov_kwds: dict[str, Any] | None = None,
        k_constraints: int | None = None,
        observed: bool = True,
        **kwargs: Any,
    ) -> Any:
        cov_type = cov_type or self.cov_type
        kinds = ["nonrobust"] if exog_extra is None else ["nonrobust", "HC0"]
        if cov_type not in kinds or cov_kwds or not observed:
            raise NotImplementedError(
                'Here `score_test` takes the observed information, with cov_type="nonrobust" or, '
                'for `exog_extra`, "HC0"'
            )
        given = self.params if params_constrained is None else params_constrained
        params = self.model._as_params(given, "params_constrained")
        if exog_extra is None:
            return super().score_test(
                None, params, hypothesis, cov_type, None, k_constraints, **kwargs
            )
        if isinstance(exog_extra, tuple) or hypothesis != "joint" or k_constraints is not None:
            raise NotImplementedError(
                "Here `exog_extra` is one array of covariates for the mean, all tested jointly"
            )
        return _diagnostic.score_test(self.model, exog_extra, params, cov_type=cov_type, **kwargs)

    def remove_data(self) -> None:
        if self.model.exog is not None:
            self.summary()  # which computes and keeps the figures that need the data
            self.summary2()
        super().remove_data()

    def summary(self, *args: Any, **kwargs: Any) -> Any:
        summary = super().summary(*args, **kwargs)
        if self.params[-1] == 0:
            summary.add_extra_txt([boundary_note(self.model.exog_names[-1])])
        return summary

    def summary2(self, *args: Any, **kwargs: Any) -> Any:
        summary = super().summary2(*args, **kwargs)
        if self.params[-1] == 0:
            summary.add_text(boundary_note(self.model.exog_names[-1]))
        return summary


@pickled_from("polyaaeppli_scipy.regression")
class _LabelledResults(CountResultsWrapper):  # type: ignore[misc]  # statsmodels has no types
    """The results with pandas labels, and with our `cov_params`, which statsmodels' own skips."""

    def cov_params(self, *args: Any, **kwargs: Any) -> Any:
        matrix = self._results.cov_params(*args, **kwargs)
        selections = [*args[:2], kwargs.get("r_matrix"), kwargs.get("column")]
        is_whole = all(selection is None for selection in selections)
        return self.model.data.wrap_output(matrix, "cov") if is_whole else matrix
