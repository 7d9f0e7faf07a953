import numpy as np
import pandas as pd
import pytest
from calibration import clustered_counts, simulated_fill_rate
from numpy.testing import assert_allclose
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
    demand = clustered_counts(rng, rng.uniform(0.3, 3, (200, 1)), 0.7, (200, 200))
    pd.DataFrame(demand).to_csv("d.csv", index_label="part")
    ours, poisson = run("spare_parts.py", "d.csv", "--fill-rate", 0.9).splitlines()[-2:]
    assert 89 < float(ours.split()[-1][:-1]) < 92
    assert float(poisson.split()[-1][:-1]) < 80


def test_the_trial_gives_poisson_the_mean_of_the_first_periods(run):
    demand = clustered_counts(np.random.default_rng(0), 1, 0.8, 80)
    pd.DataFrame([demand]).to_csv("d.csv", index_label="part")
    mean, k, levels = demand[:60].mean(), np.arange(200), np.arange(40)[:, None]
    before, after = (np.maximum(k - levels, 0) @ stats.poisson.pmf(k, n * mean) for n in (1, 2))
    stock = np.argmax(1 - (after - before) / mean >= 0.95)
    served = np.minimum(demand[60:], np.maximum(stock - demand[59:-1], 0))
    want = ["Poisson", str(stock), f"{served.sum() / demand[60:].sum():.1%}"]
    assert run("spare_parts.py", "d.csv").splitlines()[-1].split() == want


SHEET = """part,lead_time,2024-08,2024-07,2024-06,2024-05,2024-04,2024-03,2024-02,2024-01
A1,45,1,,,2,,-1,1,
B2,30,9,6,4,,,1,,
"""


@pytest.mark.parametrize("periods", [[], ["--periods", "2024-01", "2024-08"]])
def test_the_flags_make_a_rough_sheet_give_the_result_of_a_plain_one(run, tmp_path, periods):
    (tmp_path / "plain").write_text("part,1,2,3,4,5,6,7,8\nA1,0,1,0,0,2,0,0,1\nB2,0,0,1,0,0,4,6,9")
    want, stock = run("spare_parts.py", "plain").splitlines(), (tmp_path / "stock.csv").read_text()
    (tmp_path / "rough").write_text(SHEET)
    flags = ["--blanks", "zero", "--ignore-returns", *periods]
    got = run("spare_parts.py", "rough", *flags).splitlines()
    assert got[0] == "Read 2 parts and 8 periods, from '2024-01' to '2024-08'."
    assert {"Negative cells taken as 0: 1.", "Blank cells taken as 0: 8."} < set(got)
    assert ("The periods were put in order." in got) == (not periods)
    assert got[-5:] == want[-5:]
    assert (tmp_path / "stock.csv").read_text() == stock


@pytest.mark.parametrize(
    ("option", "value", "message"),
    [
        ("--out", "demand", "overwrite an input"),
        ("--fill-rate", 95, "between 0 and 1"),
        ("--holdout", 4, "from 0 to 3"),
    ],
)
def test_bad_options(run, tmp_path, option, value, message):
    (tmp_path / "demand").write_text("part,a,b,c,d\nA1,0,1,2,3")
    with pytest.raises(SystemExit, match=message):
        run("spare_parts.py", "demand", option, value)
    assert (tmp_path / "demand").read_text() == "part,a,b,c,d\nA1,0,1,2,3"
