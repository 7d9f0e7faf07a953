import numpy as np
from numpy.testing import assert_allclose
from oracle import exact


def test_quickstart(run):
    output = run("quickstart.py")
    assert "lam = 0.760" in output
    assert float(output.split()[-1]) < -308


def drawn(ax, label):
    return next(line for line in ax.lines if line.get_label() == label).get_xydata()


def test_the_first_figure_shows_the_law(load):
    top, bottom = load("paper_figures.py")["bulk_figure"]().axes
    table = [exact(k, 8, 0.2) for k in range(26)]
    cdf, pmf = (np.array([row[name] for row in table], dtype=float) for name in ("cdf", "pmf"))
    assert_allclose(drawn(top, "cdf").T, [range(26), cdf])
    assert_allclose(drawn(bottom, "pmf").T, [range(26), pmf])
    counts, levels = drawn(top, "ppf").T
    assert_allclose(counts, np.searchsorted(cdf, levels))
    assert_allclose([bar.get_height() for bar in bottom.patches[:20]], pmf[:20], atol=0.01)


def test_the_second_figure_shows_the_far_tails(load):
    axes = load("paper_figures.py")["tails_figure"]().axes
    for ax, name in zip(axes, ["pmf", "logpmf", "logcdf", "logsf"], strict=True):
        for k in (100, 4000, 8000):
            want = float(exact(k, 2 * 4000**2 / 8050, 50 / 8050)[name])
            assert_allclose(drawn(ax, "Pólya-Aeppli")[k], [k, want], rtol=1e-12)


def test_the_figures_are_written(run, tmp_path):
    run("paper_figures.py", "--out", "new")
    assert sorted(path.name for path in (tmp_path / "new").iterdir()) == [
        "figure1.png",
        "figure2.png",
    ]
