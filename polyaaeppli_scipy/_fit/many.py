"""The result of a fit with `axis`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from .._arguments import Floats
from .._pickling import pickled_from
from .observations import Observations, condense
from .result import MLEResult, Parameters


def result_of(
    lam: Floats, p: Floats, cov: Floats, loglik: Floats, data: Observations, scalar: type[float]
) -> MLEResult:
    """Return the result for an array of fits.

    If the array has no dimensions it is one fit, whose numbers have the type `scalar`.
    """
    if data.shape:
        return ManyFits(Parameters(lam, p), cov, loglik, data)
    series = condense(data.counts, data.weights, data.exposure)
    return MLEResult(Parameters(scalar(lam), scalar(p)), cov.copy(), scalar(loglik), series)


@pickled_from("polyaaeppli_scipy._fit")
class ManyFits(MLEResult):
    """An `MLEResult` whose members are arrays. It is indexed as they are: ``result[i]``."""

    def __len__(self) -> int:
        return len(np.asarray(self.loglik))

    def __getitem__(self, index: Any) -> MLEResult:
        index = index if isinstance(index, tuple) else (index,)
        lam, p, loglik = (np.asarray(array)[index] for array in (*self.params, self.loglik))
        cov, data = self.cov[*index, :, :], self._data.series_at(index)
        return result_of(lam, p, cov, loglik, data, scalar=float)

    def __iter__(self) -> Iterator[MLEResult]:
        return (self[i] for i in range(len(self)))

    def _one_series(self, name: str) -> Observations:
        raise ValueError(
            f"`{name}` is for one fit, and these are many. Pick one: result[i].{name}()"
        )

    def __str__(self) -> str:
        lam, p = map(np.asarray, self.params)
        lines = [f"{lam.size:,} Pólya-Aeppli fits, in the shape {lam.shape}; result[i] is one"]
        fitted = ~np.isnan(lam)
        if fitted.any():
            lines.append(f"{'':12}{'least':>12}{'median':>12}{'greatest':>12}")
            for name, values in {"lam": lam, "p": p, "observations": self.nobs}.items():
                figures = np.percentile(np.asarray(values)[fitted], [0, 50, 100])
                lines.append(f"{name:12}" + "".join(f"{figure:12.4g}" for figure in figures))
        kinds = {
            "Not overdispersed (p = 0)": (p == 0) & (lam > 0),
            "All zeros (lam = 0)": lam == 0,
            "No observations (NaN)": ~fitted,
        }
        lines += [f"{kind}: {mask.sum():,}" for kind, mask in kinds.items() if mask.any()]
        return "\n".join(lines)

    def __repr__(self) -> str:
        return f"MLEResult(shape={np.shape(self.loglik)})"
