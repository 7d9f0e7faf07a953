"""Pickles of today's objects, and those that each format has left with users.

The files in data/ were written on the oldest supported stack, and are never rewritten.
"""

import copy
import io
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from polyaaeppli_scipy import PolyaAeppliGen, fit_mle, polyaaeppli, ufuncs
from polyaaeppli_scipy._pickling import FORMAT
from polyaaeppli_scipy.regression import PolyaAeppli, PolyaAeppliP

every_format = pytest.mark.parametrize("version", range(1, FORMAT + 1))
MITES_LAM, MITES_P, MITES_MEAN = 0.7603606876391773, 0.3368947491518802, 172 / 150


def stored(name):
    return pickle.loads((Path(__file__).parent / "data" / f"{name}.pickle").read_bytes())


def test_round_trips():
    for name in ufuncs.__all__:
        assert pickle.loads(pickle.dumps(getattr(ufuncs, name))) is getattr(ufuncs, name)
    mine = PolyaAeppliGen(name="mine", seed=5)
    mine.note = "kept"
    loaded = pickle.loads(pickle.dumps(mine))
    assert (loaded.name, loaded.note) == ("mine", "kept")
    assert_array_equal(loaded.rvs(2, 0.3, size=9), mine.rvs(2, 0.3, size=9))
    fit = fit_mle([0, 0, 1, 5, 9])
    assert str(pickle.loads(pickle.dumps(fit))) == str(fit)


every_way_to_copy = pytest.mark.parametrize(
    "duplicate", [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))], ids=["copy", "pickle"]
)


@every_way_to_copy
@pytest.mark.parametrize("dist", [polyaaeppli, PolyaAeppliGen(badvalue=-1)])
def test_a_copy_with_no_generator_of_its_own_draws_from_the_global_one(duplicate, dist):
    frozen, unfrozen = [duplicate(dist(3, 0.4)) for _ in range(2)], duplicate(dist)
    np.random.seed(1)  # noqa: NPY002
    draws = [*frozen[0].rvs(9), *frozen[1].rvs(9), *unfrozen.rvs(3, 0.4, size=9)]
    assert_array_equal(draws, polyaaeppli.ppf(np.random.RandomState(1).random(27), 3, 0.4))


@every_way_to_copy
def test_a_frozen_copy_has_its_own_copy_of_a_generator_that_was_set(duplicate):
    frozen = polyaaeppli(3, 0.4)
    frozen.random_state = np.random.default_rng(1)
    want = polyaaeppli.ppf(np.random.default_rng(1).random(9), 3, 0.4)
    assert_array_equal([duplicate(frozen).rvs(9), frozen.rvs(9)], [want, want])


@every_way_to_copy
@pytest.mark.parametrize("options", [{}, {"a": 0.0, "badvalue": -1}], ids=["plain", "customised"])
@pytest.mark.parametrize("seed", [5, np.random.default_rng(5)])
def test_a_seeded_copy_takes_its_uniforms_from_where_nbinoms_does(duplicate, options, seed):
    def uniforms(cls):
        original = cls(name="mine", seed=copy.deepcopy(seed), **options)
        np.random.seed(0)  # noqa: NPY002
        original.random_state.random()
        taken = []
        for task in (1, 2):
            twin = duplicate(original)
            np.random.seed(task)  # noqa: NPY002
            taken += [each.random_state.random() for each in (twin(2, 0.3), twin(2, 0.3), twin)]
        return taken

    assert uniforms(PolyaAeppliGen) == uniforms(type(stats.nbinom))


def test_a_copy_keeps_a_generator_set_later_and_takes_the_module_as_a_seed():
    original = PolyaAeppliGen(seed=np.random)
    original.random_state = 7
    twin = pickle.loads(pickle.dumps(original))
    assert twin.random_state.random() == np.random.RandomState(7).random()
    assert twin(2, 0.3).random_state is stats.nbinom.random_state


