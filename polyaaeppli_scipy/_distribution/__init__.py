"""The SciPy classes. Read `hooks` first."""

from .frozen import PolyaAeppliFrozen, document_frozen_methods
from .hooks import PolyaAeppliGen, polyaaeppli

__all__ = ["PolyaAeppliFrozen", "PolyaAeppliGen", "polyaaeppli"]

_Frozen = PolyaAeppliFrozen  # as pickles of format 1 name it

document_frozen_methods(PolyaAeppliGen)
