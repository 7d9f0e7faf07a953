"""The Pólya-Aeppli (geometric compound Poisson) distribution for SciPy."""

from . import rcompat, ufuncs
from ._config import show_config
from ._distribution import PolyaAeppliFrozen, PolyaAeppliGen, polyaaeppli
from ._fit import MLEResult, fit_mle
from ._version import __version__

__all__ = [
    "MLEResult",
    "PolyaAeppliFrozen",
    "PolyaAeppliGen",
    "__version__",
    "fit_mle",
    "polyaaeppli",
    "rcompat",
    "show_config",
    "ufuncs",
]
