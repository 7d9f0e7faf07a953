"""The public methods. They skip SciPy's wrappers, which cost more than the kernels and get some
dtypes wrong. An instance with overrides or options takes the route in `customised` instead.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.stats import rv_discrete

from .. import ufuncs
from .._arguments import Floats, Values, as_floats, as_shapes
from .._docstrings import documented
from .._formulas import expect, generating_function, gradient, losses, mode
from .._formulas import moments as formulas
from .._formulas.draws import Seed, Size
from .._formulas.entropy import entropy
from .._formulas.overflow import Function
from .._kernels.signature import Kernel
from . import customised
from .dispatch import in_closed_form, of_counts, of_levels, of_log_levels, unless_customised
from .frozen import PolyaAeppliFrozen
from .loc import add_loc, subtract_loc
from .overrides import MOMENTS


def run(kernel: Kernel, name: str, x: ArrayLike, lam: ArrayLike, p: ArrayLike) -> Floats:
    """The kernel at any dtypes. `name` is that of x, for errors."""
    points, (lam, p) = as_floats(x, name), as_shapes(lam, p)
    # Fresh memory is slow, so our own copy of integer counts takes the result if it fits.
    is_copy = type(x) is np.ndarray and x.ndim and x.dtype.kind in "iu"
    if is_copy and {lam.shape, p.shape} <= {(), points.shape}:
        return kernel(points, lam, p, out=points)
    return kernel(points, lam, p)


class Shortcuts:
    @of_counts
    def pmf(self, k: ArrayLike, lam: ArrayLike, p: ArrayLike, loc: ArrayLike = 0) -> Values:
        """The probability of exactly `k`."""
        return run(ufuncs.pmf, "k", subtract_loc(k, loc), lam, p)

    @of_counts
    def logpmf(self, k: ArrayLike, lam: ArrayLike, p: ArrayLike, loc: ArrayLike = 0) -> Values:
        """The log of `pmf`, accurate also where `pmf` underflows."""
        return run(ufuncs.logpmf, "k", subtract_loc(k, loc), lam, p)

    @of_counts
    def cdf(self, k: ArrayLike, lam: ArrayLike, p: ArrayLike, loc: ArrayLike = 0) -> Values:
        """The probability of `k` or fewer."""
        return run(ufuncs.cdf, "k", subtract_loc(k, loc), lam, p)

    @of_counts
    def logcdf(self, k: ArrayLike, lam: ArrayLike, p: ArrayLike, loc: ArrayLike = 0) -> Values:
        """The log of `cdf`, accurate also where `cdf` underflows or rounds to 1."""
        return run(ufuncs.logcdf, "k", subtract_loc(k, loc), lam, p)

    @of_counts
    def sf(self, k: ArrayLike, lam: ArrayLike, p: ArrayLike, loc: ArrayLike = 0) -> Values:
        """The probability of more than `k`. The p-value of a count n is ``sf(n - 1)``."""
        return run(ufuncs.sf, "k", subtract_loc(k, loc), lam, p)

    @of_counts
    def logsf(self, k: ArrayLike, lam: ArrayLike, p: ArrayLike, loc: ArrayLike = 0) -> Values:
        """The log of `sf`, accurate also where `sf` underflows or rounds to 1."""
        return run(ufuncs.logsf, "k", subtract_loc(k, loc), lam, p)

    @of_levels
    def ppf(self, q: ArrayLike, lam: ArrayLike, p: ArrayLike, loc: ArrayLike = 0) -> Values:
        """The smallest k with ``cdf(k) >= q``; ``loc - 1`` at 0 and infinity at 1."""
        return add_loc(run(ufuncs.ppf, "q", q, lam, p), loc)

    @of_levels
    def isf(self, q: ArrayLike, lam: ArrayLike, p: ArrayLike, loc: ArrayLike = 0) -> Values:
        """The smallest k with ``sf(k) <= q``; ``loc - 1`` at 1 and infinity at 0."""
        return add_loc(run(ufuncs.isf, "q", q, lam, p), loc)

    @of_log_levels
    def ilogcdf(self, logq: ArrayLike, lam: ArrayLike, p: ArrayLike, loc: ArrayLike = 0) -> Values:
        """The smallest k with ``logcdf(k) >= logq``: `ppf` from a log probability."""
        return add_loc(run(ufuncs.ilogcdf, "logq", logq, lam, p), loc)

    @of_log_levels
    def ilogsf(self, logq: ArrayLike, lam: ArrayLike, p: ArrayLike, loc: ArrayLike = 0) -> Values:
        """The smallest k with ``logsf(k) <= logq``: `isf` from a log probability."""
        return add_loc(run(ufuncs.ilogsf, "logq", logq, lam, p), loc)

    @unless_customised(customised.interval)
    def interval(
        self, confidence: ArrayLike, lam: ArrayLike, p: ArrayLike, loc: ArrayLike = 0
    ) -> tuple[Values, Values]:
        """The counts that leave at most ``(1 - confidence) / 2`` in each tail."""
        return customised.interval(self, confidence, lam, p, loc)

    @unless_customised(customised.rvs)
    def rvs(
        self,
        lam: ArrayLike,
        p: ArrayLike,
        loc: ArrayLike = 0,
        size: Size = None,
        random_state: Seed = None,
    ) -> NDArray[np.int64] | Any:
        """Random counts, each the quantile of one uniform."""
        return customised.draw_shifted(self, as_shapes(lam, p), loc, size, random_state)

    @unless_customised(customised.stats)
    def stats(
        self, lam: ArrayLike, p: ArrayLike, loc: ArrayLike = 0, moments: str = "mv"
    ) -> tuple[Values, ...] | Any:
        """Any of the mean, variance, skewness and excess kurtosis."""
        return customised.stats(self, lam, p, loc, moments=moments)

    @unless_customised(rv_discrete.mean)
    def mean(self, lam: ArrayLike, p: ArrayLike, loc: ArrayLike = 0) -> Values:
        """The mean, ``lam / (1 - p) + loc``."""
        return cast(Values, self.stats(lam, p, loc, moments="m"))

    @unless_customised(rv_discrete.var)
    def var(self, lam: ArrayLike, p: ArrayLike, loc: ArrayLike = 0) -> Values:
        """The variance, ``lam * (1 + p) / (1 - p)**2``."""
        return cast(Values, self.stats(lam, p, loc, moments="v"))

    @unless_customised(rv_discrete.std)
    def std(self, lam: ArrayLike, p: ArrayLike, loc: ArrayLike = 0) -> Values:
        """The standard deviation."""
        return np.sqrt(self.var(lam, p, loc))

    @unless_customised(rv_discrete.median)
    def median(self, lam: ArrayLike, p: ArrayLike, loc: ArrayLike = 0) -> Values:
        """The smallest k with ``cdf(k) >= 0.5``."""
        return self.ppf(0.5, lam, p, loc)

    @unless_customised(customised.moment)
    def moment(self, order: int, lam: ArrayLike, p: ArrayLike, loc: ArrayLike = 0) -> Values:
        """The mean of ``X**order``, for any whole order."""
        order = formulas.as_order(order)
        return formulas.raw_moment(order, *as_shapes(lam, p), as_floats(loc, "loc"))

    @unless_customised(customised.entropy)
    def entropy(self, lam: ArrayLike, p: ArrayLike, loc: ArrayLike = 0) -> Values:
        """The entropy in nats, to 1e-10, in a time that does not grow with the parameters."""
        return np.where(np.isnan(as_floats(loc, "loc")), np.nan, entropy(*as_shapes(lam, p)))[()]

    @unless_customised(customised.support)
    def support(self, lam: ArrayLike, p: ArrayLike, loc: ArrayLike = 0) -> tuple[Values, Values]:
        """The least and the greatest possible count: `loc` and infinity."""
        low, high = customised.support(self, lam, p, loc)
        return low, high

    @documented
    def nnlf(self, theta: ArrayLike, x: ArrayLike) -> np.float64:
        """The negative log-likelihood of the counts `x`."""
        inherited: Any = super()
        return np.float64(inherited.nnlf(as_floats(theta, "theta"), as_floats(x, "x")))

    @unless_customised(customised.expect)
    def expect(
        self,
        func: Function | None = None,
        args: tuple[float, ...] = (),
        loc: float = 0,
        lb: float | None = None,
        ub: float | None = None,
        conditional: bool = False,
        maxcount: int | None = None,
        tolerance: float | None = None,
        chunksize: int | None = None,
    ) -> np.float64:
        """The mean of ``func(X)``, over every count whose share of the mass a double can hold."""
        (lam, p), _ = customised.parse(self, args, {})
        return expect.expect(func, lam, p, loc, lb, ub, conditional)

    @in_closed_form("z")
    def pgf(
        self, z: ArrayLike, lam: ArrayLike, p: ArrayLike, loc: ArrayLike = 0
    ) -> Values | np.complex128 | NDArray[np.complex128]:
        """The probability generating function: the mean of ``z**X``."""
        points = generating_function.as_real_or_complex(z)
        return generating_function.pgf(points, *as_shapes(lam, p), as_floats(loc, "loc"))[()]

    @in_closed_form("k")
    def loss(
        self, k: ArrayLike, lam: ArrayLike, p: ArrayLike, loc: ArrayLike = 0, *, order: int = 1
    ) -> Values:
        """The mean of ``max(X - k, 0)``: a mean shortage, or a stop-loss premium."""
        return losses.loss(order, as_floats(subtract_loc(k, loc), "k"), *as_shapes(lam, p))[()]

    @in_closed_form()
    def mode(self, lam: ArrayLike, p: ArrayLike, loc: ArrayLike = 0) -> Values:
        """The least count with the greatest mass. There can be two peaks, one of them at 0."""
        return add_loc(mode.mode(*as_shapes(lam, p)), loc)[()]

    @in_closed_form("k")
    def logpmf_grad(
        self, k: ArrayLike, lam: ArrayLike, p: ArrayLike, loc: ArrayLike = 0
    ) -> tuple[Values, Values]:
        """The derivatives of `logpmf` with respect to `lam` and to `p`."""
        counts = as_floats(subtract_loc(k, loc), "k")
        by_lam, by_p = gradient.logpmf_grad(counts, *as_shapes(lam, p))
        return by_lam[()], by_p[()]

    @documented
    def from_moments(self, mean: ArrayLike, var: ArrayLike) -> PolyaAeppliFrozen:
        """The frozen distribution with this mean and variance."""
        customised.require_unchanged(self, "from_moments", MOMENTS)
        return self.freeze(*formulas.match(as_floats(mean, "mean"), as_floats(var, "var")))

    @documented
    def freeze(self, *args: ArrayLike, **kwds: ArrayLike) -> PolyaAeppliFrozen:
        """The distribution with its parameters fixed. Calling `polyaaeppli` does the same."""
        return PolyaAeppliFrozen(self, *args, **kwds)

    if TYPE_CHECKING:

        def __call__(self, *args: ArrayLike, **kwds: ArrayLike) -> PolyaAeppliFrozen: ...
