"""The module in which pickles of format 1 look for `GoodnessOfFit`."""

from ._fit import GoodnessOfFit

__all__ = ["GoodnessOfFit"]
