"""A sheet of demand is read rightly in each layout, or refused with a cure that works."""

from itertools import product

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


def across(corner, periods, parts):
    return joined([[corner, *periods], *zip(parts, *DEMAND.T, strict=True)])


def down(corner, periods, parts):
    return joined([[corner, *parts], *zip(periods, *DEMAND, strict=True)])


def long(names, periods, parts):
    cells = [
        (part, when, n)
        for part, row in zip(parts, DEMAND, strict=True)
        for when, n in zip(periods, row, strict=True)
    ]
    return joined([[names], *cells])


def assert_is_right(demand, parts):
    assert demand.index.tolist() == parts
    assert_array_equal(demand, DEMAND)


@pytest.mark.parametrize("parts", PARTS)
@pytest.mark.parametrize("periods", DATED + NUMBERED + UNKNOWN)
@pytest.mark.parametrize(
    ("layout", "corner"), [(across, "part"), (across, ""), (down, "period"), (down, "")]
)
def test_a_sheet_is_right_or_has_a_cure(read_sheet, layout, corner, periods, parts):
    is_shown = periods in DATED or (
        periods in NUMBERED and corner != "" and (layout is across or parts in PARTS[:2])
    )
    periods, parts = periods.split(","), parts.split(",")
    text, refusal = layout(corner, periods, parts), None
    try:
        assert_is_right(read_sheet(text)[0], parts)
    except ValueError as error:
        refusal = str(error)
    assert refusal is None or (not is_shown and "--periods FIRST LAST" in refusal)
    assert_is_right(read_sheet(text, [periods[0], periods[-1]])[0], parts)


@pytest.mark.parametrize("parts", PARTS)
@pytest.mark.parametrize("periods", DATED + NUMBERED + UNKNOWN)
def test_a_long_table_is_told_by_its_headings(read_sheet, periods, parts):
    parts = parts.split(",")
    assert_is_right(read_sheet(long("sku,week,units", periods.split(","), parts))[0], parts)


@pytest.mark.parametrize(
    "text",
    [
        across("", "1234", "123"),
        across("Artikel", NUMBERED[2].split(","), ["2001-05", "2001-06", "2001-07"]),
        across("Artikel", DATED[0].split(","), ["2001-05", "2001-06", "2001-07"]),
        across("part", "1234", ["2001-05", "2001-06", "2001-07"]),
        across("week", "1234", ["nut", "bolt", "pin"]),
        across("week", "1234", ["A1", "A2", "A3"]),
        across("week", NUMBERED[1].split(","), ["A1", "A2", "A3"]),
        across("week", NUMBERED[1].split(","), "123"),
        across("date", ["45292", "45323", "45352", "45383"], ["A1", "A2", "A3"]),
        across("month", NUMBERED[2].split(","), "123"),
        "part,A1,A2 / 2024-01,1,2 / 2024-02,3,4",  # turned round in a spreadsheet
        "part,700100,700230 / 1,1,2 / 2,3,4",
        "Nummer,date,KW1,KW2 / 70,2020-01,1,2 / 80,2020-02,3,4",
        ",date,A,B / obs1,2024-01,1,2 / obs2,2024-02,3,4",  # R's row names
        "date,Artikel,Menge / 2024-01,nut,3 / 2024-02,bolt,4",
        "date,Artikel,qty / 2024-01,70,3 / 2024-02,80,4",
        "part,date,sales,mars,avril / A,2020-01,3,1,2 / B,2020-02,7,3,4",
        "part,name / A,nut",
        "ds,y,holiday / 2024-01,3,0 / 2024-02,4,1",
        "date,sales,promo / 2024-01,3,0 / 2024-02,4,1",
        "date,units,price / 2024-01,3,9 / 2024-02,4,12",
        "date,Artikel,units / 2024-01,70,3 / 2024-02,80,4",
        "date,store,units / 2024-01,1,3 / 2024-02,1,4",
        "date,Artikel,units,promo / 2024-01,nut,3,0 / 2024-02,bolt,4,1",
        "part,added,qty,KW1,KW2 / A,2020-01,9,1,2 / A,2020-02,9,3,4 / 2020-03,2020-03,9,0,0"
        " / 2020-04,2020-04,9,0,0",
    ],
)
def test_names_that_show_two_layouts_or_none(read_sheet, text):
    with pytest.raises(ValueError, match="--periods FIRST LAST"):
        read_sheet(text)


