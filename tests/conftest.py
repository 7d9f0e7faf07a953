import os

import pytest
from hypothesis import HealthCheck, settings

from polyaaeppli_scipy._extension import variants

os.environ["MPLBACKEND"] = "agg"

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(params=list(variants), scope="module")
def kernels(request):
    """The ufuncs by name, for each instruction set that this processor has."""
    return variants[request.param]


@pytest.fixture
def close_figures():
    from matplotlib import pyplot as plt

    yield
    plt.close("all")
