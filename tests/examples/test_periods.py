"""Each way of naming a sheet's periods gives their order, and those that the sheet skips."""

import random

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal


def sheet(names, order=None):
    """A lead time, and then periods whose demand is their place among `names`."""
    names = names.split(",")
    order = range(len(names)) if order is None else order
    return f"part,lead,{','.join(names[i] for i in order)} / A,45,{','.join(map(str, order))}"


@pytest.mark.parametrize(
    "names",
    [
        "2001-11,2001-12,2002-01,2002-02",
        "NOV99,DEC99,JAN00,FEB00",
        "Aug-24,Sept 2024,October 2024,2024 Nov",
        "2001-11-01 00:00:00,2001-12-01 00:00:00,2002-01-01T00:00:00Z,2002-02-01",
        "2024-01-01 23:00,2024-01-02 00:00,2024-01-02 01:00,2024-01-02 02:00",
        "X2001.11,X2001.12,X2002.01,X2002.02",
        "200111,200112,200201,200202",
        "11.2001,12.2001,1.2002,2.2002",
        "25/12/2023,01/01/2024,08/01/2024,15/01/2024",
        "12/25/23,1/1/24,1/8/24,1/15/24",
        "01/11/2023,01/12/2023,01/01/2024,01/02/2024",  # in this order on either reading
        "30-Nov-23,31-Dec-23,31-Jan-24,29-Feb-24",
        "45292,45323,45352,45383",  # a spreadsheet's days since 1900
        "2010-11,2011-12,2012-13,2013-14",  # fiscal years
        "FY1998/99,FY1999/00,FY2000/01,FY2001/02",
        "Q3 2023,Q4 2023,Q1 2024,Q2 2024",
        "2023-W51,2023-W52,2024-W01,2024-W02",
        "2024-W02,2024-W03,2024-W50,2024-W51",
        "202351,202352,202401,202402",
        "2311,2312,2401,2402",
        "d_8,d_9,d_10,d_11",
        "Week 7,week 8,week 9,week 10",
        "KW7,KW8,KW9,KW10",
        "last -4,last -3,last -2,last -1",
        "2020.25,2020.5,2020.75,2021",  # R's `time`
        "2020.0,2020.25,2020.5,2020.75",
        "Jan,Feb,Mar,Apr",
    ],
)
@pytest.mark.parametrize("order", [[0, 1, 2, 3], [3, 2, 1, 0], [2, 0, 3, 1], [2, 3, 0, 1]])
def test_periods_are_found_and_put_in_order(read_sheet, names, order):
    demand, said = read_sheet(sheet(names, order))
    assert_array_equal(demand, [[0, 1, 2, 3]])
    first, *_, last = names.split(",")
    assert "left out: 'lead'." in said
    assert f"Read 1 parts and 4 periods, from {first!r} to {last!r}." in said


@pytest.mark.parametrize(
    "names", ["week 51,week 52,week 1,week 2", "Nov,Dec,Jan,Feb", "Q3,Q4,Q1,Q2"]
)
@pytest.mark.parametrize("order", [[0, 1, 2, 3], [3, 2, 1, 0]])
def test_periods_with_no_year_run_on_into_the_next(read_sheet, names, order):
    assert_array_equal(read_sheet(sheet(names, order), blanks="zero")[0], [[0, 1, 2, 3]])


@pytest.mark.parametrize(
    "names",
    ["Jan 05,Jan 10,Jan 15,Jan 20", "Mar 19,Jul 21,Jan 22,Feb 22", "Mar 91,Jul 95,Jan 96,Feb 96"],
)
def test_two_digits_may_be_years_though_some_are_skipped(read_sheet, names):
    assert_array_equal(read_sheet(sheet(names))[0], [[0, 1, 2, 3]])


def test_periods_that_count_down_to_today(read_sheet):
    assert_array_equal(read_sheet(sheet("t-4,t-3,t-2,t-1"))[0], [[0, 1, 2, 3]])


def test_a_part_that_starts_late_is_no_sign_of_a_new_year(read_sheet):
    rows = [f"{part},{month},{month}" for part in "AB" for month in range(1, 13)]
    demand, _ = read_sheet(" / ".join(["part,month,qty", *rows[2:]]))
    assert_array_equal(demand.loc["B"], range(1, 13))


