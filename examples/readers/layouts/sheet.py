"""A table of demand, with what its row of names shows."""

import pandas as pd

from readers.cells import is_text
from readers.headings import IDENTIFIER, TIME, matching
from readers.periods.runs import are_dates, longest_run, starts_with_dates

GIVE_PERIODS = "give the oldest and the newest period with --periods FIRST LAST"
HEAD_IT = "For a long table, head three columns part, period and quantity"


class Sheet:
    """The signs that several layouts go by, each found once."""

    def __init__(self, table: pd.DataFrame) -> None:
        self.table = table
        self.run_across = _run_across(table)  # the columns whose names may be periods
        self.has_dates_across = are_dates(self.run_across)
        self.part_columns = matching(table.columns, IDENTIFIER)
        self.time_columns = matching(table.columns, TIME)
        if not self.time_columns and table.shape[1] == 3:
            # Its dates can stand for a heading in another language.
            others = table.columns.drop(self.part_columns)
            self.time_columns = [name for name in others if starts_with_dates(table[name])]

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
