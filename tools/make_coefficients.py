"""Write the accelerator's coefficients.h: `python tools/make_coefficients.py`.

The notation is that of docs/method.md. About the saddle point, with x = v - 1 and b = 2 - s,
the exponent of the integrand is

    F = n * sum((-x)**j * (1 - s**(j - 1) / j), j >= 2) = size * y**2 / 2,    size = n * b**3.

Each row of a series is a polynomial in s, refitted at the least degree that its weight in the
result allows.
"""

import textwrap
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
from mpmath import mp, mpf
from numpy.typing import NDArray

HEADER = Path(__file__).parents[1] / "polyaaeppli_scipy/_kernels/c/math/coefficients.h"
# Each tier serves from this many clusters up. The series are asymptotic: from 24 clusters they
# reach TOLERANCE within ORDER terms. Each later tier saves about four rows of the tail's series.
TIERS = (24, 48, 128, 1024, 65536)
MOST_TERMS = 128  # of a sum over clusters
NEAR = 3.5  # standard deviations within which the pole is divided out from the top down
MILLS_CENTRE = 4  # the z that maps to the middle of the fit
TOLERANCE = 2.0**-55  # a quarter of a double's rounding
ORDER, NODES = 36, 80  # terms derived for each series, and points at which each row is fitted

Values = NDArray[np.object_]


def chebyshev_nodes() -> Values:
    return np.array([mp.cospi((i + mpf(0.5)) / NODES) for i in range(NODES)])


def fit(values: Values, weight: Values, tolerance: float) -> list[float]:
    """The shortest weighted least-squares polynomial, on the nodes, within the tolerance."""
    x = chebyshev_nodes()
    residual, result = values * weight, np.zeros(NODES, dtype=object)
    basis: list[tuple[Values, Values]] = []
    column, powers = weight, np.array([mpf(1)] + [mpf(0)] * (NODES - 1))
    while not basis or max(abs(residual)) > tolerance:
        for other, other_powers in basis:
            overlap = column @ other
            column, powers = column - other * overlap, powers - other_powers * overlap
        norm = mp.sqrt(column @ column)
        column, powers = column / norm, powers / norm
        basis.append((column, powers))
        overlap = residual @ column
        residual, result = residual - column * overlap, result + powers * overlap
        column, powers = column * x, np.roll(powers, 1)
    return [float(mp.chop(c, 1e-50)) for c in result[: len(basis)]]


def power(series: Sequence[mpf], exponent: mpf) -> list[mpf]:
    """A power of a series that starts with 1, by J. C. P. Miller's recurrence."""
    result = [mpf(1)]
    for m in range(1, len(series)):
        terms = (((exponent + 1) * j - m) * series[j] * result[m - j] for j in range(1, m + 1))
        result.append(mp.fsum(terms) / m)
    return result


