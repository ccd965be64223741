"""A name after #load or #lexicon is a *file pattern*: it may have `$NAME` and wildcards.

This file finds the files that it stands for, among those that the theory may read.
"""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from katr.compiler.compilation import Compilation, Where
from katr.compiler.quoting import is_plainly_a_table

if TYPE_CHECKING:
    from katr.tables.reader import TableSource

_ENDINGS = {"load": ("", ".dtr", ".katr"), "lexicon": ("",)}
_VARIABLE = re.compile(r"\$(?:\{(\w+)\}|(\w+))", re.ASCII)
_WILDCARD = re.compile(r"[*?]|\[.+\]")


def tables_of(compilation: Compilation, given: Sequence[TableSource]) -> list[TableSource]:
    """The files that #lexicon names, and then the `given` tables."""
    files = []
    asked = {os.path.realpath(table) for table in given if isinstance(table, str | os.PathLike)}
    for name, where in compilation.names_after("lexicon"):
        theories = compilation.documents[0].name, where[0].name
        for file in FilePattern(compilation, "lexicon", name, where).files():
            files.append(file)
            real = os.path.realpath(file)
            compilation.own_lexicons.add(real)
            if real not in asked and not is_plainly_a_table(file, theories):
                compilation.private_files[real] = "lexicon"
    return compilation.lexicon_tables([*files, *given])


class FilePattern:
    """A name in a directive. It is relative to the file that holds the directive."""

    def __init__(self, compilation: Compilation, directive: str, name: str, where: Where) -> None:
        self._compilation, self._directive = compilation, directive
        self._name, self._where = name, where
        self._holder = where[0].name
        self._folder = os.path.dirname(self._holder)
        self._endings = _ENDINGS[directive]

    def files(self) -> list[str]:
        """The files meant. One that has the very name comes first, whatever signs are in it."""
        name, bundled = self._name, self._bundled()
        for ending in self._endings:
            path = os.path.join(self._folder, name + ending)
            is_there = self._compilation.is_allowed(path) and os.path.isfile(path)
            # A user's latin.katr may well build on the bundled one.
            if is_there and not (bundled and self._is_holder(path)):
                return [self._found(name + ending, name + ending)]
        if bundled and self._compilation.dialect == "datr" and bundled.endswith(".katr"):
            message = f"the grammar '{name}' gives wrong forms in the datr dialect"
            self._report("dialect", message, "start the theory with #dialect katr.")
            return []
        if bundled:
            return [bundled]
        if not self._has_its_variables():
            return []
        return self._matches() if _WILDCARD.search(name) else self._one_file()

    def _bundled(self) -> str | None:
        if self._directive != "load" or not self._name.isidentifier():
            return None
        from katr.bundled import theories

        file = theories().get(self._name)
        return str(file) if file else None

    def _is_holder(self, path: str) -> bool:
        return os.path.realpath(path) == os.path.realpath(self._holder)

    def _report(self, code: str, message: str, hint: str = "") -> None:
        self._compilation.report("error", code, message, self._where, self._name, hint)

    def _has_its_variables(self) -> bool:
        for variable in _VARIABLE.finditer(self._name):
            if self._compilation.may_read is not None:
                message = f"this theory may not read {variable[0]} from the environment"
                self._report("forbidden-file", message, "name the file relative to this one")
                return False
            if (variable[1] or variable[2]) not in os.environ:
                message = f"cannot find the file '{self._name}', as {variable[0]} is not set"
                hint = "set it in the environment, or name the file relative to this one"
                self._report("missing-file", message, hint)
                return False
        return True

    def _check_allowed(self, name: str) -> bool:
        if self._compilation.is_allowed(os.path.join(self._folder, name)):
            return True
        message = f"'{self._name}' is outside the folder that this theory may read"
        self._report("forbidden-file", message)
        return False

    def _one_file(self) -> list[str]:
        name = _VARIABLE.sub(_value, self._name)
        for ending in self._endings:
            if not self._check_allowed(name + ending):
                return []
            if os.path.isfile(os.path.join(self._folder, name + ending)):
                return [self._found(name + ending, self._name + ending)]
        tried = (self._shown(name, self._name + ending) for ending in self._endings)
        message = f"cannot find the file '{self._name}'"
        self._report("missing-file", message, f"looked for {', '.join(tried)}")
        return []

    def _matches(self) -> list[str]:
        """The files that match, in sorted order, except the one that names them."""
        from glob import escape, glob

        pattern = _VARIABLE.sub(lambda variable: escape(_value(variable)), self._name)
        # The pattern is judged first, so that nothing is learnt of a folder that may not be read.
        if not self._check_allowed(pattern):
            return []
        names = [
            name
            for name in sorted(glob(pattern, root_dir=self._folder or None))
            if os.path.isfile(path := os.path.join(self._folder, name))
            and not self._is_holder(path)
        ]
        message = f"no file matches '{self._name}'"
        # Theories for Sussex DATR load parts that need not be there in this way.
        if not names and self._directive == "load" and self._where[0].dialect == "datr":
            self._compilation.report("note", "no-files", message, self._where, self._name)
        elif not names:
            self._report("missing-file", message, f"looked for {self._shown(pattern, self._name)}")
        if not all(map(self._check_allowed, names)):
            return []
        return [self._found(name, self._with_variables(name)) for name in names]

    def _with_variables(self, match: str) -> str:
        for variable in _VARIABLE.finditer(self._name):
            if value := _value(variable).rstrip(os.sep):
                match = match.replace(value, f"${{{variable[1] or variable[2]}}}", 1)
        return match

    def _shown(self, name: str, written: str) -> str:
        folder = os.path.dirname(self._compilation.shown_names.get(self._holder, self._holder))
        return written if os.path.isabs(name) else os.path.join(folder, written)

    def _found(self, name: str, written: str) -> str:
        """The path for `name`. `written` is the same, with variables in place of their values."""
        path, shown = os.path.join(self._folder, name), self._shown(name, written)
        if shown != path:
            self._compilation.shown_names.setdefault(path, shown)
        return path


def _value(variable: re.Match[str]) -> str:
    return os.environ[variable[1] or variable[2]]
