"""Tells which names are those of periods, such as `2001-08`, `JAN96` or `d_1`, and their order."""

import calendar
import re
from collections import Counter
from enum import IntEnum

import numpy as np
import pandas as pd

from readers.table_cells import IDENTIFIER, TIME, TIME_WORDS, is_total

# A name is matched as its words and numbers, with one space between each two.
DATE_FORMATS = (
    *("%Y %m", "%m %Y", "%Y %m %d", "%Y %m %d %H %M", "%Y %m %d %H %M %S"),
    *("%b", "%b %y", "%b %Y", "%Y %b", "%d %b %y", "%d %b %Y", "%b %d %Y"),
    *("%B", "%B %y", "%B %Y", "%Y %B", "%d %B %y", "%d %B %Y", "%B %d %Y"),
)
DAY_FIRST, MONTH_FIRST = ("%d %m %Y", "%d %m %y"), ("%m %d %Y", "%m %d %y")
MONTH = re.compile(rf"\b({'|'.join(calendar.month_name[1:] + calendar.month_abbr[1:]).lower()})\b")
NO_YEAR = 1900  # which pandas gives to a month that has none
# Such as "week 7", "2024 w 5" and "q 1 2024". One letter and a number, as M6, may be a part.
WORDED = rf"(\d+ )?({TIME_WORDS})( \d+)+|(19|20)\d\d [qwm] \d\d?|q [1-4] (19|20)\d\d"
DAY_NUMBER = r"[dD]_\d+"  # as in the M5 competition
SHORT_NUMBER = r"(?i)([dwmt].?)?\d{1,4}|(19|20)\d\d\.\d+"
FACT = (
    r"\b(?:lead|leadtime|price|cost|value|stock|hand|reorder|moq|min|max|mean|average|avg|median"
    r"|weight|class|code|id|no|nr)\b"
)


class Likeness(IntEnum):
    """How like periods some names are. All but the last are used for parts too."""

    NONE = 0  # unknown words, and numbers that lie far apart
    NUMBERED = 1  # KW7, A1
    SHORT_NUMBERS = 2  # 7, 2024, W7
    DIGIT_DATES = 3  # 202401
    DATES = 4  # 2024-01, Jan, week 7


def commonest_run(names: pd.Index, least: int = 2) -> pd.Index:
    """The most names that are dates, or that differ only in their numbers. None, if too few."""
    names = names[~is_total(names)]
    patterns = names.map(_pattern)
    commonest = Counter(pattern for pattern in patterns if "#" in pattern).most_common(1)
    numbered = names[patterns == commonest[0][0]] if commonest else names[:0]
    run = max(find_dates(names), _decimal_years(names), numbered, key=len)
    return run if run.size >= least else names[:0]


def likeness(run: pd.Index) -> Likeness:
    """How like periods a run of names is."""
    if run.empty:
        return Likeness.NONE
    digits = run.str.lstrip("xX")  # R puts an X before a leading digit
    are_digits, dated = digits.str.isdecimal().all(), find_dates(run).size
    are_worded = run.map(_words).str.fullmatch(WORDED).all() or run.str.fullmatch(DAY_NUMBER).all()
    if are_worded or (dated == run.size and not are_digits):
        return Likeness.DATES
    if dated > run.size / 2 and are_digits:
        return Likeness.DIGIT_DATES
    if run.str.fullmatch(SHORT_NUMBER).all():
        return Likeness.SHORT_NUMBERS
    # Periods lie close together, even as 240101 and 240201. Parts' numbers need not.
    if are_digits and run.size > 1 and np.median(np.diff(sorted(map(float, digits)))) > 100:
        return Likeness.NONE
    return Likeness.NUMBERED


