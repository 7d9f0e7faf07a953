"""Finds the calendar that dates keep to: months, half months, weeks, days or times of day."""

from statistics import median_low

import numpy as np
import pandas as pd

from readers.periods.timeline import (
    CORRECT_IT,
    NUMBER_THEM,
    Timeline,
    as_they_stand,
    from_times,
    out_of_step,
)

STEPS_IN_MONTHS = (3, 6, 12)
STEPS_IN_WEEKS = (2, 4)
FISCAL_WEEKS = (4, 13, 52)  # in a month, a quarter and a year
USUAL_DAYS = np.array([1, 3.5, 7, 10, 15, 21, 30, 61, 91, 182, 365])  # in a period
LONG_WEEKEND = 3  # days by which a date can move to a working day


def from_dates(dates: pd.Series) -> Timeline:
    """The timeline in the longest unit that the dates keep to."""
    dates = dates.sort_values()
    months = 12 * dates.dt.year + dates.dt.month
    halves = _in_half_months(dates, months)
    if halves is not None:
        return from_times(halves)
    if _are_monthly(dates, months):
        return from_times(months, STEPS_IN_MONTHS)
    if _are_about_even(dates):
        return as_they_stand(dates.index)

    elapsed = dates - dates.min()
    if dates.dt.time.nunique() > 1:
        seconds = elapsed // pd.Timedelta(seconds=1)
        return from_times(seconds, doubt=_doubt_about_clocks(seconds))
    days = elapsed.dt.days
    if _are_on_one_weekday(dates):
        weeks = days // 7
        return from_times(weeks, STEPS_IN_WEEKS, _doubt_about_weeks(weeks))
    return from_times(days, doubt=_doubt_about_days(dates, days))


def _in_half_months(dates: pd.Series, months: pd.Series) -> pd.Series | None:
    """The times in half months, if each date names one."""
    for is_first, is_second in _half_months(dates):
        halves = 2 * months + is_second
        # Months' ends and then one 15th may be a month to date.
        shows_halves = not months.is_unique or min(is_first.sum(), is_second.sum()) > 1
        if shows_halves and (is_first | is_second).all() and halves.is_unique:
            return halves
    return None


def _half_months(dates: pd.Series) -> list[tuple[pd.Series, pd.Series]]:
    """For each custom of naming half months: which dates are a first half, and which a second."""
    days = dates.dt.day
    return [(days == 1, days == 15), (days == 1, days == 16), (days == 15, dates.dt.is_month_end)]


def _are_on_one_weekday(dates: pd.Series) -> bool:
    return bool(dates.dt.day_of_week.nunique() == 1)


def _are_monthly(dates: pd.Series, months: pd.Series) -> bool:
    """Whether each date stands for a month."""
    if not months.is_unique:
        return False
    days = dates.dt.day
    if days.nunique() == 1:
        return True
    if months.size >= 6 and np.ptp(months) + 1 == months.size:  # fiscal months end on any day
        return True

    slack = 0 if _are_on_one_weekday(dates) else LONG_WEEKEND  # as such dates are weeks
    is_first_day = days - 1 <= slack
    is_last_day = dates.dt.days_in_month - days <= slack
    if is_first_day.all() or is_last_day.all():
        return True
    # The last may be a month to date.
    return bool(months.size >= 4 and is_last_day.iloc[:-1].all() and months.diff().median() == 1)


def _are_about_even(dates: pd.Series) -> bool:
    """Whether each gap is about one period of a usual length, as when a holiday moves a date."""
    gaps = np.diff(dates) / np.timedelta64(1, "D")
    if gaps.size < 2 or gaps.min() == 0:
        return False
    usual = median_low(gaps)
    if not (abs(usual / USUAL_DAYS - 1) < 0.15).any():
        return False
    unit = 7 if _are_on_one_weekday(dates) else 1  # the days to which the gaps are rounded
    # A last gap that stands out may hold a skipped period and a short one.
    if gaps[-1] > gaps[:-1].max() + max(unit, LONG_WEEKEND):
        return False
    if gaps[0] < 0.8 * usual:  # the first period may be cut short
        gaps = gaps[1:]
    if gaps[-1] < 0.8 * usual:  # and so may the last
        gaps = gaps[:-1]
    farthest = abs(gaps - usual).max()
    if farthest > max(usual / 4, LONG_WEEKEND) or farthest >= usual / 2:
        return False

    # A few days of sales can be evenly spaced by luck. Of n gaps between random times, all exceed
    # a share s of their mean with a chance of (1 - s)**(n - 1).
    share = (gaps.min() - unit / 2) / gaps.mean()
    chance = (1 - share) ** (gaps.size - 1)
    allowed = 0.05 if _moved_dates(dates) else 0.001  # a calendar that most keep to is a sign too
    return bool(chance < allowed)


def _moved_dates(dates: pd.Series) -> list[str]:
    """The names that are off a calendar of weeks, months or half months, if most are on it."""
    weekdays = dates.dt.day_of_week
    days = dates.dt.day
    calendars = [weekdays == weekdays.mode()[0], days == days.mode()[0], dates.dt.is_month_end]
    calendars += [first | second for first, second in _half_months(dates)]
    is_on_calendar = max(calendars, key=np.count_nonzero)
    if is_on_calendar.mean() <= 0.5:
        return []
    return list(dates.index[~is_on_calendar])


def _doubt_about_clocks(seconds: pd.Series) -> str:
    """A doubt unless the shortest gap divides the others."""
    gaps = seconds.diff().dropna()
    odd = gaps.index[gaps % max(gaps.min(), 1) > 0]
    if odd.empty:
        return ""
    return f"the time up to {odd[0]!r} is no whole number of periods: {CORRECT_IT}"


def _doubt_about_weeks(weeks: pd.Series) -> str:
    """A doubt if the dates may end fiscal periods, of which some have an extra week."""
    gaps = np.diff(weeks)
    if gaps.min() in FISCAL_WEEKS and gaps.min() + 1 in gaps:
        return _no_neighbours(weeks, "week")
    return ""


def _doubt_about_days(dates: pd.Series, days: pd.Series) -> str:
    """A doubt if the dates may be those of longer periods, of which some were moved."""
    gaps = np.diff(days)
    if np.gcd.reduce(gaps) > 1:  # they keep to a step of their own, such as 10 days
        return ""
    moved = _moved_dates(dates)
    if moved:
        return out_of_step(moved[0])
    # Of weekly dates on any working day, the closest are a Friday and a Monday.
    if gaps.min() < LONG_WEEKEND or gaps.max() < 7:
        return ""
    return _no_neighbours(days, "day")


def _no_neighbours(times: pd.Series, unit: str) -> str:
    return (
        f"its dates are unevenly spaced. If a period is a {unit}, add the {unit} after"
        f" {times.index[0]!r}, with 0. If not, {NUMBER_THEM}"
    )
