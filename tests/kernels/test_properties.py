"""What must hold between the functions, for every variant of the kernels."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from oracle import exact_masses
from regions import circle_border, count_at
from scipy import stats

PAIRS = {"cdf": "ppf", "sf": "isf", "logcdf": "ilogcdf", "logsf": "ilogsf"}

rates = st.floats(-3, 12).map(lambda x: 10.0**x) | st.floats(0.1, 60)
chances = st.floats(0, 0.999) | st.floats(1, 9).map(lambda x: 1 - 10.0**-x)


@st.composite
def stretches(draw):
    """Forty neighbouring counts, in the bulk or a tail, and their parameters."""
    lam, p = draw(rates), draw(chances)
    lam = min(lam, 1e15 * (1 - p))
    start = count_at(draw(st.floats(-3, 3) | st.floats(-40, 40)), lam, p)
    return min(start, 2.0**52) + np.arange(40.0), lam, p


@given(stretches())
def test_tails_add_to_one(kernels, point):
    assert_allclose(kernels["cdf"](*point) + kernels["sf"](*point), 1, rtol=2**-52)


@given(stretches())
def test_tails_are_monotone(kernels, point):
    for name, sign in {"cdf": 1, "logcdf": 1, "sf": -1, "logsf": -1}.items():
        assert np.all(sign * np.diff(kernels[name](*point)) >= 0)


@given(stretches())
def test_steps_are_the_masses(kernels, point):
    mass = kernels["pmf"](*point)[1:]
    for name in ("cdf", "sf"):
        tail = kernels[name](*point)
        size = np.maximum(np.maximum(tail[1:], tail[:-1]), 1e-300)
        assert np.all(abs(abs(np.diff(tail)) - mass) <= 2**-47 * size * (1 - np.log(size)))


@given(stretches())
def test_quantiles_invert_exactly(kernels, point):
    k, lam, p = point
    for tail, quantile in PAIRS.items():
        level = kernels[tail](k, lam, p)
        ends = (-np.inf, 0) if tail.startswith("log") else (0, 1)
        visible = (level != kernels[tail](k - 1, lam, p)) & ~np.isin(level, ends)
        assert_array_equal(kernels[quantile](level, lam, p)[visible], k[visible])


@given(st.floats(0, 1, exclude_min=True, exclude_max=True), rates, chances)
def test_quantile_is_the_least_count_that_reaches_the_level(kernels, q, lam, p):
    lam = min(lam, 1e15 * (1 - p))
    for tail, quantile in PAIRS.items():
        level, sign = np.log(q) if tail.startswith("log") else q, -1 if "sf" in tail else 1
        k = kernels[quantile](level, lam, p)
        assert sign * kernels[tail](k - 1, lam, p) < sign * level <= sign * kernels[tail](k, lam, p)


@pytest.mark.parametrize("seed", range(6))
def test_same_bits_alone_in_tables_and_shuffled(kernels, seed):
    rng = np.random.default_rng(seed)
    runs = rng.integers(1, 700, size=6)
    lam = np.repeat(10 ** rng.uniform(-1, 3.5, 6), runs)
    p = np.repeat(rng.choice([0, 0.1, 0.5, 0.9, 0.99], 6), runs)
    k = count_at(rng.standard_t(2, lam.size), lam, p) + rng.choice([0, 0, 0, 0.5], lam.size)
    order = rng.permutation(lam.size)
    for name, kernel in kernels.items():
        tail = {quantile: tail for tail, quantile in PAIRS.items()}.get(name)
        x = k if tail is None else kernels[tail](k, lam, p)
        together = kernel(x, lam, p)
        assert together[order].tobytes() == kernel(x[order], lam[order], p[order]).tobytes()
        for i in order[:40]:
            assert together[i].tobytes() == kernel(x[i], lam[i], p[i]).tobytes()


@pytest.mark.parametrize("name", ["logpmf", "logcdf", "logsf", "mean_score", "p_score"])
def test_same_bits_in_long_and_short_calls(kernels, name):
    """The NumPy kernels take nodes and terms one by one in a long call, and together in a short."""
    points = np.array(circle_border(np.random.default_rng(0), 8000))
    together = kernels[name](*points)
    for size in (1, 2, 3, 50):
        parts = [kernels[name](*points[:, i : i + size]) for i in range(0, 12 * size, size)]
        assert np.concatenate(parts).tobytes() == together[: 12 * size].tobytes()


@pytest.mark.parametrize("odd_ones", [[0], [150], [299], range(0, 300, 2)])
@pytest.mark.parametrize("changed", ["lam", "p"])
def test_a_table_is_shared_only_where_both_parameters_are(kernels, changed, odd_ones):
    """Long enough for a table, but for some points that differ in one parameter alone."""
    k, laws = np.resize([3.0, 4, 5], 300), {"lam": np.full(300, 2.0), "p": np.full(300, 0.3)}
    laws[changed][odd_ones] *= 2
    pairs = list(zip(laws["lam"], laws["p"], strict=True))
    masses = {pair: np.array(exact_masses(*pair, 6), dtype=float) for pair in set(pairs)}
    want = np.array([masses[pair] for pair in pairs])
    rows, counts = np.arange(300), k.astype(int)
    mass, below = want[rows, counts], want.cumsum(axis=1)[rows, counts]
    assert_allclose(kernels["pmf"](k, *laws.values()), mass, rtol=1e-13)
    assert_allclose(kernels["cdf"](k, *laws.values()), below, rtol=1e-13)
    assert_array_equal(kernels["ppf"](below - mass / 2, *laws.values()), k)


@given(st.floats(1e-3, 300))
def test_p_zero_is_poisson(kernels, lam):
    k = count_at(np.linspace(-5, 5, 30), lam, 0)
    for name in ("pmf", "cdf", "sf"):
        assert_allclose(kernels[name](k, lam, 0), getattr(stats.poisson, name)(k, lam), rtol=1e-11)


@given(st.floats(0.01, 60), st.floats(0.01, 60), st.floats(0, 0.9))
def test_convolution_adds_the_rates(kernels, first, second, p):
    k, pmf = np.arange(200), kernels["pmf"]
    convolved = np.convolve(pmf(k, first, p), pmf(k, second, p))[: k.size]
    assert_allclose(convolved, pmf(k, first + second, p), rtol=1e-12, atol=1e-290)
