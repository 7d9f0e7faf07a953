"""Two ways to give the same data have the same result, in every member."""

import pickle
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from samples import fewer_without_c, samples

from polyaaeppli_scipy import fit_mle
from polyaaeppli_scipy._fit import likelihood


def numbers_of(fit):
    """The members that many fits have too, by name. Their first axes are those of the fits."""
    interval = fit.confidence_interval(0.9)
    tuples = {
        "params": fit.params,
        "stderr": fit.stderr,
        "interval": (*interval.lam, *interval.p),
        "test_poisson": fit.test_poisson(),
        "distribution": fit.distribution.args,
        "criteria": (fit.nobs, fit.loglik, fit.aic, fit.bic),
    }
    return {"cov": fit.cov} | {name: np.stack(each, axis=-1) for name, each in tuples.items()}


def chi_square_of(fit):
    try:
        return np.hstack(fit.goodness_of_fit(2.01))
    except ValueError as error:
        assert "No degrees of freedom" in str(error)
        return np.nan


def assert_same_numbers(got, want):
    for name, values in want.items():
        assert_allclose(got[name], values, rtol=1e-7, atol=1e-10, err_msg=name)


def assert_same_fit(got, want):
    assert_same_numbers(numbers_of(got), numbers_of(want))
    assert_allclose(chi_square_of(got), chi_square_of(want), rtol=1e-7)
    # The first line and the notes. Between them stand figures, which may round either way.
    lines, wanted_lines = str(got).splitlines(), str(want).splitlines()
    assert [lines[0], *lines[5:]] == [wanted_lines[0], *wanted_lines[5:]]


def rows_of(sample, rows):
    return {name: column[rows] for name, column in sample.items()}


@fewer_without_c
@given(samples(), st.integers(0, 2**32))
def test_weights_are_repeats_in_any_order(sample, seed):
    rng, size = np.random.default_rng(seed), sample["counts"].size
    weights = sample.pop("weights", rng.integers(1, 4, size)).astype(int)
    repeats = rows_of(sample, rng.permutation(np.arange(size).repeat(weights)))
    assert_same_fit(fit_mle(**sample, weights=weights), fit_mle(**repeats))


@settings(max_examples=fewer_without_c.max_examples // 2)
@given(samples(cells=False))
def test_cells_of_width_one_are_exact_counts(sample):
    exact = fit_mle(**sample)
    assert_same_fit(fit_mle(**sample, upper=sample["counts"]), exact)
    # One wide cell, which is all but certain, sends the others by the search for grouped cells.
    certain = {"counts": 0, "upper": 1e4, "weights": 1, "exposure": 1}
    cells = sample | {"upper": sample["counts"]}
    grouped = fit_mle(**{name: np.append(cells[name], certain[name]) for name in cells})
    got, want = numbers_of(grouped), numbers_of(exact)
    assert_allclose([grouped.nobs - 1, grouped.loglik], want.pop("criteria")[:2], rtol=1e-12)
    assert_same_numbers(got, want)


@settings(max_examples=fewer_without_c.max_examples // 2)
@given(st.data(), samples())
def test_omitted_values_are_removed_ones(data, sample):
    size = sample["counts"].size
    places = st.tuples(st.sampled_from(sorted(sample.keys() - {"upper"})), st.integers(3, size - 1))
    gaps = data.draw(st.lists(places, min_size=1, max_size=6))
    holed = {name: column.copy() for name, column in sample.items()}
    for name, row in gaps:
        holed[name][row] = np.nan
    if data.draw(st.booleans()):  # beneath a mask lies a value that would be refused
        holed = {
            name: np.ma.array(np.where(np.isnan(x), -1, x), mask=np.isnan(x))
            for name, x in holed.items()
        }
    kept = np.setdiff1d(range(size), [row for _, row in gaps])
    assert_same_fit(fit_mle(**holed, nan_policy="omit"), fit_mle(**rows_of(sample, kept)))
    with pytest.raises(ValueError, match="has a missing value"):
        fit_mle(**holed)


@settings(max_examples=fewer_without_c.max_examples // 2)
@given(samples(), st.sampled_from([0.25, 3, 1e6]))
def test_a_unit_of_exposure_scales_lam_alone(sample, unit):
    fit = pickle.loads(pickle.dumps(fit_mle(**sample)))
    scaled = fit_mle(**sample | {"exposure": unit * sample.get("exposure", 1)})
    got, want = numbers_of(scaled), numbers_of(fit)
    for name in ("params", "stderr", "distribution"):
        got[name] = got[name] * [unit, 1]
    got["interval"] = got["interval"] * [unit, unit, 1, 1]
    got["cov"] = got["cov"] * np.outer([unit, 1], [unit, 1])
    assert_same_numbers(got, want)
    assert_allclose(chi_square_of(scaled), chi_square_of(fit), rtol=1e-7)


@st.composite
def tables(draw):
    """The arguments of many fits, their `axis`, and the full arrays with that axis last."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    fits = draw(st.sampled_from([(3,), (2, 2), (1,), (1, 3)]))
    shape = (*fits, draw(st.sampled_from([12, 3, 30])))
    axis = draw(st.integers(-len(shape), len(shape) - 1))
    # Each series is of zeros, nearly even or widely spread.
    level, spread = rng.choice([0, 2, 9, 9], (*fits, 1)), rng.choice([0.1, 1, 1], (*fits, 1))
    full = {"counts": np.round(level * rng.lognormal(0, spread, shape))}
    full["counts"][rng.random(shape) < draw(st.sampled_from([0, 0.2]))] = np.nan
    given = {"counts": np.moveaxis(full["counts"], -1, axis)}

    for name, values in {"weights": [0, 0.5, 1, 4], "exposure": [0.5, 1, 1.5]}.items():
        form = draw(st.sampled_from([None, "along", "full", "for each fit"]))
        if form is not None:
            own_shape = {"along": shape[-1:], "full": shape, "for each fit": (*fits, 1)}[form]
            array = rng.choice(values + [np.nan] * draw(st.booleans()), own_shape)
            given[name] = array if form == "along" else np.moveaxis(array, -1, axis)
            full[name] = np.broadcast_to(array, shape)
    return given, axis, full


@fewer_without_c
@given(tables(), st.sampled_from([2**16, 1, 25]), st.sampled_from([2**16, 11]))
def test_an_axis_is_a_loop(table, chunk, stretch):
    """Also in the small pieces in which a huge table would be taken."""
    arguments, axis, full = table
    with mock.patch.multiple(likelihood, _CHUNK=chunk, _STRETCH=stretch):
        fits = fit_mle(**arguments, axis=axis, nan_policy="omit")
        together = numbers_of(fits)
    assert fits.loglik.shape == full["counts"].shape[:-1]
    for index in np.ndindex(fits.loglik.shape):
        series, own = rows_of(full, index), rows_of(together, index)
        kept = ~np.isnan(sum(series.values())) & (series.get("weights", 1) > 0)
        if kept.any():
            alone = fit_mle(**rows_of(series, kept))
            assert_same_numbers(own, numbers_of(alone))
            assert_same_fit(fits[index], alone)
        else:
            assert own["criteria"][0] == 0
            assert np.isnan(np.hstack([own["params"], own["interval"], own["test_poisson"]])).all()
