"""Each step of the statistics of `rna_seq.py`, against a plain second way or a known truth."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from experiments import library_sizes, negative_binomial_counts, polya_aeppli_counts, two_groups
from expression import ratio, wald
from expression.groups import Group, common_mean
from expression.power import noise_of_samples, power_of_size
from expression.reads import check_reads, spread_of_weak_genes
from expression.sizes import size_factors
from mpmath import mp
from numpy.testing import assert_allclose
from oracle import exact_masses
from scipy import optimize, stats
from statsmodels.tools.numdiff import approx_hess

from polyaaeppli_scipy import polyaaeppli

POWERS = [0, 0.6, 1]


def as_groups(table, sizes, first):
    table, sizes = pd.DataFrame(table), pd.Series(sizes)
    parts = table.iloc[:, :first], table.iloc[:, first:]
    return [Group.from_table(part, sizes) for part in parts]


def experiment(genes, first, second):
    """Two groups of unequal libraries. Gene 0 has a blank, and gene 1 no reads in the second."""
    rng = np.random.default_rng(0)
    sizes = library_sizes(rng, first, second, deviation=0.8)
    means = np.geomspace(20, 200, genes)[:, None] * sizes
    table = rng.negative_binomial(4, 4 / (4 + means)).astype(float)
    table[0, 1] = np.nan
    table[1, first:] = 0
    return as_groups(table, sizes, first)


def one_gene(group, gene):
    """Its counts and their size factors, without the blanks."""
    is_present = group.is_present[gene]
    return group.counts[gene, is_present], group.sizes[is_present]


def weighted_line(counts, sizes, dispersion=1, power=1):
    """Least squares through the origin, where a variance is the size times the count's ratio."""
    ratios = 1 + (dispersion - 1) * sizes**power
    return sm.WLS(counts, sizes, weights=1 / (sizes * ratios)).fit()


def pearson_of(line):
    return line.ssr / line.params[0] if line.params[0] else 0


@pytest.mark.parametrize("power", POWERS)
def test_the_weights_against_weighted_least_squares(power):
    first, second = experiment(5, 4, 3)
    dispersion = np.array([7, 3, 1, 1.5, 40])
    ratios = [group.ratios(dispersion, power) for group in (first, second)]
    for gene in range(5):
        for group, own in zip((first, second), ratios, strict=True):
            line = weighted_line(*one_gene(group, gene), dispersion[gene], power)
            assert_allclose(group.mean(own)[gene], line.params[0])
            assert_allclose(group.pearson(own)[gene], pearson_of(line))
            assert_allclose(1 / group.exposure(own)[gene], line.normalized_cov_params[0, 0])
        both = np.hstack([one_gene(first, gene), one_gene(second, gene)])
        line = weighted_line(*both, dispersion[gene], power)
        assert_allclose(common_mean(first, second, *ratios)[gene], line.params[0])


@pytest.mark.parametrize("own_df", [2, 10])
def test_the_shared_dispersion_is_the_posterior_of_a_known_prior(own_df):
    rng, mean, prior_df = np.random.default_rng(0), np.geomspace(1, 1e4, 200_000), 6
    prior = np.exp(2 + 0.004 * np.log(mean) ** 3)
    true = prior * prior_df / rng.chisquare(prior_df, mean.size)
    own = true * rng.chisquare(own_df, mean.size) / own_df
    df = np.full(mean.size, own_df)
    got, got_df = ratio.shared_dispersion(own, df, mean)
    assert_allclose(got_df, prior_df + own_df, rtol=0.05)
    assert_allclose(got, (prior_df * prior + own_df * own) / (prior_df + own_df), rtol=0.05)


def test_genes_that_all_agree_give_the_prior_10_degrees_of_freedom():
    mean = np.geomspace(1, 1e4, 200)
    _, df = ratio.shared_dispersion(5 + 0 * mean, 2 + 0 * mean, mean)
    assert_allclose(df, 10 + 2)


