"""Tells which names are those of periods, as `2001-08`, `JAN96` or `d_1`, and when they are."""

import re
from contextlib import suppress
from datetime import date, datetime

import numpy as np
import pandas as pd

TIME_WORDS = "date|ds|day|week|wk|month|quarter|year|period|time|timestamp"
MONTH = r"\b(jan|feb|mar|apr|may|ju[nl]|aug|sep|oct|nov|dec)(r?uary|ch|il|[eyt]|ust|t?[eo]m?ber)?\b"
# A name is matched as its words and numbers, with one space between each two.
FORMATS = ["%Y %m", "%m %Y", "%Y %m %d", "%Y %m %d %H %M", "%Y %m %d %H %M %S"]
FORMATS += ["%b", "%b %y", "%b %Y", "%Y %b", "%d %b %y", "%d %b %Y", "%b %d %Y"]
DAY_FIRST, MONTH_FIRST = [*FORMATS, "%d %m %Y", "%d %m %y"], [*FORMATS, "%m %d %Y", "%m %d %y"]
WORDED = rf"(\d+ )?({TIME_WORDS})( \d+)+|(19|20)\d\d [qwm] \d\d?|[qw] \d\d? (19|20)\d\d"
DECIMAL_YEAR = r"X?(19|20)\d\d(\.\d+)?"  # as R's `time` gives
DIGIT_DATES = {
    r"(19|20)\d{6}": {"format": "%Y%m%d", "errors": "coerce"},
    r"2[1-9]\d{4}": {"format": "%y%m%d", "errors": "coerce"},
    r"[34]\d{4}": {"unit": "D", "origin": "1899-12-30"},  # a spreadsheet's days
    r"1\d{9}": {"unit": "s"},  # since 1970
}
PER_YEAR = {"d_": 366, "da": 31, "w": 52, "kw": 52, "m": 12, "q": 4, "t": 4, "h": 2, "s": 2}


def words(name: str) -> str:
    """A name's words and numbers in lower case, without R's leading X or a time of midnight."""
    name = re.sub(r"^x(?=\d)|[ t](00?:00|12:00:00 am).*", "", name.lower())
    return re.sub(MONTH, r"\1", " ".join(re.findall(r"[^\W\d_]+|\d+", name)))


def pattern(name: str) -> str:
    """A name's words, with # for each number and @ for a month: "sales @ #" for "Sales May 24"."""
    return re.sub(MONTH, "@", re.sub(r"\d+", "#", words(name)))


def longest_run(names: pd.Index | pd.Series) -> pd.Index:
    """The most names that are dates, or that differ only in their numbers. One alone is no run."""
    names = pd.Index(names.unique(), dtype=object)
    patterns, years = names.map(pattern), names[names.str.fullmatch(DECIMAL_YEAR)]
    commonest = pd.Series([shape for shape in patterns if "#" in shape]).mode()[:1]
    run = max(_dates(names)[0].index, years, names[patterns.isin(commonest)], key=len)
    codes = run[run.str.fullmatch(r"X?\d{5,}")].str.lstrip("X")  # 700100 is a part's number
    are_periods = codes.str.fullmatch("|".join([*DIGIT_DATES, r"(19|20)\d{4}"])).all()
    return run if run.size >= min(2, names.size) and are_periods else names[:0]


def are_dates(run: pd.Index) -> bool:
    """Whether names can only be periods. Mere numbers, as in `7` or `M6`, name parts too."""
    are_worded = all(re.fullmatch(WORDED, words(n)) or re.fullmatch(r"[dD]_\d+", n) for n in run)
    return not run.empty and (are_worded or _dates(run)[0].size == run.size)


