"""What the pickles of earlier releases lack, filled in as they open."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from statsmodels.base.data import PandasData
from statsmodels.tools.sm_exceptions import ValueWarning

from .._arguments import Floats, Mask
from .._checks import warn
from ._engines import spec_from
from ._formula import columns_of, spec_of, terms_and_codings
from ._standard_coordinates import standardise

if TYPE_CHECKING:
    from ._base import Model
    from ._influence import Influence
    from ._results import _Results


def upgrade_model(model: Model) -> None:
    """Bring a model from before 0.6 up to date."""
    if "_codings" not in vars(model) and hasattr(model, "formula"):
        _add_terms(model)
    if "_row_labels" not in vars(model):  # before 0.5
        model._row_labels = None if model.exog is None else model.data.row_labels
    if "_column_names" not in vars(model):  # before 0.4
        _add_names(model)


def _add_terms(model: Model) -> None:
    """Give a model the terms of its formula. If those cannot be had, it keeps any that it has."""
    frame, stored = getattr(model.data, "frame", None), model._terms or []
    model._terms, model._codings = stored, {}
    spec = spec_of(model)
    if spec is None and frame is not None:  # after `drop_cols`, or from another statsmodels
        spec = spec_from(model.formula, frame)
    if spec is None or not set(spec.column_names).issuperset(model.exog_names[:-1]):
        return
    variables = set(columns_of(frame))
    for _, of_term, _ in stored:  # 0.5.0 knew those from outside the data too
        variables.update(of_term)
    model._terms, model._codings = terms_and_codings(model, spec, variables)


def _add_names(model: Model) -> None:
    """Give a model the names of its columns, and the right name of its last parameter."""
    from ._models import PolyaAeppli, PolyaAeppliP  # not at the top, since they import this module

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
    """Bring results from before 0.6 up to date."""
    if "_free_directions" not in vars(results):  # before 0.5
        results._free_directions = _free_directions_of(results)
    if "_covariance_parts" not in vars(results):  # format 1
        results._covariance_parts = _covariance_parts_of(results)
    # Before 0.6 a coefficient with a part in a free direction counted as wholly unknown.
    to_params, standardised, is_unknown = results._covariance_parts
    if not is_unknown.all():
        is_free = np.append(results._free_directions.any(axis=1), False)
        results._covariance_parts = to_params, standardised, is_unknown & ~is_free


def _free_directions_of(results: _Results) -> Floats:
    """Return the free directions, from the data or as the model stored them."""
    model = results.model
    if model.exog is not None and np.isnan(results.normalized_cov_params).any():
        return standardise(model._design, results.params).span.free_directions
    none = np.empty((len(results.params) - 1, 0))
    return np.asarray(vars(model).get("_free_directions", none))


def _covariance_parts_of(results: _Results) -> tuple[Floats, Floats, Mask]:
    """Return the factors of a covariance that was stored only as a matrix."""
    matrix = results.cov_params()
    to_params, standardised = np.eye(len(matrix)), matrix
    # Only `im_ratio` and the criteria of a robust fit need true standard coordinates.
    if results.cov_type != "nonrobust" and results.model.exog is not None:
        to_params = standardise(results.model._design, results.params).to_params
        back = np.linalg.pinv(to_params, 0)
        standardised = back @ matrix @ back.T
    return to_params, standardised, np.isnan(np.diag(matrix))


def upgrade_influence(influence: Influence) -> None:
    """Take the two arrays out of the tuple that an influence from before 0.6 holds."""
    for name in ("_local", "_fit"):  # in 0.2.0, and after it
        if name in vars(influence):
            influence._to_params, influence._scores, *_ = influence.__dict__.pop(name)
