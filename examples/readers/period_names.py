"""Tells which names are those of periods, such as `2001-08`, `JAN96` or `d_1`, and their order."""

import calendar
import re
from collections import Counter

import numpy as np
import pandas as pd

from readers.table_cells import is_total

# A name is matched as its words and numbers, with one space between each two.
DATE_FORMATS = (
    *("%Y %m", "%m %Y", "%Y %m %d", "%Y %m %d %H %M", "%Y %m %d %H %M %S"),
    *("%b", "%b %y", "%b %Y", "%Y %b", "%d %b %y", "%d %b %Y", "%b %d %Y"),
    *("%B", "%B %y", "%B %Y", "%Y %B", "%d %B %y", "%d %B %Y", "%B %d %Y"),
)
DAY_FIRST, MONTH_FIRST = ("%d %m %Y", "%d %m %y"), ("%m %d %Y", "%m %d %y")
MONTH = re.compile(rf"\b({'|'.join(calendar.month_name[1:] + calendar.month_abbr[1:]).lower()})\b")
NO_YEAR = 1900  # which pandas gives to a month that has none


def find_periods(names: pd.Index) -> pd.Index:
    """The names that are dates, or that run in the commonest numbered pattern. May be empty."""
    names = names[~is_total(names)]
    patterns = pd.Series([_pattern(name) for name in names], names, dtype=object)
    dated = find_dates(names)
    commonest = Counter(pattern for pattern in patterns if "#" in pattern).most_common(1)
    numbered = names[patterns == commonest[0][0]] if commonest else names[:0]
    are_dates = dated.size >= numbered.size
    periods = dated if are_dates else numbered
    if periods.size < 2 or _has_unread_periods(patterns, periods, are_dates):
        return names[:0]
    return periods


def refuse_rival_periods(names: pd.Index, periods: pd.Index) -> None:
    """Raises an error if numbered periods have a rival: dates, or a pattern half as common."""
    if periods.empty:
        return
    others = names[~is_total(names)].drop(periods)
    patterns = others.groupby(others.map(_pattern))
    for rival in (find_dates(others), *patterns.values()):
        if rival.size >= max(2, periods.size / 2):
            raise ValueError(
                f"the periods could be the columns like {periods[0]!r}, or those like "
                f"{rival[0]!r}: pick them with --periods FIRST LAST, or remove the others"
            )


def are_all_dates(names: pd.Index) -> bool:
    return names.size > 0 and find_dates(names).size == names.size


def find_dates(names: pd.Index) -> pd.Index:
    """The names that are dates."""
    return _date_readings(names)[0].index


def period_times(names: pd.Index) -> pd.Series | None:
    """Each period's place in time as a whole number, oldest first. None if the names do not tell.

    Where the names give the order alone, the places are 0, 1, 2 and so on.
    """
    dates, *other_readings = _date_readings(names)
    if dates.size < names.size:
        return _numbered_times(names)
    if (dates.dt.year == NO_YEAR).all():
        return _unless_it_starts_again(dates.dt.month)
    if np.ptp(dates.dt.year) > 20 and not names.str.contains(r"\d{4}").any():
        return None  # in "Jan 01, Jan 08, ..., Jan 29", what was read as years is days
    dates = dates.sort_values(kind="stable")
    for other in other_readings:
        if not other.sort_values(kind="stable").index.equals(dates.index):
            unclear = dates.index[dates != other[dates.index]][0]
            raise ValueError(
                f"dates such as {unclear!r} may be day-first or month-first, which changes their "
                "order: write them as 2024-12-31, or give the oldest and newest with --periods"
            )
        if not other[dates.index].equals(dates):
            return consecutive_times(dates.index)
    months = 12 * dates.dt.year + dates.dt.month
    return months if months.is_unique else (dates - dates.iloc[0]) // pd.Timedelta(seconds=1)


def consecutive_times(names: pd.Index) -> pd.Series:
    """The places 0, 1, 2 and so on, for periods that are in order and are taken to skip none."""
    return pd.Series(range(names.size), names)


