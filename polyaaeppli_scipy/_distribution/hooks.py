"""`PolyaAeppliGen`: SciPy's hooks, over the kernels."""

# SciPy's stubs give each hook any shapes, as ``*args``. A distribution's own must name theirs.
# mypy: disable-error-code="override"

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import ufuncs
from .._arguments import Floats, Mask, as_floats, as_shapes
from .._checks import are_valid
from .._formulas import draws, moments
from .._formulas.entropy import entropy
from .._pickling import pickled_from
from .instance import Instance
from .scipy_private import ShapeInfo
from .shortcuts import run


@pickled_from("polyaaeppli_scipy")
class PolyaAeppliGen(Instance, stock=True):
    """The Pólya-Aeppli, or geometric compound Poisson, distribution.

    It counts events that come in clusters. The number of clusters is Poisson with rate `lam`.
    Each cluster has one event, and after each event goes on with chance `p`. So ``P(0)`` is
    ``exp(-lam)`` and, for k of 1 or more, ``P(k)`` is the sum over j from 1 to k of ::

        exp(-lam) * lam**j / j! * C(k - 1, j - 1) * p**(k - j) * (1 - p)**j

    The mean is ``lam / (1 - p)`` and the variance is ``lam * (1 + p) / (1 - p)**2``.

    Parameters
    ----------
    lam : array_like
        The rate of clusters: finite, and at least 0. At 0 all the mass is at 0.
    p : array_like
        The chance that a cluster goes on: at least 0, and below 1. At 0 the distribution is
        Poisson. `scipy.stats.geom`, and some other software, call ``1 - p`` "p".
    loc : array_like, optional
        A shift of the counts.

    Notes
    -----
    Every method of `scipy.stats.rv_discrete` works, and so do `ilogcdf`, `ilogsf`, `pgf`, `loss`,
    `mode`, `logpmf_grad` and `from_moments`. Invalid parameters give NaN. Accuracy is promised for
    ``k < 2**53`` and ``lam <= 1e15``, in both tails, also where only the log fits a double.

    `polyaaeppli` is an instance of this class. The constructor's options, and the hooks that a
    subclass overrides, act as they do for `scipy.stats.poisson`.

    References
    ----------
    C. J. Burden, "An R implementation of the Pólya-Aeppli distribution", arXiv:1406.2780, 2014.

    Examples
    --------
    >>> from polyaaeppli_scipy import polyaaeppli
    >>> polyaaeppli.pmf([0, 1, 2], lam=2, p=0.3)
    array([0.13533528, 0.1894694 , 0.1894694 ])
    >>> print(f"{polyaaeppli.logsf(1000, 2, 0.3):.6f}")
    -1078.467215
    >>> frozen = polyaaeppli(2, 0.3)
    >>> frozen.ppf([0.5, 0.95])
    array([2., 7.])
    """

    # SciPy calls the hooks with any dtype, with invalid values and by keyword.

    def _pmf(self, k: ArrayLike, lam: ArrayLike, p: ArrayLike) -> Floats:
        """Linear between counts, where only `make_distribution` looks, in search of the mode."""
        share, count = np.modf(as_floats(k, "k"))
        mass = run(ufuncs.pmf, "k", count, lam, p)
        if np.any(share):
            return mass + abs(share) * (run(ufuncs.pmf, "k", count + np.sign(share), lam, p) - mass)
        return mass

    def _logpmf(self, k: ArrayLike, lam: ArrayLike, p: ArrayLike) -> Floats:
        return run(ufuncs.logpmf, "k", k, lam, p)

    def _cdf(self, k: ArrayLike, lam: ArrayLike, p: ArrayLike) -> Floats:
        return run(ufuncs.cdf, "k", k, lam, p)

    def _logcdf(self, k: ArrayLike, lam: ArrayLike, p: ArrayLike) -> Floats:
        return run(ufuncs.logcdf, "k", k, lam, p)

    def _sf(self, k: ArrayLike, lam: ArrayLike, p: ArrayLike) -> Floats:
        return run(ufuncs.sf, "k", k, lam, p)

    def _logsf(self, k: ArrayLike, lam: ArrayLike, p: ArrayLike) -> Floats:
        return run(ufuncs.logsf, "k", k, lam, p)

    def _ppf(self, q: ArrayLike, lam: ArrayLike, p: ArrayLike) -> Floats:
        return run(ufuncs.ppf, "q", q, lam, p)

    def _isf(self, q: ArrayLike, lam: ArrayLike, p: ArrayLike) -> Floats:
        return run(ufuncs.isf, "q", q, lam, p)

    def _ilogcdf(self, logq: ArrayLike, lam: ArrayLike, p: ArrayLike) -> Floats:
        return run(ufuncs.ilogcdf, "logq", logq, lam, p)

    def _ilogsf(self, logq: ArrayLike, lam: ArrayLike, p: ArrayLike) -> Floats:
        return run(ufuncs.ilogsf, "logq", logq, lam, p)

    def _rvs(
        self, lam: ArrayLike, p: ArrayLike, size: draws.Size = None, random_state: draws.Seed = None
    ) -> NDArray[np.int64]:
        return draws.draw(*as_shapes(lam, p), size, draws.as_rng(random_state))

    def _stats(self, lam: ArrayLike, p: ArrayLike) -> tuple[Floats, Floats, Floats, Floats]:
        return moments.first_four(*as_shapes(lam, p))

    def _entropy(self, lam: ArrayLike, p: ArrayLike) -> Floats:
        return entropy(*as_shapes(lam, p))

    def _argcheck(self, lam: ArrayLike, p: ArrayLike) -> Mask:
        return are_valid(*as_shapes(lam, p))

    def _shape_info(self) -> list[ShapeInfo]:
        return [
            ShapeInfo("lam", (0, math.inf), (0, math.inf)),
            ShapeInfo("p", (0, math.nextafter(1, 0)), (0, 1)),
        ]


polyaaeppli = PolyaAeppliGen(name="polyaaeppli", shapes="lam, p")
