"""Pólya-Aeppli regression, as statsmodels count models."""

try:
    from ._models import PolyaAeppli, PolyaAeppliP
except ModuleNotFoundError as _error:
    raise ImportError(
        "Regression needs statsmodels. Run `python -m pip install statsmodels`, or install this "
        "package with its extra: polyaaeppli-scipy[regression]."
    ) from _error
from ._results import _LabelledResults, _Results  # noqa: F401  pickles name them here

__all__ = ["PolyaAeppli", "PolyaAeppliP"]
