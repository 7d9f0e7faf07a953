"""The reading of tables that the scripts share, tried through `spare_parts.py`."""

import bz2
import gzip
import io
import lzma
import os
import random
import zipfile
from datetime import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from readers.console import listed
from readers.rows import read_rows

PLAIN = "part,jan,feb,mar,apr\n-1+2,1,1,,1\nécrou,0,0,0,0\n007,,,,\nNA,0,1500,0,3\n".encode()


def zipped(*members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for i, member in enumerate(members):
            archive.writestr(f"{i}.csv", member)
    return file.getvalue()


def workbook(hidden=(), last_cell=None, **sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
        if last_cell:
            sheet["XFD1048576"] = last_cell
    book.save(file)
    return file.getvalue()


def edited(content, member, old, new):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(file, "w") as archive:
        assert old in source.read(member)
        for name in source.namelist():
            data = source.read(name)
            archive.writestr(name, data.replace(old, new, 1) if name == member else data)
    return file.getvalue()


ROWS = [line.split(",") for line in PLAIN.decode().splitlines()]
FILTER = (
    b'</sheetData><autoFilter ref="A1:E5"><filterColumn colId="0"><customFilters>'
    b'<customFilter operator="notEqual" val=" "/></customFilters></filterColumn></autoFilter>'
)
FORMS = {
    "plain": PLAIN,
    "tabs": PLAIN.replace(b",", b"\t"),
    "semicolons": b"sep=;\n" + PLAIN.replace(b",", b";").replace(b";3", b";3,0"),
    "gzip": gzip.compress(PLAIN),
    "xz": lzma.compress(PLAIN),
    "bzip2": bz2.compress(PLAIN, 1),
    "two streams of xz": lzma.compress(PLAIN[:33]) + lzma.compress(PLAIN[33:]),
    "two streams of bzip2": bz2.compress(PLAIN[:33]) + bz2.compress(PLAIN[33:]),
    "zip": zipped(PLAIN),
    "byte-order mark": b"\xef\xbb\xbf" + PLAIN.replace(b"\n", b"\r\n"),
    "UTF-16": PLAIN.decode().encode("utf-16"),
    "Windows": PLAIN.decode().encode("cp1252"),
    "blank rows": b"\n# A remark\n" + PLAIN.replace(b"\n", b"\n,,,,\n\n"),
    "blank column": PLAIN.replace(b"\n", b",\n"),
    "spaces": PLAIN.replace(b",", b" , "),
    "from R": PLAIN.removeprefix(b"part,").replace(b"1,,1", b"1,NA,1"),
    "R's spaces": b'"jan" "feb" "mar" "apr"\n"-1+2" 1 1 NA 1\n"\xc3\xa9crou"  0 0 0 0 \n'
    b'"007" NA NA NA NA\n"NA" 0 1500 0 3\n',
    "separator after the data": PLAIN.replace(b"\n", b",\n").replace(b"apr,", b"apr"),
    "title": b"Demand; all parts\n\n" + PLAIN,
    "title from a spreadsheet": b",Demand,,,\nExported,2024-05-01,,,\n" + PLAIN,
    "label": b"Exported:,2024-05-01,12:00\n" + PLAIN,
    "commas in a title": b"Demand, by part\nMay, 2024\n" + PLAIN.replace(b",", b";"),
    "total": PLAIN + b"Grand Total,1,1501,0,4\n",
    "workbook": workbook(Data=[[], [None, "Demand"], *([None, *row] for row in ROWS)], Empty=[]),
    "hidden sheet": workbook(["Lists"], Data=ROWS, Lists=ROWS[:2]),
    "space in the last cell": workbook(last_cell=" ", Data=ROWS),
    "slip in the last cell": workbook(last_cell="x", Data=ROWS),
    "#N/A": workbook(Data=[[cell or "#N/A" for cell in row] for row in ROWS]),
    "no default style": edited(
        workbook(Data=ROWS), "xl/styles.xml", b'<cellStyle name="Normal"', b"<extLst"
    ),
    "custom filter": edited(
        workbook(Data=ROWS), "xl/worksheets/sheet1.xml", b"</sheetData>", FILTER
    ),
    "bars": PLAIN.replace(b",", b"|"),
    "starts as a zip does": PLAIN.replace(b"part", b"PK"),
    "some trailing tabs": PLAIN.replace(b",", b"\t").replace(b"\n", b"\t\t\n", 3),
}


@pytest.mark.parametrize("content", FORMS.values(), ids=FORMS)
def test_forms_of_a_table(run, tmp_path, content):
    (tmp_path / "demand").write_bytes(content)
    assert "no stock level: 1." in run("spare_parts.py", "demand", "--lead-time", 0)
    table = pd.read_csv("stock.csv", dtype={"part": str}, keep_default_na=False, na_values=[""])
    assert table.part.tolist() == ["'-1+2", "écrou", "007", "NA"]
    assert_allclose(table.mean_demand, [1, 0, np.nan, 375.75])
    # Poisson demand of mean 1 is served at 0.896 by 2 units, and at 0.977 by 3.
    assert_array_equal(table.stock[:3], [3, 0, np.nan])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "No such file"),
        (b"", "a row of names"),
        (b"a:b\n1:2", "separated by"),
        (gzip.compress(PLAIN)[:-9], "ended before"),
        (gzip.compress(PLAIN)[:10] + b"\xff" * 99, "damaged"),
        (PLAIN.replace(b"007", b"0\0") * 3, "damaged or odd.*NULL"),
        *(
            (pack(PLAIN[:33]) + between + pack(PLAIN[33:]), "damaged or odd.*unpack it")
            for pack in (lzma.compress, bz2.compress)
            for between in (b"\0" * 4, b"damage")
        ),
        ("jan,feb,part\n1,2,é図\n3,4,図表".encode()[:-1], "not all text in utf-8"),
        (b"A" * 2**20, "a row of names"),
        (zipped(PLAIN, PLAIN), "save it as CSV"),
        (b"\xd0\xcf\x11\xe0\0\0", "not text"),
        (PLAIN[:-5], "'NA' has 3 cells for 5 names"),
        (PLAIN + b"x,1,2,3,4,5,6\n", "'x' has 7 cells for 5 names"),
        (PLAIN + b"NA,1,2,3,4\n", "two rows have 'NA' in 'part'"),
        (PLAIN + b",1,2,3,4\n", "the last row has no name"),
        (b"part,a\nTotal,1", "only rows of totals"),
        (PLAIN.replace(b"mar", b"jan"), "two columns are named 'jan'"),
        (PLAIN.replace(b"apr", b"apr,may"), "'-1.2' has 5 cells for 6 names"),
        (b"A1,0,1,0\nB2,0,0,1", "If it has none, add one"),
        (b'part,jan,feb,note\nA,1,2,"new\nB,3,4,old', "quotation mark"),
        (workbook(A=ROWS, B=ROWS), "tables on 2 visible sheets"),
        (workbook(["B"], A=[["Demand"]], B=ROWS), "tables on 0 visible sheets"),
        *(
            (edited(workbook(A=ROWS), "xl/styles.xml", old, new), "damaged or odd.*save it again")
            for old, new in [(b"<fill>", b"<fill/><fill>"), (b'"gray125"', b'"plaid"')]
        ),
        (workbook(A=ROWS).replace(b"Content_Types", b"Content_Typez"), "damaged"),
        (workbook(A=ROWS)[:-30], "damaged"),
        *(
            (workbook(A=[*ROWS, ["B", 1, error, 1, 1]]), f"'{error}', for 'B' in 'feb'")
            for error in ["#REF!", "#DIV/0!", "#VALUE!"]
        ),
        (b"part,2023,2024,2024\n,week 52,week 1,week 2\nA,1,2,3", "two rows of names, join"),
        (b"year,2023,2024,2024\nweek,52,1,2\npart,,,\nA,1,2,3", "two rows of names, join"),
        (b"x,2023,2024,2024\npart,dec,jan,feb\nA,1,2,3", "two rows of names, join"),
        (b",2023,,,2024,,\npart,Q1,Q2,Q3,Q1,Q2,Q3\nA,1,2,3,4,5,6", "two rows of names, join"),
        (b"part,jan,feb\n,2024,2024\nA,1,2", "two rows of names, join"),
        (PLAIN.replace(b"1500", b"ca. 5"), "'ca. 5', for 'NA' in 'feb', is not a count"),
        (PLAIN.replace(b"1500", b"inf"), "'inf'"),
        (PLAIN.replace(b"1500", b"-1"), "'-1', for 'NA' in 'feb'"),
        (PLAIN.replace(b"1500", b"1.5"), "'1.5'"),
        (PLAIN.replace(b"1500", b'"1,000"'), "'1,000'"),
        *(
            (PLAIN.replace(b",", mark).replace(b"1500", b"1.000"), "'1.000'.*mark for thousands")
            for mark in (b",", b";", b"\t", b"|")
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_files_get_one_line(run, tmp_path, content, message):
    if content is not None:
        (tmp_path / "demand").write_bytes(content)
    with pytest.raises(SystemExit, match=f"^error: demand: [^\n]*{message}[^\n]*$"):
        run("spare_parts.py", "demand")


@pytest.mark.parametrize(
    ("form", "function"), [("plain", "rows._simplified"), ("workbook", "workbooks._text")]
)
def test_a_bug_of_ours_is_not_blamed_on_the_file(tmp_path, monkeypatch, form, function):
    monkeypatch.setattr(f"readers.{function}", lambda value: {}[value])
    (tmp_path / "demand").write_bytes(FORMS[form])
    with pytest.raises(KeyError):
        read_rows(tmp_path / "demand")


def test_a_workbook_with_dates_and_a_sheet_of_remarks(run, tmp_path):
    rows = [
        ["Material", "Min", datetime(2001, 8, 1), datetime(2001, 7, 1), datetime(2001, 6, 1)],
        [1e16, 40, 3.0, None, 0],
    ]
    content = workbook(["Old"], Info=[["Sales"], ["By month"]], Data=rows, Old=ROWS)
    (tmp_path / "demand.xlsx").write_bytes(content)
    said = run("spare_parts.py", "demand.xlsx")
    assert "Sheets left out: 'Info', 'Old'." in said
    assert "Read 1 parts and 3 periods, from '2001-06-01' to '2001-08-01'." in said
    table = pd.read_csv("stock.csv", dtype={"part": str})
    assert table[["part", "mean_demand", "periods"]].to_numpy().tolist() == [[str(10**16), 1.5, 2]]


@pytest.mark.parametrize("form", ["plain", "xz", "workbook"])
def test_the_content_tells_the_form_and_not_the_name(run, tmp_path, form):
    (tmp_path / "demand.gz").write_bytes(FORMS[form])
    assert "Read 4 parts and 4 periods" in run("spare_parts.py", "demand.gz")


def test_a_point_is_decimal_if_another_cell_shows_it(read_sheet):
    assert_array_equal(read_sheet("part,jan,feb / A,1.000,0.000")[0], [[1, 0]])


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_an_accent_may_come_late(tmp_path, encoding):
    text = "part,jan\n" + "".join(f"{i:0500},0\n" for i in range(2200)) + "écrou,1"
    (tmp_path / "late").write_text(text, encoding)
    assert read_rows(tmp_path / "late")[-1] == ["écrou", "1"]


NAMES = {
    "cp1252": ["Größe", "piñón", "câble"],
    "cp1251": ["Болт", "Гайка"],
    "cp932": ["上板", "図表"],
    "gb18030": ["螺栓", "轴承"],
    "cp949": ["볼트", "베어링"],
    "utf-8": ["Болт", "図表"],
    "utf-16": ["あいうえおかき", "Подшипник", "🔩あいうえお🔩"],
}


@pytest.mark.parametrize("encoding", NAMES)
@pytest.mark.parametrize(("periods", "parts_before"), [(3, 0), (200, 0), (200, 60)])
def test_names_in_other_scripts(tmp_path, capsys, encoding, periods, parts_before):
    names = [f"A{i}" for i in range(parts_before)] + NAMES[encoding]
    rows = [["part", *(f"d_{i}" for i in range(periods))]]
    rows += [[name, *random.Random(name).choices("0123456789", k=periods)] for name in names]
    (tmp_path / "demand").write_text("\n".join(map(",".join, rows)), encoding)
    assert read_rows(tmp_path / "demand") == rows
    assert ("demand is read as" in capsys.readouterr().out) == ("utf" not in encoding)


def test_utf_16_may_hold_bytes_that_look_like_ascii(tmp_path):
    (tmp_path / "demand").write_text(
        "part,a\nдд,1\nえああい,1\nПうあдあボッ,1\nいええい,1", "utf-16"
    )
    assert read_rows(tmp_path / "demand")[-1] == ["いええい", "1"]


@pytest.mark.parametrize("title", ["Usage report", "Usage / North depot"])
def test_a_title_does_not_make_commas_the_separator(read_sheet, title):
    rows = [f"Bolt, hex, M{size};2024-0{n};{n},00" for size in (6, 8) for n in range(1, 5)]
    demand, _ = read_sheet(" / ".join([title, "part;period;quantity", *rows]))
    assert demand.index.tolist() == ["Bolt, hex, M6", "Bolt, hex, M8"]
    assert_array_equal(demand, [[1, 2, 3, 4]] * 2)


def test_names_over_rows_with_a_semicolon_are_no_title(read_sheet):
    demand, _ = read_sheet("part 2024-01 2024-02 / a;b 19 17 / a;c 14 25")
    assert_array_equal(demand, [[19, 17], [14, 25]])


def with_formulas(stored, last_row="B", is_computed=False):
    """A workbook whose last row is two formulas, with what is stored for each."""
    content = workbook(A=[["part", "jan", "feb"], ["A", 2, 0], [last_row, "=2*B2", "=2*C2"]])
    for column, value in zip("BC", stored, strict=True):
        sheet = zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml").decode()
        start = sheet.index(f"{column}2</f>")
        old = sheet[start : sheet.index("</c>", start)]
        new = f"{column}2</f>{value}"
        content = edited(content, "xl/worksheets/sheet1.xml", old.encode(), new.encode())
    if is_computed:
        content = edited(content, "xl/workbook.xml", b'fullCalcOnLoad="1"', b"")
    return content


ZERO, FOUR = "<v>0</v>", "<v>4</v>"


@pytest.mark.parametrize("blanks", ["missing", "zero"])
@pytest.mark.parametrize(
    "content",
    [with_formulas([ZERO] * 2), with_formulas(["<v/>"] * 2), with_formulas(["", ""], "B", True)],
    ids=["XlsxWriter", "openpyxl", "no value and no sign"],
)
def test_formulas_that_were_never_computed_are_refused(run, tmp_path, content, blanks):
    (tmp_path / "demand").write_bytes(content)
    with pytest.raises(SystemExit, match=r"never computed.*'B' in 'jan'.*recalculate it and save"):
        run("spare_parts.py", "demand", "--blanks", blanks)


@pytest.mark.parametrize(
    ("content", "means"),
    [
        (with_formulas([FOUR, ZERO]), [1, 2]),
        (with_formulas([ZERO, ZERO], is_computed=True), [1, 0]),
        (with_formulas([ZERO, ZERO], "Total"), [1]),
    ],
    ids=["given their values", "computed as 0", "only in a total"],
)
def test_formulas_that_leave_no_doubt(run, tmp_path, content, means):
    (tmp_path / "demand").write_bytes(content)
    run("spare_parts.py", "demand")
    assert_allclose(pd.read_csv("stock.csv").mean_demand, means)


def test_a_part_of_formulas_is_not_left_out_as_text(run, tmp_path):
    rows = [["month", "A", "B"], ["jan", 0, "=B2"], ["feb", 1, "=B3"]]
    (tmp_path / "demand").write_bytes(workbook(A=rows))
    with pytest.raises(SystemExit, match="never computed"):
        run("spare_parts.py", "demand")


@pytest.mark.skipif(os.name != "posix", reason="needs /dev/fd")
@pytest.mark.parametrize("form", ["plain", "gzip", "zip", "workbook"])
def test_a_pipe_is_read(run, form):
    source, sink = os.pipe()
    os.write(sink, FORMS[form])
    os.close(sink)
    assert "Read 4 parts and 4 periods" in run("spare_parts.py", f"/dev/fd/{source}")
    os.close(source)


def test_what_is_left_out_is_named(run, tmp_path):
    text = "Sales, 2024\npart,jan,Total,feb,Total,\nA,1,1,2,3,see below\nAll,1,1,2,3,\n"
    (tmp_path / "demand").write_text(text)
    assert run("spare_parts.py", "demand").splitlines()[:5] == [
        "Titles left out: 'Sales 2024'.",
        "Cells past the last name left out: 'see below'.",
        "Totals left out: 'All'.",
        "Totals left out: 'Total'.",
        "Read 1 parts and 2 periods, from 'jan' to 'feb'.",
    ]


def test_a_long_list_says_how_much_it_leaves_off():
    assert listed("abcde", most=2) == "'a', 'b' and 3 more"
