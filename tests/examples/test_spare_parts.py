import numpy as np
import pandas as pd
import pytest
import spare_parts
from calibration import clustered_counts, simulated_fill_rate
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_allclose

from polyaaeppli_scipy import fit_mle, polyaaeppli


@pytest.mark.parametrize("lead_time", [0, 3])
def test_fill_rates_match_a_simulated_shelf(load, lead_time):
    script, lam, p = load("spare_parts.py"), np.array([0.8]), np.array([0.6])
    demand = clustered_counts(np.random.default_rng(0), lam, p, 200_000)
    stock = script["least_stock"](lam, p, lead_time, 0.9)
    simulated = simulated_fill_rate(stock[0], demand, lead_time)
    short, enough = script["fill_rate"](stock + np.array([-1, 0]), lam, p, lead_time)
    assert short < 0.9 <= enough
    assert_allclose(enough, simulated, atol=0.004)


def shelf_by_period(stock, demand, lead_time):
    """The units served in each period, or NaN while an order of unknown size is on its way."""
    net_stock, on_order, served = stock, [0] * lead_time, []
    for wanted in demand:
        is_known = not np.isnan([stock, wanted, *on_order]).any()
        served.append(min(wanted, max(net_stock, 0)) if is_known else np.nan)
        on_order.append(wanted)
        net_stock += np.nan_to_num(on_order.pop(0)) - np.nan_to_num(wanted)
    return served


def simulated_trial(stock, demand, lead_time, periods):
    served = np.array(
        [shelf_by_period(*part, lead_time) for part in zip(stock, demand, strict=True)]
    )
    served, wanted = served[:, -periods:], demand[:, -periods:]
    is_known = ~np.isnan(served)
    units = sum(level for level, known in zip(stock, is_known, strict=True) if known.any())
    if not wanted[is_known].any():
        return units, np.nan
    return units, served[is_known].sum() / wanted[is_known].sum()


@st.composite
def trials(draw):
    """Demand with blanks, a lead time, and the number of periods to try the stock on."""
    shape = draw(st.integers(1, 3)), draw(st.integers(5, 12))
    cells = st.sampled_from([0, 1, 0, 2, 3, 9, np.nan])
    demand, lead_time = (
        draw(arrays(float, shape, elements=cells, fill=st.nothing())),
        draw(st.integers(0, 3)),
    )
    return demand, lead_time, draw(st.integers(1, shape[1] - max(lead_time, 1)))


@given(st.data(), trials())
def test_the_trial_is_a_shelf_period_by_period(data, trial):
    levels = st.sampled_from([2, 0, 1, 4, 11, np.nan])
    stock = data.draw(arrays(float, len(trial[0]), elements=levels))
    assert_allclose(spare_parts.tried(stock, *trial), simulated_trial(stock, *trial))


def test_demand_next_to_a_blank_is_left_out():
    demand = np.array([[0, 1, np.nan, 2]])
    assert spare_parts.tried(np.array([5]), demand, lead_time=1, periods=3) == (5, 1)


def test_a_part_that_the_trial_cannot_try_adds_no_units():
    demand = np.array([[0, 1, 0, 4], [9, 9, np.nan, np.nan]])
    assert spare_parts.tried(np.array([3, 30]), demand, lead_time=1, periods=2) == (3, 0.75)


@pytest.mark.parametrize(
    "text",
    [
        "part,jan,feb,mar,apr / A,2,,,6 / B,,1,3,",
        "part,month,qty / A,jan,2 / B,feb,1 / B,mar,3 / A,apr,6",
        "month,A,B / jan,2,NA / feb,NA,1 / mar,NA,3 / apr,6,NA",
    ],
)
def test_blanks_in_a_table_with_no_zeros_must_be_explained(run, tmp_path, text):
    (tmp_path / "demand").write_text(text.replace(" / ", "\n"))
    with pytest.raises(SystemExit, match=r"no 0.*--blanks zero.*--blanks missing"):
        run("spare_parts.py", "demand")
    for blanks, means in ("zero", [2, 1]), ("missing", [4, 2]):
        assert "give --blanks" not in run("spare_parts.py", "demand", "--blanks", blanks)
        assert_allclose(pd.read_csv("stock.csv").mean_demand, means)


@pytest.mark.parametrize("names", ["jan,feb,apr", "2024-01-03,2024-01-12,2024-02-09"])
def test_absent_periods_in_a_table_with_no_zeros_must_be_explained(read_sheet, names):
    with pytest.raises(ValueError, match=r"no 0.*--blanks zero"):
        read_sheet(f"part,{names} / A,1,2,3", blanks=None)


