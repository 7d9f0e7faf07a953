"""Find the genes whose mean count differs between two groups of RNA-seq samples.

A gene's counts are Pólya-Aeppli, with the samples' size factors as exposures. In large groups each
gene gets its own fit and a Wald test, as tweeDEseq does for a wider family of distributions. In
small groups the genes share their dispersion, and the test is by the likelihood ratio.
"""

import argparse
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from readers.console import blaming, run_script
from readers.genes import folded, read_experiment
from readers.outputs import check_output, replacing, write_table
from scipy import optimize, special, stats

from polyaaeppli_scipy import fit_mle, polyaaeppli

ENOUGH_SAMPLES = 15  # in a group, for a gene's own dispersion
ENOUGH_GENES = 100  # for size factors, or for a shared dispersion
MOST_PRIOR_DF = 10  # few samples overestimate it, and then an odd gene seems changed
FALSE_DISCOVERY_RATE = 0.05


def size_factors(counts: pd.DataFrame) -> pd.Series:
    """Each sample's median ratio to the genes' geometric means, over the counts that are not 0.

    The genes are those that all samples have. If they are few, those that most have are added.
    """
    if (empty := counts.columns[counts.sum() == 0]).size:
        raise ValueError(f"the sample {empty[0]!r} has no reads")
    samples_with = (counts > 0).sum(axis=1)
    fewest = max(samples_with.nlargest(ENOUGH_GENES).min(), 2)
    logs = np.log(counts.where(counts > 0)[samples_with >= fewest])
    if (apart := logs.columns[logs.count() == 0]).size:
        raise ValueError(f"the sample {apart[0]!r} lacks the others' genes, so has no size factor")
    return np.exp(logs.sub(logs.mean(axis=1), axis=0).median())


def mean_and_its_variance(counts: pd.DataFrame, sizes: pd.Series) -> tuple[np.ndarray, ...]:
    """Each gene's fitted mean, the variance of that, and its degrees of freedom."""
    fit = fit_mle(counts, exposure=sizes[counts.columns], axis=1, nan_policy="omit")
    lam, p = fit.params
    slopes = np.column_stack([1 / (1 - p), lam / (1 - p) ** 2])  # of the mean, lam / (1 - p)
    variance = np.einsum("gi,gij,gj->g", slopes, np.nan_to_num(fit.cov), slopes)
    df = np.where(fit.nobs > 1, fit.nobs - 1, np.nan)
    return lam / (1 - p), variance * fit.nobs / df, df


def wald_test(counts: pd.DataFrame, sizes: pd.Series, is_second: pd.Series) -> pd.DataFrame:
    """Each gene's two means, and Welch's t for their difference, with its degrees of freedom."""
    first, v1, df1 = mean_and_its_variance(counts.loc[:, ~is_second], sizes)
    second, v2, df2 = mean_and_its_variance(counts.loc[:, is_second], sizes)
    with np.errstate(divide="ignore", invalid="ignore"):  # a gene may have no reads
        t = (second - first) / np.sqrt(v1 + v2)
        df = (v1 + v2) ** 2 / (v1**2 / df1 + v2**2 / df2)
    # Counts are skew, so where a small group's mean is low by chance, so is its variance. Beside a
    # group twice the size, Welch's df would then be too high, so we take the smaller group's.
    smaller, larger = np.sort([df1, df2], axis=0)
    df = np.minimum(df, np.where(larger + 1 >= 2 * (smaller + 1), smaller, np.inf))
    return pd.DataFrame({"first": first, "second": second, "t": t, "df": df}, counts.index)


def mean_count(counts: pd.DataFrame, sizes: pd.Series) -> pd.Series:
    """Each gene's mean count at a size factor of 1, over the samples that are not blank."""
    return counts.sum(axis=1) / (counts.notna() * sizes[counts.columns]).sum(axis=1)


def smaller_group(counts: pd.DataFrame, is_second: pd.Series) -> pd.Series:
    """How many samples each gene has in the group where it has fewer."""
    in_second = counts.loc[:, is_second].count(axis=1)
    return np.minimum(in_second, counts.count(axis=1) - in_second)


