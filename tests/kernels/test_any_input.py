"""The kernels on any doubles and any memory layout. CI also runs this under sanitizers."""

import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_array_equal
from processes import run_python

from polyaaeppli_scipy import _kernels, ufuncs

LARGEST = np.finfo(float).max
doubles = st.floats() | st.floats(0, 1) | st.integers(0, 100).map(float)


@given(arrays(float, st.tuples(st.just(3), st.integers(0, 150)), elements=doubles))
def test_nan_comes_only_from_invalid_input(kernels, columns):
    x, lam, p = columns
    valid = (lam >= 0) & (lam < np.inf) & (p >= 0) & (p < 1) & ~np.isnan(x)
    for name in ufuncs.__all__:
        level_fits = {"ppf": (x >= 0) & (x <= 1), "isf": (x >= 0) & (x <= 1)}
        fits = level_fits.get(name, x <= 0 if name.startswith("ilog") else True)
        assert_array_equal(np.isnan(kernels[name](x, lam, p)), ~(valid & fits))


def extreme_grid():
    sizes = [5e-324, 1e-310, 1e-300, 1e-150, 1e-17, 0.5, 1, 24, 33, 1e3, 2.0**53, 1e17, 1e30]
    sizes = np.array([*sizes, 1e150, 1e155, 1e300, 1e307, LARGEST])
    p = [0, 5e-324, 1e-300, 1e-17, 0.3, 0.9, 1 - 1e-9, 1 - 2**-53]
    return np.meshgrid(sizes, sizes, p, indexing="ij")


def test_values_are_sensible_past_the_promised_range(kernels):
    k, lam, p = extreme_grid()
    values = {name: kernels[name](np.floor(k), lam, p) for name in ("pmf", "cdf", "sf")}
    for name, plain in values.items():
        assert np.all((plain >= 0) & (plain <= 1))
        logs = kernels["log" + name](np.floor(k), lam, p)
        np.testing.assert_allclose(np.exp(logs), plain, rtol=1e-12, atol=1e-300)
    mean_clusters = k * (1 - p)
    assert np.all(values["cdf"][mean_clusters / 1e4 > np.maximum(lam, 1)] == 1)
    assert np.all(values["sf"][lam / 1e4 > np.maximum(mean_clusters, 1)] == 1)


def test_quantiles_bracket_their_level_past_the_promised_range(kernels):
    size, lam, p = extreme_grid()
    for quantile, tail, sign in [("ilogcdf", "logcdf", 1), ("ilogsf", "logsf", -1)]:
        k = kernels[quantile](-size, lam, p)
        before = np.minimum(k - 1, np.nextafter(k, -1))
        assert np.all(sign * kernels[tail](k, lam, p) >= -sign * size)
        assert np.all(sign * kernels[tail](before, lam, p) < -sign * size)


@given(
    st.sampled_from(ufuncs.__all__),
    st.integers(0, 1200),
    st.lists(st.sampled_from([-3, -1, 0, 1, 2, 5]), min_size=3, max_size=3),
    st.integers(-3, 3),
    st.integers(0, 2),
    st.booleans(),
)
def test_strides_and_overlapping_output(kernels, name, size, steps, shift, overlapped, one_law):
    rng = np.random.default_rng(size)
    x = {"ppf": 1, "isf": 1, "ilogcdf": -5, "ilogsf": -5}.get(name, 40) * rng.random(13_000)
    pools = [np.floor(x) if x.max() > 1 else x, np.full(13_000, 9.0), np.full(13_000, 0.4)]
    if not one_law:
        pools[1:] = rng.uniform(1, 40, 13_000), rng.random(13_000)
    inputs = [pool[6500 + step * np.arange(size)] for pool, step in zip(pools, steps, strict=True)]
    views = [
        pool[6500::step][:size] if step else np.broadcast_to(pool[6500], size)
        for pool, step in zip(pools, steps, strict=True)
    ]
    out = pools[overlapped][6500 + shift :: steps[overlapped] or 1][:size]
    assert_array_equal(kernels[name](*views, out=out), kernels[name](*inputs))


@pytest.mark.parametrize("overlapped", range(3))
@pytest.mark.parametrize("step", [1, 2])
def test_whole_batches_read_where_they_lie(kernels, step, overlapped):
    """NumPy makes no copy of an input that runs just ahead of the output."""
    rng = np.random.default_rng(0)
    pools = [rng.integers(60, size=1600) * 1.0, rng.uniform(1, 40, 1600), rng.random(1600)]
    views = [pool[step::step][:700] for pool in pools]
    in_short_calls = [kernels["logpmf"](*part) for part in np.split(np.array(views), 7, axis=1)]
    got = kernels["logpmf"](*views, out=pools[overlapped][::step][:700])
    assert_array_equal(got, np.concatenate(in_short_calls))


def test_unaligned_arrays(kernels):
    k = np.frombuffer(bytearray(8 * 100 + 1), offset=1)
    k[:] = np.arange(100)
    assert_array_equal(kernels["sf"](k, 30, 0.5, out=k), kernels["sf"](np.arange(100), 30, 0.5))


WITH_NO_MEMORY_LEFT = """
import resource
import numpy as np
from polyaaeppli_scipy import ufuncs

k = np.arange(6e6) // 3
got = np.empty_like(k)
with open("/proc/self/statm") as file:
    used = int(file.read().split()[0]) * resource.getpagesize()
limits = resource.getrlimit(resource.RLIMIT_AS)
resource.setrlimit(resource.RLIMIT_AS, (used + 2**21, limits[1]))
ufuncs.logpmf(k, 1e6, 0.3, out=got)
try:
    np.empty(k.size // 3)
except MemoryError:
    print("a table would not fit")
resource.setrlimit(resource.RLIMIT_AS, limits)
print(np.array_equal(got, ufuncs.logpmf(k, 1e6, 0.3)))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="limits the address space through /proc")
@pytest.mark.skipif(_kernels.chosen == "python", reason="only the C kernels do without tables")
def test_failed_allocation_loses_nothing():
    output = run_python(WITH_NO_MEMORY_LEFT).stdout
    assert output.splitlines() == ["a table would not fit", "True"]


@pytest.mark.parametrize(
    "k",
    [np.arange(200) % 9 + 0.5, 2.0**53 + np.arange(200) % 9 * 2, np.arange(200) * 1e12],
    ids=["fractions", "past 2**53", "far apart"],
)
def test_one_law_at_counts_that_fit_no_table(kernels, k):
    lam = 0.7 * k.mean()
    for name in ("logpmf", "logsf"):
        assert_array_equal(kernels[name](k, lam, 0.3), [kernels[name](x, lam, 0.3) for x in k])


def test_scores_are_nan_off_the_support(kernels):
    for name in ("mean_score", "p_score"):
        assert np.isnan(kernels[name]([-1, 1.5, np.inf, 1], [2, 2, 2, -1], 0.3)).all()