@pytest.mark.parametrize("power", POWERS)
def test_the_two_rounds_of_small_groups_gene_by_gene(power):
    groups = experiment(100, 4, 3)
    genes = [[one_gene(group, gene) for group in groups] for gene in range(100)]
    own_df = np.array([4] + [5] * 99)
    means = [np.divide(*np.hstack(gene).sum(axis=1)) for gene in genes]
    dispersion = np.ones(100)
    for _ in range(2):
        pearson = [
            sum(pearson_of(weighted_line(*reads, current, power)) for reads in gene)
            for gene, current in zip(genes, dispersion, strict=True)
        ]
        dispersion, df = ratio.shared_dispersion(dispersion * pearson / own_df, own_df, means)
    assert_allclose(ratio.dispersion_in_two_rounds(*groups, power), [dispersion, df])


def test_two_rounds_settle_the_dispersion():
    groups = experiment(300, 4, 4)
    first_round, _ = ratio.next_dispersion(*groups, np.ones(300), 1)
    got, _ = ratio.dispersion_in_two_rounds(*groups, 1)
    settled = got
    for _ in range(20):
        settled, _ = ratio.next_dispersion(*groups, settled, 1)
    assert np.median(abs(got / settled - 1)) < 0.02
    assert np.median(abs(first_round / settled - 1)) > 0.05


def exact_likelihood(counts, sizes, dispersion, power):
    """At the weighted mean, which is also returned."""
    mean = weighted_line(counts, sizes, dispersion, power).params[0]
    likelihood = mp.one
    for k, size in zip(counts.astype(int), sizes, strict=True):
        variance_over_mean = 1 + (dispersion - 1) * size**power
        p = (variance_over_mean - 1) / (variance_over_mean + 1)
        likelihood *= exact_masses(mean * size * (1 - p), p, k + 1)[k]
    return mean, likelihood


@pytest.mark.parametrize("power", POWERS)
def test_the_ratio_against_the_oracles_masses(power):
    groups = experiment(100, 4, 3)
    dispersion, df = ratio.dispersion_in_two_rounds(*groups, power)
    got = np.column_stack(ratio.ratio_test(*groups, power))
    for gene in range(5):
        first, second = (one_gene(group, gene) for group in groups)
        with mp.workdps(30):
            first_mean, of_first = exact_likelihood(*first, dispersion[gene], power)
            second_mean, of_second = exact_likelihood(*second, dispersion[gene], power)
            _, together = exact_likelihood(*np.hstack([first, second]), dispersion[gene], power)
            gain = max(float(mp.log(of_first * of_second / together)), 0)
        t = np.sign(second_mean - first_mean) * np.sqrt(2 * gain)
        assert_allclose(got[gene], [first_mean, second_mean, t, df[gene]])


def plain_fit(counts, sizes):
    """The mean and p by a search, and the mean's variance from the likelihood's curvature."""

    def depth(at):
        mean, p = at
        return -polyaaeppli.logpmf(counts, mean * (1 - p) * sizes, p).sum()

    options = {"xatol": 1e-8, "fatol": 1e-12}
    mean, p = optimize.minimize(depth, [50, 0.5], method="Nelder-Mead", options=options).x
    return mean, p, np.linalg.inv(approx_hess(np.array([mean, p]), depth, 1e-4))[0, 0]


def plain_dispersion(counts, sizes, power):
    if not counts.any():
        return 1 + 1 / (counts.size - 1) / np.mean(sizes**power)
    _, p, _ = plain_fit(counts, sizes)
    mean_ratio = (1 + p) / (1 - p) * counts.size / (counts.size - 1)
    first_round = 1 + (mean_ratio - 1) / np.mean(sizes**power)
    plain = stats.chisquare(counts, sizes * counts.sum() / sizes.sum()).statistic
    weighted = mean_ratio * pearson_of(weighted_line(counts, sizes, first_round, power))
    return 1 + (mean_ratio * weighted / plain - 1) / np.mean(sizes**power)


@pytest.mark.parametrize("power", POWERS)
def test_the_two_rounds_and_welchs_test_of_large_groups_gene_by_gene(power):
    groups = experiment(4, 15, 17)
    got = wald.wald_test(*groups, power)
    for gene in range(4):
        reads = [one_gene(group, gene) for group in groups]
        dispersions = [plain_dispersion(*own, power) for own in reads]
        summaries = []
        for group, own, dispersion in zip(groups, reads, dispersions, strict=True):
            assert_allclose(wald.dispersion_in_two_rounds(group, power)[gene], dispersion, 1e-5)
            line = weighted_line(*own, dispersion, power)
            cluster = weighted_line(*own, max(dispersions), power).normalized_cov_params[0, 0]
            variance = line.params[0] * line.normalized_cov_params[0, 0] + cluster**2
            summaries.append([line.params[0], np.sqrt(variance * line.nobs), line.nobs])
        first, second = summaries
        want = stats.ttest_ind_from_stats(*second, *first, equal_var=False)
        assert_allclose([got.first_mean[gene], got.second_mean[gene]], [first[0], second[0]], 1e-5)
        assert_allclose(got.t[gene], want.statistic, rtol=1e-5)
        assert_allclose(2 * stats.t.sf(abs(got.t[gene]), got.df[gene]), want.pvalue, rtol=1e-4)