def timelines(names: pd.Index) -> list[pd.Series]:
    """Each way to read the names: every period's place, from 0 for the oldest, in that order."""
    ways = [(times - times.min()).sort_values().astype("int64") for times in _times(names)]
    if ways and (same := ways[0].index[ways[0].duplicated(keep=False)]).size:
        raise ValueError(f"{same[0]!r} and {same[1]!r} are the same period: add them up")
    # A period is as long as the greatest step that divides all the gaps.
    return [times // max(np.gcd.reduce(times.to_numpy()), 1) for times in ways]


def _times(names: pd.Index) -> list[pd.Series]:
    """The names' times as whole numbers, in any unit, for each way that they can be read."""
    if (readings := _dates(names))[0].size == names.size:
        years, months = readings[0].dt.year, readings[0].dt.month
        if (years == 1900).all():  # which strptime gives to a month that has none
            return _over_new_year(months, 12)
        # In "Jan 15, Jan 31, Feb 15", what was read as years is days.
        is_odd = np.ptp(years) > 20 or (months.is_monotonic_increasing and years.diff().min() < -1)
        are_days = is_odd and not names.str.contains(r"\d{4}").any()
        return [] if are_days else [*map(_months_or_seconds, readings)]
    text = pd.Series(names.str.lstrip("X").str.lower(), names, dtype=object)
    for form, options in DIGIT_DATES.items():
        if text.str.fullmatch(form).all():
            dates = pd.to_datetime(text.astype("int64" if "unit" in options else str), **options)
            return [_months_or_seconds(dates)] if dates.notna().all() else []
    if text.str.fullmatch(DECIMAL_YEAR).all() and text.str.contains(r"\.").any():
        gaps = (12 * text.astype(float).sort_values()).diff().fillna(0)  # in months
        step = 1 if np.allclose(gaps, gaps.round(), atol=0.05) else gaps[gaps > 0].min()
        return [(gaps / step).round().cumsum()]
    if text.str.fullmatch(r"(19|20)?\d\d(0[1-9]|[1-4]\d|5[0-3])").all():  # 202401, or 2401
        text = text.map(lambda name: f"{name[:-4] or 20}{name[-4:-2]} {name[-2:]}")
    return _numbered_times(text) if text.map(pattern).nunique() == 1 else []


def _dates(names: pd.Index) -> list[pd.Series]:
    """The names' dates, read day first and month first. A reading that finds fewer is dropped."""
    readings, patterns = [], names.map(pattern)
    for formats in DAY_FIRST, MONTH_FIRST:
        dates = {}
        for form in formats:
            for name in names[patterns == re.sub("%.", "#", form.replace("%b", "@"))]:
                with suppress(ValueError):  # and 7001-1 is a part's number
                    if 1900 <= (day := datetime.strptime(words(name), form)).year < 2100:
                        dates[name] = day
        readings.append(pd.Series(dates, names[names.isin([*dates])], "datetime64[s]"))
    return [dates for dates in readings if dates.size == max(map(len, readings))]


def _months_or_seconds(dates: pd.Series) -> pd.Series:
    """The months, if the dates are whole months apart. Otherwise the seconds."""
    months, day = 12 * dates.dt.year + dates.dt.month, dates.dt.day
    slack = 3 if dates.dt.day_of_week.nunique() > 1 else 0  # for a first or last working day
    is_at_an_end = min(day.max() - 1, (dates.dt.days_in_month - day).max()) <= slack
    is_every_month = np.ptp(months) + 1 == months.size >= 6  # as in a fiscal calendar
    is_monthly = months.is_unique and (day.nunique() == 1 or is_at_an_end or is_every_month)
    return months if is_monthly else (dates - dates.min()) // pd.Timedelta(seconds=1)


def _numbered_times(text: pd.Series) -> list[pd.Series]:
    """As `_times`, for names of one pattern that differ in a number, or in a year and a number."""
    numbers = pd.DataFrame([map(int, re.findall(r"(\d{1,18})\d*", n)) for n in text], text.index)
    years = [n for n in numbers if numbers.shape[1] > 1 and numbers[n].between(1900, 2099).all()]
    rest, first = numbers.drop(columns=years[:1]), text.iloc[0]
    number = rest.loc[:, (rest.nunique() > 1) | (rest.shape[1] == 1)].squeeze(axis=1)
    if number.ndim > 1 or "@" in pattern(first):
        return []
    size = next((n for start, n in PER_YEAR.items() if re.search(rf"(?<![a-z]){start}", first)), 12)
    per_year = max(number.max(), 52 if number.max() > max(size, 13) else size)
    if not years:  # "last -1" in any order, and "t-3, t-2, t-1", count back from today
        is_back = " -" in first or (first[1:2] == "-" and number.is_monotonic_decreasing)
        return [-number] if is_back else _over_new_year(number, per_year)
    times = (per_year + 1) * (year := numbers[years[0]]) + number
    weeks = year.map(lambda year: date.fromisocalendar(year, 1, 1).toordinal() // 7)
    starts = weeks if per_year in (52, 53) else per_year * year
    # Outside ISO's calendar a year can have a week 0 or 53, which is a period of its own.
    return [(starts + number)[times.sort_values().index].diff().clip(lower=1).fillna(0).cumsum()]


def _over_new_year(numbers: pd.Series, per_year: int) -> list[pd.Series]:
    """As `_times`, for weeks or months with no year, which may run on into the next."""
    for way in numbers, numbers[::-1]:
        onward = way + per_year * (way.diff() < 0).cumsum()
        if np.ptp(onward) < min(per_year, 2 * np.ptp(numbers)):
            return [onward]
    may_run_on = per_year <= 53 and numbers.sort_values().diff().max() > per_year / 2
    return [] if may_run_on else [numbers]
