"""Checks of parameters and counts, and the errors, warnings and notes that users read."""

import math
import sys
import warnings
from types import FrameType

import numpy as np

from ._arguments import EXACT_LIMIT, Floats, Mask

GREATEST_P = math.nextafter(1, 0)
"""The greatest valid `p`, for a search that needs a bound which it may reach."""


def warn(message: str, category: type[Warning]) -> None:
    """Issue a warning that points at the line that called into this package."""
    # That line follows our outermost frame, since statsmodels' can lie between ours.
    depth = caller = 0
    frame: FrameType | None = sys._getframe()
    while frame is not None:
        depth += 1
        if str(frame.f_globals.get("__name__")).partition(".")[0] == "polyaaeppli_scipy":
            caller = depth + 1
        frame = frame.f_back
    warnings.warn(message, category, stacklevel=caller)


def refuse(faults: dict[str, Mask], **shown: Floats) -> None:
    """Raise a ValueError for the first entry that has any of the faults.

    `faults` maps each message to where it applies. The error adds the entry's index, and its value
    in each of the arrays `shown`.
    """
    if not any(np.count_nonzero(has_fault) for has_fault in faults.values()):
        return
    shape = np.broadcast(*faults.values(), *shown.values()).shape
    faults = {message: np.broadcast_to(has_fault, shape) for message, has_fault in faults.items()}
    has_any_fault = np.any(list(faults.values()), axis=0)
    index = tuple(int(i) for i in np.unravel_index(np.argmax(has_any_fault), shape))

    message = next(message for message, has_fault in faults.items() if has_fault[index])
    values = [f"{name}={np.broadcast_to(x, shape)[index].item()!r}" for name, x in shown.items()]
    place = ""
    if index:
        place = f" at index {index[0] if len(index) == 1 else index}"
    raise ValueError(f"{message}. Got {', '.join(values)}{place}.")


def are_valid(lam: Floats, p: Floats) -> Mask:
    """Return where `lam` and `p` are parameters of a distribution. NaN is not."""
    return (lam >= 0) & (lam < np.inf) & (p >= 0) & (p < 1)


def require_valid(lam: Floats, p: Floats, p_name: str = "p") -> None:
    """Raise a ValueError unless all the parameters are valid."""
    message = (
        "Domain error in arguments: `lam` must be finite and at least 0, "
        f"and `{p_name}` at least 0 and below 1"
    )
    refuse({message: ~are_valid(lam, p)}, lam=lam, **{p_name: p})


def require_counts(counts: Floats, name: str) -> None:
    """Raise a ValueError unless all the counts are whole numbers from 0 to below 2**53."""
    faults = {
        f"`{name}` has a missing value": np.isnan(counts),
        f"`{name}` has an infinite value": np.isinf(counts),
        f"`{name}` has a negative value": counts < 0,
        f"`{name}` has a fractional value, and counts are whole": counts > np.floor(counts),
        f"`{name}` has a value past the limit of 2**53": counts >= EXACT_LIMIT,
    }
    refuse(faults, value=counts)


def boundary_note(name: str = "p") -> str:
    """Return the line by which a summary says that the parameter `name` was fitted as 0."""
    return f"The data are not overdispersed: {name} = 0, on the boundary, a Poisson fit."
