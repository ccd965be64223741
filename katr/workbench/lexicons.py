"""The lexicon files that the page may open, and those of them that it may write."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from katr import bundled
from katr.errors import UsageError
from katr.text.encodings import Encodings
from katr.workbench import sheets
from katr.workbench.documents import Document
from katr.workbench.views import Json
from katr.workbench.workers import Worker

_OVERRIDDEN = "This table is part of katr. To change a word, give your own lexicon a row for it."


class Lexicons:
    """Those of one theory, by their real paths. Only a file that it has named can be opened."""

    def __init__(self, theory: Document, settings: Mapping[str, Any], worker: Worker) -> None:
        self._theory, self._worker = theory, worker
        self._encodings = Encodings.given(settings.get("encoding"))
        self._given = set(map(os.path.realpath, settings.get("lexicons", ())))
        self._has_own_words = bool(self._given or settings.get("lexemes"))
        self._named: set[str] = set()
        self._editable: set[str] = set()

    def note(self, named: Mapping[str, str]) -> list[Json]:
        """Each file, with the names that messages may have for it."""
        self._named.update(named)
        return [
            {"file": real, "names": [file, os.path.abspath(file)]} for real, file in named.items()
        ]

    def document(self, file: str) -> Document:
        # Asked each time, as a link may have taken the file's place.
        is_allowed = file in self._named and (
            os.path.realpath(file) in self._given or self._theory.may_read(Path(file))
        )
        if not is_allowed:
            raise UsageError(f"{file} is not a lexicon of this theory")
        document = Document(Path(file), self._encodings.of(file))
        is_own = self._theory.savable or file in self._given
        is_savable = is_own and file in self._editable and not bundled.is_bundled(file)
        return replace(document, savable=is_savable)

    def open(self, file: str) -> Json:
        document = self.document(file)
        remark = self._why_read_only(file, document)
        if remark:
            self._editable.discard(file)
            return document.described("", document.stamp()) | {"readOnly": remark}
        text, stamp = document.read()
        self._editable.add(file)
        return self.document(file).described(text, stamp) | {"readOnly": ""}

    def rows(self, file: str, text: str | None) -> Json:
        """Of the page's text or, if it has none, of the file."""
        name = self.document(file).name
        if text is None:
            return self._worker.run(sheets.of_file, Path(file), self._encodings.of(file))
        return self._worker.run(sheets.of_text, name, text)

    def _why_read_only(self, file: str, document: Document) -> str:
        # The rows of a draft would not make way for the user's, as those of the file do.
        if self._has_own_words and bundled.is_bundled(file):
            return _OVERRIDDEN
        if document.is_too_large():
            return "This table is too large to edit here."
        return self._worker.run(sheets.why_read_only, Path(file), self._encodings.of(file))
