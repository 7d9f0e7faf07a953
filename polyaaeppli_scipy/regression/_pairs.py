"""Tests of each pair of a formula's categories.

statsmodels' own need the formula's spec, which `drop_cols` and `remove_data` can take away.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np
from statsmodels.stats.contrast import MultiCompResult
from statsmodels.stats.multitest import multipletests

if TYPE_CHECKING:
    from ._results import _Results


def pairwise_tests(
    results: _Results,
    term_name: str,
    methods: list[str],
    alpha: float,
    labels: Sequence[object] | None,
) -> MultiCompResult:
    """Return the tests, with the p-values adjusted by each of the `methods`."""
    codings = results.model._codings
    if term_name not in codings:
        raise ValueError(
            f"`term_name` must be one of the categorical terms that the model knows: {[*codings]}. "
            "They come from `from_formula`. For other differences, use `t_test`."
        )
    columns, categories, coding = codings[term_name]
    labels = categories if labels is None else list(labels)
    if len(labels) != len(categories):
        raise ValueError(f"`factor_labels` must have a label for each of {categories}")

    pairs = list(combinations(range(len(categories)), 2))
    names = [f"{labels[second]}-{labels[first]}" for first, second in pairs]
    contrasts = np.zeros((len(pairs), len(results.params)))
    contrasts[:, columns] = [coding[second] - coding[first] for first, second in pairs]
    tests = results.t_test(contrasts)

    table, pvalues = tests.summary_frame(xname=names), np.atleast_1d(tests.pvalue)
    is_untested = np.isnan(pvalues)
    pvalues = np.where(is_untested, 1, pvalues)  # a NaN would spoil the others' adjusted ones
    for method in methods:
        with np.errstate(divide="ignore"):  # Sidak's methods take the log of 1 - p
            rejects, adjusted, *_ = multipletests(pvalues, alpha, method)
        table[f"pvalue-{method}"] = np.where(is_untested, np.nan, adjusted)
        table[f"reject-{method}"] = rejects
    return MultiCompResult(
        result_frame=table,
        contrasts=contrasts,
        term=term_name,
        contrast_labels=names,
        term_encoding_matrix=coding,
    )
