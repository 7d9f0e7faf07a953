"""The kernels in NumPy. Read `recurrence` first, then its anchors, `sums` and `circle`."""

from functools import partial

from . import tables, values
from .broadcast import as_kernel
from .quantiles import quantile

_methods: dict[str, tables.Method] = {
    "pmf": partial(tables.at_counts, partial(values.mass, log=False)),
    "logpmf": partial(tables.at_counts, partial(values.mass, log=True)),
    "mean_score": partial(tables.at_counts, partial(values.score, which=0)),
    "p_score": partial(tables.at_counts, partial(values.score, which=1)),
}
for _tail_name, _quantile_name, _upper, _log in [
    ("cdf", "ppf", False, False),
    ("logcdf", "ilogcdf", False, True),
    ("sf", "isf", True, False),
    ("logsf", "ilogsf", True, True),
]:
    _tail, _quantile = (partial(f, upper=_upper, log=_log) for f in (values.tail, quantile))
    _methods[_tail_name] = partial(tables.at_counts, _tail)
    _methods[_quantile_name] = partial(tables.at_levels, _quantile, _tail, -1 if _upper else 1)

kernels = {name: as_kernel(name, method) for name, method in _methods.items()}
