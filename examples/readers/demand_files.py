"""Reads a sheet of demand for `spare_parts.py`: its periods in order, and its quantities."""

from pathlib import Path

import numpy as np
import pandas as pd

from readers.console import WARNING
from readers.demand_layouts import ADD_UP, cells_between, cells_of_demand
from readers.layout_signs import LONG
from readers.period_names import are_time_stamps, consecutive_times, period_times
from readers.table_cells import as_numbers, listed, refuse, without_totals
from readers.table_files import read_table


def read_demand(
    path: Path, bounds: list[str] | None, blanks: str, ignore_returns: bool
) -> tuple[pd.DataFrame, list[str]]:
    """Units by part and period, oldest first, with NaN where missing; and notes on the reading.

    The arguments after `path` are the script's --periods, --blanks and --ignore-returns. A note
    on a guess starts with WARNING.
    """
    notes = []
    table = read_table(path, notes)
    separator, table = table.attrs["separator"], without_totals(table, notes)
    if bounds:
        cells = cells_between(table, *bounds, notes)
        times = consecutive_times(cells.columns)
    else:
        cells, times = _cells_and_times(table, notes)
    try:
        demand = _quantities(cells[times.index], separator, blanks, ignore_returns, notes)
    except ValueError as error:
        # The fault may be in a guess, as when a price is taken for a period.
        guesses = [note.removeprefix(WARNING) for note in notes if note.startswith(WARNING)]
        raise ValueError(". ".join([str(error), *guesses])) from None
    demand = _with_skipped_periods(demand, times, blanks, notes)
    size = f"{len(demand):,} parts and {demand.shape[1]:,} periods"
    return demand, [f"Read {size}, from {times.index[0]!r} to {times.index[-1]!r}.", *notes]


def _cells_and_times(table: pd.DataFrame, notes: list[str]) -> tuple[pd.DataFrame, pd.Series]:
    """The cells of demand and each period's place in time, oldest first, as the names show them."""
    doubts = []
    cells, layout = cells_of_demand(table, notes, doubts)
    # A long table's periods come in no order, so they show no turn of the year.
    times = period_times(cells.columns.sort_values() if layout == LONG else cells.columns)
    if times is None:
        times = consecutive_times(cells.columns)
        doubts.append("The periods are taken to be oldest first.")
    elif layout != LONG and not times.index.equals(cells.columns):
        notes.append("The periods were put in order.")

    if doubts:
        cure = "give the oldest and the newest period with --periods FIRST LAST"
        if layout == LONG:
            cure = f"write the periods as 2024-12 or as numbers, not as {listed(times.index, 6)}"
        notes.append(f"{WARNING}{' '.join(doubts)} To settle it, {cure}.")
    if are_time_stamps(times.index):
        notes.append(f"{WARNING}each time stamp is taken as a period, but {ADD_UP}.")
    return cells, times


def _quantities(
    cells: pd.DataFrame, separator: str, blanks: str, ignore_returns: bool, notes: list[str]
) -> pd.DataFrame:
    """The cells as whole numbers of units, or NaN where they are missing."""
    demand = as_numbers(cells, separator)
    if not ignore_returns:
        refuse(cells, demand < 0, "is negative: to count returns as 0, give --ignore-returns")
    if returns := np.count_nonzero(demand < 0):
        notes.append(f"Negative cells taken as 0: {returns:,}.")
        demand = demand.clip(lower=0)
    refuse(cells, demand % 1 > 0, "is not a whole number of units: round it")
    if (blank := np.count_nonzero(demand.isna())) and blanks == "zero":
        notes.append(f"Blank cells taken as 0: {blank:,}.")
        demand = demand.fillna(0)
    elif blank:
        notes.append(
            f"Blank cells taken as missing: {blank:,}. If they mean no demand, give --blanks zero."
        )
    return demand


def _with_skipped_periods(
    demand: pd.DataFrame, times: pd.Series, blanks: str, notes: list[str]
) -> pd.DataFrame:
    """The demand, with zeros under --blanks zero for periods that the file skips.

    A pivot table or a long one has no trace of a period in which nothing was sold.
    """
    steps = np.diff(times)
    if (steps == 0).any():
        i = steps.argmin()
        raise ValueError(f"{listed(times.index[i : i + 2])} are the same period: add them up")
    if steps.size == 0 or steps.max() == steps.min():
        return demand
    gap = f"the most after {times.index[steps.argmax()]!r}"
    places = (times - times.iloc[0]) // steps.min()
    skipped = places.iloc[-1] + 1 - times.size
    if (steps % steps.min()).any() or skipped > 10 * times.size:
        notes.append(f"The periods are unevenly spaced, {gap}, but are taken as of one length.")
    elif blanks == "zero":
        notes.append(f"Periods that the file skips, taken as 0: {skipped:,}, {gap}.")
        every_place = range(places.iloc[-1] + 1)
        return demand.set_axis(places, axis=1).reindex(columns=every_place, fill_value=0.0)
    else:
        notes.append(
            f"Periods that the file skips, left out: {skipped:,}, {gap}. "
            "If they had no demand, give --blanks zero."
        )
    return demand
