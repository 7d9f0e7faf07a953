"""The four functions of the R package polyaAeppli, for ported scripts.

R's conventions hold: the quantile at probability 0 is 0, and invalid parameters raise an error.
NumPy's broadcasting takes the place of recycling.
"""

from ._r_style import dPolyaAeppli, pPolyaAeppli, qPolyaAeppli, rPolyaAeppli

__all__ = ["dPolyaAeppli", "pPolyaAeppli", "qPolyaAeppli", "rPolyaAeppli"]
