"""What the compiled kernels must not do to the process that runs them."""

import sysconfig

import pytest
from processes import run_python

from polyaaeppli_scipy import _kernels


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


@pytest.mark.skipif(len(_kernels.available) == 1, reason="the C kernels are not in use")
@pytest.mark.skipif(
    "x86_64-linux" not in str(sysconfig.get_config_var("SOABI")), reason="measured there"
)
def test_quantiles_fit_a_small_stack():
    assert run_python(IN_A_SMALL_THREAD).stdout == "done\n"
