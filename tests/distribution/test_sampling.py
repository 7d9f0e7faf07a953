import numpy as np
import pytest
from oracle import exact
from scipy import stats

from polyaaeppli_scipy import polyaaeppli


@pytest.mark.parametrize("make_rng", [np.random.default_rng, np.random.RandomState])
@pytest.mark.parametrize("shared", [True, False], ids=["table", "search"])
@pytest.mark.parametrize(
    ("lam", "p"), [(0.3, 0), (8, 0.2), (0.5, 1 - 1e-9), (3975, 0.006), (1e15, 0.5)]
)
def test_chi_square(lam, p, shared, make_rng):
    size = 100_000
    rates = lam if shared else np.resize([lam, np.nextafter(lam, 0)], size)
    draws = polyaaeppli.rvs(rates, p, size=size, random_state=make_rng(3))
    ends = np.unique(polyaaeppli.ppf(np.linspace(1e-4, 1 - 1e-4, 200), lam, p))
    observed = np.bincount(np.searchsorted(ends, draws), minlength=ends.size + 1)
    expected = size * np.diff([0, *polyaaeppli.cdf(ends, lam, p), 1])
    assert draws.dtype == np.int64
    assert stats.chisquare(observed, expected).pvalue > 1e-3


def test_draws_match_the_construction_from_clusters():
    rng = np.random.default_rng(0)
    clusters = rng.poisson(3, 50_000)
    owners = np.repeat(np.arange(clusters.size), clusters)
    built = np.bincount(owners, rng.geometric(0.4, owners.size), clusters.size)
    assert (
        stats.ks_2samp(built, polyaaeppli.rvs(3, 0.6, size=50_000, random_state=rng)).pvalue > 0.01
    )


def test_variance_does_not_drift_at_a_huge_rate():
    draws = polyaaeppli.rvs(1e15, 0.5, size=10**6, random_state=0)
    assert abs((draws - 2 * 10**15).var() / 6e15 - 1) < 4 * np.sqrt(2e-6)


def test_extreme_uniforms_give_counts():
    class Extremes(np.random.RandomState):
        def random(self, size):
            return np.array([0, 1 - 2**-53])

    low, high = polyaaeppli.rvs(2, 0.3, size=2, random_state=Extremes())
    assert low == 0
    assert 40 < high < 59


def test_a_seed_gives_the_draws_of_release_0_1():
    """Each is the least count whose cdf, by the oracle, reaches the seed's next uniform."""
    lam = np.array([0.5, 2, 9, 40, 4000])
    draws = polyaaeppli.rvs(lam, 0.3, random_state=np.random.default_rng(1))
    for k, rate, level in zip(draws, lam, np.random.default_rng(1).random(5), strict=True):
        assert (
            (exact(int(k) - 1, rate, 0.3)["cdf"] if k else 0)
            < level
            <= exact(int(k), rate, 0.3)["cdf"]
        )
    assert type(polyaaeppli.rvs(2, 0.3)) is int


def test_long_doubles_give_the_draws_of_doubles():
    """On Windows they have 64 bits, and NumPy 1.26 takes them for doubles in some places only."""
    lam, p = np.longdouble(2), np.longdouble(0.25)
    want = polyaaeppli.ppf(np.random.RandomState(0).random(), 2, 0.25)
    assert polyaaeppli.rvs(lam, p, random_state=0) == want


def test_zero_rate_and_large_loc():
    assert polyaaeppli.rvs(0, 0.3) == polyaaeppli.rvs(0, 1 - 2**-53) == 0
    assert polyaaeppli.rvs(0, 0.3, loc=2**60 + 1) == 2**60 + 1


@pytest.mark.parametrize(
    ("args", "message"),
    [
        ((1e4, 1 - 2**-53), r"limit of 2\*\*53"),
        (([1, 1e16], 0), r"limit of 2\*\*53.*lam=1e\+16, p=0.0 at index 1"),
        ((-1, 0.3), "Domain error.*lam=-1.0"),
        ((np.nan, 0.3), "Domain error"),
        ((np.inf, 0.3), "Domain error"),
        ((2, 1), "Domain error.*p=1.0"),
        ((2, 0.3, np.nan), "`loc` must be within"),
        ((2, 0.3, 0, 1, "seed"), "`random_state` must be"),
    ],
)
def test_refusals(args, message):
    with pytest.raises(ValueError, match=message):
        polyaaeppli.rvs(*args)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, 2], [0.5, -0.1]), "p=-0.1"),
        (([1, 2], [0.5, 1.5]), "p=1.5"),
        ((2.0**53 - 2e8, 0), r"limit of 2\*\*53"),
        ((2, 0.3, [2.0**62, 1.5 * 2.0**62]), r"within 2\*\*62 of 0.*at index 1"),
        ((2, 0.3, [-(2.0**62), -1.5 * 2.0**62]), r"within 2\*\*62 of 0.*at index 1"),
    ],
)
def test_draws_refuse_just_past_each_limit(arguments, message):
    with pytest.raises(ValueError, match=message):
        polyaaeppli.rvs(*arguments)


def test_the_hook_draws_one_count_for_each_law_by_default():
    assert polyaaeppli._rvs([1, 2, 3], [[0], [0.3]], random_state=0).shape == (2, 3)
