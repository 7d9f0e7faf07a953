"""`PolyaAeppliGen`: SciPy's hooks over the kernels, and then the public methods."""

# SciPy's stubs give each hook any shapes, as ``*args``, whereas ours must name theirs. The other
# ignored errors below are where a stub is narrower than SciPy's code.
# mypy: disable-error-code="override"

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.stats import rv_discrete

from .. import _pickling, ufuncs
from .._arguments import (
    Floats,
    Mask,
    Values,
    Whole,
    as_array,
    as_floats,
    as_real_or_complex,
    as_scalar,
    as_shapes,
)
from .._checks import GREATEST_P, are_valid
from .._docstrings import fill_docstring
from .._formulas import draws, entropy, expect, generating_function, gradient, losses, mode, moments
from .._formulas.raw_moments import as_order, raw_moment
from . import changed_masses, fit_costs, fit_objective, scipy_private, subclasses, wrappers
from .frozen import PolyaAeppliFrozen
from .loc import add_loc, count_range, subtract_loc
from .scipy_private import ShapeInfo
from .subclasses import LAW_HOOKS, MASS_HOOKS, MOMENT_HOOKS
from .wrappers import has_fractions, mass_or_tail, parse, quantile, run_kernel, where_valid


@_pickling.pickled_from("polyaaeppli_scipy")
class PolyaAeppliGen(rv_discrete):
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

    # SciPy's stubs leave these out, or give them types that are too narrow for this class.
    numargs: int
    generic_moment: Callable[..., Any]
    _get_support: Callable[..., tuple[Any, Any]]

    # The hooks. SciPy calls them with any dtype, with invalid values and by keyword.

    def _pmf(self, k: ArrayLike, lam: ArrayLike, p: ArrayLike) -> Floats:
        if not has_fractions(k):
            return run_kernel(ufuncs.pmf, k, lam, p, "k")
        # Only `make_distribution` asks between counts. Its search for the mode needs a slope there,
        # so it gets a straight line from one mass to the next.
        fraction, whole = np.modf(as_floats(k, "k"))
        mass = run_kernel(ufuncs.pmf, whole, lam, p, "k")
        next_mass = run_kernel(ufuncs.pmf, whole + np.sign(fraction), lam, p, "k")
        return mass + abs(fraction) * (next_mass - mass)

    def _logpmf(self, k: ArrayLike, lam: ArrayLike, p: ArrayLike) -> Floats:
        return run_kernel(ufuncs.logpmf, k, lam, p, "k")

    def _cdf(self, k: ArrayLike, lam: ArrayLike, p: ArrayLike) -> Floats:
        return run_kernel(ufuncs.cdf, k, lam, p, "k")

    def _logcdf(self, k: ArrayLike, lam: ArrayLike, p: ArrayLike) -> Floats:
        return run_kernel(ufuncs.logcdf, k, lam, p, "k")

    def _sf(self, k: ArrayLike, lam: ArrayLike, p: ArrayLike) -> Floats:
        return run_kernel(ufuncs.sf, k, lam, p, "k")

    def _logsf(self, k: ArrayLike, lam: ArrayLike, p: ArrayLike) -> Floats:
        return run_kernel(ufuncs.logsf, k, lam, p, "k")

    def _ppf(self, q: ArrayLike, lam: ArrayLike, p: ArrayLike) -> Floats:
        return run_kernel(ufuncs.ppf, q, lam, p, "q")

    def _isf(self, q: ArrayLike, lam: ArrayLike, p: ArrayLike) -> Floats:
        return run_kernel(ufuncs.isf, q, lam, p, "q")

    def _ilogcdf(self, logq: ArrayLike, lam: ArrayLike, p: ArrayLike) -> Floats:
        return run_kernel(ufuncs.ilogcdf, logq, lam, p, "logq")

    def _ilogsf(self, logq: ArrayLike, lam: ArrayLike, p: ArrayLike) -> Floats:
        return run_kernel(ufuncs.ilogsf, logq, lam, p, "logq")

    def _rvs(
        self, lam: ArrayLike, p: ArrayLike, size: draws.Size = None, random_state: draws.Seed = None
    ) -> NDArray[np.int64]:
        return draws.draw(*as_shapes(lam, p), size, draws.as_rng(random_state))

    def _stats(self, lam: ArrayLike, p: ArrayLike) -> tuple[Floats, ...]:
        shapes = as_shapes(lam, p)
        return tuple(moments.statistic(letter, *shapes) for letter in "mvsk")

    def _entropy(self, lam: ArrayLike, p: ArrayLike) -> Floats:
        return entropy.entropy(*as_shapes(lam, p))

    def _argcheck(self, lam: ArrayLike, p: ArrayLike) -> Mask:
        return are_valid(*as_shapes(lam, p))

    def _shape_info(self) -> list[ShapeInfo]:
        return [
            ShapeInfo("lam", (0, math.inf), (0, math.inf)),
            ShapeInfo("p", (0, GREATEST_P), (0, 1)),
        ]

    def _penalized_nnlf(self, theta: Sequence[float], x: Floats) -> Any:
        objective = fit_objective.for_running_fit(self, fit_costs.likelihood_cost, x)
        return objective(theta) if objective else super()._penalized_nnlf(theta, x)

    def _penalized_nlpsf(self, theta: Sequence[float], x: Floats) -> Any:
        objective = fit_objective.for_running_fit(self, fit_costs.spacing_cost, x)
        return objective(theta) if objective else super()._penalized_nlpsf(theta, x)

    # SciPy's methods, which are all overridden:
    #
    # - masses, tails and quantiles, because SciPy's masks cost more than our kernels, and because
    #   it subtracts `loc` in the dtype of `k`, where unsigned counts wrap around;
    # - `interval`, whose upper end SciPy takes from `ppf`, which loses the far tail;
    # - `rvs`, which in SciPy casts its draws unchecked, and points to help that does not exist;
    # - `entropy`, `moment` and `expect`, whose sums SciPy cuts short with no warning;
    # - `stats`, whose masks cost more than the formulas;
    # - `mean`, `var`, `std` and `median`, whose help in SciPy offers a `scale`;
    # - `support` and `nnlf`, to convert objects, masks and missing values;
    # - `freeze`, to return our frozen class, which has the methods that SciPy lacks.

    @fill_docstring
    def pmf(self, k: ArrayLike, *args: ArrayLike, **kwds: ArrayLike) -> Values:
        """Return the probability of exactly `k`.

        Parameters
        ----------
        %(k)s
        %(shapes)s

        Returns
        -------
        %(probabilities)s

        Raises
        ------
        %(not_real)s

        Examples
        --------
        >>> from polyaaeppli_scipy import polyaaeppli
        >>> polyaaeppli.pmf([0, 1, 5], lam=2, p=0.3)
        array([0.13533528, 0.1894694 , 0.08134174])
        """

        def pmf_at_whole_counts(k: ArrayLike, lam: ArrayLike, p: ArrayLike) -> Floats:
            return self._pmf(wrappers.without_fractions(k), lam, p)

        return mass_or_tail(self, pmf_at_whole_counts, rv_discrete.pmf, k, args, kwds)

    @fill_docstring
    def logpmf(self, k: ArrayLike, *args: ArrayLike, **kwds: ArrayLike) -> Values:
        """Return the log of `pmf`, which is accurate also where `pmf` underflows.

        Parameters
        ----------
        %(k)s
        %(shapes)s

        Returns
        -------
        %(logs)s

        Raises
        ------
        %(not_real)s

        Examples
        --------
        >>> from polyaaeppli_scipy import polyaaeppli
        >>> polyaaeppli.logpmf([0, 1000], lam=2, p=0.3)
        array([   -2.        , -1077.71782904])
        """
        return mass_or_tail(self, self._logpmf, rv_discrete.logpmf, k, args, kwds)

    @fill_docstring
    def cdf(self, k: ArrayLike, *args: ArrayLike, **kwds: ArrayLike) -> Values:
        """Return the probability of `k` or fewer.

        Parameters
        ----------
        %(k)s
        %(shapes)s

        Returns
        -------
        %(probabilities)s

        Raises
        ------
        %(not_real)s

        Examples
        --------
        >>> from polyaaeppli_scipy import polyaaeppli
        >>> polyaaeppli.cdf([2, 4], lam=2, p=0.3)
        array([0.51427408, 0.79108886])
        """
        return mass_or_tail(self, self._cdf, rv_discrete.cdf, k, args, kwds)

    @fill_docstring
    def logcdf(self, k: ArrayLike, *args: ArrayLike, **kwds: ArrayLike) -> Values:
        """Return the log of `cdf`, which is accurate also where `cdf` underflows or rounds to 1.

        Parameters
        ----------
        %(k)s
        %(shapes)s

        Returns
        -------
        %(logs)s

        Raises
        ------
        %(not_real)s

        Examples
        --------
        >>> from polyaaeppli_scipy import polyaaeppli
        >>> polyaaeppli.logcdf([100], lam=2, p=0.3)
        array([-3.23530037e-38])
        """
        return mass_or_tail(self, self._logcdf, rv_discrete.logcdf, k, args, kwds)

    @fill_docstring
    def sf(self, k: ArrayLike, *args: ArrayLike, **kwds: ArrayLike) -> Values:
        """Return the probability of more than `k`. The p-value of a count n is ``sf(n - 1)``.

        Parameters
        ----------
        %(k)s
        %(shapes)s

        Returns
        -------
        %(probabilities)s

        Raises
        ------
        %(not_real)s

        Examples
        --------
        >>> from polyaaeppli_scipy import polyaaeppli
        >>> polyaaeppli.sf([2, 4], lam=2, p=0.3)
        array([0.48572592, 0.20891114])
        """
        return mass_or_tail(self, self._sf, rv_discrete.sf, k, args, kwds)

    @fill_docstring
    def logsf(self, k: ArrayLike, *args: ArrayLike, **kwds: ArrayLike) -> Values:
        """Return the log of `sf`, which is accurate also where `sf` underflows or rounds to 1.

        Parameters
        ----------
        %(k)s
        %(shapes)s

        Returns
        -------
        %(logs)s

        Raises
        ------
        %(not_real)s

        Examples
        --------
        >>> from polyaaeppli_scipy import polyaaeppli
        >>> polyaaeppli.logsf([1000], lam=2, p=0.3)
        array([-1078.46721475])
        """
        return mass_or_tail(self, self._logsf, rv_discrete.logsf, k, args, kwds)

    @fill_docstring
    def ppf(self, q: ArrayLike, *args: ArrayLike, **kwds: ArrayLike) -> Values:
        """Return the smallest k with ``cdf(k) >= q``: ``loc - 1`` at 0, and infinity at 1.

        Parameters
        ----------
        %(q)s
        %(shapes)s

        Returns
        -------
        %(counts)s

        Raises
        ------
        %(not_real)s

        Examples
        --------
        >>> from polyaaeppli_scipy import polyaaeppli
        >>> polyaaeppli.ppf([0.5, 0.95], lam=2, p=0.3)
        array([2., 7.])
        """
        return quantile(self, self._ppf, as_floats(q, "q"), args, kwds, ends=(0, 1))

    @fill_docstring
    def isf(self, q: ArrayLike, *args: ArrayLike, **kwds: ArrayLike) -> Values:
        """Return the smallest k with ``sf(k) <= q``: ``loc - 1`` at 1, and infinity at 0.

        Parameters
        ----------
        %(q)s
        %(shapes)s

        Returns
        -------
        %(counts)s

        Raises
        ------
        %(not_real)s

        Examples
        --------
        >>> from polyaaeppli_scipy import polyaaeppli
        >>> polyaaeppli.isf([0.05, 1e-20], lam=2, p=0.3)
        array([ 7., 59.])
        """
        return quantile(self, self._isf, as_floats(q, "q"), args, kwds, ends=(1, 0))

    @fill_docstring
    def interval(
        self, confidence: ArrayLike, *args: ArrayLike, **kwds: ArrayLike
    ) -> tuple[Values, Values]:
        """Return the two counts that leave at most ``(1 - confidence) / 2`` in each tail.

        Parameters
        ----------
        confidence : array_like
            The least chance that a count lies in the interval.
        %(shapes)s

        Returns
        -------
        low, high : float or ndarray
            The ends, both included.

        Raises
        ------
        ValueError
            If `confidence` is not from 0 to 1.
        %(not_real)s

        Examples
        --------
        >>> from polyaaeppli_scipy import polyaaeppli
        >>> print(*polyaaeppli.interval(0.9, lam=2, p=0.3))
        0.0 7.0
        """
        confidence = as_floats(confidence, "confidence")
        if np.any((confidence < 0) | (confidence > 1)):
            raise ValueError("`confidence` must be between 0 and 1 inclusive")
        tail = (1 - confidence) / 2
        return self.ppf(tail, *args, **kwds), self.isf(tail, *args, **kwds)

    @fill_docstring
    def rvs(
        self,
        *args: Any,
        size: draws.Size = None,
        random_state: draws.Seed = None,
        **kwds: ArrayLike,
    ) -> NDArray[np.int64] | Any:
        """Return random counts, each the quantile of one uniform.

        Parameters
        ----------
        %(shapes)s
        size : int or tuple of int, optional
            The shape of the result. By default, that of the parameters.
        random_state : int, Generator or RandomState, optional
            A seed, or a source of random numbers. By default, the distribution's own.

        Returns
        -------
        int or ndarray of int64
            The draws. A seed gives the same in every release.

        Raises
        ------
        ValueError
            If the parameters are invalid, `loc` is not whole, or a draw could pass ``2**53``.
        %(not_real)s

        Examples
        --------
        >>> from polyaaeppli_scipy import polyaaeppli
        >>> polyaaeppli.rvs(lam=2, p=0.3, size=5, random_state=0)
        array([3, 4, 3, 3, 2])
        """
        # `size` and `random_state` may also come by position, after the shapes and `loc`.
        if len(args) == self.numargs + 3 and random_state is None:
            args, random_state = args[:-1], args[-1]
        if len(args) == self.numargs + 2 and size is None:
            args, size = args[:-1], args[-1]
        shapes, loc = parse(self, args, kwds)
        return wrappers.draw(self, shapes, loc, size, random_state)

    @fill_docstring
    def entropy(self, *args: ArrayLike, **kwds: ArrayLike) -> Values:
        """Return the entropy in nats, to 1e-10, in a time that does not grow with `lam` or `p`.

        Parameters
        ----------
        %(shapes)s

        Returns
        -------
        float or ndarray
            The entropy, or NaN where the parameters are invalid.

        Raises
        ------
        %(not_real)s

        Examples
        --------
        >>> from polyaaeppli_scipy import polyaaeppli
        >>> print(polyaaeppli.entropy(lam=2, p=0.3).round(6))
        2.114027
        """
        shapes, loc = parse(self, args, kwds)
        if self._changes() & (MASS_HOOKS | {"_entropy"}):
            values = changed_masses.entropies(self, shapes)
        else:
            values = self._entropy(*shapes)
        return where_valid(self, values, shapes, loc)

    @fill_docstring
    def moment(self, order: Whole, *args: ArrayLike, **kwds: ArrayLike) -> Values:
        """Return the mean of ``X**order``, for any whole order.

        Parameters
        ----------
        order : int
            The power: whole, and at least 0.
        %(shapes)s

        Returns
        -------
        float or ndarray
            The moment about 0: infinite if it overflows, and NaN where the parameters are invalid.

        Raises
        ------
        ValueError
            If `order` is negative or not whole, if too many moments need over double precision, or
            if an odd moment past the order 1,000 overflows with a sign that is not known.
        %(not_real)s

        Examples
        --------
        >>> from polyaaeppli_scipy import polyaaeppli
        >>> print(polyaaeppli.moment(5, lam=2, p=0.3).round(6))
        5249.71857
        """
        order = as_order(order)
        shapes, loc = parse(self, args, kwds)
        loc = as_floats(loc, "loc")
        if self._changes() & MOMENT_HOOKS:
            return changed_masses.shifted_moments(self, order, shapes, loc)
        lam, p = shapes
        return where_valid(self, raw_moment(order, lam, p, loc), shapes, loc)

    @fill_docstring
    def expect(
        self,
        func: Callable[[NDArray[Any]], Any] | None = None,
        args: Sequence[ArrayLike] = (),
        loc: ArrayLike = 0,
        lb: ArrayLike | None = None,
        ub: ArrayLike | None = None,
        conditional: bool = False,
        maxcount: Whole = 1000,
        tolerance: float | np.floating[Any] = 1e-10,
        chunksize: Whole = 32,
    ) -> np.float64:
        """Return the mean of ``func(X)``, over every count whose mass a double can hold.

        Parameters
        ----------
        func : callable, optional
            It takes an array of counts, as floats. By default it is the count itself. It may
            overflow where the terms no longer matter.
        args : tuple
            The numbers ``(lam, p)``.
        loc : float, default 0
            A shift of the counts.
        lb, ub : float, optional
            The least and the greatest count to include.
        conditional : bool, default False
            Whether to take the mean given ``lb <= X <= ub``.
        maxcount, tolerance, chunksize : optional
            SciPy's limits on the sum. Ours is complete, so they have no effect, unless the
            constructor was given ``inc`` or ``a=-inf``.

        Returns
        -------
        float
            The mean, or NaN if the parameters are invalid.

        Raises
        ------
        ValueError
            If the sum has over ``2**28`` terms, if they have not died out where it ends or where
            `func` overflows, or if the condition has a chance below ``exp(-1e7)``.
        %(not_real)s

        Examples
        --------
        >>> from polyaaeppli_scipy import polyaaeppli
        >>> print(polyaaeppli.expect(lambda k: k**2, args=(2, 0.3)).round(6))
        13.469388
        """
        shapes, _ = parse(self, args, {})
        # SciPy's `expect` takes one distribution, and so do we: `as_scalar` refuses an array.
        lam_and_p = [
            as_scalar(shape, name) for shape, name in zip(shapes, ["lam", "p"], strict=False)
        ]
        loc = as_scalar(loc, "loc")
        if not self._argcheck(*shapes) or math.isnan(loc):
            return np.float64(self.badvalue)
        if not self._changes() & (LAW_HOOKS if conditional else MASS_HOOKS):
            lam, p = lam_and_p
            low, high = count_range(lb, ub, loc, 0, np.inf)
            return expect.expect(func, lam, p, loc, low, high, conditional)
        if changed_masses.can_sum(self, shapes):
            return changed_masses.expect(self, func, shapes, loc, lb, ub, conditional)
        options = lb, ub, conditional, maxcount, tolerance, chunksize
        return super().expect(func, tuple(shapes), loc, *options)  # type: ignore[arg-type, return-value]

    @fill_docstring
    def stats(self, *args: ArrayLike, **kwds: ArrayLike) -> Values:
        """Return any of the mean, the variance, the skewness and the excess kurtosis.

        Parameters
        ----------
        %(shapes)s
        moments : str, default "mv"
            Any of the letters of "mvsk".

        Returns
        -------
        tuple
            Those asked for, in the order of "mvsk". One alone is not in a tuple.

        Raises
        ------
        ValueError
            If `moments` has any other letter.
        %(not_real)s

        Examples
        --------
        >>> from polyaaeppli_scipy import polyaaeppli
        >>> print(polyaaeppli.stats(lam=2, p=0.3, moments="s").round(6))
        1.09246
        """
        shapes, loc, letters = scipy_private.split_stats_arguments(self, args, kwds)
        if not set(letters) <= set("mvsk"):
            raise ValueError(f'`moments` may have only the letters of "mvsk", not {letters!r}')
        shapes, loc = wrappers.converted(self, shapes), as_floats(loc, "loc")
        if self._changes():
            with np.errstate(all="ignore"):
                return super().stats(*shapes, loc=loc, moments=letters)
        lam, p = shapes
        values = [moments.statistic(letter, lam, p, loc) for letter in "mvsk" if letter in letters]
        return values[0] if len(values) == 1 else tuple(values)

    @fill_docstring
    def mean(self, *args: ArrayLike, **kwds: ArrayLike) -> Values:
        """Return the mean, ``lam / (1 - p) + loc``.

        Parameters
        ----------
        %(shapes)s

        Returns
        -------
        %(statistic)s

        Examples
        --------
        >>> from polyaaeppli_scipy import polyaaeppli
        >>> print(polyaaeppli.mean(lam=2, p=0.5))
        4.0
        """
        return self.stats(*args, moments="m", **kwds)

    @fill_docstring
    def var(self, *args: ArrayLike, **kwds: ArrayLike) -> Values:
        """Return the variance, ``lam * (1 + p) / (1 - p)**2``.

        Parameters
        ----------
        %(shapes)s

        Returns
        -------
        %(statistic)s

        Examples
        --------
        >>> from polyaaeppli_scipy import polyaaeppli
        >>> print(polyaaeppli.var(lam=2, p=0.5))
        12.0
        """
        return self.stats(*args, moments="v", **kwds)

    @fill_docstring
    def std(self, *args: ArrayLike, **kwds: ArrayLike) -> Values:
        """Return the standard deviation.

        Parameters
        ----------
        %(shapes)s

        Returns
        -------
        %(statistic)s

        Examples
        --------
        >>> from polyaaeppli_scipy import polyaaeppli
        >>> print(polyaaeppli.std(lam=2, p=0.5))
        3.4641016151377544
        """
        return np.sqrt(self.stats(*args, moments="v", **kwds))

    @fill_docstring
    def median(self, *args: ArrayLike, **kwds: ArrayLike) -> Values:
        """Return the smallest k with ``cdf(k) >= 0.5``.

        Parameters
        ----------
        %(shapes)s

        Returns
        -------
        %(counts)s

        Examples
        --------
        >>> from polyaaeppli_scipy import polyaaeppli
        >>> print(polyaaeppli.median(lam=2, p=0.5))
        3.0
        """
        return self.ppf(0.5, *args, **kwds)

    @fill_docstring
    def support(self, *args: ArrayLike, **kwds: ArrayLike) -> tuple[Values, Values]:
        """Return the least and the greatest possible count: `loc` and infinity.

        Parameters
        ----------
        %(shapes)s

        Returns
        -------
        low, high : float or ndarray
            The ends, or NaN where the parameters are invalid.

        Raises
        ------
        %(not_real)s

        Examples
        --------
        >>> from polyaaeppli_scipy import polyaaeppli
        >>> print(*polyaaeppli.support(lam=2, p=0.3))
        0 inf
        """
        shapes, loc = parse(self, args, kwds)
        if as_array(loc).dtype.kind not in "iu":  # as in SciPy, an integer `loc` gives an integer
            loc = as_floats(loc, "loc")
        with np.errstate(invalid="ignore"):
            return super().support(*shapes, loc=loc)  # type: ignore[arg-type]

    @fill_docstring
    def nnlf(self, theta: ArrayLike, x: ArrayLike) -> Values:
        """Return the negative log-likelihood of the counts `x`.

        Parameters
        ----------
        theta : array_like
            The parameters ``(lam, p, loc)``.
        x : array_like
            Counts.

        Returns
        -------
        float
            The sum over the counts. It is infinite for invalid parameters or an impossible count.

        Raises
        ------
        %(not_real)s

        Examples
        --------
        >>> from polyaaeppli_scipy import polyaaeppli
        >>> print(polyaaeppli.nnlf((2, 0.3, 0), [0, 0]))
        4.0
        """
        *shapes, loc = as_floats(theta, "theta")
        counts = np.asarray(subtract_loc(as_floats(x, "x"), loc))
        return np.float64(super().nnlf([*shapes, 0], counts))

    @fill_docstring
    def freeze(self, *args: ArrayLike, **kwds: ArrayLike) -> PolyaAeppliFrozen:
        """Return the distribution with its parameters fixed. Calling `polyaaeppli` does the same.

        Parameters
        ----------
        %(shapes)s

        Returns
        -------
        PolyaAeppliFrozen
            A distribution whose methods take no parameters.

        Raises
        ------
        TypeError
            If `lam` or `p` is missing.

        Examples
        --------
        >>> from polyaaeppli_scipy import polyaaeppli
        >>> polyaaeppli.freeze(2, 0.3)
        polyaaeppli(lam=2, p=0.3)
        """
        return PolyaAeppliFrozen(self, *args, **kwds)

    if TYPE_CHECKING:  # SciPy's `__call__` calls `freeze`, but its stub names SciPy's frozen class

        def __call__(self, *args: ArrayLike, **kwds: ArrayLike) -> PolyaAeppliFrozen: ...

    # The methods that SciPy's distributions lack.

    @fill_docstring
    def ilogcdf(self, logq: ArrayLike, *args: ArrayLike, **kwds: ArrayLike) -> Values:
        """Return the smallest k with ``logcdf(k) >= logq``: `ppf` from a log probability.

        Parameters
        ----------
        %(logq)s
        %(shapes)s

        Returns
        -------
        %(counts)s

        Raises
        ------
        %(not_real)s

        Examples
        --------
        >>> from polyaaeppli_scipy import polyaaeppli
        >>> polyaaeppli.ilogcdf([-0.7], lam=2, p=0.3)
        array([2.])
        """
        return quantile(self, self._ilogcdf, as_floats(logq, "logq"), args, kwds, ends=(-np.inf, 0))

    @fill_docstring
    def ilogsf(self, logq: ArrayLike, *args: ArrayLike, **kwds: ArrayLike) -> Values:
        """Return the smallest k with ``logsf(k) <= logq``: `isf` from a log probability.

        Parameters
        ----------
        %(logq)s
        %(shapes)s

        Returns
        -------
        %(counts)s

        Raises
        ------
        %(not_real)s

        Examples
        --------
        >>> from polyaaeppli_scipy import polyaaeppli
        >>> polyaaeppli.ilogsf([-1078], lam=2, p=0.3)
        array([1000.])
        """
        return quantile(self, self._ilogsf, as_floats(logq, "logq"), args, kwds, ends=(0, -np.inf))

    @fill_docstring
    def pgf(self, z: ArrayLike, *args: ArrayLike, **kwds: ArrayLike) -> Values:
        """Return the probability generating function: the mean of ``z**X``.

        Parameters
        ----------
        z : array_like
            Real or complex points.
        %(shapes)s

        Returns
        -------
        %(pgf_values)s

        Raises
        ------
        %(other_law)s

        Examples
        --------
        >>> from polyaaeppli_scipy import polyaaeppli
        >>> polyaaeppli.pgf([0, 1, 4], lam=2, p=0.3)
        array([0.13533528, 1.        ,        inf])
        """
        subclasses.require_unchanged(self, "pgf", LAW_HOOKS)
        (lam, p), loc = parse(self, args, kwds)
        values = generating_function.pgf(as_real_or_complex(z, "z"), lam, p, as_floats(loc, "loc"))
        return where_valid(self, values, (lam, p), loc)

    @fill_docstring
    def loss(self, k: ArrayLike, *args: ArrayLike, order: int = 1, **kwds: ArrayLike) -> Values:
        """Return the mean of ``max(X - k, 0)``: a mean shortage, or a stop-loss premium.

        Parameters
        ----------
        %(k)s
        %(shapes)s
        %(loss_order)s

        Returns
        -------
        float or ndarray
            The losses, or NaN where the parameters are invalid.

        Raises
        ------
        ValueError
            If `order` is not 1 or 2.
        %(not_real)s
        %(other_law)s

        Examples
        --------
        >>> from polyaaeppli_scipy import polyaaeppli
        >>> polyaaeppli.loss([0, 5], lam=2, p=0.3)
        array([2.85714286, 0.29544257])
        """
        subclasses.require_unchanged(self, "loss", LAW_HOOKS)
        (lam, p), loc = parse(self, args, kwds)
        values = losses.loss(order, as_floats(subtract_loc(k, loc), "k"), lam, p)
        return where_valid(self, values, (lam, p), loc)

    @fill_docstring
    def mode(self, *args: ArrayLike, **kwds: ArrayLike) -> Values:
        """Return the least count with the greatest mass. There can be two peaks, one of them at 0.

        Parameters
        ----------
        %(shapes)s

        Returns
        -------
        %(counts)s

        Raises
        ------
        %(other_law)s

        Examples
        --------
        >>> from polyaaeppli_scipy import polyaaeppli
        >>> print(polyaaeppli.mode(lam=2, p=0.3))
        1.0
        """
        subclasses.require_unchanged(self, "mode", LAW_HOOKS)
        (lam, p), loc = parse(self, args, kwds)
        return where_valid(self, add_loc(mode.mode(lam, p), loc), (lam, p), loc)

    @fill_docstring
    def logpmf_grad(
        self, k: ArrayLike, *args: ArrayLike, **kwds: ArrayLike
    ) -> tuple[Values, Values]:
        """Return the derivatives of `logpmf` with respect to `lam` and to `p`.

        Parameters
        ----------
        %(k)s
        %(shapes)s

        Returns
        -------
        %(gradient)s

        Raises
        ------
        %(other_law)s

        Examples
        --------
        >>> from polyaaeppli_scipy import polyaaeppli
        >>> print(*polyaaeppli.logpmf_grad([0, 1], lam=2, p=0.3))
        [-1.  -0.5] [ 0.         -1.42857143]
        """
        subclasses.require_unchanged(self, "logpmf_grad", LAW_HOOKS)
        (lam, p), loc = parse(self, args, kwds)
        by_lam, by_p = gradient.logpmf_grad(as_floats(subtract_loc(k, loc), "k"), lam, p)
        return where_valid(self, by_lam, (lam, p), loc), where_valid(self, by_p, (lam, p), loc)

    @fill_docstring
    def from_moments(self, mean: ArrayLike, var: ArrayLike) -> PolyaAeppliFrozen:
        """Return the frozen distribution with this mean and variance.

        Parameters
        ----------
        mean : array_like
            The mean: at least 0.
        var : array_like
            The variance: at least the mean.

        Returns
        -------
        PolyaAeppliFrozen
            A distribution whose `args` are ``(lam, p)``.

        Raises
        ------
        ValueError
            If the mean is negative, or the variance is below it.
        %(not_real)s
        %(other_law)s

        Examples
        --------
        >>> from polyaaeppli_scipy import polyaaeppli
        >>> polyaaeppli.from_moments(10, 15)
        polyaaeppli(lam=8.0, p=0.2)
        """
        subclasses.require_unchanged(self, "from_moments", MOMENT_HOOKS)
        lam, p = moments.matching_shapes(as_floats(mean, "mean"), as_floats(var, "var"))
        return self.freeze(lam, p)

    # Construction, subclasses and pickles.

    def __init__(self, *args: Any, **kwds: Any) -> None:
        super().__init__(*args, **kwds)
        # SciPy's `_munp` calls this. If we overrode `_munp` itself, `make_distribution` would take
        # central moments as differences of raw ones, which lose every digit at a large mean.
        self.generic_moment = self._raw_moment

    def _raw_moment(self, order: int, *shapes: ArrayLike) -> Floats:
        """Return the mean of ``X**order`` at ``loc=0``."""
        if self._changes() & MASS_HOOKS:
            return changed_masses.raw_moments(self, order, shapes)
        return raw_moment(order, *as_shapes(*shapes), np.zeros(()))

    @property  # type: ignore[misc]
    def badvalue(self) -> float:
        """The result for invalid parameters.

        It is always a float, since SciPy gives the moments its dtype, and an int would cut them.
        """
        value: float = vars(self)["badvalue"]
        return value

    @badvalue.setter
    def badvalue(self, value: float) -> None:
        vars(self)["badvalue"] = float(value)

    def __init_subclass__(cls, **kwds: Any) -> None:
        super().__init_subclass__(**kwds)
        subclasses.derive_hooks(cls, PolyaAeppliGen)

    def _changes(self) -> set[str]:
        """Return the names of the hooks and options that differ from those of `polyaaeppli`."""
        return subclasses.changes(self, PolyaAeppliGen)

    def _is_plain(self) -> bool:
        """Return whether this is of no subclass, and has no changes."""
        return type(self) is PolyaAeppliGen and not self._changes()

    def __getstate__(self) -> dict[str, Any]:
        """Return only what the user chose, since SciPy's own state differs between its versions."""
        options = scipy_private.options_of(self)
        if options["seed"] is np.random:  # the same as None, and a module does not pickle
            options["seed"] = None
        attributes = {
            name: value
            for name, value in vars(self).items()
            if name not in scipy_private.ATTRIBUTES
        }
        # The generator is kept apart from the seed, from which each frozen form starts afresh.
        # None stands for the global one, since copies of that would all give the same draws.
        is_global = self.random_state is scipy_private.GLOBAL_GENERATOR
        attributes["random_state"] = None if is_global else self.random_state
        return _pickling.stamp(options=options, attributes=attributes)

    def __setstate__(self, state: dict[str, Any]) -> None:
        _pickling.require_known_format(state)
        PolyaAeppliGen.__init__(self, **state["options"])
        for name, value in state["attributes"].items():
            setattr(self, name, value)


polyaaeppli = PolyaAeppliGen(name="polyaaeppli", shapes="lam, p")
