"""Files that would fill the memory are refused before they do."""

import gzip
import os
import tracemalloc

import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from readers import streams
from readers.fasta import read_fasta
from readers.rows import read_rows


def test_the_limits_allow_the_m5_table():
    streams.check_size(size=122 * 10**6, cells=30_491 * 1_947)


@pytest.mark.parametrize(
    ("limit", "line"),
    [
        ("bytes", b"A" * 1000),
        ("bytes", b"a" + b" " * 997 + b"1\n"),  # a run of spaces is one separator
        ("cells", b"A" + b",0" * 499 + b"\n"),
        ("cells", b"A" + b" 0" * 499 + b"\n"),
        ("cells", b"\r" * 1000),
    ],
    ids=["one cell", "aligned", "commas", "spaces", "empty lines"],
)
def test_a_gzip_is_refused_without_being_held(tmp_path, monkeypatch, limit, line):
    monkeypatch.setattr(streams, "MOST_BYTES", 10**8)
    monkeypatch.setattr(streams, "MOST_CELLS", 2 * 10**7)
    monkeypatch.setattr("readers.rows.BLOCK", 2**16)
    (tmp_path / "table").write_bytes(gzip.compress(line * 1000) * 5000)
    # The first reading loads chardet's models, which are no part of what a file costs.
    (tmp_path / "small").write_bytes(b"part,sold\nbolt,1\n")
    read_rows(tmp_path / "small")
    tracemalloc.start()
    with pytest.raises(ValueError, match=f"limit of [\\d,]+ {limit}"):
        read_rows(tmp_path / "table")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10**7


@pytest.mark.parametrize(("name", "size"), [("MOST_BYTES", 15), ("MOST_CELLS", 6)])
def test_a_table_may_reach_a_limit(tmp_path, monkeypatch, name, size):
    (tmp_path / "table").write_bytes(b"part,a,b\nA,1,2\n")
    monkeypatch.setattr(streams, name, size)
    assert read_rows(tmp_path / "table") == [["part", "a", "b"], ["A", "1", "2"]]
    monkeypatch.setattr(streams, name, size - 1)
    with pytest.raises(ValueError, match="limit of"):
        read_rows(tmp_path / "table")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("block", range(60, 64))
def test_the_first_block_may_end_inside_a_character(tmp_path, monkeypatch, encoding, block):
    monkeypatch.setattr("readers.rows.BLOCK", block)
    (tmp_path / "table").write_text("part;a\nA;1\n" + "🔩" * 40 + ";2\n", encoding)
    assert read_rows(tmp_path / "table")[1:] == [["A", "1"], ["🔩" * 40, "2"]]


@pytest.mark.skipif(os.name != "posix", reason="needs /dev/fd")
def test_a_pipe_is_not_held_past_the_limit(run, monkeypatch):
    monkeypatch.setattr(streams, "MOST_BYTES", 10)
    source, sink = os.pipe()
    os.write(sink, b"\0" * 11)  # once held, it would be refused as no text
    os.close(sink)
    with pytest.raises(SystemExit, match="limit of 10 bytes"):
        run("spare_parts.py", f"/dev/fd/{source}")
    os.close(source)


@pytest.mark.parametrize(
    ("name", "places"),
    [
        ("MOST_BYTES", [(1, 1)]),
        ("MOST_CELLS", [(i, i) for i in range(1, 41)]),  # 820 cells to the rows' ends, and 1,600
        ("MOST_CELLS", [(i, 600) for i in range(1, 3)]),
    ],
    ids=["bytes", "diagonal", "far right"],
)
def test_a_workbook_has_the_same_limits(tmp_path, monkeypatch, name, places):
    book = openpyxl.Workbook()
    for place in places:
        book.active.cell(*place, "x")
    book.save(tmp_path / "book.xlsx")
    monkeypatch.setattr(streams, name, 1000)
    with pytest.raises(ValueError, match="limit of 1,000"):
        read_rows(tmp_path / "book.xlsx")