LAYOUTS = {
    "facts in front": "part,min,max,stock,price,jan,feb,mar / 7,1,2,3,4.5,0,1,2 / 8,1,2,3,4,3,4,5",
    "facts of any name": "Teil,Preis,jan,feb,mar,Lager 2,year / 7,9,0,1,2,7,9 / 8,9,3,4,5,7,9",
    "facts among them": "part,jan,note,feb,price,mar,Price 2024 / 7,0,a,1,9,2,9 / 8,3,,4,9,5,9",
    "several names": "id,item_id,d_1,d_2,d_3 / 7,I,0,1,2 / 8,I,3,4,5",
    "a date as a fact": "part,date,1,2,3 / 7,2020-01,0,1,2 / 8,2020-02,3,4,5",
    "subtotals": "part,M1,M2,Q1,M3,Total 2024 / 7,0,1,1,2,3 / 8,3,4,7,5,12 / All,3,5,8,7,15",
    "row numbers": ",part,1,2,3 / 0,7,0,1,2 / 1,8,3,4,5 / 2,All,3,5,7",
    "rows of a filtered table": ",SKU nr,1,2,3 / 4,7,0,1,2 / 9,8,3,4,5",
    "a site in front": "Site,Part No,jan,feb,mar / X,7,0,1,2 / X,8,3,4,5 / X,Total,3,5,7",
    "parts last": "2024-03,2024-02,2024-01,part / 2,1,0,7 / 5,4,3,8",
    "periods named in the corner": "week,d_1,d_2,d_3 / 7.,0,1,2 / 8.,3,4,5",
    "dates down": ",7,8 / 2024-03,2,5 / 2024-02,1,4 / 2024-01,0,3",
    "dates down, last": "7.,8.,month / 2,5,2024-03 / 1,4,2024-02 / 0,3,2024-01",
    "dates down, of numbered rows": "No,x,7,8 / 1,15.1.24,0,3 / 2,15.2.24,1,4 / 3,15.3.24,2,5",
    "dates down, and a mean": "month,7,8 / jan,0,3 / feb,1,4 / mar,2,5 / Mean,1,4",
    "dates down, under headings": "When,Sold, / month,7.,8. / jan,0,3 / feb,1,4 / mar,2,5",
    "weeks down": "x,7.,8.,note / week 9,0,3,a / week 10,1,4, / week 11,2,5,",
    "digits down": "month,7,8 / 202401,0,3 / 202402,1,4 / 202403,2,5",
    "R's time series": "time,year,cycle,7x,8x / 2020,2020,1,0,3 / 2020.08333,2020,2,1,4 "
    "/ 2020.16667,2020,3,2,5",
    "row numbers and dates": ",year,ds,7,8 / 0,9,2024-01,0,3 / 1,9,2024-02,1,4 / 2,9,2024-03,2,5",
    "long, of three columns": "Teil,Monat,qty / 7,2024-03,2 / 7,2024-01,0 / 8,2024-01,3 "
    "/ 7,2024-02,1 / 8,2024-02,4 / 8,2024-03,5",
    "long, of numbers": ",unique_id,ds,y / 0,7,9,0 / 1,7,10,1 / 2,7,11,2 / 3,8,9,3 / 4,8,10,4 "
    "/ 5,8,11,5",
    "long, of orders": "order,date,item,price,qty / a,jan,7,9,0 / b,jan,8,9,3 / c,feb,7,9,1 "
    "/ d,feb,8,9,4 / e,mar,7,9,2 / f,mar,8,9,5 / g,jan,All,9,3 / h,Total,7,9,3",
    "long, shuffled": ",part,month,0 / 5,7,3,2 / 1,8,1,3 / 3,7,1,0 / 0,7,2,1 / 4,8,3,5 / 2,8,2,4",
    "long, under any heading": "week_start,part_id,units,region / 2024-03-04,7,0,W "
    "/ 2024-03-11,7,1,W / 2024-03-18,7,2,W / 2024-03-04,8,3,W / 2024-03-11,8,4,W "
    "/ 2024-03-18,8,5,W",
    "dates down, under a wide title": "Acme,North,Bay 4 / month,7x,8x / jan,0,3 / feb,1,4 "
    "/ mar,2,5",
    "dates across, under a wide title": "Acme,North,Bay 4,Row B / part,jan,feb,mar / 7,0,1,2 "
    "/ 8,3,4,5",
    "dates down, under facts": "Monat,7,8 / Name,nut,bolt / Preis,9,8 / jan,0,3 / feb,1,4 "
    "/ mar,2,5",
    "a sum that is never read": "part,jan,feb,mar,Summe / 7,0,1,2,3.000 / 8,3,4,5,12.000",
    "facts that are no slips": "part,Lager 2,Jan 24,Feb 24,Mar 24,Plan 30 / 7,9,0,1,2,9 "
    "/ 8,9,3,4,5,9",
    "a date beside numbered periods": "site,part,added,KW1,KW2,KW3 / X,7,2020-01,0,1,2 "
    "/ X,8,2020-01,3,4,5",
    "long, with its maker": "date,maker,part,qty / jan,X,7,0 / feb,X,7,1 / mar,X,7,2 / jan,X,8,3 "
    "/ feb,X,8,4 / mar,X,8,5",
}


