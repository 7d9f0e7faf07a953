"""Checked observations, of one series or of many, and their likelihood."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .. import ufuncs
from .._arguments import Floats, Mask
from .._formulas.derivatives import derivatives, mean_score, p_score
from . import cells
from .roots import Each

_CHUNK = 2**16  # observations at a time, which bounds the memory and stays in the cache


class Observations(NamedTuple):
    """The last axis runs along a series. An array of one dimension is shared by all series.

    An omitted observation is a 0 of weight 0 and exposure 1.
    """

    values: Floats
    weights: Floats
    exposure: Floats | None = None
    upper: Floats | None = None

    def _map(self, change: Callable[[Floats], Floats]) -> Observations:
        arrays: list[Any] = [a if a is None or a.ndim == 1 else change(a) for a in self]
        return Observations(*arrays)

    def take(self, index: Any) -> Observations:
        """Some of many series."""
        if self.values.ndim == 1:
            return self
        leading = index if isinstance(index, tuple) else (index,)
        return self._map(lambda array: array[*leading, :])

    def for_each(self, method: Callable[..., tuple[Each, ...]], *args: Each) -> tuple[Each, ...]:
        """The results of ``method(series, *args)``, which sees one series or a matrix of them."""
        *shape, length = self.values.shape
        with np.errstate(all="ignore"):
            if not shape:
                return tuple(map(float, method(self, *map(np.float64, args))))
            size, step = math.prod(shape), _CHUNK // max(length, 1) + 1
            flat, columns = self._map(lambda a: a.reshape(size, length)), list(map(np.ravel, args))
            parts = (slice(start, start + step) for start in range(0, max(size, 1), step))
            found = [method(flat.take(part), *(c[part] for c in columns)) for part in parts]
        return tuple(np.concatenate(each).reshape(shape) for each in zip(*found, strict=True))

    def on_those(self, wanted: Each, method: Callable[..., Each], other: Each, *args: Each) -> Each:
        """``method(series, *args)`` for the wanted series, and `other` for the rest."""
        if self.values.ndim == 1:
            return method(self, *args) if wanted else np.float64(other)
        result = np.array(np.broadcast_arrays(np.asarray(other, float), wanted)[0])
        if wanted.any():
            result[..., wanted] = method(self.take(wanted), *(each[wanted] for each in args))
        return result

    def total(self, terms: Floats | Mask) -> Each:
        return np.add.reduce(self.weights * terms, axis=-1)

    @property
    def nobs(self) -> Each:
        return self._for_all(np.add.reduce(self.weights, axis=-1))

    @property
    def total_exposure(self) -> Each:
        return self.nobs if self.exposure is None else self._for_all(self.total(self.exposure))

    def _for_all(self, total: Each) -> Each:
        return total if self.values.ndim == 1 else np.broadcast_to(total, self.values.shape[:-1])

    def rates(self, lam: Each) -> Any:
        return self._column(lam) if self.exposure is None else self._column(lam) * self.exposure

    def _column(self, each: Each) -> Any:
        return each if self.values.ndim == 1 else each[:, None]

    def _terms(self, exact: Any, grouped: Any, lam: Each, p: Each) -> Any:
        if self.upper is None:
            return exact(self.values, self.rates(lam), self._column(p))
        return grouped(self.values, self.upper, self.rates(lam), self._column(p))

    def loglik(self, lam: Each, p: Each) -> Each:
        return self.total(self._terms(ufuncs.logpmf, cells.log_chance, lam, p))

    def mean_score(self, lam: Each, p: Each) -> Each:
        """By the log of the mean, with p held."""
        return self.total(self._terms(mean_score, lambda *at: cells.cell_scores(*at)[0], lam, p))

    def p_score(self, lam: Each, p: Each) -> Each:
        """By p, with the mean held."""
        return self.total(self._terms(p_score, lambda *at: cells.cell_scores(*at)[1], lam, p))

    def curvatures(self, lam: Each, p: Each) -> list[Each]:
        """Twice by the log of the mean, once by each, and twice by p."""
        return list(map(self.total, self._terms(derivatives, cells.cell_derivatives, lam, p)[2:]))
