"""Builds the optional C accelerator. All other metadata is in pyproject.toml."""

import os
import re
import runpy
import sys
import sysconfig
import tempfile
from pathlib import Path

import numpy as np
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError

KERNELS = Path("polyaaeppli_scipy/_kernels")
CHECKOUT = runpy.run_path(str(KERNELS / "checkout.py"))
SOURCES = [
    (KERNELS / path.relative_to(CHECKOUT["HERE"])).as_posix()
    for path in CHECKOUT["source_files"]()
    if path.suffix == ".c"
]
REQUIRE_C = os.environ.get("POLYAAEPPLI_REQUIRE_C", "") not in ("", "0")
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
# Without this, gcc copies the coefficients that the series share to the stack, as whole vectors.
# With AVX-512, quantiles then overflow a thread's 64 KiB. clang needs no such flag, and ignores it.
SMALL_FRAMES = ["-fno-gcse"]
# With these, gcc interleaves the independent chains of a series on x86, as it does on Arm unasked.
# Tails with many clusters are quicker, and no bit changes. clang refuses them.
SCHEDULING = ["-fschedule-insns", "-fsched-pressure"]
# What gcc needs for wide vectors on Windows: see kernels.h. Older assemblers and clang refuse it.
UNALIGNED_MOVES = ["-Wa,-muse-unaligned-vector-move", "-DUNALIGNED_VECTOR_MOVES"]
# No later flag undoes all of these. In a link line, the first four add code that flushes
# subnormals to zero for the whole process, and -mpc lowers the precision of long doubles.
UNSAFE_FLAG = re.compile(
    r"-Ofast|-ffast-math|-funsafe-math-optimizations|-mdaz-ftz|-mpc\d+|-ffp-model=.*"
    r"|-fsingle-precision-constant"
)


class BuildKernels(build_ext):
    """setuptools' build of an extension, with our flags, for every Python from 3.11 on."""

    def run(self) -> None:
        if self.inplace:
            # If this editable build fails, the module of an earlier one must not serve instead.
            for path in CHECKOUT["modules_in"](KERNELS):
                path.unlink()
        super().run()

    def build_extension(self, ext: Extension) -> None:
        if self.compiler.compiler_type == "msvc":
            ext.extra_compile_args = MSVC_FLAGS
        else:
            ext.extra_compile_args = GNU_FLAGS.copy()
            ext.libraries = ["m"]  # Microsoft's C library includes the mathematics
            for tool in ("compiler_so", "linker_so"):
                command = getattr(self.compiler, tool)
                command[:] = [word for word in command if not UNSAFE_FLAG.fullmatch(word)]
            for flags in (SMALL_FRAMES, SCHEDULING):
                if self.compiler_accepts(flags):
                    ext.extra_compile_args += flags
            if sys.platform in ("win32", "cygwin") and self.compiler_accepts(UNALIGNED_MOVES):
                ext.extra_compile_args += UNALIGNED_MOVES
        super().build_extension(ext)

    def compiler_accepts(self, flags: list[str]) -> bool:
        """Return whether a trivial file compiles with the flags."""
        with tempfile.TemporaryDirectory() as folder:
            source = Path(folder, "trial.c")
            source.write_text("int trial;\n")
            try:
                self.compiler.compile([str(source)], output_dir=folder, extra_postargs=flags)
            except CompileError:
                return False
        return True

    def get_ext_filename(self, fullname: str) -> str:
        # Python 3.15 would name it _compiled.abi3-PLATFORM.so, which older ones do not look for.
        return re.sub(r"\.abi3-[\w-]+", ".abi3", super().get_ext_filename(fullname))

    def get_libraries(self, ext: Extension) -> list[str]:
        libraries = super().get_libraries(ext)
        if LIMITED_API and sys.platform == "win32":
            # MinGW would link to python311.dll, say. Every version has python3.dll.
            return [re.sub(r"^python3\d+$", "python3", name) for name in libraries]
        return libraries


extension = Extension(
    CHECKOUT["MODULE"],
    sources=SOURCES,
    include_dirs=[(KERNELS / "c").as_posix(), np.get_include()],
    define_macros=[("SOURCE_DIGEST", CHECKOUT["source_digest"]())],
    py_limited_api=LIMITED_API,
    optional=not REQUIRE_C,  # without a compiler, the NumPy kernels serve
)
options = {}
if LIMITED_API:
    extension.define_macros.append(("Py_LIMITED_API", "0x030B0000"))
    options["bdist_wheel"] = {"py_limited_api": "cp311"}

# setuptools installs whatever is in its build folder, so each build gets an empty one.
with tempfile.TemporaryDirectory() as build_folder:
    options["build"] = {"build_base": build_folder}
    setup(ext_modules=[extension], cmdclass={"build_ext": BuildKernels}, options=options)
