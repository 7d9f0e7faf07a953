import runpy
import sys
from pathlib import Path

import pytest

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
