"""How often `rna_seq.py` finds genes that do not change, and genes that do."""

import numpy as np
import pytest
from experiments import (
    false_calls,
    library_sizes,
    negative_binomial_counts,
    polya_aeppli_counts,
    two_groups,
)


def with_no_change(genes, first, second, experiments, draw=negative_binomial_counts, **libraries):
    rng = np.random.default_rng(0)
    tables = (
        draw(rng, genes, library_sizes(rng, first, second, **libraries)) for _ in range(experiments)
    )
    return false_calls(tables, first)


def with_blanks(rng, genes, sizes):
    table = negative_binomial_counts(rng, genes, sizes)
    return table.mask(rng.random(table.shape) < 0.15)


@pytest.mark.parametrize(("first", "second"), [(2, 2), (3, 3), (6, 6), (14, 14), (2, 14), (15, 60)])
def test_few_experiments_with_no_change_find_a_gene(first, second):
    p_values, experiments = with_no_change(500, first, second, 150)
    assert 0.035 < p_values < 0.065
    assert experiments < 0.1


@pytest.mark.parametrize(("first", "second"), [(2, 2), (6, 6), (2, 14), (3, 40)])
def test_with_few_genes_and_samples_p_values_are_too_large(first, second):
    p_values, experiments = with_no_change(90, first, second, 60)
    assert p_values < 0.05
    assert experiments < 0.1


@pytest.mark.parametrize("draw", [negative_binomial_counts, polya_aeppli_counts, with_blanks])
@pytest.mark.parametrize(("first", "second"), [(3, 3), (3, 12), (20, 20)])
@pytest.mark.parametrize(
    "libraries",
    [{"deviation": 1}, {"second_over_first": 5}, {"second_over_first": 1 / 5}],
    ids=["scattered", "second larger", "first larger"],
)
def test_unequal_libraries_leave_one_p_value_in_20_below_5_percent(draw, first, second, libraries):
    p_values, _ = with_no_change(1000, first, second, 8, draw, **libraries)
    assert 0.035 < p_values < 0.07


@pytest.mark.parametrize("draw", [negative_binomial_counts, polya_aeppli_counts])
@pytest.mark.parametrize("samples", [8, 20])
def test_scattered_libraries_find_nearly_as_many_changes_as_equal_ones(draw, samples):
    """The first 200 genes of 2,000 lose half their reads in the first group."""
    found = []
    for sizes in np.ones(samples), np.geomspace(1 / 6, 6, samples):
        rng = np.random.default_rng(0)
        table = draw(rng, 2000, np.tile(sizes, 2))
        table.iloc[:200, :samples] = rng.binomial(table.iloc[:200, :samples], 0.5)
        found.append(np.mean(two_groups(table, samples).fdr.sort_index()[:200] < 0.05))
    equal, scattered = found
    assert equal > 0.3
    assert scattered > 0.8 * equal
