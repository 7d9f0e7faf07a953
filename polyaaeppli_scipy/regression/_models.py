"""The two public models."""

from __future__ import annotations

from typing import Any

from numpy.typing import ArrayLike

from .._arguments import as_scalar
from .._pickling import pickled_from
from ._base import Model
from ._help import fill_docstring


@pickled_from("polyaaeppli_scipy.regression")
@fill_docstring
class PolyaAeppli(Model):
    """A model of counts whose log mean is linear in `exog`, with one `p` for all rows.

    The variance is the mean times ``(1 + p) / (1 - p)``. `params` are the coefficients, then `p`.

    %(data)s
    %(kwargs)s

    %(bad_data)s

    Examples
    --------
    >>> from polyaaeppli_scipy.regression import PolyaAeppli
    >>> fit = PolyaAeppli([0, 4, 1, 9, 2, 13], [[1, 0]] * 3 + [[1, 1]] * 3).fit(disp=0)
    >>> fit.model.exog_names
    ['const', 'x1', 'p']
    """

    _p_or_alpha = "p"


@pickled_from("polyaaeppli_scipy.regression")
@fill_docstring
class PolyaAeppliP(Model):
    """A model of counts whose variance grows as a power of their mean.

    The log mean is linear in `exog`. The variance is ``mean + alpha * mean**power``, so p varies
    by row. `params` are the coefficients, then `alpha`. It is the counterpart of statsmodels'
    `NegativeBinomialP`.

    %(data)s
    power : float, default 1.5
        From 1 to 2. At 1 the model is `PolyaAeppli`.
    %(kwargs)s

    %(bad_data)s

    Examples
    --------
    >>> from polyaaeppli_scipy.regression import PolyaAeppliP
    >>> fit = PolyaAeppliP([0, 4, 1, 9, 2, 13], [[1, 0]] * 3 + [[1, 1]] * 3).fit(disp=0)
    >>> fit.model.exog_names
    ['const', 'x1', 'alpha']
    """

    _p_or_alpha = "alpha"

    def __init__(
        self,
        endog: ArrayLike,
        exog: ArrayLike,
        offset: ArrayLike | None = None,
        exposure: ArrayLike | None = None,
        missing: str = "none",
        *,
        power: float = 1.5,
        **kwargs: Any,
    ) -> None:
        self.power = as_scalar(power, "power")
        if not 1 <= self.power <= 2:
            raise ValueError(f"`power` must be from 1 to 2, not {power!r}")
        if "p" in kwargs:
            raise TypeError("What `NegativeBinomialP` calls `p` is `power` here")
        super().__init__(endog, exog, offset, exposure, missing, **kwargs)
        self._init_keys.append("power")  # the null model has it too
