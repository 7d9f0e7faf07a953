"""The four functions of the R package polyaAeppli, for ported scripts.

R's conventions hold: the quantile at probability 0 is 0, and invalid parameters raise an error.
NumPy's broadcasting takes the place of recycling.

>>> from polyaaeppli_scipy.rcompat import qPolyaAeppli
>>> qPolyaAeppli([0, 0.5, 0.95], 2, 0.3)
array([0., 2., 7.])
"""

import typing as _typing

import numpy as _np
import numpy.typing as _npt

from . import _arguments, _sampling
from . import ufuncs as _ufuncs

__all__ = ["dPolyaAeppli", "pPolyaAeppli", "qPolyaAeppli", "rPolyaAeppli"]


def _shapes(
    lam: _npt.ArrayLike, prob: _npt.ArrayLike
) -> tuple[_arguments.Floats, _arguments.Floats]:
    shapes = _arguments.as_floats(lam, "lam"), _arguments.as_floats(prob, "prob")
    _arguments.require_valid(*shapes, p_name="prob")
    return shapes


def dPolyaAeppli(
    x: _npt.ArrayLike, lam: _npt.ArrayLike, prob: _npt.ArrayLike, log: bool = False
) -> _typing.Any:
    """The probability of `x`, or its log."""
    mass = _ufuncs.logpmf if log else _ufuncs.pmf
    return mass(_arguments.as_floats(x, "x"), *_shapes(lam, prob))


def pPolyaAeppli(
    q: _npt.ArrayLike,
    lam: _npt.ArrayLike,
    prob: _npt.ArrayLike,
    lower_tail: bool = True,
    log_p: bool = False,
) -> _typing.Any:
    """The probability of `q` or fewer, or of more than `q`; or its log."""
    if lower_tail:
        tail = _ufuncs.logcdf if log_p else _ufuncs.cdf
    else:
        tail = _ufuncs.logsf if log_p else _ufuncs.sf
    return tail(_arguments.as_floats(q, "q"), *_shapes(lam, prob))


def qPolyaAeppli(
    p: _npt.ArrayLike,
    lam: _npt.ArrayLike,
    prob: _npt.ArrayLike,
    lower_tail: bool = True,
    log_p: bool = False,
) -> _typing.Any:
    """The smallest count at which `pPolyaAeppli`, with the same options, has reached `p`."""
    if lower_tail:
        quantile = _ufuncs.ilogcdf if log_p else _ufuncs.ppf
    else:
        quantile = _ufuncs.ilogsf if log_p else _ufuncs.isf
    return _np.maximum(quantile(_arguments.as_floats(p, "p"), *_shapes(lam, prob)), 0)


def rPolyaAeppli(
    n: _npt.ArrayLike, lam: _npt.ArrayLike, prob: _npt.ArrayLike, rng: _typing.Any = None
) -> _npt.NDArray[_np.int64]:
    """`n` random counts; as in base R, a vector `n` stands for its length.

    `rng` is a seed, a `numpy.random.Generator` or a `numpy.random.RandomState`.
    """
    given = _arguments.as_floats(n, "n")
    size = given.item() if given.size == 1 else given.size
    if not 0 <= size < _np.inf:
        raise ValueError(f"`n` must be finite and at least 0, not {n!r}")
    if not isinstance(rng, _np.random.RandomState):
        rng = _np.random.default_rng(rng)
    shapes = _shapes(lam, prob)
    if any(shape.shape not in [(), (1,), (int(size),)] for shape in shapes):
        raise ValueError(f"`lam` and `prob` must be of size 1 or {int(size)}: they do not recycle")
    return _sampling.draw(*shapes, int(size), rng)
