"""Set a stock level for each spare part, from a table of its demand in past periods.

At the end of each period the stock is ordered up to that level, and the order arrives after
--lead-time more periods. The fill rate is the share of demanded units that come from the shelf.
"""

import argparse
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from readers.console import blaming, run_script
from readers.demand import WRITE_DATES, read_demand
from readers.outputs import check_output, write_table

from polyaaeppli_scipy import fit_mle, polyaaeppli

NEEDS_ORDER = f"a trial needs the order of the periods, so {WRITE_DATES}"


def fill_rate(stock: np.ndarray, lam: np.ndarray, p: np.ndarray, lead_time: int) -> np.ndarray:
    """The share of units that come from the shelf.

    A period's shortage is the backlog at its end, less the backlog at its start.
    """
    start, end = (polyaaeppli.loss(stock, lam * n, p) for n in (lead_time, lead_time + 1))
    return 1 - (end - start) * (1 - p) / np.where(lam == 0, 1, lam)


def least_stock(lam: np.ndarray, p: np.ndarray, lead_time: int, target: float) -> np.ndarray:
    """Each part's least stock that reaches the target, by bisection; NaN if it has no data."""
    stock = np.where(np.isnan(lam), np.nan, -1)  # the most that is known to fall short
    step = 1.0
    while (fill_rate(stock + step, lam, p, lead_time) < target).any():
        step *= 2
    while step > 1:
        step /= 2
        stock += step * (fill_rate(stock + step, lam, p, lead_time) < target)
    return stock + 1


def tried(
    stock: np.ndarray, demand: np.ndarray, lead_time: int, periods: int
) -> tuple[float, float]:
    """The units in stock, and the fill rate that they reach over the last periods.

    A period does not count if its demand, or any in the lead time before it, is blank. A part with
    no period that counts is left out of both figures.
    """
    windows = sliding_window_view(demand, lead_time + 1, axis=1)[:, -periods:]
    on_shelf = np.maximum(stock[:, None] - windows[..., :-1].sum(axis=-1), 0)
    served = np.minimum(windows[..., -1], on_shelf)
    counts = ~np.isnan(served)
    wanted = windows[..., -1][counts].sum()
    rate = np.nansum(served) / wanted if wanted else np.nan
    return stock[counts.any(axis=1)].sum(), rate


def periods_of_trial(periods: int, lead_time: int, holdout: int | None) -> int:
    """How many to hold out. Before them must come a period to fit, and a whole lead time."""
    most = max(periods - max(lead_time, 1), 0)
    if holdout is None:
        return min(periods // 4, most)
    if not 0 <= holdout <= most:
        sys.exit(f"error: with this table and lead time, --holdout must be from 0 to {most}")
    return holdout


def print_trial(demand: np.ndarray, lead_time: int, target: float, periods: int) -> None:
    lam, p = fit_mle(demand[:, :-periods], axis=1, nan_policy="omit").params
    print(f"Fitted on the first {demand.shape[1] - periods} periods, tried on the last {periods}:")
    print(f"{'':14}{'units in stock':>16}{'fill rate':>12}")
    laws = {"Pólya-Aeppli": (lam, p), "Poisson": (lam / (1 - p), np.zeros_like(p))}
    for name, shapes in laws.items():
        stock = least_stock(*shapes, lead_time, target)
        units, rate = tried(stock, demand, lead_time, periods)
        shown = "no demand" if np.isnan(rate) else f"{rate:.1%}"
        print(f"{name:14}{units:16,.0f}{shown:>12}")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("demand", type=Path, help="a table of parts by periods, as text or .xlsx")
    parser.add_argument("--lead-time", type=int, default=1, help="in periods (default: 1)")
    parser.add_argument("--fill-rate", type=float, default=0.95, help="the target (default: 0.95)")
    parser.add_argument("--holdout", type=int, help="last periods for a trial (default: a quarter)")
    parser.add_argument("--out", type=Path, default=Path("stock.csv"), help="default: stock.csv")
    parser.add_argument(
        "--periods",
        nargs=2,
        metavar=("FIRST", "LAST"),
        help="the oldest and newest periods, in columns or in rows, where their names do not tell",
    )
    parser.add_argument(
        "--blanks",
        choices=["missing", "zero"],
        help="what a blank cell or an absent period means (default: missing, if any cell is 0)",
    )
    parser.add_argument("--ignore-returns", action="store_true", help="count a negative cell as 0")
    args = parser.parse_args()
    if not (0 <= args.lead_time <= 10**6 and 0 < args.fill_rate < 1):
        sys.exit("error: --lead-time must be from 0 to a million, and --fill-rate between 0 and 1")
    return args


def main() -> None:
    args = parse_arguments()
    with blaming(args.out):
        check_output(args.out, [args.demand])
    with blaming(args.demand):
        demand, is_ordered = read_demand(
            args.demand, args.periods, args.blanks, args.ignore_returns
        )
    if args.holdout and not is_ordered:
        sys.exit(f"error: --holdout: {NEEDS_ORDER}")
    periods = periods_of_trial(demand.shape[1], args.lead_time, args.holdout)

    fit = fit_mle(demand, axis=1, nan_policy="omit")
    lam, p = fit.params
    stock = least_stock(lam, p, args.lead_time, args.fill_rate)
    columns = {
        "stock": pd.array(stock, dtype="Int64"),
        "fill_rate": fill_rate(stock, lam, p, args.lead_time),
        "mean_demand": lam / (1 - p),
        "mean_order_size": np.where(lam > 0, 1 / (1 - p), np.nan),
        "periods": fit.nobs,
    }
    with blaming(args.out):
        write_table(pd.DataFrame(columns, demand.index), args.out, "part")
    units = np.nansum(stock)
    print(f"Wrote {args.out}: {units:,.0f} units of {len(demand):,} parts, from all periods.")
    blank = np.isnan(stock).sum()
    if blank:
        print(f"Parts with no data, and so no stock level: {blank:,}.")
    if periods and not is_ordered:
        print(f"There is no trial: {NEEDS_ORDER}.")
    elif periods:
        print_trial(demand.to_numpy(), args.lead_time, args.fill_rate, periods)


if __name__ == "__main__":
    run_script(main)
