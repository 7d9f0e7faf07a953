"""The module in which an influence from 0.3.0 to 0.5.0 looks for `StandardisedFit`."""

from .._pickling import StoredTuple as StandardisedFit

__all__ = ["StandardisedFit"]
