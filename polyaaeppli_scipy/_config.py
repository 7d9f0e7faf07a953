"""The report of what is installed."""

from . import _kernels
from ._pickling import pickled_from
from ._version import __version__


@pickled_from("polyaaeppli_scipy")
def show_config() -> None:
    """Print the version, the kernels in use, and those that are available.

    The kernels are the routines that compute probabilities. "python" is NumPy alone, and the
    others are compiled. The fastest is taken, unless the environment variable
    ``POLYAAEPPLI_KERNELS`` names another when the package is imported. If the compiled kernels are
    missing, a last line says why, and how to get them.

    Examples
    --------
    >>> from polyaaeppli_scipy import show_config
    >>> show_config()  # doctest: +ELLIPSIS
    polyaaeppli-scipy ...
    Kernels in use: ...
    Kernels available: python...
    """
    print(f"polyaaeppli-scipy {__version__}")
    print(f"Kernels in use: {_kernels.chosen}")
    print(f"Kernels available: {', '.join(_kernels.available)}")
    if _kernels.why_not_compiled:
        print(_kernels.why_not_compiled)
