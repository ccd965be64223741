"""The state behind the page is what it may open, the recent theories, and the workers."""

import os
import threading
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from katr.errors import UsageError, input_error
from katr.files import Stamp, file_stamp, read_bytes
from katr.loading import encodings_for, load
from katr.text.encodings import Encodings
from katr.theory import Theory
from katr.vm.storage import looks_compiled
from katr.workbench import compiling, views
from katr.workbench.documents import PASTED, PageDocument, examples
from katr.workbench.lexicons import OpenLexicons
from katr.workbench.messages import for_page
from katr.workbench.workers import JobStopped, Worker

# The key of the file that the command line names.
OWN_FILE = "(file)"
_KEPT_THEORIES = 8


class Workbench:
    """All that the server keeps between requests.

    `settings` are keywords of `katr.compile`, and `seconds` is the time that one job may take.
    """

    def __init__(self, theory: str | None, settings: dict[str, Any], seconds: float) -> None:
        self.encodings = encodings_for([theory] if theory else [], (), settings)
        self.settings: dict[str, Any] = settings | {"encoding": self.encodings}
        self.documents = examples()
        self.first = theory
        if theory is not None and (Path(theory).is_file() or theory not in self.documents):
            self.first = OWN_FILE
            self.documents = {self.first: _own_file(theory, self.encodings), **self.documents}
        # A bare name is for the files that the page opens only if it is for no other.
        self.upload_encoding = None if self.first == OWN_FILE else self.encodings.bare
        # They are separate, so that a long check or export never holds up typing or a click.
        self._workers = [Worker(seconds) for _ in range(6)]
        self.editing, self.asking, self.checking, self.listing, self.fitting = self._workers[:5]
        self._comparing, self.seconds = self._workers[5], seconds
        self._lexicons = {
            name: OpenLexicons(document, self._settings_of(name), self.asking)
            for name, document in self.documents.items()
        }
        self.saving = threading.Lock()
        self._theories: dict[str, Theory] = {}
        self._loaded: dict[str, dict[str, Stamp]] = {}
        self._lock = threading.Lock()

    def close(self) -> None:
        for worker in self._workers:
            worker.close()

    def document(self, name: str) -> PageDocument:
        if name not in self.documents:
            raise UsageError(f"{name!r} is not open in this workbench")
        return self.documents[name]

    def lexicons(self, name: str) -> OpenLexicons:
        self.document(name)
        return self._lexicons[name]

    def theory(self, revision: str) -> Theory:
        with self._lock:
            if revision not in self._theories:
                raise UsageError("there is no compiled theory yet, or it is old", "edit the text")
            theory = self._theories[revision] = self._theories.pop(revision)
            return theory

    def keep(self, revision: str | None) -> None:
        """Count a theory as recent, as the one that edits are compared with must stay."""
        with self._lock:
            if revision in self._theories:
                self._theories[revision] = self._theories.pop(revision)

    def changed_words(self, baseline: str, revision: str) -> views.Json:
        old, new = self.theory(baseline), self.theory(revision)
        self._comparing.abandon()
        # It stops itself before it is stopped, so as to tell what it has found.
        return self._comparing.run(views.changed_words, old, new, self.seconds / 2)

    def compile(
        self,
        name: str,
        text: str,
        lexeme: str | None,
        drafts: Mapping[str, str],
        cell: list[str] | None = None,
    ) -> views.Json:
        """Compile the editor's text. `drafts` has the unsaved lexicons, by their real paths."""
        self._comparing.abandon()
        answer, theory, files, lexicons = self.editing.run(
            compiling.compile_text, self.document(name), text, self._settings_of(name), drafts
        )
        if lexicons is not None:
            answer["lexicons"] = self.lexicons(name).note(lexicons)
        self._watch(name, files if theory else [*self._loaded.get(name, ()), *files])
        return answer | self._first_view(theory, lexeme, cell) if theory else answer

    def _settings_of(self, name: str) -> dict[str, Any]:
        """The command line's lexicons and dialect belong to the theory that it named."""
        meant = name == (self.first or PASTED)
        return self.settings if meant else {"limits": self.settings.get("limits")}

    def _first_view(self, theory: Theory, lexeme: str | None, cell: list[str] | None) -> views.Json:
        with self._lock:
            self._theories.pop(theory.fingerprint, None)
            self._theories[theory.fingerprint] = theory
            for old in list(self._theories)[:-_KEPT_THEORIES]:
                del self._theories[old]
        lexeme = lexeme if lexeme in theory else next(iter(theory.lexemes), None)
        lemmas: list[str] = []
        try:
            paradigm = self.editing.run(views.tables, theory, lexeme, cell)
            if theory.engine.declarations.citations:
                lemmas = self.editing.run(views.lemmas, theory)
        except JobStopped as error:
            paradigm = {"lexeme": lexeme, "tables": [], "remarks": for_page(error)}
        return {
            "revision": theory.fingerprint,
            "lexemes": theory.lexemes,
            "lemmas": lemmas,
            "paradigm": paradigm,
        }

    def loaded_files_changed(self, name: str) -> bool:
        """Whether a file that the document's last compilation read has changed since last asked."""
        before = self._loaded.get(name, {})
        self._watch(name, before)
        return self._loaded[name] != before

    def _watch(self, name: str, files: Iterable[str]) -> None:
        own = self.document(name).source_name
        self._loaded[name] = {file: file_stamp(file) for file in files if file != own}


def _own_file(name: str, encodings: Encodings) -> PageDocument:
    if not os.path.exists(name):
        # This raises the error that every command gives, which suggests bundled names.
        load(name)
    if name.lower().endswith(".katrc") or looks_compiled(read_bytes(name)):
        hint = "give katr serve the source that it was compiled from"
        raise input_error("compiled", "a compiled theory has no text to edit", name, hint=hint)
    document = PageDocument(Path(name).absolute(), encodings.of_source(name), savable=True)
    # A file that cannot be read is reported at the terminal, before a page opens.
    document.read()
    return document
