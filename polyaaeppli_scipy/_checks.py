"""Which parameters are valid, and errors that name the first entry that is not."""

import numpy as np

from ._arguments import Floats, Mask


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
