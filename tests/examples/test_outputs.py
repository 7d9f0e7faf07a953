"""An output is written whole or not at all, and its names stay text."""

import csv
import gzip
import os
import stat
import zipfile

import pandas as pd
import pytest
from readers.outputs import replacing, write_table
from test_console import FILES

COMMANDS = ["dna_words.py genome --length 3", "spare_parts.py demand", "rna_seq.py counts samples"]
on_posix = pytest.mark.skipif(os.name != "posix", reason="needs links, modes, pipes or limits")


@pytest.fixture(autouse=True)
def inputs(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)


@on_posix
@pytest.mark.parametrize(
    ("command", "size", "name"),
    [*((c, 40, "out") for c in COMMANDS), (COMMANDS[2], 999, "out.png")],
)
def test_a_failed_write_keeps_the_old_output(run, tmp_path, command, size, name):
    import resource

    run(*command.split(), "--out", "out")
    (tmp_path / name).write_text("old")
    before, limits = {*tmp_path.iterdir()}, resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        with pytest.raises(SystemExit, match=f"^error: {name}: File too large"):
            run(*command.split(), "--out", "out")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (tmp_path / name).read_text() == "old"
    assert {*tmp_path.iterdir()} == before


def test_an_interrupted_write_leaves_nothing(run, tmp_path, monkeypatch):
    def interrupted(table, file, **options):
        file.write(b"part,stock")
        raise KeyboardInterrupt

    monkeypatch.setattr(pd.DataFrame, "to_csv", interrupted)
    with pytest.raises(KeyboardInterrupt):
        run("spare_parts.py", "demand")
    assert {path.name for path in tmp_path.iterdir()} == {*FILES}


@on_posix
def test_an_output_keeps_its_link_and_its_mode(run, tmp_path):
    (tmp_path / "private").touch(0o600)
    (tmp_path / "link.gz").symlink_to("private")
    run("spare_parts.py", "demand", "--out", "link.gz")
    assert (tmp_path / "link.gz").is_symlink()
    assert stat.S_IMODE((tmp_path / "private").stat().st_mode) == 0o600
    assert gzip.decompress((tmp_path / "private").read_bytes()).startswith(b"part,stock")


@on_posix
def test_an_output_is_staged_as_a_plain_file_beside_where_its_link_leads(tmp_path):
    folder = tmp_path / "another disk"
    folder.mkdir()
    (folder / "private").touch(0o600)
    (tmp_path / "link").symlink_to(folder / "private")
    with replacing(tmp_path / "link"):
        [staged] = {*folder.iterdir()} - {folder / "private"}
        assert staged.is_file()
        assert stat.S_IMODE(staged.stat().st_mode) == 0o600  # before anything is in it


@pytest.fixture
def shared_output(tmp_path):
    """An older output, in a group that new files do not get."""
    path = tmp_path / "stock.csv"
    path.write_text("old")
    groups = {*os.getgroups(), *([4321] if os.geteuid() == 0 else [])} - {path.stat().st_gid}
    if not groups:
        pytest.skip("needs a second group")
    os.chown(path, -1, min(groups))
    path.chmod(0o640)
    return path


@on_posix
def test_an_output_keeps_its_group(run, shared_output):
    before = shared_output.stat()
    run("spare_parts.py", "demand")
    assert shared_output.read_text().startswith("part,stock")
    after = shared_output.stat()
    assert (after.st_gid, after.st_mode) == (before.st_gid, before.st_mode)


@on_posix
def test_an_output_whose_group_cannot_be_kept_is_not_replaced(run, shared_output, monkeypatch):
    def refuse(*_):
        raise PermissionError

    monkeypatch.setattr(os, "chown", refuse)
    with pytest.raises(SystemExit, match="not in its group"):
        run("spare_parts.py", "demand")
    assert shared_output.read_text() == "old"
    shared_output.unlink()
    assert "Wrote stock.csv" in run("spare_parts.py", "demand")


