"""Puts in order periods that are numbered, with a year or without one."""

import re
from datetime import date

import numpy as np
import pandas as pd

from readers.periods.timeline import Timeline, from_times
from readers.periods.words import pattern

NUMBER = re.compile(r"(\d{1,18})\d*")  # "12", with no more digits than an int64 holds
# How a word starts, as "w" does "wk" and "week", and the highest number that it comes with.
PER_YEAR = {"d_": 366, "da": 31, "w": 52, "kw": 52, "m": 12, "q": 4, "t": 4, "h": 2, "s": 2}
MOST_MONTHS = 13  # some firms have 13 periods of four weeks
MOST_WEEKS = 53


def numbered_timelines(texts: pd.Series) -> list[Timeline]:
    """Each way to read names of one pattern that differ in a number, or in a year and a number."""
    example = texts.iloc[0]
    if "@" in pattern(example):  # a month among other words, which the numbers would not order
        return []
    rows = [[int(number) for number in NUMBER.findall(text)] for text in texts]
    fields = pd.DataFrame(rows, index=texts.index)
    years = _pop_years(fields)
    numbers = _counting_field(fields)
    if numbers is None:
        return []

    per_year = _per_year(example, numbers)
    if years is not None:
        return [_with_years(years, numbers, per_year)]
    if _count_back(example, numbers):
        return [from_times(-numbers)]
    return without_years(numbers, per_year)


def _pop_years(fields: pd.DataFrame) -> pd.Series | None:
    """Takes the years out of the fields, if there is another field beside them."""
    if fields.shape[1] > 1:
        for name, field in fields.items():
            if field.between(1900, 2099).all():
                return fields.pop(name)
    return None


def _counting_field(fields: pd.DataFrame) -> pd.Series | None:
    """The only field, or the only one that varies."""
    if fields.shape[1] > 1:
        fields = fields.loc[:, fields.nunique() > 1]
    return fields.iloc[:, 0] if fields.shape[1] == 1 else None


def _per_year(example: str, numbers: pd.Series) -> int:
    """How many periods a year has, by their word and by their highest number."""
    by_word = _per_year_by_word(example)
    highest = int(numbers.max())
    if highest > max(by_word, MOST_MONTHS):
        return max(highest, 52)
    return max(highest, by_word)


def _per_year_by_word(name: str) -> int:
    for start, per_year in PER_YEAR.items():
        starts_a_word = rf"(?<![a-z]){start}"  # "w" in "2024-w01", but not in "kw1"
        if re.search(starts_a_word, name):
            return per_year
    return 12


def _count_back(example: str, numbers: pd.Series) -> bool:
    """Whether numbers count back from today: "last -1" in any order, or "t-3, t-2, t-1"."""
    has_minus_sign = " -" in example
    has_letter_and_dash = example[1:2] == "-"
    return has_minus_sign or (has_letter_and_dash and numbers.is_monotonic_decreasing)


def _with_years(years: pd.Series, numbers: pd.Series, per_year: int) -> Timeline:
    are_weeks = per_year in (52, MOST_WEEKS)
    year_starts = years.map(_first_week) if are_weeks else per_year * years
    oldest_first = ((per_year + 1) * years + numbers).sort_values().index
    times = (year_starts + numbers)[oldest_first]
    # Outside ISO's calendar a year can have a week 0 or 53, which is a period of its own.
    gaps = times.diff().clip(lower=1).fillna(0)
    return from_times(gaps.cumsum())


def _first_week(year: int) -> int:
    """How many weeks came before a year's first, in ISO's calendar."""
    return date.fromisocalendar(year, 1, 1).toordinal() // 7


def without_years(numbers: pd.Series, per_year: int) -> list[Timeline]:
    """Each way to read weeks or months with no year, which may run on into the next."""
    oldest_first, newest_first = numbers, numbers[::-1]
    for ordered in oldest_first, newest_first:
        new_years = (ordered.diff() < 0).cumsum()
        times = ordered + per_year * new_years
        # Shuffled names would run on over many years, or take twice as long as they need.
        if np.ptp(times) < min(per_year, 2 * np.ptp(numbers)):
            return [from_times(times)]

    longest_gap = numbers.sort_values().diff().max()
    may_run_on = per_year <= MOST_WEEKS and longest_gap > per_year / 2
    return [] if may_run_on else [from_times(numbers)]
