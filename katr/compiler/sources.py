"""The compiler's first pass parses a theory's files, and follows #load from one to the next."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING

from katr import stages
from katr.compiler._bulk import Places, RepeatScanner, Sentences
from katr.compiler.compilation import Compilation, Where
from katr.compiler.file_patterns import FilePattern, tables_of
from katr.compiler.quoting import error_without_values, is_plainly_a_theory
from katr.errors import InputError, UsageError
from katr.limits import MAX_NESTING, Limits
from katr.syntax import tree
from katr.syntax.parser import declared_dialect, dialect_of, parse
from katr.syntax.source import Source, read_source
from katr.syntax.tree import Dialect
from katr.text.decoding import decode_as_written
from katr.text.encodings import Encodings

if TYPE_CHECKING:
    from pathlib import Path


def read_sources(compilation: Compilation, source: Source, dialect: tree.Dialect | None) -> None:
    compilation.dialect = dialect or declared_dialect(source) or dialect_of(source.name)
    _Includer(compilation).include(source, compilation.dialect, [])
    compilation.stop_on_errors()


class _Includer:
    def __init__(self, compilation: Compilation) -> None:
        self._compilation = compilation
        self._loaded: set[str] = set()
        self._readers: dict[tree.Dialect, RepeatsReader] = {}

    def include(self, source: Source, dialect: tree.Dialect, chain: list[str]) -> None:
        """Add a file's statements. `chain` has the files that led to this one."""
        compilation, sentences = self._compilation, self._compilation.sentences
        if dialect not in self._readers:
            self._readers[dialect] = RepeatsReader(sentences, dialect)
        parsed = parse(source, dialect, dialect, partial(self._readers[dialect].read, source))
        self._loaded.add(os.path.realpath(source.name))
        if chain and not is_plainly_a_theory(source.name, (chain[0], chain[-1]), parsed):
            compilation.private_files[os.path.realpath(source.name)] = "theory"
            if parsed.diagnostics:  # A warning would be shown, and would quote it.
                compilation.findings += (
                    finding._replace(severity="error") for finding in parsed.diagnostics
                )
                return
        compilation.findings += parsed.diagnostics
        document = compilation.add_document(
            source.name, dialect, source.text.count("\n") + 1, source
        )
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
                    for path in FilePattern(compilation, "load", name, where).files():
                        self._load(path, name, where, [*chain, source.name])
            else:
                compilation.statements.append((document, statement))

    def _load(self, path: str, name: str, where: Where, chain: list[str]) -> None:
        compilation = self._compilation
        real = os.path.realpath(path)
        if real in map(os.path.realpath, chain):
            message = f"#load goes round in a cycle: {' -> '.join([*chain, path])}"
            compilation.report("error", "load-cycle", message, where, name)
        elif len(chain) > MAX_NESTING:
            message = f"#load is nested deeper than the limit of {MAX_NESTING}"
            compilation.report("error", "nesting", message, where, name)
        elif real not in self._loaded:
            from pathlib import Path

            from katr.bundled import is_bundled

            source = read_source(path, compilation.encodings.of_source(path), compilation.limits)
            by_name = compilation.dialect == dialect_of(chain[0]) and Path(path).suffix
            default = dialect_of(path) if by_name or is_bundled(path) else compilation.dialect
            self.include(source, declared_dialect(source) or default, chain)


# After so many letters of repeats the parser gets its turn, and progress is shown.
LONGEST_READ = 1 << 20
# Outlines need a second parser, which does not pay in a theory with so few letters and sentences.
FEW_LETTERS = 8000
FEW_SENTENCES = 20

# How the outline of a right side ends, unless its rule is the last.
_EMPTY_LEFTS = ("<>=.", "{}=.", "#<>#=.")


class RepeatsReader:
    """Reads sentences fast, in all the files of one dialect. See bulk/repeats.pxi.

    An *outline* is a side of a rule with blanks for its words. The parser reads each outline once,
    and a *repeat*, a sentence whose outlines it has seen, is then copied.
    """

    def __init__(self, sentences: Sentences, dialect: tree.Dialect) -> None:
        parsers = partial(_parse_left, dialect), partial(_parse_right, dialect)
        self._scanner = RepeatScanner(sentences, dialect == "datr", *parsers)
        self._times_asked = 0

    def read(self, source: Source, offset: int) -> tree.Repeats | None:
        """The sentences from `offset` on, up to one that needs the parser."""
        stages.report(f"reading {os.path.basename(source.name)}", offset, len(source.text))
        self._times_asked += 1
        if len(source.text) < FEW_LETTERS and self._times_asked <= FEW_SENTENCES:
            return None
        end, numbers = self._scanner.read(source.text, offset, offset + LONGEST_READ)
        return tree.Repeats(numbers, offset, end) if numbers else None


def _parse_left(dialect: tree.Dialect, outline: str) -> tree.Rule | None:
    rules = _rules_of(f"N:{outline}.", dialect)
    return rules[0] if len(rules) == 1 and rules[0].right == () else None


def _parse_right(dialect: tree.Dialect, outline: str) -> tree.Rule | None:
    """A rule with this right side, if the parser and the outliner agree on where it ends."""
    # With a single `=`, a DATR query shows that it is no rule.
    text = f"N:<>= {outline}"
    starts = [len(text) - len(left) for left in _EMPTY_LEFTS if text.endswith(left)]
    rules = _rules_of(text, dialect)
    return rules[0] if rules and [rule.offset for rule in rules[1:]] == starts else None


def _rules_of(text: str, dialect: tree.Dialect) -> tuple[tree.Rule, ...]:
    """The rules of a text that is one sentence without a fault. Any other text has none."""
    _, statements, diagnostics = parse(Source("", text), dialect, dialect)
    if diagnostics or len(statements) != 1 or type(statements[0]) is not tree.Sentence:
        return ()
    return statements[0].rules


def settle_encodings(
    encodings: Encodings,
    theories: Iterable[tuple[str, bytes | Source]],
    tables: Iterable[object],
    dialect: Dialect | None,
    limits: Limits,
    may_read: Callable[[Path], bool] | None = None,
) -> Encodings:
    """Give each named encoding to its file, for a job that reads these theories and tables."""
    if encodings.is_settled:
        return encodings
    theories, tables = list(theories), list(tables)
    shown_names: dict[str, str] = {}
    # A bare name is the theory's only if that names no table, which takes reading it to know.
    for trial in (encodings._replace(bare=None), encodings):
        sources: list[str] = []
        lexicons: list[object] = []
        are_all = True
        for name, contents in theories:
            compilation = Compilation(trial, limits, may_read)
            try:
                read_sources(compilation, source_from(name, contents, trial), dialect)
            except InputError:
                are_all = False  # It is reported when the theory is compiled.
            sources += [name, *(document.name for document in compilation.documents)]
            lexicons += tables_of(compilation, ())
            shown_names |= compilation.shown_names
        if not encodings.bare or encodings.unnamed([*tables, *lexicons]):
            break
    try:
        return encodings.settled([*tables, *lexicons], sources, are_all=are_all)
    except UsageError as error:
        raise error_without_values(error, shown_names) from None


def source_from(name: str, contents: bytes | Source, encodings: Encodings) -> Source:
    if isinstance(contents, Source):
        return contents
    return Source(name, decode_as_written(contents, name, encodings.of_source(name)))
