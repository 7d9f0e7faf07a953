"""Rows are paired by position, or refused if their labels disagree."""

import re
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

from polyaaeppli_scipy.regression import PolyaAeppli, PolyaAeppliP

ROWS = np.arange(400)
SMALL = pd.DataFrame({"y": [9, 1, 14, 0, 25, 3, 12, 2], "x": [0, 1] * 4, "t": [10, 1] * 4})


def refusing_labels(name):
    return pytest.raises(ValueError, match=rf"`{re.escape(name)}` shares labels.*same frame")


def study(frame, labels, has_gaps):
    """Return 40 rows with these labels, a fit to them, and the rows that it kept."""
    data = frame[:40].set_axis(labels).assign(one=1.0, unit=ROWS[:40] // 4, year=ROWS[:40] % 4)
    data["x"] = data.x.mask(has_gaps & (ROWS[:40] % 9 == 1))
    fit = PolyaAeppli(data.y, data[["one", "x"]], exposure=data.t, missing="drop").fit(disp=0)
    kept = data.dropna()
    return SimpleNamespace(data=data, kept=kept, exog=kept[["one", "x"]], fit=fit)


def from_columns(s, **options):
    return PolyaAeppli(s.data.y, s.data[["one", "x"]], missing="drop", **options)


def robust(s, cov_type, **options):
    return s.fit.model.fit(disp=0, cov_type=cov_type, cov_kwds=options).cov_params()


# Each entry has the argument that is to be named, the rows that it is for, and a call. That takes a
# study, and a function that gives some columns of those rows, perhaps in another order.
ROW_ENTRIES = {
    "exposure": ("exposure", "data", lambda s, get: from_columns(s, exposure=get("t")).exposure),
    "offset": ("offset", "data", lambda s, get: from_columns(s, offset=get(["z"])).offset),
    "exposure beside counts alone": (
        "exposure",
        "data",
        lambda s, get: PolyaAeppli(s.data.y, np.ones(40), exposure=get("t")).exposure,
    ),
    "exposure beside an offset alone": (
        "exposure",
        "data",
        lambda s, get: PolyaAeppli(list(s.data.y), np.ones(40), s.data.z, get("t")).exposure,
    ),
    "formula exposure": (
        "exposure",
        "data",
        lambda s, get: PolyaAeppli.from_formula("y ~ x", s.data, exposure=get("t")).exposure,
    ),
    "formula offset": (
        "offset",
        "data",
        lambda s, get: PolyaAeppliP.from_formula("y ~ x", s.data, None, None, get("z")).offset,
    ),
    "exposure before a subset": (
        "exposure",
        "data",
        lambda s, get: (
            PolyaAeppli.from_formula("y ~ x", s.data, ROWS[:40] > 5, exposure=get("t")).exposure
        ),
    ),
    "exposure after a subset": (
        "exposure",
        "kept",
        lambda s, get: (
            PolyaAeppli.from_formula(
                "y ~ x", s.data, s.data.x.notna().to_numpy(), exposure=get("t")
            ).exposure
        ),
    ),
    "groups": ("groups", "data", lambda s, get: robust(s, "cluster", groups=get("g"))),
    "groups of kept rows": ("groups", "kept", lambda s, get: robust(s, "cluster", groups=get("g"))),
    "table of groups": (
        "groups",
        "data",
        lambda s, get: robust(s, "cluster", groups=get(["unit", "year"])),
    ),
    "first of two groups": (
        "groups[0]",
        "data",
        lambda s, get: robust(s, "cluster", groups=[get("unit"), s.data.year]),
    ),
    "second of two groups": (
        "groups[1]",
        "kept",
        lambda s, get: robust(s, "cluster", groups=(s.kept.unit, get("year"))),
    ),
    "groups of a panel": (
        "groups",
        "data",
        lambda s, get: robust(s, "hac-panel", groups=get("unit"), time=ROWS[:40], maxlags=1),
    ),
    "time": ("time", "data", lambda s, get: robust(s, "hac-groupsum", time=get("year"), maxlags=1)),
    "exog_extra": (
        "exog_extra",
        "data",
        lambda s, get: next(iter(s.fit.score_test(get(["z", "g"])))),
    ),
    "exog_extra of kept rows": (
        "exog_extra",
        "kept",
        lambda s, get: next(iter(s.fit.score_test(get("z")))),
    ),
    "agg_weights": (
        "agg_weights",
        "kept",
        lambda s, get: s.fit.get_prediction(average=True, agg_weights=get("t")).predicted,
    ),
    "agg_weights of new rows": (
        "agg_weights",
        "kept",
        lambda s, get: s.fit.get_prediction(s.exog, average=True, agg_weights=get("t")).predicted,
    ),
    "atexog": (
        "atexog",
        "kept",
        lambda s, get: s.fit.get_margeff(atexog=get(["one", "x"])).margeff,
    ),
    "dict of atexog": (
        "atexog[1]",
        "kept",
        lambda s, get: s.fit.get_margeff(atexog={1: get("z")}).margeff,
    ),
    "predict": ("exposure", "kept", lambda s, get: s.fit.predict(exposure=get("t"))),
    "predict new rows": ("exposure", "kept", lambda s, get: s.fit.predict(s.exog, True, get("t"))),
    "predict offset": (
        "offset",
        "kept",
        lambda s, get: s.fit.predict(s.exog, exposure=s.kept.t, offset=get("z")),
    ),
    "predict an array": (
        "offset",
        "kept",
        lambda s, get: s.fit.predict(s.exog.to_numpy(), exposure=s.kept.t, offset=get("z")),
    ),
    "predict by formula": (
        "exposure",
        "data",
        lambda s, get: (
            PolyaAeppli.from_formula("y ~ z", s.data).fit(disp=0).predict(s.data, exposure=get("t"))
        ),
    ),
    "get_prediction": ("offset", "kept", lambda s, get: s.fit.get_prediction(offset=get("z")).se),
    "get_prediction new rows": (
        "exposure",
        "kept",
        lambda s, get: s.fit.get_prediction(s.exog, exposure=get("t")).se,
    ),
    "get_distribution": (
        "exposure",
        "kept",
        lambda s, get: s.fit.get_distribution(exposure=get("t")).var(),
    ),
    "get_distribution new rows": (
        "offset",
        "kept",
        lambda s, get: s.fit.get_distribution(s.exog, offset=get("z")).var(),
    ),
    "model predict": (
        "exposure",
        "kept",
        lambda s, get: s.fit.model.predict(s.fit.params, exposure=get("t")),
    ),
    "model get_distribution": (
        "exposure",
        "kept",
        lambda s, get: s.fit.model.get_distribution(s.fit.params, s.exog, get("t")).var(),
    ),
}
ROW_LABELS = {
    "numbers": pd.RangeIndex(40),
    "text": pd.Index([f"row{i}" for i in range(40)]),
    "repeated": pd.Index([f"unit{i // 2}" for i in range(40)]),
    "levels": pd.MultiIndex.from_product([list("abcd"), pd.date_range("2020-01-01", periods=10)]),
}
# Each kind has whether it is refused, and what it does to the rows.
DISORDERS = {
    "in order": (False, lambda rows: rows),
    "shifted": (True, lambda rows: rows.set_axis([*rows.index[1:], "next"])),
    "other labels": (False, lambda rows: rows.set_axis(ROWS[: len(rows)] + 100)),
    "other dtype": (
        False,
        lambda rows: rows.set_axis(rows.index.to_flat_index().astype("category")),
    ),
    "reversed": (True, lambda rows: rows[::-1]),
    "two swapped": (True, lambda rows: rows.iloc[np.r_[:3, 6, 4, 5, 3, 7 : len(rows)]]),
    "resampled": (True, lambda rows: rows.iloc[np.r_[:6, 3, 7 : len(rows)]]),
}


@pytest.fixture(
    scope="module",
    params=[(labels, has_gaps) for labels in ROW_LABELS for has_gaps in (False, True)],
    ids=str,
)
def labelled_study(request, frame):
    labels, has_gaps = request.param
    return study(frame, ROW_LABELS[labels], has_gaps)


@pytest.mark.parametrize("entry", ROW_ENTRIES)
def test_rows_go_by_position_or_are_refused(labelled_study, entry):
    name, rows, call = ROW_ENTRIES[entry]
    for kind, (is_refused, disorder) in DISORDERS.items():
        given = disorder(getattr(labelled_study, rows))
        by_position = call(labelled_study, lambda names, given=given: given[names].to_numpy())
        if is_refused:
            with refusing_labels(name):
                call(labelled_study, given.__getitem__)
        else:
            got = call(labelled_study, given.__getitem__)
            assert_allclose(got, by_position, rtol=1e-12, err_msg=kind)


@pytest.mark.parametrize(
    ("rows", "labels"),
    [
        (list("abc"), list("bcd")),
        ([0, 1, 2], [1, 2, 3]),  # as R numbers them
        ([2, 0, 7], [0, 1, 2]),
        ([2, 0, 2], [0, 1, 2]),  # a bootstrap, and the whole column
    ],
)
def test_labels_that_the_rows_only_partly_share_are_refused(rows, labels):
    with refusing_labels("exposure"):
        PolyaAeppli(pd.Series([1, 2, 3], rows), np.ones(3), exposure=pd.Series([1, 2, 3], labels))


@pytest.mark.parametrize(
    ("rows", "labels"),
    [
        ([np.nan, 1, 2], [np.nan, 1, 2]),
        ([3, 1, 2], pd.Index([3, 1, 2], dtype="Int64")),
        (list("abc"), range(3)),
    ],
)
def test_labels_that_are_the_same_or_of_other_things_pass(rows, labels):
    counts, times = pd.Series([1, 2, 3], rows), pd.Series([1, 2, 3], labels)
    assert_allclose(PolyaAeppli(counts, np.ones(3), exposure=times).exposure, np.log([1, 2, 3]))


def test_dropped_rows_do_not_hide_another_order():
    made = PolyaAeppli.from_formula("y ~ x", SMALL.assign(x=SMALL.x.mask(ROWS[:8] < 4)))
    with refusing_labels("groups"):
        made.fit(disp=0, cov_type="cluster", cov_kwds={"groups": SMALL.t[::-1]})


@pytest.mark.parametrize(
    "made",
    [
        lambda: PolyaAeppli(list(SMALL.y), np.ones(8), exposure=xr.DataArray(SMALL.t)),
        lambda: PolyaAeppli(list(SMALL.y), np.ones(8), exposure=SMALL.t),
    ],
    ids=["xarray", "pandas"],
)
def test_rows_keep_labels_that_statsmodels_does_not(made):
    with refusing_labels("groups"):
        made().fit(disp=0, cov_type="cluster", cov_kwds={"groups": SMALL.t[::-1]})


def test_a_variable_from_outside_the_data(engine):
    ordered, backwards, df = SMALL.t, SMALL.t[::-1], SMALL[::-1]  # noqa: F841  the formulas see them
    made = PolyaAeppli.from_formula("y ~ ordered + bs(x, df=3)", SMALL)
    assert_array_equal(made.exog[:, made.exog_names.index("ordered")], SMALL.t)
    for name, term in [("backwards", "backwards"), ("df", "I(df.t)")]:
        with refusing_labels(name):
            PolyaAeppli.from_formula(f"y ~ {term}", SMALL)


@pytest.mark.filterwarnings("ignore:Using .* data structures with formula:DeprecationWarning")
def test_rows_in_other_containers():
    exog, backwards = SMALL[["x", "t"]], SMALL[::-1]
    with refusing_labels("exposure"):
        PolyaAeppli(SMALL.y, exog, exposure=xr.DataArray(backwards.t))
    with refusing_labels("endog"):
        PolyaAeppli(SMALL.y, xr.DataArray(exog[::-1]))
    with refusing_labels("exposure"):
        PolyaAeppli.from_formula("y ~ x", dict(SMALL.items()), exposure=backwards.t)
    with refusing_labels("endog"):
        PolyaAeppli(SMALL.y, exog[::-1])


# A subset applies to a full exposure or offset too.

NUMBERS = pd.DataFrame({"y": SMALL.y, "x": [0, 1, 2, np.nan, 4, 5, 6, 7], "t": np.arange(1.0, 9)})
BOOTSTRAP = [7, 0, 3, 3, 5, 2, 7, 4]
# Each kind has the positions that it picks, and the subset for some data.
SUBSETS = {
    "mask": ([0, 1, 2, 3, 5, 6, 7], lambda data: data.y < 20),
    "mask in another order": ([0, 1, 2, 3, 5, 6, 7], lambda data: (data.y < 20)[::-1]),
    "function": ([0, 1, 2, 3, 5, 6, 7], lambda data: lambda rows: rows.y < 20),
    "slice": ([2, 3, 4, 5], lambda data: slice(data.index[2], data.index[5])),
    "all": (range(8), lambda data: np.ones(8, bool)),
    "labels": ([7, 0, 3, 5], lambda data: list(data.index[[7, 0, 3, 5]])),
    "bootstrap": (BOOTSTRAP, lambda data: list(data.index[BOOTSTRAP])),
    "reversed": (range(7, -1, -1), lambda data: data.index[::-1]),
}


@pytest.mark.parametrize("kind", SUBSETS)
@pytest.mark.parametrize("labels", [NUMBERS.index, list("abcdefgh")], ids=["numbers", "text"])
@pytest.mark.parametrize("name", ["exposure", "offset"])
def test_a_subset_takes_a_full_column_or_a_cut_one(name, labels, kind):
    data = NUMBERS.set_axis(labels, axis=0)
    positions, subset = SUBSETS[kind]
    cut = data.iloc[list(positions)]
    is_ambiguous = kind in ("bootstrap", "reversed")

    def values(column):
        made = PolyaAeppli.from_formula("y ~ x", data, subset(data), **{name: column})
        assert_array_equal(made.endog, cut.dropna().y)
        return made.offset if name == "offset" else np.exp(made.exposure)

    for labelled in (data.t, 1 * data[["t"]], cut.t):
        assert_allclose(values(labelled), cut.dropna().t)
    renumbered = cut.t.reset_index(drop=True)
    for unlabelled in (cut.t.to_numpy(), list(cut.t), data.t.to_numpy(), renumbered):
        if is_ambiguous:
            with pytest.raises(ValueError, match=f"`{name}` could be for the rows of `data`"):
                values(unlabelled)
        elif unlabelled is renumbered and kind != "all" and data.index[0] == 0:
            with refusing_labels(name):
                values(unlabelled)
        else:
            assert_allclose(values(unlabelled), cut.dropna().t)


def test_a_bootstrap_with_a_column_from_elsewhere_or_a_constant_one():
    def times(exposure):
        return np.exp(
            PolyaAeppli.from_formula("y ~ 1", NUMBERS, BOOTSTRAP, exposure=exposure).exposure
        )

    assert_allclose(times(pd.Series(np.arange(1.0, 9))), np.add(BOOTSTRAP, 1))
    assert_allclose(times(np.full(8, 3)), 3)
    gap_in_its_own_place = np.where(np.arange(8) == 2, np.nan, 3)
    made = PolyaAeppli.from_formula(
        "y ~ 1", NUMBERS, [1, 0, *range(2, 8)], exposure=gap_in_its_own_place
    )
    assert len(made.endog) == 7


@pytest.mark.parametrize(
    ("subset", "offset"),
    [
        (SMALL.y >= 0, SMALL.t[::-1]),
        ([2, 1, 0, 3, 4, 5, 6, 7], SMALL.t[::-1]),  # the two rows that swap have one value
        (SMALL.x == 0, SMALL.t[SMALL.x == 1]),
    ],
)
def test_a_subset_refuses_other_rows_or_another_order(subset, offset):
    with refusing_labels("offset"):
        PolyaAeppli.from_formula("y ~ 1", SMALL, subset, offset=offset)


def test_a_bootstrap_refuses_groups_for_all_rows():
    made = PolyaAeppli.from_formula("y ~ x", SMALL, BOOTSTRAP)
    with refusing_labels("groups"):
        made.fit(disp=0, cov_type="cluster", cov_kwds={"groups": SMALL.t})


def test_what_a_subset_refuses():
    with pytest.raises(
        ValueError, match="`offset` has 5 rows, but `data` has 8, and `subset` picks 7"
    ):
        PolyaAeppli.from_formula("y ~ x", SMALL, SMALL.y < 20, offset=np.ones(5))
    with pytest.raises(ValueError, match="a value for each row"):
        PolyaAeppli.from_formula("y ~ x", SMALL, SMALL.y < 20, offset=1)
    with pytest.raises(TypeError, match="`data` must be a pandas DataFrame"):
        PolyaAeppli.from_formula("y ~ x", SMALL.to_dict("list"), SMALL.y < 20)
