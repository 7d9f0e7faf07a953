"""A user's code that mypy accepts with `scipy.stats.nbinom` is accepted with `polyaaeppli`."""

import subprocess
import sys
from importlib import metadata
from pathlib import Path

import pytest

import polyaaeppli_scipy

USERS_CODE = """
import numpy as np
from numpy.typing import NDArray
from scipy import stats

k, n = np.arange(5), np.int64(2)
x: float = dist.sf(1, 2, 0.3)
x = dist.pmf(k, 2, 0.3)[0]
x = dist.logpmf(1, 2, 0.3) + dist.cdf(1, 2, 0.3) + dist.logcdf(1, 2, 0.3) + dist.logsf(1, 2, 0.3)
x = dist.ppf(0.5, 2, 0.3, loc=n) + dist.isf(0.5, 2, 0.3)
x = dist.mean(2, 0.3) + dist.var(2, 0.3) + dist.std(2, 0.3) + dist.median(2, 0.3)
x = dist.entropy(2, 0.3) + dist.moment(n, 2, 0.3)
x, x = dist.stats(2, 0.3)
x, x = dist.interval(0.9, 2, 0.3)
x, x = dist.support(2, 0.3)
array: NDArray[np.float64] = dist.cdf(k, 2, 0.3)
array = dist.nnlf([2, 0.3, 0], [[1, 2], [3, 4]])
size: int = len(dist.sf(k, 2, 0.3))
total = sum(tail for tail in dist.sf(k, 2, 0.3))
draws = dist.rvs(2, 0.3, size=[2, n], random_state=np.random.default_rng(0))
draws = dist.rvs([2, 3], 0.3, size=n, random_state=0)


def square(k: NDArray[np.int_]) -> NDArray[np.int_]:
    return k * k


mean = dist.expect(square, (n, 0.3), loc=n, lb=n, ub=n, maxcount=n, chunksize=n)
frozen = dist(2, 0.3)
x = frozen.sf(1) + frozen.mean() + frozen.pmf(k)[0]
x = stats.fit(dist, k, [(0, 9), (0, 1)]).nllf()
general: stats.rv_discrete = dist
"""


def test_what_checks_with_nbinom_checks_with_us(tmp_path):
    if not {"mypy", "scipy-stubs"} <= {each.name for each in metadata.distributions()}:
        pytest.skip("it needs mypy and scipy-stubs")
    imports = {
        "theirs.py": "from scipy.stats import nbinom as dist",
        "ours.py": "from polyaaeppli_scipy import polyaaeppli as dist",
    }
    for name, line in imports.items():
        (tmp_path / name).write_text(line + USERS_CODE)
    (tmp_path / "polyaaeppli_scipy").symlink_to(Path(polyaaeppli_scipy.__file__).parent)
    command = [sys.executable, "-m", "mypy", "--strict", "--follow-imports=silent", *imports]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert result.stdout.startswith("Success"), result.stdout + result.stderr
