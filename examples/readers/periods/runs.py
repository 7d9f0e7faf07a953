"""Finds the names that may be periods, among those of a table's rows or columns."""

import re
from collections import Counter

import pandas as pd

from readers.headings import TIME_WORDS, all_match, matching
from readers.periods.dates import DIGIT_DATES, are_written_dates, written_dates
from readers.periods.words import pattern, words

DECIMAL_YEAR = re.compile(r"X?(19|20)\d\d(\.\d+)?")  # "2020.083", as R's `time` gives
LONG_NUMBER = re.compile(r"X?\d{5,}")  # "700100"
YEAR_AND_MONTH = re.compile(r"(19|20)\d{4}")  # "202401"
M5_DAY = re.compile(r"[dD]_\d+")  # "d_1", as in the M5 competition
# Of a name's words:
WORDED_PERIOD = re.compile(
    rf"(\d+ )?({TIME_WORDS})( \d+)+"  # "week 7" and "2024 week 7"
    r"|(19|20)\d\d [qwm] \d\d?"  # "2024 q 1"
    r"|[qw] \d\d? (19|20)\d\d"  # "q 1 2024"
)
# The minutes and seconds in "09:13:05", or the last digits of the Unix time "1704100385"
CLOCK = r"(:\d\d(?::\d\d)?|(?<=^1\d{7})\d\d)"
FIVE_MINUTES = re.compile(r":\d[05](:00)?")  # ":15:00"
ADD_UP = "single orders must be added up by day, week or month"


def longest_run(names: pd.Index | pd.Series) -> pd.Index:
    """The most names that are dates, or that differ only in their numbers. One alone is no run."""
    names = pd.Index(names.unique(), dtype=object)
    dates = written_dates(names)[0].index
    years = names[names.isin(matching(names, DECIMAL_YEAR))]
    run = max(dates, years, _numbered_alike(names), key=len)
    if run.size < min(2, names.size) or _has_part_numbers(run):
        return names[:0]
    return run


def _numbered_alike(names: pd.Index) -> pd.Index:
    """The names of the commonest pattern that has a number."""
    patterns = names.map(pattern)
    sizes = Counter(shape for shape in patterns if "#" in shape)
    commonest = max(sorted(sizes), key=lambda shape: sizes[shape], default=None)
    return names[patterns.isin([commonest])]


def _has_part_numbers(run: pd.Index) -> bool:
    """Whether a run has a long number that is no date, such as 700100."""
    numbers = [name.removeprefix("X") for name in matching(run, LONG_NUMBER)]
    return not all_match(numbers, YEAR_AND_MONTH, *DIGIT_DATES)


def are_dates(run: pd.Index) -> bool:
    """Whether names can only be periods. Mere numbers, as in `7` or `M6`, name parts too."""
    if run.empty:
        return False
    are_worded = all(WORDED_PERIOD.fullmatch(words(name)) or M5_DAY.fullmatch(name) for name in run)
    return are_worded or are_written_dates(run)


def starts_with_dates(names: pd.Series) -> bool:
    """Whether the first cells of a column have a run of dates. To read all could take minutes."""
    return are_dates(longest_run(names.iloc[:20]))


def are_time_stamps(names: pd.Index) -> bool:
    """Whether names are moments, as a log's are, and not on a grid of five minutes."""
    clocks = names.str.extract(CLOCK, expand=False).dropna()
    return clocks.nunique() > 1 and not all_match(clocks, FIVE_MINUTES)


def refuse_time_stamps(names: pd.Index) -> None:
    if are_time_stamps(names):
        raise ValueError(f"its periods are time stamps, such as {names[0]!r}: {ADD_UP}")
