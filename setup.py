"""Builds the Cython extensions. All other settings are in pyproject.toml."""

import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

GENERATED = Path("build", "cython")
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    "auto_pickle": False,
}


def extension(source: Path) -> Extension:
    name = ".".join(source.with_suffix("").parts)
    flags = [] if sys.platform == "win32" else ["-O2", "-g0"]
    return Extension(name, [source.as_posix()], extra_compile_args=flags)


setup(
    packages=[*find_packages(include=["katr", "katr.*"]), "katr.grammar"],
    package_dir={"katr.grammar": "grammar"},
    ext_modules=cythonize(
        [extension(source) for source in sorted(Path("katr").rglob("*.pyx"))],
        build_dir=str(GENERATED),
        include_path=[str(GENERATED)],
        compiler_directives=DIRECTIVES,
    ),
)