@pytest.mark.parametrize("text", LAYOUTS.values(), ids=LAYOUTS)
def test_layouts(read_sheet, text):
    demand, _ = read_sheet(text)
    assert demand.index.str.rstrip(".x").tolist() == ["7", "8"]
    assert_array_equal(demand, [[0, 1, 2], [3, 4, 5]])


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("2024,jan,feb,mar / A,0,1,2", ["A"]),
        (",jan,feb,mar / 0,0,1,2", ["0"]),
        ("No,name,jan,feb,mar / 1,nut,0,1,2 / 2,Total,0,1,2", ["nut"]),
        ("Item Ref no,name,1,2,3 / 1,Oil Total,0,1,2", ["1"]),
        ("Nummer,Item price,jan,feb,mar / 55,9,0,1,2", ["55"]),
        ("code,jan,feb,mar / 200105,0,1,2", ["200105"]),
        ("code,jan,feb,mar / 7001-1,0,1,2", ["7001-1"]),
        ("part,jan,feb,mar / 2001-05,0,1,2", ["2001-05"]),
        ("code,added,d_1,d_2,d_3 / 55,2020-01,0,1,2", ["55"]),
        ('part,jan,feb,mar / "two / lines",0,1,2', ["two\nlines"]),
        ("ds,unique_id,y / 1,501,0 / 2,501,1 / 3,501,2", ["501"]),
    ],
)
def test_the_names_of_the_parts(read_sheet, text, parts):
    demand, _ = read_sheet(text)
    assert demand.index.tolist() == parts
    assert_array_equal(demand, [[0, 1, 2]])


@pytest.mark.parametrize(
    "parts",
    ["A1,A2,B1,B2", "20110512,20110513,20110514,20110515", "W,X,Y,Z", "nut,bolt,pin,units"],
)
def test_parts_across_the_columns_may_look_like_periods(read_sheet, parts):
    demand, _ = read_sheet(f"month,{parts} / jan,0,1,2,3 / feb,4,5,6,7")
    assert demand.index.tolist() == parts.split(",")
    assert_array_equal(demand.T, [[0, 1, 2, 3], [4, 5, 6, 7]])


@pytest.mark.parametrize(("layout", "corner"), [(across, "part"), (down, "period")])
@pytest.mark.parametrize(
    ("periods", "other"),
    [
        ("latest,last -1,last -2,last -3", "latest"),
        ("2024-01,2024-02,2024-03,current", "current"),
        ("now,2024-03,2024-02,2024-01", "now"),
        ("2024-01,2024-02,xyz,2024-04", "xyz"),
        ("2024-01,2024-02,2024-03,2024-40-1", "2024-40-1"),
        ("1,2,3,xyz", "xyz"),
        ("Jan,Feb,Mär,Apr", "Mär"),
        ("Aug,Sep,Okt,Dez", "Okt"),
        ("ene,feb,mar,apr", "ene"),
        ("Dez 23,Jan 24,Feb 24,Mar 24", "Dez 23"),
        ("2021,2022,2023,2024 YTD", "2024 YTD"),
        ("2023Q2,2023Q3,2023Q4,Q1", "Q1"),
        ("Jan-24,Feb-24,Mar-24,Apirl-24", "Apirl-24"),
        ("Decmber-23,Jan-24,Feb-24,Mar-24", "Decmber-23"),
        ("Jan,Feb,Mar,Apirl", "Apirl"),
        ("week 2,week 3,week 4,wek 5", "wek 5"),
    ],
)
def test_what_may_be_a_period_is_not_left_out(read_sheet, layout, corner, periods, other):
    with pytest.raises(ValueError, match=f"'{other}' may be a period too.*--periods"):
        read_sheet(layout(corner, periods.split(","), ["nut", "bolt", "pin"]))