@pytest.mark.parametrize(
    "names",
    [
        "a,b,c,d",
        "Feb 24,Mär 24,Apr 24,Mai 24,Jun 24",
        "juin-24,juil-24,août-24,sept-24,oct-24",
        "Jan 1,Jan 15,Jan 29,Feb 12",
        "Jan 01,Jan 15,Jan 29,Feb 12",
        "Jan 15,Jan 31,Feb 15,Feb 28",
        "Dec 16,Dec 23,Jan 06,Jan 13",
        "Nov 01,Nov 15,Dec 01,Dec 15,Jan 01",
        "Nov 15,Dec 14,Jan 15,Feb 15",
        "Sales Dec 2023,Sales Jan 2024,Sales Feb 2024,Sales Mar 2024",
        "11/23,12/23,01/24,02/24",
        "01/02/2024,02/01/2024",
        "Dec,Jan,Nov,Feb",
        "t-4,t-3,t-2,t-1,t",
    ],
)
def test_names_that_do_not_tell_need_the_flag(read_sheet, names):
    text, (first, *_, last) = sheet(names), names.split(",")
    periods = list(range(names.count(",") + 1))
    with pytest.raises(ValueError, match="--periods FIRST LAST"):
        read_sheet(text)
    assert_array_equal(read_sheet(text, [first, last])[0], [periods])
    assert_array_equal(read_sheet(text, [last, first])[0], [periods[::-1]])


def calendar(start, step, form):
    return [form(day) for day in pd.date_range(start, periods=60, freq=step)]


def written(form):
    return lambda day: day.strftime(form)


MONTHS, WEEKS = pd.offsets.MonthBegin(), pd.Timedelta(days=7)
CALENDARS = {
    "months": calendar("2019-11", MONTHS, written("%Y-%m")),
    "months in words": calendar("1998-11", MONTHS, written("%b%y")),
    "months in digits": calendar("2019-11", MONTHS, written("%Y%m")),
    "short digits": calendar("2019-11", MONTHS, written("%y%m")),
    "first days": calendar("2021-11", MONTHS, written("%y%m%d")),
    "last days": calendar("2019-11", pd.offsets.MonthEnd(), written("%d.%m.%Y")),
    "last working days": calendar("2019-11", pd.offsets.BMonthEnd(), written("%Y-%m-%d")),
    "spreadsheet": calendar("2019-11", MONTHS, lambda day: str(day.toordinal() - 693_594)),
    "R's months": [f"{2020 + i / 12:.3f}" for i in range(60)],
    "R's weeks": [f"{2020 + i / 52:.3f}" for i in range(60)],
    "quarters": [f"Q{i % 4 + 1} {2010 + i // 4}" for i in range(60)],
    "halves": [f"{1990 + i // 2}H{i % 2 + 1}" for i in range(60)],
    "years": [str(1970 + i) for i in range(60)],
    "ISO weeks": calendar("2020-11-02", WEEKS, written("%G-W%V")),  # 2020 has 53
    "weeks in words": calendar("2023-11-06", WEEKS, written("week %V %G")),
    "weeks in digits": calendar("2023-11-06", WEEKS, written("%G%V")),
    "Mondays": calendar("2023-11-06", WEEKS, written("%Y-%m-%d")),
    "first working days": calendar("2019-11", pd.offsets.BMonthBegin(), written("%Y-%m-%d")),
    "half months": calendar("2019-11", pd.offsets.SemiMonthBegin(), written("%Y-%m-%d")),
    "half months' ends": calendar("2019-11", pd.offsets.SemiMonthEnd(), written("%Y-%m-%d")),
    "fiscal years": [f"{year}-{(year + 1) % 100:02}" for year in range(1970, 2030)],
    "hours": calendar("2024-02-15", pd.Timedelta(hours=1), written("%Y-%m-%d %H:%M")),
    "fortnights": calendar("2023-11-06", 2 * WEEKS, written("%Y%m%d")),
    "days": calendar("2024-02-01", "D", written("%m/%d/%Y")),
    "numbered": [f"d_{i + 1}" for i in range(60)],
}


