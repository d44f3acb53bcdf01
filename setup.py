"""Build the C core: each _native/NAME.pyx wraps csrc/NAME.c."""

from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

GCC_FLAGS = ["-std=c11", "-O3", "-g0", "-ffp-contract=fast", "-fno-math-errno", "-fno-trapping-math"]
MSVC_FLAGS = ["/std:c11", "/O2"]


class BuildKernels(build_ext):
    def build_extension(self, ext: Extension) -> None:
        flags = MSVC_FLAGS if self.compiler.compiler_type == "msvc" else GCC_FLAGS
        ext.extra_compile_args = [*flags, *ext.extra_compile_args]
        super().build_extension(ext)


def kernel(wrapper: Path) -> Extension:
    return Extension(
        f"chordscribe._native.{wrapper.stem}",
        [wrapper.as_posix(), f"csrc/{wrapper.stem}.c"],
        include_dirs=["csrc"],
        depends=["csrc/simd.h", *map(Path.as_posix, Path("csrc").glob(f"{wrapper.stem}*.h"))],
    )


setup(
    ext_modules=cythonize(
        [kernel(wrapper) for wrapper in sorted(Path("src/chordscribe/_native").glob("*.pyx"))],
        build_dir="build/cython",
        compiler_directives={"language_level": 3, "boundscheck": False, "wraparound": False},
    ),
    cmdclass={"build_ext": BuildKernels},
)
