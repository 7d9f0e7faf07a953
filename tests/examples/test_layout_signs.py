"""A sheet's layout is taken on its signs, or with a warning whose cure works."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

DEMAND = np.array([[4, 1, 0, 7], [3, 0, 9, 5], [2, 2, 0, 6]])
DATED = ["2024-01,2024-02,2024-03,2024-04", "2023Q4,2024Q1,2024Q2,2024Q3", "d_1,d_2,d_3,d_4"]
NUMBERED = ["1,2,3,4", "KW1,KW2,KW3,KW4", "202401,202402,202403,202404"]
NUMBERED += ["2020,2020.083,2020.167,2020.25"]
UNKNOWN = ["mars,avril,mai,juin", "okt,nov,dec,jan", "t-3,t-2,t-1,now"]
PARTS = ["nut,bolt,pin", "700100,700230,700980", "1,2,3", "M6,M8,M10", "V1,V2,V3"]


def joined(rows):
    return " / ".join(",".join(map(str, row)) for row in rows)


def wide(corner, periods, parts):
    return joined([[corner, *periods], *zip(parts, *DEMAND.T, strict=True)])


def transposed(corner, periods, parts):
    return joined([[corner, *parts], *zip(periods, *DEMAND, strict=True)])


def is_right(demand, parts):
    return demand.index.tolist() == parts and np.array_equal(demand, DEMAND)


@pytest.mark.parametrize("parts", PARTS)
@pytest.mark.parametrize("periods", DATED + NUMBERED + UNKNOWN)
@pytest.mark.parametrize(
    ("layout", "corner"), [(wide, "part"), (wide, ""), (transposed, "month"), (transposed, "")]
)
def test_a_sheet_is_right_or_has_a_cure(read_sheet, layout, corner, periods, parts):
    has_signs = periods in DATED or (
        periods in NUMBERED and corner != "" and (layout is wide or parts in PARTS[:2])
    )
    periods, parts = periods.split(","), parts.split(",")
    text = layout(corner, periods, parts)
    demand, notes = read_sheet(text)
    if has_signs:
        assert "warning" not in notes
    if "warning" not in notes:
        assert is_right(demand, parts)
    else:
        assert "--periods FIRST LAST" in notes
        demand, notes = read_sheet(text, [periods[0], periods[-1]])
        assert is_right(demand, parts)
        assert "warning" not in notes


@pytest.mark.parametrize(
    ("layout", "corner", "periods", "parts"),
    [
        (wide, "", "1,2,3,4", "1,2,3"),
        (wide, "Artikel", "202401,202402,202403,202404", "2001-05,2001-06,2001-07"),
        (wide, "Artikel", "2024-01,2024-02,2024-03,2024-04", "2001-05,2001-06,2001-07"),
        (wide, "part", "1,2,3,4", "2001-05,2001-06,2001-07"),
        (wide, "week", "1,2,3,4", "nut,bolt,pin"),
        (wide, "week", "1,2,3,4", "A1,A2,A3"),
        (wide, "week", "KW1,KW2,KW3,KW4", "A1,A2,A3"),
        (wide, "date", "45292,45323,45352,45383", "A1,A2,A3"),
        (wide, "month", "202401,202402,202403,202404", "1,2,3"),
        (transposed, "week", "1,2,3,4", "M6,M8,M10"),
        (transposed, "month", "mars,avril,mai,juin", "nut,bolt,pin"),
        (transposed, "month", "mars,avril,mai,juin", "700100,700230,700980"),
    ],
)
def test_a_guess_is_warned_of_and_stays_right(read_sheet, layout, corner, periods, parts):
    demand, notes = read_sheet(layout(corner, periods.split(","), parts.split(",")))
    assert is_right(demand, parts.split(","))
    assert f"its rows are taken to be {'parts' if layout is wide else 'periods'}" in notes


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("part,A1,A2 / 2024-01,1,2 / 2024-02,3,4", "parts"),  # turned round in a spreadsheet
        ("part,700100,700230 / 1,1,2 / 2,3,4", "parts"),
        ("Nummer,added,KW1,KW2 / 70,2020-01,1,2 / 80,2020-02,3,4", "periods"),
        (",date,A,B / obs1,2024-01,1,2 / obs2,2024-02,3,4", "periods"),  # R's row names
        ("A1,A2,week / 5,2,KW1 / 3,4,KW2", "periods"),
        ("month,A1,A2,B1,B2,C1 / mars,1,2,3,4,5 / avril,1,2,3,4,5", "periods"),
        ("date,Artikel,Menge / 2024-01,nut,3 / 2024-02,bolt,4", "periods. If it is a long table"),
        ("date,Artikel,qty / 2024-01,70,3 / 2024-02,80,4", "periods. If it is a long table"),
        ("month,note,A / mars,x,3 / avril,,4", "periods. If it is a long table"),
    ],
)
def test_signs_of_two_layouts_or_none(read_sheet, text, rows):
    assert f"does not show its layout, so its rows are taken to be {rows}" in read_sheet(text)[1]


@pytest.mark.parametrize(
    "text",
    [
        "time,year,cycle,700100,700230 / 2020,2020,1,0,3 / 2020.08333,2020,2,1,4 "
        "/ 2020.16667,2020,3,2,5",
        "week,A1,A2 / 1,0,3 / 2,1,4 / 3,2,5",
        "month,1,2 / 202401,0,3 / 202402,1,4 / 202403,2,5",
        ",year,date,A,B / 0,2024,2024-01,0,3 / 1,2024,2024-02,1,4 / 2,2024,2024-03,2,5",
        "month,A,B / jan,0,3 / feb,1,4 / mar,2,5 / Mean,1,4",
        "part,2024-01,2024-02,2024-03 / 2001-05,0,1,2 / 2001-06,3,4,5",
        "Teil,added,2024-01,2024-02,2024-03 / 1,2020-01,0,1,2 / 2,2020-02,3,4,5",
        "part,added,1,2,3 / A,2020-01,0,1,2 / B,2020-02,3,4,5",
        "Teil,Preis,2024-01,2024-02,2024-03,on hand,year,Ort / A,9,0,1,2,7,9,x / B,9,3,4,5,7,9,y",
        "part,2024-03,2024-02,2024-01,price / A,2,1,0,9 / B,5,4,3,9",
        "part,lead_time,M1,M2,Q1,M3,Price 2024 / A,9,0,1,1,2,9 / B,9,3,4,7,5,9",
        "part,jan,feb,mar,Ort / A,0,1,2,x / B,3,4,5,y",
    ],
)
def test_signs_of_one_layout_raise_no_doubt(read_sheet, text):
    demand, notes = read_sheet(text)
    assert_array_equal(demand, [[0, 1, 2], [3, 4, 5]])
    assert "warning" not in notes


@pytest.mark.parametrize(("layout", "axis"), [(wide, "columns"), (transposed, "rows")])
@pytest.mark.parametrize(
    ("periods", "left_out"),
    [
        ("latest,last -1,last -2,last -3", "'latest'"),
        ("2024-01,2024-02,2024-03,current", "'current'"),
        ("now,2024-03,2024-02,2024-01", "'now'"),
        ("Jan,Feb,Mär,Apr", "'Mär'"),
        ("ene,feb,mar,apr", "'ene'"),
        ("Dez 23,Jan 24,Feb 24,Mar 24", "'Dez 23'"),
        ("2021,2022,2023,2024 YTD", "'2024 YTD'"),
        ("2023Q2,2023Q3,2023Q4,Q1", "'Q1'"),
    ],
)
def test_what_is_left_out_may_be_a_period(read_sheet, layout, axis, periods, left_out):
    corner = "part" if layout is wide else "period"
    _, notes = read_sheet(layout(corner, periods.split(","), ["nut", "bolt", "pin"]))
    assert f"warning: These {axis} are left out, but may be periods: {left_out}." in notes


def test_a_second_run_of_names_may_be_the_periods(read_sheet):
    demand, notes = read_sheet("part,d_1,d_2,d_3,price,f_1,f_2 / A,0,1,2,9,3,4")
    assert_array_equal(demand, [[0, 1, 2]])
    assert "may be periods: 'f_1', 'f_2'." in notes


@pytest.mark.parametrize(
    ("corner", "bounds", "shape", "warning"),
    [
        ("part", "1 3", (3, 3), None),
        ("period", "1 3", (4, 3), None),
        ("period", "2 3", (4, 2), None),
        ("week", "2 3", (4, 2), "rows"),
        ("", "1 3", (4, 3), "rows"),  # all of the rows, and only some of the columns
        ("", "2 3", (3, 2), "columns"),
    ],
)
def test_periods_where_rows_and_columns_share_names(read_sheet, corner, bounds, shape, warning):
    demand, notes = read_sheet(wide(corner, "1234", "123"), bounds.split())
    cells = DEMAND if shape[0] == 3 else DEMAND.T
    assert_array_equal(demand, cells[:, 3 - shape[1] : 3])
    assert f"taken to mean the {warning}" in notes if warning else "warning" not in notes


def test_periods_on_other_sheets_of_numbers(read_sheet):
    assert_array_equal(read_sheet(",1,2 / 1,5,6 / 2,7,8", ["1", "2"])[0], [[5, 6], [7, 8]])
    text = "week,1,2 / 1,5,6 / 2,7,8 / 3,9,0"  # all of the columns, and only some of the rows
    assert_array_equal(read_sheet(text, ["1", "2"])[0], [[5, 6], [7, 8], [9, 0]])
    text = ",Woche,A,B / 0,KW1,5,6 / 1,KW2,7,8"
    assert_array_equal(read_sheet(text, ["KW1", "KW2"])[0], [[5, 7], [6, 8]])


@pytest.mark.parametrize(
    ("names", "periods", "warning"),
    [
        ("part,period,qty", "2024-01 2024-02", None),
        ("Teil,Monat,qty", "2024-01 2024-02", None),
        ("Teil,Monat,Menge", "2024-01 2024-02", "'Teil' is taken to hold the parts"),
        ("part,period,qty", "mars avril", "oldest first. To settle it, write the periods as"),
    ],
)
def test_a_long_table_says_what_it_guesses(read_sheet, names, periods, warning):
    a, b = periods.split()
    demand, notes = read_sheet(f"{names} / 7,{a},5 / 7,{b},6 / 8,{a},7 / 8,{b},8")
    assert_array_equal(demand, [[5, 6], [7, 8]])
    assert warning in notes if warning else "warning" not in notes
    assert "--periods" not in notes  # it does not apply
