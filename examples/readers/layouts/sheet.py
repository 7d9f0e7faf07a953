"""A table of demand, with what its row of names shows."""

import re

import pandas as pd

from readers.cells import BLANKS, is_text
from readers.headings import IDENTIFIER, TIME, all_match, matching
from readers.periods.runs import ADD_UP, are_dates, are_time_stamps, longest_run, starts_with_dates

GIVE_PERIODS = "give the oldest and the newest period with --periods FIRST LAST"
HEAD_IT = "For a long table, head three columns part, period and quantity"
COUNT = re.compile(r"-?\d+([.,]0+)?")  # "3" and "3.0"
DATE_AND_CLOCK = re.compile(r".*\d[ T]\d\d?:\d\d.*")  # "12/1/2010 8:26 AM"


class Sheet:
    """The signs that several layouts go by, each found once."""

    def __init__(self, table: pd.DataFrame) -> None:
        self.table = table
        self.run_across = _run_across(table)  # the columns whose names may be periods
        self.has_dates_across = are_dates(self.run_across)
        self.part_columns = matching(table.columns, IDENTIFIER)
        self.time_columns = matching(table.columns, TIME) or self._columns_of_dates()

    def _columns_of_dates(self) -> list[str]:
        """The columns whose cells can stand for a heading, such as `week_start` or `Monat`."""
        may_be_wide = bool(self.part_columns) and not self.run_across.empty
        if self.has_dates_across or may_be_wide:  # then any dates are facts about the parts
            return []
        others = self.table.columns.drop(self.part_columns)
        return [name for name in others if _holds_dates(self.table[name])]

    def refuse_log(self) -> None:
        """Raises an error if a column has the time stamps of single orders."""
        for name in self.time_columns:
            times = pd.Index(self.table[name].unique())
            if are_time_stamps(times):
                raise ValueError(
                    f"{name!r} has time stamps, such as {times[0]!r}: {ADD_UP}. If it has periods"
                    f" elsewhere, {GIVE_PERIODS}"
                )

    def repeats_parts(self) -> bool:
        """Whether it has a column of times, and a part that has several rows."""
        return bool(self.time_columns) and any(map(self._has_repeats, self.part_columns))

    def repeats_times(self) -> bool:
        """Whether it has columns of times, and none of them could name the rows."""
        return bool(self.time_columns) and all(map(self._has_repeats, self.time_columns))

    def _has_repeats(self, column: str) -> bool:
        return not self.table[column].is_unique


def _run_across(table: pd.DataFrame) -> pd.Index:
    if is_text(table.iloc[:, 0]):  # then it is no period, whatever its name
        return longest_run(table.columns[1:])
    return longest_run(table.columns)


def _holds_dates(column: pd.Series) -> bool:
    start = column.iloc[:3]
    if all(cell.lower() in BLANKS or COUNT.fullmatch(cell) for cell in start):  # the search is slow
        return False
    return all_match(column.iloc[:20], DATE_AND_CLOCK) or starts_with_dates(column)
