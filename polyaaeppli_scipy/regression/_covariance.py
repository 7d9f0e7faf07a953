"""The covariance of the estimates, plain or robust."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from statsmodels.base.covtype import get_robustcov_results

from .._arguments import Floats, Mask
from ._covariance_options import checked_keywords, in_panel_order, kind_of
from ._estimability import undetermined_quantities
from ._standard_coordinates import ScoreResults, StandardisedFit

if TYPE_CHECKING:
    from ._base import Model

_FULL_LEVERAGE = 1 - 1e-10


class Covariance(NamedTuple):
    """The covariance of the estimates, kept as ``to_params @ standardised @ to_params.T``.

    The factors keep digits that their product loses. Pickles hold the first three fields, in order.
    """

    to_params: Floats
    standardised: Floats  # the covariance in standard coordinates
    is_unknown: Mask  # the parameters that leave no error to any combination that has them
    free_directions: Floats  # as columns, the changes of the coefficients that fit as well

    def is_undetermined(self, rows: Floats) -> Mask:
        """Return which entries of ``rows @ params`` differ between estimates that fit as well."""
        return undetermined_quantities(rows[..., :-1], self.free_directions)

    def _in_coordinates(self, rows: Floats) -> Floats:
        """Return the rows in standard coordinates, with NaN for a row that has no error."""
        touches_unknown = (rows[..., self.is_unknown] != 0).any(axis=-1)
        has_no_error = touches_unknown | self.is_undetermined(rows)
        return np.where(has_no_error[..., None], np.nan, rows @ self.to_params)

    def between(self, rows: Floats, others: Floats) -> Floats:
        """Return the covariance of ``rows @ params`` with ``others @ params``."""
        left, right = self._in_coordinates(rows), self._in_coordinates(others)
        return np.asarray(left @ self.standardised @ right.T)

    def matrix(self) -> Floats:
        """Return the covariance of the parameters themselves."""
        identity = np.eye(len(self.to_params))
        return self.between(identity, identity)

    def variances(self, rows: Floats) -> Floats:
        """Return the variance of each entry of ``rows @ params``."""
        moved = self._in_coordinates(rows)
        return np.asarray(np.sum((moved @ self.standardised) * moved, axis=-1))


def _inflation(kind: str, fit: StandardisedFit) -> Floats | float:
    """Return the factor of each row's squared score in HC1 to HC3. statsmodels leaves it out."""
    rows, size = fit.scores.shape
    if kind == "HC1":
        return rows / (rows - size) if rows > size else np.nan
    leverages = fit.leverages()
    if leverages.max() > _FULL_LEVERAGE:
        raise ValueError(
            f"{kind} is undefined, since row {leverages.argmax()} alone determines a "
            "coefficient. Use HC1."
        )
    return np.asarray((1 - leverages) ** (-1 if kind == "HC2" else -2))


def covariance_at(
    model: Model, fit: StandardisedFit, cov_type: str, cov_kwds: Mapping[str, Any], use_t: bool
) -> tuple[Covariance, dict[str, Any]]:
    """Return the covariance of the estimates, and what a robust one adds to the results."""
    kind = kind_of(cov_type)
    keywords = checked_keywords(model, kind, cov_kwds)
    scores = fit.scores
    is_unknown = np.full(len(fit.to_params), not fit.is_concave)
    plain = Covariance(fit.to_params, np.eye(scores.shape[1]), is_unknown, fit.span.free_directions)
    if kind == "nonrobust":
        return plain, {}
    if kind in ("HC1", "HC2", "HC3"):
        scores = (scores.T * np.sqrt(_inflation(kind, fit))).T
    if kind == "hac-panel":
        order, keywords["groups"] = in_panel_order(keywords["groups"], keywords.pop("time", None))
        scores = scores[order]
    robust = ScoreResults(scores)
    own = set(vars(robust))  # statsmodels reports by adding attributes
    get_robustcov_results(robust, kind, use_self=True, **({"use_t": use_t} | keywords))
    added = {name: x for name, x in vars(robust).items() if name not in own}
    if kind == "hac-groupsum" and "n_groups" in added:
        # statsmodels counts a unit wherever time steps back, so by the order of the rows.
        units = int(np.bincount(keywords["time"]).max())
        added |= {"n_groups": units, "df_resid_inference": units - 1}
    covariance = plain._replace(standardised=added["cov_params_default"])
    return covariance, added | {"cov_params_default": covariance.matrix()}
