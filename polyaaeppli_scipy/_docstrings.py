"""The parts that several docstrings share, and the decorator that puts them in."""

import inspect
from collections.abc import Callable
from typing import TypeVar

_Documented = TypeVar("_Documented")

SHARED = {
    "k": """\
k : array_like
    Counts. Any real number is allowed, and a missing value gives NaN.""",
    "q": """\
q : array_like
    Probabilities, from 0 to 1.""",
    "logq": """\
logq : array_like
    Natural logs of probabilities, from ``-inf`` to 0.""",
    "shapes": """\
*args, **kwds
    The next three, by position or by name.
lam : array_like
    The rate of clusters: finite, and at least 0.
p : array_like
    The chance that a cluster goes on: at least 0, and below 1.
loc : array_like, default 0
    A shift of the counts.""",
    "loss_order": """\
order : {1, 2}, default 1
    Order 2 is the mean of ``max(X - k, 0) * max(X - k - 1, 0) / 2``, for a whole `k`.""",
    "probabilities": """\
float or ndarray
    The probabilities, or NaN where the parameters are invalid.""",
    "logs": """\
float or ndarray
    The natural logs of the probabilities, or NaN where the parameters are invalid.""",
    "counts": """\
float or ndarray
    The counts, as floats, or NaN where the parameters are invalid.""",
    "statistic": """\
float or ndarray
    The value for each distribution, or NaN where the parameters are invalid.""",
    "pgf_values": """\
scalar or ndarray
    Real for a real `z`, and complex for a complex one. The series diverges from
    ``abs(z) = 1 / p``: there it is infinity for a positive `z`, and otherwise NaN.""",
    "gradient": """\
by_lam, by_p : float or ndarray
    The two derivatives. They are one-sided at ``p = 0``, and NaN where the mass is 0.""",
    "not_real": """\
TypeError
    If an argument holds text, or anything else that is not a real number.""",
    "other_law": """\
NotImplementedError
    If a subclass or an option changes the distribution.""",
}


def filled(docstring: str | None, parts: dict[str, str]) -> str:
    """Return the docstring with each ``%(name)s`` replaced by that part, as in SciPy."""
    return inspect.cleandoc(docstring or "") % parts  # `python -OO` removes docstrings


def fill_from(parts: dict[str, str]) -> Callable[[_Documented], _Documented]:
    """Return a decorator that fills in the docstring of a function or a class."""

    def decorate(documented: _Documented) -> _Documented:
        documented.__doc__ = filled(documented.__doc__, parts)
        return documented

    return decorate


fill_docstring = fill_from(SHARED)
