"""An index with its theory, which is all that the commands and the API need for analysis.

The parts that only some runs use are made late, so that `katr analyze` starts quickly. With a saved
index, even a compiled theory may never be opened.
"""

from __future__ import annotations

import json
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import chain, zip_longest
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from katr import __version__
from katr.analysis.folding import Matching
from katr.analysis.index import Columns, FormIndex, LemmaNaming, build_columns
from katr.analysis.index_file import map_index, write_index
from katr.errors import Diagnostic
from katr.features.tagging import Tagging
from katr.files import StrPath
from katr.loading import CompiledFile
from katr.runtime.cell_errors import CellErrors
from katr.runtime.selection import Selection
from katr.theory import Theory

if TYPE_CHECKING:
    from katr.analysis._search import MappedFile
    from katr.analysis.describing import AnalysisDescriber
    from katr.analysis.guessing.guesser import FormGuesser
    from katr.analysis.results import Guess
    from katr.analysis.running_text import TextVocabulary

Answer = TypeVar("Answer")
# How many guesses are given, unless more are asked for.
FORM_GUESSES, TEXT_GUESSES = 10, 3


class FormFinder:
    """An index, with the describer, the vocabularies and the guesser that go with it.

    The index is that in `file` if it is sound and up to date, or else is built and saved there.
    """

    def __init__(
        self,
        theory: Theory | CompiledFile,
        selection: Selection,
        file: StrPath | None = None,
        naming: LemmaNaming | None = None,
    ) -> None:
        self._theory, self.naming = theory, naming
        self._cells = Selection(show=selection.show, all_nodes=selection.all_nodes)
        self._vocabularies: dict[Matching, TextVocabulary] = {}
        self._opened = self._open(selection, file)

    def __getstate__(self) -> tuple[Any, ...]:
        return self.theory, self.naming, self._cells, self.index.columns

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._theory, self.naming, self._cells, columns = state
        self._vocabularies, self._opened = {}, (self._index_of(columns), None)

    @property
    def theory(self) -> Theory:
        if isinstance(theory := self._theory, CompiledFile):
            theory = self._theory = theory.open()
        return theory

    def ask(self, question: Callable[[FormIndex], Answer]) -> Answer:
        """Ask the index where it lies. If its file has changed meanwhile, it is built again."""
        index, file = self._opened
        if file is None:
            return question(index)
        try:
            answer = question(index)
            if not file.has_changed():
                return answer
        except Exception:
            if not file.has_changed():
                raise
        # The index was saved because no cell had an error, and its warnings have been given.
        self._opened = self._open(self._cells._replace(on_formless=lambda _: None), None)
        return self.ask(question)

    @cached_property
    def index(self) -> FormIndex:
        """The index in memory, for the jobs that ask it in many small steps."""
        if self._opened[1] is not None:
            copy = self.ask(lambda index: {name: bytes(at) for name, at in index.columns.items()})
            self._opened = self._index_of(dict(copy)), None
        return self._opened[0]

    def _open(
        self, selection: Selection, file: StrPath | None
    ) -> tuple[FormIndex, MappedFile | None]:
        if file is None:
            return self._index_of(build_columns(self.theory, selection, self.naming)), None
        digest = self._digest()
        if saved := map_index(file, digest):
            with suppress(LookupError, ValueError):
                index = self._index_of(saved.columns)
                _report_formless(saved.columns, selection)
                return index, saved.file
        del saved  # Windows cannot replace a file that is mapped.
        errors = CellErrors(selection.on_error, strict=self.theory.strict)
        formless: list[Diagnostic] = []
        watched = selection._replace(on_error=errors.report, on_formless=formless.extend)
        columns = build_columns(self.theory, watched, self.naming)
        columns["formless"] = json.dumps(formless).encode()
        _report_formless(columns, selection)
        errors.raise_held()
        if not errors.nodes:  # Else the next run would take it for whole.
            write_index(file, digest, columns)
        return self._index_of(columns), None

    def _digest(self) -> bytes:
        """A digest of all that the index depends on."""
        from hashlib import sha256

        theory, naming = self._theory, self.naming
        digest = sha256(theory.data if isinstance(theory, CompiledFile) else theory.to_bytes())
        named = naming and (list(naming.citation), sorted((naming.tags or {}).items()))
        cells = self._cells.show, self._cells.all_nodes
        digest.update(ascii((__version__, theory.limits, theory.strict, cells, named)).encode())
        return digest.digest()

    def _index_of(self, columns: Columns) -> FormIndex:
        naming = self.naming
        tagging = Tagging(self.theory.engine.declarations.tags, naming.tags) if naming else None
        return FormIndex(columns, tagging)

    @cached_property
    def describer(self) -> AnalysisDescriber:
        from katr.analysis.describing import AnalysisDescriber

        return AnalysisDescriber(self.theory, self.naming, self._cells.show)

    def vocabulary(self, matching: Matching) -> TextVocabulary:
        from katr.analysis.running_text import TextVocabulary

        if matching not in self._vocabularies:
            self._vocabularies[matching] = TextVocabulary(self.index, matching)
        return self._vocabularies[matching]

    def guess(
        self, forms: Sequence[str], limit: int | None, *, is_exact: bool
    ) -> list[list[Guess]]:
        """The guesses for each form. Unless `is_exact`, its capitals may be no part of it."""
        spellings = [[form] if is_exact else self._spellings(form) for form in forms]
        found = iter(self._guesser.guess_all(chain.from_iterable(spellings), limit))
        guesses = []
        for alike in spellings:
            # Guesses for different spellings cannot be compared, so they take turns.
            turns = zip_longest(*[next(found) for _ in alike])
            guesses.append([guess for turn in turns for guess in turn if guess][:limit])
        return guesses

    @cached_property
    def _guesser(self) -> FormGuesser:
        from katr.analysis.guessing.guesser import FormGuesser

        citation = self.naming.citation if self.naming else ()
        return FormGuesser(self.theory, show=self._cells.show, citation=citation)

    @cached_property
    def _spellings(self) -> Callable[[str], list[str]]:
        from katr.analysis.running_text import speller_for_guesses

        return speller_for_guesses(self.index)


def _report_formless(columns: Columns, selection: Selection) -> None:
    """The warnings are saved with an index, so that every run with it ends alike."""
    if selection.on_formless:
        warnings = json.loads(bytes(columns["formless"]))
        selection.on_formless([Diagnostic(*fields) for fields in warnings])


class FormSearch(NamedTuple):
    """Where and how the input is looked for. `guesses` is the most that a form may get."""

    finder: FormFinder
    matching: Matching = Matching.EXACT
    guesses: int = 0
