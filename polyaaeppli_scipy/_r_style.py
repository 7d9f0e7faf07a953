"""The four functions of `rcompat`, defined here so that their imports are not public names."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import ufuncs
from ._arguments import Floats, Values, as_floats
from ._checks import require_valid
from ._docstrings import fill_from
from ._formulas.draws import Seed, draw
from ._pickling import pickled_from

_PARTS = {
    "shapes": """\
lam : array_like
    The rate of clusters, R's `lambda`: finite, and at least 0.
prob : array_like
    The chance that a cluster goes on: at least 0, and below 1.""",
    "tail": """\
lower_tail : bool, default True
    Whether probabilities are of the count or fewer, or else of more.
log_p : bool, default False
    Whether probabilities are given as logs.""",
    "raises": """\
Raises
------
ValueError
    If `lam` or `prob` is invalid.""",
}


def _valid_shapes(lam: ArrayLike, prob: ArrayLike) -> tuple[Floats, Floats]:
    shapes = as_floats(lam, "lam"), as_floats(prob, "prob")
    require_valid(*shapes, p_name="prob")
    return shapes


@pickled_from("polyaaeppli_scipy.rcompat")
@fill_from(_PARTS)
def dPolyaAeppli(x: ArrayLike, lam: ArrayLike, prob: ArrayLike, log: bool = False) -> Values:
    """Return the probability of `x`, or its log.

    Parameters
    ----------
    x : array_like
        Counts.
    %(shapes)s
    log : bool, default False
        Whether to return the log.

    Returns
    -------
    float or ndarray
        The probabilities.

    %(raises)s

    Examples
    --------
    >>> from polyaaeppli_scipy.rcompat import dPolyaAeppli
    >>> dPolyaAeppli([0, 1], 2, 0.3)
    array([0.13533528, 0.1894694 ])
    """
    mass = ufuncs.logpmf if log else ufuncs.pmf
    return mass(as_floats(x, "x"), *_valid_shapes(lam, prob))


@pickled_from("polyaaeppli_scipy.rcompat")
@fill_from(_PARTS)
def pPolyaAeppli(
    q: ArrayLike, lam: ArrayLike, prob: ArrayLike, lower_tail: bool = True, log_p: bool = False
) -> Values:
    """Return the probability of `q` or fewer, or of more than `q`; or its log.

    Parameters
    ----------
    q : array_like
        Counts.
    %(shapes)s
    %(tail)s

    Returns
    -------
    float or ndarray
        The probabilities.

    %(raises)s

    Examples
    --------
    >>> from polyaaeppli_scipy.rcompat import pPolyaAeppli
    >>> pPolyaAeppli([1000], 2, 0.3, lower_tail=False, log_p=True)
    array([-1078.46721475])
    """
    if lower_tail:
        tail = ufuncs.logcdf if log_p else ufuncs.cdf
    else:
        tail = ufuncs.logsf if log_p else ufuncs.sf
    return tail(as_floats(q, "q"), *_valid_shapes(lam, prob))


@pickled_from("polyaaeppli_scipy.rcompat")
@fill_from(_PARTS)
def qPolyaAeppli(
    p: ArrayLike, lam: ArrayLike, prob: ArrayLike, lower_tail: bool = True, log_p: bool = False
) -> Values:
    """Return the smallest count at which `pPolyaAeppli`, with the same options, has reached `p`.

    Parameters
    ----------
    p : array_like
        Probabilities.
    %(shapes)s
    %(tail)s

    Returns
    -------
    float or ndarray
        The counts, which are at least 0.

    %(raises)s

    Examples
    --------
    >>> from polyaaeppli_scipy.rcompat import qPolyaAeppli
    >>> qPolyaAeppli([0, 0.5, 0.95], 2, 0.3)
    array([0., 2., 7.])
    """
    if lower_tail:
        quantile = ufuncs.ilogcdf if log_p else ufuncs.ppf
    else:
        quantile = ufuncs.ilogsf if log_p else ufuncs.isf
    counts: Values = np.maximum(quantile(as_floats(p, "p"), *_valid_shapes(lam, prob)), 0)
    return counts


@pickled_from("polyaaeppli_scipy.rcompat")
@fill_from(_PARTS)
def rPolyaAeppli(
    n: ArrayLike, lam: ArrayLike, prob: ArrayLike, rng: Seed = None
) -> NDArray[np.int64]:
    """Return random counts.

    Parameters
    ----------
    n : int or array_like
        How many. As in base R, a vector stands for its length.
    %(shapes)s
    rng : int, Generator or RandomState, optional
        A seed, or a source of random numbers.

    Returns
    -------
    ndarray of int64
        The draws.

    %(raises)s

    Examples
    --------
    >>> from polyaaeppli_scipy.rcompat import rPolyaAeppli
    >>> rPolyaAeppli(5, 2, 0.3, rng=0)
    array([3, 1, 0, 0, 5])
    """
    given = as_floats(n, "n")
    size = given.item() if given.size == 1 else given.size
    if not 0 <= size < np.inf:
        raise ValueError(f"`n` must be finite and at least 0, not {n!r}")
    if not isinstance(rng, np.random.RandomState):
        rng = np.random.default_rng(rng)
    shapes = _valid_shapes(lam, prob)
    if any(shape.shape not in [(), (1,), (int(size),)] for shape in shapes):
        raise ValueError(f"`lam` and `prob` must be of size 1 or {int(size)}: they do not recycle")
    return draw(*shapes, int(size), rng)
