import os
import runpy
import subprocess
import sys
from pathlib import Path

import pytest
from readers.demand import read_demand

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture
def load():
    """The names of a script, which runs in full if given `run_name="__main__"`."""
    return lambda name, **options: runpy.run_path(str(EXAMPLES / name), **options)


@pytest.fixture
def run(load, monkeypatch, capsys, tmp_path):
    """What a script prints, and then what it warns of."""
    monkeypatch.chdir(tmp_path)

    def run_script(name, *args):
        monkeypatch.setattr(sys, "argv", [name, *map(str, args)])
        load(name, run_name="__main__")
        return "".join(capsys.readouterr())

    return run_script


@pytest.fixture
def run_apart(tmp_path):
    """Runs a script in a process of its own, whose output is buffered as a user's is."""

    def run_script(command, **options):
        script, *arguments = command.split()
        env = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "PYTHONUNBUFFERED": ""}
        return subprocess.run(
            [sys.executable, EXAMPLES / script, *arguments], cwd=tmp_path, env=env, **options
        )

    return run_script


@pytest.fixture
def read_sheet(tmp_path, capsys):
    """The demand of a sheet whose rows are separated by " / ", and what is said of it."""

    def read(text, bounds=None, blanks="missing"):
        (tmp_path / "demand").write_text(text.replace(" / ", "\n"), encoding="utf-8")
        demand, _ = read_demand(tmp_path / "demand", bounds, blanks, False)
        return demand, capsys.readouterr().out

    return read
