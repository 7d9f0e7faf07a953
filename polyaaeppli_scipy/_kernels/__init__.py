"""The choice of kernels: the fastest that this machine can run, or those that the user asks for.

`python` holds the kernels to read first. `c` is an optional accelerator behind the same names,
compiled once for each instruction set.
"""

import os
import sys
from collections.abc import Mapping
from importlib import import_module
from pathlib import Path

from . import python
from .digest import digest_of
from .signature import Kernel

__all__ = ["Kernel", "available", "chosen", "kernels"]

VARIABLE = "POLYAAEPPLI_KERNELS"


def _load_compiled() -> Mapping[str, Mapping[str, Kernel]]:
    """Return the compiled variants that this processor can run, slowest first."""
    # In a checkout's root the unbuilt source hides the installed package: look there too.
    __path__.extend(os.path.join(entry, *__name__.split(".")) for entry in sys.path)
    try:
        compiled = import_module("._compiled", __name__)
    except ModuleNotFoundError:
        return {}
    finally:
        del __path__[1:]
    here = Path(__file__).parent
    if digest_of(here / "c") in ("", compiled.source_digest):
        return dict(compiled.variants)
    if os.environ.get(VARIABLE) == "python":
        return {}
    raise ImportError(
        f"{compiled.__file__} was built from other source than that in {here}. Install again, "
        "with `python -m pip install .` in the project's root folder (add -e if you did before), "
        f"or set {VARIABLE}=python to do without it."
    )


available: dict[str, Mapping[str, Kernel]] = {"python": python.kernels, **_load_compiled()}
chosen = os.environ.get(VARIABLE) or list(available)[-1]
if chosen not in available:
    raise ImportError(
        f"{VARIABLE}={chosen} is unknown, was not built, or is too much for this processor. "
        f"The choices here are: {', '.join(available)}."
    )
kernels = available[chosen]
