"""A group of samples, and the weights that their library sizes give them.

A count's variance over its mean, its *ratio*, is `1 + (dispersion - 1) * size**power`. The
dispersion is the gene's, the size factor is the sample's, and the power is the experiment's.
A count is weighted by one over its ratio.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

ENOUGH_GENES = 100  # for what the genes estimate together


@dataclass(frozen=True)
class Group:
    """The counts of one group. Without `ratios`, the methods weight them all alike."""

    counts: Floats  # genes by samples, with 0 for a blank
    is_present: Flags  # of the same shape
    sizes: Floats  # the samples' size factors

    @classmethod
    def from_table(cls, counts: pd.DataFrame, sizes: pd.Series) -> Self:
        """The group of a table's columns, in which a blank is NaN."""
        return cls(
            counts=counts.fillna(0).to_numpy(float),
            is_present=counts.notna().to_numpy(),
            sizes=sizes[counts.columns].to_numpy(float),
        )

    def of_genes(self, is_chosen: Flags) -> "Group":
        """The same samples, with fewer genes."""
        return Group(self.counts[is_chosen], self.is_present[is_chosen], self.sizes)

    def samples(self) -> Floats:
        """How many samples each gene has."""
        samples: Floats = self.is_present.sum(axis=1, dtype=float)
        return samples

    def ratios(self, dispersion: Floats, power: float) -> Floats:
        """Each count's variance over its mean."""
        return 1 + np.outer(dispersion - 1, self.sizes**power)

    def total(self, ratios: Floats | float = 1) -> Floats:
        """Each gene's weighted sum of counts."""
        total: Floats = (self.counts / ratios).sum(axis=1)
        return total

    def exposure(self, ratios: Floats | float = 1) -> Floats:
        """Each gene's weighted sum of size factors. The mean over this is the mean's variance."""
        return (self.is_present / ratios) @ self.sizes

    def mean(self, ratios: Floats | float = 1) -> Floats:
        """Each gene's mean count at a size factor of 1, or NaN if it has only blanks."""
        with np.errstate(invalid="ignore"):
            return self.total(ratios) / self.exposure(ratios)

    def squared_residuals(self, ratios: Floats | float = 1) -> Floats:
        """Each count's squared distance from its mean, over its variance.

        It is 0 for a blank, and for a gene that has no reads.
        """
        expected = np.outer(self.mean(ratios), self.sizes)
        squares = (self.counts - expected) ** 2
        can_vary = self.is_present & (expected > 0)
        return np.divide(squares, expected * ratios, out=np.zeros_like(squares), where=can_vary)

    def pearson(self, ratios: Floats | float = 1) -> Floats:
        """Each gene's Pearson statistic."""
        statistic: Floats = self.squared_residuals(ratios).sum(axis=1)
        return statistic


class Difference(NamedTuple):
    """What a test gives for each gene. `t` is NaN for one that cannot be tested."""

    first_mean: Floats
    second_mean: Floats
    t: Floats
    df: Floats


def common_mean(
    first: Group, second: Group, first_ratios: Floats | float = 1, second_ratios: Floats | float = 1
) -> Floats:
    """Each gene's mean count at a size factor of 1, if the groups do not differ."""
    total = first.total(first_ratios) + second.total(second_ratios)
    exposure = first.exposure(first_ratios) + second.exposure(second_ratios)
    with np.errstate(invalid="ignore"):  # a gene may have only blanks
        return total / exposure


def residual_df(first: Group, second: Group) -> Floats:
    """Each gene's degrees of freedom, once each group has its mean."""
    return first.samples() + second.samples() - 2


def fewest_samples(first: Group, second: Group) -> Floats:
    """How many samples each gene has in the group where it has fewer."""
    return np.minimum(first.samples(), second.samples())


def can_share(first: Group, second: Group) -> Flags:
    """Whether each gene has a mean of 1 or more, and two samples or more in each group."""
    return (common_mean(first, second) >= 1) & (fewest_samples(first, second) >= 2)