@every_format
def test_a_stored_distribution_and_what_it_freezes_draw_from_the_stored_generator(version):
    loaded = stored(f"format{version}_distributions")["distribution"]
    want = polyaaeppli.ppf(copy.deepcopy(loaded.random_state).random(12), 2, 0.3)
    for each in (pickle.loads(pickle.dumps(loaded)), loaded):
        assert_array_equal([*each(2, 0.3).rvs(6), *each.rvs(2, 0.3, size=6)], want)


def test_a_later_format_is_refused():
    with pytest.raises(ValueError, match="Upgrade"):
        PolyaAeppliGen().__setstate__(polyaaeppli.__getstate__() | {"format": 99})


@every_format
def test_stored_distributions(version):
    objects = stored(f"format{version}_distributions")
    frozen = objects["frozen"]
    assert (frozen.args, frozen.kwds) == ((2,), {"p": 0.3, "loc": 5})
    assert_allclose(frozen.logsf(1005), -1078.4672147485999, rtol=1e-14)
    assert frozen.ilogsf(np.log(1e-20)) == 64
    assert frozen.random_state.random() == np.random.RandomState(7).random()
    assert objects["distribution"].isf(1e-20, 2, 0.3) == 59
    assert objects["ufunc"] is ufuncs.logsf


@every_format
def test_stored_fit(version):
    objects = stored(f"format{version}_fit")
    loaded, fresh = objects["fit"], fit_mle(range(8), weights=[70, 38, 17, 10, 9, 3, 2, 1])
    assert_allclose(loaded.params, (MITES_LAM, MITES_P), rtol=1e-12)
    assert str(loaded) == str(fresh)
    assert_allclose(loaded.confidence_interval(), objects["interval"])
    assert_allclose(loaded.goodness_of_fit().expected, objects["goodness"].expected)
    assert_allclose(loaded.test_poisson().pvalue, objects["poisson"].pvalue)
    assert_allclose(loaded.distribution.args, objects["params"])


def test_format_1_regression():
    loaded = stored("format1_regression")
    assert_allclose(loaded.params, [np.log(MITES_MEAN), MITES_P], rtol=1e-9)
    assert_allclose([loaded.llf, loaded.predict()[0]], [-222.27785215611857, MITES_MEAN])
    assert_allclose(loaded.bse, loaded.model.fit(disp=0).bse)
    assert_allclose(loaded.get_prediction().se, MITES_MEAN * loaded.bse[0])
    assert_allclose(loaded.t_test([1, 0]).sd, loaded.bse[0])
    assert "0.3369" in str(loaded.summary())


def test_format_2_options_cells_and_many_fits():
    assert stored("format2_distributions")["truncated"].pmf(0, [2, -2], 0.3).tolist() == [0, -1]
    cells, many = (stored("format2_fit")[name] for name in ("cells", "many"))
    assert_allclose(cells.params, (0.286591, 0.833217), atol=5e-7)
    assert cells.goodness_of_fit().edges.tolist() == [0, 1, 2, 3, 4, 11, np.inf]
    assert_allclose(many.params, [[MITES_LAM / 2, np.nan], [MITES_P, np.nan]])
    assert_allclose(many[0].confidence_interval().p, stored("format1_fit")["interval"].p)
    assert_allclose(many[0].goodness_of_fit().expected, stored("format1_fit")["goodness"].expected)


def test_format_2_regression():
    plain, power = stored("format2_regression").values()
    assert_allclose(plain.params, [np.log(MITES_MEAN), MITES_P], rtol=1e-9)
    assert_allclose(plain.get_prediction().se, MITES_MEAN * plain.bse[0])
    assert_allclose(plain.bse, plain.model.fit(disp=0, cov_type="HC1").bse)
    alpha = 2 * MITES_P / (1 - MITES_P) / MITES_MEAN
    assert_allclose(power.params, [np.log(MITES_MEAN / 2), alpha], rtol=1e-9)
    assert_allclose([power.predict(), power.model.fit(disp=0).predict()], MITES_MEAN)
    assert power.model.power == 2


