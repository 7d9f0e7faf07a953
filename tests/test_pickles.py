"""Pickles of today's objects, and those that each format has left with users.

The files in data/ were written on the oldest supported stack, and are never rewritten.
"""

import pickle
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from polyaaeppli_scipy import PolyaAeppliGen, fit_mle, polyaaeppli, ufuncs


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


def test_a_later_format_is_refused():
    with pytest.raises(ValueError, match="Upgrade"):
        PolyaAeppliGen().__setstate__(polyaaeppli.__getstate__() | {"format": 99})


def test_format_1_distributions():
    objects = stored("format1_distributions")
    frozen = objects["frozen"]
    assert (frozen.args, frozen.kwds) == ((2,), {"p": 0.3, "loc": 5})
    assert_allclose(frozen.logsf(1005), -1078.4672147485999, rtol=1e-14)
    assert frozen.ilogsf(np.log(1e-20)) == 64
    assert frozen.random_state.random() == np.random.RandomState(7).random()
    assert objects["distribution"].isf(1e-20, 2, 0.3) == 59
    assert objects["ufunc"] is ufuncs.logsf


def test_format_1_fit():
    objects = stored("format1_fit")
    loaded, fresh = objects["fit"], fit_mle(range(8), weights=[70, 38, 17, 10, 9, 3, 2, 1])
    assert_allclose(loaded.params, (0.7603606876391773, 0.3368947491518802), rtol=1e-12)
    assert str(loaded) == str(fresh)
    assert_allclose(loaded.confidence_interval(), objects["interval"])
    assert_allclose(loaded.goodness_of_fit().expected, objects["goodness"].expected)
    assert_allclose(loaded.test_poisson().pvalue, objects["poisson"].pvalue)
    assert_allclose(loaded.distribution.args, objects["params"])


def test_format_1_regression():
    loaded = stored("format1_regression")
    assert_allclose(loaded.params, [np.log(172 / 150), 0.3368947491518802], rtol=1e-9)
    assert_allclose([loaded.llf, loaded.predict()[0]], [-222.27785215611857, 172 / 150])
    assert_allclose(loaded.bse, loaded.model.fit(disp=0).bse)
