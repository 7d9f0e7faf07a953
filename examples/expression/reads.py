"""Tells counts of reads from their logs, and from values that were scaled down."""

import numpy as np
from scipy import stats

from expression.groups import ENOUGH_GENES, Group, common_mean

LEAST_COUNT = 2  # expected in the smallest library, for Pearson's statistic to be near chi-square
LEAST_DF = 400  # of the weak genes together, so that their median is within about a tenth
LEAST_SPREAD = 0.5


def check_reads(first: Group, second: Group) -> None:
    """Raises an error if the genes vary far less than reads must, which is as Poisson's do."""
    spread = spread_of_weak_genes(first, second)
    if spread is not None and spread < LEAST_SPREAD:
        raise ValueError(
            f"its weakest genes vary only {spread:.2f} times as much as reads must, so it seems to"
            " hold logs or scaled values, such as CPM or FPKM: give the counts that they came from"
        )


def spread_of_weak_genes(first: Group, second: Group) -> float | None:
    """The weakest fifth's median Pearson statistic, over Poisson's. None if they are too few.

    Weak genes show it best, since the strong ones vary mostly as the samples do.
    """
    df = np.zeros(len(first.counts))
    for group in first, second:
        df += np.where(group.total() > 0, group.samples() - 1, 0)  # with no reads, none can vary
    mean = common_mean(first, second)
    smallest_size = min(first.sizes.min(), second.sizes.min())
    usable = np.flatnonzero((mean * smallest_size >= LEAST_COUNT) & (df > 0))
    weakest_first = usable[np.argsort(mean[usable], kind="stable")]
    weak = weakest_first[: usable.size // 5]
    if usable.size < ENOUGH_GENES or df[weak].sum() < LEAST_DF:
        return None
    pearson = first.pearson() + second.pearson()
    return float(np.median(pearson[weak] / stats.chi2.median(df[weak])))
