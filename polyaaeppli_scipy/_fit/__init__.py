"""`fit_mle` and its result. Read `mle`, `likelihood` and `count_maximum` first."""

from .chi_square import GoodnessOfFit
from .many import ManyFits
from .mle import fit_mle
from .result import Interval, Intervals, MLEResult, Parameters, RatioTest

# Pickles name these classes here.
__all__ = [
    "GoodnessOfFit",
    "Interval",
    "Intervals",
    "MLEResult",
    "ManyFits",
    "Parameters",
    "RatioTest",
    "fit_mle",
]
