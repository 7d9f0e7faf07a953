"""Each set of kernels takes the same containers and keywords, as NumPy's own ufuncs do."""

import dask.array as da
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from mpmath import mp
from numpy.testing import assert_allclose, assert_array_equal
from oracle import exact_masses

from polyaaeppli_scipy._kernels import available

K = [0, 1, 2]
with mp.workdps(30):
    MASSES = np.array(exact_masses(2, 0.3, 2), dtype=float)


class Subclass(np.ndarray):
    pass


@pytest.fixture
def pmf(kernels):
    return kernels["pmf"]


@pytest.fixture
def pl():
    return pytest.importorskip("polars")  # it has no wheel for free-threaded Python


def test_a_polars_series_keeps_its_name_and_its_nulls(pmf, pl):
    result = pmf(pl.Series("words", [0, None, 2]), 2, 0.3)
    assert result.name == "words"
    assert result.is_null().to_list() == [False, True, False]
    assert_allclose(result.drop_nulls(), MASSES[[0, 2]])


def test_polars_expressions(pmf, pl):
    frame = pl.DataFrame({"k": K, "lam": [2.0] * 3})
    assert_allclose(frame.select(pmf(pl.col("k"), 2, 0.3))["k"], MASSES)
    assert_allclose(frame.select(pmf(pl.col("k"), pl.col("lam"), 0.3))["k"], MASSES)


def test_a_masked_out_takes_the_mask_of_the_inputs(pmf):
    out = np.ma.array([7.0, 7, 7], mask=[0, 0, 1])
    assert pmf(np.ma.array(K, mask=[0, 1, 0]), 2, 0.3, out=out) is out
    assert_allclose(out.filled(9), [MASSES[0], 9, MASSES[2]])


@pytest.mark.parametrize(
    "make", [lambda: da.zeros(3, chunks=2), lambda: pd.Series(np.zeros(3))], ids=["Dask", "pandas"]
)
def test_a_container_as_out_is_written(pmf, make):
    out = make()
    pmf(np.array(K), 2, 0.3, out=out)
    assert_allclose(np.asarray(out), MASSES)


@pytest.mark.parametrize("dtype", [np.float64, np.longdouble])
@pytest.mark.parametrize("where", [[1, 0, 1], np.array([True, False, True])], ids=["list", "bool"])
def test_where_leaves_the_other_entries_exactly_as_they_were(pmf, where, dtype):
    out = np.ones(3, dtype) / 3
    pmf(K, 2, 0.3, out=out, where=where)
    assert out[1] == dtype(1) / 3
    assert_allclose(out[[0, 2]], MASSES[[0, 2]])


def test_where_with_an_out_that_overlaps_an_input(pmf):
    values = np.array([0.0, 1, 2, 7])
    pmf(values[:3], 2, 0.3, out=values[1:], where=[True, False, True])
    assert_allclose(values, [0, MASSES[0], 2, MASSES[2]])


def test_subclasses_are_kept_unless_subok_is_false(pmf):
    k = np.array(K).view(Subclass)
    assert type(pmf(k, 2, 0.3)) is Subclass
    assert type(pmf(k, 2, 0.3, subok=False)) is np.ndarray
    assert type(pmf(k, np.ma.array(2), 0.3)) is np.ma.MaskedArray


def test_a_subclass_is_asked_before_its_parent(pmf):
    class Parent:
        def __array_ufunc__(self, *args, **options):
            return type(self)

    class Child(Parent):
        pass

    assert pmf(Parent(), Child(), 0.3) is Child


def test_dtype_casting_and_order(pmf):
    assert_allclose(pmf(np.array(K, np.longdouble), 2, 0.3, dtype=float), MASSES)
    assert_array_equal(pmf(K, [0, 2, 2], 0.3, out=np.full(3, 7), casting="unsafe"), [1, 0, 0])
    assert pmf([K, K], 2, 0.3, order="F").flags.f_contiguous
    every = {"where": [True] * 3, "dtype": float, "casting": "safe", "order": "C", "subok": False}
    assert_allclose(pmf(K, 2, 0.3, out=np.empty(3), **every), MASSES)


@pytest.mark.parametrize(
    ("k", "options"),
    [
        (np.array(K, object), {}),
        (K, {"dtype": np.float32}),
        (K, {"casting": "no"}),
        (K, {"out": np.zeros(3, int)}),
        (K, {"out": [0.0] * 3}),
        (K, {"out": np.zeros(3), "where": np.array([1, 0, 1])}),
        (K, {"loc": 1}),
    ],
)
def test_what_a_ufunc_refuses(pmf, k, options):
    with pytest.raises(TypeError):
        pmf(k, 2, 0.3, **options)


@pytest.mark.skipif(np.finfo(np.longdouble).nmant == 52, reason="long doubles are doubles here")
def test_long_doubles_are_not_rounded_unasked(pmf):
    with pytest.raises(TypeError, match="safe"):
        pmf(np.array(K, np.longdouble), 2, 0.3)


def test_the_numpy_kernels_refuse_an_out_that_they_cannot_write():
    with pytest.raises(TypeError, match="`out` must be a NumPy array"):
        available["python"]["pmf"](K, 2, 0.3, out=xr.DataArray(np.zeros(3)))


@pytest.mark.parametrize("has_out", [False, True])
def test_the_numpy_kernels_broadcast_the_mask_of_p(has_out):
    p = np.ma.array([0.3, 0.5], mask=[0, 1])
    out = np.ma.zeros((3, 2)) if has_out else None
    result = available["python"]["pmf"](np.array(K)[:, None], 2, p, out=out)
    assert result.mask.tolist() == [[False, True]] * 3
    assert_allclose(result.compressed(), MASSES)
    result[0, 0] = np.ma.masked
    assert result.count() == 2 and p.count() == 1


def test_the_numpy_kernels_take_an_integer_past_64_bits():
    assert available["python"]["cdf"](2**70, 2, 0.3) == 1


def test_the_numpy_kernels_give_a_plain_array_where_every_container_declines():
    result = available["python"]["pmf"](xr.DataArray(K), [[2], [2]], 0.3)
    assert type(result) is np.ndarray
    assert_allclose(result, [MASSES, MASSES])


@pytest.mark.parametrize("options", [{"signature": "ddd->d"}, {"out": ...}])
def test_the_numpy_kernels_say_what_they_lack(options):
    with pytest.raises(TypeError, match="the compiled kernels"):
        available["python"]["pmf"](K, 2, 0.3, **options)
