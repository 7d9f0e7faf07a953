"""What setup.py builds, mostly in a copy of the project whose C is cut down to one line."""

import os
import platform
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import zipfile
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

import numpy as np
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


@needs_compiler
@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="elsewhere libm is part of libc")
def test_the_module_names_the_library_of_its_mathematics(project):
    source = "#include <math.h>\ndouble mended(double x) { return expm1(x); }\n"
    (project / KERNELS / "c/loops/module.c").write_text(source)
    assert build(project, "editable", require_c="1").returncode == 0
    (module,) = (project / KERNELS).glob("_compiled*.so")
    assert b"libm.so" in module.read_bytes()


@needs_compiler
def test_a_compiler_without_the_optional_flags_still_builds(project, monkeypatch):
    (project / KERNELS / "c/loops/module.c").write_text("int mended;\n")
    compiler = project / "plain-cc"
    compiler.write_text(f"""#!/bin/sh
case "$*" in *-fsched* | *-fno-gcse*) echo refused >>"$0.log"; exit 1 ;; esac
exec {COMPILER} "$@"
""")
    compiler.chmod(0o755)
    monkeypatch.setenv("CC", str(compiler))
    assert build(project, "wheel", require_c="1").returncode == 0
    assert (project / "plain-cc.log").read_text().split() == ["refused"] * 2


@needs_compiler
def test_an_unrelated_warning_drops_no_flag(project, monkeypatch):
    source = project / KERNELS / "c/loops/module.c"
    source.write_text("int mended;\n")
    monkeypatch.setenv("CFLAGS", "-O2 -D_FORTIFY_SOURCE=2 -D_FORTIFY_SOURCE=3")
    result = build(project, "wheel", require_c="1")
    assert "redefined" in result.stderr
    (command,) = [line for line in result.stdout.splitlines() if f"-c {KERNELS}" in line]
    assert "-fno-gcse" in command.split()


def macros_of(source, *flags):
    """The text of the macros that stand at the end of a file of the real C."""
    folder = ROOT / KERNELS / "c"
    command = [*COMPILER.split(), "-E", "-dM", f"-I{folder}", *flags, folder / source]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


@needs_compiler
@pytest.mark.skipif(sys.platform != "linux" or platform.machine() != "x86_64", reason="no AVX-512")
def test_macos_gets_no_avx512():
    assert "#define LANES 8" in macros_of("vector/variant_avx512.c")
    assert "#define LANES 8" not in macros_of("vector/variant_avx512.c", "-D__APPLE__")


@needs_compiler
def test_the_module_asks_for_the_c_api_of_our_oldest_numpy():
    folders = [np.get_include(), sysconfig.get_path("include")]
    if not Path(folders[1], "Python.h").exists():
        pytest.skip("Python's headers are not installed")
    macros = macros_of("loops/module.c", *(f"-I{folder}" for folder in folders))
    assert "#define NPY_FEATURE_VERSION NPY_TARGET_VERSION" in macros
    assert "#define NPY_TARGET_VERSION NPY_1_25_API_VERSION" in macros  # 1.26 added nothing
