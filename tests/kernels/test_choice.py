"""Which kernels are picked on import, and what happens when the compiled ones are amiss."""

import shutil
import sys
import sysconfig
from pathlib import Path

import pytest
from processes import run_python

import polyaaeppli_scipy
from polyaaeppli_scipy import _kernels

SOURCE = Path(polyaaeppli_scipy.__file__).parent
MODULE = sys.modules.get("polyaaeppli_scipy._kernels._compiled")
needs_c = pytest.mark.skipif(len(_kernels.available) == 1, reason="the C kernels were not built")
SHOW = "import polyaaeppli_scipy as ours; ours.show_config(); print(ours.ufuncs.isf(1e-20, 2, 0.3))"


@pytest.mark.parametrize("name", ["", "python"])
def test_the_variable_picks_the_kernels(name):
    assert run_python(SHOW, POLYAAEPPLI_KERNELS=name).stdout.splitlines() == [
        f"polyaaeppli-scipy {polyaaeppli_scipy.__version__}",
        f"Kernels in use: {name or list(_kernels.available)[-1]}",
        f"Kernels available: {', '.join(_kernels.available)}",
        "59.0",
    ]


def test_an_unknown_name_lists_the_choices():
    error = run_python(SHOW, POLYAAEPPLI_KERNELS="neon").stderr.splitlines()[-1]
    assert error.startswith("ImportError: POLYAAEPPLI_KERNELS=neon")
    assert error.endswith(f"{', '.join(_kernels.available)}.")


@needs_c
def test_a_checkout_uses_only_a_module_built_from_its_own_source(tmp_path):
    checkout, installed = tmp_path / "checkout", tmp_path / "installed"
    shutil.copytree(SOURCE, checkout / SOURCE.name, ignore=shutil.ignore_patterns("_compiled*"))
    shutil.copytree(checkout, installed)
    # The dependencies are loaded first; then only the standard library stays on the path.
    code = f"""
import sys, scipy.stats, numpy.typing, hashlib
sys.path[:] = [{str(checkout)!r}, {str(installed)!r}, {sysconfig.get_path("stdlib")!r}]
sys.meta_path[:] = [finder for finder in sys.meta_path if "editable" not in repr(finder)]
{SHOW}"""
    assert "in use: python" in run_python(code, POLYAAEPPLI_KERNELS="").stdout
    shutil.copy(MODULE.__file__, installed / SOURCE.name / "_kernels")
    assert "in use: portable" in run_python(code, POLYAAEPPLI_KERNELS="portable").stdout
    with (checkout / SOURCE.name / "_kernels/c/math/saddle.h").open("a") as file:
        file.write("/* changed */")
    assert "pip install ." in run_python(code, POLYAAEPPLI_KERNELS="").stderr
    assert run_python(code, POLYAAEPPLI_KERNELS="python").stdout.endswith("59.0\n")


def test_the_process_keeps_its_subnormals():
    least = float("5e-324")
    assert (least + least).hex() == "0x0.0000000000002p-1022"


IN_A_SMALL_THREAD = """
import threading
import numpy as np
from polyaaeppli_scipy._kernels import available

def work():
    for kernels in list(available.values())[1:]:
        kernels["ppf"](1e-30, np.geomspace(0.1, 1e6, 3000), 0.3)
        kernels["isf"](np.geomspace(1e-300, 1, 9000), 300, 0.3)
    print("done")

threading.stack_size(64 * 1024)
threading.Thread(target=work).start()
"""


@needs_c
@pytest.mark.skipif(
    "x86_64-linux" not in str(sysconfig.get_config_var("SOABI")), reason="measured there"
)
def test_quantiles_fit_a_small_stack():
    assert run_python(IN_A_SMALL_THREAD).stdout == "done\n"
