"""Builds numpydoc help from shared text, for a method, its frozen form and its ufunc."""

import inspect
import re
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from .text import METHODS, PARAMETERS

_Documented = TypeVar("_Documented")
_Function = Callable[..., Any]


def sections(
    summary: str, parameters: Iterable[str], returns: str, raises: str, example: str
) -> str:
    bodies = {
        "Parameters": "\n".join(parameters),
        "Returns": returns,
        "Raises": raises,
        "Examples": example,
    }
    titled = (f"{title}\n{'-' * len(title)}\n{body}" for title, body in bodies.items() if body)
    return "\n\n".join([summary, *titled])


def parameters_of(function: _Function) -> list[str]:
    code = function.__code__  # much quicker than `inspect.signature`, and this runs on import
    has_rest = bool(code.co_flags & inspect.CO_VARKEYWORDS)
    return [*code.co_varnames[1 : code.co_argcount + code.co_kwonlyargcount], *["**"] * has_rest]


def _assemble(name: str, summary: str, names: Iterable[str], owner: str, call: str) -> str:
    text = METHODS[name]
    described = (PARAMETERS.get(f"{name}.{each}") or PARAMETERS[each] for each in names)
    example = f">>> from polyaaeppli_scipy import {owner}\n>>> print({call})\n{text.output}"
    return sections(summary, described, text.returns, text.raises * (owner != "ufuncs"), example)


def _call(function: str, name: str, *shapes: str) -> str:
    text = METHODS[name]
    arguments = ", ".join(filter(None, [text.before, *shapes, text.after]))
    return text.shown.format(f"{function}({arguments})")


def documented(method: _Documented) -> _Documented:
    """Adds the sections to the one-line docstring of a method of `polyaaeppli`."""
    function: Any = method
    name, names = function.__name__, parameters_of(function)
    shapes = {"expect": "args=(2, 0.3)", "nnlf": "", "from_moments": ""}.get(name, "lam=2, p=0.3")
    call = _call(f"polyaaeppli.{name}", name, shapes)
    function.__doc__ = _assemble(name, function.__doc__ or "", names, "polyaaeppli", call)
    return method


def frozen_docstring(method: _Function, unfrozen: _Function) -> str:
    name, names = method.__name__, parameters_of(method)
    summary = (unfrozen.__doc__ or "").partition("\n")[0]
    if "x" in names:  # SciPy's frozen tails call their count x
        summary = summary.replace("`k`", "`x`")
    return _assemble(
        name, summary, names, "polyaaeppli", _call(f"polyaaeppli(2, 0.3).{name}", name)
    )


def ufunc_docstring(name: str) -> str:
    first = {"ppf": "q", "isf": "q", "ilogcdf": "logq", "ilogsf": "logq"}.get(name, "k")
    summary = f"`polyaaeppli.{name}` as a ufunc of ``({first}, lam, p)``, given by position."
    call = _call(f"ufuncs.{name}", name, "2, 0.3")
    return _assemble(name, summary, [first, "lam", "p", "out", "where"], "ufuncs", call)


def with_shared_text(**parts: str) -> Callable[[_Documented], _Documented]:
    """Replaces each ``%(name)s`` in a docstring with that part, as SciPy does."""

    def decorate(function: _Documented) -> _Documented:
        text = inspect.cleandoc(function.__doc__ or "")
        function.__doc__ = re.sub(r"%\((\w+)\)s", lambda found: parts[found[1]], text)
        return function

    return decorate
