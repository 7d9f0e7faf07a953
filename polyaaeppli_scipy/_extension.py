"""Finds the compiled kernels, and picks the fastest variant that the processor can run."""

import pkgutil
import sys

# In a checkout's root the unbuilt source folder hides the installed package: look in both.
_package = sys.modules[__name__.rpartition(".")[0]]
_package.__path__ = pkgutil.extend_path(_package.__path__, _package.__name__)

try:
    from ._compiled import variants
except ModuleNotFoundError as error:
    raise ImportError(
        "The compiled kernels of polyaaeppli_scipy are not built for this Python. "
        "Run `python -m pip install .` in the project's root folder."
    ) from error

kernels = list(variants.values())[-1]
