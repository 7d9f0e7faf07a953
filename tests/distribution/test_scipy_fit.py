"""`scipy.stats.fit` with its default search, against `fit_mle` and plain searches."""

import gc
import weakref
from functools import partial

import numpy as np
import pytest
from fit_problems import a_share_of_the_examples, cost_at, draws, least_cost, problems
from hypothesis import given
from hypothesis import strategies as st
from mpmath import mp
from numpy.testing import assert_allclose
from oracle import exact_masses
from scipy import optimize, stats

from polyaaeppli_scipy import PolyaAeppliGen, fit_mle, polyaaeppli
from polyaaeppli_scipy._distribution import fit_objective


def fit(counts, bounds, dist=polyaaeppli, method="mle", seed=0, **options):
    search = partial(optimize.differential_evolution, seed=seed, **options)
    return stats.fit(dist, counts, bounds, method=method, optimizer=search)


def rng():
    return np.random.default_rng(0)


# Each has the counts, and the bounds of `loc`.
SAMPLES = {
    "mean 1": (lambda: draws(0.6, 0.4, 1000), (0, 0)),
    "mean 800": (lambda: draws(480, 0.4, 10**5), (0, 0)),
    "mean 1e7": (lambda: draws(6e6, 0.4, 300), (0, 0)),
    "long clusters": (lambda: draws(3, 0.9999, 300), (0, 0)),
    "an outlier": (lambda: np.append(draws(480, 0.4, 1000), 10**5), (0, 0)),
    "narrower than Poisson": (lambda: rng().binomial(10**5, 0.9, 10**4), (0, 0)),
    "negative counts": (lambda: draws(480, 0.4, 10**4, -900), (-900, -900)),
    "a wrong loc": (lambda: draws(480, 0.4, 10**4), (-(10**4), -(10**4))),
    "a free loc": (lambda: draws(3, 0.4, 2000, 50).astype(np.uint8), (-(10**6), 10**6)),
    "a loc that hardly matters": (lambda: draws(6e4, 0.4, 300), (-(10**5), 10**5)),
    "two peaks in loc": (lambda: rng().integers(100, 200, 5000), (-200, 200)),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_it_reaches_the_maximum(name):
    draw, (low, high) = SAMPLES[name]
    counts = draw()
    found = fit(counts, {"lam": (0, 10 * (counts.mean() - low)), "p": (0, 1), "loc": (low, high)})
    locs = np.unique(np.linspace(low, min(high, int(counts.min())), 40).round())
    assert found.success
    assert found.nllf() < 0.02 - max(fit_mle(counts - loc).loglik for loc in locs)


@pytest.mark.parametrize("lam", [3, 100, 1e4, 1e5])
def test_a_tight_tolerance_or_a_guess_reaches_the_maximum_too(lam):
    counts = draws(lam, 0.4, 200)
    bounds, best = {"lam": (0, counts.max()), "p": (0, 0.99)}, fit_mle(counts)
    tight = fit(counts, bounds, tol=1e-8)
    search = partial(optimize.differential_evolution, seed=0)
    guided = stats.fit(polyaaeppli, counts, bounds, guess=best.params._asdict(), optimizer=search)
    assert tight.success and guided.success
    assert_allclose([tight.nllf(), guided.nllf()], -best.loglik, rtol=0, atol=1e-4)


def test_bounds_that_leave_out_the_maximum():
    """With `lam` and `p` both fixed, every `loc` can be tried."""
    counts = draws(480, 0.4, 5000)
    found = fit(counts, {"lam": (400, 400), "p": (0.7, 0.7), "loc": (-700, -400)})
    costs = {loc: polyaaeppli.nnlf((400, 0.7, loc), counts) for loc in range(-700, -399)}
    assert found.params == (400, 0.7, min(costs, key=costs.get))


@pytest.mark.parametrize("method", ["mle", "mse"])
@pytest.mark.parametrize("loc", [(0, 49.5), (0, 49.7), (43.2, 47.6), (47.6, 48.9)])
def test_fractional_bounds_allow_just_the_whole_numbers_within_them(loc, method):
    """SciPy's search rounds 49.7 to 50, which is where these counts begin."""
    counts, bounds = draws(3, 0.4, 2000, loc=50), {"lam": (0, 100), "p": (0, 1), "loc": loc}
    found = fit(counts, bounds, method=method)
    assert found.params.loc == np.floor(loc[1])
    near_the_end = bounds | {"loc": (max(loc[0], loc[1] - 3), loc[1])}
    assert cost_at(found.params, counts, method) < least_cost(counts, near_the_end, method) + 0.02


@pytest.mark.parametrize("seed", range(4))
def test_a_bound_on_p_that_binds(seed):
    frequencies = [75, 35, 27, 26, 19, 13, 9, 9, 5, 8, 3, 5, 1, 4, 1, 2, 1, 1]
    counts = np.repeat([*range(2, 18), 21, 22], frequencies)
    found = fit(counts, {"lam": (0, 22), "p": (0, 0.2864), "loc": (-5, 20)}, seed=seed)
    assert found.params.loc == 2


@pytest.mark.parametrize("seed", range(4))
def test_a_bound_on_lam_that_binds_the_spacings(seed):
    counts = np.repeat(range(4, 11), [971, 586, 260, 113, 40, 9, 5])
    bounds = {"lam": (1.94, 20), "p": (0, 1), "loc": (-5, 20)}
    assert fit(counts, bounds, method="mse", seed=seed).params.loc == 2


@a_share_of_the_examples
@given(problems(), st.integers(0, 999))
def test_it_reaches_the_optimum_within_any_bounds(problem, seed):
    counts, bounds, method = problem
    found = fit(counts, bounds, method=method, seed=seed)
    assert found.success
    for value, (low, high) in zip(found.params, bounds.values(), strict=True):
        assert low <= value <= high
    assert cost_at(found.params, counts, method) < least_cost(counts, bounds, method) + 0.02


def test_bounds_that_lie_nearly_all_above_the_counts():
    found = fit(draws(3, 0.4, 2000, loc=50), {"lam": (0, 100), "loc": (0, 10**9)})
    assert found.params.loc == 50


def test_a_guess_that_is_better_than_the_loc_that_we_found_is_kept(monkeypatch):
    counts = draws(3, 0.4, 2000, loc=50)
    monkeypatch.setattr(fit_objective, "best_loc", lambda *_: (45, -fit_mle(counts - 45).loglik))
    guess = [*fit_mle(counts - 50).params, 50]
    search = partial(optimize.differential_evolution, seed=0, maxiter=50)
    found = stats.fit(
        polyaaeppli, counts, [(0, 30), (0, 1), (0, 50)], guess=guess, optimizer=search
    )
    assert found.params.loc == 50


def test_counts_that_are_all_zero():
    found = fit([0] * 20, {"lam": (0, 100), "loc": (-5, 5)})
    assert found.success
    assert found.nllf() < 0.02


def test_the_reported_likelihood_is_the_true_one():
    counts = draws(3, 0.4, 200, loc=7)
    found = fit(counts, {"lam": (0, 10), "loc": (0, 20)})
    lam, p, loc = found.params
    masses = exact_masses(lam, p, 50)
    assert_allclose(found.nllf(), -float(mp.fsum(mp.log(masses[int(k - loc)]) for k in counts)))


@pytest.mark.parametrize("seed", range(4))
def test_spacings_lead_to_the_data_from_far_away(seed):
    """Near the data SciPy's own spacings are sound, so a local search from there is the check."""
    counts = draws(6e4, 0.4, 50)

    @np.errstate(divide="ignore")
    def scipys(lam, p):
        return stats.rv_discrete._penalized_nlpsf(polyaaeppli, (lam, p, 0), counts)

    def by_mean(mean_and_p):
        return scipys(mean_and_p[0] * (1 - mean_and_p[1]), mean_and_p[1])

    least = optimize.minimize(by_mean, [1e5, 0.4], method="Nelder-Mead").fun
    found = fit(counts, {"lam": (0, 1e8)}, method="mse", seed=seed)
    assert scipys(*found.params[:2]) < least + 0.02


@pytest.mark.parametrize("method", ["mle", "mse"])
def test_it_recovers_the_parameters_and_plots(method, close_figures):
    from matplotlib import pyplot as plt

    found = fit(draws(3, 0.4, 3000), {"lam": (0, 10), "p": (0, 1)}, method=method)
    assert_allclose(found.params, (3, 0.4, 0), rtol=0.1)
    for plot_type in ["hist", "qq", "pp", "cdf"]:
        assert found.plot(plt.subplots()[1], plot_type=plot_type).has_data()


@pytest.mark.parametrize("method", ["mle", "mse"])
def test_a_subclass_is_fitted_by_its_own_law(method):
    class Doubled(PolyaAeppliGen):
        def _logpmf(self, k, lam, p):
            return super()._logpmf(k, 2 * lam, p)

        def _cdf(self, k, lam, p):
            return super()._cdf(k, 2 * lam, p)

    counts = draws(6, 0, 1000)
    found = fit(counts, {"lam": (0, 10), "p": (0, 0)}, Doubled(), method)
    assert_allclose(found.params.lam, counts.mean() / 2, rtol=0.01)


@pytest.mark.parametrize("counts", [[1, 2, -1], [1, 2, 2.5]])
@pytest.mark.parametrize("loc", [(0, 0), (0, 5)])
def test_impossible_data_are_reported(counts, loc):
    found = fit(counts, {"lam": (0, 10), "p": (0, 0), "loc": loc})
    assert not found.success
    assert "inconsistent with the data" in found.message


def test_each_fit_has_its_own_data_and_bounds():
    counts = draws(5, 0, 100)
    for loc in (0, -3, -3):
        counts += 10
        found = fit(counts, {"lam": (0, 100), "p": (0, 0), "loc": (loc, loc)})
        assert_allclose(found.params.lam, counts.mean() - loc, rtol=1e-3)


def test_a_finished_fit_leaves_no_data_behind(monkeypatch):
    unique, tables = np.unique, []

    def watched(*args, **options):
        table = unique(*args, **options)
        if options.get("return_counts"):
            tables.append(weakref.ref(table[0]))
        return table

    monkeypatch.setattr(np, "unique", watched)
    fit([1, 2, 5], {"lam": (0, 10), "p": (0, 0)})
    gc.collect()
    assert [table() for table in tables] == [None]
