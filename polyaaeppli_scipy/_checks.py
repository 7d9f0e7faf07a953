"""Which parameters are valid, errors that name the first entry that is not, and warnings."""

import sys
import warnings
from pathlib import Path
from types import FrameType

import numpy as np

from ._arguments import Floats, Mask


def warn(message: str, category: type[Warning] = RuntimeWarning) -> None:
    """Issues a warning that points at the line that called into this package."""
    # That line follows our outermost frame: those of NumPy and statsmodels can lie between ours.
    package = Path(__file__).parent
    depth = level = 0
    frame: FrameType | None = sys._getframe()
    while frame is not None:
        depth += 1
        if Path(frame.f_code.co_filename).is_relative_to(package):
            level = depth + 1
        frame = frame.f_back
    warnings.warn(message, category, stacklevel=level)


def require(faults: dict[str, Mask], **arrays: Floats) -> None:
    """Raises a ValueError that names the first entry with any of the faults, and its fault."""
    if not any(map(np.count_nonzero, faults.values())):
        return
    columns = np.broadcast_arrays(*arrays.values(), *faults.values())
    offends = np.any(columns[len(arrays) :], axis=0)
    index = tuple(map(int, np.unravel_index(np.argmax(offends), offends.shape)))
    entry = dict(zip([*arrays, *faults], (c[index].item() for c in columns), strict=True))
    cause = next(cause for cause in faults if entry[cause])
    values = ", ".join(f"{name}={entry[name]!r}" for name in arrays)
    place = f" at index {index[0] if len(index) == 1 else index}" if index else ""
    raise ValueError(f"{cause}. Got {values}{place}.")


def are_valid(lam: Floats, p: Floats) -> Mask:
    return (lam >= 0) & (lam < np.inf) & (p >= 0) & (p < 1)


def require_valid(lam: Floats, p: Floats, p_name: str = "p") -> None:
    cause = (
        "Domain error in arguments: `lam` must be finite and at least 0, "
        f"and `{p_name}` at least 0 and below 1"
    )
    require({cause: ~are_valid(lam, p)}, lam=lam, **{p_name: p})
