"""Trying each test case: what the theory gives for it, and whether that will do.

A lemma may have several lexemes, its *homographs*. If any of them could answer for any row, a wrong
form of one would be hidden by the other. So the rows of a lemma are judged together, and the end of
this file chooses the lexemes that have to give them.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import Literal, NamedTuple

from katr.errors import QueryError, QueryFailed
from katr.grouping import grouped
from katr.results import Path
from katr.syntax.queries import query_text
from katr.testing.cases import GoldCase
from katr.testing.gold import GoldEntry
from katr.testing.tags import lexeme_marks
from katr.text.wording import some_of
from katr.theory import Theory

Query = tuple[str, Path]
FailureKind = Literal[
    "error", "ambiguous", "no form", "unwanted", "too few", "too many", "wrong form"
]


class CaseOutcome(NamedTuple):
    """A test that was tried. If it has a `fault`, the first of its `queries` shows it.

    `not_generated` are listed forms that the theory lacks, and `not_listed` the reverse.
    """

    entry: GoldEntry
    queries: list[Query]
    accepted: tuple[str, ...]
    forms: tuple[str, ...]
    not_generated: tuple[str, ...] = ()
    not_listed: tuple[str, ...] = ()
    fault: FailureKind | None = None
    error: str | None = None

    @property
    def is_inexact(self) -> bool:
        """Whether it fails although the theory gives one of the listed forms."""
        return self.fault in ("too few", "too many")


class _CellAnswer(NamedTuple):
    """The forms of a query. If it has none, `error` says why; a mere gap is not a fault."""

    query: Query
    forms: tuple[str, ...]
    error: str | None = None
    is_fault: bool = False


class _AnsweredRow(NamedTuple):
    """An entry, with the answers of each lexeme that shows its cell.

    `listed` has the forms that this and other entries list for the cell. If the entry `is_partial`,
    its tags leave out features of the cells.
    """

    entry: GoldEntry
    answers: dict[str, list[_CellAnswer]]
    listed: list[str]
    is_partial: bool

    def forms(self, node: str) -> tuple[str, ...]:
        return _forms_of(self.answers.get(node, ()))

    def is_given_by(self, node: str) -> bool:
        return node in self.answers and _will_do(self.entry, self.forms(node))

    def lists_a_form_of(self, node: str) -> bool:
        return self.is_given_by(node) or not set(self.listed).isdisjoint(self.forms(node))

    def is_broken_by(self, node: str) -> bool:
        """Whether the lexeme has a form that the entry says there is not."""
        if self.entry.is_negative:
            return not _will_do(self.entry, self.forms(node))
        return any(form in self.entry.refused for form in self.forms(node))


class CaseJudge:
    """Tries test cases. If it is `exact`, a cell must have all the listed forms and no others.

    With `atoms`, the atoms of a value stand for its form, and an empty one is `empty_atom`.
    """

    def __init__(self, theory: Theory, *, atoms: bool, exact: bool, empty_atom: str = "") -> None:
        self._theory, self._dialect = theory, theory.dialect
        self._real_words = Theory.of(theory.engine.with_real_words())
        self._atoms, self._empty_atom, self._exact = atoms, empty_atom, exact

    def outcomes(self, cases: Sequence[GoldCase]) -> list[CaseOutcome]:
        """The outcome of each case, in order."""
        found: dict[int, CaseOutcome] = {}
        lemmas = _lemma_keys(cases)
        for places in grouped(range(len(cases)), lemmas.__getitem__):
            found |= zip(places, self._of_one_lemma([cases[at] for at in places]), strict=True)
        return [found[at] for at in range(len(cases))]

    def _of_one_lemma(self, cases: list[GoldCase]) -> list[CaseOutcome]:
        # Rows that spell their tags differently may still be about one cell.
        cells = [tuple((node, *paths) for node, paths in case.paths.items()) for case in cases]
        same_cell: dict[Hashable, list[GoldEntry]] = {}
        for cell, case in zip(cells, cases, strict=True):
            same_cell.setdefault(cell, []).append(case.entry)
        found: dict[int, CaseOutcome] = {}
        for places in grouped(range(len(cases)), lambda at: _marks_of(cases[at].entry)):
            rows = [self._row(cases[at], same_cell[cells[at]]) for at in places]
            chosen = _chosen_lexemes(rows)
            for at, row in zip(places, rows, strict=True):
                outcome = self._outcome(row, chosen, same_cell[cells[at]])
                found[at] = outcome if outcome.fault else _for_every_homograph(outcome, row, rows)
        return [found[at] for at in range(len(cases))]

    def _row(self, case: GoldCase, same_cell: list[GoldEntry]) -> _AnsweredRow:
        entry = case.entry
        answers = {
            node: [self._ask((node, path), entry) for path in paths]
            for node, paths in case.paths.items()
        }
        marks = _marks_of(entry)
        alike = (other for other in same_cell if other is entry or _marks_of(other) == marks)
        listed = [form for other in alike for listing in other.listings for form in listing.forms]
        return _AnsweredRow(entry, answers, listed, bool(case.left_out))

    def _ask(self, query: Query, entry: GoldEntry) -> _CellAnswer:
        try:
            forms = self._forms(self._real_words, query)
            has_alternatives = self._real_words.engine is not self._theory.engine
            if has_alternatives and not set(entry.accepted(forms)) <= set(forms):
                # katr's own rows have an #alternative as one text: `realise (ize)d`.
                texts = self._forms(self._theory, query)
                if set(entry.accepted(texts)).intersection(texts).difference(forms):
                    forms = texts
        except QueryError as error:
            is_gap = isinstance(error, QueryFailed) and query[0] in self._theory
            return _CellAnswer(query, (), str(error), not is_gap)
        return _CellAnswer(query, forms)

    def _forms(self, theory: Theory, query: Query) -> tuple[str, ...]:
        results = theory.query_all(*query)
        if not self._atoms:
            return tuple(result.form for result in results)
        values = (result.value for result in results)
        return tuple(" ".join(atom or self._empty_atom for atom in value) for value in values)

    def _outcome(
        self, row: _AnsweredRow, chosen: list[str], same_cell: list[GoldEntry]
    ) -> CaseOutcome:
        """The outcome for the `chosen` lexemes. `same_cell` are all entries for the row's cell."""
        entry, nodes = row.entry, _lexemes_for(row, chosen)
        answers = [answer for node in nodes for answer in row.answers[node]]
        # Most tests have one cell, which gives just what is listed.
        is_plain = len(answers) == len(entry.listings) == 1 and not entry.refused
        if is_plain and (forms := answers[0].forms) and forms == entry.listings[0].forms:
            return CaseOutcome(entry, [answers[0].query], forms, forms)
        answers.sort(key=lambda answer: (not answer.is_fault, not answer.forms))
        forms = _forms_of(answers)
        accepted = entry.accepted(forms)
        queries = [answer.query for answer in answers]
        lacking = tuple(form for form in accepted if form not in forms)
        extra = tuple(form for form in forms if accepted and form not in accepted)
        if extra:
            listed = {form for other in same_cell for form in other.accepted(forms)}
            extra = tuple(form for form in extra if form not in listed)
        outcome = CaseOutcome(entry, queries, accepted, forms, lacking, extra)
        if answers and answers[0].is_fault:
            return outcome._replace(fault="error", error=answers[0].error)
        for node in nodes:
            if doubt := self._doubt(row, node):
                return outcome._replace(fault="ambiguous", error=doubt)
        if not _will_do(entry, forms):
            return self._wrong(outcome, row, chosen, answers)
        if self._exact and (lacking or extra):
            return outcome._replace(fault="too many" if extra else "too few")
        return outcome

    def _doubt(self, row: _AnsweredRow, node: str) -> str | None:
        """A complaint if the tags fit cells with different forms, of which some are wrong."""
        entry = row.entry
        answers = [answer for answer in row.answers[node] if answer.forms or row.is_partial]
        if len(answers) < 2 or len({frozenset(answer.forms) for answer in answers}) == 1:
            return None
        if all(_will_do(entry, answer.forms) for answer in answers):
            return None
        cells = [query_text(*answer.query, self._dialect) for answer in answers]
        return (
            f"the tags {entry.cell.removeprefix('+')} fit cells with different forms: "
            f"{some_of(cells)}; tell them apart with --tags"
        )

    def _wrong(
        self, outcome: CaseOutcome, row: _AnsweredRow, chosen: list[str], answers: list[_CellAnswer]
    ) -> CaseOutcome:
        """The outcome with its kind of failure, and what homographs have to do with it."""
        fault: FailureKind = "wrong form" if outcome.forms else "no form"
        if not outcome.accepted or any(form in row.entry.refused for form in outcome.forms):
            fault = "unwanted"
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


