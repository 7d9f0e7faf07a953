"""What `plot` draws."""

import sys

import numpy as np
import pytest
from hypothesis import given, settings
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from oracle import exact
from samples import MITES, columns_of, fewer_without_c, plain_loglik, samples
from scipy import optimize, stats

from polyaaeppli_scipy import fit_mle, polyaaeppli

pytestmark = pytest.mark.usefixtures("close_figures")


@settings(max_examples=fewer_without_c.max_examples // 3)
@given(samples())
def test_each_bar_has_the_frequencies_of_its_own_counts(sample):
    fit, loglik = fit_mle(**sample), plain_loglik(sample)
    ax, (low, high, times, weights) = fit.plot(Figure().subplots()), columns_of(sample)
    if np.any(high > low):  # the bars are named "3", "4 to 10" and "11+"
        starts = [int(label.get_text().strip("+").split()[0]) for label in ax.get_xticklabels()]
        edges = np.array([*starts, np.inf])
    else:
        x = ax.lines[0].get_xdata()
        edges = np.append(x, 2 * x[-1] - x[-2]) - (x[1] - x[0] - 1) / 2
    inside = (edges[:-1, None] <= low) & ((high < edges[1:, None]) | (edges[1:, None] == np.inf))
    assert np.all(inside.sum(axis=0) == 1)
    assert_allclose([bar.get_height() for bar in ax.patches], inside @ weights)

    limits = fit.distribution.mean() * np.array([1 / 4, 4])
    rate = optimize.minimize_scalar(lambda x: -loglik(x, 0), bounds=limits, options={"xatol": 1e-9})
    for line, (lam, p) in zip(ax.lines, [fit.params, (rate.x, 0)], strict=True):
        below = polyaaeppli.cdf(edges[:, None] - 1, lam * times, p) @ weights
        assert_allclose(line.get_ydata(), np.diff(below), rtol=1e-5, atol=1e-9)


def test_bars_and_curves():
    fit = fit_mle(range(8), weights=MITES)
    ax = fit.plot()
    assert [bar.get_height() for bar in ax.patches] == [*MITES, 0]
    fitted = [(k, 150 * float(exact(k, *fit.params)["pmf"])) for k in range(9)]
    assert_allclose(ax.lines[0].get_xydata(), fitted)
    assert_allclose(ax.lines[1].get_ydata(), 150 * stats.poisson.pmf(range(9), 172 / 150))
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("Count", "Frequency")
    names = {text.get_text() for text in ax.get_legend().get_texts()}
    assert names == {"Observed", "Pólya-Aeppli", "Poisson"}
    ax.clear()
    assert fit.plot(ax) is ax


@pytest.mark.parametrize(("lam", "p", "from_zero"), [(3, 1 - 1e-6, True), (1e6, 0.5, False)])
def test_wide_counts_are_binned(lam, p, from_zero):
    counts = polyaaeppli.rvs(lam, p, size=500, random_state=0)
    ax = fit_mle(counts).plot()
    centres, heights = ax.lines[0].get_xdata(), [bar.get_height() for bar in ax.patches]
    width, first = centres[1] - centres[0], 0 if from_zero else counts.min()
    assert 45 <= len(heights) <= 50
    assert heights == np.histogram(counts, first + width * np.arange(len(heights) + 1))[0].tolist()
    assert_allclose(centres[0], first + (width - 1) / 2)
    assert width / 2 < ax.patches[0].get_width() <= width
    assert ax.get_xlabel() == f"Count, in bins of {width:,.0f}"
    assert ax.get_ylim()[0] == 0 < max(heights) < ax.get_ylim()[1] < 2.5 * max(heights)


def test_the_range_holds_the_fitted_law_at_a_typical_exposure():
    x = fit_mle([1000], exposure=50).plot().lines[0].get_xdata()
    assert_allclose(x[[0, -1]], stats.poisson.interval(0.98, 1000), atol=x[1] - x[0])


def test_few_counts_start_at_zero_with_whole_ticks():
    assert fit_mle([40]).plot().lines[0].get_xdata()[0] > 0
    assert fit_mle([30]).plot().lines[0].get_xdata()[0] == 0
    assert not np.any(fit_mle([0]).plot().get_xticks() % 1)


def test_a_gap_between_cells_has_its_own_bar():
    ax = fit_mle([1, 2, 9], upper=[1, 4, 9], weights=[9, 5, 3]).plot()
    labels = [label.get_text() for label in ax.get_xticklabels()]
    assert labels == ["0", "1", "2 to 4", "5 to 8", "9", "10+"]
    assert [bar.get_height() for bar in ax.patches] == [0, 9, 5, 0, 3, 0]
    assert ax.get_xlabel() == "Count"


@pytest.mark.parametrize(("cells", "bars"), [(50, 50), (51, 26), (100, 50), (101, 34)])
def test_cells_are_merged_to_at_most_50_bars(cells, bars):
    low = 2 * np.arange(cells)
    assert len(fit_mle(low, upper=[*low[:-1] + 1, np.inf]).plot().patches) == bars


def test_without_matplotlib(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match="pip install matplotlib"):
        fit_mle([1, 2]).plot()