def _words(name: str) -> str:
    """A name's words and numbers in lower case, with one space between each two."""
    name = re.sub(r"^x(?=\d)", "", name.lower())  # R puts an X before a leading digit
    name = re.sub(r"[ t](00?:00|12:00:00 am).*", "", name)  # a spreadsheet's midnight
    name = re.sub(r"^(19\d\d|20\d\d)(\d\d)(\d\d)?$", r"\1 \2 \3", name)  # 202401 and 20240131
    return " ".join(re.findall(r"[^\W\d_]+|\d+", re.sub(r"sept(?!e)", "sep", name)))


def _pattern(name: str) -> str:
    """A name's words, with # for each number and @ for a month: "sales @ #" for "Sales May 24"."""
    return MONTH.sub("@", re.sub(r"\d+", "#", _words(name)))


def _date_readings(names: pd.Index) -> list[pd.Series]:
    """The names' dates, read day first and month first. A reading that finds fewer is dropped."""
    words = pd.Series([_words(name) for name in names], names, dtype=object)
    unread = pd.Series(pd.NaT, names, dtype="datetime64[ns]")
    clear = _with_dates(unread, words, DATE_FORMATS)
    readings = [_with_dates(clear, words, forms).dropna() for forms in (DAY_FIRST, MONTH_FIRST)]
    most = max(dates.size for dates in readings)
    return [dates for dates in readings if dates.size == most]


def _with_dates(dates: pd.Series, words: pd.Series, formats: tuple[str, ...]) -> pd.Series:
    """The dates, with each missing one read from its words by the first format that fits."""
    dates = dates.copy()
    for form in formats:
        parsed = pd.to_datetime(words[dates.isna()], format=form, errors="coerce")
        parsed = parsed[parsed.dt.year.between(NO_YEAR, 2099)]  # 7001-1 is a part's number
        dates[parsed.index] = parsed
    return dates


def _has_unread_periods(patterns: pd.Series, periods: pd.Index, are_dates: bool) -> bool:
    """Whether other names are like the periods but for a word, as months in other languages are."""
    shapes = patterns.str.replace(r"[^# ]+", "word", regex=True)
    alike = patterns[shapes.isin(shapes[periods])].drop(periods)
    if alike.str.contains("#").sum() > periods.size:
        return True
    names = patterns.index
    between = names[names.get_loc(periods[0]) : names.get_loc(periods[-1])]
    return are_dates and alike[alike.index.isin(between)].nunique() > 1


def _numbered_times(names: pd.Index) -> pd.Series | None:
    """As `period_times`, for names that differ in one number, or in a year and one number."""
    words = [_words(name) for name in names]
    if len({re.sub(r"\d+", "#", name) for name in words}) > 1:
        return None
    numbers = pd.DataFrame([map(int, re.findall(r"\d+", name)) for name in words], names)
    numbers = numbers.loc[:, numbers.nunique() > 1]
    if numbers.shape[1] == 1:
        numbers = numbers.iloc[:, 0]
        # These count back from today: "last -1" in any order, and "t-3, t-2, t-1".
        is_falling = numbers.is_monotonic_decreasing
        if re.search(r" -\d", names[0]) or (is_falling and re.fullmatch(r"\D-\d+", names[0])):
            return (-numbers).sort_values(kind="stable")
        if numbers.min() >= 1000:  # codes such as 2312 and 2401, with no period between them
            return consecutive_times(numbers.sort_values(kind="stable").index)
        return _unless_it_starts_again(numbers)
    years = [column for column in numbers if numbers[column].between(NO_YEAR, 2099).all()]
    if numbers.shape[1] == 2 and len(years) == 1:  # 2024-W05, Q1 2024
        order = numbers.sort_values([*years, *numbers.columns.drop(years)]).index
        return consecutive_times(order)
    return None


def _unless_it_starts_again(numbers: pd.Series) -> pd.Series:
    """The numbers, sorted. But weeks or months that rise into a new year keep their order."""
    falls = np.flatnonzero(np.diff(numbers) < 0)
    if falls.size == 1 and numbers.iloc[falls[0] + 1] == 1 and numbers.iloc[-1] < numbers.iloc[0]:
        return consecutive_times(numbers.index)
    return numbers.sort_values(kind="stable")
