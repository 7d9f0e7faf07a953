"""Each layout of a demand sheet, and each way of naming its periods, gives the same demand."""

import random

import numpy as np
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
        "Q3 2023,Q4 2023,Q1 2024,Q2 2024",
        "2023-W51,2023-W52,2024-W01,2024-W02",
        "202351,202352,202401,202402",
        "2311,2312,2401,2402",
        "d_8,d_9,d_10,d_11",
        "Week 7,week 8,week 9,week 10",
        "last -4,last -3,last -2,last -1",
        "2020.25,2020.5,2020.75,2021",  # R's `time`
        "2020.0,2020.25,2020.5,2020.75",
        "Jan,Feb,Mar,Apr",
    ],
)
@pytest.mark.parametrize("order", [[0, 1, 2, 3], [3, 2, 1, 0], [2, 0, 3, 1]])
def test_periods_are_found_and_put_in_order(read_sheet, names, order):
    demand, notes = read_sheet(sheet(names, order))
    assert_array_equal(demand, [[0, 1, 2, 3]])
    first, *_, last = names.split(",")
    want = [f"Read 1 parts and 4 periods, from {first!r} to {last!r}.", "Columns left out: 'lead'."]
    if order != sorted(order):
        want.append("The periods were put in order.")
    assert notes.splitlines() == want


@pytest.mark.parametrize(
    ("names", "says_so"),
    [
        ("week 51,week 52,week 1,week 2", False),
        ("Nov,Dec,Jan,Feb", False),
        ("t-4,t-3,t-2,t-1", False),
        ("Jan 1,Jan 15,Jan 29,Feb 12", True),
        ("Jan 01,Jan 15,Jan 29,Feb 12", True),
        ("Sales Dec 2023,Sales Jan 2024,Sales Feb 2024,Sales Mar 2024", True),
        ("11/23,12/23,01/24,02/24", True),
    ],
)
def test_periods_that_sorting_would_disorder(read_sheet, names, says_so):
    demand, notes = read_sheet(sheet(names))
    assert_array_equal(demand, [[0, 1, 2, 3]])
    assert ("taken to be oldest first" in notes) == says_so


@pytest.mark.parametrize(
    "names",
    [
        "a,b,c,d",
        "r,s,t,u1",
        "Feb 24,Mär 24,Apr 24,Mai 24,Jun 24",
        "juin-24,juil-24,août-24,sept-24,oct-24",
    ],
)
def test_names_that_do_not_tell(read_sheet, names):
    text, (first, *_, last) = sheet(names), names.split(",")
    periods = list(range(names.count(",") + 1))
    demand, notes = read_sheet(text)
    assert_array_equal(demand, [[45, *periods]])
    assert "names do not tell" in notes
    assert_array_equal(read_sheet(text, [first, last])[0], [periods])
    assert_array_equal(read_sheet(text, [last, first])[0], [periods[::-1]])


