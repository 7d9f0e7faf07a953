"""The Pólya-Aeppli functions as NumPy ufuncs of ``(x, lam, p)``, in float64.

They return what the methods of `polyaaeppli` do at ``loc=0``. They take ``out=`` and ``where=``,
keep pandas, xarray and Dask containers, pickle, and release the GIL.

>>> from polyaaeppli_scipy import ufuncs
>>> ufuncs.sf([0, 1], 0.5, 0.3)
array([0.39346934, 0.18118361])
"""

import contextlib as _contextlib

from ._extension import kernels as _kernels

__all__ = ["cdf", "ilogcdf", "ilogsf", "isf", "logcdf", "logpmf", "logsf", "pmf", "ppf", "sf"]

pmf = _kernels["pmf"]
logpmf = _kernels["logpmf"]
cdf = _kernels["cdf"]
logcdf = _kernels["logcdf"]
sf = _kernels["sf"]
logsf = _kernels["logsf"]
ppf = _kernels["ppf"]
isf = _kernels["isf"]
ilogcdf = _kernels["ilogcdf"]
ilogsf = _kernels["ilogsf"]

# Tell pickle where they live. Before NumPy 2.2 it has to search the loaded modules.
with _contextlib.suppress(AttributeError):
    for _name in __all__:
        _kernels[_name].__module__ = __name__
