"""`scipy.stats.fit` with an optimizer of the user's, which we must never serve worse than SciPy."""

import math
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest
from fit_problems import a_share_of_the_examples, cost_at, draws, problems
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import optimize, stats
from scipy.optimize import differential_evolution

from polyaaeppli_scipy import PolyaAeppliGen, fit_mle, polyaaeppli

SHIFTED = draws(3, 0.4, 2000, loc=50)
WIDE = {"lam": (0, 100), "p": (0, 1), "loc": (0, 100)}


class WithScipysObjective(PolyaAeppliGen):
    _penalized_nnlf = stats.rv_discrete._penalized_nnlf
    _penalized_nlpsf = stats.rv_discrete._penalized_nlpsf


def whole_locs(bounds):
    return range(math.ceil(bounds[2][0]), math.floor(bounds[2][1]) + 1)


def lower_half_of_loc(objective, bounds, **options):
    locs = whole_locs(bounds)
    narrower = [*bounds[:2], (locs[0], locs[len(locs) // 2])]
    return differential_evolution(objective, narrower, **options)


def best_of_each_loc(objective, bounds, **options):
    results = [
        differential_evolution(objective, [*bounds[:2], (loc, loc)], **options)
        for loc in whole_locs(bounds)[-3:]
    ]
    return min(results, key=lambda result: result.fun)


def rough_and_then_local(objective, bounds, **options):
    rough = differential_evolution(objective, bounds, maxiter=30, polish=False, **options)
    at_its_loc = [*bounds[:2], (rough.x[2], rough.x[2])]
    local = optimize.minimize(objective, rough.x, method="Nelder-Mead", bounds=at_its_loc)
    return min(rough, local, key=lambda result: result.fun)


def holding_lam_by_the_population(objective, bounds, seed, **options):
    population = np.random.default_rng(seed).uniform(*np.transpose(bounds), (30, 3))
    population[:, 0] = bounds[0][0] + (bounds[0][1] - bounds[0][0]) / 20
    return differential_evolution(
        objective, bounds, init=population, polish=False, seed=seed, **options
    )


def with_a_whole_lam(objective, bounds, integrality, seed):
    lams = (max(bounds[0][0], 1), bounds[0][1] + 2)
    return differential_evolution(objective, [lams, *bounds[1:]], integrality=[1, 0, 1], seed=seed)


def in_threads(objective, bounds, **options):
    with ThreadPoolExecutor(1) as pool:
        return differential_evolution(
            objective, bounds, workers=pool.map, updating="deferred", **options
        )


SEARCHES = {
    "default": differential_evolution,
    "another strategy": partial(differential_evolution, strategy="rand1exp"),
    "a small population": partial(differential_evolution, popsize=8, mutation=0.5),
    "a callback": partial(differential_evolution, callback=lambda point, convergence: None),
    "other bounds": lower_half_of_loc,
    "several searches": best_of_each_loc,
    "two stages": rough_and_then_local,
    "a population": holding_lam_by_the_population,
    "a whole lam": with_a_whole_lam,
    "workers": in_threads,
}


@pytest.mark.parametrize("name", SEARCHES)
@settings(max_examples=max(a_share_of_the_examples.max_examples // 6, 1))
@given(problems(), st.integers(0, 999))
def test_it_is_never_worse_than_with_scipys_objective(name, problem, seed):
    counts, bounds, method = problem
    # With SciPy's objective, a search can gain by rounding past a fractional bound.
    bounds["loc"] = math.ceil(bounds["loc"][0]), math.floor(bounds["loc"][1])
    optimizer = partial(SEARCHES[name], seed=seed)
    ours, scipys = (
        stats.fit(dist, counts, bounds, method=method, optimizer=optimizer).params
        for dist in (polyaaeppli, WithScipysObjective())
    )
    assert cost_at(ours, counts, method) <= cost_at(scipys, counts, method) + 0.02


@pytest.mark.parametrize(
    "own_bounds",
    [
        [(0, 100), (0, 1), (0, 40)],
        optimize.Bounds([0, 0, 0], [100, 1, 40]),
        [(-5, 100), (-1, 2), (0, 40)],
    ],
    ids=["pairs", "Bounds", "partly invalid"],
)
@pytest.mark.parametrize("locs_of_the_fit", [(0, 100), (0, 10)])
def test_a_search_reaches_the_optimum_within_its_own_bounds(own_bounds, locs_of_the_fit):
    def search(objective, bounds, integrality):
        return differential_evolution(objective, own_bounds, integrality=integrality, seed=0)

    found = stats.fit(polyaaeppli, SHIFTED, WIDE | {"loc": locs_of_the_fit}, optimizer=search)
    assert found.params.loc == 40
    assert found.nllf() < 0.02 - fit_mle(SHIFTED - 40).loglik


@pytest.mark.parametrize("method", ["mle", "mse"])
def test_searches_of_one_fit_each_report_scipys_own_value(method):
    results = []

    def search(objective, bounds, integrality):
        for locs in [(45, 45), (0, 48), (0, 100)]:
            own_bounds = [*bounds[:2], locs]
            result = differential_evolution(objective, own_bounds, integrality=integrality, seed=0)
            results.append((result.x[2], result.fun, objective(result.x)))
        return result

    stats.fit(polyaaeppli, draws(3, 0.4, 200, loc=50), WIDE, method=method, optimizer=search)
    locs, reported, outside_the_search = np.transpose(results)
    assert locs.tolist() == [45, 48, 50]
    assert_allclose(reported, outside_the_search, rtol=1e-6)


def test_invalid_parameters_are_worse_than_any_valid_ones():
    """At most of these valid ones, the cost is above the penalty for a count with no chance."""

    def search(objective, bounds, integrality):
        return differential_evolution(objective, [(-1e9, 1e9), (0, 1), (50, 50)], seed=0)

    found = stats.fit(polyaaeppli, SHIFTED, WIDE, optimizer=search)
    assert found.nllf() < 0.02 - fit_mle(SHIFTED - 50).loglik


def test_a_search_that_is_not_led_keeps_to_fractional_bounds_too():
    population = np.random.default_rng(0).uniform((0, 0, 48), (10, 1, 49.9), (30, 3))
    search = partial(differential_evolution, init=population, seed=0)
    found = stats.fit(polyaaeppli, SHIFTED, WIDE | {"loc": (48, 49.9)}, optimizer=search)
    assert found.params.loc == 49


def test_a_looser_tolerance_ends_the_search_sooner():
    evaluations = []

    def search(objective, **options):
        for tol in (1e-6, 0.01, 1):
            result = differential_evolution(objective, tol=tol, polish=False, seed=0, **options)
            evaluations.append(result.nfev)
        return result

    stats.fit(polyaaeppli, SHIFTED, WIDE | {"loc": (50, 50)}, optimizer=search)
    assert evaluations[0] > evaluations[1] > evaluations[2]


def test_a_search_that_is_cut_short_fits_the_loc_where_it_ends():
    search = partial(differential_evolution, maxiter=0, popsize=3, seed=1)
    found = stats.fit(polyaaeppli, SHIFTED, WIDE | {"loc": (0, 50)}, optimizer=search)
    lam, p, loc = found.params
    assert loc < 50 and not found.success
    assert_allclose(lam / (1 - p) + loc, SHIFTED.mean(), atol=0.1)


@pytest.mark.parametrize("holder", ["constraints", "init"])
def test_a_rule_of_the_users_decides_loc(holder):
    """The best `loc` is near 50, but with `lam` held at 15 the mean needs one of 40."""
    counts = draws(5, 0, 500, loc=50)
    bounds = {"lam": (0, 30), "p": (0, 0), "loc": (30, 60)}
    rules = {
        "constraints": optimize.NonlinearConstraint(lambda theta: theta[0], 15, np.inf),
        "init": [(15, 0, loc) for loc in range(30, 61, 3)],
    }
    search = partial(differential_evolution, seed=0, tol=1e-6, polish=False)
    found = stats.fit(
        polyaaeppli, counts, bounds, optimizer=partial(search, **{holder: rules[holder]})
    )
    assert_allclose(found.params, (15, 0, 40), rtol=1e-3)


def test_a_strategy_of_the_users_decides_loc():
    pytest.importorskip("scipy", "1.12", reason="it takes no function for a strategy")

    def trial_at_15(candidate, population, rng):
        return np.array([15, 0, rng.uniform(0, 60)])

    search = partial(differential_evolution, strategy=trial_at_15, polish=False, seed=0)
    bounds = {"lam": (0, 10**4), "p": (0, 0), "loc": (0, 60)}
    found = stats.fit(polyaaeppli, draws(5, 0, 500, loc=50), bounds, optimizer=search)
    assert_allclose(found.params, (15, 0, 40))


def test_a_penalty_of_the_users_decides_loc():
    counts, locs = draws(5, 0, 500, loc=50), np.arange(30, 51)

    def search(objective, **options):
        return differential_evolution(
            lambda theta: objective(theta) + 9 * theta[2], seed=0, tol=1e-8, **options
        )

    costs = [9 * loc - stats.poisson.logpmf(counts, counts.mean() - loc, loc).sum() for loc in locs]
    found = stats.fit(polyaaeppli, counts, [(0, 30), (0, 0), (30, 50)], optimizer=search)
    assert found.params.loc == locs[np.argmin(costs)] > 30


def test_a_whole_lam_decides_loc():
    """These counts have a `lam` of 30.5, at `loc=0`. A whole one needs another `loc`."""
    counts = draws(30.5, 0.25, 20_000)
    bounds = {"lam": (28, 32), "p": (0.25, 0.25), "loc": (-3, 3)}
    found = stats.fit(polyaaeppli, counts, bounds, optimizer=partial(with_a_whole_lam, seed=0))
    points = [(lam, 0.25, loc) for lam in range(28, 35) for loc in range(-3, 4)]
    best = min(points, key=lambda point: polyaaeppli.nnlf(point, counts))
    assert found.params == best


@pytest.mark.parametrize("workers", [1, map])
def test_workers_get_scipys_objective(workers):
    search = partial(differential_evolution, workers=workers, updating="deferred", seed=0)
    ours, scipys = (
        stats.fit(dist, SHIFTED, WIDE, optimizer=search).params
        for dist in (polyaaeppli, WithScipysObjective())
    )
    assert (ours == scipys) == (workers != 1)


def test_a_callback_may_ask_the_objective_about_other_data():
    held_out, pairs = draws(3, 0.4, 20, loc=51), []

    def search(objective, **options):
        def note(point, convergence):
            pairs.append((objective(point, held_out), polyaaeppli.nnlf(point, held_out)))

        return differential_evolution(objective, callback=note, seed=0, **options)

    stats.fit(polyaaeppli, SHIFTED, WIDE | {"loc": (40, 50)}, optimizer=search)
    assert_allclose(*np.transpose(pairs))
