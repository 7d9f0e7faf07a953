"""The compiled module for a checkout of the project. An installed package never runs this.

Python started in a checkout's root imports the source there, which hides the installed package and
its compiled module. So we look for that module, and check that it was built from this source.
setup.py also runs this file, which therefore imports nothing from the package.
"""

import hashlib
import os
import sys
from importlib.machinery import EXTENSION_SUFFIXES
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType

MODULE = "polyaaeppli_scipy._kernels._compiled"
HERE = Path(__file__).resolve().parent


def source_files() -> list[Path]:
    """Return the C files and headers, without the hidden files that macOS and editors leave."""
    paths = (HERE / "c").rglob("*.[ch]")
    return sorted((path for path in paths if not path.name.startswith(".")), key=Path.as_posix)


def source_digest() -> str:
    """Return the hash of the C source that setup.py compiles in. Line endings do not change it."""
    text = b"".join(path.read_bytes().replace(b"\r", b"") for path in source_files())
    return f"sha{hashlib.sha256(text).hexdigest()[:16]}"


def modules_in(folder: Path) -> list[Path]:
    """Return the compiled modules in a `_kernels` folder that this Python would try to import."""
    paths = [folder / f"_compiled{suffix}" for suffix in EXTENSION_SUFFIXES]
    # Before Python 3.14, Path.is_file raises an error for a folder that we may not read.
    return [path for path in paths if os.path.isfile(path)]


def _load(path: Path) -> ModuleType:
    spec = spec_from_file_location(MODULE, path)
    assert spec is not None and spec.loader is not None  # the suffix is one that Python knows
    module = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def matching_module() -> ModuleType:
    """Return the first compiled module that loads and was built from this source.

    Raise ModuleNotFoundError if there are no modules, and ImportError if none of them serves.
    """
    entries = [entry for entry in sys.path if isinstance(entry, str)]
    folders = [Path(entry, "polyaaeppli_scipy", "_kernels").absolute() for entry in entries]
    # The checkout's own module comes last: `pip install -e` with another Python may have left it.
    folders = [folder for folder in folders if folder != HERE] + [HERE]
    faults = []
    for folder in folders:
        for path in modules_in(folder):
            try:
                module = _load(path)
            except Exception as error:
                faults.append(f"{path} does not load ({error})")
                continue
            if module.source_digest == source_digest():
                return module
            faults.append(f"{path} was built from other source than that in {HERE / 'c'}")
    if faults:
        raise ImportError("; ".join(faults))
    raise ModuleNotFoundError(name=MODULE)
