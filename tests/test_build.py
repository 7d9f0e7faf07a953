"""What setup.py builds, in a copy of the project whose C is cut down to one line."""

import os
import shutil
import sys
import sysconfig
import tarfile
import zipfile
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

import pytest
from processes import run_python

ROOT = Path(__file__).parents[1]
KERNELS = "polyaaeppli_scipy/_kernels"
COMPILER = os.environ.get("CC") or sysconfig.get_config_var("CC") or "none"
needs_compiler = pytest.mark.skipif(
    sys.platform == "win32" or not shutil.which(COMPILER.split()[0]), reason="no Unix compiler"
)


@pytest.fixture
def project(tmp_path):
    """The copy. Its C does not compile, until a test mends it."""
    left_out = shutil.ignore_patterns("*.so", "*.pyd", "*.c", "__pycache__")
    shutil.copytree(ROOT / "polyaaeppli_scipy", tmp_path / "polyaaeppli_scipy", ignore=left_out)
    for name in ("setup.py", "pyproject.toml", "MANIFEST.in", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, tmp_path)
    (tmp_path / KERNELS / "c/loops/module.c").write_text("a syntax error\n")
    return tmp_path


def build(project, kind, require_c="", first=""):
    """Calls setuptools as pip does, and returns the process."""
    code = f"""{first}
import os, setuptools.build_meta
os.chdir({str(project)!r})
setuptools.build_meta.build_{kind}("dist")"""
    return run_python(code, POLYAAEPPLI_REQUIRE_C=require_c)


def files_in_wheel(project):
    (wheel,) = project.glob("dist/*.whl")
    with zipfile.ZipFile(wheel) as archive:
        return archive.namelist()


def test_a_wheel_holds_nothing_of_an_earlier_build_and_no_c_source(project):
    dead = project / "polyaaeppli_scipy/_dead.py"
    dead.touch()
    (project / KERNELS / "_compiled.abi3.so").touch()
    build(project, "wheel")
    assert "polyaaeppli_scipy/_dead.py" in files_in_wheel(project)
    dead.unlink()
    build(project, "wheel")
    names = files_in_wheel(project)
    assert f"{KERNELS}/__init__.py" in names
    assert not [name for name in names if name.endswith(("_dead.py", ".so", ".c", ".h"))]


@pytest.mark.parametrize("kind", ["wheel", "editable"])
def test_require_c_makes_a_failed_build_an_error(project, kind):
    assert build(project, kind, require_c="1").returncode != 0
    assert not list(project.glob("dist/*.whl"))
    assert build(project, kind, require_c="0").returncode == 0


def test_a_failed_editable_build_leaves_no_earlier_module(project):
    earlier = [project / KERNELS / f"_compiled{suffix}" for suffix in EXTENSION_SUFFIXES]
    for path in earlier:
        path.touch()
    assert build(project, "editable").returncode == 0
    assert not [path for path in earlier if path.exists()]


def test_an_sdist_holds_the_c_source_and_no_binary(project):
    for name in ("_compiled.abi3.so", "_compiled.pyd"):
        (project / KERNELS / name).touch()
    build(project, "sdist")
    (sdist,) = project.glob("dist/*.tar.gz")
    with tarfile.open(sdist) as archive:
        suffixes = {Path(name).suffix for name in archive.getnames()}
    assert suffixes >= {".c", ".h"}
    assert not suffixes & {".so", ".pyd"}


@needs_compiler
@pytest.mark.skipif(sysconfig.get_config_var("Py_GIL_DISABLED") == 1, reason="it has no abi3")
def test_the_module_has_a_name_that_every_python_finds(project):
    (project / KERNELS / "c/loops/module.c").write_text("int mended;\n")
    (project / KERNELS / "c/loops/._module.c").write_text("from macOS")
    as_on_python_3_15 = """
import setuptools.command.build_ext as command
command.get_abi3_suffix = lambda: ".abi3-x86_64-linux-gnu.so"
"""
    assert build(project, "wheel", require_c="1", first=as_on_python_3_15).returncode == 0
    assert f"{KERNELS}/_compiled.abi3.so" in files_in_wheel(project)
