import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from oracle import exact

from polyaaeppli_scipy import polyaaeppli
from polyaaeppli_scipy.rcompat import dPolyaAeppli, pPolyaAeppli, qPolyaAeppli, rPolyaAeppli


@pytest.mark.parametrize("log", [False, True])
@pytest.mark.parametrize("lower", [False, True])
def test_d_p_and_q(lower, log):
    want, prefix = exact(7, 2, 0.3), "log" if log else ""
    assert_allclose(dPolyaAeppli(7, 2, 0.3, log=log), float(want[prefix + "pmf"]), rtol=1e-14)
    level = pPolyaAeppli(7, lam=2, prob=0.3, lower_tail=lower, log_p=log)
    assert_allclose(level, float(want[prefix + ("cdf" if lower else "sf")]), rtol=1e-14)
    assert qPolyaAeppli(level, 2, 0.3, lower, log) == 7
    ends = qPolyaAeppli([-np.inf, 0, 2] if log else [0, 1, 2], 2, 0.3, lower, log)
    assert_array_equal(ends, [0, np.inf, np.nan] if lower else [np.inf, 0, np.nan])


def test_r():
    assert_array_equal(rPolyaAeppli(5, 2, 0.3, rng=1), rPolyaAeppli([0] * 5, 2, 0.3, rng=1))
    draws = rPolyaAeppli(2, [0, 1e6], 0.5, rng=np.random.RandomState(0))
    assert_allclose(draws, [0, 2e6], rtol=0.01)
    assert_allclose(rPolyaAeppli(2, 1e6, [0.2, 0.9], rng=0), [1.25e6, 1e7], rtol=0.01)
    assert rPolyaAeppli(0, 2, 0.3).shape == (0,)
    for n in (-1, np.inf):
        with pytest.raises(ValueError, match="`n` must be"):
            rPolyaAeppli(n, 2, 0.3)
    with pytest.raises(ValueError, match="size"):
        rPolyaAeppli(3, [1, 2], 0.3)


@pytest.mark.parametrize("function", [dPolyaAeppli, pPolyaAeppli, qPolyaAeppli, rPolyaAeppli])
@pytest.mark.parametrize("args", [(-1, 0.3), (2, [0.3, 1]), (np.nan, 0.3)])
def test_invalid_parameters_raise(function, args):
    with pytest.raises(ValueError, match="`prob` at least 0 and below 1"):
        function(1, *args)


def test_tweedeseq_equivalents():
    """Burden (2014): dPT and rPT at a = -1 have mu = lam / (1 - p), D = (1 + p) / (1 - p)."""
    mu, dispersion = 10, 1.5
    frozen = polyaaeppli.from_moments(mu, dispersion * mu)
    assert_allclose(frozen.pmf(12), float(exact(12, 8, 0.2)["pmf"]), rtol=1e-14)
    draws = frozen.rvs(100_000, random_state=0)
    assert_allclose([draws.mean(), draws.var() / draws.mean()], [mu, dispersion], rtol=0.02)


def test_nemo_equivalent():
    """computePValue(lambda, prob, n) is the chance of n or more."""
    at_n = exact(12, 2, 0.3)
    assert_allclose(polyaaeppli.sf(12 - 1, 2, 0.3), float(at_n["sf"] + at_n["pmf"]), rtol=1e-14)