LAYOUTS = {
    "facts in front": "part,min,max,stock,price,jan,feb,mar / 7,1,2,3,4.5,0,1,2 / 8,1,2,3,4,3,4,5",
    "several names": "id,item_id,d_1,d_2,d_3 / 7,I,0,1,2 / 8,I,3,4,5",
    "a date as a fact": "id,item_id,added,d_1,d_2,d_3 / 7,I,2020-01,0,1,2 / 8,I,2020-02,3,4,5",
    "subtotals": "part,M1,M2,Q1,M3,Total 2024 / 7,0,1,1,2,3 / 8,3,4,7,5,12 / All,3,5,8,7,15",
    "text and totals": "part,name,a,b,c,Sum / 7,nut,0,1,2,3 / 8,bolt,3,4,5,12",
    "row numbers": ",part,a,b,c / 0,7,0,1,2 / 1,8,3,4,5 / 2,All,3,5,7",
    "rows of a filtered table": ",SKU nr,1,2,3 / 4,7,0,1,2 / 9,8,3,4,5",
    "a site in front": "Site,Part No,jan,feb,mar / X,7,0,1,2 / X,8,3,4,5 / X,Total,3,5,7",
    "parts last": "2024-03,2024-02,2024-01,part / 2,1,0,7 / 5,4,3,8",
    "periods named in the corner": "week,d_1,d_2,d_3 / 7.,0,1,2 / 8.,3,4,5",
    "dates down": ",7,8 / 2024-03,2,5 / 2024-02,1,4 / 2024-01,0,3",
    "dates down, last": "7.,8.,month / 2,5,2024-03 / 1,4,2024-02 / 0,3,2024-01",
    "dates down, of numbered rows": "No,x,7,8 / 1,jan,0,3 / 2,feb,1,4 / 3,mar,2,5",
    "dates down, and a mean": "month,7,8 / jan,0,3 / feb,1,4 / mar,2,5 / Mean,1,4",
    "dates down, under headings": "When,Sold, / month,7.,8. / jan,0,3 / feb,1,4 / mar,2,5",
    "weeks down": "x,7.,8.,note / week 9,0,3,a / week 10,1,4, / week 11,2,5,",
    "numbers down": "week,7.,8. / 1,0,3 / 2,1,4 / 3,2,5",
    "row numbers and dates": ",ds,year,7,8 / 0,2024-01,9,0,3 / 1,2024-02,9,1,4 / 2,2024-03,9,2,5",
    "long": "a,b,c / 7,2024-03,2 / 7,2024-01,0 / 8,2024-01,3 / 7,2024-02,1 / 8,2024-02,4 "
    "/ 8,2024-03,5",
    "long, of numbers": ",unique_id,ds,y / 0,7,9,0 / 1,7,10,1 / 2,7,11,2 / 3,8,9,3 / 4,8,10,4 "
    "/ 5,8,11,5",
    "long, of orders": "order,date,item,price,qty / a,jan,7,9,0 / b,jan,8,9,3 / c,feb,7,9,1 "
    "/ d,feb,8,9,4 / e,mar,7,9,2 / f,mar,8,9,5 / g,jan,All,9,3",
    "long, shuffled": ",part,month,0 / 5,7,3,2 / 1,8,1,3 / 3,7,1,0 / 0,7,2,1 / 4,8,3,5 / 2,8,2,4",
}


@pytest.mark.parametrize("text", LAYOUTS.values(), ids=LAYOUTS)
def test_layouts(read_sheet, text):
    demand, _ = read_sheet(text)
    assert demand.index.str.rstrip(".").tolist() == ["7", "8"]
    assert_array_equal(demand, [[0, 1, 2], [3, 4, 5]])


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("2024,1,2,3 / A,0,1,2", ["A"]),
        (",1,2,3 / 0,0,1,2", ["0"]),
        ("No,name,1,2,3 / 1,nut,0,1,2 / 2,Total,0,1,2", ["nut"]),
        ("Item Ref no,name,1,2,3 / 1,Oil Total,0,1,2", ["1"]),
        ("Nummer,Item price,1,2,3 / 55,9,0,1,2", ["55"]),
        ("code,a,b,c / 200105,0,1,2", ["200105"]),
        ("code,a,b,c / 7001-1,0,1,2", ["7001-1"]),
        ("part,a,b,c / 2001-05,0,1,2", ["2001-05"]),
        ("code,added,d_1,d_2,d_3 / 55,2020-01,0,1,2", ["55"]),
        ("code,added,a,b,c / A,2020-01,0,1,2", ["A"]),
        ('part,a,b,c / "two / lines",0,1,2', ["two\nlines"]),
        ("code,month,qty / 55,jan,0 / 55,feb,1 / 55,mar,2", ["55"]),
        ("ds,unique_id,y / 1,501,0 / 2,501,1 / 3,501,2", ["501"]),
    ],
)
def test_the_names_of_the_parts(read_sheet, text, parts):
    demand, _ = read_sheet(text)
    assert demand.index.tolist() == parts
    assert_array_equal(demand, [[0, 1, 2]])


@pytest.mark.parametrize("parts", ["A1,A2,B1,B2", "20110512,20110598,20110599,20119999"])
def test_parts_across_the_columns_may_look_like_periods(read_sheet, parts):
    demand, _ = read_sheet(f"month,{parts} / jan,0,1,2,3 / feb,4,5,6,7")
    assert demand.index.tolist() == parts.split(",")
    assert_array_equal(demand.T, [[0, 1, 2, 3], [4, 5, 6, 7]])


