"""The module in which an influence from 0.2.0 looks for `Local`."""

from .._pickling import StoredTuple as Local

__all__ = ["Local"]
