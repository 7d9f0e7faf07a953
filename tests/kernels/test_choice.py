"""Which kernels are picked on import, and what happens when the compiled ones are amiss."""

import shutil
import sys
import sysconfig
from importlib.machinery import EXTENSION_SUFFIXES
from modulefinder import ModuleFinder
from pathlib import Path

import pytest
from processes import run_python

import polyaaeppli_scipy
from polyaaeppli_scipy import _kernels

ROOT = Path(__file__).parents[2]
KERNELS = Path("polyaaeppli_scipy", "_kernels")
MODULE = sys.modules.get("polyaaeppli_scipy._kernels._compiled")
FASTEST = list(_kernels.available)[-1]
needs_c = pytest.mark.skipif(FASTEST == "python", reason="the C kernels are not in use")
SHOW = "import polyaaeppli_scipy as ours; ours.show_config(); print(ours.ufuncs.isf(1e-20, 2, 0.3))"
CURE = "run `python -m pip install .`"


def installed_in(folder):
    """A copy of the package as a wheel has it, but with no compiled module."""
    left_out = shutil.ignore_patterns("_compiled*", "c")
    shutil.copytree(ROOT / "polyaaeppli_scipy", folder / "polyaaeppli_scipy", ignore=left_out)
    return folder


def checkout_in(folder):
    installed_in(folder)
    shutil.copytree(ROOT / KERNELS / "c", folder / KERNELS / "c")
    shutil.copy(ROOT / "setup.py", folder)
    return folder


def with_module(folder):
    shutil.copy(MODULE.__file__, folder / KERNELS)
    return folder


def with_foreign_module(folder):
    (folder / KERNELS / f"_compiled{EXTENSION_SUFFIXES[0]}").write_text("another platform's " * 99)
    return folder


def import_from(*path, kernels="", then=""):
    """The dependencies are loaded first. Then only `path` and the standard library are searched."""
    path = [entry and str(entry) for entry in path] + [sysconfig.get_path("stdlib")]
    code = f"""
import sys, scipy.stats, numpy.typing, hashlib
sys.path[:] = {path!r}
sys.meta_path[:] = [finder for finder in sys.meta_path if "editable" not in repr(finder)]
{SHOW}
{then}"""
    return run_python(code, POLYAAEPPLI_KERNELS=kernels, PYTHONWARNINGS="always::RuntimeWarning")


def assert_quietly_uses(name, result):
    assert result.stderr == ""
    assert f"in use: {name}\n" in result.stdout
    assert "\n59.0\n" in result.stdout


def assert_falls_back(cause, *path):
    """A warning by default, an error if the C is asked for, and silence if it is not wanted."""
    result = import_from(*path)
    assert "in use: python" in result.stdout and result.stdout.endswith("59.0\n")
    assert result.stderr.count("RuntimeWarning:") == 1
    for text in (result.stderr, result.stdout):
        assert cause in text and CURE in text

    refused = import_from(*path, kernels="portable")
    error = refused.stderr.splitlines()[-1]
    assert error.startswith("ImportError") and cause in error and CURE in error
    assert "RuntimeWarning" not in refused.stderr

    assert_quietly_uses("python", import_from(*path, kernels="python"))


@needs_c
@pytest.mark.parametrize("name", ["", "portable"])
def test_the_variable_picks_the_kernels(name):
    assert run_python(SHOW, POLYAAEPPLI_KERNELS=name).stdout.splitlines() == [
        f"polyaaeppli-scipy {polyaaeppli_scipy.__version__}",
        f"Kernels in use: {name or FASTEST}",
        f"Kernels available: {', '.join(_kernels.available)}",
        "59.0",
    ]


