"""`--blanks zero` fills in only a calendar that is clear, and its refusals have cures that work."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal


def after(days, start="2024-03-04"):
    """The names of dates so many days after a Monday."""
    dates = pd.Timestamp(start) + pd.to_timedelta(days, unit="D")
    return list(dates.strftime("%Y-%m-%d"))


def by_gaps(*gaps, start="2024-03-04"):
    return after(np.cumsum([0, *gaps]), start)


@pytest.fixture
def places(read_sheet):
    """The place that each name gets, among all the periods."""

    def places(names, bounds=None):
        text = f"part,{','.join(names)} / A{',1' * len(names)}"
        return np.flatnonzero(read_sheet(text, bounds, "zero")[0]).tolist()

    return places


EVEN = {
    "a holiday": by_gaps(7, 7, 7, 8, 6, 7, 7),
    "a holiday, of four weeks": by_gaps(7, 8, 6),
    "moved to the Friday before": by_gaps(7, 7, 7, 4, 10, 7, 7, 7),
    "a short first week": by_gaps(2, 7, 7, 7, 7),
    "a short last week": by_gaps(7, 7, 7, 7, 1),
    "around a weekday": by_gaps(8, 6, 6, 9, 6, 8, 5, 8, 7, 8, 6),
    "twice a week": by_gaps(*[3, 4] * 5),
    "thirds of months": by_gaps(10, 10, 11, 10, 10, 10, 10, 10, start="2024-03-01"),
    "half months": ["2024-01-01", "2024-01-16", "2024-02-01"],
    "a month to date": ["2024-01-31", "2024-02-29", "2024-03-31", "2024-04-02"],
    "a month to the 15th": ["2024-01-31", "2024-02-29", "2024-03-31", "2024-04-15"],
    "a quarter to date": ["2023-03-31", "2023-06-30", "2023-09-30", "2023-12-31", "2024-01-17"],
    "fiscal months": by_gaps(*[28, 28, 35] * 3, start="2024-03-02"),
    "fiscal quarters": by_gaps(91, 91, 91, 98),
    "fiscal years": by_gaps(364, 364, 371),
    "two months in a row": ["2023-12", "2024-01"],
    "two quarters": ["2024-03-31", "2024-06-30"],
    "two years": ["2023-01-01", "2024-01-01"],
    "two fortnights": by_gaps(14),
    "every other month": ["2024-01", "2024-03", "2024-05"],
    "American months": ["11/01/2023", "12/01/2023", "01/01/2024", "02/01/2024"],
    "days as R prints them": [f"{2020 + day / 365:.3f}" for day in range(9)],
    "a change of the clocks": [
        f"2024-03-{day} {22 if day > 24 else 23}:00" for day in range(10, 31)
    ],
}


@pytest.mark.parametrize("names", EVEN.values(), ids=EVEN)
def test_dates_that_are_about_evenly_spaced_skip_nothing(places, names):
    assert places(names) == [*range(len(names))]


@pytest.mark.parametrize(
    ("names", "want"),
    [
        (by_gaps(1, 1, 3, 1), [0, 1, 2, 5, 6]),
        (by_gaps(3, 5, 4), [0, 3, 8, 12]),
        (by_gaps(9, 2, 15, 11), [0, 9, 11, 26, 37]),
        (by_gaps(10, 20, 10, 30), [0, 1, 3, 4, 7]),
        (by_gaps(7, 42, 35, 42, 35), [0, 1, 7, 12, 18, 23]),
        (by_gaps(14, 14, 7, 14, 7, 7, 14, 7, 7, 14), [0, 2, 4, 5, 7, 8, 9, 11, 12, 13, 15]),
        (by_gaps(*[42, 35] * 4), [0, 6, 11, 17, 22, 28, 33, 39, 44]),  # no usual length
        (by_gaps(1, 1, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1), [0, 1, 2, *range(4, 15)]),
        (["2023-01", "2023-03", "2023-08", "2024-01", "2024-07", "2024-12"], [0, 2, 7, 12, 18, 23]),
        (["2024-01-31", "2024-02-29", "2024-03-31", "2024-05-09"], [0, 1, 2, 4]),
        (["2024-03-28", "2024-04-30", "2024-06-28"], [0, 1, 3]),  # before Easter's Friday
        (["10/01/2023", "12/01/2023", "01/01/2024", "03/01/2024"], [0, 2, 3, 5]),
        (["2024-02-15", "2024-03-15", "2024-04-30", "2024-05-31"], [0, 2, 5, 7]),
        (["2024-02-15 08:00", "2024-02-15 09:00", "2024-02-15 11:00"], [0, 1, 3]),
        (
            [f"{year}-{month:02}" for year in (2019, 2021) for month in range(1, 13)],
            [*range(12), *range(24, 36)],
        ),
    ],
)
def test_a_clear_calendar_is_filled(places, names, want):
    assert places(names) == want


MONTHS = [f"2024-{month:02}" for month in range(1, 12)]
QUARTERS = [f"{year}-{month:02}" for year in (2022, 2023) for month in (3, 6, 9, 12)]
UNCLEAR = {
    "'2024-11' and '2042-12' are far apart": [*MONTHS, "2042-12"],
    "'2023-01' and '2024-02' are far apart": [
        "2023-01",
        *MONTHS[1:],
        "2024-12",
        "2025-01",
        "2025-02",
        "2025-03",
        "2025-04",
    ],
    "'2024-11' and '2042-11' are far apart": [*MONTHS, "2042-11", "2042-12"],
    "'2024-04-02' is out of step": by_gaps(7, 14, 8, 6, 14),
    "'2024-04-09' is out of step": by_gaps(7, 14, 7, 7, 1),
    "'2024-03-30' is out of step": ["2024-03-01", "2024-03-30", "2024-04-01", "2024-06-01"],
    "'2024-01' is out of step": [*QUARTERS, "2024-01"],
    "'2024-04-20' is out of step": [
        *("2022-09-30", "2022-12-31", "2023-03-31", "2023-06-30", "2023-09-30", "2023-12-31"),
        "2024-04-20",
    ],
    "up to '2024-01-01 11:05' is no whole": [
        f"2024-01-01 {time}" for time in ("08:00", "09:00", "11:05", "13:05")
    ],
    "too few to show how long": ["2024-01", "2024-03", "2024-07"],
    "'2024-03-26' is out of step": by_gaps(14, 8, 13, 14, 14, 14, 14, 14, 14, 14, 14, 14),
    "too few to show how long one is": ["2024-01", "2024-03", "2024-05", "2024-09", "2024-11"],
    "add the day after '2024-01-05'": ["2024-01-05", "2024-02-01", "2024-04-03"],
    "If a period is a day": by_gaps(8, 12, 9, 13),
    "If a period is a day, add": by_gaps(10, 9, 11, 10),
    "If a period is a week": by_gaps(28, 63, 35, 56, start="2024-03-02"),
    "If a period is a week, add": by_gaps(98, 91, 91),
    "between '2024-01' and '2024-11'": ["2024-01", "2024-11"],
    "between '2024-03-04' and '2024-04-22'": by_gaps(49),
    "between '2024-03-04' and '2024-03-21'": by_gaps(17),
    "between 'week 3' and 'week 12'": ["week 3", "week 12"],
    "neither months nor weeks": ["2020.003", "2020.005", "2020.014"],
}


@pytest.mark.parametrize("message", UNCLEAR)
@pytest.mark.parametrize("has_bounds", [False, True])
def test_an_unclear_calendar_is_refused(places, read_sheet, message, has_bounds):
    names = UNCLEAR[message]
    bounds = [names[0], names[-1]] if has_bounds else None
    with pytest.raises(ValueError, match=f"--blanks zero cannot tell.*{message}"):
        places(names, bounds)
    demand, said = read_sheet(f"part,{','.join(names)} / A{',0' * len(names)}", bounds, None)
    assert_array_equal(demand.columns, names)
    assert "--blanks" not in said


@pytest.mark.parametrize(
    ("names", "want"),
    [
        ([*MONTHS, "2033-11", "2042-12"], [*range(11), 118, 227]),
        (["period 1", "period 2", "period 4", "period 5"], [0, 1, 3, 4]),
        (["2024-01", "2024-03", "2024-05", "2024-07"], [0, 1, 2, 3]),
        (by_gaps(1, 7, 12, 9, 13), [0, 1, 8, 20, 29, 42]),
        (by_gaps(7, 21, 63, 35, 56, start="2024-03-02"), [0, 1, 4, 13, 18, 26]),
        (MONTHS, [*range(11)]),
    ],
    ids=["halfway", "numbered", "those skipped", "the day after", "the week after", "between two"],
)
def test_the_cures(places, names, want):
    assert places(names) == want


@pytest.mark.parametrize(
    ("step", "size", "share"),
    [("D", 200, 0.12), ("W-MON", 80, 0.25), ("2W-FRI", 30, 0.75), ("SMS", 24, 0.6)],
)
def test_random_periods_are_right_or_refused(places, step, size, share):
    rng = np.random.default_rng(0)
    refused = 0
    for _ in range(20):
        start = pd.Timestamp("2019-01-01") + pd.Timedelta(days=rng.integers(1500))
        names = pd.date_range(start, periods=size, freq=step).strftime("%Y-%m-%d")
        kept = sorted({0, size - 1, *np.flatnonzero(rng.random(size) < share)})
        try:
            assert places(names[kept]) == kept
        except ValueError:
            refused += 1
    assert refused <= 2
