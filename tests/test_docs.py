"""Every example in the README, the docs and the docstrings runs, and prints what it shows."""

import doctest
import importlib
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
MODULES = [path for path in ROOT.glob("polyaaeppli_scipy/*.py") if ">>>" in path.read_text("utf-8")]
BLOCK = re.compile(r"^```python\n(.*?)^```\n(?:\n```text\n(.*?)^```)?", re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```python" in page.read_text("utf-8")], ids=lambda p: p.name
)
def test_page(page, capsys, monkeypatch, tmp_path, close_figures):
    """A text block that follows a Python block is its output."""
    monkeypatch.chdir(tmp_path)
    namespace = {}
    for code, shown in BLOCK.findall(page.read_text("utf-8")):
        exec(code, namespace)
        assert capsys.readouterr().out.split() == shown.split()


@pytest.mark.parametrize("path", sorted(MODULES), ids=lambda path: path.name)
def test_docstrings(path):
    result = doctest.testmod(importlib.import_module(f"polyaaeppli_scipy.{path.stem}"))
    assert result.attempted > 0
    assert result.failed == 0
