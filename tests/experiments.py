"""RNA-seq experiments in which no gene changes, for the tests and the benchmarks."""

import io
from contextlib import redirect_stdout

import numpy as np
import pandas as pd
from rna_seq import compare


def negative_binomial_counts(rng, genes, samples):
    """Genes by samples. Means, dispersions about their trend, and size factors are lognormal."""
    means = rng.lognormal(4, 2, (genes, 1))
    dispersions = (0.1 + 1 / means) * rng.lognormal(0, 0.6, (genes, 1))
    expected = means * rng.lognormal(0, 0.25, samples)
    return pd.DataFrame(rng.negative_binomial(1 / dispersions, 1 / (1 + dispersions * expected)))


def false_calls(tables, first_group):
    """The share of p-values below 0.05, and of tables in which any gene is found.

    Each table's first samples are one group, and the rest are the other.
    """
    shares = []
    for table in tables:
        groups = pd.Series("b", table.columns)
        groups.iloc[:first_group] = "a"
        with redirect_stdout(io.StringIO()):
            genes = compare(table, groups).dropna(subset="pvalue")
        shares.append([np.mean(genes.pvalue < 0.05), np.any(genes.fdr < 0.05)])
    return np.mean(shares, axis=0)
