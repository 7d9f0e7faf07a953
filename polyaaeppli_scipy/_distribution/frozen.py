"""The distribution with its parameters fixed."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Values, as_array
from .._docstrings import fill_docstring
from .._pickling import pickled_from
from . import scipy_private

if TYPE_CHECKING:
    from .gen import PolyaAeppliGen


@pickled_from("polyaaeppli_scipy")
class PolyaAeppliFrozen(scipy_private.Frozen):
    """A Pólya-Aeppli distribution with its parameters fixed. Call `polyaaeppli` to get one.

    It has the methods of `polyaaeppli`, without their `lam`, `p` and `loc`. For those that it
    inherits from SciPy, such as `cdf`, see the help of the same method of `polyaaeppli`.

    Parameters
    ----------
    dist : PolyaAeppliGen
        The distribution to freeze.
    *args, **kwds : array_like
        Its `lam`, `p` and `loc`.

    Examples
    --------
    >>> from polyaaeppli_scipy import polyaaeppli
    >>> polyaaeppli(2, 0.3)
    polyaaeppli(lam=2, p=0.3)
    """

    dist: PolyaAeppliGen
    args: tuple[Any, ...]
    kwds: dict[str, Any]

    def __init__(self, dist: PolyaAeppliGen, *args: ArrayLike, **kwds: ArrayLike) -> None:
        if not dist._is_plain():
            super().__init__(dist, *args, **kwds)
            return
        # SciPy would construct a new distribution, which takes a hundred times as long as a copy.
        scipy_private.split_arguments(dist, args, kwds)  # raises for a bad call
        self.dist, self.args, self.kwds = scipy_private.quick_copy(dist), args, kwds
        self.a, self.b = 0, np.inf

    def __repr__(self) -> str:
        shapes, loc = scipy_private.split_arguments(self.dist, self.args, self.kwds)
        given = dict(zip(str(self.dist.shapes).split(", "), shapes, strict=True))
        if np.ndim(loc) or str(loc) != "0":
            given["loc"] = loc
        shown = [f"{name}={_brief(value)}" for name, value in given.items()]
        return f"{self.dist.name}({', '.join(shown)})"

    @fill_docstring
    def ilogcdf(self, logq: ArrayLike) -> Values:
        """Return the smallest k with ``logcdf(k) >= logq``: `ppf` from a log probability.

        Parameters
        ----------
        %(logq)s

        Returns
        -------
        %(counts)s

        Examples
        --------
        >>> from polyaaeppli_scipy import polyaaeppli
        >>> print(polyaaeppli(2, 0.3).ilogcdf(-0.7))
        2.0
        """
        return self.dist.ilogcdf(logq, *self.args, **self.kwds)

    @fill_docstring
    def ilogsf(self, logq: ArrayLike) -> Values:
        """Return the smallest k with ``logsf(k) <= logq``: `isf` from a log probability.

        Parameters
        ----------
        %(logq)s

        Returns
        -------
        %(counts)s

        Examples
        --------
        >>> from polyaaeppli_scipy import polyaaeppli
        >>> print(polyaaeppli(2, 0.3).ilogsf(-1078))
        1000.0
        """
        return self.dist.ilogsf(logq, *self.args, **self.kwds)

    @fill_docstring
    def pgf(self, z: ArrayLike) -> Values:
        """Return the probability generating function: the mean of ``z**X``.

        Parameters
        ----------
        z : array_like
            Real or complex points.

        Returns
        -------
        %(pgf_values)s

        Raises
        ------
        %(other_law)s

        Examples
        --------
        >>> from polyaaeppli_scipy import polyaaeppli
        >>> polyaaeppli(2, 0.3).pgf([0, 1, 4])
        array([0.13533528, 1.        ,        inf])
        """
        return self.dist.pgf(z, *self.args, **self.kwds)

    @fill_docstring
    def loss(self, k: ArrayLike, *, order: int = 1) -> Values:
        """Return the mean of ``max(X - k, 0)``: a mean shortage, or a stop-loss premium.

        Parameters
        ----------
        %(k)s
        %(loss_order)s

        Returns
        -------
        float or ndarray
            The losses, or NaN where the parameters are invalid.

        Raises
        ------
        ValueError
            If `order` is not 1 or 2.
        %(other_law)s

        Examples
        --------
        >>> from polyaaeppli_scipy import polyaaeppli
        >>> polyaaeppli(2, 0.3).loss([0, 5])
        array([2.85714286, 0.29544257])
        """
        return self.dist.loss(k, *self.args, order=order, **self.kwds)

    @fill_docstring
    def mode(self) -> Values:
        """Return the least count with the greatest mass.

        Returns
        -------
        %(counts)s

        Raises
        ------
        %(other_law)s

        Examples
        --------
        >>> from polyaaeppli_scipy import polyaaeppli
        >>> print(polyaaeppli(2, 0.3).mode())
        1.0
        """
        return self.dist.mode(*self.args, **self.kwds)

    @fill_docstring
    def logpmf_grad(self, k: ArrayLike) -> tuple[Values, Values]:
        """Return the derivatives of `logpmf` with respect to `lam` and to `p`.

        Parameters
        ----------
        %(k)s

        Returns
        -------
        %(gradient)s

        Raises
        ------
        %(other_law)s

        Examples
        --------
        >>> from polyaaeppli_scipy import polyaaeppli
        >>> print(*polyaaeppli(2, 0.3).logpmf_grad([0, 1]))
        [-1.  -0.5] [ 0.         -1.42857143]
        """
        return self.dist.logpmf_grad(k, *self.args, **self.kwds)


def _brief(value: ArrayLike) -> str:
    """Return a parameter as text on one line, with the middle of a long array left out."""
    if np.ndim(value) == 0:
        return str(value)
    return " ".join(np.array2string(as_array(value), separator=", ", threshold=6).split())
