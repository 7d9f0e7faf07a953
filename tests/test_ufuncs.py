"""Labelled containers, threads, processes and a Dask cluster."""

import multiprocessing
from concurrent.futures import ThreadPoolExecutor

import dask.array as da
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from dask import delayed
from dask.distributed import Client, LocalCluster
from numpy.testing import assert_array_equal

from polyaaeppli_scipy import fit_mle, polyaaeppli, ufuncs

COUNTS = np.arange(3000.0)


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_out_and_where(dtype):
    out = np.full(3, 7, dtype=dtype)
    assert ufuncs.cdf([-1, 1, np.inf], 2, 0.3, out=out, where=[True, False, True]) is out
    assert_array_equal(out, [0, 7, 1])


def test_scalars_masks_and_other_dtypes():
    assert type(ufuncs.pmf(1, 2, 0.3)) is np.float64
    masked = ufuncs.cdf(np.ma.array([-1, 1], mask=[0, 1]), 2, 0.3)
    assert masked.tolist() == [0, None]
    narrow = np.empty(1, dtype=np.float32)
    assert ufuncs.cdf([np.inf], 2, 0.3, out=(narrow,)) == narrow == 1
    with pytest.raises(TypeError):
        ufuncs.pmf(1j, 2, 0.3)


def test_labels_are_kept():
    want = polyaaeppli.sf([1, 5], 2, 0.3)
    series = ufuncs.sf(pd.Series([1, 5], index=["a", "b"]), 2, 0.3)
    pd.testing.assert_series_equal(series, pd.Series(want, index=["a", "b"]))
    lam = xr.DataArray([2.0], coords={"site": ["x"]})
    grid = ufuncs.sf(xr.DataArray([1, 5], coords={"word": ["a", "b"]}), lam, 0.3)
    assert grid.dims == ("word", "site")
    assert grid.sel(word="b", site="x") == want[1]


def test_threads_agree_with_serial_calls():
    def work(lam):
        logs = polyaaeppli.logsf(COUNTS, lam, 0.4)
        return logs, polyaaeppli.ilogsf(logs, lam, 0.4), polyaaeppli.pmf(COUNTS % 50, lam, 0.4)

    rates = np.geomspace(0.1, 2000, 64)
    with ThreadPoolExecutor(8) as pool:
        assert_array_equal(list(pool.map(work, rates)), list(map(work, rates)))


def test_spawned_process():
    jobs = [(ufuncs.sf, 2, 0.3), (polyaaeppli.sf, 2, 0.3), (polyaaeppli(2, 0.3).sf,)]
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        for function, *args in jobs:
            assert_array_equal(pool.apply(function, (COUNTS, *args)), ufuncs.sf(COUNTS, 2, 0.3))


@pytest.fixture(scope="module")
def cluster():
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, processes=True, **options) as workers, Client(workers) as client:
        yield client


def test_dask_arrays_on_two_workers(cluster):
    assert len(cluster.nthreads()) == 2
    lazy = ufuncs.logsf(
        da.from_array(COUNTS, chunks=400), da.from_array(COUNTS / 2, chunks=400), 0.3
    )
    assert isinstance(lazy, da.Array)
    assert_array_equal(lazy.compute(), ufuncs.logsf(COUNTS, COUNTS / 2, 0.3))


def test_tables_from_shards_fit_as_one(cluster):
    counts = polyaaeppli.rvs(3, 0.4, size=20_000, random_state=0)
    shards = da.from_array(counts, chunks=3000).to_delayed()
    tables = cluster.gather(
        cluster.compute([delayed(np.unique)(s, return_counts=True) for s in shards])
    )
    values, frequencies = np.hstack(tables)
    assert values.size > np.unique(counts).size
    assert fit_mle(values, weights=frequencies).params == fit_mle(counts).params


def test_out_and_where_with_a_labelled_input():
    out = np.full(2, 7.0)
    ufuncs.cdf(pd.Series([-1, 1]), 2, 0.3, out=out, where=np.array([True, False]))
    assert_array_equal(out, [0, 7])