def test_periods_picks_rows_too_and_skips_totals(read_sheet):
    text = "Monat,A,B / Jan,9,9 / Feb,0,3 / Mär,1,4 / Apr,2,5"
    demand, notes = read_sheet(text, ["Feb", "Apr"])
    assert_array_equal(demand, [[0, 1, 2], [3, 4, 5]])
    assert "Rows left out: 'Jan'." in notes
    assert_array_equal(read_sheet("part,a,Total,b / A,1,9,2", ["a", "b"])[0], [[1, 2]])


def test_a_long_table_of_only_the_sales(read_sheet):
    """No part was sold in March, so the file has no trace of it."""
    rows = ["A,2024-01,1", "A,2024-04,2", "B,2024-02,3", "B,2024-05,4"]
    text = " / ".join(["part,month,qty", *random.Random(0).sample(rows, 4)])
    demand, notes = read_sheet(text)
    assert_array_equal(demand.sort_index(), [[1, np.nan, 2, np.nan], [np.nan, 3, np.nan, 4]])
    assert "Blank cells taken as missing: 4." in notes
    assert "skips, left out: 1, the most after '2024-02'" in notes
    demand, notes = read_sheet(text, blanks="zero")
    assert_array_equal(demand.sort_index(), [[1, 0, 0, 2, 0], [0, 3, 0, 0, 4]])
    assert "2 parts and 5 periods" in notes
    assert "skips, taken as 0: 1" in notes


@pytest.mark.parametrize(
    ("names", "want"),
    [
        ("2024-01-01,2024-01-08,2024-01-29", [0, 1, 0, 0, 2]),
        ("2024-01-01,2024-01-08,2024-01-30", [0, 1, 2]),
        ("d_1,d_2,d_1000000000000", [0, 1, 2]),
    ],
)
def test_only_gaps_of_a_few_whole_periods_are_filled(read_sheet, names, want):
    demand, notes = read_sheet(sheet(names), blanks="zero")
    assert_array_equal(demand, [want])
    assert ("unevenly spaced" in notes) == (len(want) == 3)


@pytest.mark.parametrize(
    ("text", "bounds", "message"),
    [
        (sheet("01/02/2024,02/01/2024"), None, "day-first or month-first.*--periods"),
        ("date,A / 01/02/24,1 / 02/01/24,2", None, "day-first or month-first"),
        (sheet("2024-01,Jan 2024"), None, "are the same period"),
        ("2024-01,2024-02 / 1,2", None, "no column is left to name the parts"),
        ("part,name / A,nut", None, "no column of quantities"),
        ("a,b,c / 7,1,0 / 7,2,1", None, "two rows are named '7'.*part, period and quantity"),
        ("part,month,qty / A,jan,1 / A,jan,2", None, "'A' has two rows for 'jan'"),
        ("part,month,qty / A,jan,1 / A,,2", None, "no part or no period"),
        ("part,month,a,b / A,jan,1,2 / A,feb,3,4", None, "name two of them part and quantity"),
        ("year,month,qty / 2023,1,1 / 2023,2,2", None, "split over 'year', 'month'"),
        ("part,jan,feb / A,1,-1", None, "'-1', in row 'A' and column 'feb'.*--ignore-returns"),
        ("month,A,B / jan,1,x / feb,2,3", None, "'x', in row 'jan' and column 'B', is not"),
        ("month,A,B / jan,1,2 / feb,-2,3", ["jan", "feb"], "'-2', in row 'feb' and column 'A'"),
        ("part,month,qty / A,jan,1 / A,feb,.5", None, "'.5', for part 'A' in period 'feb'"),
        ("part,Preis,a,b / A,4.5,1,2", None, "column 'Preis'.*all with numbers.*--periods"),
        ("part,month,qty / A,jan,1 / B,jan,2", ["jan", "feb"], "does not apply to a long table"),
        ("jan,feb / mar,1 / apr,2 / 5,3 / mar,4", None, "no column is left to name the parts"),
        (sheet("a,b"), ["a", "z"], "no column 'z'. They are 'part', 'lead', 'a', 'b'"),
        (sheet("a,Total"), ["a", "Total"], "not totals"),
    ],
)
def test_refusals(read_sheet, text, bounds, message):
    with pytest.raises(ValueError, match=message):
        read_sheet(text, bounds)
