"""The kernels in NumPy. Read `recurrence` first, then its anchors, `sums` and `circle`.

Each function here takes flat float64 arrays, and `as_kernel` gives it the manners of a ufunc.
"""

from ..._arguments import Floats
from . import tables, values
from .broadcast import as_kernel


def pmf(k: Floats, lam: Floats, p: Floats) -> Floats:
    return tables.evaluate(values.mass, k, lam, p, log=False)


def logpmf(k: Floats, lam: Floats, p: Floats) -> Floats:
    return tables.evaluate(values.mass, k, lam, p, log=True)


def cdf(k: Floats, lam: Floats, p: Floats) -> Floats:
    return tables.evaluate(values.tail, k, lam, p, upper=False, log=False)


def logcdf(k: Floats, lam: Floats, p: Floats) -> Floats:
    return tables.evaluate(values.tail, k, lam, p, upper=False, log=True)


def sf(k: Floats, lam: Floats, p: Floats) -> Floats:
    return tables.evaluate(values.tail, k, lam, p, upper=True, log=False)


def logsf(k: Floats, lam: Floats, p: Floats) -> Floats:
    return tables.evaluate(values.tail, k, lam, p, upper=True, log=True)


def ppf(q: Floats, lam: Floats, p: Floats) -> Floats:
    return tables.invert(q, lam, p, upper=False, log=False)


def ilogcdf(logq: Floats, lam: Floats, p: Floats) -> Floats:
    return tables.invert(logq, lam, p, upper=False, log=True)


def isf(q: Floats, lam: Floats, p: Floats) -> Floats:
    return tables.invert(q, lam, p, upper=True, log=False)


def ilogsf(logq: Floats, lam: Floats, p: Floats) -> Floats:
    return tables.invert(logq, lam, p, upper=True, log=True)


def mean_score(k: Floats, lam: Floats, p: Floats) -> Floats:
    return tables.evaluate(values.score, k, lam, p, by_p=False)


def p_score(k: Floats, lam: Floats, p: Floats) -> Floats:
    return tables.evaluate(values.score, k, lam, p, by_p=True)


_FUNCTIONS = [pmf, logpmf, cdf, logcdf, sf, logsf, ppf, ilogcdf, isf, ilogsf, mean_score, p_score]
kernels = {function.__name__: as_kernel(function) for function in _FUNCTIONS}
