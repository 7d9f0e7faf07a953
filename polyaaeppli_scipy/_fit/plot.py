"""The plot of observed against fitted frequencies."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .. import ufuncs
from .._arguments import Floats
from .histogram import between_observations, expected_in, exposures_of, observed_in
from .likelihood import likelihood_of
from .observations import Observations
from .searches import poisson_lam

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_BARS = 50
_MOST_HORIZONTAL_LABELS = 12  # more are turned on their side


def _new_axes() -> Axes:
    try:
        from matplotlib import pyplot as plt
    except ImportError as error:
        raise ImportError(
            "Plotting needs Matplotlib. Run `python -m pip install matplotlib`, or install "
            "this package with its extra: polyaaeppli-scipy[plot]."
        ) from error
    _, ax = plt.subplots(layout="constrained")
    return ax


def _equal_bins(data: Observations, lam: float, p: float) -> Floats:
    """Return the edges of bins of one width, which cover the counts and the bulk of the fit."""
    exposures, _ = exposures_of(data)
    rate = lam * np.median(exposures)
    first = min(data.counts.min(), float(ufuncs.ppf(0.01, rate, p)))
    last = max(data.counts.max() + 1, float(ufuncs.isf(0.01, rate, p)))
    if first < last - first or last <= _MOST_BARS:
        first = 0
    width = np.ceil((last + 1 - first) / _MOST_BARS)
    return np.arange(first, last + width + 1, width, dtype=np.float64)


def _own_cells(data: Observations) -> Floats:
    """Return the edges of the observations' own cells, merged if there are too many to draw."""
    edges = np.unique(np.concatenate([[0], data.counts, data.counts + 1, [np.inf]]))
    edges = between_observations(edges, data)
    cells_in_a_bar = (edges.size - 2) // _MOST_BARS + 1
    return np.append(edges[:-1:cells_in_a_bar], np.inf)


def _label(low: float, high: float) -> str:
    if high == np.inf:
        return f"{low:.0f}+"
    return f"{low:.0f}" if low == high else f"{low:.0f} to {high:.0f}"


def plot_fit(data: Observations, lam: float, p: float, ax: Axes | None) -> Axes:
    """Draw the observed, fitted and Poisson frequencies, and return the axes."""
    ax = _new_axes() if ax is None else ax
    if data.upper is None:
        edges = _equal_bins(data, lam, p)
        width = edges[1] - edges[0]
        centres = edges[:-1] + (width - 1) / 2
        ax.locator_params(axis="x", integer=True, nbins=6)
    else:  # cells of unequal width stand side by side, each with its name
        edges, width = _own_cells(data), 1
        centres = np.arange(edges.size - 1.0)
        rotation = 90 if centres.size > _MOST_HORIZONTAL_LABELS else 0
        ax.set_xticks(centres, list(map(_label, edges[:-1], edges[1:] - 1)), rotation=rotation)

    ax.bar(centres, observed_in(edges, data), 0.9 * width, color="0.8", label="Observed")
    ax.plot(centres, expected_in(edges, data, lam, p), "o-", markersize=4, label="Pólya-Aeppli")
    top = ax.get_ylim()[1]
    rate = poisson_lam(likelihood_of(data)).item()
    ax.plot(centres, expected_in(edges, data, rate, 0), "s--", markersize=3, label="Poisson")
    # On widely spread data Poisson is one spike, which must not flatten the rest.
    ax.set_ylim(0, min(ax.get_ylim()[1], 2 * top))
    ax.set_xlabel("Count" if width == 1 else f"Count, in bins of {width:,.0f}")
    ax.set_ylabel("Frequency")
    ax.legend()
    return ax
