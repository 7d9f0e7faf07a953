"""Each row's influence on the fit, taken as one Newton step from the estimate."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats
from statsmodels.stats.outliers_influence import MLEInfluence

from .._arguments import Floats
from ._old_pickles import upgrade_influence

if TYPE_CHECKING:
    from ._results import _Results

_NO_VARIANCE = 1e-12  # as a share of the greatest: rounding


class Influence(MLEInfluence):  # type: ignore[misc]  # statsmodels has no types
    """statsmodels' measures of influence, computed in standard coordinates."""

    def __init__(self, results: _Results) -> None:
        fit = results._standardised("get_influence")
        # Plain arrays, so that a pickle does not depend on the fields of that class.
        self._to_params, self._scores = fit.to_params, fit.scores
        super().__init__(results, exog=fit.span.basis, hat_matrix_diag=fit.leverages())

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        upgrade_influence(self)

    @property
    def _steps(self) -> Floats:
        """The change in the estimates that each row causes, in standard coordinates."""
        return np.asarray(self._scores / (1 - self.hat_matrix_diag)[:, None])

    @property
    def d_params(self) -> Floats:
        """The estimates with each row, less the estimates without it."""
        return np.asarray(self._steps @ self._to_params.T)

    @property
    def cooks_distance(self) -> tuple[Floats, Floats]:
        """Each row's Cook's distance, and its p-value from the F distribution.

        The distance is the F statistic of `d_params`, under the fit's own covariance. It is NaN if
        that has no inverse, as with fewer clusters than parameters.
        """
        steps = self._steps
        if self.results.cov_type != "nonrobust":  # the plain covariance is the identity here
            variances, axes = np.linalg.eigh(np.nan_to_num(self.results._covariance.standardised))
            has_inverse = variances[0] > _NO_VARIANCE * variances[-1]
            steps = steps @ axes / (np.sqrt(variances) if has_inverse else np.nan)
        distances = np.mean(steps**2, axis=1)
        return distances, stats.f.sf(distances, steps.shape[1], self.results._df_of_tests)

    def summary_frame(self) -> pd.DataFrame:
        """Return a DataFrame of each row's influence. statsmodels' fails on numbered columns."""
        data = self.results.model.data
        table = pd.DataFrame(self.dfbetas, data.row_labels, [f"dfb_{name}" for name in data.xnames])
        return table.assign(
            cooks_d=self.cooks_distance[0],
            standard_resid=self.resid_studentized,
            hat_diag=self.hat_matrix_diag,
            dffits_internal=self.d_fittedvalues_scaled,
        )

    def resid_score(
        self, joint: bool = True, index: ArrayLike | None = None, studentize: bool = False
    ) -> Floats:
        """Return each row's score, scaled by the information. A p or alpha of 0 is left out."""
        if joint and index is None:
            scale = np.sqrt(1 - self.hat_matrix_diag) if studentize else 1
            return np.asarray(np.sum(self._scores**2, axis=1) / scale)
        index = np.arange(self._scores.shape[1]) if index is None else np.asarray(index)
        return np.asarray(super().resid_score(joint, index, studentize))

    def resid_score_factor(self) -> NoReturn:
        """Raise NotImplementedError, since a row's own curvature can have either sign."""
        raise NotImplementedError("There is no `resid_score_factor`; use `resid_studentized`")
