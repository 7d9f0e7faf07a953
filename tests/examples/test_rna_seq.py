import numpy as np
import pandas as pd
import pytest
from calibration import clustered_counts
from numpy.testing import assert_allclose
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
    assert "warning" not in output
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


def test_few_samples_get_a_warning(run, counts):
    counts.iloc[:30, :28].to_csv("counts.csv")
    pd.DataFrame({"age": 3, "group": GROUPS}).to_csv("samples.csv")
    output = run("rna_seq.py", "counts.csv", "samples.csv")
    assert "only 14 samples" in output
    assert "samples with no counts: s28," in output


@pytest.mark.parametrize(
    ("table", "samples", "message"),
    [
        (None, "s,g\na,x\nb,x\nc,y", "no group for the sample 'd'"),
        (None, "s,g\na,x\nb,x\nc,y\nd,z", "two groups.*'z' has 1"),
        (None, "s,g,h\na,x,1\nb,x,1\nc,y,1\nd,y,1", "--column, from: g, h"),
        ("g,a,b,c,d\nA,1,0,3,4", None, "'b' has no reads"),
        ("g,a,b,c,d\nA,1,0,3,4\nB,0,1,1,1", None, "no size factors"),
    ],
)
def test_refusals(run, tmp_path, table, samples, message):
    (tmp_path / "counts").write_text(table or "g,a,b,c,d\nA,1,2,3,4")
    (tmp_path / "samples").write_text(samples or "s,g\na,x\nb,x\nc,y\nd,y")
    with pytest.raises(SystemExit, match=message):
        run("rna_seq.py", "counts", "samples")
