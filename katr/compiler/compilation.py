"""A *compilation* holds what the compiler has read, where that stood, and what is wrong with it.

Every pass is given it, takes its statements from it, and reports its findings to it.
"""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias, TypeVar

from katr.compiler._bulk import Sentences
from katr.errors import Diagnostic, InputError
from katr.limits import Limits
from katr.syntax import tree
from katr.syntax.source import Source, locate
from katr.text.encodings import Encodings

if TYPE_CHECKING:
    from pathlib import Path

    from katr.compiler.quoting import FileKind
    from katr.tables.reader import TableSource

MOST_FINDINGS_OF_A_KIND = 100

StatementType = TypeVar("StatementType", bound=tree.Statement)


class TheoryDocument(NamedTuple):
    """A file of the theory. One without a `source` is a table, whose offsets are its rows.

    A *place* is a line number that runs on from one document to the next.
    """

    number: int
    name: str
    dialect: tree.Dialect
    first_place: int
    source: Source | None

    def place(self, offset: int) -> int:
        return self.first_place + (self.source.line_of(offset) if self.source else offset)


Where: TypeAlias = tuple[TheoryDocument, int]
"""A document, and an offset in it."""


class Compilation:
    """The documents and statements of one theory, and the findings about them."""

    def __init__(
        self, encodings: Encodings, limits: Limits, may_read: Callable[[Path], bool] | None
    ) -> None:
        self.encodings, self.limits, self.may_read = encodings, limits, may_read
        self.dialect: tree.Dialect = "katr"
        self.documents: list[TheoryDocument] = []
        self.next_place = 0
        self.sentences = Sentences()
        # The statements except the sentences, in order.
        self.statements: list[tuple[TheoryDocument, tree.Statement]] = []
        self.findings: list[Diagnostic] = []
        self.own_lexicons: set[str] = set()  # the real paths of the files that #lexicon names
        # For a file that was found through a variable: its name with `$NAME` in it, by its path.
        self.shown_names: dict[str, str] = {}
        # The files that no error may quote, by their real paths.
        self.private_files: dict[str, FileKind] = {}
        self._counts: Counter[str] = Counter()

    def has_room_for(self, code: str) -> bool:
        return self._counts[code] < MOST_FINDINGS_OF_A_KIND

    def report(
        self,
        severity: Literal["error", "warning", "note"],
        code: str,
        message: str,
        where: Where,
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
    ) -> TheoryDocument:
        self.documents.append(
            TheoryDocument(len(self.documents), name, dialect, self.next_place, source)
        )
        self.next_place += lines + 1
        return self.documents[-1]

    def statements_of(self, kind: type[StatementType]) -> Iterator[tuple[StatementType, Where]]:
        """The statements of one kind, in order, and where each stands."""
        for document, statement in self.statements:
            if isinstance(statement, kind):
                yield statement, (document, statement.offset)

    def names_after(self, directive: str) -> Iterator[tuple[str, Where]]:
        """The names that a directive such as #hide lists, each time that it is written."""
        for statement, where in self.statements_of(tree.Names):
            if statement.directive == directive:
                yield from ((name, where) for name in statement.names)

    def has_directive(self, directive: str) -> bool:
        return any(names.directive == directive for names, _ in self.statements_of(tree.Names))

    def lexicon_tables(self, tables: Sequence[TableSource]) -> list[TableSource]:
        """What to read for these tables. A subclass may put others in their place."""
        return list(tables)

    def is_allowed(self, path: str) -> bool:
        if self.may_read is None:
            return True
        from pathlib import Path

        from katr.bundled import is_bundled

        real = os.path.realpath(path)
        return (os.path.isfile(real) and is_bundled(real)) or self.may_read(Path(real))