def _lemma_keys(cases: Sequence[GoldCase]) -> list[Hashable]:
    """A key for the word of each case. One with no word class goes with the first that has one."""
    keys = [(case.entry.file, case.entry.group, case.entry.lexeme) for case in cases]
    classes: dict[Hashable, str] = {}
    for key, case in zip(keys, cases, strict=True):
        if case.word_class:
            classes.setdefault(key, case.word_class)
    return [
        key if case.entry.group.is_one_lexeme else (key, case.word_class or classes.get(key))
        for key, case in zip(keys, cases, strict=True)
    ]


def _marks_of(entry: GoldEntry) -> Hashable:
    return lexeme_marks(entry.cell) if entry.is_analysis else ()


def _forms_of(answers: Iterable[_CellAnswer]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(form for answer in answers for form in answer.forms))


def _will_do(entry: GoldEntry, forms: tuple[str, ...]) -> bool:
    """Whether the forms include a listed one, if there is any, and no refused one."""
    if any(form in entry.refused for form in forms):
        return False
    if accepted := entry.accepted(forms):
        return any(form in accepted for form in forms)
    return bool(entry.refused) or not forms


def _chosen_lexemes(rows: list[_AnsweredRow]) -> list[str]:
    """The homograph that gives the most rows, and others that the rows evidently describe too."""
    nodes = list(dict.fromkeys(node for row in rows for node in row.answers))
    if len(nodes) < 2:
        return nodes

    def merit(node: str) -> tuple[int, int]:
        given = [row for row in rows if row.is_given_by(node)]
        return len(given), sum(set(row.forms(node)) == set(row.listed) for row in given)

    nodes.sort(key=merit, reverse=True)
    if rows[0].entry.group.is_one_lexeme:
        return nodes[:1]
    chosen: list[str] = []
    for node in nodes:
        left = [row for row in rows if not any(map(row.is_given_by, chosen))]
        adds_a_row = any(row.is_given_by(node) for row in left)
        if all(
            _are_apart(rows, node, other) or (adds_a_row and _are_both_listed(rows, node, other))
            for other in chosen
        ):
            chosen.append(node)
    return chosen


