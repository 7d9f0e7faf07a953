"""High-precision values by Cauchy's integral, in mpmath. No code is shared with the kernels.

With N ~ Poisson(lam), B ~ Binomial(k, 1 - p) and D = N - B, the cdf is Pr(D <= 0) and the mass
is (lam / k) Pr(D = -1). Both are integrals of D's generating function around a circle, on which
the midpoint rule converges geometrically. Good to 25 digits; test_oracle.py checks that.
"""

from functools import cache
from types import SimpleNamespace

import numpy as np
from mpmath import mp, mpf

NAMES = ("pmf", "logpmf", "cdf", "logcdf", "sf", "logsf")


def _integrate(k, lam, p):
    """The mass, a tail, and whether it is the upper one."""
    q = 1 - p
    radius = 2 * k / (lam + mp.sqrt(lam * lam + 4 * lam * p * k / q))
    clusters = lam * radius
    sd = mp.sqrt(clusters * (2 - clusters / k))
    upper, clearance = radius > 1, min(6 / sd, 1)
    if abs(mp.log(radius)) < clearance:  # keep away from the tail's pole at 1
        radius = mp.exp(clearance if upper else -clearance)
    half_turn = int(10 * sd) + 60
    # With a tiny fraction of a cluster, the integrand is nearly a constant that cancels.
    with mp.extradps(max(0, int(-mp.log10(clusters)))):
        peak = lam * (radius - 1) + k * mp.log(p + q / radius)
        mass = tail = 0
        for j in range(half_turn):
            w = radius * mp.expjpi((j + mpf(0.5)) / half_turn)
            exponent = lam * (w - 1) + k * mp.log(p + q / w) - peak
            value = mp.exp(exponent)
            mass += (value * w).real
            tail += (value / (w - 1)).real
            if exponent.real < -100:
                break
    scale = mp.exp(peak) / half_turn
    return mass * scale * lam / k, abs(tail) * scale, upper


def exact(k, lam, p, digits=60):
    """The six functions at one point with lam > 0, by name."""
    with mp.workdps(digits + int(mp.log10(1 + mpf(k) + mpf(lam)))):
        k, lam, p = mpf(k), mpf(lam), mpf(p)
        if k == 0:
            mass, upper = mp.exp(-lam), lam < 1
            log_mass, tail = -lam, -mp.expm1(-lam) if upper else mass
        else:
            mass, tail, upper = _integrate(k, lam, p)
            log_mass = mp.log(mass)
        direct, other = (tail, mp.log(tail)), (1 - tail, mp.log1p(-tail))
        tails = other + direct if upper else direct + other
        return dict(zip(NAMES, (mass, log_mass, *tails), strict=True))


def exact_masses(lam, p, size):
    """Evans's recurrence, at a precision that makes its subtraction harmless."""
    lam, p = mpf(lam), mpf(p)
    masses = [mp.exp(-lam), lam * (1 - p) * mp.exp(-lam)]
    for k in range(1, size):
        masses.append(
            ((lam * (1 - p) + 2 * p * k) * masses[k] - p * p * (k - 1) * masses[k - 1]) / (k + 1)
        )
    return masses


def exact_table(k, lam, p):
    rows = [exact(*map(float, point)) for point in np.broadcast(k, lam, p)]
    return {name: [row[name] for row in rows] for name in NAMES}


def error_units(got, want):
    """Relative errors in units of 2**-52 max(1, -log |value|), which allows for the rounding of
    an exponent and nothing else. A value below 1e-300 only has to be that small."""

    def units(value, true):
        size = abs(true)
        if size < 1e-300:
            return 0.0 if abs(value) < 1e-299 else np.inf
        error = abs(mpf(value) - true) / size / max(1, -mp.log(size))
        return np.inf if mp.isnan(error) else float(error) * 2.0**52

    with mp.workdps(40):
        return np.array([units(float(g), w) for g, w in zip(got, want, strict=True)])


def exact_cell(low, high, lam, p):
    """The log chance of the counts from low to high, which may be infinite."""
    if low == high:
        return exact(low, lam, p)["logpmf"]
    if low == 0 or high == np.inf:
        return exact(high, lam, p)["logcdf"] if low == 0 else exact(low - 1, lam, p)["logsf"]
    before, last = exact(low - 1, lam, p), exact(high, lam, p)
    return mp.log(last["cdf"] - before["cdf"] if last["cdf"] < 0.5 else before["sf"] - last["sf"])


def exact_derivatives(log_chance, lam, p, step):
    """Those of `log_chance(lam, p)` by the log of the mean and by p, once and then twice.

    By forward differences at the caller's precision, in the order of `Derivatives`.
    """
    h = mpf(step)

    def at(i, j):
        rate = lam / (1 - mpf(p)) * mp.exp(i * h) * (1 - mpf(p) - j * h)
        return log_chance(rate, p + j * h)

    here, right, up = at(0, 0), at(1, 0), at(0, 1)
    first = [(right - here) / h, (up - here) / h]
    second = [at(2, 0) - 2 * right + here, at(1, 1) - right - up + here, at(0, 2) - 2 * up + here]
    return np.array([*first, *(difference / h**2 for difference in second)], dtype=float)


@mp.workdps(60)
def exact_expansion(loglik, fit, step):
    """`loglik(lam, p)` at a fit, its gradient, Newton's step and the inverse of the information.

    By central differences over `step` standard errors.
    """
    steps = [mpf(error) * mpf(step) for error in fit.stderr]

    @cache
    def at(i, j):
        return loglik(fit.params.lam + i * steps[0], fit.params.p + j * steps[1])

    score = mp.matrix([at(1, 0) - at(-1, 0), at(0, 1) - at(0, -1)]) / 2
    mixed = (at(1, 1) + at(-1, -1) - at(1, -1) - at(-1, 1)) / 4
    straight = [at(1, 0) + at(-1, 0) - 2 * at(0, 0), at(0, 1) + at(0, -1) - 2 * at(0, 0)]
    inverse = -(mp.matrix([[straight[0], mixed], [mixed, straight[1]]]) ** -1)
    return SimpleNamespace(
        loglik=float(at(0, 0)),
        gradient=np.array([score[i] / steps[i] for i in (0, 1)], dtype=float),
        to_maximum=np.array((mp.diag(steps) * inverse * score).tolist(), dtype=float).ravel(),
        cov=np.array((mp.diag(steps) * inverse * mp.diag(steps)).tolist(), dtype=float),
    )
