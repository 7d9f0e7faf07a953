"""Each example in the README and the docs prints what it shows, and the recipes are right."""

import re
from pathlib import Path

import numpy as np
import pytest
from calibration import clustered_counts, simulated_fill_rate
from mpmath import mp
from numpy.lib.stride_tricks import sliding_window_view
from numpy.testing import assert_allclose, assert_array_equal
from oracle import exact_masses
from scipy.optimize import minimize

from polyaaeppli_scipy import fit_mle

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```python\n(.*?)^```\n(?:\n```text\n(.*?)^```)?", re.DOTALL | re.MULTILINE)


@pytest.fixture
def run(capsys, monkeypatch, tmp_path, close_figures):
    """A text block that follows a Python block is its output. Returns the names defined."""
    monkeypatch.chdir(tmp_path)

    def run(blocks):
        names = {}
        for code, shown in blocks:
            exec(code, names)
            assert capsys.readouterr().out.split() == shown.split()
        return names

    return run


def recipe(field):
    opening, *sections = (ROOT / "docs" / "recipes.md").read_text("utf-8").split("\n## ")
    return BLOCK.findall(opening + next(text for text in sections if text.startswith(field)) + "\n")


def masses(lam, p, size):
    with mp.workdps(60):
        return np.array(exact_masses(lam, p, size), dtype=float)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```python" in page.read_text("utf-8")], ids=lambda p: p.name
)
def test_page(page, run):
    run(block for block in BLOCK.findall(page.read_text("utf-8")) if "import jax" not in block[0])


@pytest.mark.parametrize("page", [*PAGES, ROOT / "CHANGELOG.md"], ids=lambda p: p.name)
def test_links_lead_somewhere(page):
    for path, section in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        if section:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert section in [
                re.sub(r"[^\w -]", "", x).replace(" ", "-").lower() for x in headings
            ]


@pytest.mark.parametrize(("k", "gc"), [(4, 0.33), (6, 0.33), (6, 0.5), (8, 0.5)])
def test_word_matches_are_those_of_simulated_pairs(run, k, gc):
    names, rng = run(recipe("D2")), np.random.default_rng(0)
    shares, pairs = np.array([1 - gc, gc, gc, 1 - gc]) / 2, 8000
    a, b = (rng.choice(4, (pairs, size), p=shares) for size in (300, 200))
    in_a, in_b = (sliding_window_view(x, k, axis=1) @ 4 ** np.arange(k) for x in (a, b))
    matches = np.array([np.sum(x[:, None] == y) for x, y in zip(in_a, in_b, strict=True)])
    for i in range(20):
        texts = ["".join(map(str, x[i])) for x in (a, b)]
        assert names["word_matches"](*texts, k) == matches[i]
    null = names["unrelated"](300, 200, k, shares)
    # Each within four standard errors.
    assert abs(matches.mean() - null.mean()) < 4 * null.std() / np.sqrt(pairs)
    squares = (matches - null.mean()) ** 2
    assert abs(squares.mean() - null.var()) < 4 * squares.std() / np.sqrt(pairs)
    assert 0.025 < np.mean(null.sf(matches - 1) < 0.05) < 0.065


def test_the_fill_rate_is_that_of_a_simulated_shelf(run):
    names, weeks = run(recipe("Spare parts")), 200_000
    demand = clustered_counts(np.random.default_rng(0), names["lam"], names["p"], (weeks, 3))
    promised = names["fill_rate"](names["stock"])
    assert_allclose(simulated_fill_rate(names["stock"], demand, 4), promised, atol=0.004)
    assert np.all((names["fill_rate"](names["stock"] - 1) < 0.95) & (promised >= 0.95))


def test_total_claims_are_those_of_direct_convolution(run):
    names = run(recipe("Insurance"))
    total, of_n_claims = np.zeros(1000), np.eye(1000)[0]
    for chance in masses(3, 0.25, 100):
        total += chance * of_n_claims
        of_n_claims = np.convolve(of_n_claims, names["sizes"])[:1000]
    assert_allclose(names["total"], total[: names["grid"].size], atol=1e-14)
    assert_allclose(names["premium"], np.maximum(np.arange(1000) - 12, 0) @ total, rtol=1e-10)


@pytest.mark.parametrize("sizes", ["[0, 0.333, 0.333, 0.333]", "[0, 0.5, 0.500001]"])
def test_chances_of_sizes_that_do_not_add_up_are_refused(run, sizes):
    *opening, (code, shown) = recipe("Insurance")
    with pytest.raises(ValueError, match="must add up to 1"):
        run([*opening, (re.sub(r"sizes = \[.*\]", f"sizes = {sizes}", code), shown)])


def test_over_and_under(run):
    names = run(recipe("Sport"))
    up_to = np.cumsum(masses(10.2 * 8 / 9, 1 / 9, 11))
    assert_allclose([1 - names["over"], names["under"]], up_to[[[9, 10, 10], [9, 9, 10]]])


def test_the_zero_inflated_fit_is_the_maximum(run):
    names = run(recipe("Your own model"))
    table = np.bincount(names["counts"])

    def cost(params):
        chances = (1 - params[0]) * masses(*params[1:], table.size - 1)
        chances[0] += params[0]
        return -table @ np.log(chances)

    best = minimize(cost, [0.2, 4, 0.3], method="Nelder-Mead", tol=1e-9)
    assert_allclose(names["best"].x, best.x, rtol=1e-5)


def test_jax(run):
    jax = pytest.importorskip("jax")
    logpmf, k = run(recipe("JAX"))["logpmf"], np.arange(6)

    def exact(lam, p):
        return sum(map(mp.log, exact_masses(lam, p, 5)))

    gradient = jax.grad(lambda lam, p: logpmf(k, lam, p).sum(), argnums=(0, 1))
    got = jax.jit(jax.vmap(gradient, in_axes=(0, None)))(np.array([2.0, 30.0]), 0.3)
    with mp.workdps(40):
        want = [[mp.diff(exact, (lam, 0.3), by) for lam in (2, 30)] for by in [(1, 0), (0, 1)]]
    assert_allclose(got, np.array(want, dtype=float), rtol=1e-12)


def test_many_fits_over_a_dask_array_are_those_of_one_call(run):
    names = run(BLOCK.findall((ROOT / "docs" / "fitting.md").read_text("utf-8")))
    assert names["genes"].numblocks == (4, 1)
    assert_array_equal(names["params"].T, fit_mle(names["table"], axis=1).params)


def test_the_files_on_the_path_of_a_call_exist():
    page = (ROOT / "docs" / "development.md").read_text("utf-8")
    names = re.findall(r"`([\w/]+\.py)`", page.partition("| Beside them")[0])
    assert len(names) > 15
    assert not [name for name in names if not any(ROOT.glob(f"polyaaeppli_scipy/**/{name}"))]