@pytest.mark.parametrize(("cells", "periods"), [("1,2,3", 3), ("1,,0", 2), ("1,,0.0", 2)])
def test_a_table_with_a_zero_or_with_no_blank_needs_no_flag(read_sheet, cells, periods):
    demand, said = read_sheet(f"part,jan,feb,mar / A,{cells}", blanks=None)
    assert demand.count(axis=1).tolist() == [periods]
    assert ("give --blanks zero" in said) == (periods == 2)


def least_stock_by_sums(lam, p, lead_time, target):
    if not lam > 0:
        return lam  # no stock for no demand, and none known without data
    k = np.arange(3000)
    start, end = (polyaaeppli.pmf(k, lam * n, p) for n in (lead_time, lead_time + 1))
    for stock in k:
        if 1 - np.maximum(k - stock, 0) @ (end - start) / (lam / (1 - p)) >= target:
            return stock


@settings(max_examples=settings().max_examples // 2, suppress_health_check=list(HealthCheck))
@given(trials(), st.sampled_from([0.95, 0.6]), st.sampled_from(["missing", "zero"]))
def test_the_script_tries_the_stock_of_the_first_periods_on_the_last(run, trial, target, blanks):
    demand, lead_time, periods = trial
    demand[0, 0] = 1  # a sheet needs some number
    months = [f"2024-{i + 1:02}" for i in range(demand.shape[1])]
    pd.DataFrame(demand, list("ABC")[: len(demand)], months).to_csv("d.csv", index_label="part")
    flags = ["--lead-time", lead_time, "--holdout", periods, "--fill-rate", target]
    lines = run("spare_parts.py", "d.csv", *flags, "--blanks", blanks).splitlines()

    demand = np.nan_to_num(demand) if blanks == "zero" else demand
    lam, p = fit_mle(demand[:, :-periods], axis=1, nan_policy="omit").params
    for name, shapes in {"Pólya-Aeppli": (lam, p), "Poisson": (lam / (1 - p), 0 * p)}.items():
        stock = np.array(
            [least_stock_by_sums(*law, lead_time, target) for law in np.transpose(shapes)]
        )
        units, rate = simulated_trial(stock, demand, lead_time, periods)
        want = f"{name} {units:.0f} " + ("no demand" if np.isnan(rate) else f"{rate:.1%}")
        assert want.split() in [line.split() for line in lines]


def test_clustered_demand_reaches_the_target_and_poissons_stock_does_not(run):
    rng = np.random.default_rng(0)
    demand = clustered_counts(rng, rng.uniform(0.3, 3, (200, 1)), 0.7, (200, 200))
    pd.DataFrame(demand).to_csv("d.csv", index_label="part")
    ours, poisson = run("spare_parts.py", "d.csv", "--fill-rate", 0.9).splitlines()[-2:]
    assert 89 < float(ours.split()[-1][:-1]) < 92
    assert float(poisson.split()[-1][:-1]) < 80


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
    assert got[1:4] == [
        "Negative cells taken as 0: 1.",
        "8 blank cells and 0 skipped periods are taken as 0.",
        "Read 2 parts and 8 periods, from '2024-01' to '2024-08'.",
    ]
    assert got[-5:] == want[-5:]
    assert (tmp_path / "stock.csv").read_text() == stock


@pytest.mark.parametrize("periods", ["mars avril mai juin", "1/2/24 2/1/24 3/1/24 1/3/24"])
def test_stock_needs_no_order_of_the_periods_but_the_trial_does(run, tmp_path, periods):
    (tmp_path / "plain").write_text("part,1,2,3,4\nA,5,0,2,1")
    run("spare_parts.py", "plain", "--out", "want.csv")
    rows = [f"A,{period},{n}" for period, n in zip(periods.split(), "5021", strict=True)]
    (tmp_path / "long").write_text("\n".join(["part,period,qty", *rows]))
    assert "There is no trial: a trial needs the order" in run("spare_parts.py", "long")
    assert (tmp_path / "stock.csv").read_text() == (tmp_path / "want.csv").read_text()
    for flag, value in ("--holdout", 1), ("--blanks", "zero"):
        with pytest.raises(SystemExit, match=f"{flag}.*write the periods as 2024-12"):
            run("spare_parts.py", "long", flag, value)


@pytest.mark.parametrize(
    ("option", "value", "message"),
    [
        ("--fill-rate", 95, "between 0 and 1"),
        ("--holdout", 4, "from 0 to 3"),
    ],
)
def test_bad_options(run, tmp_path, option, value, message):
    (tmp_path / "demand").write_text("part,1,2,3,4\nA1,0,1,2,3")
    with pytest.raises(SystemExit, match=message):
        run("spare_parts.py", "demand", option, value)
    assert (tmp_path / "demand").read_text() == "part,1,2,3,4\nA1,0,1,2,3"
