"""The files that a name after #load stands for: it may have `$NAME` and wildcards."""

from __future__ import annotations

import os
import re

from katr.compiler.reading import Document, Reading

_SUFFIXES = ("", ".dtr", ".katr")
_VARIABLE = re.compile(r"\$(?:\{(\w+)\}|(\w+))", re.ASCII)
_WILDCARD = re.compile(r"[*?]|\[.+\]")


def files_to_load(reading: Reading, name: str, where: tuple[Document, int]) -> list[str]:
    """A file that has the very name comes first, whatever signs are in it."""
    folder = os.path.dirname(where[0].name)
    literal = (os.path.join(folder, name + suffix) for suffix in _SUFFIXES)
    if not any(reading.is_allowed(path) and os.path.isfile(path) for path in literal):
        if not _has_its_variables(reading, name, where):
            return []
        if _WILDCARD.search(name):
            return _matches(reading, name, where)
        name = _VARIABLE.sub(_value, name)
    path = reading.find_file(name, where, _SUFFIXES)
    return [path] if path else []


def _value(variable: re.Match[str]) -> str:
    return os.environ[variable[1] or variable[2]]


def _has_its_variables(reading: Reading, name: str, where: tuple[Document, int]) -> bool:
    for variable in _VARIABLE.finditer(name):
        if reading.may_read is not None:
            message = f"this theory may not read {variable[0]} from the environment"
            hint = "name the file relative to this one"
            reading.report("error", "forbidden-file", message, where, name, hint)
            return False
        if (variable[1] or variable[2]) not in os.environ:
            message = f"cannot find the file '{name}', as {variable[0]} is not set"
            hint = "set it in the environment, or name the file relative to this one"
            reading.report("error", "missing-file", message, where, name, hint)
            return False
    return True


def _matches(reading: Reading, name: str, where: tuple[Document, int]) -> list[str]:
    """In sorted order, and without the file that names them."""
    from glob import escape, glob

    folder = os.path.dirname(where[0].name)
    pattern = _VARIABLE.sub(lambda variable: escape(_value(variable)), name)
    # The pattern is judged first, so that nothing is learnt of a folder that may not be read.
    if not reading.check_allowed(os.path.join(folder, pattern), name, where):
        return []
    found = (os.path.join(folder, each) for each in sorted(glob(pattern, root_dir=folder or None)))
    itself = os.path.realpath(where[0].name)
    paths = [path for path in found if os.path.isfile(path) and os.path.realpath(path) != itself]
    if not paths:
        reading.report("note", "no-files", f"no file matches '{name}'", where, name)
    return paths if all(reading.check_allowed(path, name, where) for path in paths) else []
