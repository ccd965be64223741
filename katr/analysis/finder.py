"""An index with its theory, which is all that the commands and the API need for analysis.

The parts that only some runs use are imported and made late, so that `katr analyze` starts quickly.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import chain, zip_longest
from typing import TYPE_CHECKING, Any, NamedTuple

from katr.analysis.index import FormIndex, LemmaNaming, Matching, open_index
from katr.files import StrPath
from katr.runtime.selection import Selection
from katr.theory import Theory

if TYPE_CHECKING:
    from katr.analysis.describing import AnalysisDescriber
    from katr.analysis.guessing.guesser import FormGuesser
    from katr.analysis.results import Guess
    from katr.analysis.running_text import TextVocabulary

# How many guesses are given, unless more are asked for.
FORM_GUESSES, TEXT_GUESSES = 10, 3


class FormFinder:
    """An index, with the describer, the vocabularies and the guesser that go with it."""

    def __init__(
        self, theory: Theory, index: FormIndex, naming: LemmaNaming | None, show: str | None
    ) -> None:
        self.theory, self.index, self.naming, self.show = theory, index, naming, show
        self._vocabularies: dict[Matching, TextVocabulary] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return FormFinder, (self.theory, self.index, self.naming, self.show)

    @cached_property
    def describer(self) -> AnalysisDescriber:
        from katr.analysis.describing import AnalysisDescriber

        return AnalysisDescriber(self.theory, self.naming, self.show)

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
        return FormGuesser(self.theory, show=self.show, citation=citation)

    @cached_property
    def _spellings(self) -> Callable[[str], list[str]]:
        from katr.analysis.running_text import speller_for_guesses

        return speller_for_guesses(self.index)


class FormSearch(NamedTuple):
    """Where and how the input is looked for. `guesses` is the most that a form may get."""

    finder: FormFinder
    matching: Matching = Matching.EXACT
    guesses: int = 0


def open_finder(
    theory: Theory,
    selection: Selection,
    file: StrPath | None = None,
    naming: LemmaNaming | None = None,
) -> FormFinder:
    return FormFinder(theory, open_index(theory, file, selection, naming), naming, selection.show)
