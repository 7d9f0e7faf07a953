"""Marginal effects that allow for exposures and offsets."""

from types import SimpleNamespace
from typing import Any

import numpy as np
from statsmodels.discrete.discrete_margins import DiscreteMargins
from statsmodels.discrete.discrete_model import CountModel

from .._arguments import Floats, as_floats


class _Means:
    """What `DiscreteMargins` asks of a model. Its parameters are a `step` from the estimate."""

    _derivative_exog_helper = CountModel._derivative_exog_helper

    def __init__(self, results: Any, offset: Floats | float) -> None:
        self.exog, self.offset = results.model.exog, offset
        self.estimate, self.to_params = results.params[:-1], results._covariance.to_params[:-1]

    def predict(self, step: Floats, exog: Floats) -> Floats:
        return np.asarray(np.exp(exog @ self.estimate + exog @ self.to_params @ step + self.offset))

    def _scale(self, step: Floats, exog: Floats, method: str) -> Floats:
        return np.ones((len(exog), 1)) if "ey" in method else self.predict(step, exog)[:, None]

    def _derivative_predict(self, step: Floats, exog: Floats, method: str) -> Floats:
        return np.asarray(self._scale(step, exog, method) * (exog @ self.to_params))

    def _derivative_exog(
        self, step: Floats, exog: Floats, method: str, dummies: Any = None, counts: Any = None
    ) -> Any:
        effects = self._scale(step, exog, method) * (self.estimate + self.to_params @ step)
        effects = effects * exog if "ex" in method else effects
        return self._derivative_exog_helper(effects, step, exog, dummies, counts, method)


class Margins(DiscreteMargins):  # type: ignore[misc]  # statsmodels has no types
    """The offset plus the log of the exposure counts as a covariate with a coefficient of 1."""

    results: Any

    def get_margeff(
        self,
        at: str = "overall",
        method: str = "dydx",
        atexog: Any = None,
        dummy: bool = False,
        count: bool = False,
    ) -> None:
        results, design = self.results, self.results.model._design
        places: dict[str, Any] = {"mean": np.mean, "median": np.median, "zero": lambda _: 0.0}
        offset = places.get(at.lower(), np.asarray)(design.offset)
        if atexog is not None and not isinstance(atexog, dict):
            atexog = np.atleast_2d(as_floats(atexog, "atexog"))
            if np.ndim(offset) and len(atexog) != len(offset):  # at the mean exposure
                offset = np.log(np.mean(np.exp(offset)))
        covariance = results._covariance
        inner = covariance.inner * (np.nan if covariance.is_unknown.any() else 1)
        self.results = SimpleNamespace(
            model=_Means(results, offset), params=np.zeros(len(inner)), cov_params=lambda: inner
        )
        try:
            super().get_margeff(at, method, atexog, dummy, count)
        finally:
            self.results = results
