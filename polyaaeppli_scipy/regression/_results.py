"""The results of both models: statsmodels' own, mended where they would be wrong for ours."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats
from statsmodels.discrete.discrete_model import CountResults, CountResultsWrapper
from statsmodels.iolib import summary2
from statsmodels.iolib.summary import Summary
from statsmodels.stats.contrast import ContrastResults, MultiCompResult

from .._arguments import Floats, Mask
from .._checks import boundary_note
from .._distribution import PolyaAeppliFrozen, polyaaeppli
from .._pickling import pickled_from
from . import _diagnostic, _formula, _labels, _old_pickles, _prediction, _without_data
from ._covariance import Covariance
from ._help import fill_docstring
from ._influence import Influence
from ._inputs import with_plain_missing
from ._margins import Margins
from ._pairs import pairwise_tests
from ._standard_coordinates import StandardisedFit, standardise
from ._statsmodels_private import PredictionResultsBase

if TYPE_CHECKING:
    from ._base import Model


@pickled_from("polyaaeppli_scipy.regression")
class _Results(CountResults):  # type: ignore[misc]  # statsmodels has no types
    """The results of a fit, which are statsmodels' `CountResults` but for the members below."""

    model: Model
    _cache: dict[str, Any]
    _covariance_parts: tuple[Floats, Floats, Mask]
    _free_directions: Floats  # as columns, the changes of the coefficients that fit as well

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        _old_pickles.upgrade_results(self)

    @property
    def _covariance(self) -> Covariance:
        """The covariance of the estimates, in its factors."""
        return Covariance(*self._covariance_parts, self._free_directions)

    @property
    def _df_of_tests(self) -> float:
        """The degrees of freedom of t and F. With clusters they are not those of the residuals."""
        return float(vars(self).get("df_resid_inference", self.df_resid))

    def _standardised(self, name: str) -> StandardisedFit:
        """Return the fit in standard coordinates, for the member `name`, which needs it whole."""
        fit = standardise(self.model._design, self.params)
        if fit.is_unknown.any():
            raise ValueError(f"`{name}` needs an estimate of every parameter: see `fit`'s warning")
        return fit

    def _target_rows(
        self, exog: Any, transform: bool, exposure: ArrayLike | None, offset: ArrayLike | None
    ) -> tuple[_prediction.TargetRows, Any]:
        """Return the rows to predict for, and the labels of any new ones."""
        model = self.model
        exposure, offset = _labels.for_predicted_rows(model, exog, exposure=exposure, offset=offset)
        if exog is not None and transform and hasattr(model, "formula"):
            _formula.require_spec(model)
            exog = _formula.as_new_data(exog, model)
        elif exog is not None:
            exog = with_plain_missing(_labels.in_column_order(exog, "exog", model))
            if model.exog is None and np.ndim(exog) == 1:
                # After `remove_data`, statsmodels cannot tell one row from one column.
                exog = np.reshape(exog, (-1, 1) if len(self.params) == 2 else (1, -1))
        exog, labels = self._transform_predict_exog(exog, transform)
        rows = _prediction.target_rows(model, self.params, exog, exposure, offset)
        return rows.under(self._free_directions), labels

    @property
    def fittedvalues(self) -> Floats:
        """The linear predictor of the fitted rows, without their offset or exposure."""
        return np.asarray(self.predict(exposure=1, offset=0, which="linear"))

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

    @fill_docstring
    def cov_params(
        self,
        r_matrix: ArrayLike | None = None,
        column: ArrayLike | None = None,
        scale: float | None = None,
        cov_p: ArrayLike | None = None,
        other: ArrayLike | None = None,
    ) -> Any:
        """Return the covariance of the estimates, or of combinations of them.

        On the boundary it holds p or alpha fixed, so that tests of the coefficients still work.
        Combinations keep their digits however the columns are scaled.

        Parameters
        ----------
        r_matrix : array_like, optional
            A row of weights of the parameters for each combination. Labels are matched by name.
        column : int or array_like, optional
            The positions of the parameters to return.
        scale : float, optional
            A factor for the plain covariance.
        cov_p : array_like, optional
            Another covariance of the parameters to use.
        other : array_like, optional
            Other combinations, whose covariance with those of `r_matrix` is wanted.

        Returns
        -------
        ndarray or float
            A matrix, or a number for one parameter or one combination.

        %(example_fit)s
        >>> fit.cov_params().shape
        (3, 3)
        """
        r_matrix = _labels.in_parameter_order(r_matrix, "r_matrix", self.model)
        other = _labels.in_parameter_order(other, "other", self.model)
        cov_p = _labels.covariance_in_order(cov_p, self.model)
        if scale is not None and (cov_p is not None or self.cov_type != "nonrobust"):
            raise ValueError("`scale` has no effect on a robust or a given covariance")
        plain = super().cov_params(r_matrix, column, scale, cov_p, other)
        if r_matrix is None or cov_p is not None:
            return plain
        covariance = self._covariance
        is_unknown = np.append(covariance.is_unknown[:-1], np.isnan(self.bse[-1]))
        rows = np.asarray(r_matrix, float)
        others = rows if other is None else np.asarray(other, float)
        between = covariance._replace(is_unknown=is_unknown).between(rows, others)
        return between[()] * (1 if scale is None else scale)

    @fill_docstring
    def t_test(
        self, r_matrix: Any, cov_p: ArrayLike | None = None, use_t: bool | None = None
    ) -> ContrastResults:
        """Return a test of each linear hypothesis on its own.

        %(hypotheses)s
        use_t : bool, optional
            Whether to use Student's t. By default, as the fit does.

        Returns
        -------
        ContrastResults
            statsmodels' results, with `effect`, `sd` and `pvalue`.

        %(example_fit)s
        >>> fit.t_test([0, 1, 0]).effect.shape
        (1,)
        """
        test = super().t_test(_labels.constraints_in_order(r_matrix, self.model), cov_p, use_t)
        if self._free_directions.any():
            test.effect[np.isnan(test.sd).ravel()] = np.nan
        return test

    @fill_docstring
    def wald_test(
        self,
        r_matrix: Any,
        cov_p: ArrayLike | None = None,
        invcov: ArrayLike | None = None,
        *args: Any,
        **kwargs: Any,
    ) -> ContrastResults:
        """Return a joint test of linear hypotheses.

        It is NaN if one of them has no standard error, where statsmodels would raise.

        %(hypotheses)s
        invcov : array_like, optional
            The inverse of the covariance of the hypotheses.
        *args, **kwargs : optional
            statsmodels' `use_f`, `df_constraints` and `scalar`.

        Returns
        -------
        ContrastResults
            statsmodels' results, with `statistic` and `pvalue`.

        %(example_fit)s
        >>> print(fit.wald_test("const = 0, x1 = 0", scalar=True).pvalue < 0.05)
        True
        """
        r_matrix = _labels.constraints_in_order(r_matrix, self.model)
        cov_p = _labels.covariance_in_order(cov_p, self.model)
        errors = self.t_test(r_matrix, cov_p).sd
        if invcov is None and np.isnan(errors).any():
            invcov = np.full((errors.size, errors.size), np.nan)
        return super().wald_test(r_matrix, cov_p, invcov, *args, **kwargs)

    @fill_docstring
    def t_test_pairwise(
        self,
        term_name: str,
        method: str | list[str] = "hs",
        alpha: float = 0.05,
        factor_labels: Sequence[object] | None = None,
    ) -> MultiCompResult:
        """Return a test of each pair of a formula's categories. One that is NaN does not reject.

        Parameters
        ----------
        term_name : str
            A categorical term of the formula, such as "C(g)".
        method : str or list of str, default "hs"
            How to adjust the p-values, as in statsmodels' `multipletests`.
        alpha : float, default 0.05
            The level at which to reject.
        factor_labels : list, optional
            Other names for the categories, in their order.

        Returns
        -------
        MultiCompResult
            statsmodels' results, with `result_frame`.

        %(example_fit)s
        >>> from pandas import DataFrame
        >>> model = PolyaAeppli.from_formula("y ~ g", DataFrame({"y": [1, 8], "g": ["a", "b"]}))
        >>> list(model.fit(disp=0).t_test_pairwise("g").result_frame.index)
        ['b-a']
        """
        methods = [method] if isinstance(method, str) else method
        return pairwise_tests(self, term_name, methods, alpha, factor_labels)

    def _information_ratio(self, fit: StandardisedFit) -> Floats:
        """Return the robust covariance in standard coordinates, where the information is 1."""
        if self.cov_type == "nonrobust":
            return fit.scores.T @ fit.scores
        return self._covariance.standardised

    @property
    def im_ratio(self) -> Floats:
        """The robust covariance times the information, with NaN for a parameter on the boundary."""
        fit = self._standardised("im_ratio")
        free = fit.to_params[: fit.scores.shape[1]]
        ratio = free @ self._information_ratio(fit) @ np.linalg.inv(free)
        return np.pad(ratio, (0, len(self.params) - len(free)), constant_values=np.nan)

    @fill_docstring
    def info_criteria(self, crit: str, dk_params: float = 0) -> Any:
        """Return an information criterion.

        "tic" and "gbic" invert the information, so they are taken in standard coordinates.

        Parameters
        ----------
        crit : {"aic", "bic", "tic", "gbic"}
            Which criterion.
        dk_params : float, default 0
            A number to add to that of the parameters.

        Returns
        -------
        float or tuple
            The criterion. For "gbic" there are two: without and with the trace of `im_ratio`.

        %(example_fit)s
        >>> print(round(fit.info_criteria("aic") + 2 * fit.llf))
        6
        """
        if crit.lower() not in ("tic", "gbic"):
            return super().info_criteria(crit, dk_params)
        ratio = self._information_ratio(self._standardised("info_criteria"))
        if crit.lower() == "tic":
            return 2 * (np.trace(ratio) + dk_params - self.llf)
        gbic = super().info_criteria("bic", dk_params) - np.linalg.slogdet(ratio)[1]
        return gbic, gbic + np.trace(ratio)

    @fill_docstring
    def predict(
        self,
        exog: Any = None,
        transform: bool = True,
        exposure: ArrayLike | None = None,
        offset: ArrayLike | None = None,
        which: str = "mean",
        y_values: ArrayLike | None = None,
    ) -> Floats | pd.Series | pd.DataFrame:
        """Return each row's mean, linear predictor, variance, or chance of each count.

        Parameters
        ----------
        %(rows)s
        %(transform)s
        %(which)s

        Returns
        -------
        ndarray, Series or DataFrame
            One number for each row, or for "prob" a matrix of rows by counts. New rows from pandas
            keep their labels.

        %(example_fit)s
        >>> fit.predict([[1, 0]], exposure=[1, 3], which="linear").shape
        (2,)
        """
        rows, labels = self._target_rows(exog, transform, exposure, offset)
        values = _prediction.predict(
            rows, which, _prediction.counts_for(self.model, which, y_values)
        )
        if labels is None:
            return values
        return pd.Series(values, labels) if values.ndim == 1 else pd.DataFrame(values, labels)

    @fill_docstring
    def get_distribution(
        self,
        exog: Any = None,
        transform: bool = True,
        *,
        exposure: ArrayLike | None = None,
        offset: ArrayLike | None = None,
    ) -> PolyaAeppliFrozen:
        """Return the distribution of each row.

        Parameters
        ----------
        %(rows)s
        %(transform)s

        Returns
        -------
        PolyaAeppliFrozen
            A distribution whose parameters are arrays.

        %(example_fit)s
        >>> fit.get_distribution().sf(10).shape
        (6,)
        """
        rows, _ = self._target_rows(exog, transform, exposure, offset)
        return polyaaeppli(*rows.distributions.shapes())

    @fill_docstring
    def get_prediction(
        self,
        exog: Any = None,
        transform: bool = True,
        which: str = "mean",
        row_labels: Sequence[object] | pd.Index | None = None,
        average: bool = False,
        agg_weights: ArrayLike | None = None,
        y_values: ArrayLike | None = None,
        *,
        exposure: ArrayLike | None = None,
        offset: ArrayLike | None = None,
        linear: bool | None = None,
    ) -> PredictionResultsBase:
        """Return predictions with their standard errors, by the delta method.

        Unlike statsmodels' own, it can take several rows and several counts at once.

        Parameters
        ----------
        %(rows)s
        %(transform)s
        %(which)s
        row_labels : list, optional
            Labels for the rows of the result. By default, those of the data.
        average : bool, default False
            Whether to return the mean over the rows.
        agg_weights : array_like, optional
            Each row's weight in that mean. They are not scaled to any total.
        linear : bool, optional
            True stands for ``which="linear"``, as in statsmodels 0.14.

        Returns
        -------
        results
            statsmodels' results, with `predicted`, `se`, `conf_int` and `summary_frame`.

        %(example_fit)s
        >>> fit.get_prediction(which="prob", y_values=[0, 1]).se.shape
        (6, 2)
        """
        if linear and which not in ("mean", "linear"):
            raise ValueError(f"linear=True is at odds with which={which!r}")
        if agg_weights is not None and not average:
            raise ValueError("`agg_weights` has no effect without average=True")
        which = "linear" if linear else which
        (agg_weights,) = _labels.for_predicted_rows(self.model, exog, agg_weights=agg_weights)
        rows, labels = self._target_rows(exog, transform, exposure, offset)
        counts = np.ravel(_prediction.counts_for(self.model, which, y_values))
        if exog is None:
            labels = self.model.data.row_labels
        is_one_rows_chances = rows.linear.size == 1 and counts.size > 1
        has_line_per_row = not average and not is_one_rows_chances
        has_label_per_row = labels is not None and len(labels) == rows.linear.size
        if row_labels is None and has_line_per_row and has_label_per_row:
            row_labels = labels
        weights = _prediction.weights_for(rows, agg_weights) if average else None
        law = "t" if self.use_t else "norm"
        options = {"df": self._df_of_tests, "dist": law, "row_labels": row_labels}
        return _prediction.with_errors(rows, which, counts, weights, self._covariance, **options)

    @fill_docstring
    def get_margeff(
        self,
        at: str = "overall",
        method: str = "dydx",
        atexog: ArrayLike | dict[int, ArrayLike] | None = None,
        dummy: bool = False,
        count: bool = False,
    ) -> Margins:
        """Return the marginal effects of the covariates on the mean.

        They allow for the exposure, the offset and `use_t`, which statsmodels' own ignore. The
        effects of a variable that is in several columns, other than as its categories, are NaN.

        Parameters
        ----------
        at : {"overall", "mean", "median", "zero", "all"}
            The mean of the rows' effects, the effects at one typical row, or each row's own.
        method : {"dydx", "eyex", "dyex", "eydx"}
            Whether the mean, y, and the covariate, x, change by a unit, d, or in proportion, e.
        atexog : array_like or dict, optional
            Rows to use in place of the fitted ones, with named columns matched by name. A dict
            gives values for some columns, by their numbers.
        dummy, count : bool, default False
            Whether columns of 0 and 1, or of other whole numbers, change by a step. A category's
            step is from the reference category, and is NaN if the coding has none.

        Returns
        -------
        DiscreteMargins
            statsmodels' results, with `margeff`, `margeff_se` and `summary`.

        Raises
        ------
        ValueError
            If no column has an effect of its own.

        %(example_fit)s
        >>> fit.get_margeff(at="all").margeff.shape
        (6, 1)
        """
        return Margins(self, (at, method, atexog, dummy, count))

    @fill_docstring
    def get_influence(self) -> Influence:
        """Return each row's influence on the fit, taken as one Newton step from the estimate.

        Returns
        -------
        MLEInfluence
            statsmodels' measures, such as `cooks_distance`, but for `resid_score_factor`.

        Raises
        ------
        ValueError
            If a coefficient has no estimate.

        %(example_fit)s
        >>> print(fit.get_influence().hat_matrix_diag.sum().round(3))
        2.0
        """
        return Influence(self)

    @fill_docstring
    def get_diagnostic(self, y_max: int | None = None) -> _diagnostic.Diagnostic:
        """Return tests and plots of the fitted chances of the counts.

        Parameters
        ----------
        y_max : int, optional
            The greatest count in `probs_predicted`. By default, the greatest that was observed.

        Returns
        -------
        CountDiagnostic
            statsmodels' diagnostics, with a `test_chisquare_prob` that pools its cells.

        %(example_fit)s
        >>> fit.get_diagnostic(y_max=3).probs_predicted.shape
        (6, 4)
        """
        return _diagnostic.Diagnostic(self, y_max=y_max)

    @fill_docstring
    def score_test(
        self,
        exog_extra: ArrayLike | None = None,
        params_constrained: ArrayLike | None = None,
        hypothesis: str = "joint",
        cov_type: str | None = None,
        cov_kwds: dict[str, Any] | None = None,
        k_constraints: int | None = None,
        observed: bool = True,
        **kwargs: Any,
    ) -> Any:
        """Return the score test of further covariates of the mean, or of constrained parameters.

        Parameters
        ----------
        exog_extra : array_like, optional
            One array of further covariates, which are tested together. Its rows are matched by
            position.
        params_constrained : array_like, optional
            The parameters under the null hypothesis. By default, the estimates.
        hypothesis : str, default "joint"
            With `exog_extra`, it must be "joint".
        cov_type : str, optional
            "nonrobust" or, with `exog_extra`, "HC0". By default, that of the fit, with any
            `scaling_factor`.
        cov_kwds : None
            Any are refused.
        k_constraints : int, optional
            The number of constraints. It is needed without `exog_extra`, and refused with it.
        observed : bool, default True
            It must be True: the test takes the observed information.
        **kwargs : optional
            `return_object`, from statsmodels 0.15.

        Returns
        -------
        results
            statsmodels' results: the statistic, its p-value and its degrees of freedom.

        Raises
        ------
        NotImplementedError
            For an option that is refused.

        %(example_fit)s
        >>> statistic, pvalue, *_ = fit.score_test([0, 0, 1, 0, 1, 0])
        """
        scaling_factor = None if cov_type else self.cov_kwds.get("scaling_factor")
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
        return _diagnostic.score_test(
            self.model, exog_extra, params, scaling_factor, cov_type=cov_type, **kwargs
        )

    @fill_docstring
    def remove_data(self) -> None:
        """Remove every value and label of the rows, but keep what summaries and predictions need.

        Returns
        -------
        None
            The results and their model are changed in place.

        %(example_fit)s
        >>> fit.remove_data()
        >>> print(fit.model.exog)
        None
        """
        if self.model.exog is not None:
            self.summary()  # which computes and keeps the figures that need the data
            self.summary2()
        super().remove_data()
        model, data = self.model, self.model.data
        # statsmodels leaves the keywords, such as the exposure, and any null model with its rows.
        names = {*model._init_keys, "groups", "time", "res_null", "_optim_kwds_null"}
        for owner in (model.__dict__, self.__dict__, self.cov_kwds):
            for name in owner.keys() & (names - {"power", "formula"}):
                del owner[name]
        data.missing_idx = data.missing_row_idx = data.orig_endog = data.orig_exog = None
        model._row_labels = data._cache["row_labels"] = None
        self._cache = {name: value for name, value in self._cache.items() if np.isscalar(value)}
        _without_data.remove_the_frame(model)

    def _notes(self) -> list[str]:
        """Return the lines that our summaries have below statsmodels' tables."""
        name, power = self.model.exog_names[-1], self.model.power
        notes = []
        if power is not None:
            notes.append(f"The variance is mean + {name} * mean**power, with power = {power:g}.")
        if self.params[-1] == 0:
            notes.append(boundary_note(name))
        if self._free_directions.any():
            notes.append("The size of a coefficient that has no standard error is arbitrary.")
        return notes

    @fill_docstring
    def summary(self, *args: Any, **kwargs: Any) -> Summary:
        """Return statsmodels' summary, with notes of any power and of a fit on the boundary.

        Parameters
        ----------
        *args, **kwargs : optional
            statsmodels' `yname`, `xname`, `title`, `alpha` and `yname_list`.

        Returns
        -------
        Summary
            Tables to print, or to write as HTML, LaTeX or CSV.

        %(example_fit)s
        >>> len(fit.summary().tables)
        2
        """
        summary = super().summary(*args, **kwargs)
        if notes := self._notes():
            summary.add_extra_txt(notes)
        return summary

    @fill_docstring
    def summary2(self, *args: Any, **kwargs: Any) -> summary2.Summary:
        """Return statsmodels' other summary, with the notes of `summary`.

        Parameters
        ----------
        *args, **kwargs : optional
            statsmodels' `yname`, `xname`, `title`, `alpha` and `float_format`.

        Returns
        -------
        Summary
            Tables as DataFrames, to print or to write as HTML or LaTeX.

        %(example_fit)s
        >>> list(fit.summary2().tables[1].index)
        ['const', 'x1', 'p']
        """
        summary = super().summary2(*args, **kwargs)
        for note in self._notes():
            summary.add_text(note)
        return summary


@pickled_from("polyaaeppli_scipy.regression")
class _LabelledResults(CountResultsWrapper):  # type: ignore[misc]  # statsmodels has no types
    """The results with pandas labels, and with our `cov_params`, which statsmodels' own skips."""

    def cov_params(self, *args: Any, **kwargs: Any) -> Any:
        matrix = self._results.cov_params(*args, **kwargs)
        selections = [*args[:2], kwargs.get("r_matrix"), kwargs.get("column")]
        is_whole = all(selection is None for selection in selections)
        return self.model.data.wrap_output(matrix, "cov") if is_whole else matrix

    cov_params.__doc__ = _Results.cov_params.__doc__
