import numpy as np
import pandas as pd
import pytest
from calibration import clustered_counts
from experiments import false_calls, negative_binomial_counts
from mpmath import mp
from numpy.testing import assert_allclose
from oracle import exact_masses
from scipy import optimize, stats
from statsmodels.tools.numdiff import approx_hess

from polyaaeppli_scipy import polyaaeppli

SAMPLES = [f"s{i}" for i in range(40)]
GROUPS = pd.Series(["control", "treated"] * 20, SAMPLES, name="condition")
SIZES = np.linspace(0.4, 2.5, 40) * np.tile([1, 2], 20)


@pytest.fixture(scope="module")
def counts():
    """The first 20 genes are four times as high when treated."""
    rng = np.random.default_rng(0)
    means, p = np.geomspace(300, 2, 1500)[:, None] * SIZES, rng.uniform(0, 0.9, (1500, 1))
    means[:20, 1::2] *= 4
    table = clustered_counts(rng, means * (1 - p), p, means.shape)
    table[20], table[21, ::2] = 0, 0
    return pd.DataFrame(table, ["=SUM(A1)", *(f"g{i}" for i in range(1, 1500))], SAMPLES)


def test_the_changed_genes_are_found_and_the_rest_are_not(run, load, counts, tmp_path):
    counts.to_csv("counts.csv")
    GROUPS[::-1].to_csv("samples.csv")
    output = run("rna_seq.py", "counts.csv", "samples.csv")
    genes = pd.read_csv("genes.csv", index_col="gene")
    assert "1,499 of 1,500 genes" in output
    assert "too large" not in output
    assert "Test: Wald" in output
    assert set(genes.index[:21]) == {"'=SUM(A1)", "g21", *counts.index[1:20]}
    assert_allclose(genes.log2_fold_change[counts.index[1:20]], 2, atol=0.25)
    assert genes.log2_fold_change["g21"] == np.inf
    assert 0.035 < np.mean(genes.pvalue[counts.index[22:]] < 0.05) < 0.065
    assert_allclose(genes.fdr[:-1], stats.false_discovery_control(genes.pvalue[:-1]), rtol=2e-5)
    assert (tmp_path / "genes.png").exists()
    found = load("rna_seq.py")["volcano"](genes).axes[0].collections[1].get_offsets()
    assert_allclose(found[:, 1], -np.log10(genes.pvalue[genes.fdr < 0.05]))


def test_the_statistic_against_an_independent_fit(load):
    """Welch's test, on variances from the likelihood's curvature, each scaled by n / (n - 1)."""
    rng, sizes = np.random.default_rng(1), SIZES[:32] / stats.gmean(SIZES[:32])
    reads = clustered_counts(rng, np.repeat([3, 7], [15, 17]) * sizes, 0.6, 32)
    steady = np.round(np.outer([1e6, 2e6, 3e6], sizes))  # these fix the size factors
    table = pd.DataFrame([reads, *steady], columns=SAMPLES[:32])
    groups = pd.Series(["a"] * 15 + ["b"] * 17, SAMPLES[:32])

    def mean_and_variance(chosen):
        def depth(at):
            mean, p = at
            return -polyaaeppli.logpmf(reads[chosen], mean * (1 - p) * sizes[chosen], p).sum()

        options = {"xatol": 1e-8, "fatol": 1e-12}
        top = optimize.minimize(depth, [7, 0.5], method="Nelder-Mead", options=options).x
        n = chosen.sum()
        return top[0], np.linalg.inv(approx_hess(top, depth))[0, 0] * n / (n - 1), n

    (m1, v1, n1), (m2, v2, n2) = (mean_and_variance((groups == g).to_numpy()) for g in "ab")
    want = stats.ttest_ind_from_stats(m2, (v2 * n2) ** 0.5, n2, m1, (v1 * n1) ** 0.5, n1, False)
    got = load("rna_seq.py")["compare"](table, groups).loc[0]
    assert_allclose(got[["mean_a", "mean_b", "statistic", "pvalue"]], [m1, m2, *want], rtol=1e-4)


def test_size_factors(load, counts):
    assert_allclose(
        load("rna_seq.py")["size_factors"](counts), SIZES / stats.gmean(SIZES), rtol=0.06
    )


def test_size_factors_rest_on_the_complete_genes_if_there_are_enough(load):
    complete, partial = np.tile([10.0, 40, 20], (100, 1)), np.tile([5.0, 5, 0], (300, 1))
    got = load("rna_seq.py")["size_factors"](pd.DataFrame(np.vstack([complete, partial])))
    assert_allclose(got, [0.5, 2, 1])


