"""Pólya-Aeppli regression, as a statsmodels count model."""

import contextlib as _contextlib
import typing as _typing
import warnings as _warnings

import numpy as _np

from . import _arguments, _counts, _derivatives, _distribution, _fit, _newton

try:
    from statsmodels.base import model as _base
    from statsmodels.discrete import discrete_model as _discrete
    from statsmodels.tools import sm_exceptions as _exceptions
except ModuleNotFoundError as _error:
    raise ImportError(
        "Regression needs statsmodels. Run `python -m pip install statsmodels`, or install this "
        "package with its extra: polyaaeppli-scipy[regression]."
    ) from _error

__all__ = ["PolyaAeppli"]

_Any: _typing.TypeAlias = _typing.Any
_Floats: _typing.TypeAlias = _arguments.Floats


def _require_exposure(exposure: _Any, allow_missing: bool = False) -> None:
    values = _arguments.as_floats(exposure, "exposure")
    bad = (values <= 0) | _np.isinf(values) | (_np.isnan(values) & (not allow_missing))
    _arguments.require({"`exposure` must be positive and finite": bad}, value=values)


class PolyaAeppli(_discrete.CountModel):
    """Counts whose log mean is linear in `exog`, with one `p` for all rows.

    The variance is the mean times ``(1 + p) / (1 - p)``. `params` are the coefficients, then `p`.
    The arguments are those of `statsmodels.api.NegativeBinomial`: the counts `endog`, the
    covariates `exog` (no constant is added), an `offset` to the log mean, a positive `exposure`
    that multiplies the mean, and `missing` as "none", "drop" or "raise".

    >>> from polyaaeppli_scipy.regression import PolyaAeppli
    >>> fit = PolyaAeppli([0, 4, 1, 9, 2, 13], [[1, 0]] * 3 + [[1, 1]] * 3).fit(disp=0)
    >>> fit.model.exog_names
    ['const', 'x1', 'p']
    """

    def __init__(
        self,
        endog: _Any,
        exog: _Any,
        offset: _Any = None,
        exposure: _Any = None,
        missing: str = "none",
        **kwargs: _Any,
    ) -> None:
        with _np.errstate(divide="ignore", invalid="ignore"):
            super().__init__(endog, exog, offset, exposure, missing, **kwargs)
        # Checked only now, when statsmodels has dropped any rows with missing values.
        if self.endog.ndim != 1:
            raise ValueError(f"`endog` must be one column, but its shape is {self.endog.shape}")
        _counts.require_counts(self.endog, "endog")
        if not _np.isfinite(getattr(self, "exposure", 0)).all():
            _require_exposure(exposure, allow_missing=missing == "drop")
        shift = _arguments.as_floats(getattr(self, "offset", 0), "offset")
        _arguments.require({"`offset` must be finite": ~_np.isfinite(shift)}, value=shift)
        self.exog_names.append("p")
        self.k_extra = 1

    def initialize(self) -> None:
        """Counts the degrees of freedom, whatever the scales of the covariates."""
        rank = _newton.orthonormalise(_arguments.as_floats(self.exog, "exog"))[0].shape[1]
        self.df_model, self.df_resid = rank - 1.0, float(len(self.exog) - rank)

    @property
    def _design(self) -> _newton.Design:
        offset = getattr(self, "offset", 0) + getattr(self, "exposure", 0)
        return _newton.Design(self.endog, self.exog, offset)

    def loglikeobs(self, params: _Any) -> _Floats:
        """The log-likelihood of each row."""
        return self._design.log_masses(_arguments.as_floats(params, "params"))

    def loglike(self, params: _Any) -> _Any:
        """The log-likelihood."""
        return self.loglikeobs(params).sum()

    def score_obs(self, params: _Any) -> _Floats:
        """The gradient of each row's log-likelihood."""
        params = _arguments.as_floats(params, "params")
        at = self.endog, self._design.lam(params), params[-1]
        by_coefficients = self.exog * _derivatives.mean_score(*at)[:, None]
        return _np.column_stack([by_coefficients, _derivatives.p_score(*at)])

    def score(self, params: _Any) -> _Any:
        """The gradient of the log-likelihood."""
        return self.score_obs(params).sum(axis=0)

    def hessian(self, params: _Any) -> _Floats:
        """The second derivatives of the log-likelihood."""
        return self._design.score_and_hessian(_arguments.as_floats(params, "params"))[1]

    def fit(
        self,
        start_params: _Any = None,
        method: str = "newton",
        maxiter: int = 100,
        full_output: bool = True,
        disp: bool = True,
        callback: _Any = None,
        cov_type: str = "nonrobust",
        cov_kwds: dict[str, _Any] | None = None,
        use_t: bool | None = None,
        warn_convergence: bool = True,
        **kwargs: _Any,
    ) -> _Any:
        """Fit by maximum likelihood. The arguments are those of statsmodels' count models.

        The optimiser is always Newton's method: `method`, `full_output` and the options of other
        optimisers are accepted, and have no effect. `maxiter` bounds both the Poisson fit that
        starts the search and the search itself.
        """
        if not self.endog.any():
            raise ValueError("`endog` is all zeros, so the log of its mean has no estimate")
        basis, matrix = _newton.orthonormalise(self.exog)
        design = self._design._replace(exog=basis)
        to_params = _np.pad(matrix, (0, 1))
        to_params[-1, -1] = 1
        start = None if start_params is None else self._start_in(basis, start_params)
        found = _newton.maximise(
            design, start, maxiter, lambda x: callback and callback(to_params @ x)
        )
        params = to_params @ found.params

        # At p = 0 the model is Poisson's, and so is every kind of covariance.
        is_poisson = params[-1] == 0
        free = slice(-1 if is_poisson else None)
        model = _discrete.Poisson(self.endog, self.exog, self._offsets()) if is_poisson else self
        information = -design.score_and_hessian(found.params)[1][free, free]
        cov = _covariance(information, to_params[free, free])
        fit = _base.LikelihoodModelResults(model, params[free], cov)
        fit.mle_settings = {"optimizer": "newton", "start_params": start_params, "maxiter": maxiter}
        fit.mle_retvals = {
            "converged": found.converged,
            "warnflag": int(not found.converged),
            "iterations": found.iterations,
            "fopt": -self.loglike(params) / len(self.endog),
        }
        results = _Results(model, fit, cov_type, cov_kwds, use_t)
        results.model, results.params = self, params
        for name in {"normalized_cov_params", "cov_params_default"} & vars(results).keys():
            setattr(results, name, _np.pad(getattr(results, name), (0, int(is_poisson))))

        if warn_convergence and not found.converged:
            message = "Maximum Likelihood optimization failed to converge. Check mle_retvals"
            _warnings.warn(message, _exceptions.ConvergenceWarning, stacklevel=2)
        if disp and found.converged:
            note = f" {_fit.BOUNDARY_NOTE}" if is_poisson else ""
            print(f"Converged in {found.iterations} iterations.{note}")
        return _discrete.CountResultsWrapper(results)

    def _offsets(self) -> _Floats:
        return _np.zeros(len(self.endog)) + self._design.offset

    def _start_in(self, basis: _Floats, start_params: _Any) -> _Floats:
        start = _arguments.as_floats(start_params, "start_params")
        size = self.exog.shape[1] + 1
        if start.shape != (size,) or not (_np.isfinite(start).all() and 0 <= start[-1] < 1):
            raise ValueError(f"`start_params` must be {size} finite numbers that end in 0 <= p < 1")
        return _np.append(basis.T @ (self.exog @ start[:-1]), start[-1])

    def fit_regularized(self, *args: _Any, **kwargs: _Any) -> _typing.NoReturn:
        """Not available: statsmodels' penalised optimisers do not keep `p` in its range."""
        raise NotImplementedError("PolyaAeppli has no penalised fit; use `fit`")

    def predict(
        self,
        params: _Any,
        exog: _Any = None,
        exposure: _Any = None,
        offset: _Any = None,
        which: str = "mean",
        y_values: _Any = None,
    ) -> _Any:
        """Each row's "mean", "linear" predictor, "var", or "prob" of each of `y_values`.

        `y_values` are by default the counts from 0 to the greatest in `endog`.
        """
        if which not in ("mean", "linear", "var", "prob"):
            raise ValueError(f'`which` must be "mean", "linear", "var" or "prob", not {which!r}')
        if exposure is not None:
            _require_exposure(exposure, allow_missing=True)
        params, exog = _np.asarray(params), None if exog is None else _np.atleast_2d(exog)
        linear = _np.asarray(super().predict(params, exog, exposure, offset, which="linear"))
        if which == "linear":
            return linear
        mean, p = _np.exp(linear), params[-1]
        if which == "prob":
            counts = _np.arange(self.endog.max() + 1) if y_values is None else y_values
            return _distribution.polyaaeppli.pmf(counts, mean[:, None] * (1 - p), p)
        return mean if which == "mean" else mean * (1 + p) / (1 - p)

    def get_distribution(
        self, params: _Any, exog: _Any = None, exposure: _Any = None, offset: _Any = None
    ) -> _Any:
        """The frozen `polyaaeppli` distribution of each row."""
        mean, p = self.predict(params, exog, exposure, offset), _np.asarray(params)[-1]
        return _distribution.polyaaeppli(mean * (1 - p), p)


def _covariance(information: _Floats, to_params: _Floats) -> _Floats:
    """Inverts the information on the orthonormal basis, where it is well conditioned."""
    size, rank = to_params.shape
    with _contextlib.suppress(_np.linalg.LinAlgError):
        if rank == size:
            half = to_params @ _np.linalg.inv(_np.linalg.cholesky(information)).T
            return _np.asarray(half @ half.T)
    message = "Inverting hessian failed, no bse or cov_params available"
    _warnings.warn(message, _exceptions.HessianInversionWarning, stacklevel=3)
    return _np.full((size, size), _np.nan)


class _Results(_discrete.CountResults):
    """At p = 0, `cov_params` treats p as fixed, so that tests of the coefficients still work."""

    @property
    def bse(self) -> _Floats:
        errors = _np.sqrt(_np.diag(self.cov_params()))
        return _np.append(errors[:-1], errors[-1] if self.params[-1] else _np.nan)

    def summary(self, *args: _Any, **kwargs: _Any) -> _Any:
        summary = super().summary(*args, **kwargs)
        if self.params[-1] == 0:
            summary.add_extra_txt([_fit.BOUNDARY_NOTE])
        return summary
