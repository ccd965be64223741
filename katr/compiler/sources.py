"""Parsing a theory's files, and following #load."""

from __future__ import annotations

import os
from functools import partial

from katr.compiler._bulk import Places
from katr.compiler.file_patterns import FileName
from katr.compiler.outlines import RepeatsReader
from katr.compiler.quoting import is_plainly_a_theory
from katr.compiler.reading import Document, Reading
from katr.limits import MAX_NESTING
from katr.syntax import tree
from katr.syntax.parser import declared_dialect, dialect_of, parse
from katr.syntax.source import Source, read_source


def read_sources(reading: Reading, source: Source, dialect: tree.Dialect | None) -> None:
    reading.dialect = dialect or declared_dialect(source) or dialect_of(source.name)
    _Includer(reading).include(source, reading.dialect, [])
    reading.stop_on_errors()


class _Includer:
    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._loaded: set[str] = set()
        self._readers: dict[tree.Dialect, RepeatsReader] = {}

    def include(self, source: Source, dialect: tree.Dialect, chain: list[str]) -> None:
        """`chain` has the files that led to this one."""
        reading, sentences = self._reading, self._reading.sentences
        if dialect not in self._readers:
            self._readers[dialect] = RepeatsReader(sentences, dialect)
        parsed = parse(source, dialect, dialect, partial(self._readers[dialect].read, source))
        self._loaded.add(os.path.realpath(source.name))
        if chain and not is_plainly_a_theory(source.name, (chain[0], chain[-1]), parsed):
            reading.private_files[os.path.realpath(source.name)] = "theory"
            if parsed.diagnostics:  # A warning would be shown, and would quote it.
                reading.findings += (each._replace(severity="error") for each in parsed.diagnostics)
                return
        reading.findings += parsed.diagnostics
        document = reading.add_document(source.name, dialect, source.text.count("\n") + 1, source)
        places = Places(document.first_place, source.text)
        for statement in parsed.statements:
            if type(statement) is tree.Sentence:
                number = sentences.add(statement)
                sentences.define(range(number, number + 1), document.number, places)
            elif type(statement) is tree.Repeats:
                sentences.define(statement.numbers, document.number, places)
            elif type(statement) is tree.Names and statement.directive == "load":
                where = document, statement.offset
                for name in statement.names:
                    for path in FileName(reading, "load", name, where).files():
                        self._load(path, name, where, [*chain, source.name])
            else:
                reading.statements.append((document, statement))

    def _load(self, path: str, name: str, where: tuple[Document, int], chain: list[str]) -> None:
        reading = self._reading
        real = os.path.realpath(path)
        if real in map(os.path.realpath, chain):
            message = f"#load goes round in a cycle: {' -> '.join([*chain, path])}"
            reading.report("error", "load-cycle", message, where, name)
        elif len(chain) > MAX_NESTING:
            message = f"#load is nested deeper than the limit of {MAX_NESTING}"
            reading.report("error", "nesting", message, where, name)
        elif real not in self._loaded:
            from pathlib import Path

            from katr.bundled import is_bundled

            source = read_source(path, reading.encodings.of_source(path), reading.limits)
            by_name = reading.dialect == dialect_of(chain[0]) and Path(path).suffix
            default = dialect_of(path) if by_name or is_bundled(path) else reading.dialect
            self.include(source, declared_dialect(source) or default, chain)
