import numpy as np
import pandas as pd
import pytest
from calibration import clustered_counts
from experiments import library_sizes, negative_binomial_counts, two_groups
from expression.sizes import size_factors
from numpy.testing import assert_allclose
from scipy import stats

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
    assert "grows as their power 1.0." in output
    assert set(genes.index[:21]) == {"'=SUM(A1)", "g21", *counts.index[1:20]}
    assert_allclose(genes.log2_fold_change[counts.index[1:20]], 2, atol=0.25)
    assert genes.log2_fold_change["g21"] == np.inf
    assert 0.035 < np.mean(genes.pvalue[counts.index[22:]] < 0.05) < 0.065
    assert_allclose(genes.fdr[:-1], stats.false_discovery_control(genes.pvalue[:-1]), rtol=2e-5)
    assert (tmp_path / "genes.png").exists()
    found = load("rna_seq.py")["volcano"](genes).axes[0].collections[1].get_offsets()
    assert_allclose(found[:, 1], -np.log10(genes.pvalue[genes.fdr < 0.05]))


def test_size_factors(counts):
    assert_allclose(size_factors(counts), SIZES / stats.gmean(SIZES), rtol=0.06)


def test_size_factors_rest_on_the_complete_genes_if_there_are_enough():
    complete, partial = np.tile([10.0, 40, 20], (100, 1)), np.tile([5.0, 5, 0], (300, 1))
    got = size_factors(pd.DataFrame(np.vstack([complete, partial])))
    assert_allclose(got, [0.5, 2, 1])


@pytest.mark.parametrize("complete", [0, 3])
def test_size_factors_do_not_rest_on_a_few_complete_genes(counts, complete):
    """Those genes are among the changed ones, and would make the treated samples look deep."""
    table = counts[:600].to_numpy().copy()
    table[np.arange(complete, 600), np.arange(complete, 600) % 40] = 0
    got = size_factors(pd.DataFrame(table))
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


@pytest.mark.parametrize(
    ("genes", "first", "second", "df"), [(50, 5, 10, 4), (50, 40, 15, 14), (500, 2, 14, 12)]
)
def test_a_much_smaller_group_sets_the_degrees_of_freedom(genes, first, second, df):
    rng = np.random.default_rng(0)
    table = 1 + negative_binomial_counts(rng, genes, library_sizes(rng, first, second))
    got = two_groups(table, first).dropna()
    assert len(got) > 0.9 * genes
    assert_allclose(got.pvalue, stats.f.sf(got.statistic**2, 1, df))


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


@pytest.mark.parametrize("first", [3, 15])
def test_genes_with_too_few_counts_are_not_tested(counts, first):
    table = counts.iloc[:300, : 2 * first].to_numpy(float, copy=True)
    table[0] = np.nan
    table[1, :first] = np.nan
    table[2, 1:first] = np.nan
    table[3, first + 1 :] = np.nan
    table[4] = 0
    table[5, 2:first] = np.nan
    got = two_groups(pd.DataFrame(table), first).sort_index()[:6]
    assert got.pvalue.notna().tolist() == [False] * 5 + [True]
    assert got.statistic.notna().equals(got.pvalue.notna())
    assert got.mean_a.notna().tolist() == [False] * 2 + [True] * 4
    assert_allclose(got.mean_a[2], table[2, 0] / size_factors(pd.DataFrame(table))[0])


@pytest.mark.parametrize("first", [8, 20])
def test_counts_with_exposures_are_weighted_alike(counts, first):
    table = counts.iloc[22:600, : 2 * first]
    want = table.iloc[:, :first].sum(axis=1) / size_factors(table)[:first].sum()
    got = two_groups(table, first).mean_a[table.index]
    assert_allclose(got, want, rtol=0.02)


def test_logs_are_refused_and_their_counts_are_not(run, counts):
    GROUPS.to_csv("samples.csv")
    np.log2(counts + 1).to_csv("counts.csv")
    with pytest.raises(SystemExit, match=r"counts.csv: its weakest genes vary only 0\.\d\d times"):
        run("rna_seq.py", "counts.csv", "samples.csv")
    counts.to_csv("counts.csv")
    assert "Wrote genes.csv" in run("rna_seq.py", "counts.csv", "samples.csv")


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