WITH_A_SUM = [
    "part,jan,feb,mar / A,0,1,2 / B,3,4,5 / {},3,5,7",
    "part,lead,1,2,3 / A,9,0,1,2 / B,9,3,4,5 / {},,3,5,7",
    "part,1,2,3,{} x / A,0,1,2,3 / B,3,4,5,12",
    "month,A,B / 1,0,3 / 2,1,4 / 3,2,5 / {},3,12",
    "month,A,B,{} / jan,0,3,3 / feb,1,4,5 / mar,2,5,7",
    "part,month,qty / A,1,0 / A,2,1 / A,3,2 / B,1,3 / B,2,4 / B,3,5 / A,{0} x,3 / B,{0} x,12",
    "part,jan,feb,mar / A,0,1,2 / B,3,4,5 / {},3,5,7 / Average,1.5,2.5,3.5",
]
# Here it is no part or period, whatever its name.
WITH_A_SUM_APART = [
    "month,A,B / jan,0,3 / feb,1,4 / mar,2,5 / {},3,12",
    "part,month,qty / A,1,0 / A,2,1 / A,3,2 / B,1,3 / B,2,4 / B,3,5 / {},,15",
]
TOTALS = ["Summe", "Gesamtergebnis", "Total général", "Razem", "Общий итог", "合計", "합계"]


@pytest.mark.parametrize(
    ("text", "name"),
    [
        *product(WITH_A_SUM + WITH_A_SUM_APART, TOTALS),
        *product([text for text in WITH_A_SUM if " x" not in text], [""]),
        *product(WITH_A_SUM_APART, ["", "Kaikki"]),
    ],
)
def test_a_sum_with_a_totals_name_or_none_is_left_out(read_sheet, text, name):
    demand, said = read_sheet(text.format(name))
    assert demand.index.tolist() == ["A", "B"]
    assert_array_equal(demand, [[0, 1, 2], [3, 4, 5]])
    assert name in said


@pytest.mark.parametrize("name", ["CLIP", "Summer"])
@pytest.mark.parametrize("text", WITH_A_SUM)
def test_a_sum_of_another_name_is_not_dropped(read_sheet, text, name):
    with pytest.raises(ValueError, match=f"'{name}( x)?' (is the sum|may be a period too)"):
        read_sheet(text.format(name))
    cured = text.replace(" x", "").format("Total")
    assert_array_equal(read_sheet(cured)[0], [[0, 1, 2], [3, 4, 5]])


@pytest.mark.parametrize(
    ("text", "want"),
    [
        ("part,jan,feb / A,1,0 / CLIP,1,2 / B,0,2", [[1, 0], [1, 2], [0, 2]]),
        ("part,period,qty / A,Spring,1 / A,Autumn,3 / A,Summer,2", [[1, 3, 2]]),
    ],
)
def test_a_sum_that_is_moved_up_is_kept(read_sheet, text, want):
    assert_array_equal(read_sheet(text)[0], want)


@pytest.mark.parametrize("bounds", [None, ["jan", "mar"]])
@pytest.mark.parametrize("names", ["Monat,nut,bolt", "Monat,700100,700230", "month,7,8"])
def test_a_title_is_not_taken_for_the_parts_names(read_sheet, names, bounds):
    table = f"{names} / jan,0,3 / feb,1,4 / mar,2,5"
    with pytest.raises(ValueError, match=r"may have the parts' names.*title, remove"):
        read_sheet(f"Acme,North,Bay 4 / {table}", bounds)
    assert read_sheet(table, bounds)[0].index.tolist() == names.split(",")[1:]
    demand, _ = read_sheet(f"period,North,Bay 4 / {table}", bounds)
    assert demand.index.tolist() == ["North", "Bay 4"]


