"""Long arrays a part at a time, so that temporary arrays stay small."""

from collections.abc import Callable

import numpy as np

from .._arguments import Floats


def in_chunks(function: Callable[..., Floats], size: int, *arrays: Floats) -> Floats:
    """Return ``function(*arrays)`` for flat arrays, from at most `size` of their points at once."""
    result = np.empty(arrays[0].size)
    for start in range(0, result.size, size):
        part = slice(start, start + size)
        result[part] = function(*(array[part] for array in arrays))
    return result