def test_at_a_power_of_0_the_variance_is_that_of_the_fit():
    """It is scaled by n / (n - 1), as a sample's is, and has one more cluster."""
    group, _ = experiment(2, 15, 2)
    counts, sizes = one_gene(group, 0)
    mean, _, variance = plain_fit(counts, sizes)
    variance *= counts.size / (counts.size - 1)
    dispersion = wald.dispersion_in_two_rounds(group, 0)
    got = np.array(wald.mean_and_its_variance(group, dispersion, dispersion, 0))
    assert_allclose(got[:, 0], [mean, variance + (variance / mean) ** 2], rtol=1e-4)


def test_a_gene_that_small_libraries_lack_by_chance_is_not_found():
    """The first group expects 3 reads, so it has none in one experiment of 20."""
    sizes = np.repeat([0.1, 1], [15, 50])
    faint = np.concatenate([np.zeros(15), np.tile([0, 1, 2, 3, 4], 10)])
    steady = np.outer([1e3, 2e3, 3e3], sizes)
    assert two_groups(pd.DataFrame([faint, *steady]), 15).pvalue[0] > 0.01


@pytest.mark.parametrize("power", POWERS)
def test_the_samples_noise_against_studentised_residuals(power):
    groups = [group.of_genes(np.arange(8) != 1) for group in experiment(8, 4, 3)]
    dispersion = np.linspace(2, 30, 7)
    is_present = np.hstack([group.is_present for group in groups])
    squares = np.full(is_present.shape, np.nan)
    for gene in range(7):
        own = []
        for group in groups:
            line = weighted_line(*one_gene(group, gene), dispersion[gene], power)
            influence = sm.OLS(line.model.wendog, line.model.wexog).fit().get_influence()
            own += list(influence.resid_studentized_internal**2 * line.scale / line.params[0])
        squares[gene, is_present[gene]] = own / np.mean(own)
    assert_allclose(noise_of_samples(*groups, dispersion, power), np.nanmean(squares, axis=0))


def counts_of_power(rng, sizes, power, noise=1):
    """2,000 genes, each of whose samples varies `noise` times as much as the power gives."""
    means = rng.lognormal(5, 1, (2000, 1))
    excess = 0.05 * means * sizes**power * noise
    return rng.negative_binomial(means * sizes / excess, 1 / (1 + excess))


@pytest.mark.parametrize("power", [0, 0.3, 0.7, 1])
@pytest.mark.parametrize(("deviation", "second_over_first"), [(0.8, 1), (0.1, 5), (0.1, 1 / 5)])
def test_the_power_is_that_of_the_counts(power, deviation, second_over_first):
    rng = np.random.default_rng(0)
    sizes = library_sizes(rng, 4, 8, deviation, second_over_first)
    table = counts_of_power(rng, sizes, power).astype(float)
    table[rng.random(table.shape) < 0.1] = np.nan
    assert_allclose(power_of_size(*as_groups(table, sizes, 4)), power, atol=0.1)


@pytest.mark.parametrize(("true_power", "want"), [(-1, 0), (2, 1)])
def test_the_power_stays_from_0_to_1(true_power, want):
    rng = np.random.default_rng(0)
    sizes = library_sizes(rng, 4, 8, deviation=0.5)
    assert power_of_size(*as_groups(counts_of_power(rng, sizes, true_power), sizes, 4)) == want


def test_one_noisy_sample_does_not_lower_the_power():
    sizes = np.array([0.5, 1, 2, 0.6, 1, 1.5, 0.7, 1.2])
    table = counts_of_power(np.random.default_rng(0), sizes, 1, noise=np.array([3] + [1] * 7))
    assert power_of_size(*as_groups(table, sizes, 3)) == 1


