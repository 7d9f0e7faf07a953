"""RNA-seq experiments in which no gene changes, for the tests and the benchmarks."""

import io
from contextlib import redirect_stdout

import numpy as np
import pandas as pd
from calibration import clustered_counts
from rna_seq import compare


def library_sizes(rng, first, second, deviation=0.25, second_over_first=1):
    """Lognormal size factors for two groups, with this deviation of their logs within each."""
    of_groups = np.repeat([second_over_first**-0.5, second_over_first**0.5], [first, second])
    return of_groups * rng.lognormal(0, deviation, first + second)


def means_and_dispersions(rng, genes):
    """Both are lognormal columns. A variance is `mean + dispersion * mean**2` at a size of 1."""
    means = rng.lognormal(4, 2, (genes, 1))
    return means, (0.1 + 1 / means) * rng.lognormal(0, 0.6, (genes, 1))


def negative_binomial_counts(rng, genes, sizes):
    """Genes by samples. The variance above Poisson's grows as the square of the size."""
    means, dispersions = means_and_dispersions(rng, genes)
    chances = 1 / (1 + dispersions * means * sizes)
    return pd.DataFrame(rng.negative_binomial(1 / dispersions, chances))


def polya_aeppli_counts(rng, genes, sizes):
    """Genes by samples, with the sizes as exposures. So the variance grows as the size."""
    means, dispersions = means_and_dispersions(rng, genes)
    p = dispersions * means / (2 + dispersions * means)
    return pd.DataFrame(clustered_counts(rng, means * sizes * (1 - p), p, (genes, sizes.size)))


def two_groups(table, first_group):
    """The results for a table whose first samples are the group a, and the rest b."""
    groups = pd.Series("b", table.columns)
    groups.iloc[:first_group] = "a"
    with redirect_stdout(io.StringIO()):
        return compare(table, groups)


def false_calls(tables, first_group):
    """The share of p-values below 0.05, and of tables in which any gene is found."""
    shares = []
    for table in tables:
        genes = two_groups(table, first_group).dropna(subset="pvalue")
        shares.append([np.mean(genes.pvalue < 0.05), np.any(genes.fdr < 0.05)])
    return np.mean(shares, axis=0)
