"""Draws observed against fitted frequencies."""

from typing import TYPE_CHECKING

import numpy as np

from . import ufuncs
from ._goodness import expected_in, observed_in
from ._likelihood import Likelihood

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_BARS = 50


def plot_fit(data: Likelihood, lam: float, p: float, ax: "Axes | None") -> "Axes":
    if ax is None:
        try:
            from matplotlib import pyplot as plt
        except ImportError as error:
            raise ImportError(
                "Plotting needs Matplotlib. Run `python -m pip install matplotlib`, or install "
                "this package with its extra: polyaaeppli-scipy[plot]."
            ) from error
        _, ax = plt.subplots(layout="constrained")

    first = min(data.values[0], ufuncs.ppf(0.01, lam, p))
    last = max(data.values[-1] + 1, ufuncs.isf(0.01, lam, p))
    if first < last - first or last <= _MOST_BARS:
        first = 0
    width = np.ceil((last + 1 - first) / _MOST_BARS)
    edges = np.arange(first, last + width + 1, width)
    centres = edges[:-1] + (width - 1) / 2

    ax.bar(centres, observed_in(edges, data), 0.9 * width, color="0.8", label="Observed")
    fitted = expected_in(edges, data.nobs, lam, p)
    ax.plot(centres, fitted, "o-", markersize=4, label="Pólya-Aeppli")
    top = ax.get_ylim()[1]
    poisson = expected_in(edges, data.nobs, data.mean, 0)
    ax.plot(centres, poisson, "s--", markersize=3, label="Poisson")
    # On widely spread data Poisson is one spike, which must not flatten the rest.
    ax.set_ylim(0, min(ax.get_ylim()[1], 2 * top))
    ax.set_xlabel("Count" if width == 1 else f"Count, in bins of {width:,.0f}")
    ax.set_ylabel("Frequency")
    ax.locator_params(axis="x", integer=True, nbins=6)
    ax.legend()
    return ax