@pytest.mark.parametrize(
    ("text", "shape"),
    [
        ("part,jan,feb / A,1,2 / B,1,2", (2, 2)),
        ("part,jan,feb / A,1,2 / B,0,0 / C,1,2", (3, 2)),
        ("part,jan,feb / A,0,0 / B,0,0 / C,0,0", (3, 2)),
        ("part,jan,feb / A,1,2 / B,1,0 / C,2,3", (3, 2)),
        ("month,A / jan,1 / feb,2 / mar,3", (1, 3)),
        ("part,month,qty / A,jan,1 / A,feb,2 / A,mar,3", (1, 3)),
    ],
)
def test_what_is_no_total(read_sheet, text, shape):
    assert read_sheet(text)[0].shape == shape


def test_periods_picks_rows_too_and_skips_totals(read_sheet):
    demand, said = read_sheet("Monat,A,B / Jan,9,9 / Feb,0,3 / Mär,1,4 / Apr,2,5", ["Feb", "Apr"])
    assert_array_equal(demand, [[0, 1, 2], [3, 4, 5]])
    assert "Rows left out: 'Jan'." in said
    text = "mois,A,B / mars,8,9 / avril,0,3 / mai,1,4"
    assert_array_equal(read_sheet(text, ["avril", "mai"])[0], [[0, 1], [3, 4]])
    assert_array_equal(read_sheet("part,a,Total,b / A,1,9,2", ["a", "b"])[0], [[1, 2]])
    text = ",Woche,A,B / 0,KW1,5,6 / 1,KW2,7,8"
    assert_array_equal(read_sheet(text, ["KW1", "KW2"])[0], [[5, 7], [6, 8]])


@pytest.mark.parametrize(("corner", "want"), [("part", DEMAND[:, 1:3]), ("period", DEMAND[1:].T)])
def test_a_heading_settles_periods_that_name_rows_and_columns(read_sheet, corner, want):
    assert_array_equal(read_sheet(across(corner, "1234", "123"), ["2", "3"])[0], want)


@pytest.mark.parametrize(
    ("text", "bounds", "message"),
    [
        ("date,A / 01/02/24,1 / 02/01/24,2", None, "day-first or month-first"),
        ("2024-01,2024-02 / 1,2", None, "no column is left to name the rows"),
        ("month,name / jan,nut / feb,pin", None, "no column of quantities"),
        ("maker,name,jan,feb / X,a,1,0 / X,b,2,1", None, "'X' in 'maker': give each a name"),
        ("part,jan,feb / A,1,0 / B,2,1 / ,5,5", None, "the last row has no name"),
        ("part,month,qty / A,jan,1 / A,jan,2", None, "'A' has two rows for 'jan'"),
        ("Datum,Artikel,Menge,Preis / jan,70,3,9 / jan,80,4,9 / feb,80,4,9", None, "For a long"),
        ("month,sales / jan,3 / feb,0 / mar,4 / feb,1", None, "'feb' has two rows"),
        ("Monat,A1,A2,A3 / jan,3,1,1 / feb,0,1,2 / feb,1,0,0", None, "'feb' has two rows"),
        ("part,month,qty / A,jan,1 / A,,2 / A,feb,1", None, "no part or no period"),
        ("part,month,qty / A,jan,1 / A,feb,1 / A,,3", None, "no part or no period"),
        ("part,month,a,b / A,jan,1,2 / A,feb,3,4", None, "part, period and quantity"),
        ("Date,Model,Type,qty / jan,X,a,1 / jan,X,b,2", None, "which column has the parts"),
        ("year,month,qty / 2023,1,1 / 2023,2,2 / 2024,1,3", None, "split over 'year', 'month'"),
        ("part,jan,feb / A,1,-1", None, "'-1', for 'A' in 'feb'.*--ignore-returns"),
        ("month,A,B / jan,1,x / feb,2,3", None, "'x', for 'B' in 'jan', is not"),
        ("part,month,qty / A,jan,1 / A,feb,.5", None, "'.5', for 'A' in 'feb', is not a whole"),
        ("part,month,qty / A,jan,1 / B,jan,2", ["jan", "feb"], "For a long table"),
        ("part,a,b / A,1,2", ["a", "z"], "two rows, or two of 'part', 'a', 'b'"),
        (across("week", "1234", "123"), ["1", "3"], "head the first column part or period"),
    ],
)
def test_refusals(read_sheet, text, bounds, message):
    with pytest.raises(ValueError, match=message):
        read_sheet(text, bounds)