@on_posix
def test_a_new_output_has_the_mode_of_any_new_file(run, tmp_path):
    run("spare_parts.py", "demand")
    assert (tmp_path / "stock.csv").stat().st_mode == (tmp_path / "demand").stat().st_mode


def test_a_compressed_output_holds_its_own_name(run, tmp_path):
    run("spare_parts.py", "demand", "--out", "stock.csv.zip")
    with zipfile.ZipFile("stock.csv.zip") as archive:
        assert archive.namelist() == ["stock.csv"]


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize("name", ["out.xlsx", "out.XLSX"])
def test_csv_is_not_written_under_a_workbooks_name(run, tmp_path, command, name):
    with pytest.raises(SystemExit, match=r"end a table's name in \.csv"):
        run(*command.split(), "--out", name)
    assert not (tmp_path / name).exists()


def test_a_plot_of_an_unknown_format_replaces_nothing(run, tmp_path):
    (tmp_path / "genes.csv").write_text("old")
    with pytest.raises(SystemExit, match=r"plot.docx: a plot's name must end in one of .*'png'"):
        run(*COMMANDS[2].split(), "--plot", "plot.docx")
    assert (tmp_path / "genes.csv").read_text() == "old"


def test_a_read_only_output_is_kept(run, tmp_path, monkeypatch):
    (tmp_path / "stock.csv").write_text("old")
    monkeypatch.setattr(os, "access", lambda *_: False)  # no mode would stop root
    with pytest.raises(SystemExit, match="read-only"):
        run("spare_parts.py", "demand")
    assert (tmp_path / "stock.csv").read_text() == "old"


@on_posix
@pytest.mark.parametrize("command", COMMANDS)
def test_a_pipe_is_written_directly(run, tmp_path, command):
    run(*command.split(), "--out", "want")
    os.mkfifo("pipe")
    source = os.open("pipe", os.O_RDONLY | os.O_NONBLOCK)
    run(*command.split(), "--out", "pipe")
    assert os.read(source, 2**16) == (tmp_path / "want").read_bytes()
    os.close(source)


@on_posix
def test_stdout_is_written_directly_though_it_leads_to_a_file(run_apart, tmp_path):
    with (tmp_path / "log").open("a") as log:
        run_apart("spare_parts.py demand --out /dev/stdout", stdout=log, check=True)
    assert "part,stock" in (tmp_path / "log").read_text()
    assert "Wrote /dev/stdout" in (tmp_path / "log").read_text()


@pytest.mark.parametrize("command", [*(f"{c} --out" for c in COMMANDS), f"{COMMANDS[2]} --plot"])
@pytest.mark.parametrize("is_linked", [False, True])
def test_an_input_is_not_overwritten(run, tmp_path, command, is_linked):
    name = command.split()[1]
    os.link(name, "link")
    with pytest.raises(SystemExit, match=f"would overwrite {name}"):
        run(*command.split(), "link" if is_linked else tmp_path / name)
    assert (tmp_path / name).read_text() == FILES[name]


@pytest.mark.parametrize("flags", ["--out r.png", "--out r.svg --plot ./r.svg"])
def test_the_plot_does_not_overwrite_the_table(run, tmp_path, flags):
    with pytest.raises(SystemExit, match=r"would overwrite r\."):
        run(*COMMANDS[2].split(), *flags.split())
    assert not [*tmp_path.glob("r.*")]


@pytest.mark.parametrize(("name", "start"), [("plot", b"\x89PNG"), ("plot.PDF", b"%PDF")])
def test_the_plot_has_the_name_that_is_given(run, tmp_path, name, start):
    run(*COMMANDS[2].split(), "--plot", name)
    assert (tmp_path / name).read_bytes().startswith(start)


@pytest.mark.parametrize(("row", "column"), [("z\r=1+10", "a"), ("z", "mean_a\r=1+10")])
def test_a_carriage_return_starts_no_row(tmp_path, row, column):
    write_table(pd.DataFrame({column: [1.5]}, [row]), tmp_path / "out", "part")
    with (tmp_path / "out").open(newline="") as file:
        assert [*csv.reader(file)] == [["part", column], [row, "1.5"]]
