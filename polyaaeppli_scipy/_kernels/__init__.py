"""The choice of kernels: the fastest that this machine can run, or those that the user asks for.

`python` holds the kernels to read first. `c` is an optional accelerator behind the same names,
compiled once for each instruction set.
"""

import os
import warnings
from pathlib import Path

from . import python
from .signature import Kernel

__all__ = ["Kernel", "available", "chosen", "kernels", "why_not_compiled"]

VARIABLE = "POLYAAEPPLI_KERNELS"
CURE = (
    "To build them, run `python -m pip install .` in the project's root folder (add -e if you did "
    "before), with a C compiler and Python's headers. Set POLYAAEPPLI_REQUIRE_C=1 for that command "
    "to see why a build fails."
)


def _is_checkout() -> bool:
    """Return whether this package lies in the project's source tree, and is not installed."""
    here = Path(__file__).parent
    return (here.parent.parent / "setup.py").is_file() and (here / "c/loops/module.c").is_file()


def _load_compiled(requested: str) -> tuple[dict[str, dict[str, Kernel]], str]:
    """Return the compiled kernels that can run here, slowest first, and why if there are none."""
    if requested == "python":
        return {}, f"The C kernels were not loaded, since {VARIABLE}=python. Unset it to try them."
    try:
        if _is_checkout():
            from .checkout import matching_module

            return matching_module().variants, ""
        from ._compiled import variants

        return variants, ""
    except Exception as error:  # a broken module can also raise SystemError or RuntimeError
        if isinstance(error, ModuleNotFoundError) and error.name == f"{__name__}._compiled":
            return {}, f"The C kernels were not built for this Python. {CURE}"
        reason = f"The C kernels cannot be used: {str(error).rstrip('.')}. {CURE}"
    if not requested:  # otherwise the ImportError below gives the reason
        warnings.warn(
            f"{reason} Until then polyaaeppli_scipy uses its slower NumPy kernels. "
            f"Set {VARIABLE}=python to use those without this warning.",
            RuntimeWarning,
            stacklevel=1,
        )
    return {}, reason


_requested = os.environ.get(VARIABLE, "")
_variants, why_not_compiled = _load_compiled(_requested)
available = {"python": python.kernels, **_variants}
chosen = _requested or list(available)[-1]
if chosen not in available:
    raise ImportError(
        f"{VARIABLE}={chosen} is unknown, was not built, or is too much for this processor. "
        f"The choices here are: {', '.join(available)}. {why_not_compiled}".rstrip()
    )
kernels = available[chosen]
