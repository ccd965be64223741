"""Reading a theory's files, following #load, and collecting what is wrong with them."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from katr.errors import Diagnostic, InputError
from katr.limits import MAX_NESTING, Limits
from katr.syntax import tree
from katr.syntax.locate import locate
from katr.syntax.parser import dialect_of, parse
from katr.syntax.source import Source, read_source

MOST_FINDINGS_OF_A_KIND = 100


@dataclass(eq=False)
class Document:
    """A file of the theory. One without a `source` is a table, whose offsets are its rows.

    A place is a line number that runs on from one document to the next.
    """

    name: str
    dialect: tree.Dialect
    first_place: int
    source: Source | None = None

    def place(self, offset: int) -> int:
        return self.first_place + (self.source.line_of(offset) if self.source else offset)


@dataclass
class Reading:
    """The statements of a theory in order, each with its document, and the findings so far."""

    encoding: str | None
    limits: Limits
    may_read: Callable[[Path], bool] | None
    dialect: tree.Dialect = "katr"
    documents: list[Document] = field(default_factory=list)
    statements: list[tuple[Document, tree.Statement]] = field(default_factory=list)
    findings: list[Diagnostic] = field(default_factory=list)
    _counts: Counter[str] = field(default_factory=Counter)
    _next_place: int = 0
    _loaded: set[str] = field(default_factory=set)

    def has_room_for(self, code: str) -> bool:
        return self._counts[code] < MOST_FINDINGS_OF_A_KIND

    def report(
        self,
        severity: Literal["error", "warning"],
        code: str,
        message: str,
        where: tuple[Document, int],
        word: str = "",
        hint: str = "",
    ) -> None:
        """Add a finding that points at the first `word` from the offset on."""
        if not self.has_room_for(code):
            return
        self._counts[code] += 1
        document, offset = where
        if document.source is None:
            finding = Diagnostic(severity, code, message, document.name, offset, hint=hint)
        else:
            span = locate(document.source, document.dialect, offset, word) if word else (offset, 1)
            finding = document.source.diagnostic(severity, code, message, *span, hint)
        self.findings.append(finding)

    def stop_on_errors(self) -> None:
        if any(finding.severity == "error" for finding in self.findings):
            raise InputError(self.findings)

    def add_document(
        self, name: str, dialect: tree.Dialect, lines: int, source: Source | None = None
    ) -> Document:
        self.documents.append(Document(name, dialect, self._next_place, source))
        self._next_place += lines + 1
        return self.documents[-1]

    def directives(self, name: str) -> Iterator[tuple[Document, tree.Names]]:
        for document, statement in self.statements:
            if type(statement) is tree.Names and statement.directive == name:
                yield document, statement

    def read(self, source: Source, dialect: tree.Dialect | None) -> None:
        self._include(source, dialect_of(source.name), dialect, [])
        self.stop_on_errors()

    def _include(
        self, source: Source, default: tree.Dialect, override: tree.Dialect | None, chain: list[str]
    ) -> None:
        parsed = parse(source, default, override)
        self.findings += parsed.diagnostics
        if not chain:
            self.dialect = parsed.dialect
        self._loaded.add(os.path.realpath(source.name))
        lines = source.text.count("\n") + 1
        document = self.add_document(source.name, parsed.dialect, lines, source)
        for statement in parsed.statements:
            if type(statement) is tree.Names and statement.directive == "load":
                for name in statement.names:
                    self._load(name, (document, statement.offset), [*chain, source.name])
            else:
                self.statements.append((document, statement))

    def _load(self, name: str, where: tuple[Document, int], chain: list[str]) -> None:
        path = self.find_file(name, where, ("", ".dtr", ".katr"))
        if path is None:
            return
        real = os.path.realpath(path)
        if real in map(os.path.realpath, chain):
            message = f"#load goes round in a cycle: {' -> '.join([*chain, path])}"
            self.report("error", "load-cycle", message, where, name)
        elif len(chain) > MAX_NESTING:
            message = f"#load is nested deeper than the limit of {MAX_NESTING}"
            self.report("error", "nesting", message, where, name)
        elif real not in self._loaded:
            source = read_source(
                path, encoding=self.encoding, limits=self.limits, warn=self.findings.append
            )
            by_name = self.dialect == dialect_of(chain[0]) and Path(path).suffix
            self._include(source, dialect_of(path) if by_name else self.dialect, None, chain)

    def find_file(
        self, name: str, where: tuple[Document, int], suffixes: tuple[str, ...] = ("",)
    ) -> str | None:
        """The file that a directive names, relative to the file that holds the directive."""
        tried = [os.path.join(os.path.dirname(where[0].name), name + end) for end in suffixes]
        for path in tried:
            if self.may_read and not self.may_read(Path(os.path.realpath(path))):
                message = f"'{name}' is outside the folder that this theory may read"
                self.report("error", "forbidden-file", message, where, name)
                return None
            if os.path.isfile(path):
                return path
        hint = f"looked for {', '.join(tried)}"
        self.report("error", "missing-file", f"cannot find the file '{name}'", where, name, hint)
        return None
