"""Labelled arguments of `fit_mle` are paired by position, or refused."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr
from numpy.testing import assert_allclose

from polyaaeppli_scipy import fit_mle

COUNTS = pd.Series([0, 4, 1, 9], index=list("abcd"))
TABLE = pd.DataFrame([[0, 4, 1], [9, 2, 0]], index=["x", "y"], columns=list("abc"))
SQUARE = TABLE[["a", "b"]]
SIZES = pd.Series([12, 13, 10, 11], index=list("cdab"))

in_each_library = pytest.mark.parametrize("form", [lambda x: x, xr.DataArray], ids=["pd", "xr"])


@in_each_library
@pytest.mark.parametrize(
    ("counts", "name", "other", "axis"),
    [
        *((COUNTS, name, SIZES, None) for name in ("exposure", "weights", "upper")),
        (COUNTS, "exposure", SIZES.set_axis(list("bcde")), None),
        (COUNTS.set_axis(range(4)), "exposure", SIZES.set_axis(range(1, 5)), None),
        (pd.Series([4, 0, 1]), "weights", pd.Series([7, 5, 2], [4, 0, 1]), None),
        (TABLE, "exposure", SIZES.drop("d"), 1),
        (TABLE.T, "exposure", SIZES.drop("d"), 0),
        (TABLE, "exposure", SIZES.drop("d"), 0),
        (TABLE, "weights", TABLE[::-1] + 1, 1),
        (SIZES.drop("d"), "weights", TABLE + 1, 1),
        (SIZES.drop("d"), "weights", TABLE.T + 1, 0),
        (SQUARE, "weights", SQUARE.T + 1, 1),
        (SQUARE, "exposure", SIZES[["a", "b"]], 0),
    ],
)
def test_labels_at_other_positions_are_refused(counts, name, other, axis, form):
    with pytest.raises(ValueError, match=rf"`{name}` shares labels.*same frame"):
        fit_mle(form(counts), **{name: form(other)}, axis=axis)
    got = fit_mle(form(counts), **{name: other.to_numpy()}, axis=axis)
    want = fit_mle(counts.to_numpy(), **{name: other.to_numpy()}, axis=axis)
    assert_allclose(got.params, want.params)


@in_each_library
@pytest.mark.parametrize(
    "labels", [list("abcd"), pd.CategoricalIndex(list("abcd")), list("wxyz"), range(4)]
)
def test_labels_in_the_same_order_or_of_other_things_pass(labels, form):
    fit = fit_mle(COUNTS, exposure=form(SIZES.set_axis(labels)))
    assert_allclose(fit.distribution.mean(), 14 / 46)


def test_arguments_beside_plain_counts_are_checked_against_each_other():
    with pytest.raises(ValueError, match="`exposure` shares labels"):
        fit_mle(COUNTS.to_numpy(), weights=COUNTS, exposure=SIZES)


def test_three_dimensions_and_named_columns():
    cube = xr.DataArray(np.arange(24).reshape(2, 4, 3), {"b": list("abcd")}, ["a", "b", "c"])
    for counts, exposure in [(cube, SIZES), (pl.DataFrame(TABLE.to_dict("list")), SIZES.drop("d"))]:
        with pytest.raises(ValueError, match="`exposure` shares labels"):
            fit_mle(counts, exposure=exposure, axis=1)
        fits = fit_mle(counts, exposure=exposure.sort_index(), axis=1)
        assert_allclose(fits.distribution.mean(), np.sum(counts.to_numpy(), 1) / exposure.sum())
