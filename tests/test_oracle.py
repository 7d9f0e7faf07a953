"""The oracle against the definition, summed term by term, and against mpmath's Poisson tails."""

import pytest
from mpmath import mp, mpf
from oracle import error_units, exact


def defined_mass(k, lam, p):
    terms = (
        lam**j / mp.factorial(j) * mp.binomial(k - 1, j - 1) * p ** (k - j) * (1 - p) ** j
        for j in range(1, k + 1)
    )
    return mp.exp(-lam) * (mp.fsum(terms) if k else 1)


@pytest.mark.parametrize(
    ("k", "lam", "p"),
    [(0, 0.1, 0.3), (1, 0.5, 0.3), (4, 2, 0.5), (60, 8, 0.2), (9, 1e-90, 0.9), (40, 300, 0)],
)
def test_against_the_definition(k, lam, p):
    values = exact(k, lam, p)
    with mp.workdps(150):
        masses = [defined_mass(i, mpf(lam), mpf(p)) for i in range(k + 1)]
        for name, want in {"pmf": masses[-1], "cdf": sum(masses), "sf": 1 - sum(masses)}.items():
            assert abs(values[name] / want - 1) < 1e-25
            assert abs(values["log" + name] / mp.log(want) - 1) < 1e-25


@pytest.mark.parametrize("k", [9_000, 10_000, 10_001, 10_500])
def test_against_the_incomplete_gamma_function(k):
    with mp.workdps(50):
        want = mp.gammainc(k + 1, 10_000, regularized=True)
        assert abs(exact(k, 10_000, 0)["cdf"] / want - 1) < 1e-25


def test_errors_are_counted_in_units():
    got = [1 + 3 * 2.0**-52, float("nan"), 1e-200, 0.0]
    want = [mpf(1), mpf(1), mpf("1e-400"), mpf("1e-400")]
    assert error_units(got, want).tolist() == [3, float("inf"), float("inf"), 0]
