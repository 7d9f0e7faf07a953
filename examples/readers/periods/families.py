"""The families of periods' names. Each is a function, and `FAMILIES` lists them.

A family gives None if the names are not its own. Otherwise it gives each way to read them: none if
they do not tell their order, and two if the day or the month may come first.
"""

import re

import numpy as np
import pandas as pd

from readers.headings import all_match
from readers.periods.calendars import STEPS_IN_MONTHS, STEPS_IN_WEEKS, from_dates
from readers.periods.dates import NO_YEAR, digit_dates, written_dates
from readers.periods.numbered import numbered_timelines, without_years
from readers.periods.runs import DECIMAL_YEAR
from readers.periods.timeline import Timeline, as_they_stand, from_times
from readers.periods.words import pattern

FULL_YEAR = re.compile(r"\d{4}")  # "2024"
# "202401" or "2401". The groups are the century, the year, and the month or week.
YEAR_AND_NUMBER = re.compile(r"(19|20)?(\d\d)(0[1-9]|[1-4]\d|5[0-3])")
FISCAL_YEAR = re.compile(r"\D*((?:19|20)\d\d)[\W_]+(?:19|20)?(\d\d)")  # "FY 2015-16"


def fiscal_years(names: pd.Index) -> list[Timeline] | None:
    """Such as 2015-16 and 2015/2016."""
    texts = _texts(names)
    if not all_match(texts, FISCAL_YEAR):
        return None
    years = texts.str.extract(FISCAL_YEAR).astype(int)
    first, second = years[0], years[1]
    if ((first + 1) % 100 != second).any():  # then 2011-12 is a December
        return None
    return [from_times(first)]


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
    return _likeliest([from_dates(dates) for dates in readings])


def _likeliest(readings: list[Timeline]) -> list[Timeline]:
    """Of day first and month first, in the same order, the only one that is mostly filled.

    Read day first, America's 12/01/2023 and 01/01/2024 are two days with a year between them.
    """
    names = readings[0].names
    if len(names) < 4 or readings[-1].names != names:
        return readings
    filled = [each for each in readings if not each.doubt and each.skipped <= len(names)]
    return filled if len(filled) == 1 else readings


def _years_may_be_days(dates: pd.Series) -> bool:
    """Whether names such as "Jan 15, Jan 31, Feb 15" make an odd calendar if 15 is a year."""
    if any(FULL_YEAR.search(name) for name in dates.index):
        return False
    years = dates.dt.year
    months = dates.dt.month
    are_far_apart = np.ptp(years) > 20
    fall_as_months_rise = months.is_monotonic_increasing and years.diff().min() < -1
    if are_far_apart or fall_as_months_rise:
        return True

    # Within one month, days and years have the same order and gaps.
    could_be_days = all(pattern(name) == "@ #" for name in dates.index) and months.nunique() > 1
    if not could_be_days or not (years % 100).between(1, 31).all():
        return False
    skip_years = years.sort_values().diff().max() > 2
    are_months_in_a_row = (months.diff().dropna() % 12 == 1).all()
    return bool(skip_years or (are_months_in_a_row and not years.is_monotonic_increasing))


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
    years = texts.astype(float).sort_values()
    years -= years.min()
    for per_year, usual_steps in (12, STEPS_IN_MONTHS), (52, STEPS_IN_WEEKS):
        times = per_year * years
        if np.allclose(times, times.round(), atol=0.06):  # R prints three decimals
            return [from_times(times.round(), usual_steps)]
    gaps = years.diff()
    if gaps.max() < 1.6 * gaps.min():  # a day is printed as 0.002 or as 0.003
        return [as_they_stand(years.index)]
    doubt = "its years are cut into neither months nor weeks: write the periods as dates"
    return [as_they_stand(years.index, doubt)]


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
FAMILIES = [
    fiscal_years,
    dates_in_writing,
    dates_in_digits,
    decimal_years,
    years_and_numbers,
    numbered_alike,
]


def timelines(names: pd.Index) -> list[Timeline]:
    """Each way to read the names, by the first family that they belong to."""
    for family in FAMILIES:
        readings = family(names)
        if readings is not None:
            return readings
    return []
