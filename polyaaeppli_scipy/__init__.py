"""The Pólya-Aeppli (geometric compound Poisson) distribution for SciPy."""

from . import rcompat, ufuncs
from ._distribution import PolyaAeppliGen, polyaaeppli

__all__ = ["PolyaAeppliGen", "polyaaeppli", "rcompat", "ufuncs"]