def can_share(counts: pd.DataFrame, sizes: pd.Series, is_second: pd.Series) -> pd.Series:
    """Whether each gene has a mean of 1 or more, and two samples or more in each group."""
    return (mean_count(counts, sizes) >= 1) & (smaller_group(counts, is_second) > 1)


def shared_dispersion(own: pd.Series, df: pd.Series, mean: pd.Series) -> tuple[pd.Series, ...]:
    """Each gene's variance over its mean, drawn toward that of genes with a like mean, and its df.

    This is the empirical Bayes method of limma, with a prior whose scale is a cubic in the log
    mean. The log of a chi-square over its df has the mean digamma(df / 2) - log(df / 2) and the
    variance trigamma(df / 2). The spread that remains among the genes is the prior's.
    """
    logs = np.log(own.clip(lower=1e-3))  # equal counts give 0, which has no log
    logs -= special.digamma(df / 2) - np.log(df / 2)
    powers = np.vander(np.log(mean), 4)
    trend = powers @ np.linalg.lstsq(powers, logs, rcond=None)[0]
    spread = np.var(logs - trend, ddof=4) - special.polygamma(1, df / 2).mean()
    spread = max(spread, special.polygamma(1, MOST_PRIOR_DF / 2))
    prior_df = optimize.brentq(lambda x: special.polygamma(1, x / 2) - spread, 1e-3, 1e4)
    prior = np.exp(trend + special.digamma(prior_df / 2) - np.log(prior_df / 2))
    dispersion = (prior_df * prior + df * own) / (prior_df + df)
    return dispersion.clip(lower=1), prior_df + df  # no Pólya-Aeppli law is below Poisson's 1


def ratio_test(counts: pd.DataFrame, sizes: pd.Series, is_second: pd.Series) -> pd.DataFrame:
    """Each gene's two means, and the signed root of twice its log likelihood ratio, with its df."""
    first = mean_count(counts.loc[:, ~is_second], sizes)
    second = mean_count(counts.loc[:, is_second], sizes)
    tested = can_share(counts, sizes, is_second)
    reads, common = counts[tested], mean_count(counts[tested], sizes)
    # The expected counts if the groups have one mean, and if each has its own.
    together = np.outer(common, sizes)
    apart = np.where(is_second, np.outer(second[tested], sizes), np.outer(first[tested], sizes))
    pearson = ((reads - apart) ** 2 / apart).sum(axis=1)  # skips the 0 / 0 of a silent group
    own_df = reads.count(axis=1) - 2
    dispersion, df = shared_dispersion(pearson / own_df, own_df, common)
    # The mean of a few skew counts has a long tail, however large the other group is. This limit
    # is found by simulation, and leaves groups of equal size alone.
    df = np.minimum(df, 6 * smaller_group(reads, is_second))
    p = ((dispersion - 1) / (dispersion + 1)).to_numpy()[:, None]
    gain = polyaaeppli.logpmf(reads, apart * (1 - p), p)
    gain -= polyaaeppli.logpmf(reads, together * (1 - p), p)
    # At a fixed p these means are not quite the likeliest, so a gain near 0 can be negative.
    t = np.sign(second - first)[tested] * np.sqrt(2 * np.maximum(np.nansum(gain, axis=1), 0))
    return pd.DataFrame({"first": first, "second": second, "t": t, "df": df}, counts.index)


def run_test(counts: pd.DataFrame, is_second: pd.Series) -> pd.DataFrame:
    """The results of the test that suits these groups. Prints which test that is."""
    sizes, fewest = size_factors(counts), is_second.value_counts().min()
    print(f"The size factors run from {sizes.min():.3g} to {sizes.max():.3g}.")
    if fewest < ENOUGH_SAMPLES and can_share(counts, sizes, is_second).sum() >= ENOUGH_GENES:
        print("Test: likelihood ratio, with a dispersion shared by the genes of mean 1 or more.")
        return ratio_test(counts, sizes, is_second)
    print("Test: Wald, with each gene's own dispersion.")
    if fewest < ENOUGH_SAMPLES:
        print(f"A group has only {fewest} samples, and too few genes can share a dispersion.")
        print("So changes can be missed: in the smallest groups, p-values tend to be too large.")
    return wald_test(counts, sizes, is_second)


