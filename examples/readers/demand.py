"""Reads a sheet of demand for `spare_parts.py`: its periods in order, and its quantities."""

from pathlib import Path

import numpy as np
import pandas as pd

from readers.cells import as_counts, refuse
from readers.console import listed
from readers.headings import TIME
from readers.layouts.choice import cells_between, cells_by_names
from readers.layouts.sheet import GIVE_PERIODS
from readers.periods.families import timelines
from readers.periods.timeline import Timeline, as_they_stand
from readers.rows import read_rows
from readers.streams import check_size
from readers.tables import as_table
from readers.totals import without_sum, without_total_columns, without_total_rows

WRITE_DATES = "write the periods as 2024-12 or 2024-12-31"


def read_demand(
    path: Path, bounds: list[str] | None, blanks: str | None, ignore_returns: bool
) -> tuple[pd.DataFrame, bool]:
    """Units by part and period, oldest first if that order is known, and whether it is."""
    table = as_table(read_rows(path))
    table = without_total_columns(without_total_rows(table, TIME))
    if bounds:
        cells, is_long = cells_between(table, *bounds), False
        readings = _timelines_in_order(cells.columns)
    else:
        cells, is_long = cells_by_names(table)
        readings = timelines(cells.columns)

    is_ordered = len({timeline.names for timeline in readings}) == 1
    if not is_ordered and not is_long:
        raise ValueError(
            f"its periods {listed(cells.columns, 4)} {_doubt(readings)}: {GIVE_PERIODS}"
        )
    if blanks == "zero":
        _check_can_fill(readings)
    if is_ordered:
        cells = cells[list(readings[0].names)]

    demand = without_sum(as_counts(cells))
    if not readings:  # so the last name may be no period
        demand = without_sum(demand.T).T
    if blanks is None:
        _check_has_zeros(demand, readings)
    demand = _whole_units(demand, cells, ignore_returns)
    span = f", from {demand.columns[0]!r} to {demand.columns[-1]!r}" if is_ordered else ""
    _print_blanks(demand, readings, blanks)
    if blanks == "zero":
        demand = _with_zeros(demand, readings[0])
    print(f"Read {len(demand):,} parts and {demand.shape[1]:,} periods{span}.")
    return demand, is_ordered


def _timelines_in_order(names: pd.Index) -> list[Timeline]:
    """The readings of names whose order is given. They can still show what is skipped."""
    readings = [timeline for timeline in timelines(names) if timeline.names == tuple(names)]
    if readings and all(timeline.may_skip for timeline in readings):
        return readings
    return [as_they_stand(names)]


def _doubt(readings: list[Timeline]) -> str:
    return "may be day-first or month-first" if readings else "do not tell their order"


def _check_can_fill(readings: list[Timeline]) -> None:
    """Raises an error unless the names show just which periods are skipped."""
    if len(set(readings)) != 1:
        raise ValueError(
            f"--blanks zero cannot fill in periods that {_doubt(readings)}: {WRITE_DATES}"
        )
    if readings[0].doubt:
        raise ValueError(f"--blanks zero cannot tell which periods to fill in: {readings[0].doubt}")


def _check_has_zeros(demand: pd.DataFrame, readings: list[Timeline]) -> None:
    """Raises an error if a table has gaps and no 0, as one of only the sales has."""
    may_skip = bool(readings) and all(timeline.may_skip for timeline in readings)
    has_gaps = may_skip or demand.isna().any(axis=None)
    if has_gaps and not (demand == 0).any(axis=None):
        raise ValueError(
            "it has blank cells or absent periods, and no 0. If they mean no demand, give --blanks"
            " zero. If they are unknown, give --blanks missing"
        )


def _whole_units(demand: pd.DataFrame, cells: pd.DataFrame, ignore_returns: bool) -> pd.DataFrame:
    """The demand with returns as 0, if that is asked for. Other odd cells raise an error."""
    is_return = demand < 0
    if not ignore_returns:
        refuse(cells, is_return, "is negative: to take returns as 0, give --ignore-returns")
    returns = np.count_nonzero(is_return)
    if returns:
        print(f"Negative cells taken as 0: {returns:,}.")
        demand = demand.clip(lower=0)
    refuse(cells, demand % 1 > 0, "is not a whole number of units: round it")
    return demand


def _print_blanks(demand: pd.DataFrame, readings: list[Timeline], blanks: str | None) -> None:
    blank = np.count_nonzero(demand.isna())
    # A pivot table or a long one has no trace of a period in which nothing was sold.
    skipped = min((timeline.skipped for timeline in readings), default=0)
    if not blank and not skipped:
        return
    taken = "0" if blanks == "zero" else "missing"
    advice = "" if blanks else " If they mean no demand, give --blanks zero."
    print(f"{blank:,} blank cells and {skipped:,} skipped periods are taken as {taken}.{advice}")


def _with_zeros(demand: pd.DataFrame, timeline: Timeline) -> pd.DataFrame:
    """The demand with 0 for each blank, and in each period that was skipped."""
    periods = demand.shape[1] + timeline.skipped
    check_size(cells=len(demand) * periods)
    by_place = demand.set_axis(list(timeline.places), axis=1)
    return by_place.reindex(columns=range(periods)).fillna(0)
