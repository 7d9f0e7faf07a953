"""One reading of the periods' names: their order, and the periods that lie between them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd


@dataclass(frozen=True)
class Timeline:
    """The periods' names from the oldest, and their places from 0 if none were skipped."""

    names: tuple[str, ...]
    places: tuple[int, ...]

    @property
    def skipped(self) -> int:
        return self.places[-1] + 1 - len(self.places)


def as_they_stand(names: pd.Index) -> Timeline:
    """Periods that are in order, with none skipped."""
    return Timeline(tuple(names), tuple(range(names.size)))


def from_times(times: pd.Series) -> Timeline:
    """From a whole number for each name, in any unit of time."""
    times = times.astype("int64").sort_values()
    same = times.index[times.duplicated(keep=False)]
    if not same.empty:
        raise ValueError(f"{same[0]!r} and {same[1]!r} are the same period: add them up")
    elapsed = times - times.min()
    # A period is as long as the greatest step that divides all the gaps.
    step = max(np.gcd.reduce(elapsed.to_numpy()), 1)
    return Timeline(tuple(times.index), tuple(elapsed // step))


def from_dates(dates: pd.Series) -> Timeline:
    """From a date for each name."""
    months = 12 * dates.dt.year + dates.dt.month
    if _are_monthly(dates, months):
        return from_times(months)
    return from_times((dates - dates.min()) // pd.Timedelta(seconds=1))


def _are_monthly(dates: pd.Series, months: pd.Series) -> bool:
    """Whether each date stands for a month."""
    if not months.is_unique:
        return False
    days = dates.dt.day
    # A month's first or last working day can be 3 days in. But dates on one weekday are weeks.
    slack = 3 if dates.dt.day_of_week.nunique() > 1 else 0
    are_first_days = (days - 1).max() <= slack
    are_last_days = (dates.dt.days_in_month - days).max() <= slack
    # A fiscal month may end on any day.
    fill_every_month = months.size >= 6 and np.ptp(months) + 1 == months.size
    return bool(days.nunique() == 1 or are_first_days or are_last_days or fill_every_month)
