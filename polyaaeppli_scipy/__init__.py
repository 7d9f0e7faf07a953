"""The Pólya-Aeppli (geometric compound Poisson) distribution for SciPy."""

from . import rcompat, ufuncs
from ._distribution import PolyaAeppliGen, polyaaeppli
from ._fit import MLEResult, fit_mle

__all__ = ["MLEResult", "PolyaAeppliGen", "fit_mle", "polyaaeppli", "rcompat", "ufuncs"]