def find_periods(names: pd.Index) -> pd.Index:
    """The commonest run. But none, if others are like it but for a word, as foreign months are."""
    run, names = commonest_run(names), names[~is_total(names)]
    if run.empty:
        return run
    patterns = pd.Series(names.map(_pattern), names, dtype=object)
    shapes = patterns.str.replace(r"[^# ]+", "word", regex=True)
    alike = patterns[shapes.isin(shapes[run])].drop(run)
    between = alike[alike.index.isin(names[names.get_loc(run[0]) : names.get_loc(run[-1])])]
    if alike.str.contains("#").sum() > run.size or (between.nunique() > 1 and are_all_dates(run)):
        return run[:0]
    return run


def possible_periods(names: pd.Index, periods: pd.Index) -> pd.Index:
    """The other names that may be periods: those with a number, and those among or beside them.

    A name such as `lead_time` is none, wherever it stands.
    """
    names = names[~is_total(names)]
    places = names.get_indexer(periods)
    # Before dates such as 2024-01, an older period would have a number too. A newer one need not.
    dates = _date_readings(periods)[0]
    is_oldest = dates.size > 0 and dates.idxmin() == periods[0] and not periods[0].isalpha()
    start = places.min() if is_oldest else max(places.min() - 1, 0)
    near = names[start : places.max() + 2]
    others = names.drop(periods)
    patterns = others.map(_pattern)
    is_heading = others.str.fullmatch(IDENTIFIER) | others.str.fullmatch(TIME) | (others == "")
    is_fact = patterns.str.contains(FACT) | is_heading
    is_subtotal = patterns.str.contains(r"\bq #") & ("q #" not in _pattern(periods[0]))
    return others[(others.isin(near) | patterns.str.contains("[#@]")) & ~is_fact & ~is_subtotal]


def are_time_stamps(names: pd.Index) -> bool:
    """Whether most names are moments, as a log's are, and not times on a grid of five minutes."""
    # The minutes and seconds that follow a date.
    clocks = names.str.extract(r"\d\d[ T]\d\d?:(\d\d(?::\d\d)?)", expand=False).dropna()
    off_grid = (~clocks.str.fullmatch(r"\d[05](:00)?")).sum() if clocks.nunique() > 1 else 0
    since_1970 = names.str.fullmatch(r"1\d{7}(?!00)\d\d(\.?\d+)?").sum()  # in seconds, or finer
    return off_grid + since_1970 > names.size / 2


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
        if _decimal_years(names).size == names.size:
            return consecutive_times(names[names.astype(float).argsort()])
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
    by_pattern = dict(list(words.groupby(_pattern)))
    unread = pd.Series(pd.NaT, names, dtype="datetime64[ns]")
    clear = _with_dates(unread, by_pattern, DATE_FORMATS)
    readings = [_with_dates(clear, by_pattern, way).dropna() for way in (DAY_FIRST, MONTH_FIRST)]
    most = max(dates.size for dates in readings)
    return [dates for dates in readings if dates.size == most]


def _with_dates(
    dates: pd.Series, by_pattern: dict[str, pd.Series], formats: tuple[str, ...]
) -> pd.Series:
    """The dates, with each missing one read from its words by the first format that fits."""
    dates = dates.copy()
    for form in formats:
        words = by_pattern.get(re.sub("%.", "#", re.sub("%[bB]", "@", form)))
        if words is None:
            continue
        parsed = pd.to_datetime(words[dates[words.index].isna()], format=form, errors="coerce")
        parsed = parsed[parsed.dt.year.between(NO_YEAR, 2099)]  # 7001-1 is a part's number
        dates[parsed.index] = parsed
    return dates


def _decimal_years(names: pd.Index) -> pd.Index:
    """The names such as 2020 and 2020.083, as R's `time` gives, if they are evenly spaced."""
    years = names[names.str.fullmatch(r"(19|20)\d\d(\.\d+)?")]
    steps = np.diff(np.sort(years.astype(float)))
    is_even = steps.size > 1 and np.ptp(steps) < steps.min() / 4 < 1 / 5
    return years if is_even else names[:0]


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
