"""A masked entry is missing wherever it is passed, whatever lies beneath the mask."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from polyaaeppli_scipy import PolyaAeppliGen, fit_mle, polyaaeppli

COUNTS = [0, 4, 1, 9, 2, 999]
MEAN_OF_THE_REST = 16 / 5
METHODS = {
    **dict.fromkeys(["pmf", "logpmf", "cdf", "logcdf", "sf", "logsf", "loss"], (1,)),
    **dict.fromkeys(["ppf", "isf", "ilogcdf", "ilogsf", "interval", "pgf"], (0,)),
    **dict.fromkeys(["mean", "var", "median", "entropy", "mode"], ()),
    "logpmf_grad": (1,),
}


class Column(np.ma.MaskedArray):
    """Stands for astropy's `MaskedColumn`."""


class Bounded(PolyaAeppliGen):
    def _argcheck(self, lam, p):
        return super()._argcheck(lam, p) & (lam < 9)


def last_masked(values):
    return Column(values, mask=np.arange(len(values)) == len(values) - 1)


FORMS = {
    "constant": lambda value: np.ma.masked,
    "subclass": lambda value: Column([value], mask=True),
    "rows": lambda value: [Column([value], mask=True)],
    "tuple of rows": lambda value: (Column([value], mask=True),),
    "objects": lambda value: np.fromiter([np.ma.masked], dtype=object),
}


@pytest.mark.parametrize("mask", FORMS.values(), ids=FORMS)
@pytest.mark.parametrize("dist", [polyaaeppli, Bounded()], ids=["plain", "customised"])
def test_any_masked_argument_gives_nan(dist, mask):
    for name, first in METHODS.items():
        good = [*first, 2, 0.3, 1]
        assert not np.isnan(getattr(dist, name)(*good)).any()
        for i, value in enumerate(good):
            assert np.isnan(getattr(dist, name)(*good[:i], mask(value), *good[i + 1 :])).all()
    assert np.isnan(dist.support(2, 0.3, mask(1))).all()


def test_entries_beside_a_masked_one_keep_their_values():
    assert_allclose(polyaaeppli.cdf(last_masked([0, 1]), 2, 0.3), [np.exp(-2), np.nan])
    assert_allclose(polyaaeppli.pgf(last_masked([1j, 1]), 2, 0), [np.exp(2j - 2), np.nan])
    assert repr(polyaaeppli(last_masked([2, 3]), 0.3)) == "polyaaeppli(lam=[ 2., nan], p=0.3)"


@pytest.mark.parametrize("name", ["counts", "weights", "exposure"])
def test_fits(name):
    given = {"counts": COUNTS, "weights": [1] * 6, "exposure": [1] * 6}
    given[name] = last_masked(given[name])
    with pytest.raises(ValueError, match=f"`{name}` has a missing value.*index 5"):
        fit_mle(**given)
    assert_allclose(fit_mle(**given, nan_policy="omit").distribution.mean(), MEAN_OF_THE_REST)
    given[name] = [given[name]]
    many = fit_mle(**given, axis=1, nan_policy="omit")
    assert_allclose(many.distribution.mean(), [MEAN_OF_THE_REST])
