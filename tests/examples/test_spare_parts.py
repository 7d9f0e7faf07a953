"""The script, and the reading of tables that it shares with `rna_seq.py`."""

import bz2
import gzip
import io
import lzma
import zipfile

import numpy as np
import pandas as pd
import pytest
from calibration import clustered_counts, simulated_fill_rate
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats


@pytest.mark.parametrize("lead_time", [0, 3])
def test_fill_rates_match_a_simulated_shelf(load, lead_time):
    script, lam, p = load("spare_parts.py"), np.array([0.8]), np.array([0.6])
    demand = clustered_counts(np.random.default_rng(0), lam, p, 200_000)
    stock = script["least_stock"](lam, p, lead_time, 0.9)
    simulated = simulated_fill_rate(stock[0], demand, lead_time)
    short, enough = script["fill_rate"](stock + np.array([-1, 0]), lam, p, lead_time)
    assert short < 0.9 <= enough
    assert_allclose(enough, simulated, atol=0.004)
    padded = np.pad(demand, (lead_time, 0))[None]
    assert_allclose(script["reached"](stock, padded, lead_time, demand.size), simulated)


def test_clustered_demand_reaches_the_target_and_poissons_stock_does_not(run):
    rng = np.random.default_rng(0)
    pd.DataFrame(clustered_counts(rng, rng.uniform(0.3, 3, (200, 1)), 0.7, (200, 200))).to_csv(
        "d.csv"
    )
    ours, poisson = run("spare_parts.py", "d.csv", "--fill-rate", 0.9).splitlines()[-2:]
    assert 89 < float(ours.split()[-1][:-1]) < 92
    assert float(poisson.split()[-1][:-1]) < 80


def test_the_trial_gives_poisson_the_mean_of_the_first_periods(run):
    demand = clustered_counts(np.random.default_rng(0), 1, 0.8, 80)
    pd.DataFrame([demand]).to_csv("d.csv")
    mean, k, levels = demand[:60].mean(), np.arange(200), np.arange(40)[:, None]
    before, after = (np.maximum(k - levels, 0) @ stats.poisson.pmf(k, n * mean) for n in (1, 2))
    stock = np.argmax(1 - (after - before) / mean >= 0.95)
    served = np.minimum(demand[60:], np.maximum(stock - demand[59:-1], 0))
    want = ["Poisson", str(stock), f"{served.sum() / demand[60:].sum():.1%}"]
    assert run("spare_parts.py", "d.csv").splitlines()[-1].split() == want


PLAIN = "part,jan,feb,mar,apr\n-1+2,1,1,,1\nécrou,0,0,0,0\n007,,,,\nNA,0,1500,0,3\n".encode()


def zipped(*members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for i, member in enumerate(members):
            archive.writestr(f"{i}.csv", member)
    return file.getvalue()


FORMS = {
    "plain": PLAIN,
    "tabs": PLAIN.replace(b",", b"\t"),
    "semicolons": b"sep=;\n" + PLAIN.replace(b",", b";").replace(b";3", b";3,0"),
    "gzip": gzip.compress(PLAIN),
    "xz": lzma.compress(PLAIN),
    "bzip2": bz2.compress(PLAIN, 1),
    "zip": zipped(PLAIN),
    "byte-order mark": b"\xef\xbb\xbf" + PLAIN.replace(b"\n", b"\r\n"),
    "UTF-16": PLAIN.decode().encode("utf-16"),
    "Windows": PLAIN.decode().encode("cp1252"),
    "blank rows": b"\n# A remark\n" + PLAIN.replace(b"\n", b"\n,,,,\n\n"),
    "blank column": PLAIN.replace(b"\n", b",\n"),
    "spaces": PLAIN.replace(b",", b" , "),
    "from R": PLAIN.removeprefix(b"part,").replace(b"1,,1", b"1,NA,1"),
}


@pytest.mark.parametrize("content", FORMS.values(), ids=FORMS)
def test_forms_of_a_table(run, tmp_path, content):
    (tmp_path / "demand").write_bytes(content)
    assert "no stock level: 1." in run("spare_parts.py", "demand", "--lead-time", 0)
    table = pd.read_csv("stock.csv", dtype={"part": str}, keep_default_na=False, na_values=[""])
    assert table.part.tolist() == ["'-1+2", "écrou", "007", "NA"]
    assert_allclose(table.mean_demand, [1, 0, np.nan, 375.75])
    # Poisson demand of mean 1 is served at 0.896 by 2 units, and at 0.977 by 3.
    assert_array_equal(table.stock[:3], [3, 0, np.nan])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "No such file"),
        (b"", "a row of names"),
        (b"a b\n1 2", "separated by"),
        (gzip.compress(PLAIN)[:-9], "ended before"),
        (zipped(PLAIN, PLAIN), "save it as CSV"),
        (b"\xd0\xcf\x11\xe0\0\0", "not text"),
        (PLAIN[:-5], "'NA' has 3 cells, but the first has 5"),
        (PLAIN + b"x,1,2,3,4,5,6\n", "line 6"),
        (PLAIN + b"NA,1,2,3,4\n", "two rows are named 'NA'"),
        (PLAIN + b",1,2,3,4\n", "a row has no name"),
        (PLAIN + b"Total,1,2,3,4\n", "'Total' would be read as data"),
        (PLAIN.replace(b"1500", b"-1"), "'-1', in row 'NA' and column 'feb'"),
        (PLAIN.replace(b"1500", b"1.5"), "'1.5'"),
        (PLAIN.replace(b"1500", b'"1,000"'), "'1,000'"),
        (PLAIN.replace(b",", b";").replace(b"1500", b"1.000"), "'1.000'"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_files_get_one_line(run, tmp_path, content, message):
    if content is not None:
        (tmp_path / "demand").write_bytes(content)
    with pytest.raises(SystemExit, match=f"^error: demand: [^\n]*{message}[^\n]*$"):
        run("spare_parts.py", "demand")


@pytest.mark.parametrize(
    ("option", "value", "message"),
    [
        ("--out", "demand", "overwrite an input"),
        ("--fill-rate", 95, "between 0 and 1"),
        ("--holdout", 4, "from 0 to 3"),
    ],
)
def test_bad_options(run, tmp_path, option, value, message):
    (tmp_path / "demand").write_bytes(PLAIN)
    with pytest.raises(SystemExit, match=message):
        run("spare_parts.py", "demand", option, value)
    assert (tmp_path / "demand").read_bytes() == PLAIN
