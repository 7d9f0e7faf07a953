"""Builds the optional C accelerator. All other metadata is in pyproject.toml."""

import re
import runpy
import sysconfig
from pathlib import Path

import numpy as np
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

KERNELS = Path("polyaaeppli_scipy/_kernels")
SOURCE = KERNELS / "c"
DIGEST = runpy.run_path(str(KERNELS / "digest.py"))["digest_of"](SOURCE)
LIMITED_API = not sysconfig.get_config_var("Py_GIL_DISABLED")  # free threading has none

# The kernels say where to fuse a multiply and an add; a compiler that chose would change bits.
GNU_FLAGS = [
    "-std=c11",
    "-O3",
    "-fno-fast-math",
    "-ffp-contract=off",
    "-fno-math-errno",
    "-fvisibility=hidden",
    "-g0",
]
MSVC_FLAGS = ["/std:c11", "/fp:precise"]
# No later flag undoes all of these. In a link line, the first four add code that flushes
# subnormals to zero for the whole process, and -mpc lowers the precision of long doubles.
UNSAFE_FLAG = re.compile(
    r"-Ofast|-ffast-math|-funsafe-math-optimizations|-mdaz-ftz|-mpc\d+|-ffp-model=.*"
    r"|-fsingle-precision-constant"
)


class BuildKernels(build_ext):
    def build_extension(self, ext: Extension) -> None:
        if self.compiler.compiler_type == "msvc":
            ext.extra_compile_args = MSVC_FLAGS
        else:
            ext.extra_compile_args = GNU_FLAGS
            for tool in ("compiler_so", "linker_so"):
                command = getattr(self.compiler, tool)
                command[:] = [word for word in command if not UNSAFE_FLAG.fullmatch(word)]
        # If this build fails, the module of an earlier one must not be installed in its place.
        Path(self.get_ext_fullpath(ext.name)).unlink(missing_ok=True)
        super().build_extension(ext)


setup(
    ext_modules=[
        Extension(
            "polyaaeppli_scipy._kernels._compiled",
            sources=sorted(path.as_posix() for path in SOURCE.rglob("*.c")),
            include_dirs=[SOURCE.as_posix(), np.get_include()],
            define_macros=[("SOURCE_DIGEST", DIGEST)]
            + [("Py_LIMITED_API", "0x030B0000")] * LIMITED_API,
            py_limited_api=LIMITED_API,
            optional=True,  # without a compiler, the NumPy kernels serve
        )
    ],
    cmdclass={"build_ext": BuildKernels},
    options={"bdist_wheel": {"py_limited_api": "cp311"}} if LIMITED_API else {},
)