def series_at(s: mpf) -> tuple[list[mpf], list[mpf], list[mpf]]:
    """The path x / b in powers of y, then the mass and (m - n) / (1 - s) in powers of 1 / size."""
    b = 2 - s
    shape = [(-b) ** j * 2 * (1 - s ** (j + 1) / (j + 2)) / b for j in range(ORDER)]
    # Lagrange inversion: [y^m] g(x) dx/dy = [x^m] g(x) shape(x)^(-(m + 1) / 2).
    kernels = [power(shape[: m + 1], -mpf(m + 1) / 2) for m in range(ORDER)]

    def integral(exponent: int) -> list[mpf]:
        g = [mp.binomial(exponent, j) * b**j for j in range(ORDER)]
        return [
            (-1) ** (m // 2) * mp.fac2(m - 1) * mp.fdot(g[: m + 1], kernels[m][::-1])
            for m in range(0, ORDER, 2)
        ]

    mass = integral(-2)
    ratio = np.convolve(integral(-3), power(mass, mpf(-1)))[: len(mass)]
    m_less_n = [(c / b**3 + (j == 0)) / (1 - s) for j, c in enumerate(ratio[1:])]
    return [kernel[-1] / len(kernel) for kernel in kernels], mass, m_less_n


def array(declaration: str, values: Sequence[float]) -> str:
    body = textwrap.indent(textwrap.fill(", ".join(map(repr, values)), 96), "    ")
    return f"static const {declaration}[] = {{\n{body}}};\n"


def series_table(name: str, rows: Values, weight: Callable[[int, Values], Values]) -> str:
    """Rows as one flat array with their starts, and the number of rows that each tier needs."""
    b = (3 - chebyshev_nodes()) / 2
    needed = []
    for clusters in TIERS:
        sizes = [max(abs(row * weight(j, clusters * b**3))) for j, row in enumerate(rows)]
        needed.append(1 + max(j for j, size in enumerate(sizes) if size > TOLERANCE))
    if needed[0] == len(rows):
        raise ValueError(f"{name} has not converged: raise ORDER")
    fits = [fit(rows[j], weight(j, TIERS[0] * b**3), TOLERANCE) for j in range(needed[0])]
    return (
        f"enum {{ {name}_MOST_ROWS = {needed[0]} }};\n"
        + array(f"int {name}_ROWS", needed)
        + array(f"int {name}_START", np.cumsum([0, *map(len, fits)]).tolist())
        + array(f"double {name}", [c for row in fits for c in row])
    )


def mills_table() -> str:
    z = MILLS_CENTRE * (1 + chebyshev_nodes()) / (1 - chebyshev_nodes())
    values = np.array([mp.ncdf(-t) / mp.npdf(t) * (t + 1) for t in z])
    return array("double MILLS", fit(values, 1 / values, TOLERANCE))


def normal_quantile_table() -> str:
    def ratio(t: mpf) -> mpf:
        return mp.findroot(lambda z: mp.log(mp.ncdf(-z)) + t * t / 2, t) / t

    values = np.array([ratio(((x + 1) / 2) ** -2) for x in chebyshev_nodes()])
    return array("double NORMAL_QUANTILE", fit(values, values**0, 1e-9))


def path_weight(j: int, size: Values) -> Values:
    """The larger of y**j at the pole and its Gaussian moment."""
    return size ** (-mpf(j) / 2) * max(NEAR**j, mp.fac2(j + 1))


@mp.workdps(70)
def header() -> str:
    at_nodes = [series_at((x + 1) / 2) for x in chebyshev_nodes()]
    path, mass, m_less_n = (np.array(rows).T for rows in zip(*at_nodes, strict=True))
    return "\n".join([
        "/* Written by tools/make_coefficients.py. Polynomials are in rising powers. */",
        "#pragma once\n",
        "/* Standard deviations within which the pole is divided out from the top down. */",
        f"static const double NEAR_POLE = {NEAR};\n",
        "/* Each tier serves from this many clusters up. With fewer, the series stop short. */",
        f"enum {{ TIERS = {len(TIERS)} }};",
        array("double TIER_CLUSTERS", TIERS),
        "/* Row j, a polynomial in 2 s - 1, multiplies y^(j + 1). */",
        series_table("PATH", path, path_weight),
        "/* Row j, a polynomial in 2 s - 1, multiplies size^-j. */",
        series_table("MASS", mass, lambda j, size: size**-j),
        series_table("M_LESS_N", m_less_n, lambda j, size: size**-j),
        "/* (z + 1) times Mills' ratio, in (z - MILLS_CENTRE) / (z + MILLS_CENTRE). */",
        f"static const double MILLS_CENTRE = {MILLS_CENTRE};",
        mills_table(),
        "/* z / t for the normal tail exp(-t^2 / 2), t >= 1, in 2 / sqrt(t) - 1. */",
        normal_quantile_table(),
        "/* The sums over clusters would wait on these: j, 1 / j and 1 / ((j - 1) j). */",
        f"enum {{ MOST_TERMS = {MOST_TERMS} }}; /* a third more than the most clusters need */",
        array("double WHOLE", terms := range(MOST_TERMS + 2)),
        array("double PER", [1 / j if j else 0 for j in terms]),
        array("double PER_PAIR", [1 / ((j - 1) * j) if j > 1 else 0 for j in terms]),
    ])  # fmt: skip


if __name__ == "__main__":
    HEADER.write_text(header())
