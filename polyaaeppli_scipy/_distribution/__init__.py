"""All that knows SciPy's classes. Read `gen` first."""

from .frozen import PolyaAeppliFrozen
from .gen import PolyaAeppliGen, polyaaeppli

__all__ = ["PolyaAeppliFrozen", "PolyaAeppliGen", "polyaaeppli"]

_Frozen = PolyaAeppliFrozen  # as pickles of format 1 name it
