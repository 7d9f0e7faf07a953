"""What observed counts must be."""

import numpy as np

from .._arguments import EXACT_LIMIT, Floats
from .._checks import require


def require_counts(counts: Floats, name: str) -> None:
    require(
        {
            f"`{name}` has a missing value": np.isnan(counts),
            f"`{name}` has an infinite value": np.isinf(counts),
            f"`{name}` has a negative value": counts < 0,
            f"`{name}` has a fractional value, and counts are whole": counts > np.floor(counts),
            f"`{name}` has a value past the limit of 2**53": counts >= EXACT_LIMIT,
        },
        value=counts,
    )
