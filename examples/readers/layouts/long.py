"""The layout with a row for each part and period."""

import pandas as pd

from readers.cells import as_counts, is_text
from readers.console import leave_out, listed
from readers.headings import IDENTIFIER, QUANTITY, matching, spelt
from readers.layouts.sheet import GIVE_PERIODS, HEAD_IT, Sheet
from readers.periods.runs import ADD_UP, refuse_time_stamps
from readers.streams import check_size
from readers.totals import ends_in_sum


def fits(sheet: Sheet) -> bool:
    """Whether a column holds times, and neither the columns nor the rows are one period each."""
    if sheet.has_dates_across or not sheet.time_columns:
        return False
    if sheet.part_columns:
        return sheet.repeats_parts() or sheet.run_across.empty
    return sheet.repeats_times()


def read(sheet: Sheet) -> pd.DataFrame:
    """A pair of part and period that has no row is a blank."""
    table = sheet.table
    period = _period_column(table, sheet.time_columns)
    part, quantity = _part_and_quantity_columns(sheet, period)
    print(f"It is a long table of part {part!r}, period {period!r}, quantity {quantity!r}.")
    leave_out("Columns", table.columns.drop([part, period, quantity]))

    last_row = table.iloc[-1]
    lacks_a_name = last_row[part] == "" or last_row[period] == ""
    if lacks_a_name and ends_in_sum(as_counts(table.set_index(part)[[quantity]])):
        print(f"{last_row[part]!r} is the sum of the others, and is left out as a total.")
        table = table.iloc[:-1]
    if (table[[part, period]] == "").any(axis=None):
        raise ValueError("a row has no part or no period: fill it in, or remove the row")

    parts = table[part].unique()
    periods = _periods(table, part, period)
    refuse_time_stamps(periods)
    check_size(cells=parts.size * periods.size)
    _refuse_repeats(table[[part, period]])
    cells = table.pivot(index=part, columns=period, values=quantity)
    return cells.loc[parts, periods].fillna("")


def _period_column(table: pd.DataFrame, times: list[str]) -> str:
    """The column headed `period`, or else the one that tells the most times apart."""
    headed = spelt(times, "period")
    if headed:
        return headed[0]
    finest = max(times, key=lambda name: table[name].nunique())
    if len(table.drop_duplicates(times)) > table[finest].nunique():
        raise ValueError(
            f"its periods are split over {listed(times)}: join them in one, or head one period"
        )
    return finest


def _part_and_quantity_columns(sheet: Sheet, period: str) -> tuple[str, str]:
    """Each is told by its heading, or else by being the only column left for it."""
    table = sheet.table
    others = [name for name in table.columns if name and name not in sheet.time_columns]
    parts = spelt(others, "part") or matching(others, IDENTIFIER)
    numbers = [name for name in others if name not in parts and not is_text(table[name])]
    quantities = spelt(others, "quantity") or matching(numbers, QUANTITY) or numbers
    if not parts:
        parts = [name for name in others if name not in quantities]

    is_one_of_each = len(parts) == 1 and len(quantities) == 1
    # With one row for each part, further columns may be periods whose names we do not know.
    if not is_one_of_each or (len(others) > 2 and table[parts[0]].is_unique):
        sheet.refuse_log()
        _refuse_repeated_period(table, period)
        raise ValueError(f"which column has the parts? {HEAD_IT}. For another, {GIVE_PERIODS}")
    return parts[0], quantities[0]


def _refuse_repeated_period(table: pd.DataFrame, period: str) -> None:
    """Raises an error if a period has two rows that no likely column of parts tells apart."""
    repeating_ids = [name for name in matching(table, IDENTIFIER) if not table[name].is_unique]
    texts = [name for name in table.columns if is_text(table[name])]
    repeated = table[period][table.duplicated([period, *repeating_ids, *texts])]
    if not repeated.empty:
        raise ValueError(
            f"{repeated.iloc[0]!r} has two rows. If that is no slip, {ADD_UP}. {HEAD_IT}"
        )


def _periods(table: pd.DataFrame, part: str, period: str) -> pd.Index:
    """The periods, as the part with the most rows has them.

    That order shows best whether weeks with no year run on into the next.
    """
    rows_of_part = table.groupby(part)[part].transform("size")
    fullest_first = (-rows_of_part).argsort(kind="stable")
    return pd.Index(table[period].iloc[fullest_first].unique())


def _refuse_repeats(pairs: pd.DataFrame) -> None:
    repeated = pairs[pairs.duplicated()]
    if not repeated.empty:
        part, period = repeated.iloc[0]
        raise ValueError(f"{part!r} has two rows for {period!r}: if it is just one part, {ADD_UP}")
