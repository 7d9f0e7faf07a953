"""What importing the package does, and what it shows."""

import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import polyaaeppli_scipy
from polyaaeppli_scipy import _compiled, rcompat, regression, ufuncs

SOURCE = Path(polyaaeppli_scipy.__file__).parent


def run(code, *flags, cwd=None):
    command = [sys.executable, *flags, "-c", code]
    return subprocess.run(command, capture_output=True, text=True, cwd=cwd)


def test_public_names():
    for module in (polyaaeppli_scipy, rcompat, regression, ufuncs):
        shown = {name for name in vars(module) if not name.startswith("_")} - {"regression"}
        assert shown == set(module.__all__)


def test_nothing_private_is_imported_from_scipy():
    private = re.compile(r"scipy(\.\w+)*\._|from scipy\S* import .*\b_")
    for path in SOURCE.glob("*.py"):
        assert not private.search(path.read_text("utf-8").replace("polyaaeppli_scipy", ""))


def test_extras_are_optional():
    code = """
import sys, polyaaeppli_scipy
print({"statsmodels", "matplotlib", "pandas"} & set(sys.modules))
sys.modules["statsmodels"] = None
import polyaaeppli_scipy.regression
"""
    result = run(code)
    assert result.stdout.strip() == "set()"
    assert "pip install statsmodels" in result.stderr


def test_unbuilt_source_uses_the_installed_kernels_or_says_what_to_run(tmp_path):
    checkout, installed = tmp_path / "checkout", tmp_path / "installed"
    shutil.copytree(SOURCE, checkout / SOURCE.name, ignore=shutil.ignore_patterns("_compiled*"))
    shutil.copytree(checkout, installed)
    # The dependencies are loaded first; then only the standard library stays on the path.
    code = f"""
import sys, scipy.stats, numpy.typing
sys.path[:] = [{str(checkout)!r}, {str(installed)!r}, {sysconfig.get_path("stdlib")!r}]
sys.meta_path[:] = [finder for finder in sys.meta_path if "editable" not in repr(finder)]
from polyaaeppli_scipy import polyaaeppli
print(polyaaeppli.isf(1e-20, 2, 0.3))
"""
    assert "Run `python -m pip install .`" in run(code).stderr
    shutil.copy(_compiled.__file__, installed / SOURCE.name)
    assert run(code).stdout.strip() == "59.0"
