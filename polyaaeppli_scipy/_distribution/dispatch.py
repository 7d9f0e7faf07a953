"""Decorators that send a customised instance past a shortcut, and fill in its docstring."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from .._docstrings import documented
from . import customised
from .signatures import OfCounts, OfLevels, OfLogLevels

_Method = TypeVar("_Method", bound=Callable[..., Any])


def unless_customised(general: customised.Method) -> Callable[[_Method], _Method]:
    def decorate(shortcut: _Method) -> _Method:
        @wraps(documented(shortcut))
        def method(self: Any, /, *args: Any, **kwds: Any) -> Any:
            return (general if self._overridden else shortcut)(self, *args, **kwds)

        return cast(_Method, method)

    return decorate


def of_counts(shortcut: customised.Method) -> OfCounts:
    return unless_customised(customised.of_counts(shortcut.__name__))(shortcut)


def of_levels(shortcut: customised.Method) -> OfLevels:
    return unless_customised(customised.of_levels(shortcut.__name__))(shortcut)


def of_log_levels(shortcut: customised.Method) -> OfLogLevels:
    return unless_customised(customised.of_levels(shortcut.__name__))(shortcut)


def in_closed_form(leading: str = "") -> Callable[[_Method], _Method]:
    """`leading` names the argument that comes before the shapes."""
    return lambda method: unless_customised(customised.in_closed_form(method, leading))(method)