def test_the_power_is_1_where_nothing_shows_it():
    rng, sizes = np.random.default_rng(0), np.geomspace(0.3, 3, 8)
    assert power_of_size(*as_groups(counts_of_power(rng, np.ones(8), 0), np.ones(8), 4)) == 1
    assert power_of_size(*as_groups(np.outer([100, 200], sizes).round(), sizes, 4)) == 1


def test_samples_that_do_not_vary_show_no_power():
    sizes = np.array([0.5, 0.5, 2, 2])
    table = counts_of_power(np.random.default_rng(0), sizes, 1)
    table[:, :2] = 64
    assert power_of_size(*as_groups(table, sizes, 2)) == 1


def test_genes_that_one_group_lacks_do_not_move_the_power():
    rng = np.random.default_rng(0)
    sizes = library_sizes(rng, 4, 8, 0.1, second_over_first=5)
    table = counts_of_power(rng, sizes, 0)
    table[:800, :4] = 0
    assert power_of_size(*as_groups(table, sizes, 4)) < 0.1


def groups_of_rounded(table, first):
    table = pd.DataFrame(table).round()
    return as_groups(table, size_factors(table), first)


@pytest.mark.parametrize("draw", [negative_binomial_counts, polya_aeppli_counts])
@pytest.mark.parametrize("samples", [2, 4, 20])
@pytest.mark.parametrize(
    "change",
    [lambda x: np.log2(x + 1), np.log1p, lambda x: x / 100],
    ids=["log2", "log", "scaled down"],
)
def test_what_are_not_reads_are_refused(draw, samples, change):
    rng = np.random.default_rng(0)
    table = draw(rng, 20_000 // samples, library_sizes(rng, samples, samples))
    check_reads(*groups_of_rounded(table, samples))
    with pytest.raises(ValueError, match="logs or scaled values"):
        check_reads(*groups_of_rounded(change(table), samples))


@pytest.mark.parametrize(
    "sizes", [[1, 1, 1, 1], [1, 1, 30, 30], [1, 300, 1, 300], [1, 1, 1, 2, 2, 2], [1, 3] * 20]
)
@pytest.mark.parametrize("kind", ["plain", "blanks", "silent in a group", "shared reads"])
def test_technical_replicates_vary_as_reads_must(sizes, kind):
    rng, first = np.random.default_rng(0), len(sizes) // 2
    means = rng.lognormal(4, 2, (6000, 1)) * sizes / stats.gmean(sizes)
    table = rng.poisson(means).astype(float)
    if kind == "blanks":
        table[rng.random(table.shape) < 0.2] = np.nan
    if kind == "silent in a group":
        table[means[:, -1] < np.quantile(means[:, -1], 0.7), :first] = 0
    if kind == "shared reads":  # a tenth of the genes get a third of each read, as estimated
        table[::10] /= 3
    assert 0.8 < spread_of_weak_genes(*groups_of_rounded(table, first)) < 1.2


@pytest.mark.parametrize(
    ("genes", "samples", "want"), [(999, 4, None), (1000, 4, 0), (99, 60, None), (100, 60, 0)]
)
def test_too_few_genes_tell_nothing(genes, samples, want):
    assert (
        spread_of_weak_genes(*as_groups(np.full((genes, samples), 5), np.ones(samples), 2)) == want
    )


def test_the_line_is_at_half_of_poissons_variance():
    """A binomial count's variance is its mean times the chance of a miss."""
    rng = np.random.default_rng(0)
    check_reads(*as_groups(rng.binomial(100, 0.4, (2000, 12)), np.ones(12), 6))
    with pytest.raises(ValueError, match=r"only 0\.4\d times"):
        check_reads(*as_groups(rng.binomial(100, 0.57, (2000, 12)), np.ones(12), 6))


def test_the_spread_is_that_of_the_weakest_fifth():
    """Each group's two counts are a mean's root either side of it, so Pearson's statistic is 4."""
    weak, strong, faint = [20, 30, 20, 30], [99, 99, 99, 99], [1, 1, 1, 1]
    table = np.repeat([strong, weak, faint], [800, 200, 900], axis=0)
    assert_allclose(spread_of_weak_genes(*as_groups(table, np.ones(4), 2)), 4 / (2 * np.log(2)))
