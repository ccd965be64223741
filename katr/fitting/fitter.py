"""Fitting the words of a table, from the search to the entry that is kept."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import chain
from typing import NamedTuple

from rapidfuzz.distance.LCSseq import similarity

from katr.analysis.guessing.entries import Entry, Paradigm, by_heading, sorted_values
from katr.analysis.guessing.model import Model
from katr.analysis.guessing.models import Models
from katr.analysis.guessing.proposals import Proposer
from katr.analysis.guessing.trials import Task, ask
from katr.fitting.ambiguity import ambiguity_of
from katr.fitting.exceptions import Exceptions
from katr.fitting.judging import Attempt, Candidate, Judge, cells_of
from katr.fitting.results import Ambiguity, Nearness
from katr.fitting.search import Search, rivals_of
from katr.fitting.words import Row, Word
from katr.grouping import spread
from katr.results import Path

_WORDS_AT_A_TIME = 50
_WORDS_TO_JUDGE_LEMMAS = 20
_MOST_NEAREST = 3
_MOST_RIVALS = 24


class Fitted(NamedTuple):
    """`entry` has the exceptions. Without them it gives `paradigm`, and has rows `wrong`."""

    word: Word
    is_cited: bool
    model: Model
    rows: list[Row]
    entry: Entry
    paradigm: Paradigm
    wrong: list[Row]
    nearest: list[Nearness]
    ambiguity: Ambiguity | None


class Fitter:
    """Each of the `words` has cells in some group."""

    def __init__(self, models: Models, words: Sequence[Word], exceptions: bool) -> None:
        self._models, self._words, self._exceptions = models, words, exceptions
        groups = dict.fromkeys(group for word in words for group in word.rows)
        cells = cells_of(row for word in words for rows in word.rows.values() for row in rows)
        chosen = (model for group in groups for model in group.models)
        self._proposer = Proposer(models, chosen, {*cells, *models.citations})
        self.are_cited = bool(models.citations) and self._lemmas_are_cited()
        """Whether the table's lemmas are forms of the citation cell, and not names or glosses."""

    def fit_all(self, on_finished: Callable[[], None]) -> list[Fitted]:
        fitted: list[Fitted] = []
        for start in range(0, len(self._words), _WORDS_AT_A_TIME):
            tasks = map(self._fit, self._words[start : start + _WORDS_AT_A_TIME])
            fitted += self._models.trials.finish_all(tasks, on_finished)
        return fitted

    def _search(self, judge: Judge) -> Task[list[Attempt]]:
        return Search(self._models, self._proposer, judge).run()

    def _lemmas_are_cited(self) -> bool:
        agreements = [
            word.lemma in row.forms
            for word in self._words
            for group, rows in word.rows.items()
            for row in rows
            if row.forms and row.is_shown and group.models[0].citation in row.paths
        ]
        if agreements:
            return _mostly(agreements)
        sample = spread(self._words, _WORDS_TO_JUDGE_LEMMAS)
        if not _mostly(list(map(_is_like_its_forms, sample))):
            return False
        return _mostly(list(chain(*self._models.trials.finish_all(map(self._vote, sample)))))

    def _vote(self, word: Word) -> Task[list[bool]]:
        """Whether it fits with its lemma. One that does not fit even without has no vote."""
        if (yield from self._search(Judge(self._models, word, True)))[0].is_perfect:
            return [True]
        return [False] * (yield from self._search(Judge(self._models, word, False)))[0].is_perfect

    def _fit(self, word: Word) -> Task[Fitted]:
        judge = Judge(self._models, word, self.are_cited)
        attempts = sorted((yield from self._search(judge)), key=_with_variants)
        best = yield from self._narrowed(judge, attempts[0])
        model, entry = best.candidate.model, best.candidate.entry
        rivals = [best]
        for rival in rivals_of(attempts)[1:_MOST_RIVALS]:
            rivals.append((yield from self._narrowed(judge, rival)))
        ambiguity = yield from ambiguity_of(judge, rivals, self._models.trials.theory.variables)
        wrong, paradigm = best.wrong, {}
        if inexact := best.lacking + (best.further if self._exceptions else []):
            faulty = {*inexact, *wrong}
            wrong = list(dict.fromkeys([*(r for r in judge.rows(model) if r in faulty), *wrong]))
        if wrong:
            (paradigm,) = yield from ask([entry], judge.cells(model))
            entry = yield from self._with_exceptions(judge, best)
        nearest: dict[str, int] = {}
        for each in attempts:
            nearest.setdefault(each.candidate.model.parent, _wrong_cells(each))
        classes = [Nearness(*each) for each in nearest.items()][:_MOST_NEAREST]
        return Fitted(
            word,
            self.are_cited,
            model,
            judge.rows(model),
            entry,
            paradigm,
            wrong,
            classes,
            ambiguity,
        )

    def _with_exceptions(self, judge: Judge, best: Attempt) -> Task[Entry]:
        """The lemma is listed even if no other exceptions are wanted."""
        model, entry = best.candidate.model, best.candidate.entry
        lemma = judge.lemma_row(model)
        if not self._exceptions and lemma not in best.wrong:
            return entry
        wanted: dict[Path, tuple[str, ...]] = {}
        # A row for one cell says more than a row for several.
        for row in sorted(judge.rows(model), key=lambda row: -len(row.paths)):
            wanted |= dict.fromkeys(row.paths if row.is_shown else (), row.forms)
        cited = model.citation if lemma else None
        if lemma and cited is not None:
            wanted[cited] = tuple(dict.fromkeys(lemma.forms + wanted.get(cited, ())))
            wanted = wanted if self._exceptions else {cited: wanted[cited]}
        return (yield from Exceptions(self._models, wanted, cited).added_to(entry))

    def _narrowed(self, judge: Judge, attempt: Attempt) -> Task[Attempt]:
        """A field with a variable stands for several columns, which the rows may not all need."""
        model, stems = attempt.candidate
        columns = by_heading(stems, self._models.trials.theory.variables)
        spare = [heading for heading in columns if heading not in dict(stems)]
        candidate, wrong = Candidate(model, sorted_values(columns)), set(attempt.wrong)
        while spare:
            trials = yield from judge.attempts(map(candidate.without, spare))
            spare = [
                heading
                for heading, each in zip(spare, trials, strict=True)
                if set(each.wrong) == wrong
                if (each.lacking, each.further) == (attempt.lacking, attempt.further)
            ]
            if spare:
                candidate = candidate.without(spare.pop())
                attempt = attempt._replace(candidate=candidate)
        return attempt


def _with_variants(attempt: Attempt) -> tuple[int, ...]:
    """The search is content with one form of a cell. The choice among its finds is not."""
    rank = attempt.rank
    return rank.loss, len(attempt.lacking), rank.size, rank.standing, len(attempt.further)


def _wrong_cells(attempt: Attempt) -> int:
    return len({row.paths[0] for row in (*attempt.wrong, *attempt.lacking)})


def _mostly(votes: Sequence[bool]) -> bool:
    return 2 * sum(votes) >= len(votes)


def _is_like_its_forms(word: Word) -> bool:
    lemma = word.lemma
    return any(
        2 * similarity(lemma, form) >= len(lemma) and lemma[:1].isupper() == form[:1].isupper()
        for rows in word.rows.values()
        for row in rows
        for form in row.forms
    )
