"""The base class of the two models."""

from __future__ import annotations

from collections.abc import Callable, Collection
from typing import Any, ClassVar, NoReturn, Self

import numpy as np
from numpy.typing import ArrayLike
from statsmodels.discrete.discrete_model import CountModel, CountResultsWrapper

from .._arguments import Floats, as_floats
from .._checks import refuse, require_counts
from .._distribution import PolyaAeppliFrozen, polyaaeppli
from . import _fitting, _labels, _old_pickles, _prediction
from ._design import Design
from ._estimability import span_of
from ._help import fill_docstring
from ._inputs import as_column, object_covariates, require_exposure, warn, with_plain_missing
from ._results import _LabelledResults


class Model(CountModel):  # type: ignore[misc]  # statsmodels has no types
    """A count model whose log mean is linear in the covariates. A `power` of None means one p."""

    power: float | None = None
    _p_or_alpha: ClassVar[str]  # the name of the parameter that follows the coefficients
    _categories: Collection[object] = ()  # the columns of objects that a formula took as such
    _column_names: list[str] | None  # the user's own, and not any that statsmodels made up
    _free_directions: Floats | None = None  # of the coefficients, if columns depend on each other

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
        kwargs = self._known_keywords(kwargs)
        as_given = {"exog": exog, "endog": endog, "offset": offset, "exposure": exposure}
        self._column_names = _labels.column_names(exog)
        offset = None if offset is None else as_column(offset, "offset")
        exposure = None if exposure is None else as_column(exposure, "exposure")
        if any(column is not None and column.ndim == 0 for column in (offset, exposure)):
            raise ValueError("`offset` and `exposure` must have a value for each row")
        endog, exog = with_plain_missing(endog), with_plain_missing(exog)
        with np.errstate(divide="ignore", invalid="ignore"):
            super().__init__(endog, exog, offset, exposure, missing, **kwargs)
        # Checked only now, when statsmodels has refused pandas counts and covariates whose labels
        # differ, and has dropped any rows with missing values.
        _labels.check_rows(None, (), **as_given)
        if self.endog.ndim != 1:
            raise ValueError(f"`endog` must be one column, but its shape is {self.endog.shape}")
        require_counts(self.endog, "endog")
        if exposure is not None and not np.isfinite(self.exposure).all():
            require_exposure(exposure, allow_missing=missing == "drop")
        shift = as_floats(getattr(self, "offset", 0), "offset")
        refuse({"`offset` must be finite": ~np.isfinite(shift)}, value=shift)
        self._name_last_parameter()
        self.k_extra = 1

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        _old_pickles.upgrade_model(self)

    def _known_keywords(self, kwargs: dict[str, Any]) -> dict[str, Any]:
        """Return the keywords that statsmodels knows. It would set any other as an attribute."""
        if kwargs.get("power") is not None:
            raise TypeError("`PolyaAeppli` has one p for all rows. For `power`, use `PolyaAeppliP`")
        known = {*self._kwargs_allowed, "check_rank"}
        if unknown := [name for name in kwargs if name not in known]:
            warn(f"The model has not used these unknown keywords: {', '.join(unknown)}")
        return {name: value for name, value in kwargs.items() if name in known}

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

        Raises
        ------
        %(bad_data)s

        Examples
        --------
        >>> from pandas import DataFrame
        >>> from polyaaeppli_scipy.regression import PolyaAeppli
        >>> data = DataFrame({"y": [0, 4], "x": [0, 1]})
        >>> PolyaAeppli.from_formula("y ~ x", data).exog_names
        ['Intercept', 'x', 'p']
        """
        depth = kwargs.get("eval_env")  # how many frames up the formula looks for its names
        if depth is None or (isinstance(depth, int) and depth >= 0):
            kwargs["eval_env"] = (1 if depth is None else depth) + 1  # look past this frame
        if subset is not None and not hasattr(data, "loc"):
            raise TypeError("With `subset`, `data` must be a pandas DataFrame")
        for name, values in {"offset": offset, "exposure": exposure}.items():
            if values is not None:  # statsmodels would take the subset of `data` alone
                kwargs[name] = _labels.for_formula_rows(values, name, data, subset)
        categories = object_covariates(formula, data)
        data = with_plain_missing(data, categories)
        model: Self = super().from_formula(formula, data, subset, drop_cols, **kwargs)
        model._categories = categories
        return model

    def initialize(self) -> None:
        """Count the degrees of freedom, whatever the scales of the covariates."""
        span = span_of(as_floats(self.exog, "exog"))
        rank = span.basis.shape[1]
        self.df_model, self.df_resid = rank - 1.0, float(len(self.exog) - rank)
        if rank < self.exog.shape[1]:  # kept, since predictions need them after `remove_data`
            self._free_directions = span.free_directions()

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

        Parameters
        ----------
        %(params)s

        Returns
        -------
        ndarray
            One number for each row.

        Raises
        ------
        %(bad_shape)s

        Examples
        --------
        %(model)s
        >>> model.loglikeobs([0, 0]).round(3)
        array([-1.   , -1.   , -1.693])
        """
        return self._design.log_masses(self._as_params(params))

    @fill_docstring
    def loglike(self, params: ArrayLike) -> np.float64:
        """Return the log-likelihood.

        Parameters
        ----------
        %(params)s

        Returns
        -------
        float
            The sum over the rows.

        Raises
        ------
        %(bad_shape)s

        Examples
        --------
        %(model)s
        >>> print(model.loglike([0, 0]).round(3))
        -3.693
        """
        return np.float64(self.loglikeobs(params).sum())

    @fill_docstring
    def score_obs(self, params: ArrayLike) -> Floats:
        """Return the gradient of each row's log-likelihood.

        Parameters
        ----------
        %(params)s

        Returns
        -------
        ndarray
            A matrix of rows by parameters.

        Raises
        ------
        %(bad_shape)s

        Examples
        --------
        %(model)s
        >>> model.score_obs([0, 0]).shape
        (3, 2)
        """
        return self._design.row_scores(self._as_params(params))

    @fill_docstring
    def score(self, params: ArrayLike) -> Floats:
        """Return the gradient of the log-likelihood.

        Parameters
        ----------
        %(params)s

        Returns
        -------
        ndarray
            One number for each parameter.

        Raises
        ------
        %(bad_shape)s

        Examples
        --------
        %(model)s
        >>> print(model.score([0, 0])[1].round(3))
        -1.0
        """
        return np.asarray(self.score_obs(params).sum(axis=0))

    @fill_docstring
    def hessian(self, params: ArrayLike) -> Floats:
        """Return the second derivatives of the log-likelihood.

        Parameters
        ----------
        %(params)s

        Returns
        -------
        ndarray
            A square matrix.

        Raises
        ------
        %(bad_shape)s

        Examples
        --------
        %(model)s
        >>> print(model.hessian([0, 0])[0, 0].round(3))
        -3.0
        """
        _, hessian = self._design.score_and_hessian(self._as_params(params))
        return hessian

    @fill_docstring
    def information(self, params: ArrayLike) -> Floats:
        """Return the observed information: minus `hessian`.

        Parameters
        ----------
        %(params)s

        Returns
        -------
        ndarray
            A square matrix.

        Raises
        ------
        %(bad_shape)s

        Examples
        --------
        %(model)s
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
        """Fit by maximum likelihood. A warning names any column that has no estimate.

        Parameters
        ----------
        start_params : array_like, optional
            Another place to search from.
        method : str, optional
            It has no effect: the search is always Newton's method.
        maxiter : int, default 100
            The most steps for a first Poisson fit, and for each search after it.
        full_output : bool, optional
            It has no effect: all output is kept.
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
            Other optimisers' options have no effect, and unknown ones get a warning.

        Returns
        -------
        CountResultsWrapper
            statsmodels' results, with `params`, `bse` and `summary`.

        Raises
        ------
        ValueError
            If the counts are all zero, or an option is invalid.

        Examples
        --------
        %(model)s
        >>> model.fit(disp=False).predict().round(3)
        array([1., 1., 1.])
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
        results.mle_settings = {
            "optimizer": "newton",
            "start_params": start_params,
            "maxiter": maxiter,
        }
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

        Parameters
        ----------
        %(params)s
        %(rows)s
        %(which)s

        Returns
        -------
        ndarray
            One number for each row. For "prob", a matrix of rows by counts.

        Raises
        ------
        %(bad_shape)s

        Examples
        --------
        %(model)s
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

        Parameters
        ----------
        %(params)s
        %(rows)s

        Returns
        -------
        PolyaAeppliFrozen
            A distribution whose parameters are arrays.

        Raises
        ------
        %(bad_shape)s

        Examples
        --------
        %(model)s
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
