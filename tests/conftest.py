import os

import pytest
from hypothesis import HealthCheck, settings

from polyaaeppli_scipy import _kernels

os.environ["MPLBACKEND"] = "agg"

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
# For `--hypothesis-profile=long`: many more examples, and other ones on each run.
settings.register_profile(
    "long", settings.get_profile("seeded"), derandomize=False, max_examples=1500, print_blob=True
)
settings.load_profile("seeded")

COMPILED = [name for name in _kernels.available if name != "python"]
NOT_BUILT = pytest.param("compiled", marks=pytest.mark.skip(reason="the C kernels are not in use"))


def pytest_report_header():
    return f"kernels in use: {_kernels.chosen}; available: {', '.join(_kernels.available)}"


@pytest.fixture(params=list(_kernels.available), scope="module")
def kernels(request):
    """The ufuncs by name: in NumPy, and for each instruction set that this processor has."""
    return _kernels.available[request.param]


@pytest.fixture(params=COMPILED or [NOT_BUILT], scope="module")
def compiled(request):
    return _kernels.available[request.param]


@pytest.fixture
def close_figures():
    from matplotlib import pyplot as plt

    yield
    plt.close("all")
