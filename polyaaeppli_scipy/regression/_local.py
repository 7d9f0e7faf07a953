"""The likelihood near an estimate, in coordinates whose information is the identity.

Errors, tests and influence are all taken there. In the user's own coordinates the information of,
say, a cubic in the year cannot be inverted.
"""

from typing import NamedTuple

import numpy as np

from .._arguments import Floats, Mask
from ._columns import separated_rows, span_of
from ._design import Design, Laws


class Local(NamedTuple):
    to_params: Floats  # a step in the coordinates moves the parameters by to_params @ step
    scores: Floats  # of each row
    basis: Floats  # of the covariates
    laws: Laws
    is_dependent: Mask  # for each coefficient
    is_infinite: Mask
    is_concave: bool

    @property
    def is_unknown(self) -> Mask:
        """The parameters that have no standard error, apart from one held at the boundary."""
        has_none = bool(self.is_dependent.any()) or not self.is_concave
        return np.asarray(np.append(self.is_infinite, False) | has_none)

    def leverages(self) -> Floats:
        """The hat values of a generalised linear model, whose weights are mean^2 / variance."""
        lam, p = self.laws.shapes()
        weighted = np.linalg.qr(self.basis * np.sqrt(lam / (1 + p))[:, None])[0]
        return np.asarray(np.sum(weighted**2, axis=1))


def expand(design: Design, params: Floats, hold_last: bool = False) -> Local:
    """At the boundary the last parameter is held, which leaves Poisson's model."""
    span = whole = span_of(design.exog)
    if (separated := separated_rows(design.counts, span.basis)).any():
        span = span_of(design.exog * ~separated[:, None])
    rank = span.basis.shape[1]
    centred = design._replace(exog=span.basis, offset=design.exog @ params[:-1] + design.offset)
    origin = np.append(np.zeros(rank), params[-1])
    free = slice(rank if hold_last or params[-1] == 0 else None)
    information = -centred.score_and_hessian(origin)[1][free, free]
    try:
        whiten, is_concave = np.linalg.inv(np.linalg.cholesky(information)).T, True
    except np.linalg.LinAlgError:
        whiten, is_concave = np.eye(len(information)), False
    to_params = np.pad(span.matrix, (0, 1))
    to_params[-1, -1] = 1
    return Local(
        to_params[:, free] @ whiten,
        centred.row_scores(origin)[:, free] @ whiten,
        span.basis,
        centred.laws(origin),
        whole.is_dependent,
        span.is_dependent & ~whole.is_dependent,
        is_concave,
    )
