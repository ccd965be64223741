"""Builds the Cython extensions. All other settings are in pyproject.toml."""

import runpy
import shutil
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

BUILD = Path("build")
GENERATED = BUILD / "cython"
CONSTANTS = "OPCODE_BITS", "FILTER_DEPTH", "FILTER_BUCKETS", "FILTER_WIDTH", "ATTACHED", "FORM_EDGE"
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    "auto_pickle": False,
}


def declarations() -> str:
    """The machine's view of katr/vm/layout.py: constants, enums and a struct for each table."""
    layout = runpy.run_path("katr/vm/layout.py")
    lines = ["cdef enum:"]
    for name in CONSTANTS:
        lines.append(f"    {name} = {layout[name]}")
    for name, members in layout["ENUMS"].items():
        lines += [f"    {name.upper()}_{member.name} = {member.value}" for member in members]
    rows = {name: f"{name.title().replace('_', '')}Row" for name in layout["TABLES"]}
    for name, fields in layout["TABLES"].items():
        lines += [f"cdef struct {rows[name]}:", *(f"    u32 {field}" for field in fields)]
    lines += ["cdef struct Tables:", "    const u8* text"]
    for name, row in rows.items():
        lines += [f"    const {row}* {name}", f"    u32 {name}_count"]
    lines.append("cdef inline int find_tables(Tables* t, const u8* data, dict sections) except -1:")
    lines.append("    t.text = data + <size_t>sections['text'][0]")
    for name, row in rows.items():
        lines.append(f"    t.{name} = <const {row}*>(data + <size_t>sections['{name}'][0])")
        lines.append(f"    t.{name}_count = sections['{name}'][1]")
    return "\n".join([*lines, "    return 0", ""])


def write_declarations() -> None:
    target, text = GENERATED / "layout.pxi", declarations()
    if not target.exists() or target.read_text() != text:
        GENERATED.mkdir(parents=True, exist_ok=True)
        target.write_text(text)


def remove_leftovers() -> None:
    """Remove what an earlier build made of sources that may since have moved or gone."""
    # setuptools packs whatever it finds in these folders, and never empties them.
    for folder in [*BUILD.glob("lib*"), *BUILD.glob("bdist.*")]:
        shutil.rmtree(folder)
    for folder, pattern in ((Path(), "*.so"), (Path(), "*.pyd"), (GENERATED, "*.c")):
        for product in list((folder / "katr").rglob(pattern)):
            module = product.name.partition(".")[0]
            if not product.relative_to(folder).with_name(f"{module}.pyx").exists():
                product.unlink()


def extension(source: Path) -> Extension:
    name = ".".join(source.with_suffix("").parts)
    flags = [] if sys.platform == "win32" else ["-O3", "-g0"]
    return Extension(name, [source.as_posix()], extra_compile_args=flags)


remove_leftovers()
write_declarations()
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