@pytest.mark.parametrize("complete", [0, 3])
def test_size_factors_do_not_rest_on_a_few_complete_genes(load, counts, complete):
    """Those genes are among the changed ones, and would make the treated samples look deep."""
    table = counts[:600].to_numpy().copy()
    table[np.arange(complete, 600), np.arange(complete, 600) % 40] = 0
    got = load("rna_seq.py")["size_factors"](pd.DataFrame(table))
    assert_allclose(got, SIZES / stats.gmean(SIZES), rtol=0.1)


def test_three_samples_a_group(run, counts):
    counts.iloc[:, 16:22].to_csv("counts.csv")
    GROUPS[16:22].to_csv("samples.csv")
    output = run("rna_seq.py", "counts.csv", "samples.csv")
    genes = pd.read_csv("genes.csv", index_col="gene")
    assert output.startswith("Read 1,500 genes and 6 samples: 3 in 'control', and 3 in 'treated'.")
    assert "Test: likelihood ratio" in output
    assert "too large" not in output
    assert (genes.fdr[counts.index[1:22].drop("g20")] < 0.05).all()
    assert 0.035 < np.mean(genes.pvalue[counts.index[22:]].dropna() < 0.05) < 0.065
    # Genes with a mean below 1 are not tested, and do not dilute the false discovery rate.
    faint = genes[["mean_control", "mean_treated"]].max(axis=1) < 1
    assert faint.sum() > 1
    assert genes.pvalue[faint].isna().all()
    tested = genes.dropna(subset="pvalue")
    assert_allclose(tested.fdr, stats.false_discovery_control(tested.pvalue), rtol=2e-5)


@pytest.mark.parametrize("own_df", [2, 10])
def test_the_shared_dispersion_is_the_posterior_of_a_known_prior(load, own_df):
    rng, mean, prior_df = np.random.default_rng(0), np.geomspace(1, 1e4, 200_000), 6
    prior = np.exp(2 + 0.004 * np.log(mean) ** 3)
    true = prior * prior_df / rng.chisquare(prior_df, mean.size)
    own = true * rng.chisquare(own_df, mean.size) / own_df
    df = pd.Series(own_df, range(mean.size))
    got, got_df = load("rna_seq.py")["shared_dispersion"](pd.Series(own), df, pd.Series(mean))
    assert_allclose(got_df, prior_df + own_df, rtol=0.05)
    assert_allclose(got, (prior_df * prior + own_df * own) / (prior_df + own_df), rtol=0.05)


def test_genes_that_all_agree_give_the_prior_10_degrees_of_freedom(load):
    mean = pd.Series(np.geomspace(1, 1e4, 200))
    _, df = load("rna_seq.py")["shared_dispersion"](5 + 0 * mean, 2 + 0 * mean, mean)
    assert_allclose(df, 10 + 2)


def with_no_change(genes, first, second, experiments):
    rng = np.random.default_rng(0)
    tables = (negative_binomial_counts(rng, genes, first + second) for _ in range(experiments))
    return false_calls(tables, first)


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


@pytest.mark.parametrize(
    ("genes", "first", "second", "df"), [(50, 5, 10, 4), (50, 40, 15, 14), (500, 2, 14, 12)]
)
def test_a_much_smaller_group_sets_the_degrees_of_freedom(load, genes, first, second, df):
    table = 1 + negative_binomial_counts(np.random.default_rng(0), genes, first + second)
    got = load("rna_seq.py")["compare"](table, pd.Series(["a"] * first + ["b"] * second)).dropna()
    assert len(got) > 0.9 * genes
    assert_allclose(got.pvalue, stats.f.sf(got.statistic**2, 1, df))


