"""Reads a sheet of demand for `spare_parts.py`: its periods in order, and its quantities."""

from pathlib import Path

import numpy as np
import pandas as pd

from readers import tables
from readers.console import leave_out, listed
from readers.layouts import GIVE_PERIODS, TIME, cells_between, cells_by_names
from readers.periods import timelines
from readers.rows import read_rows
from readers.streams import check_size

WRITE_DATES = "write the periods as 2024-12 or 2024-12-31"


def read_demand(
    path: Path, bounds: list[str] | None, blanks: str, ignore_returns: bool
) -> tuple[pd.DataFrame, bool]:
    """Units by part and period, oldest first if that order is known, and whether it is."""
    table = tables.without_totals(tables.as_table(read_rows(path)), f"{tables.IDENTIFIER}|{TIME}")
    leave_out("Totals", totals := tables.matching(table.columns[1:], tables.TOTAL))
    table = table.drop(columns=totals)
    cells, is_long = (cells_between(table, *bounds), False) if bounds else cells_by_names(table)
    names, ways = cells.columns, timelines(cells.columns)
    if bounds:  # the order is given, but the names can still show which periods are skipped
        ways = [way for way in ways if way.index.equals(names)]
        if not ways or any(way.max() < way.size for way in ways):
            ways = [pd.Series(range(names.size), names)]
    is_ordered = bool(ways) and ways[0].index.equals(ways[-1].index)
    fault = "may be day-first or month-first" if ways else "do not tell their order"
    if not (is_ordered or is_long):
        raise ValueError(f"its periods {listed(names, 4)} {fault}: {GIVE_PERIODS}")
    if blanks == "zero" and not (ways and ways[0].equals(ways[-1])):
        raise ValueError(f"--blanks zero cannot fill in periods that {fault}: {WRITE_DATES}")

    cells = cells[ways[0].index] if is_ordered else cells
    demand = tables.as_counts(cells)
    demand = demand if ways else tables.as_counts(cells.loc[demand.index].T).T  # a total by part
    if not ignore_returns:
        tables.refuse(cells, demand < 0, "is negative: to take returns as 0, give --ignore-returns")
    if returns := np.count_nonzero(demand < 0):
        print(f"Negative cells taken as 0: {returns:,}.")
        demand = demand.clip(lower=0)
    tables.refuse(cells, demand % 1 > 0, "is not a whole number of units: round it")
    span = f", from {demand.columns[0]!r} to {demand.columns[-1]!r}" if is_ordered else ""

    # A pivot table or a long one has no trace of a period in which nothing was sold.
    skipped = min((int(way.max()) + 1 - way.size for way in ways), default=0)
    if (blank := np.count_nonzero(demand.isna())) or skipped:
        taken = "0" if blanks == "zero" else "missing. If they mean no demand, give --blanks zero"
        print(f"{blank:,} blank cells and {skipped:,} skipped periods are taken as {taken}.")
    if blanks == "zero":
        check_size(cells=len(demand) * (periods := names.size + skipped))
        demand = demand.set_axis(ways[0], axis=1).reindex(columns=range(periods)).fillna(0)
    print(f"Read {len(demand):,} parts and {demand.shape[1]:,} periods{span}.")
    return demand, is_ordered