def _lexemes_for(row: _AnsweredRow, chosen: list[str]) -> list[str]:
    """The lexemes that answer for a row. Of several listed forms, any homograph may give one."""
    nodes = [node for node in chosen if node in row.answers]
    if row.entry.group.is_one_lexeme:
        return nodes
    if len(row.answers) > len(nodes) and len(set(row.listed)) > 1 and not row.entry.is_negative:
        given = {form for node in nodes for form in row.forms(node)}
        for node in row.answers:
            forms = row.forms(node)
            if set(row.entry.accepted(forms)).intersection(forms) - given:
                nodes.append(node)
                given.update(forms)
    return nodes


def _are_apart(rows: list[_AnsweredRow], one: str, other: str) -> bool:
    """Whether two lexemes have no cell in common, as a noun and a verb."""
    return not any(one in row.answers and other in row.answers for row in rows)


def _are_both_listed(rows: list[_AnsweredRow], one: str, other: str) -> bool:
    """Whether the rows list a form of each of two lexemes wherever both have one."""
    shared = [row for row in rows if row.forms(one) and row.forms(other)]
    return bool(shared) and all(
        len(row.listed) > 1 and row.lists_a_form_of(one) and row.lists_a_form_of(other)
        for row in shared
    )


def _binds_homographs(row: _AnsweredRow) -> bool:
    """Whether a row says what no lexeme of its lemma may have."""
    entry = row.entry
    return (entry.is_negative or bool(entry.refused)) and not entry.group.is_one_lexeme


def _for_every_homograph(
    outcome: CaseOutcome, row: _AnsweredRow, rows: list[_AnsweredRow]
) -> CaseOutcome:
    """The outcome of a test that passed, or a failure if a homograph has a refused form.

    If the row has a mark such as `Hom2`, the other rows with that mark tell which lexeme it means.
    """
    if not _binds_homographs(row):
        return outcome
    for node in _likeliest_lexemes(rows) if _marks_of(row.entry) else row.answers:
        if row.is_broken_by(node):
            queries = [answer.query for answer in row.answers[node] if answer.forms]
            error = f"a negative test has to hold for every lexeme of {row.entry.lexeme!r}"
            forms = row.forms(node)
            return outcome._replace(queries=queries, forms=forms, fault="unwanted", error=error)
    return outcome


def _likeliest_lexemes(rows: list[_AnsweredRow]) -> list[str]:
    """All the lexemes that give the most of the rows that list a form."""
    listing = [row for row in rows if not row.entry.is_negative]
    nodes = dict.fromkeys(node for row in rows for node in row.answers)
    given = {node: sum(row.is_given_by(node) for row in listing) for node in nodes}
    return [node for node, count in given.items() if count == max(given.values())]
