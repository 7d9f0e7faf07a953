"""The families of periods' names. Each is a function, and `FAMILIES` lists them.

A family gives None if the names are not its own. Otherwise it gives each way to read them: none if
they do not tell their order, and two if the day or the month may come first.
"""

import re

import numpy as np
import pandas as pd

from readers.headings import all_match
from readers.periods.dates import NO_YEAR, digit_dates, written_dates
from readers.periods.numbered import numbered_timelines, without_years
from readers.periods.runs import DECIMAL_YEAR
from readers.periods.timeline import Timeline, from_dates, from_times
from readers.periods.words import pattern

FULL_YEAR = re.compile(r"\d{4}")  # "2024"
# "202401" or "2401". The groups are the century, the year, and the month or week.
YEAR_AND_NUMBER = re.compile(r"(19|20)?(\d\d)(0[1-9]|[1-4]\d|5[0-3])")


def dates_in_writing(names: pd.Index) -> list[Timeline] | None:
    """Such as 2024-01, 31/01/2024, JAN96 and Jan."""
    readings = written_dates(names)
    dates = readings[0]
    if dates.size < names.size:
        return None
    if (dates.dt.year == NO_YEAR).all():
        return without_years(dates.dt.month, per_year=12)
    if _years_may_be_days(dates):
        return []
    return [from_dates(dates) for dates in readings]


def _years_may_be_days(dates: pd.Series) -> bool:
    """Whether names such as "Jan 15, Jan 31, Feb 15" make an odd calendar if 15 is a year."""
    if any(FULL_YEAR.search(name) for name in dates.index):
        return False
    years = dates.dt.year
    are_far_apart = np.ptp(years) > 20
    fall_as_months_rise = dates.dt.month.is_monotonic_increasing and years.diff().min() < -1
    return bool(are_far_apart or fall_as_months_rise)


def dates_in_digits(names: pd.Index) -> list[Timeline] | None:
    """Such as 20240131, and a spreadsheet's 45322."""
    dates = digit_dates(_texts(names))
    if dates is None:
        return None
    if dates.isna().any():
        return []
    return [from_dates(dates)]


def decimal_years(names: pd.Index) -> list[Timeline] | None:
    """Such as R's 2020, 2020.083 and 2020.167."""
    texts = _texts(names)
    if not all_match(texts, DECIMAL_YEAR) or not any("." in text for text in texts):
        return None
    months = 12 * texts.astype(float).sort_values()
    gaps = months.diff().fillna(0)
    are_whole_months = np.allclose(gaps, gaps.round(), atol=0.05)
    step = 1 if are_whole_months else gaps[gaps > 0].min()
    return [from_times((gaps / step).round().cumsum())]


def years_and_numbers(names: pd.Index) -> list[Timeline] | None:
    """Such as 202401 and 2401, for a month or a week."""
    texts = _texts(names)
    if not all_match(texts, YEAR_AND_NUMBER):
        return None
    parts = texts.str.extract(YEAR_AND_NUMBER)
    century, year, number = parts[0].fillna("20"), parts[1], parts[2]
    return numbered_timelines(century + year + " " + number)


def numbered_alike(names: pd.Index) -> list[Timeline] | None:
    """Such as KW7, d_1 and 2024Q1."""
    texts = _texts(names)
    if texts.map(pattern).nunique() != 1:
        return None
    return numbered_timelines(texts)


def _texts(names: pd.Index) -> pd.Series:
    """Each name in lower case, without the X that R puts before a number."""
    return pd.Series(names.str.lstrip("X").str.lower(), index=names, dtype=object)


# From the most particular to the most general.
FAMILIES = [dates_in_writing, dates_in_digits, decimal_years, years_and_numbers, numbered_alike]


def timelines(names: pd.Index) -> list[Timeline]:
    """Each way to read the names, by the first family that they belong to."""
    for family in FAMILIES:
        readings = family(names)
        if readings is not None:
            return readings
    return []
