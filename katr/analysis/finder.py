"""An index with its theory, and what is made of the two when it is first needed."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from katr.analysis.index import Index, Matching, open_index
from katr.analysis.rows import Naming
from katr.files import StrPath
from katr.runtime.selection import Selection
from katr.theory import Theory

if TYPE_CHECKING:
    from katr.analysis.describing import Describer
    from katr.analysis.guesses import Guesses
    from katr.analysis.vocabulary import Vocabulary

# How many guesses are given, unless more are asked for.
FORM_GUESSES, TEXT_GUESSES = 10, 3


class Finder:
    def __init__(
        self, theory: Theory, index: Index, naming: Naming | None, show: str | None
    ) -> None:
        self.theory, self.index, self.naming, self.show = theory, index, naming, show
        self._vocabularies: dict[Matching, Vocabulary] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return Finder, (self.theory, self.index, self.naming, self.show)

    @cached_property
    def describer(self) -> Describer:
        from katr.analysis.describing import Describer

        return Describer(self.theory, self.naming, self.show)

    @cached_property
    def guesses(self) -> Guesses:
        from katr.analysis.guesses import Guesses
        from katr.analysis.guessing.guesser import Guesser

        citation = self.naming.citation if self.naming else ()
        guesser = Guesser(self.theory, show=self.show, citation=citation)
        return Guesses(guesser, self.index, self.describer)

    def vocabulary(self, matching: Matching) -> Vocabulary:
        from katr.analysis.vocabulary import Vocabulary

        if matching not in self._vocabularies:
            self._vocabularies[matching] = Vocabulary(self.index, matching)
        return self._vocabularies[matching]


class Search(NamedTuple):
    """Where and how the input is looked for. `guesses` is the most that a form may get."""

    finder: Finder
    matching: Matching = Matching.EXACT
    guesses: int = 0


def open_finder(
    theory: Theory, selection: Selection, file: StrPath | None = None, naming: Naming | None = None
) -> Finder:
    return Finder(theory, open_index(theory, file, selection, naming), naming, selection.show)
