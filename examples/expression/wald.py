"""The test for large groups: each gene has its own fit in each, and Welch's t compares them."""

import numpy as np

from expression.groups import Difference, Floats, Group, fewest_samples
from polyaaeppli_scipy import fit_mle


def wald_test(first: Group, second: Group, power: float) -> Difference:
    """Welch's t for each gene that has reads, and two samples or more in each group."""
    first_dispersion = dispersion_in_two_rounds(first, power)
    second_dispersion = dispersion_in_two_rounds(second, power)
    larger = np.maximum(first_dispersion, second_dispersion)
    first_mean, first_variance = mean_and_its_variance(first, first_dispersion, larger, power)
    second_mean, second_variance = mean_and_its_variance(second, second_dispersion, larger, power)

    t = (second_mean - first_mean) / np.sqrt(first_variance + second_variance)
    has_reads = first.total() + second.total() > 0
    is_tested = has_reads & (fewest_samples(first, second) >= 2)
    df = welchs_df(first_variance, first.samples(), second_variance, second.samples())
    return Difference(first_mean, second_mean, np.where(is_tested, t, np.nan), df)


def dispersion_in_two_rounds(group: Group, power: float) -> Floats:
    """Each gene's dispersion in one group.

    The first round is the fit, which weights all counts alike. Its dispersion gives weights. The
    second scales the fit's ratio by as much as those weights change Pearson's estimate of it.
    """
    fitted = fitted_ratio(group)
    ratios = group.ratios(dispersion_of(group, fitted, power), power)
    plain = group.pearson()
    weighted = fitted * group.pearson(ratios)
    change = np.divide(weighted, plain, out=np.ones_like(plain), where=plain > 0)
    return dispersion_of(group, fitted * change, power)


def fitted_ratio(group: Group) -> Floats:
    """Each gene's variance over its mean, by a fit with one p and the sizes as exposures."""
    counts = np.where(group.is_present, group.counts, np.nan)
    _, p = fit_mle(counts, exposure=group.sizes, axis=1, nan_policy="omit").params
    samples = group.samples()
    unbiased = samples / np.maximum(samples - 1, 1)  # as for a sample's variance
    return (1 + p) / (1 - p) * unbiased


def dispersion_of(group: Group, mean_ratio: Floats, power: float) -> Floats:
    """The dispersion at which a gene's ratios have this mean over its samples."""
    with np.errstate(invalid="ignore"):  # a gene may have only blanks
        mean_growth = group.is_present @ group.sizes**power / group.samples()
    return 1 + np.maximum(mean_ratio - 1, 0) / mean_growth


def mean_and_its_variance(
    group: Group, dispersion: Floats, larger_dispersion: Floats, power: float
) -> tuple[Floats, Floats]:
    """Each gene's weighted mean, and the variance of that.

    Small libraries can lack a gene by chance, and then their own fit has no variance. So we add
    that of about one more cluster of reads, by the larger of the two groups' dispersions.
    """
    ratios = group.ratios(dispersion, power)
    mean = group.mean(ratios)
    cluster = 1 / group.exposure(group.ratios(larger_dispersion, power))  # what it adds to the mean
    return mean, mean / group.exposure(ratios) + cluster**2


def welchs_df(
    first_variance: Floats, first_samples: Floats, second_variance: Floats, second_samples: Floats
) -> Floats:
    """Welch's degrees of freedom, or the smaller group's beside one of twice its size.

    Counts are skew, so where a small group's mean is low by chance, so is its variance. Welch's
    would then be too many.
    """
    with np.errstate(divide="ignore"):  # a gene may have one sample
        first_part = first_variance**2 / (first_samples - 1)
        second_part = second_variance**2 / (second_samples - 1)
    df = (first_variance + second_variance) ** 2 / (first_part + second_part)
    fewer = np.minimum(first_samples, second_samples)
    more = np.maximum(first_samples, second_samples)
    return np.where(more >= 2 * fewer, np.minimum(df, fewer - 1), df)
