"""The Pólya-Aeppli functions as NumPy ufuncs of ``(x, lam, p)``, in float64.

They return what the methods of `polyaaeppli` do at ``loc=0``. They take ``out=`` and ``where=``,
keep pandas, xarray and Dask containers, and pickle. Without the compiled kernels they are ordinary
functions that do the same.

>>> from polyaaeppli_scipy import ufuncs
>>> ufuncs.sf([0, 1], 0.5, 0.3)
array([0.39346934, 0.18118361])
"""

from . import _kernels

__all__ = ["cdf", "ilogcdf", "ilogsf", "isf", "logcdf", "logpmf", "logsf", "pmf", "ppf", "sf"]

pmf = _kernels.publish("pmf")
logpmf = _kernels.publish("logpmf")
cdf = _kernels.publish("cdf")
logcdf = _kernels.publish("logcdf")
sf = _kernels.publish("sf")
logsf = _kernels.publish("logsf")
ppf = _kernels.publish("ppf")
isf = _kernels.publish("isf")
ilogcdf = _kernels.publish("ilogcdf")
ilogsf = _kernels.publish("ilogsf")

# The derivatives of logpmf by the log of the mean with p held, and by p with the mean held.
_mean_score = _kernels.kernels["mean_score"]
_p_score = _kernels.kernels["p_score"]
