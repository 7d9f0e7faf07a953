"""The test for small groups: a likelihood ratio, with a dispersion that the genes share."""

import numpy as np
from scipy import optimize, special

from expression.groups import (
    Difference,
    Floats,
    Group,
    can_share,
    common_mean,
    fewest_samples,
    residual_df,
)
from polyaaeppli_scipy import polyaaeppli

MOST_PRIOR_DF = 10  # few samples overestimate it, and then an odd gene seems changed
# The mean of a few skew counts has a long tail, however large the other group is. This limit, for
# each sample of the smaller group, is found by simulation and leaves groups of equal size alone.
MOST_DF_A_SAMPLE = 6


def ratio_test(first: Group, second: Group, power: float) -> Difference:
    """The signed root of twice each gene's log likelihood ratio, if it can share a dispersion."""
    is_tested = can_share(first, second)
    untested = np.full(is_tested.shape, np.nan)
    whole = Difference(first.mean(), second.mean(), t=untested, df=untested.copy())
    tested = _test_all(first.of_genes(is_tested), second.of_genes(is_tested), power)
    for column, values in zip(whole, tested, strict=True):
        column[is_tested] = values
    return whole


def _test_all(first: Group, second: Group, power: float) -> Difference:
    dispersion, df = dispersion_in_two_rounds(first, second, power)
    first_ratios, second_ratios = first.ratios(dispersion, power), second.ratios(dispersion, power)
    first_mean, second_mean = first.mean(first_ratios), second.mean(second_ratios)
    common = common_mean(first, second, first_ratios, second_ratios)

    apart = log_likelihood(first, first_mean, first_ratios)
    apart += log_likelihood(second, second_mean, second_ratios)
    together = log_likelihood(first, common, first_ratios)
    together += log_likelihood(second, common, second_ratios)
    # At a fixed p these means are not quite the likeliest, so a gain near 0 can be negative.
    gain = np.maximum(apart - together, 0)

    t = np.sign(second_mean - first_mean) * np.sqrt(2 * gain)
    most_df = MOST_DF_A_SAMPLE * fewest_samples(first, second)
    return Difference(first_mean, second_mean, t, np.minimum(df, most_df))


def log_likelihood(group: Group, mean: Floats, ratios: Floats) -> Floats:
    """Of each gene's counts, under Pólya-Aeppli laws with a p for each sample."""
    p = (ratios - 1) / (ratios + 1)
    lam = np.outer(mean, group.sizes) * (1 - p)
    log_masses = polyaaeppli.logpmf(group.counts, lam, p)
    total: Floats = np.sum(log_masses, axis=1, where=group.is_present)
    return total


def dispersion_in_two_rounds(first: Group, second: Group, power: float) -> tuple[Floats, Floats]:
    """Each gene's dispersion, and its degrees of freedom.

    The dispersion depends on the weights, and they on it. The first round weights all counts
    alike, and the second by what the first found.
    """
    poissons = np.ones(len(first.counts))
    rough, _ = next_dispersion(first, second, poissons, power)
    return next_dispersion(first, second, rough, power)


def next_dispersion(
    first: Group, second: Group, dispersion: Floats, power: float
) -> tuple[Floats, Floats]:
    """One round: Pearson's statistic under these dispersions corrects them, and they are shared."""
    pearson = first.pearson(first.ratios(dispersion, power))
    pearson += second.pearson(second.ratios(dispersion, power))
    df = residual_df(first, second)
    return shared_dispersion(dispersion * pearson / df, df, common_mean(first, second))


def shared_dispersion(own: Floats, df: Floats, mean: Floats) -> tuple[Floats, Floats]:
    """Each gene's dispersion, drawn toward that of genes with a like mean, and its df.

    This is the empirical Bayes method of limma, with a prior whose scale is a cubic in the log
    mean. The log of a chi-square over its df has the mean digamma(df / 2) - log(df / 2) and the
    variance trigamma(df / 2). The spread that remains among the genes is the prior's.
    """
    logs = np.log(np.maximum(own, 1e-3))  # equal counts give 0, which has no log
    logs -= special.digamma(df / 2) - np.log(df / 2)
    powers = np.vander(np.log(mean), 4)
    trend = powers @ np.linalg.lstsq(powers, logs, rcond=None)[0]
    spread = np.var(logs - trend, ddof=4) - special.polygamma(1, df / 2).mean()
    spread = max(spread, special.polygamma(1, MOST_PRIOR_DF / 2))
    prior_df = optimize.brentq(lambda x: special.polygamma(1, x / 2) - spread, 1e-3, 1e4)
    prior = np.exp(trend + special.digamma(prior_df / 2) - np.log(prior_df / 2))
    dispersion = (prior_df * prior + df * own) / (prior_df + df)
    return np.maximum(dispersion, 1), prior_df + df  # no Pólya-Aeppli law is below Poisson's 1