def test_the_ratio_against_the_oracles_masses(load, counts):
    """Also with a blank, which leaves its gene a sample fewer."""
    script, table = load("rna_seq.py"), counts.iloc[500:800, :7].astype(float)
    table.iloc[0, 2], table.iloc[1, 1::2] = np.nan, 0
    sizes, treated = script["size_factors"](table), GROUPS[:7] == "treated"
    fits = {}
    for gene, reads in table.iterrows():
        reads = reads.dropna()
        exposure, group = sizes[reads.index], treated[reads.index]
        rates = reads.groupby(group).transform("sum") / exposure.groupby(group).transform("sum")
        own, common = rates * exposure, reads.sum() / exposure.sum()
        pearson, df = stats.chisquare(reads[own > 0], own[own > 0]).statistic, reads.size - 2
        fits[gene] = (pearson / df, df, common, reads, own, common * exposure)
    fits = pd.DataFrame(fits.values(), list(fits))
    dispersion, df = script["shared_dispersion"](fits[0], fits[1], fits[2])
    got = script["compare"](table, GROUPS[:7])
    for gene in table.index[:6]:
        p, (reads, own, common) = (
            (dispersion[gene] - 1) / (dispersion[gene] + 1),
            fits.loc[gene, 3:],
        )
        with mp.workdps(30):
            ratio = mp.fprod(
                exact_masses(a * (1 - p), p, k + 1)[k] / exact_masses(b * (1 - p), p, k + 1)[k]
                for k, a, b in zip(reads.astype(int), own, common, strict=True)
            )
        want = max(2 * float(mp.log(ratio)), 0)
        assert_allclose(got.statistic[gene], np.sign(got.log2_fold_change[gene]) * want**0.5)
        assert_allclose(got.pvalue[gene], stats.f.sf(want, 1, df[gene]))


def test_genes_with_no_spread_get_poissons_test(load):
    table = pd.DataFrame(np.tile([20.0], (120, 4)), columns=SAMPLES[:4])
    table.iloc[0], table.iloc[1, 0] = [10, 30, 10, 30], np.nan
    got = load("rna_seq.py")["compare"](table, GROUPS[:4])
    want = stats.power_divergence([20, 60], lambda_="log-likelihood").statistic
    assert_allclose(got.statistic[0], want**0.5)
    assert np.isnan(got.pvalue[1])  # one sample is no group


@pytest.mark.parametrize(
    ("genes", "samples", "test", "is_weak"),
    [(100, 29, "likelihood ratio", False), (100, 30, "Wald", False), (99, 29, "Wald", True)],
)
def test_the_choice_of_test(run, counts, genes, samples, test, is_weak):
    counts.iloc[100 : 100 + genes, :samples].to_csv("counts.csv")
    pd.DataFrame({"age": 3, "group": GROUPS}).to_csv("samples.csv")
    output = run("rna_seq.py", "counts.csv", "samples.csv")
    assert f"Test: {test}" in output
    assert ("only 14 samples" in output) == ("tend to be too large" in output) == is_weak
    assert f"Samples with no counts left out: 's{samples}'," in output


@pytest.mark.parametrize(
    ("flags", "over", "under", "change"),
    [
        ([], "untreated", "treated", -2),
        (["--compare", "treated", "untreated"], "treated", "untreated", 2),
    ],
)
def test_the_direction_of_a_change(run, tmp_path, flags, over, under, change):
    (tmp_path / "counts").write_text("g,a,b,c,d\nA,9,11,38,42\nB,7,7,7,7\nC,90,90,90,90")
    (tmp_path / "samples").write_text("s,g\na,untreated\nb,untreated\nc,treated\nd,treated")
    output = run("rna_seq.py", "counts", "samples", *flags)
    assert output.index(f"Fold changes are {over} over {under}") < output.index("log2_fold_change")
    genes = pd.read_csv("genes.csv", index_col="gene")
    assert genes.columns[:2].tolist() == [f"mean_{under}", f"mean_{over}"]
    assert_allclose(genes.log2_fold_change["A"], change, rtol=1e-5)


def test_the_reference_is_first_in_the_alphabet_whatever_its_case(run, tmp_path):
    (tmp_path / "counts").write_text("g,a,b,c,d\nA,9,11,38,42\nB,7,7,7,7")
    (tmp_path / "samples").write_text("s,g\na,control\nb,control\nc,Treated\nd,Treated")
    assert "Fold changes are Treated over control" in run("rna_seq.py", "counts", "samples")


@pytest.mark.parametrize(
    ("table", "flags", "message"),
    [
        ("g,a,b,c,d\nA,1,0,3,4", [], "'b' has no reads"),
        ("g,a,b,c,d\nA,1,0,3,4\nB,0,1,0,0", [], "'b' lacks the others' genes"),
        ("g,a,b,c,d\nA,1,2,3,4", ["--compare", "x", "x"], "two different groups"),
    ],
)
def test_refusals(run, tmp_path, table, flags, message):
    (tmp_path / "counts").write_text(table)
    (tmp_path / "samples").write_text("s,g\na,x\nb,x\nc,y\nd,y")
    with pytest.raises(SystemExit, match=message):
        run("rna_seq.py", "counts", "samples", *flags)
