"""Reads names as dates, in each way that they can be read."""

import re
from datetime import datetime

import pandas as pd

from readers.headings import all_match
from readers.periods.words import pattern, words

# The formats apply to a name's words, so "%Y %m" reads 2024-01, 2024/1 and X2024.01.
FORMATS = [
    *("%Y %m", "%m %Y", "%Y %m %d", "%Y %m %d %H %M", "%Y %m %d %H %M %S"),
    *("%b", "%b %y", "%b %Y", "%Y %b", "%d %b %y", "%d %b %Y", "%b %d %Y"),
]
DAY_FIRST = [*FORMATS, "%d %m %Y", "%d %m %y"]
MONTH_FIRST = [*FORMATS, "%m %d %Y", "%m %d %y"]
FIELD = re.compile("%.")  # "%Y"
NO_YEAR = 1900  # what strptime gives to a month that has none

LONG_DIGITS = re.compile(r"(19|20)\d{6}")  # "20240131"
SHORT_DIGITS = re.compile(r"2[1-9]\d{4}")  # "240131"
SPREADSHEET_DAY = re.compile(r"[34]\d{4}")  # "45322"
UNIX_TIME = re.compile(r"1\d{9}")  # "1706659200"
DIGIT_DATES = [LONG_DIGITS, SHORT_DIGITS, SPREADSHEET_DAY, UNIX_TIME]


def written_dates(names: pd.Index) -> list[pd.Series]:
    """The dates of those names that have one, read day first and month first.

    A reading that finds fewer dates than the other is dropped.
    """
    patterns = names.map(pattern)
    day_first = _dates(names, patterns, DAY_FIRST)
    month_first = _dates(names, patterns, MONTH_FIRST)
    most = max(day_first.size, month_first.size)
    return [dates for dates in (day_first, month_first) if dates.size == most]


def are_written_dates(names: pd.Index) -> bool:
    return bool(written_dates(names)[0].size == names.size)


def _dates(names: pd.Index, patterns: pd.Index, formats: list[str]) -> pd.Series:
    dates = {}
    for form in formats:
        form_pattern = FIELD.sub("#", form.replace("%b", "@"))
        for name in names[patterns == form_pattern]:
            date = _date(name, form)
            if date is not None:
                dates[name] = date
    dated_names = names[names.isin(list(dates))]
    return pd.Series(dates, index=dated_names, dtype="datetime64[s]")


def _date(name: str, form: str) -> datetime | None:
    try:
        date = datetime.strptime(words(name), form)
    except ValueError:
        return None
    return date if 1900 <= date.year < 2100 else None  # 7001-1 is a part's number


def digit_dates(texts: pd.Series) -> pd.Series | None:
    """The dates of names that are all digits of one form, with NaT where there is no such day."""
    if all_match(texts, LONG_DIGITS):
        return pd.to_datetime(texts, format="%Y%m%d", errors="coerce")
    if all_match(texts, SHORT_DIGITS):
        return pd.to_datetime(texts, format="%y%m%d", errors="coerce")
    if all_match(texts, SPREADSHEET_DAY):
        return pd.to_datetime(texts.astype("int64"), unit="D", origin="1899-12-30")
    if all_match(texts, UNIX_TIME):
        return pd.to_datetime(texts.astype("int64"), unit="s")
    return None
