"""How a count's variance grows with the size of its library, as all the genes show it."""

from functools import cache

import numpy as np
from scipy import optimize, stats

from expression.groups import Floats, Group, can_share, residual_df

SIGNIFICANCE = 0.01


def power_of_size(first: Group, second: Group) -> float:
    """The power of the size factor, from 0 to 1, in a count's variance over its mean.

    It is 1 if a gene's level differs between samples, as it usually does. It is 0 if reads come in
    like clusters in every library, which is the Pólya-Aeppli law with exposures.

    Too high a power makes the small libraries seem noisier than the large. But some samples are
    noisier whatever their size, and with few samples a power that is too low does more harm. So it
    is 1 unless that trend is significant, and then it is the power that leaves no trend.
    """
    first, second, dispersion = genes_above_poisson(first, second)
    log_sizes = np.log(np.concatenate([first.sizes, second.sizes]))

    @cache  # the search for the root asks again for both ends
    def noise(power: float) -> Floats:
        return noise_of_samples(first, second, dispersion, power)

    def trend(power: float) -> float:
        return float(stats.linregress(log_sizes, np.log(noise(power))).slope)

    if np.ptp(log_sizes) == 0 or not np.all(noise(1.0) > 0):  # there is no trend to measure
        return 1.0
    is_too_high = stats.linregress(log_sizes, np.log(noise(1.0)), "less").pvalue < SIGNIFICANCE
    if not is_too_high:
        return 1.0
    if trend(0.0) <= 0:
        return 0.0
    return float(optimize.brentq(trend, 0, 1, xtol=0.01))


def genes_above_poisson(first: Group, second: Group) -> tuple[Group, Group, Floats]:
    """The groups with only the genes that the power bears on, and their rough dispersions."""
    pearson = first.pearson() + second.pearson()
    df = residual_df(first, second)
    both_have_reads = (first.total() > 0) & (second.total() > 0)
    is_chosen = can_share(first, second) & both_have_reads & (pearson > df)
    dispersion = pearson[is_chosen] / df[is_chosen]
    return first.of_genes(is_chosen), second.of_genes(is_chosen), dispersion


def noise_of_samples(first: Group, second: Group, dispersion: Floats, power: float) -> Floats:
    """How much each sample varies, over what this power expects of it. NaN if it has no gene."""
    squares = np.hstack([unbiased_squares(group, dispersion, power) for group in (first, second)])
    is_present = np.hstack([first.is_present, second.is_present])
    # Each gene is scaled to a mean of 1, so that a few wild ones do not decide.
    means_of_genes = squares.sum(axis=1) / is_present.sum(axis=1)
    scaled = squares / means_of_genes[:, None]
    with np.errstate(invalid="ignore"):
        noise: Floats = scaled.sum(axis=0) / is_present.sum(axis=0)
    return noise


def unbiased_squares(group: Group, dispersion: Floats, power: float) -> Floats:
    """The squared residuals, made up for how far each count pulls the mean toward itself."""
    ratios = group.ratios(dispersion, power)
    share_of_mean = group.is_present * group.sizes / ratios / group.exposure(ratios)[:, None]
    return group.squared_residuals(ratios) / (1 - share_of_mean)
