"""What importing the package does, and what it shows."""

import ast
import re
from pathlib import Path

import pytest
from processes import run_python

import polyaaeppli_scipy
from polyaaeppli_scipy import rcompat, regression, ufuncs

SOURCE = Path(polyaaeppli_scipy.__file__).parent
LAYERS = ["_kernels", "ufuncs", "_formulas", "_distribution", "_fit", "regression"]


def test_public_names():
    for module in (polyaaeppli_scipy, rcompat, regression, ufuncs):
        shown = {name for name in vars(module) if not name.startswith("_")} - {"regression"}
        assert shown == set(module.__all__) - {"__version__"}


def test_the_version_is_the_changelogs_and_the_citations():
    version, root = polyaaeppli_scipy.__version__, Path(__file__).parents[1]
    assert re.search(r"## (\S+)", (root / "CHANGELOG.md").read_text("utf-8"))[1] == version
    assert f"\nversion: {version}\n" in (root / "CITATION.cff").read_text("utf-8")


@pytest.mark.parametrize("library", ["scipy", "statsmodels"])
def test_only_one_file_imports_anything_private_from_a_library(library):
    private = re.compile(rf"\b{library}(\.\w+)*\._|from {library}\S* import .*\b_")
    users = [path.stem for path in SOURCE.rglob("*.py") if private.search(path.read_text("utf-8"))]
    assert [name.lstrip("_") for name in users] == [f"{library}_private"]


def test_the_formulas_know_nothing_of_scipys_classes():
    classes = re.compile(r"scipy\.stats|from scipy import .*stats")
    paths = list((SOURCE / "_formulas").glob("*.py"))
    assert len(paths) > 1
    assert not [path.name for path in paths if classes.search(path.read_text("utf-8"))]


@pytest.mark.parametrize("layer", [name for name in LAYERS if name != "ufuncs"])
def test_imports_run_downward(layer):
    imported = set()
    for path in (SOURCE / layer).rglob("*.py"):
        depth = len(path.relative_to(SOURCE).parts)
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level == depth:
                names = [node.module] if node.module else [alias.name for alias in node.names]
                imported |= {name.partition(".")[0] for name in names}
    assert "_arguments" in imported
    assert not imported & {*LAYERS[LAYERS.index(layer) + 1 :], "regression"}


def test_extras_are_optional():
    code = """
import sys, polyaaeppli_scipy
print({"statsmodels", "matplotlib", "pandas"} & set(sys.modules))
sys.modules["statsmodels"] = None
import polyaaeppli_scipy.regression
"""
    result = run_python(code)
    assert result.stdout.strip() == "set()"
    assert "pip install statsmodels" in result.stderr
