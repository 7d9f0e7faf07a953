"""What the two models share."""

from __future__ import annotations

from collections.abc import Callable, Collection
from typing import Any, ClassVar, NoReturn, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from statsmodels.discrete.discrete_model import CountModel, CountResultsWrapper

from .._arguments import Floats, as_floats
from .._checks import refuse, require_counts
from .._distribution import PolyaAeppliFrozen, polyaaeppli
from . import _fitting, _prediction
from ._columns import span_of
from ._design import Design
from ._help import documented
from ._inputs import as_column, object_covariates, require_exposure, with_plain_missing
from ._results import _LabelledResults


class Model(CountModel):  # type: ignore[misc]  # statsmodels has no types
    power: float | None = None
    _last_name: ClassVar[str]
    _categories: Collection[object] = ()  # the columns of objects that a formula took as such

    def __init__(
        self,
        endog: ArrayLike,
        exog: ArrayLike,
        offset: ArrayLike | None = None,
        exposure: ArrayLike | None = None,
        missing: str = "none",
        **kwargs: Any,
    ) -> None:
        if exog is None:
            raise ValueError("`exog` is needed. For a constant alone, pass a column of ones.")
        offset, exposure = as_column(offset, "offset"), as_column(exposure, "exposure")
        if any(column is not None and column.ndim == 0 for column in (offset, exposure)):
            raise ValueError("`offset` and `exposure` must have a value for each row")
        endog, exog = with_plain_missing(endog), with_plain_missing(exog)
        with np.errstate(divide="ignore", invalid="ignore"):
            super().__init__(endog, exog, offset, exposure, missing, **kwargs)
        # Checked only now, when statsmodels has dropped any rows with missing values.
        if self.endog.ndim != 1:
            raise ValueError(f"`endog` must be one column, but its shape is {self.endog.shape}")
        require_counts(self.endog, "endog")
        if exposure is not None and not np.isfinite(self.exposure).all():
            require_exposure(exposure, allow_missing=missing == "drop")
        shift = as_floats(getattr(self, "offset", 0), "offset")
        refuse({"`offset` must be finite": ~np.isfinite(shift)}, value=shift)
        name = self._last_name
        while name in self.exog_names:
            name += "_"
        self.exog_names.append(name)
        self.k_extra = 1
        self._has_named_columns = isinstance(self.data.orig_exog, pd.DataFrame)

    @classmethod
    @documented
    def from_formula(cls, formula: str, data: Any, *args: Any, **kwargs: Any) -> Self:
        """The model for a formula such as ``"y ~ x + C(g)"``. Rows with gaps are dropped."""
        depth = kwargs.get("eval_env")
        if depth is None or (isinstance(depth, int) and depth >= 0):
            kwargs["eval_env"] = (1 if depth is None else depth) + 1  # look past this frame
        categories = object_covariates(formula, data)
        data = with_plain_missing(data, categories)
        model: Self = super().from_formula(formula, data, *args, **kwargs)
        model._categories = categories
        return model

    def initialize(self) -> None:
        """Count the degrees of freedom, whatever the scales of the covariates."""
        rank = span_of(as_floats(self.exog, "exog")).basis.shape[1]
        self.df_model, self.df_resid = rank - 1.0, float(len(self.exog) - rank)

    @property
    def _design(self) -> Design:
        if self.exog is None:
            raise ValueError("This needs the rows of the data, which `remove_data` has removed")
        offset = getattr(self, "offset", 0) + getattr(self, "exposure", 0)
        return Design(self.endog, self.exog, offset, self.power)

    def _as_params(self, params: ArrayLike, name: str = "params") -> Floats:
        array, size = as_floats(params, name), len(self.exog_names)
        if array.shape != (size,):
            raise ValueError(
                f"`{name}` must be {size} numbers, the coefficients and then {self._last_name}, "
                f"but its shape is {array.shape}"
            )
        return array

    @documented
    def loglikeobs(self, params: ArrayLike) -> Floats:
        """The log-likelihood of each row."""
        return self._design.log_masses(self._as_params(params))

    @documented
    def loglike(self, params: ArrayLike) -> np.float64:
        """The log-likelihood."""
        return np.float64(self.loglikeobs(params).sum())

    @documented
    def score_obs(self, params: ArrayLike) -> Floats:
        """The gradient of each row's log-likelihood."""
        return self._design.row_scores(self._as_params(params))

    @documented
    def score(self, params: ArrayLike) -> Floats:
        """The gradient of the log-likelihood."""
        return np.asarray(self.score_obs(params).sum(axis=0))

    @documented
    def hessian(self, params: ArrayLike) -> Floats:
        """The second derivatives of the log-likelihood."""
        return self._design.score_and_hessian(self._as_params(params))[1]

    @documented
    def information(self, params: ArrayLike) -> Floats:
        """The observed information: minus `hessian`."""
        return -self.hessian(params)

    @documented
    def fit(
        self,
        start_params: ArrayLike | None = None,
        method: str = "newton",
        maxiter: int = 100,
        full_output: bool = True,
        disp: bool = True,
        callback: Callable[[Floats], object] | None = None,
        cov_type: str = "nonrobust",
        cov_kwds: dict[str, Any] | None = None,
        use_t: bool | None = None,
        warn_convergence: bool = True,
        **kwargs: Any,
    ) -> CountResultsWrapper:
        """Fit by maximum likelihood. A warning names any column that has no estimate."""
        _fitting.check_options(method, kwargs)
        steps: list[Floats] = []

        def after_each_step(params: Floats) -> None:
            steps.append(params)
            if callback is not None:
                callback(params)

        found = _fitting.search(self, start_params, maxiter, after_each_step)
        results = _fitting.results_at(self, found, cov_type, cov_kwds or {}, use_t)
        if kwargs.get("retall"):
            results.mle_retvals["allvecs"] = steps
        results.mle_settings = {
            "optimizer": "newton",
            "start_params": start_params,
            "maxiter": maxiter,
        }
        _fitting.report(results, found, disp, warn_convergence)
        return _LabelledResults(results)

    @documented
    def predict(
        self,
        params: ArrayLike,
        exog: ArrayLike | None = None,
        exposure: ArrayLike | None = None,
        offset: ArrayLike | None = None,
        which: str = "mean",
        y_values: ArrayLike | None = None,
    ) -> Floats:
        """Each row's mean, linear predictor, variance, or chance of each count."""
        rows = _prediction.rows_of(self, params, exog, exposure, offset)
        return _prediction.predict(rows, which, _prediction.counts_for(self, which, y_values))

    @documented
    def get_distribution(
        self,
        params: ArrayLike,
        exog: ArrayLike | None = None,
        exposure: ArrayLike | None = None,
        offset: ArrayLike | None = None,
    ) -> PolyaAeppliFrozen:
        """The distribution of each row."""
        return polyaaeppli(*_prediction.rows_of(self, params, exog, exposure, offset).laws.shapes())

    def fit_regularized(self, *args: Any, **kwargs: Any) -> NoReturn:
        """Not available: statsmodels' penalised optimisers know nothing of the boundary."""
        raise NotImplementedError(f"{type(self).__name__} has no penalised fit; use `fit`")

    def cdf(self, X: ArrayLike) -> NoReturn:
        """Not available: a linear predictor alone does not give a row's distribution."""
        raise NotImplementedError("The model has no `cdf` or `pdf`; use `get_distribution`")

    cov_params_func_l1 = fit_regularized
    pdf = cdf
