"""`PolyaAeppliGen`, the SciPy distribution, and its frozen form."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from . import _moments, _pickling, _sampling, _sums, ufuncs
from ._arguments import are_valid, as_floats, as_shapes, is_zero, subtract_loc


class _ShapeInfo(NamedTuple):
    """What `scipy.stats.fit` and `scipy.stats.make_distribution` ask of a parameter."""

    name: str
    domain: tuple[float, float]
    endpoints: tuple[float, float]
    inclusive: tuple[bool, bool] = (True, False)
    integrality: bool = False


def _run(kernel: np.ufunc, name: str, x: ArrayLike, lam: ArrayLike, p: ArrayLike) -> Any:
    points, lam, p = as_floats(x, name), as_floats(lam, "lam"), as_floats(p, "p")
    # A table is quicker than fresh memory, so our own copy of integer counts takes the result.
    if points.ndim and lam.ndim == p.ndim == 0 and type(x) is np.ndarray and x.dtype.kind in "iu":
        return kernel(points, lam, p, out=points)
    return kernel(points, lam, p)


class PolyaAeppliGen(stats.rv_discrete):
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
    Every method of `scipy.stats.rv_discrete` works, and there are three more: `ilogcdf`,
    `ilogsf` and `from_moments`. Invalid parameters give NaN. Accuracy is promised for
    ``k < 2**53`` and ``lam <= 1e15``, in both tails, also where only the log fits a double.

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

    # The hooks are the one route to the kernels. SciPy calls them with any dtype, with invalid
    # values and by keyword.

    def _pmf(self, k: ArrayLike, lam: ArrayLike, p: ArrayLike) -> Any:
        return _run(ufuncs.pmf, "k", k, lam, p)

    def _logpmf(self, k: ArrayLike, lam: ArrayLike, p: ArrayLike) -> Any:
        return _run(ufuncs.logpmf, "k", k, lam, p)

    def _cdf(self, k: ArrayLike, lam: ArrayLike, p: ArrayLike) -> Any:
        return _run(ufuncs.cdf, "k", k, lam, p)

    def _logcdf(self, k: ArrayLike, lam: ArrayLike, p: ArrayLike) -> Any:
        return _run(ufuncs.logcdf, "k", k, lam, p)

    def _sf(self, k: ArrayLike, lam: ArrayLike, p: ArrayLike) -> Any:
        return _run(ufuncs.sf, "k", k, lam, p)

    def _logsf(self, k: ArrayLike, lam: ArrayLike, p: ArrayLike) -> Any:
        return _run(ufuncs.logsf, "k", k, lam, p)

    def _ppf(self, q: ArrayLike, lam: ArrayLike, p: ArrayLike) -> Any:
        return _run(ufuncs.ppf, "q", q, lam, p)

    def _isf(self, q: ArrayLike, lam: ArrayLike, p: ArrayLike) -> Any:
        return _run(ufuncs.isf, "q", q, lam, p)

    def _ilogcdf(self, logq: ArrayLike, lam: ArrayLike, p: ArrayLike) -> Any:
        return _run(ufuncs.ilogcdf, "logq", logq, lam, p)

    def _ilogsf(self, logq: ArrayLike, lam: ArrayLike, p: ArrayLike) -> Any:
        return _run(ufuncs.ilogsf, "logq", logq, lam, p)

    def _rvs(self, lam: ArrayLike, p: ArrayLike, size: Any = None, random_state: Any = None) -> Any:
        return _sampling.draw(*as_shapes(lam, p), size, random_state)

    def _stats(self, lam: ArrayLike, p: ArrayLike) -> Any:
        return _moments.first_four(*as_shapes(lam, p))

    def _munp(self, n: int, lam: ArrayLike, p: ArrayLike) -> Any:
        return _moments.raw_moment(n, *as_shapes(lam, p), np.zeros(()))

    def _entropy(self, lam: ArrayLike, p: ArrayLike) -> Any:
        return _sums.entropy(*as_shapes(lam, p))

    def _argcheck(self, lam: ArrayLike, p: ArrayLike) -> Any:
        return are_valid(*as_shapes(lam, p))

    def _shape_info(self) -> list[_ShapeInfo]:
        return [
            _ShapeInfo("lam", (0, math.inf), (0, math.inf)),
            _ShapeInfo("p", (0, math.nextafter(1, 0)), (0, 1)),
        ]

    # The public methods skip SciPy's wrappers, which cost more than the kernels and get some
    # dtypes wrong.

    def pmf(self, k: ArrayLike, lam: ArrayLike, p: ArrayLike, loc: ArrayLike = 0) -> Any:
        """The probability of exactly `k`."""
        return self._pmf(subtract_loc(k, loc), lam, p)

    def logpmf(self, k: ArrayLike, lam: ArrayLike, p: ArrayLike, loc: ArrayLike = 0) -> Any:
        """The log of `pmf`, accurate also where `pmf` underflows."""
        return self._logpmf(subtract_loc(k, loc), lam, p)

    def cdf(self, k: ArrayLike, lam: ArrayLike, p: ArrayLike, loc: ArrayLike = 0) -> Any:
        """The probability of `k` or fewer."""
        return self._cdf(subtract_loc(k, loc), lam, p)

    def logcdf(self, k: ArrayLike, lam: ArrayLike, p: ArrayLike, loc: ArrayLike = 0) -> Any:
        """The log of `cdf`, accurate also where `cdf` underflows or rounds to 1."""
        return self._logcdf(subtract_loc(k, loc), lam, p)

    def sf(self, k: ArrayLike, lam: ArrayLike, p: ArrayLike, loc: ArrayLike = 0) -> Any:
        """The probability of more than `k`. The p-value of a count n is ``sf(n - 1)``."""
        return self._sf(subtract_loc(k, loc), lam, p)

    def logsf(self, k: ArrayLike, lam: ArrayLike, p: ArrayLike, loc: ArrayLike = 0) -> Any:
        """The log of `sf`, accurate also where `sf` underflows or rounds to 1."""
        return self._logsf(subtract_loc(k, loc), lam, p)

    def ppf(self, q: ArrayLike, lam: ArrayLike, p: ArrayLike, loc: ArrayLike = 0) -> Any:
        """The smallest k with ``cdf(k) >= q``; ``loc - 1`` at 0 and infinity at 1."""
        return _add_loc(self._ppf(q, lam, p), loc)

    def isf(self, q: ArrayLike, lam: ArrayLike, p: ArrayLike, loc: ArrayLike = 0) -> Any:
        """The smallest k with ``sf(k) <= q``; ``loc - 1`` at 1 and infinity at 0."""
        return _add_loc(self._isf(q, lam, p), loc)

    def ilogcdf(self, logq: ArrayLike, lam: ArrayLike, p: ArrayLike, loc: ArrayLike = 0) -> Any:
        """The smallest k with ``logcdf(k) >= logq``: `ppf` from a log probability."""
        return _add_loc(self._ilogcdf(logq, lam, p), loc)

    def ilogsf(self, logq: ArrayLike, lam: ArrayLike, p: ArrayLike, loc: ArrayLike = 0) -> Any:
        """The smallest k with ``logsf(k) <= logq``: `isf` from a log probability."""
        return _add_loc(self._ilogsf(logq, lam, p), loc)

    def interval(
        self, confidence: ArrayLike, lam: ArrayLike, p: ArrayLike, loc: ArrayLike = 0
    ) -> tuple[Any, Any]:
        """The counts that leave at most ``(1 - confidence) / 2`` in each tail."""
        confidence = as_floats(confidence, "confidence")
        if np.any((confidence < 0) | (confidence > 1)):
            raise ValueError("`confidence` must be between 0 and 1 inclusive")
        tail = (1 - confidence) / 2
        return self.ppf(tail, lam, p, loc), self.isf(tail, lam, p, loc)

    def rvs(
        self,
        lam: ArrayLike,
        p: ArrayLike,
        loc: ArrayLike = 0,
        size: Any = None,
        random_state: Any = None,
    ) -> Any:
        """Random counts. Raises ValueError where a draw could pass ``2**53``."""
        shift = _sampling.as_loc(loc)
        (lam, p), shift, _, size = self._parse_args_rvs(*as_shapes(lam, p), shift, size=size)
        rng = self.random_state if random_state is None else _sampling.as_rng(random_state)
        draws = self._rvs(lam, p, size=size, random_state=rng)
        if not is_zero(loc):
            draws = (draws + shift).astype(np.int64)
        return int(draws) if size == () else draws

    def stats(self, lam: ArrayLike, p: ArrayLike, loc: ArrayLike = 0, moments: str = "mv") -> Any:
        """Any of the mean ("m"), variance ("v"), skewness ("s") and excess kurtosis ("k")."""
        with np.errstate(all="ignore"):
            return super().stats(*as_shapes(lam, p), as_floats(loc, "loc"), moments=moments)

    def moment(self, order: int, lam: ArrayLike, p: ArrayLike, loc: ArrayLike = 0) -> Any:
        """The mean of ``X**order``, for any whole order."""
        return _moments.raw_moment(order, *as_shapes(lam, p), as_floats(loc, "loc"))

    def entropy(self, lam: ArrayLike, p: ArrayLike, loc: ArrayLike = 0) -> Any:
        """The entropy in nats, to 1e-10, in a time that does not grow with the parameters."""
        return np.where(np.isnan(as_floats(loc, "loc")), np.nan, self._entropy(lam, p))[()]

    def support(self, lam: ArrayLike, p: ArrayLike, loc: ArrayLike = 0) -> Any:
        """The ends of the support: `loc` and infinity."""
        if np.asarray(loc).dtype.kind not in "iu":
            loc = as_floats(loc, "loc")
        with np.errstate(invalid="ignore"):
            return super().support(*as_shapes(lam, p), loc)

    def nnlf(self, theta: Any, x: ArrayLike) -> Any:
        """The negative log-likelihood of the counts `x`, at ``theta = (lam, p, loc)``."""
        return super().nnlf(as_floats(theta, "theta"), as_floats(x, "x"))

    def expect(
        self,
        func: Callable[[Any], Any] | None = None,
        args: tuple[Any, ...] = (),
        loc: float = 0,
        lb: float | None = None,
        ub: float | None = None,
        conditional: bool = False,
        maxcount: int | None = None,
        tolerance: float | None = None,
        chunksize: int | None = None,
    ) -> Any:
        """The mean of ``func(X)``, for ``args = (lam, p)``, over ``lb <= X <= ub``.

        `func` takes an array of counts, and is by default the count itself. With `conditional`,
        the mean is that given ``lb <= X <= ub``. The sum covers every count whose share of the
        mass a double can hold, so SciPy's `maxcount`, `tolerance` and `chunksize` have no effect.
        Raises ValueError if there are more than ``2**28`` such counts, or if the terms have not
        died out where they end.
        """
        (lam, p), _, _ = self._parse_args(*args)
        return _sums.expect(func, lam, p, loc, lb, ub, conditional)

    def from_moments(self, mean: ArrayLike, var: ArrayLike) -> "_Frozen":
        """The frozen distribution with this mean and variance. Its `args` are ``(lam, p)``.

        >>> from polyaaeppli_scipy import polyaaeppli
        >>> print(*polyaaeppli.from_moments(10, 15).args)
        8.0 0.2
        """
        return self.freeze(*_moments.match(as_floats(mean, "mean"), as_floats(var, "var")))

    def freeze(self, *args: Any, **kwds: Any) -> "_Frozen":
        """The distribution with `lam`, `p` and `loc` fixed."""
        return _Frozen(self, *args, **kwds)

    # SciPy's own state holds internals that differ between its versions. A fresh instance
    # rebuilds those, so a pickle keeps only what the user chose.

    def __getstate__(self) -> dict[str, Any]:
        return _pickling.stamp(
            options=self._updated_ctor_param() | {"seed": self.random_state},
            attributes={k: v for k, v in vars(self).items() if k not in vars(polyaaeppli)},
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = _pickling.check(state)
        stats.rv_discrete.__init__(self, **state["options"])
        self.__dict__.update(state["attributes"])


def _add_loc(quantiles: Any, loc: ArrayLike) -> Any:
    if is_zero(loc):
        return quantiles
    with np.errstate(all="ignore"):
        return quantiles + as_floats(loc, "loc")


# SciPy does not export the class of its frozen discrete distributions.
_ScipyFrozen: Any = Any if TYPE_CHECKING else type(stats.poisson(1))


class _Frozen(_ScipyFrozen):
    """A Pólya-Aeppli distribution with its parameters fixed. See `polyaaeppli`."""

    def ilogcdf(self, logq: ArrayLike) -> Any:
        """The smallest k with ``logcdf(k) >= logq``."""
        return self.dist.ilogcdf(logq, *self.args, **self.kwds)

    def ilogsf(self, logq: ArrayLike) -> Any:
        """The smallest k with ``logsf(k) <= logq``."""
        return self.dist.ilogsf(logq, *self.args, **self.kwds)


polyaaeppli = PolyaAeppliGen(name="polyaaeppli", shapes="lam, p")
