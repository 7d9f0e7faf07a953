"""The module in which an influence from 0.2.0 looks for `Laws`."""

from .._pickling import StoredTuple as Laws

__all__ = ["Laws"]
