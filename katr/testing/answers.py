"""What a theory gives for a test's queries, and whether that will do."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from katr.errors import QueryError, QueryFailed
from katr.results import Path
from katr.testing.entries import Entry
from katr.theory import Theory

Query = tuple[str, Path]


class Answer(NamedTuple):
    """With no `forms`, `error` says why. That `is_fault` unless the cell simply has none."""

    query: Query
    forms: tuple[str, ...]
    error: str | None = None
    is_fault: bool = False


class Asker:
    """With `atoms`, the values' atoms stand in for the forms. An empty one is `empty_atom`."""

    def __init__(self, theory: Theory, atoms: bool, empty_atom: str) -> None:
        self._empty_atom = empty_atom
        self._theory, self._real, self._atoms = (
            theory,
            Theory.of(theory.engine.with_real_words()),
            atoms,
        )

    def ask(self, query: Query, entry: Entry) -> Answer:
        try:
            forms = self._forms(self._real, query)
            if self._real is not self._theory and not set(entry.accepted(forms)) <= set(forms):
                # katr's own rows have an #alternative as one text: `realise (ize)d`.
                texts = self._forms(self._theory, query)
                if set(entry.accepted(texts)).intersection(texts).difference(forms):
                    forms = texts
        except QueryError as error:
            is_gap = isinstance(error, QueryFailed) and query[0] in self._theory
            return Answer(query, (), str(error), not is_gap)
        return Answer(query, forms)

    def _forms(self, theory: Theory, query: Query) -> tuple[str, ...]:
        results = theory.query_all(*query)
        if not self._atoms:
            return tuple(each.form for each in results)
        return tuple(" ".join(atom or self._empty_atom for atom in each.value) for each in results)


def forms_of(answers: Iterable[Answer]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(form for answer in answers for form in answer.forms))


def will_do(entry: Entry, forms: tuple[str, ...]) -> bool:
    """Whether they include a listed form, if there is any, and no refused one."""
    if any(form in entry.refused for form in forms):
        return False
    if accepted := entry.accepted(forms):
        return any(form in accepted for form in forms)
    return bool(entry.refused) or not forms