@pytest.mark.parametrize("layout", ["across", "down", "long", "between"])
@pytest.mark.parametrize("places", [[0, 1, 2, 7, 30, 59], [3, 8, 14, 23, 45], [*range(60)]])
@pytest.mark.parametrize("names", CALENDARS.values(), ids=CALENDARS)
def test_skipped_periods_are_filled(read_sheet, names, places, layout):
    if names in (CALENDARS["days"], CALENDARS["hours"]):
        places = sorted({*places, places[0] + 1})  # only neighbours show how long a period is
    want = [place + 1 if place in places else 0 for place in range(places[0], places[-1] + 1)]
    bounds = [names[places[0]], names[places[-1]]] if layout == "between" else None
    places = places if bounds else random.Random(0).sample(places, len(places))
    periods, cells = [names[place] for place in places], [str(place + 1) for place in places]
    rows = {
        "down": [("period", "nut"), *zip(periods, cells, strict=True)],
        "long": [("period", "qty", "part"), *zip(periods, cells, ["nut"] * 60, strict=False)],
    }.get(layout, [("part", *periods), ("nut", *cells)])
    text = " / ".join(map(",".join, rows))
    assert_array_equal(read_sheet(text, bounds, "zero")[0], [want])
    demand, said = read_sheet(text, bounds)
    assert_array_equal(demand, [[*filter(None, want)]])
    assert (f"{want.count(0)} skipped periods are taken as missing" in said) == (0 in want)


@pytest.mark.parametrize(
    ("names", "want"),
    [
        ("01/01/2024,01/02/2024,01/04/2024", [0, 1, 0, 2]),  # as months, and as days too
        ("2024-01-01,2024-04-01,2024-06-03", [0] * 13 + [1] + [0] * 8 + [2]),  # Mondays
        ("2023-01,2023-07,2024-07", [0, 1, 0, 2]),
        ("Nov,Dec,Feb", [0, 1, 0, 2]),
        ("week 50,week 1,week 2", [0, 0, 0, 1, 2]),
        ("2024-W52,2024-W53,2025-W01,2025-W02", [0, 1, 2, 3]),  # as a spreadsheet counts them
        ("2022-W52,2023-W00,2023-W01,2023-W03", [0, 1, 2, 0, 3]),
        ("2024-01-27,2024-02-24,2024-03-30,2024-04-27,2024-05-25,2024-06-29", range(6)),  # 4-4-5
    ],
)
def test_a_period_is_the_greatest_step_that_divides_the_gaps(read_sheet, names, want):
    assert_array_equal(read_sheet(sheet(names), blanks="zero")[0], [want])


def test_day_first_and_month_first_must_skip_the_same_periods(read_sheet):
    text = sheet("01/11/2023,01/12/2023,01/01/2024")
    with pytest.raises(ValueError, match=r"day-first or month-first.*2024-12-31"):
        read_sheet(text, blanks="zero")
    assert_array_equal(read_sheet(text, ["01/11/2023", "01/01/2024"], "zero")[0], [[0, 1, 2]])
    with pytest.raises(ValueError, match="day-first or month-first"):
        read_sheet(sheet("01/10/2023,01/12/2023,01/01/2024"), ["01/10/2023", "01/01/2024"], "zero")


def test_a_long_table_of_only_the_sales(read_sheet):
    """No part was sold in March, so the file has no trace of it."""
    text = "part,month,qty / B,2024-05,4 / A,2024-04,2 / A,2024-01,1 / B,2024-02,3"
    demand, said = read_sheet(text)
    assert_array_equal(demand.sort_index(), [[1, np.nan, 2, np.nan], [np.nan, 3, np.nan, 4]])
    assert "4 blank cells and 1 skipped periods are taken as missing." in said
    demand, said = read_sheet(text, blanks="zero")
    assert_array_equal(demand.sort_index(), [[1, 0, 0, 2, 0], [0, 3, 0, 0, 4]])
    assert "2 parts and 5 periods" in said


def test_one_period_has_one_name(read_sheet):
    with pytest.raises(ValueError, match="'2024-01' and 'Jan 2024' are the same period"):
        read_sheet(sheet("2024-01,Jan 2024"))
