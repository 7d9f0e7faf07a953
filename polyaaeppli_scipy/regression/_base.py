"""The base class of the two models."""

from __future__ import annotations

import sys
from collections.abc import Callable, Collection, Mapping
from typing import Any, ClassVar, NoReturn, Self

import numpy as np
from numpy.typing import ArrayLike
from statsmodels.discrete.discrete_model import CountModel, CountResultsWrapper

from .._arguments import Floats, as_floats
from .._checks import refuse, require_counts
from .._distribution import PolyaAeppliFrozen, polyaaeppli
from .._fit.labels import Labels
from . import _fitting, _formula, _labels, _old_pickles, _prediction, _without_data
from ._design import Design
from ._help import fill_docstring
from ._inputs import as_column, require_exposure, with_plain_missing
from ._results import _LabelledResults


class Model(CountModel):  # type: ignore[misc]  # statsmodels has no types
    """A count model whose log mean is linear in the covariates. A `power` of None means one p."""

    power: float | None = None
    _p_or_alpha: ClassVar[str]  # the name of the parameter that follows the coefficients
    _categories: Collection[object] = ()  # the columns of objects that a formula took as such
    _column_names: list[str] | None  # the user's own, and not any that statsmodels made up
    _row_labels: Labels  # likewise, perhaps with those of rows that were dropped
    _terms: list[_formula.Term] | None = None  # of any formula
    _codings: Mapping[str, _formula.Coding] = {}  # of its categorical terms, by name
    _made_up_rows: dict[str, Any] | None = None  # for the formula, after `remove_data`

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
        kwargs["check_rank"] = False  # `fit` checks it, whatever the scales of the covariates
        if unknown := sorted(kwargs.keys() - {*self._kwargs_allowed, "check_rank"}):
            cure = ". For `power`, use `PolyaAeppliP`" if "power" in unknown else ""
            raise TypeError(f"{type(self).__name__} does not take: {', '.join(unknown)}{cure}")
        self._row_labels = _labels.check_rows(
            None, exog=exog, endog=endog, offset=offset, exposure=exposure
        )
        self._column_names = _labels.column_names(exog)
        offset = None if offset is None else as_column(offset, "offset")
        exposure = None if exposure is None else as_column(exposure, "exposure")
        if any(column is not None and column.ndim == 0 for column in (offset, exposure)):
            raise ValueError("`offset` and `exposure` must have a value for each row")
        endog, exog = with_plain_missing(endog), with_plain_missing(exog)
        with np.errstate(divide="ignore", invalid="ignore"):
            super().__init__(endog, exog, offset, exposure, missing, **kwargs)
        if self.endog.ndim != 1:
            raise ValueError(f"`endog` must be one column, but its shape is {self.endog.shape}")
        require_counts(self.endog, "endog")
        if exposure is not None and not np.isfinite(self.exposure).all():
            require_exposure(exposure, allow_missing=missing == "drop")
        shift = as_floats(getattr(self, "offset", 0), "offset")
        refuse({"`offset` must be finite": ~np.isfinite(shift)}, value=shift)
        self._name_last_parameter()
        self.k_extra = 1

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"data": _without_data.data_to_store(self)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        _old_pickles.upgrade_model(self)
        _without_data.restore_spec(self)
        _formula.forget_if_columns_differ(self)

    def _get_init_kwds(self) -> dict[str, Any]:
        """Return the null model's keywords. A stored model can list others, which are refused."""
        stored = super()._get_init_kwds()
        return {name: stored[name] for name in stored.keys() & {"offset", "exposure", "power"}}

    def _name_last_parameter(self) -> None:
        """Add the name of p or alpha to those of the coefficients."""
        name = self._p_or_alpha
        while name in self.exog_names:  # a covariate has that name
            name += "_"
        self.exog_names.append(name)

    @classmethod
    @fill_docstring
    def from_formula(
        cls,
        formula: str,
        data: Any,
        subset: Any = None,
        drop_cols: Collection[str] | None = None,
        offset: ArrayLike | None = None,
        exposure: ArrayLike | None = None,
        **kwargs: Any,
    ) -> Self:
        """Return the model for a formula such as ``"y ~ x + C(g)"``. Rows with gaps are dropped.

        Parameters
        ----------
        formula : str
            The counts, a tilde, and the covariates.
        data : DataFrame
            The columns that the formula names.
        subset : array_like, optional
            The rows to use, as ``data.loc`` takes them: a mask, or a list of labels.
        drop_cols : list of str, optional
            Columns of the formula's matrix to leave out.
        offset, exposure : array_like, optional
            As in the model's constructor. They have a value for each row of `data`, or of `subset`.
        **kwargs : optional
            The model's other arguments, and statsmodels' `eval_env`.

        Returns
        -------
        model
            A model of this class.

        %(bad_data)s

        Examples
        --------
        >>> from pandas import DataFrame
        >>> from polyaaeppli_scipy.regression import PolyaAeppli
        >>> data = DataFrame({"y": [0, 4], "x": [0, 1]})
        >>> PolyaAeppli.from_formula("y ~ x", data).exog_names
        ['Intercept', 'x', 'p']
        """
        scope = kwargs.get("eval_env")  # the names that the formula sees, or how many frames up
        if scope is None or (isinstance(scope, int) and scope >= 0):
            depth = 1 if scope is None else scope
            scope = sys._getframe(depth).f_globals | dict(sys._getframe(depth).f_locals)
            kwargs["eval_env"] = depth + 1  # look past this frame
        rows = _labels.row_labels(data)
        columns = {"offset": offset, "exposure": exposure}
        if subset is not None:  # statsmodels would take the subset of `data` alone
            chosen = _labels.chosen_rows(data, subset)
            for name, values in columns.items():
                if values is not None:
                    columns[name] = _labels.for_chosen_rows(values, name, rows, chosen)
            rows = rows[chosen]
        of_counts, of_covariates = _formula.names_by_side(formula)
        outside = _formula.outside_variables(of_counts | of_covariates, data, scope)
        rows = _labels.check_rows(rows, **outside | columns)
        kwargs |= {name: as_column(x, name) for name, x in columns.items() if x is not None}
        data = _formula.as_data(data, _formula.object_covariates(data, of_counts))
        categories = _formula.object_covariates(data, of_counts)  # now also booleans with gaps
        if drop_cols is not None:
            known = super().from_formula(formula, data, subset, **kwargs).exog_names[:-1]
            if not set(drop_cols) <= set(known):
                raise ValueError(f"`drop_cols` must be a list of some of the columns {known}")
        model: Self = super().from_formula(formula, data, subset, drop_cols, **kwargs)
        model._categories, model._row_labels = categories, rows
        spec, variables = _formula.spec_of(model), _formula.variables_of(model, outside)
        model._terms, model._codings = _formula.terms_and_codings(model, spec, variables)
        _formula.forget_if_columns_differ(model)
        return model

    @property
    def _design(self) -> Design:
        """The data of the model, with the exposure joined to the offset."""
        if self.exog is None:
            raise ValueError("This needs the rows of the data, which `remove_data` has removed")
        offset = getattr(self, "offset", 0) + getattr(self, "exposure", 0)
        return Design(self.endog, self.exog, offset, self.power)

    def _as_params(self, params: ArrayLike, name: str = "params") -> Floats:
        """Return the parameters in float64, or raise a ValueError if their number is wrong."""
        array = as_floats(_labels.in_parameter_order(params, name, self), name)
        size = len(self.exog_names)
        if array.shape != (size,):
            raise ValueError(
                f"`{name}` must be {size} numbers, the coefficients and then {self._p_or_alpha}, "
                f"but its shape is {array.shape}"
            )
        return array

    @fill_docstring
    def loglikeobs(self, params: ArrayLike) -> Floats:
        """Return the log-likelihood of each row.

        %(params)s

        Returns
        -------
        ndarray
            One number for each row.

        %(errors_and_model)s
        >>> model.loglikeobs([0, 0]).round(3)
        array([-1.   , -1.   , -1.693])
        """
        return self._design.log_masses(self._as_params(params))

    @fill_docstring
    def loglike(self, params: ArrayLike) -> np.float64:
        """Return the log-likelihood.

        %(params)s

        Returns
        -------
        float
            The sum over the rows.

        %(errors_and_model)s
        >>> print(model.loglike([0, 0]).round(3))
        -3.693
        """
        return np.float64(self.loglikeobs(params).sum())

    @fill_docstring
    def score_obs(self, params: ArrayLike) -> Floats:
        """Return the gradient of each row's log-likelihood.

        %(params)s

        Returns
        -------
        ndarray
            A matrix of rows by parameters.

        %(errors_and_model)s
        >>> model.score_obs([0, 0]).shape
        (3, 2)
        """
        return self._design.row_scores(self._as_params(params))

    @fill_docstring
    def score(self, params: ArrayLike) -> Floats:
        """Return the gradient of the log-likelihood.

        %(params)s

        Returns
        -------
        ndarray
            One number for each parameter.

        %(errors_and_model)s
        >>> print(model.score([0, 0])[1].round(3))
        -1.0
        """
        return np.asarray(self.score_obs(params).sum(axis=0))

    @fill_docstring
    def hessian(self, params: ArrayLike) -> Floats:
        """Return the second derivatives of the log-likelihood.

        %(params)s

        Returns
        -------
        ndarray
            A square matrix.

        %(errors_and_model)s
        >>> print(model.hessian([0, 0])[0, 0].round(3))
        -3.0
        """
        _, hessian = self._design.score_and_hessian(self._as_params(params))
        return hessian

    @fill_docstring
    def information(self, params: ArrayLike) -> Floats:
        """Return the observed information: minus `hessian`.

        %(params)s

        Returns
        -------
        ndarray
            A square matrix.

        %(errors_and_model)s
        >>> print(model.information([0, 0])[0, 0].round(3))
        3.0
        """
        return -self.hessian(params)

    @fill_docstring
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
        """Fit by maximum likelihood. A warning names any coefficient that runs to infinity.

        Parameters
        ----------
        start_params : array_like, optional
            Another place to search from.
        method, full_output : optional
            They have no effect: the search is always Newton's method, and all output is kept.
        maxiter : int, default 100
            The most steps for a first Poisson fit, and for each search after it.
        disp : bool, default True
            Whether to print a line on convergence.
        callback : callable, optional
            It is called with the parameters after each step.
        cov_type : str, default "nonrobust"
            Or "HC0" to "HC3", "cluster", "HAC", "hac-panel" or "hac-groupsum".
        cov_kwds : dict, optional
            The options of `cov_type`, as in statsmodels, such as `groups`.
        use_t : bool, optional
            Whether tests use Student's t.
        warn_convergence : bool, default True
            Whether to warn if the search fails.
        **kwargs : optional
            ``retall=True`` keeps the parameters after each step in ``mle_retvals["allvecs"]``.
            Other optimisers' tolerances have no effect. Anything else, as `bounds`, is refused.

        Returns
        -------
        CountResultsWrapper
            statsmodels' results, with `params`, `bse` and `summary`.

        Raises
        ------
        ValueError
            If the counts are all zero, a column is a combination of others, or an option is bad.

        %(example_fit)s
        >>> fit.model.fit(disp=False, cov_type="HC1").cov_type
        'HC1'
        """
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
        results.mle_settings = dict(optimizer="newton", start_params=start_params, maxiter=maxiter)
        _fitting.report(results, found, disp, warn_convergence)
        return _LabelledResults(results)

    @fill_docstring
    def predict(
        self,
        params: ArrayLike,
        exog: ArrayLike | None = None,
        exposure: ArrayLike | None = None,
        offset: ArrayLike | None = None,
        which: str = "mean",
        y_values: ArrayLike | None = None,
    ) -> Floats:
        """Return each row's mean, linear predictor, variance, or chance of each count.

        %(params)s
        %(rows)s
        %(which)s

        Returns
        -------
        ndarray
            One number for each row. For "prob", a matrix of rows by counts.

        %(errors_and_model)s
        >>> model.predict([0, 0.5], which="var")
        array([3., 3., 3.])
        """
        rows = _prediction.target_rows(self, params, exog, exposure, offset)
        return _prediction.predict(rows, which, _prediction.counts_for(self, which, y_values))

    @fill_docstring
    def get_distribution(
        self,
        params: ArrayLike,
        exog: ArrayLike | None = None,
        exposure: ArrayLike | None = None,
        offset: ArrayLike | None = None,
    ) -> PolyaAeppliFrozen:
        """Return the distribution of each row.

        %(params)s
        %(rows)s

        Returns
        -------
        PolyaAeppliFrozen
            A distribution whose parameters are arrays.

        %(errors_and_model)s
        >>> model.get_distribution([0, 0.5], [[1]], exposure=4).mean()
        array([4.])
        """
        rows = _prediction.target_rows(self, params, exog, exposure, offset)
        return polyaaeppli(*rows.distributions.shapes())

    def fit_regularized(self, *args: Any, **kwargs: Any) -> NoReturn:
        """Raise NotImplementedError: statsmodels' penalised fits know nothing of the boundary."""
        raise NotImplementedError(f"{type(self).__name__} has no penalised fit; use `fit`")

    def cdf(self, X: ArrayLike) -> NoReturn:
        """Raise NotImplementedError: a linear predictor alone gives no row its distribution."""
        raise NotImplementedError("The model has no `cdf` or `pdf`; use `get_distribution`")

    cov_params_func_l1 = fit_regularized
    pdf = cdf