def test_a_stored_model_that_was_given_a_power_by_mistake():
    with pytest.warns(UserWarning, match="opens as the PolyaAeppliP"):
        loaded = stored("format2_regression_stray_power")
    counts, exog = [9, 1, 14, 0, 25, 3, 12, 2], [[1, 0], [1, 1]] * 4
    want = PolyaAeppliP(counts, exog, exposure=[10, 1] * 4, power=2).fit(disp=0)
    assert loaded.model.exog_names == ["const", "x1", "alpha"]
    assert_allclose([*loaded.params, loaded.llnull], [*want.params, want.llnull], atol=1e-12)
    assert "alpha * mean**power, with power = 2." in str(loaded.summary())


@pytest.mark.parametrize("said", [True, False, None], ids=["named", "unnamed", "before 0.3"])
def test_models_that_hold_no_names_of_columns_as_those_before_0_4_did(said):
    exog = pd.DataFrame({"one": 1.0, "x": [0, 1, 0, 1]})
    model = PolyaAeppli(pd.Series([0, 4, 1, 9]), exog)
    del model._column_names, model._row_labels
    if said is not None:
        model._has_named_columns = said
    loaded, row = pickle.loads(pickle.dumps(model)), exog[["x", "one"]][:1]
    assert loaded.predict([2, 3], row, which="linear") == (3 if said is False else 2)
    with pytest.raises(ValueError, match="`exposure` shares labels"):
        loaded.predict([2, 3], exposure=exog.one[::-1])


def test_stored_fits_that_have_no_estimate_of_a_coefficient():
    """Release 0.4.0 fitted these with a warning. Their third column is all 0, or marks zeros."""
    fits = stored("format2_regression_no_estimate")
    for name in ("unused", "unused, without data", "zeros"):
        assert_allclose(fits[name].params[:2], [np.log(MITES_MEAN), np.log(3)], rtol=1e-9)
        assert "PolyaAeppli" in str(fits[name].summary())
        got = fits[name].predict([[1, 1, 0], [1, 0, -1]])
        assert_allclose(got, [3 * MITES_MEAN, np.nan], rtol=1e-9)
    assert np.isnan(fits["zeros"].get_margeff().margeff).tolist() == [False, True]


def test_a_stored_formula_is_still_known_to_put_a_variable_in_several_terms():
    fit = stored("format2_regression_no_estimate")["formula"]
    with pytest.raises(ValueError, match="No one column has the effect of x"):
        fit.get_margeff()
    fit.remove_data()
    assert b"row0" not in pickle.dumps(fit)


def test_pickles_name_only_paths_that_do_not_move():
    modules = set()

    class Recorder(pickle.Unpickler):
        def find_class(self, module, name):
            modules.add(module)
            return super().find_class(module, name)

    fits = fit_mle([[0, 0, 1, 5, 9]], axis=1)
    regression = PolyaAeppliP([0, 0, 1, 5, 9], np.ones(5)).fit(disp=0, cov_type="HC0")
    regression.summary()
    objects = [polyaaeppli(2, 0.3), ufuncs.sf, fits, fits[0], fits.test_poisson(), regression]
    Recorder(io.BytesIO(pickle.dumps(objects))).load()
    ours = {name.partition(".")[2] for name in modules if name.startswith("polyaaeppli_scipy")}
    assert ours == {"", "ufuncs", "_fit", "regression"}


def test_robust_results_that_hold_only_a_covariance_as_format_1_did():
    model = stored("format1_regression").model
    fresh, old = (model.fit(disp=0, cov_type="HC0") for _ in range(2))
    del old._results._covariance_parts
    old = pickle.loads(pickle.dumps(old))
    scores = model.score_obs(fresh.params)
    ratio = np.linalg.solve(-model.hessian(fresh.params), scores.T @ scores)
    assert_allclose(old.im_ratio, ratio, atol=1e-9)
    assert_allclose(old.t_test(np.eye(2)).sd, fresh.bse)
