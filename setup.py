"""Builds the extension. All other metadata is in pyproject.toml."""

from pathlib import Path

import numpy as np
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

KERNELS = Path("polyaaeppli_scipy/_kernels")
# The kernels say where to fuse a multiply and an add; a compiler that chose would change bits.
GNU_FLAGS = [
    "-std=c11",
    "-O3",
    "-ffp-contract=off",
    "-fno-math-errno",
    "-fvisibility=hidden",
    "-g0",
]
MSVC_FLAGS = ["/std:c11", "/fp:precise"]


class BuildKernels(build_ext):
    def build_extension(self, ext: Extension) -> None:
        ext.extra_compile_args = MSVC_FLAGS if self.compiler.compiler_type == "msvc" else GNU_FLAGS
        super().build_extension(ext)


setup(
    ext_modules=[
        Extension(
            "polyaaeppli_scipy._compiled",
            sources=sorted(path.as_posix() for path in KERNELS.glob("*.c")),
            depends=sorted(path.as_posix() for path in KERNELS.glob("*.h")),
            include_dirs=[np.get_include()],
            define_macros=[("Py_LIMITED_API", "0x030B0000")],
            py_limited_api=True,
        )
    ],
    cmdclass={"build_ext": BuildKernels},
    options={"bdist_wheel": {"py_limited_api": "cp311"}},
)
