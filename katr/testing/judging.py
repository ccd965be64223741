"""Trying each test."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Literal, NamedTuple

from katr.grouping import grouped
from katr.syntax.queries import query_text
from katr.testing.answers import Answer, Asker, Query, forms_of, will_do
from katr.testing.bundles import lexeme_marks
from katr.testing.cases import Case
from katr.testing.entries import Entry
from katr.testing.homographs import Row, chosen_lexemes, lexemes_for, likeliest_lexemes
from katr.text.wording import some_of
from katr.theory import Theory

Fault = Literal["error", "ambiguous", "no form", "unwanted", "too few", "too many", "wrong form"]


class Outcome(NamedTuple):
    """A test that was tried. If it has a `fault`, the first of its `queries` shows it.

    `not_generated` are listed forms that the theory lacks, and `not_listed` the reverse.
    """

    entry: Entry
    queries: list[Query]
    accepted: tuple[str, ...]
    forms: tuple[str, ...]
    not_generated: tuple[str, ...] = ()
    not_listed: tuple[str, ...] = ()
    fault: Fault | None = None
    error: str | None = None

    @property
    def is_inexact(self) -> bool:
        """Whether it fails although the theory gives one of the listed forms."""
        return self.fault in ("too few", "too many")


class Judge:
    """If it is `exact`, a cell must have all of the listed forms and no others."""

    def __init__(self, theory: Theory, *, atoms: bool, exact: bool, empty_atom: str = "") -> None:
        self._asker = Asker(theory, atoms, empty_atom)
        self._dialect, self._exact = theory.dialect, exact

    def outcomes(self, cases: Sequence[Case]) -> list[Outcome]:
        """One for each case, in order."""
        found: dict[int, Outcome] = {}
        lemmas = _lemmas_of(cases)
        for places in grouped(range(len(cases)), lemmas.__getitem__):
            found |= zip(places, self._of_one_lemma([cases[at] for at in places]), strict=True)
        return [found[at] for at in range(len(cases))]

    def _of_one_lemma(self, cases: list[Case]) -> list[Outcome]:
        # Rows that spell their tags differently may still be about one cell.
        cells = [tuple((node, *paths) for node, paths in case.paths.items()) for case in cases]
        fellows: dict[Hashable, list[Entry]] = {}
        for cell, case in zip(cells, cases, strict=True):
            fellows.setdefault(cell, []).append(case.entry)
        found: dict[int, Outcome] = {}
        for places in grouped(range(len(cases)), lambda at: _marks_of(cases[at].entry)):
            rows = [self._row(cases[at], fellows[cells[at]]) for at in places]
            chosen = chosen_lexemes(rows)
            for at, row in zip(places, rows, strict=True):
                outcome = self._outcome(row, chosen, fellows[cells[at]])
                found[at] = outcome if outcome.fault else _for_every_homograph(outcome, row, rows)
        return [found[at] for at in range(len(cases))]

    def _row(self, case: Case, fellows: list[Entry]) -> Row:
        entry = case.entry
        answers = {
            node: [self._asker.ask((node, path), entry) for path in paths]
            for node, paths in case.paths.items()
        }
        alike = (each for each in fellows if each is entry or _marks_of(each) == _marks_of(entry))
        listed = [form for each in alike for listing in each.listings for form in listing.forms]
        return Row(entry, answers, listed, bool(case.left_out))

    def _outcome(self, row: Row, chosen: list[str], fellows: list[Entry]) -> Outcome:
        entry, nodes = row.entry, lexemes_for(row, chosen)
        answers = [answer for node in nodes for answer in row.answers[node]]
        # Most tests have one cell, which gives just what is listed.
        is_plain = len(answers) == len(entry.listings) == 1 and not entry.refused
        if is_plain and (forms := answers[0].forms) and forms == entry.listings[0].forms:
            return Outcome(entry, [answers[0].query], forms, forms)
        answers.sort(key=lambda answer: (not answer.is_fault, not answer.forms))
        forms = forms_of(answers)
        accepted = entry.accepted(forms)
        queries = [answer.query for answer in answers]
        lacking = tuple(form for form in accepted if form not in forms)
        extra = tuple(form for form in forms if accepted and form not in accepted)
        if extra:
            listed = {form for each in fellows for form in each.accepted(forms)}
            extra = tuple(form for form in extra if form not in listed)
        outcome = Outcome(entry, queries, accepted, forms, lacking, extra)
        if answers and answers[0].is_fault:
            return outcome._replace(fault="error", error=answers[0].error)
        for node in nodes:
            if doubt := self._doubt(row, node):
                return outcome._replace(fault="ambiguous", error=doubt)
        if not will_do(entry, forms):
            return self._wrong(outcome, row, chosen, answers)
        if self._exact and (lacking or extra):
            return outcome._replace(fault="too many" if extra else "too few")
        return outcome

    def _doubt(self, row: Row, node: str) -> str | None:
        """If the tags fit cells with different forms, each of those has to be right."""
        entry = row.entry
        answers = [answer for answer in row.answers[node] if answer.forms or row.is_partial]
        if len(answers) < 2 or len({frozenset(answer.forms) for answer in answers}) == 1:
            return None
        if all(will_do(entry, answer.forms) for answer in answers):
            return None
        cells = [query_text(*answer.query, self._dialect) for answer in answers]
        return (
            f"the tags {entry.cell.removeprefix('+')} fit cells with different forms: "
            f"{some_of(cells)}; tell them apart with --tags"
        )

    def _wrong(
        self, outcome: Outcome, row: Row, chosen: list[str], answers: list[Answer]
    ) -> Outcome:
        is_unwanted = not outcome.accepted or any(f in row.entry.refused for f in outcome.forms)
        fault: Fault = "unwanted" if is_unwanted else "wrong form" if outcome.forms else "no form"
        error = answers[0].error if answers else None
        rule = f"one lexeme has to give all the rows of {row.entry.lexeme!r}"
        if not answers:
            (_, path) = next(iter(row.answers.values()))[0].query
            outcome = outcome._replace(queries=[(chosen[0], path)])
            error = f"{chosen[0]} shows no such cell, and {rule}"
        elif _binds_homographs(row) and any(map(row.is_broken_by, chosen)):
            error = None
        elif others := [node for node in row.answers if row.is_given_by(node)]:
            query = query_text(*row.answers[others[0]][0].query, self._dialect)
            error = f"{query} would pass, but {rule}"
        return outcome._replace(fault=fault, error=error)


def _binds_homographs(row: Row) -> bool:
    entry = row.entry
    return (entry.is_negative or bool(entry.refused)) and not entry.group.is_one_lexeme


def _for_every_homograph(outcome: Outcome, row: Row, rows: list[Row]) -> Outcome:
    """A test against a form must hold for all. With a mark, other rows tell which it means."""
    if not _binds_homographs(row):
        return outcome
    for node in likeliest_lexemes(rows) if _marks_of(row.entry) else row.answers:
        if row.is_broken_by(node):
            queries = [answer.query for answer in row.answers[node] if answer.forms]
            error = f"a negative test has to hold for every lexeme of {row.entry.lexeme!r}"
            forms = row.forms(node)
            return outcome._replace(queries=queries, forms=forms, fault="unwanted", error=error)
    return outcome


def _lemmas_of(cases: Sequence[Case]) -> list[Hashable]:
    """What each is about. A row that names no word class goes with the first that does."""
    keys = [(case.entry.file, case.entry.group, case.entry.lexeme) for case in cases]
    classes: dict[Hashable, str] = {}
    for key, case in zip(keys, cases, strict=True):
        if case.word_class:
            classes.setdefault(key, case.word_class)
    return [
        key if case.entry.group.is_one_lexeme else (key, case.word_class or classes.get(key))
        for key, case in zip(keys, cases, strict=True)
    ]


def _marks_of(entry: Entry) -> Hashable:
    return lexeme_marks(entry.cell) if entry.is_analysis else ()
