"""Which columns have a marginal effect, and which of them step from one category to another."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .._arguments import Floats
from ._statsmodels_private import dummy_columns

if TYPE_CHECKING:
    from ._base import Model
    from ._formula import Term


class NoEffect(NamedTuple):
    """Columns that have no effect, and why."""

    columns: list[int]
    reason: str

    def note(self, names: list[str]) -> str:
        """Return the line for a summary, given the names of the model's columns."""
        listed = ", ".join(str(names[column]) for column in self.columns)
        return f"NaN for {listed}. {self.reason}"


def _has_reference(block: Floats) -> bool:
    """Return whether each column marks one category, and one more category is 0 in them all."""
    marks = block.sum(axis=1)
    return bool(np.isin(block, [0, 1]).all() and marks.max() == 1 and marks.min() == 0)


def _sharing_a_variable(terms: list[Term]) -> NoEffect:
    """Return the columns that a variable cannot move alone. Its categories count as one column."""
    uses: Counter[str] = Counter()
    for columns, variables, is_category in terms:
        for variable in variables:
            uses[variable] += 1 if is_category else len(columns)
    shared = {variable for variable, times in uses.items() if times > 1}
    sharing = []
    for columns, variables, _ in terms:
        if shared.intersection(variables):
            sharing += columns
    return NoEffect(
        sharing,
        f"No one column has the effect of {', '.join(sorted(shared))}, which the formula puts in "
        "several. Compare `predict` for rows that differ in that variable.",
    )


def _lacking_a_reference(terms: list[Term], exog: Floats) -> NoEffect:
    """Return the columns of categories that are not coded as steps from one of them."""
    dummies, lacking = set(dummy_columns(exog)), []
    for columns, _, is_category in terms:
        are_categories = is_category or dummies.issuperset(columns)
        if are_categories and not _has_reference(exog[:, columns]):
            lacking += columns
    return NoEffect(
        lacking,
        "With dummy=True an effect is a step from the reference category, but this coding has no "
        "reference category. Write a plain `C(g)`, in a formula with a constant.",
    )


def _perhaps_categories(exog: Floats) -> NoEffect:
    """Return the dummies that are never 1 together with some other dummy."""
    dummies = dummy_columns(exog)
    times_together = exog[:, dummies].T @ exog[:, dummies]
    return NoEffect(
        dummies[(times_together == 0).any(axis=1)].tolist(),
        "Dummies that are never 1 together may be categories of one variable. Fit by "
        "`from_formula`, with one column of the data for each such variable.",
    )


def without_effects(model: Model, dummy: bool, method: str) -> list[NoEffect]:
    """Return the columns that have no effect under these options, by reason."""
    terms, exog = model._terms, model._design.exog
    if terms == []:
        raise ValueError("This stored fit has lost the terms of its formula. Fit it again.")
    if terms is None:
        # A step of the log mean is the same whether or not dummies are one variable's categories.
        found = [_perhaps_categories(exog)] if dummy and method == "dydx" else []
    else:
        sharing = _sharing_a_variable(terms)
        found = [sharing]
        if dummy:
            others = [term for term in terms if set(term[0]).isdisjoint(sharing.columns)]
            found.append(_lacking_a_reference(others, exog))
    return [each for each in found if each.columns]


def categories_of_dummies(model: Model) -> dict[int, list[int]]:
    """Return for each dummy the columns of its variable, which are 0 in the reference category."""
    dummies = {column: [column] for column in dummy_columns(model.exog)}
    for columns, _, _ in model._terms or []:
        if all(column in dummies for column in columns):
            dummies |= dict.fromkeys(columns, columns)
    return dummies


def require_whole_variables(model: Model, given: Collection[int]) -> None:
    """Raise a ValueError if `atexog` gives a value to only some of the columns of a variable."""
    terms = model._terms or []
    columns_of: dict[str, set[int]] = {}
    for columns, variables, _ in terms:
        for variable in variables:
            columns_of.setdefault(variable, set()).update(columns)
    for column in set(_sharing_a_variable(terms).columns).intersection(given):
        with_it = [columns for columns in columns_of.values() if column in columns]
        if not any(columns.issubset(given) for columns in with_it):
            raise ValueError(
                f"`atexog` sets {model.exog_names[column]}, but not all the columns that move with "
                f"it. Give a value for each of the columns {sorted(with_it[0])}."
            )
