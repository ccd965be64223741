"""What the compiler has read, where it stood, and what is wrong with it."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple

from katr.compiler._bulk import Sentences
from katr.errors import Diagnostic, InputError
from katr.limits import Limits
from katr.syntax import tree
from katr.syntax.locate import locate
from katr.syntax.source import Source
from katr.text.encodings import Encodings

if TYPE_CHECKING:
    from pathlib import Path

    from katr.compiler.quoting import Kind
    from katr.tables.reader import TableSource

MOST_FINDINGS_OF_A_KIND = 100


class Document(NamedTuple):
    """A file of the theory. One without a `source` is a table, whose offsets are its rows.

    A place is a line number that runs on from one document to the next.
    """

    number: int
    name: str
    dialect: tree.Dialect
    first_place: int
    source: Source | None

    def place(self, offset: int) -> int:
        return self.first_place + (self.source.line_of(offset) if self.source else offset)


class Reading:
    """What has been read so far, and the findings."""

    def __init__(
        self, encodings: Encodings, limits: Limits, may_read: Callable[[Path], bool] | None
    ) -> None:
        self.encodings, self.limits, self.may_read = encodings, limits, may_read
        self.dialect: tree.Dialect = "katr"
        self.documents: list[Document] = []
        self.next_place = 0
        self.sentences = Sentences()
        # All but the sentences, in order.
        self.statements: list[tuple[Document, tree.Statement]] = []
        self.findings: list[Diagnostic] = []
        self.own_lexicons: set[str] = set()  # the real paths of the files that #lexicon names
        # For a file that was found through a variable: its name with `$NAME` in it, by its path.
        self.shown_names: dict[str, str] = {}
        # The files that no error may quote, by their real paths.
        self.private_files: dict[str, Kind] = {}
        self._counts: Counter[str] = Counter()

    def has_room_for(self, code: str) -> bool:
        return self._counts[code] < MOST_FINDINGS_OF_A_KIND

    def report(
        self,
        severity: Literal["error", "warning", "note"],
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
        self.documents.append(Document(len(self.documents), name, dialect, self.next_place, source))
        self.next_place += lines + 1
        return self.documents[-1]

    def directives(self, name: str) -> Iterator[tuple[Document, tree.Names]]:
        for document, statement in self.statements:
            if type(statement) is tree.Names and statement.directive == name:
                yield document, statement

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
