"""The Pólya-Aeppli functions as NumPy ufuncs of ``(x, lam, p)``, in float64.

They return what the methods of `polyaaeppli` do at ``loc=0``. They take ``out=`` and ``where=``,
keep pandas, polars, xarray and Dask containers, and pickle. Without the compiled kernels they are
ordinary functions that do the same.

>>> from polyaaeppli_scipy import ufuncs
>>> ufuncs.sf([0, 1], 0.5, 0.3)
array([0.39346934, 0.18118361])
"""

from . import _docstrings, _kernels

__all__ = ["cdf", "ilogcdf", "ilogsf", "isf", "logcdf", "logpmf", "logsf", "pmf", "ppf", "sf"]

_PARTS = _docstrings.SHARED | {
    "others": """\
lam : array_like
    The rate of clusters: finite, and at least 0.
p : array_like
    The chance that a cluster goes on: at least 0, and below 1. These three go by position.
out : ndarray, optional
    The array to write the result into.
where : array_like of bool, optional
    The entries to compute.
**options
    NumPy's `dtype`, `casting`, `order` and `subok`. The dtype can only be float64.""",
}


def _publish(name: str, docstring: str) -> _kernels.Kernel:
    """Return the chosen kernel, with its help and the path by which it pickles."""
    kernel = _kernels.kernels[name]
    try:
        kernel.__module__ = __name__
        kernel.__doc__ = _docstrings.filled(docstring, _PARTS)
    except AttributeError:
        # Before NumPy 2.2 a ufunc keeps its short help, and pickle searches the modules for it.
        pass
    return kernel


pmf = _publish(
    "pmf",
    """Return the probability of exactly `k`.

    Parameters
    ----------
    %(k)s
    %(others)s

    Returns
    -------
    %(probabilities)s

    Examples
    --------
    >>> from polyaaeppli_scipy import ufuncs
    >>> ufuncs.pmf([0, 1, 5], 2, 0.3)
    array([0.13533528, 0.1894694 , 0.08134174])
    """,
)

logpmf = _publish(
    "logpmf",
    """Return the log of `pmf`, which is accurate also where `pmf` underflows.

    Parameters
    ----------
    %(k)s
    %(others)s

    Returns
    -------
    %(logs)s

    Examples
    --------
    >>> from polyaaeppli_scipy import ufuncs
    >>> ufuncs.logpmf([0, 1000], 2, 0.3)
    array([   -2.        , -1077.71782904])
    """,
)

cdf = _publish(
    "cdf",
    """Return the probability of `k` or fewer.

    Parameters
    ----------
    %(k)s
    %(others)s

    Returns
    -------
    %(probabilities)s

    Examples
    --------
    >>> from polyaaeppli_scipy import ufuncs
    >>> ufuncs.cdf([2, 4], 2, 0.3)
    array([0.51427408, 0.79108886])
    """,
)

logcdf = _publish(
    "logcdf",
    """Return the log of `cdf`, which is accurate also where `cdf` underflows or rounds to 1.

    Parameters
    ----------
    %(k)s
    %(others)s

    Returns
    -------
    %(logs)s

    Examples
    --------
    >>> from polyaaeppli_scipy import ufuncs
    >>> ufuncs.logcdf([100], 2, 0.3)
    array([-3.23530037e-38])
    """,
)

sf = _publish(
    "sf",
    """Return the probability of more than `k`.

    Parameters
    ----------
    %(k)s
    %(others)s

    Returns
    -------
    %(probabilities)s

    Examples
    --------
    >>> from polyaaeppli_scipy import ufuncs
    >>> ufuncs.sf([2, 4], 2, 0.3)
    array([0.48572592, 0.20891114])
    """,
)

logsf = _publish(
    "logsf",
    """Return the log of `sf`, which is accurate also where `sf` underflows or rounds to 1.

    Parameters
    ----------
    %(k)s
    %(others)s

    Returns
    -------
    %(logs)s

    Examples
    --------
    >>> from polyaaeppli_scipy import ufuncs
    >>> ufuncs.logsf([1000], 2, 0.3)
    array([-1078.46721475])
    """,
)

ppf = _publish(
    "ppf",
    """Return the smallest k with ``cdf(k) >= q``: -1 at 0, and infinity at 1.

    Parameters
    ----------
    %(q)s
    %(others)s

    Returns
    -------
    %(counts)s

    Examples
    --------
    >>> from polyaaeppli_scipy import ufuncs
    >>> ufuncs.ppf([0.5, 0.95], 2, 0.3)
    array([2., 7.])
    """,
)

isf = _publish(
    "isf",
    """Return the smallest k with ``sf(k) <= q``: -1 at 1, and infinity at 0.

    Parameters
    ----------
    %(q)s
    %(others)s

    Returns
    -------
    %(counts)s

    Examples
    --------
    >>> from polyaaeppli_scipy import ufuncs
    >>> ufuncs.isf([0.05, 1e-20], 2, 0.3)
    array([ 7., 59.])
    """,
)

ilogcdf = _publish(
    "ilogcdf",
    """Return the smallest k with ``logcdf(k) >= logq``: `ppf` from a log probability.

    Parameters
    ----------
    %(logq)s
    %(others)s

    Returns
    -------
    %(counts)s

    Examples
    --------
    >>> from polyaaeppli_scipy import ufuncs
    >>> ufuncs.ilogcdf([-0.7], 2, 0.3)
    array([2.])
    """,
)

ilogsf = _publish(
    "ilogsf",
    """Return the smallest k with ``logsf(k) <= logq``: `isf` from a log probability.

    Parameters
    ----------
    %(logq)s
    %(others)s

    Returns
    -------
    %(counts)s

    Examples
    --------
    >>> from polyaaeppli_scipy import ufuncs
    >>> ufuncs.ilogsf([-1078], 2, 0.3)
    array([1000.])
    """,
)

# The derivatives of logpmf by the log of the mean with p held, and by p with the mean held.
_mean_score = _kernels.kernels["mean_score"]
_p_score = _kernels.kernels["p_score"]
