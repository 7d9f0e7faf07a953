"""What the pickles of earlier releases lack, filled in as they open."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from statsmodels.base.data import PandasData
from statsmodels.tools.sm_exceptions import ValueWarning

from .._checks import warn
from ._formula import terms_of
from ._standard_coordinates import standardise

if TYPE_CHECKING:
    from ._base import Model
    from ._influence import Influence
    from ._results import _Results


def upgrade_model(model: Model) -> None:
    """Bring a model from before 0.5 up to date."""
    from ._models import PolyaAeppli, PolyaAeppliP  # not at the top, since they import this module

    if "_row_labels" not in vars(model):
        model._row_labels = None if model.exog is None else model.data.row_labels
        model._terms = terms_of(model, {}) if hasattr(model, "formula") else None
    if "_column_names" in vars(model):
        return
    names = [str(name) for name in model.exog_names[:-1]]
    # Before 0.3 nothing recorded whether statsmodels had made the names up, so we must guess.
    are_named = model.__dict__.pop("_has_named_columns", isinstance(model.data, PandasData))
    model._column_names = names if are_named else None
    if type(model) is PolyaAeppli and model.power is not None:
        model.__class__ = PolyaAeppliP
        model.exog_names.pop()
        model._name_last_parameter()
        warn(
            f"This PolyaAeppli was given power={model.power}, so it opens as the PolyaAeppliP that "
            "it is. The parameter that it called p is alpha.",
            ValueWarning,
        )


def upgrade_results(results: _Results) -> None:
    """Give results from before 0.5 their free directions, and those of format 1 their factors."""
    if "_free_directions" not in vars(results):
        model, none = results.model, np.empty((len(results.params) - 1, 0))
        results._free_directions = vars(model).get("_free_directions", none)
        if model.exog is not None and np.isnan(results.normalized_cov_params).any():
            fit = standardise(model._design, results.params)
            results._free_directions = fit.span.free_directions
    if "_covariance_parts" in vars(results):
        return
    matrix = results.cov_params()
    to_params, standardised = np.eye(len(matrix)), matrix
    # Only `im_ratio` and the criteria of a robust fit need true standard coordinates.
    if results.cov_type != "nonrobust" and results.model.exog is not None:
        to_params = standardise(results.model._design, results.params).to_params
        back = np.linalg.pinv(to_params, 0)
        standardised = back @ matrix @ back.T
    results._covariance_parts = to_params, standardised, np.isnan(np.diag(matrix))


def upgrade_influence(influence: Influence) -> None:
    """Take the two arrays out of the tuple that an influence from before 0.6 holds."""
    for name in ("_local", "_fit"):  # in 0.2.0, and after it
        if name in vars(influence):
            influence._to_params, influence._scores, *_ = influence.__dict__.pop(name)