def compare(counts: pd.DataFrame, groups: pd.Series, reference: str | None = None) -> pd.DataFrame:
    """A row for each gene, with the least p-value first. Prints the direction of the changes."""
    reference = reference or min(sorted(groups), key=folded)
    other = groups[groups != reference].iloc[0]
    test = run_test(counts, groups == other)
    print(f"Fold changes are {other} over {reference}: above 0, a gene is higher in {other}.")
    results = pd.DataFrame({f"mean_{reference}": test["first"], f"mean_{other}": test["second"]})
    with np.errstate(divide="ignore"):  # a gene may have no reads in a group
        results["log2_fold_change"] = np.log2(test["second"] / test["first"])
    results["statistic"] = test["t"]
    results["pvalue"] = 2 * stats.t.sf(abs(test["t"]), test["df"])
    pvalues = results["pvalue"].dropna()
    results["fdr"] = pd.Series(stats.false_discovery_control(pvalues), pvalues.index)
    return results.sort_values("pvalue", kind="stable")


def volcano(results: pd.DataFrame) -> Figure:
    """A plot of p-values against fold changes. An infinite change is drawn at the edge."""
    shown, change = results.dropna(subset="pvalue"), results.log2_fold_change
    edge = np.nanmax([1, *abs(change[np.isfinite(change)])]) * 1.1
    x, y = shown.log2_fold_change.clip(-edge, edge), -np.log10(shown.pvalue.clip(1e-300))
    figure = Figure(figsize=(7, 5), layout="constrained")
    ax, found = figure.subplots(), shown.fdr < FALSE_DISCOVERY_RATE
    ax.scatter(x[~found], y[~found], s=6, color="0.6", label="Other genes")
    ax.scatter(x[found], y[found], s=14, label=f"False discovery rate below {FALSE_DISCOVERY_RATE}")
    first, second = (name.removeprefix("mean_") for name in results.columns[:2])
    ax.set_xlabel(f"log2 fold change, {second} over {first}", parse_math=False)
    ax.set_ylabel("-log10 p-value")
    ax.legend()
    return figure


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("counts", type=Path, help="a table of read counts, genes by samples")
    parser.add_argument("samples", type=Path, help="a table of each sample's group")
    parser.add_argument("--column", help="of the groups, if that table has several")
    parser.add_argument(
        "--compare",
        nargs=2,
        metavar=("GROUP", "REFERENCE"),
        help="two of the groups (default: the alphabetically first of two is the reference)",
    )
    parser.add_argument("--out", type=Path, default=Path("genes.csv"), help="default: genes.csv")
    parser.add_argument("--plot", type=Path, help="default: as --out, ending in .png")
    args = parser.parse_args()
    if args.compare and args.compare[0] == args.compare[1]:
        sys.exit("error: --compare needs two different groups")
    return args


def main() -> None:
    args = parse_arguments()
    with blaming(args.out):
        check_output(args.out, [args.counts, args.samples])
    with blaming(plot := args.plot or args.out.with_name(args.out.stem + ".png")):
        check_output(plot, [args.counts, args.samples, args.out])
    counts, groups = read_experiment(args.counts, args.samples, args.column, args.compare)
    with blaming(args.counts):
        results = compare(counts, groups, args.compare[1] if args.compare else None)
    with blaming(args.out):
        write_table(results, args.out, "gene")
    with blaming(plot), replacing(plot) as new, new.open("wb") as file:
        check_output(plot, [args.out])  # only now does a disk that ignores case show them as one
        volcano(results).savefig(file, format=plot.suffix[1:] or "png", dpi=100)

    found = (results.fdr < FALSE_DISCOVERY_RATE).sum()
    print(f"{results.pvalue.count():,} of {len(results):,} genes could be tested.", end=" ")
    print(f"{found:,} have a false discovery rate below {FALSE_DISCOVERY_RATE}. The top ten:")
    print(results[:10].rename_axis(None).to_string(float_format="{:.3g}".format))
    print(f"Wrote {args.out} and {plot}.")


if __name__ == "__main__":
    run_script(main)
