"""Listing in an entry the forms that its class does not give."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from katr.analysis.guessing.entries import NO_FORM, Entry, Paradigm, Value
from katr.analysis.guessing.examples import is_heading_of, path_heading
from katr.analysis.guessing.letters import decomposed
from katr.analysis.guessing.models import Models
from katr.analysis.guessing.trials import Task, ask
from katr.results import Path

Wanted = Mapping[Path, tuple[str, ...]]


class Exceptions:
    """`wanted` has the forms for some cells. The first form of the cell `cited` must come first."""

    def __init__(self, models: Models, wanted: Wanted, cited: Path | None) -> None:
        self._models, self._cited = models, cited
        self._has_choices = models.trials.theory.dialect == "katr"
        self._wanted, self._cells = wanted, tuple(wanted)

    def added_to(self, entry: Entry) -> Task[Entry]:
        """One cell's form may be made of another's, so each addition is tried on them all."""
        spellings = {cell: self._spellings(cell) for cell in self._cells}
        listed: dict[str, Value] = {}
        while True:
            (paradigm,) = yield from ask([entry.with_values(listed.items())], self._cells)
            wrong = self._wrong(paradigm)
            found = ((path_heading(cell), next(spellings[cell], None)) for cell in wrong)
            more = {heading: value for heading, value in found if value is not None}
            if not more:
                return (yield from self._only_needed(entry, listed, wrong))
            listed |= more

    def _only_needed(
        self, entry: Entry, listed: dict[str, Value], wrong: list[Path]
    ) -> Task[Entry]:
        def without(*headings: str) -> Entry:
            return entry.with_values(each for each in listed.items() if each[0] not in headings)

        def is_as_good(paradigm: Paradigm) -> bool:
            return set(self._wrong(paradigm)) <= set(wrong)

        paradigms = yield from ask([without(heading) for heading in listed], self._cells)
        spare = [h for h, paradigm in zip(listed, paradigms, strict=True) if is_as_good(paradigm)]
        # Each may be spare only as long as another stays.
        for headings in [spare, *([heading] for heading in spare)] if spare else ():
            if listed.keys() >= set(headings):
                (paradigm,) = yield from ask([without(*headings)], self._cells)
                if is_as_good(paradigm):
                    listed = {h: value for h, value in listed.items() if h not in headings}
        return without()

    def _wrong(self, paradigm: Paradigm) -> list[Path]:
        return [cell for cell in self._cells if not self._is_right(cell, paradigm.get(cell, []))]

    def _is_right(self, cell: Path, given: list[str]) -> bool:
        forms = self._wanted[cell]
        if cell == self._cited and tuple(given[:1]) != forms[:1]:
            return False
        if self._has_choices or not (forms and given):
            return set(given) == set(forms)
        return set(given) <= set(forms)

    def _spellings(self, cell: Path) -> Iterator[Value]:
        """A listed form goes through the rewrites like any other, so it may need some care."""
        if not is_heading_of(path_heading(cell), cell, self._models.trials.interpreter):
            return
        forms = self._wanted[cell][: None if self._has_choices else 1]
        if not forms:
            yield NO_FORM
        elif len(forms) == 1:
            yield from self._models.letters.all_spellings(decomposed(forms[0]))
        else:
            yield f"{{{'|'.join(forms)}}}"
        if forms and self._has_choices:
            # No rewrite matches across the empty atom.
            kept = [" ∅ ".join(["", *form]).replace("   ", " , ") + " ∅" for form in forms]
            text = kept[0] if len(kept) == 1 else f"{{ {' | '.join(kept)} }}"
            yield tuple(text.split())
