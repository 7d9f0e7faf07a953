"""How much each row moves the fit, by one Newton step from the estimate."""

from typing import Any, NoReturn

import numpy as np
import pandas as pd
from scipy import stats
from statsmodels.stats.outliers_influence import MLEInfluence

from .._arguments import Floats


class Influence(MLEInfluence):  # type: ignore[misc]  # statsmodels has no types
    def __init__(self, results: Any) -> None:
        self._local = results._local("get_influence")
        super().__init__(results, exog=self._local.basis, hat_matrix_diag=self._local.leverages())

    @property
    def _steps(self) -> Floats:
        return np.asarray(self._local.scores / (1 - self.hat_matrix_diag)[:, None])

    @property
    def d_params(self) -> Floats:
        """The estimates, less those without each row."""
        return np.asarray(self._steps @ self._local.to_params.T)

    @property
    def cooks_distance(self) -> tuple[Floats, Floats]:
        """The squared length of `d_params` in the information, a parameter; and its F tail."""
        distances = np.mean(self._steps**2, axis=1)
        return distances, stats.f.sf(distances, self._steps.shape[1], self.results.df_resid)

    def summary_frame(self) -> Any:
        """A DataFrame of each row's influence. statsmodels' own fails on numbered columns."""
        data = self.results.model.data
        table = pd.DataFrame(self.dfbetas, data.row_labels, [f"dfb_{name}" for name in data.xnames])
        return table.assign(
            cooks_d=self.cooks_distance[0],
            standard_resid=self.resid_studentized,
            hat_diag=self.hat_matrix_diag,
            dffits_internal=self.d_fittedvalues_scaled,
        )

    def resid_score(self, joint: bool = True, index: Any = None, studentize: bool = False) -> Any:
        """Each row's score, scaled by the information. A parameter on the boundary is left out."""
        if joint and index is None:
            scale = np.sqrt(1 - self.hat_matrix_diag) if studentize else 1
            return np.sum(self._local.scores**2, axis=1) / scale
        index = np.arange(self._local.scores.shape[1]) if index is None else np.asarray(index)
        return super().resid_score(joint, index, studentize)

    def resid_score_factor(self) -> NoReturn:
        """Not available: a row's own curvature can have either sign."""
        raise NotImplementedError("There is no `resid_score_factor`; use `resid_studentized`")
