"""Find the genes whose mean count differs between two groups of RNA-seq samples.

A gene's counts are Pólya-Aeppli, with a mean and a variance that follow each sample's size factor.
In large groups each gene gets its own fit and a Wald test, as tweeDEseq does for a wider family of
distributions. In small groups the genes share their dispersion, and the test is by the likelihood
ratio.
"""

import argparse
import io
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from expression.groups import ENOUGH_GENES, Difference, Group, can_share
from expression.power import power_of_size
from expression.ratio import ratio_test
from expression.reads import check_reads
from expression.sizes import size_factors
from expression.wald import wald_test
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure
from readers.console import blaming, listed, run_script
from readers.genes import read_experiment
from readers.outputs import check_output, replacing, write_table
from readers.samples import folded
from scipy import stats

ENOUGH_SAMPLES = 15  # in a group, for a gene's own dispersion
FALSE_DISCOVERY_RATE = 0.05


def run_test(counts: pd.DataFrame, is_second: pd.Series) -> Difference:
    """The results of the test that suits these groups. Prints which test that is."""
    sizes = size_factors(counts)
    first = Group.from_table(counts.loc[:, ~is_second], sizes)
    second = Group.from_table(counts.loc[:, is_second], sizes)
    check_reads(first, second)
    power = power_of_size(first, second)
    print(f"The size factors run from {sizes.min():.3g} to {sizes.max():.3g}.", end=" ")
    print(f"The variance above Poisson's grows as their power {1 + power:.1f}.")

    fewest = min(first.sizes.size, second.sizes.size)
    if fewest < ENOUGH_SAMPLES and can_share(first, second).sum() >= ENOUGH_GENES:
        print("Test: likelihood ratio, with a dispersion shared by the genes of mean 1 or more.")
        return ratio_test(first, second, power)
    print("Test: Wald, with each gene's own dispersion.")
    if fewest < ENOUGH_SAMPLES:
        print(f"A group has only {fewest} samples, and too few genes can share a dispersion.")
        print("So changes can be missed: in the smallest groups, p-values tend to be too large.")
    return wald_test(first, second, power)


def compare(counts: pd.DataFrame, groups: pd.Series, reference: str | None = None) -> pd.DataFrame:
    """A row for each gene, with the least p-value first. Prints the direction of the changes."""
    reference = reference or min(sorted(groups), key=folded)
    other = groups[groups != reference].iloc[0]
    test = run_test(counts, groups == other)
    print(f"Fold changes are {other} over {reference}: above 0, a gene is higher in {other}.")
    results = pd.DataFrame(index=counts.index)
    results[f"mean_{reference}"] = test.first_mean
    results[f"mean_{other}"] = test.second_mean
    with np.errstate(divide="ignore", invalid="ignore"):  # a gene may have no reads
        results["log2_fold_change"] = np.log2(test.second_mean / test.first_mean)
    results["statistic"] = test.t
    results["pvalue"] = 2 * stats.t.sf(abs(test.t), test.df)
    pvalues = results["pvalue"].dropna()
    results["fdr"] = pd.Series(stats.false_discovery_control(pvalues), pvalues.index)
    return results.sort_values("pvalue", kind="stable")


def volcano(results: pd.DataFrame) -> Figure:
    """A plot of p-values against fold changes. An infinite change is drawn at the edge."""
    change = results.log2_fold_change
    edge = np.nanmax([1, *abs(change[np.isfinite(change)])]) * 1.1
    shown = results.dropna(subset="pvalue")
    x = shown.log2_fold_change.clip(-edge, edge)
    y = -np.log10(shown.pvalue.clip(1e-300))
    found = shown.fdr < FALSE_DISCOVERY_RATE

    figure = Figure(figsize=(7, 5), layout="constrained")
    ax = figure.subplots()
    ax.scatter(x[~found], y[~found], s=6, color="0.6", label="Other genes")
    ax.scatter(x[found], y[found], s=14, label=f"False discovery rate below {FALSE_DISCOVERY_RATE}")
    first, second = (name.removeprefix("mean_") for name in results.columns[:2])
    ax.set_xlabel(f"log2 fold change, {second} over {first}", parse_math=False)
    ax.set_ylabel("-log10 p-value")
    ax.legend()
    return figure


def plot_format(path: Path) -> str:
    """The format that the end of a plot's name asks for."""
    form = path.suffix.removeprefix(".").lower() or "png"
    formats = FigureCanvasBase.get_supported_filetypes()
    if form not in formats:
        raise ValueError(f"a plot's name must end in one of {listed(formats)}")
    return form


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
    plot = args.plot or args.out.with_name(args.out.stem + ".png")
    with blaming(plot):
        form = plot_format(plot)
        check_output(plot, [args.counts, args.samples, args.out])
    counts, groups = read_experiment(args.counts, args.samples, args.column, args.compare)
    with blaming(args.counts):
        results = compare(counts, groups, args.compare[1] if args.compare else None)
    with blaming(plot):  # drawn first, so that nothing is replaced if it cannot be
        picture = io.BytesIO()
        volcano(results).savefig(picture, format=form, dpi=100)
    with blaming(args.out):
        write_table(results, args.out, "gene")
    with blaming(plot), replacing(plot) as file:
        check_output(plot, [args.out])  # only now does a disk that ignores case show them as one
        file.write(picture.getvalue())

    found = (results.fdr < FALSE_DISCOVERY_RATE).sum()
    print(f"{results.pvalue.count():,} of {len(results):,} genes could be tested.", end=" ")
    print(f"{found:,} have a false discovery rate below {FALSE_DISCOVERY_RATE}. The top ten:")
    print(results[:10].rename_axis(None).to_string(float_format="{:.3g}".format))
    print(f"Wrote {args.out} and {plot}.")


if __name__ == "__main__":
    run_script(main)