def test_asking_for_python_leaves_the_module_untouched():
    code = f"{SHOW}; import sys; print([name for name in sys.modules if '._compiled' in name])"
    assert run_python(code, POLYAAEPPLI_KERNELS="python").stdout.splitlines()[1:] == [
        "Kernels in use: python",
        "Kernels available: python",
        "The C kernels were not loaded, since POLYAAEPPLI_KERNELS=python. Unset it to try them.",
        "59.0",
        "[]",
    ]


def test_an_unknown_name_lists_the_choices():
    error = run_python(SHOW, POLYAAEPPLI_KERNELS="neon").stderr.splitlines()[-1]
    assert error.startswith("ImportError: POLYAAEPPLI_KERNELS=neon")
    choices, *why_no_c = run_python(SHOW, POLYAAEPPLI_KERNELS="").stdout.splitlines()[2:-1]
    choices = choices.replace("Kernels available:", "The choices here are:")
    assert error.endswith(" ".join([f"{choices}.", *why_no_c]))


@pytest.mark.parametrize("copy_in", [installed_in, checkout_in])
def test_with_no_module_only_show_config_says_so(copy_in, tmp_path):
    result = import_from(copy_in(tmp_path))
    assert_quietly_uses("python", result)
    assert "were not built" in result.stdout and CURE in result.stdout


@pytest.mark.parametrize("copy_in", [installed_in, checkout_in])
def test_a_module_that_cannot_load(copy_in, tmp_path):
    assert_falls_back("_compiled", with_foreign_module(copy_in(tmp_path)))


@pytest.mark.parametrize("error", ["SystemError('no good')", "ModuleNotFoundError('no good')"])
def test_a_module_that_fails_in_another_way(error, tmp_path):
    (installed_in(tmp_path) / KERNELS / "_compiled.py").write_text(f"raise {error}")
    result = import_from(tmp_path)
    assert "cannot be used: no good" in result.stderr and result.stdout.endswith("59.0\n")


def test_an_installed_package_ignores_other_copies(tmp_path):
    other = with_foreign_module(installed_in(tmp_path / "other"))
    assert_quietly_uses("python", import_from(installed_in(tmp_path / "first"), None, other))


@needs_c
@pytest.mark.parametrize("stripped", ["setup.py", "**/*.c"])
def test_a_packagers_copy_hashes_nothing(stripped, tmp_path):
    for path in list(with_module(checkout_in(tmp_path)).glob(stripped)):
        path.unlink()
    result = import_from(
        tmp_path, then="assert ours.__name__ + '._kernels.checkout' not in sys.modules"
    )
    assert_quietly_uses(FASTEST, result)


@needs_c
def test_a_checkout_finds_the_installed_module_whatever_else_lies_about(tmp_path):
    checkout = with_foreign_module(checkout_in(tmp_path / "checkout"))
    (checkout / KERNELS / "c/._kernels.h").write_text("from macOS")
    if sys.platform != "win32":  # where a link needs a privilege
        (checkout / KERNELS / "c/.#kernels.h").symlink_to("an editor's lock")
    other = with_foreign_module(installed_in(tmp_path / "other"))
    installed = with_module(installed_in(tmp_path / "installed"))
    assert_quietly_uses(FASTEST, import_from(checkout, None, other, installed))


@needs_c
def test_a_checkout_uses_only_a_module_built_from_its_own_source(tmp_path):
    header = with_module(checkout_in(tmp_path)) / KERNELS / "c/math/saddle.h"
    header.write_bytes(header.read_bytes().replace(b"\n", b"\r\n"))
    assert_quietly_uses(FASTEST, import_from(tmp_path))
    header.write_bytes(header.read_bytes() + b"/* changed */")
    assert_falls_back("was built from other source", tmp_path)


def test_a_bundler_can_see_the_import(tmp_path):
    """PyInstaller reads import statements, as modulefinder does."""
    finder = ModuleFinder([str(with_foreign_module(installed_in(tmp_path)))])
    finder.import_hook("polyaaeppli_scipy")
    assert "polyaaeppli_scipy._kernels._compiled" in finder.modules