@pytest.mark.parametrize("line", ["ACGT", "ACG\n"], ids=["one line", "many lines"])
def test_the_limit_on_fasta_is_for_each_record(tmp_path, monkeypatch, line):
    monkeypatch.setattr(streams, "MOST_BYTES", 10**6)
    (tmp_path / "genome").write_text(f">\n{line * 200_000}\n" * 3)
    assert sum(map(len, read_fasta(tmp_path / "genome"))) == 3 * (len(line.strip()) * 200_000 + 1)
    (tmp_path / "genome").write_text(f">\n{line * 300_000}\n")
    with pytest.raises(ValueError, match="a record is past the limit of 1,000,000 bytes"):
        list(read_fasta(tmp_path / "genome"))


def orders(names, form, step="67min 7s"):
    """A log of 30 orders of 7 parts."""
    times = pd.date_range("2024-01-01", periods=30, freq=pd.Timedelta(step))
    stamps = times.strftime(form) if form else [int(time.timestamp()) for time in times]
    return " / ".join([names, *(f"{stamp},P{i % 7},1" for i, stamp in enumerate(stamps))])


@pytest.mark.parametrize(
    ("names", "form"),
    [
        ("timestamp,part,qty", "%Y-%m-%d %H:%M:%S"),
        ("timestamp,part,qty", None),
        ("date,part,qty", "%m/%d/%Y %I:%M %p"),
        ("time,sku,n", "%Y-%m-%dT%H:%M:%S.250Z"),
        ("time,item,Menge", "%d.%m.%Y %H:%M"),
        ("date,part,qty", "%Y"),
        ("InvoiceDate,StockCode,Quantity", "%m/%d/%Y %I:%M %p"),
        ("timestamp,Artikel,Menge", "%Y-%m-%d %H:%M"),
    ],
)
def test_a_log_of_orders_must_be_added_up(read_sheet, names, form):
    with pytest.raises(ValueError, match="orders must be added up by day, week or month"):
        read_sheet(orders(names, form))


@pytest.mark.parametrize(
    "text",
    [
        "order_id,order_date,sku,qty / 1,2024-01-02,A,1 / 2,2024-01-02,A,2 / 3,2024-01-05,B,2",
        "id,date,product,qty / 1,2024-01-02,70,1 / 2,2024-01-02,70,2 / 3,2024-01-05,80,2",
        "time,part,buyer,qty / 2024-01-02 09:13,A,x,1 / 2024-01-02 10:41,B,y,2",
    ],
)
def test_a_log_may_have_more_columns(read_sheet, text):
    with pytest.raises(ValueError, match="orders must be added up by day, week or month"):
        read_sheet(text)


@pytest.mark.parametrize(
    ("form", "step"), [("%Y-%m-%d %H:%M:%S", "15min"), ("%Y-%m-%d 23:59:59", "1D"), (None, "1D")]
)
def test_periods_may_have_a_time_of_day(read_sheet, form, step):
    demand, _ = read_sheet(orders("time,part,qty", form, step), blanks="zero")
    assert_array_equal(demand, [[i % 7 == part for i in range(30)] for part in range(7)])


@pytest.mark.parametrize(
    "text",
    [
        "time,qty / 2024-01-01 09:13,1 / 2024-01-02 09:21,2",
        "time,part,qty / 2024-01-01 09:13,A,1 / 2024-01-02 09:21,A,2",
    ],
)
def test_time_stamps_are_refused_though_every_part_has_them(read_sheet, text):
    with pytest.raises(ValueError, match="time stamps"):
        read_sheet(text)


def test_skipped_periods_are_held_to_the_limit(read_sheet):
    text = "part,d_1,d_400000000000,d_1000000000002 / A,0,1,2"
    assert_array_equal(read_sheet(text)[0], [[0, 1, 2]])
    with pytest.raises(ValueError, match="limit of 200,000,000 cells"):
        read_sheet(text, blanks="zero")


def test_a_long_table_is_held_to_the_cells_that_it_would_fill(read_sheet, monkeypatch):
    monkeypatch.setattr(streams, "MOST_CELLS", 209)
    with pytest.raises(ValueError, match="limit of 209 cells"):
        read_sheet(orders("date,part,qty", "%Y-%m-%d", "1D"))
