"""A fit in standard coordinates: those in which its information matrix is the identity.

Errors, tests and influence are all computed there. In the user's own coordinates the information
of, say, a cubic in the year cannot be inverted.
"""

from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from .._arguments import Floats, Mask
from ._design import Design, RowDistributions
from ._estimability import Span, separated_rows, span_of


class StandardisedFit(NamedTuple):
    """The likelihood near an estimate, which lies at the origin of the standard coordinates."""

    to_params: Floats  # a step in those coordinates moves the parameters by to_params @ step
    scores: Floats  # of each row, in those coordinates
    span: Span  # of the covariates, in the rows whose means have not run to 0
    distributions: RowDistributions
    is_concave: bool
    is_unknown: Mask  # the parameters with no standard error, apart from one held at the boundary

    def leverages(self) -> Floats:
        """Return the hat values of a generalised linear model, with weights mean^2 / variance."""
        lam, p = self.distributions.shapes()
        weighted_basis, _ = np.linalg.qr(self.span.basis * np.sqrt(lam / (1 + p))[:, None])
        return np.asarray(np.sum(weighted_basis**2, axis=1))


def standardise(design: Design, params: Floats, hold_p_or_alpha: bool = False) -> StandardisedFit:
    """Return the fit at `params` in standard coordinates.

    On the boundary p or alpha is always held, which leaves Poisson's model.
    """
    span = span_of(design.exog)
    is_separated = separated_rows(design.counts, span.basis)
    if is_separated.any():  # those rows say nothing, since their means have run to 0
        span = span_of(np.where(is_separated[:, None], 0, design.exog))
    rank = span.basis.shape[1]
    centred = design._replace(exog=span.basis, offset=design.exog @ params[:-1] + design.offset)
    origin = np.append(np.zeros(rank), params[-1])

    free = rank if hold_p_or_alpha or params[-1] == 0 else rank + 1
    _, hessian = centred.score_and_hessian(origin)
    try:
        to_basis, is_concave = np.linalg.inv(np.linalg.cholesky(-hessian[:free, :free])).T, True
    except np.linalg.LinAlgError:
        to_basis, is_concave = np.eye(free), False
    basis_to_params = np.pad(span.matrix, (0, 1))
    basis_to_params[-1, -1] = 1
    return StandardisedFit(
        to_params=basis_to_params[:, :free] @ to_basis,
        scores=centred.row_scores(origin)[:, :free] @ to_basis,
        span=span,
        distributions=centred.distributions(origin),
        is_concave=is_concave,
        is_unknown=np.append(span.is_dependent, False) | (not is_concave),
    )


class ScoreResults:
    """A fit known only by its rows' scores at the estimate, in standard coordinates.

    That is all that statsmodels' robust covariances and score tests ask. It is its own model.
    """

    def __init__(self, scores: Floats, endog: NDArray[Any] | None = None) -> None:
        self.scores, self.endog = scores, endog
        self.params = np.zeros(scores.shape[1])

    @property
    def model(self) -> Self:
        return self  # an attribute would be a cycle, which keeps the scores in memory

    def score_obs(self, params: Floats) -> Floats:
        return self.scores

    def score(self, params: Floats) -> Floats:
        return np.asarray(self.scores.sum(axis=0))

    def hessian(self, params: Floats) -> Floats:
        return -np.eye(self.scores.shape[1])
