"""Find the genes whose mean count differs between two groups of RNA-seq samples.

Each gene gets its own Pólya-Aeppli fit in each group, with the samples' size factors as exposures.
A Wald test then compares the two means, as tweeDEseq does for a wider family of distributions.
"""

import argparse
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy import stats
from table_files import BLANKS, as_counts, blaming, print_any_name, read_table, write_table

from polyaaeppli_scipy import fit_mle

ENOUGH_SAMPLES = 15  # with fewer, a gene's own dispersion is too noisy
FALSE_DISCOVERY_RATE = 0.05


def read_groups(path: Path, column: str | None, samples: pd.Index) -> pd.Series:
    """The group of each of these samples, in their order."""
    table = read_table(path)
    column = column or ("group" if "group" in table else None)
    if column not in table and (column is not None or table.shape[1] != 1):
        raise ValueError(f"pick the groups with --column, from: {', '.join(table.columns)}")
    groups = table[column or table.columns[0]].str.strip().reindex(samples, fill_value="")
    if (unknown := samples[groups.str.lower().isin(BLANKS - {"none"})]).size:
        raise ValueError(f"it gives no group for the sample {unknown[0]!r}")
    sizes = groups.value_counts().sort_index()
    if sizes.size != 2 or sizes.min() < 2:
        found = ", ".join(f"{name!r} has {size}" for name, size in sizes[:5].items())
        raise ValueError(f"it needs two groups of at least two samples, but {found}")
    if (absent := table.index.difference(samples)).size:
        print(f"warning: samples with no counts: {', '.join(absent)}", file=sys.stderr)
    return groups


def size_factors(counts: pd.DataFrame) -> pd.Series:
    """Each sample's median ratio to the geometric mean, over the genes that all samples have."""
    if (empty := counts.columns[counts.sum() == 0]).size:
        raise ValueError(f"the sample {empty[0]!r} has no reads")
    logs = np.log(counts[(counts > 0).all(axis=1)])
    if logs.empty:
        raise ValueError("no gene has reads in every sample, so there are no size factors")
    return np.exp(logs.sub(logs.mean(axis=1), axis=0).median())


def mean_and_its_variance(counts: pd.DataFrame, sizes: pd.Series) -> tuple[np.ndarray, ...]:
    """For each gene, and with the degrees of freedom."""
    fit = fit_mle(counts, exposure=sizes[counts.columns], axis=1, nan_policy="omit")
    lam, p = fit.params
    slopes = np.column_stack([1 / (1 - p), lam / (1 - p) ** 2])  # of the mean, lam / (1 - p)
    variance = np.einsum("gi,gij,gj->g", slopes, np.nan_to_num(fit.cov), slopes)
    df = np.where(fit.nobs > 1, fit.nobs - 1, np.nan)
    return lam / (1 - p), variance * fit.nobs / df, df


def compare(counts: pd.DataFrame, groups: pd.Series) -> pd.DataFrame:
    sizes, names = size_factors(counts), sorted(set(groups))
    (first, v1, df1), (second, v2, df2) = (
        mean_and_its_variance(counts.loc[:, groups == name], sizes) for name in names
    )
    with np.errstate(divide="ignore", invalid="ignore"):  # a gene may have no reads in a group
        change = np.log2(second / first)
        statistic = (second - first) / np.sqrt(v1 + v2)
        welch_df = (v1 + v2) ** 2 / (v1**2 / df1 + v2**2 / df2)
    pvalue = 2 * stats.t.sf(abs(statistic), welch_df)
    fdr, tested = pvalue.copy(), ~np.isnan(pvalue)
    fdr[tested] = stats.false_discovery_control(pvalue[tested])
    columns = {f"mean_{names[0]}": first, f"mean_{names[1]}": second}
    columns |= {"log2_fold_change": change, "statistic": statistic, "pvalue": pvalue, "fdr": fdr}
    return pd.DataFrame(columns, counts.index).sort_values("pvalue", kind="stable")


def volcano(results: pd.DataFrame) -> Figure:
    """An infinite fold change is drawn at the edge."""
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


def main() -> None:
    print_any_name()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("counts", type=Path, help="a table of read counts, genes by samples")
    parser.add_argument("samples", type=Path, help="a table of each sample's group")
    parser.add_argument("--column", help="of the groups, if that table has several")
    parser.add_argument("--out", type=Path, default=Path("genes.csv"), help="default: genes.csv")
    parser.add_argument("--plot", type=Path, help="default: as --out, ending in .png")
    args = parser.parse_args()
    with blaming(args.counts):
        counts = as_counts(read_table(args.counts))
    with blaming(args.samples):
        groups = read_groups(args.samples, args.column, counts.columns)
    if (fewest := groups.value_counts().min()) < ENOUGH_SAMPLES:
        print(
            f"warning: a group has only {fewest} samples. Each gene's dispersion needs about "
            f"{ENOUGH_SAMPLES}, so these p-values are unreliable.",
            file=sys.stderr,
        )
    with blaming(args.counts):
        results = compare(counts, groups)
    with blaming(args.out):
        write_table(results, args.out, "gene", [args.counts, args.samples])
    with blaming(plot := args.plot or args.out.with_name(args.out.stem + ".png")):
        volcano(results).savefig(plot, dpi=100)

    found = (results.fdr < FALSE_DISCOVERY_RATE).sum()
    print(f"{results.pvalue.count():,} of {len(results):,} genes could be tested.", end=" ")
    print(f"{found:,} have a false discovery rate below {FALSE_DISCOVERY_RATE}. The top ten:")
    print(results[:10].rename_axis(None).to_string(float_format="{:.3g}".format))
    print(f"Wrote {args.out} and {plot}.")


if __name__ == "__main__":
    main()
