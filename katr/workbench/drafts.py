"""Compiling a theory whose lexicon tables may have edits that are not saved."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

from katr.compiler.reading import Reading
from katr.lexicon.additions import read_additions
from katr.loading import build, source_of
from katr.tables.reader import TableSource, source_name, table_from_text
from katr.text.encodings import Encodings
from katr.theory import Theory
from katr.workbench.documents import Document


class DraftReading(Reading):
    """It puts a draft in its file's place. Drafts go by real paths."""

    def __init__(
        self, document: Document, settings: Mapping[str, Any], drafts: Mapping[str, str]
    ) -> None:
        encodings = Encodings.given(settings.get("encoding"))
        super().__init__(encodings, settings["limits"], document.may_read)
        self._name, self._settings, self._drafts = document.source_name, settings, drafts
        # By real path, as they were named. None if the compiler stopped before it came to them.
        self.lexicons: dict[str, str] | None = None

    def compile(self, text: str) -> Theory:
        source, get = source_of(self._name, text, self.limits), self._settings.get
        additions = read_additions(get("lexicons", ()), get("lexemes", ()))
        return build(source, self, get("dialect"), additions, get("strict", False))

    def lexicon_tables(self, tables: Sequence[TableSource]) -> list[TableSource]:
        files = map(source_name, tables)
        self.lexicons = {os.path.realpath(file): file for file in files}
        return [self._table(real, file) for real, file in self.lexicons.items()]

    def _table(self, real: str, file: str) -> TableSource:
        if real not in self._drafts:
            return file
        return table_from_text(os.path.abspath(file), self._drafts[real])
