"""Compiling a theory whose lexicon tables may have edits that are not saved."""

import os
from collections.abc import Iterator, Mapping
from typing import Any

from katr.compiler.additions import Additions
from katr.compiler.program import compile_source
from katr.compiler.reading import Document as SourceFile
from katr.compiler.reading import Reading
from katr.errors import input_error
from katr.loading import _unread_columns
from katr.syntax import tree
from katr.syntax.source import Source
from katr.tables.reader import TableSource, table_from_text
from katr.theory import Theory
from katr.workbench.documents import Document


class DraftReading(Reading):
    """It follows #lexicon itself, to put a draft in a file's place. Drafts go by real paths."""

    def __init__(
        self, document: Document, settings: Mapping[str, Any], drafts: Mapping[str, str]
    ) -> None:
        super().__init__(settings.get("encoding"), settings["limits"], document.may_read)
        self._name, self._settings, self._drafts = document.source_name, settings, drafts
        self._tables: list[TableSource] = []
        # By real path, as they were named. None if the compiler stopped before it came to them.
        self.lexicons: dict[str, str] | None = None

    def compile(self, text: str) -> Theory:
        name, settings, limits = self._name, self._settings, self.limits
        if len(text.encode()) > limits.source_size:
            message = f"the text is over the limit of {limits.source_size:,} bytes"
            raise input_error("too-large", message, name)
        additions = Additions(self._tables, settings.get("lexemes", ()))
        dialect, strict = settings.get("dialect"), settings.get("strict", False)
        image = compile_source(Source(name, text), self, dialect, additions, _unread_columns)
        return Theory(image, name, os.path.dirname(name), limits, strict, True)

    def directives(self, name: str) -> Iterator[tuple[SourceFile, tree.Names]]:
        if name != "lexicon":
            return super().directives(name)
        found = [
            self.find_file(file, (document, directive.offset))
            for document, directive in super().directives(name)
            for file in directive.names
        ]
        named = [*filter(None, found), *map(os.fspath, self._settings.get("lexicons", ()))]
        self.lexicons = {os.path.realpath(file): file for file in named}
        self._tables[:] = [self._table(real, file) for real, file in self.lexicons.items()]
        return iter(())

    def _table(self, real: str, file: str) -> TableSource:
        if real not in self._drafts:
            return file
        return table_from_text(os.path.abspath(file), self._drafts[real])
