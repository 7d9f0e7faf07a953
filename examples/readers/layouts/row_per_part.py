"""The layout with a row for each part, and a column for each period."""

import pandas as pd

from readers.layouts.facts import without_facts
from readers.layouts.sheet import Sheet
from readers.periods.runs import starts_with_dates
from readers.tables import by_name, name_column


def fits(sheet: Sheet) -> bool:
    """Whether dates name the columns, or numbers do and a column is headed as the parts'."""
    if sheet.has_dates_across:
        return bool(sheet.part_columns) or not _has_dates_down(sheet)
    if sheet.part_columns and not sheet.run_across.empty:
        return not sheet.repeats_parts() and not _has_dates_down(sheet)
    return False


def _has_dates_down(sheet: Sheet) -> bool:
    naming = _part_column(sheet.table, sheet.run_across)
    return starts_with_dates(sheet.table[naming])


def read(sheet: Sheet) -> pd.DataFrame:
    return without_facts(by_part(sheet.table, sheet.run_across), sheet.run_across)


def by_part(table: pd.DataFrame, periods: pd.Index) -> pd.DataFrame:
    """The table with the parts as its index."""
    return by_name(table, _part_column(table, periods))


def _part_column(table: pd.DataFrame, periods: pd.Index) -> str:
    return name_column(table.drop(columns=periods))
