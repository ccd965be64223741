"""Fitting the words of a table: the entry that is kept, its exceptions, and its rivals."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import chain, combinations
from typing import NamedTuple

from rapidfuzz.distance.LCSseq import similarity

from katr.analysis.guessing.entries import (
    Paradigm,
    WordEntry,
    by_heading,
    cells_by_heading,
    sorted_values,
)
from katr.analysis.guessing.examples import is_heading_of
from katr.analysis.guessing.letters import decomposed
from katr.analysis.guessing.models import WordModel, WordModels
from katr.analysis.guessing.proposals import StemProposer
from katr.analysis.guessing.trials import Task, ask
from katr.fitting.judging import EntryCandidate, EntryJudge, JudgedEntry, cells_of
from katr.fitting.results import Ambiguity, FittingOption, Nearness
from katr.fitting.search import EntrySearch, rivals_of
from katr.fitting.words import ListedCell, WordToFit
from katr.grouping import spread
from katr.lexicon.writing import NO_FORM, Value, path_heading
from katr.results import Path

_WORDS_AT_A_TIME = 50
_WORDS_TO_JUDGE_LEMMAS = 20
_MOST_NEAREST = 3
_MOST_RIVALS = 24
_WantedForms = Mapping[Path, tuple[str, ...]]
_MOST_OPTIONS = 5


class FittedWord(NamedTuple):
    """A word with its `entry`. Without exceptions, that gives `paradigm` and has rows `wrong`."""

    word: WordToFit
    is_cited: bool
    model: WordModel
    rows: list[ListedCell]
    entry: WordEntry
    paradigm: Paradigm
    wrong: list[ListedCell]
    nearest: list[Nearness]
    ambiguity: Ambiguity | None


class WordFitter:
    """Fits some words, of which each has cells in some group of models."""

    def __init__(self, models: WordModels, words: Sequence[WordToFit], exceptions: bool) -> None:
        self._models, self._words, self._exceptions = models, words, exceptions
        groups = dict.fromkeys(group for word in words for group in word.rows)
        cells = cells_of(row for word in words for rows in word.rows.values() for row in rows)
        chosen = (model for group in groups for model in group.models)
        self._proposer = StemProposer(models, chosen, {*cells, *models.citations})
        self.are_cited = bool(models.citations) and self._lemmas_are_cited()
        """Whether the table's lemmas are forms of the citation cell, and not names or glosses."""

    def fit_all(self, on_finished: Callable[[], None]) -> list[FittedWord]:
        fitted: list[FittedWord] = []
        for start in range(0, len(self._words), _WORDS_AT_A_TIME):
            tasks = map(self._fit, self._words[start : start + _WORDS_AT_A_TIME])
            fitted += self._models.trials.finish_all(tasks, on_finished)
        return fitted

    def _search(self, judge: EntryJudge) -> Task[list[JudgedEntry]]:
        return EntrySearch(self._models, self._proposer, judge).run()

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

    def _vote(self, word: WordToFit) -> Task[list[bool]]:
        """Whether a word fits with its lemma. One that does not fit even without has no vote."""
        for is_cited in (True, False):
            best, *_ = yield from self._search(EntryJudge(self._models, word, is_cited))
            if best.is_perfect:
                return [is_cited]
        return []

    def _fit(self, word: WordToFit) -> Task[FittedWord]:
        judge = EntryJudge(self._models, word, self.are_cited)
        attempts = sorted((yield from self._search(judge)), key=_with_variants)
        best = yield from self._narrowed(judge, attempts[0])
        model, entry = best.candidate.model, best.candidate.entry
        rivals = [best]
        for rival in rivals_of(attempts)[1:_MOST_RIVALS]:
            rivals.append((yield from self._narrowed(judge, rival)))
        ambiguity = yield from _ambiguity_of(judge, rivals, self._models.trials.theory.variables)
        wrong, paradigm = best.wrong, {}
        if inexact := best.lacking + (best.further if self._exceptions else []):
            faulty = {*inexact, *wrong}
            wrong = list(dict.fromkeys([*(r for r in judge.rows(model) if r in faulty), *wrong]))
        if wrong:
            (paradigm,) = yield from ask([entry], judge.cells(model))
            entry = yield from self._with_exceptions(judge, best)
        nearest: dict[str, int] = {}
        for attempt in attempts:
            nearest.setdefault(attempt.candidate.model.parent, _wrong_cells(attempt))
        classes = [Nearness(parent, count) for parent, count in nearest.items()][:_MOST_NEAREST]
        return FittedWord(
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

    def _with_exceptions(self, judge: EntryJudge, best: JudgedEntry) -> Task[WordEntry]:
        """The best entry with its exceptions. A wrong lemma is listed in any case."""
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
        return (yield from _ExceptionLister(self._models, wanted, cited).added_to(entry))

    def _narrowed(self, judge: EntryJudge, attempt: JudgedEntry) -> Task[JudgedEntry]:
        """The attempt without the columns that a field's variable adds, and that no row needs."""
        model, stems = attempt.candidate
        columns = by_heading(stems, self._models.trials.theory.variables)
        spare = [heading for heading in columns if heading not in dict(stems)]
        candidate, wrong = EntryCandidate(model, sorted_values(columns)), set(attempt.wrong)
        while spare:
            trials = yield from judge.attempts(map(candidate.without, spare))
            spare = [
                heading
                for heading, trial in zip(spare, trials, strict=True)
                if set(trial.wrong) == wrong
                if (trial.lacking, trial.further) == (attempt.lacking, attempt.further)
            ]
            if spare:
                candidate = candidate.without(spare.pop())
                attempt = attempt._replace(candidate=candidate)
        return attempt


def _with_variants(attempt: JudgedEntry) -> tuple[int, ...]:
    """A rank that counts all the listed forms of a cell. The search is content with one."""
    rank = attempt.rank
    return rank.loss, len(attempt.lacking), rank.size, rank.standing, len(attempt.further)


def _wrong_cells(attempt: JudgedEntry) -> int:
    return len({row.paths[0] for row in (*attempt.wrong, *attempt.lacking)})


def _mostly(votes: Sequence[bool]) -> bool:
    return 2 * sum(votes) >= len(votes)


def _is_like_its_forms(word: WordToFit) -> bool:
    lemma = word.lemma
    return any(
        2 * similarity(lemma, form) >= len(lemma) and lemma[:1].isupper() == form[:1].isupper()
        for rows in word.rows.values()
        for row in rows
        for form in row.forms
    )


class _ExceptionLister:
    """Lists in an entry the `wanted` forms that its class does not give.

    The first form of the cell `cited` must come first.
    """

    def __init__(self, models: WordModels, wanted: _WantedForms, cited: Path | None) -> None:
        self._models, self._cited = models, cited
        self._has_choices = models.trials.theory.dialect == "katr"
        self._wanted, self._cells = wanted, tuple(wanted)

    def added_to(self, entry: WordEntry) -> Task[WordEntry]:
        """The entry with its exceptions. A form may be made of another, so all are tried anew."""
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
        self, entry: WordEntry, listed: dict[str, Value], wrong: list[Path]
    ) -> Task[WordEntry]:
        def without(*headings: str) -> WordEntry:
            return entry.with_values(pair for pair in listed.items() if pair[0] not in headings)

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
        """The values to try for a cell. A listed form goes through the rewrites like any other."""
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


def _ambiguity_of(
    judge: EntryJudge, rivals: list[JudgedEntry], variables: Mapping[str, Sequence[str]]
) -> Task[Ambiguity | None]:
    """The cell that best tells apart the entries that fit a word, if any does.

    A cell tells two entries apart if both have forms in it, and none in common.
    """
    if len(rivals) < 2:
        return None
    models = [rival.candidate.model for rival in rivals]
    given = {cell for model in models for cell in judge.cells(model)}
    shown = (cell for cells in dict.fromkeys(model.shown for model in models) for cell in cells)
    cells = tuple(cell for cell in dict.fromkeys(shown) if cell not in given)
    if not cells:
        return None
    entries = [rival.candidate.entry for rival in rivals]
    paradigms = yield from ask(entries, cells)

    def power(cell: Path) -> tuple[int, int, bool]:
        """The sets of forms that stand apart, and then the fewest pairs that overlap."""
        sets = dict.fromkeys(frozenset(given[cell]) for given in paradigms if cell in given)
        apart: list[frozenset[str]] = []
        for forms in sorted(sets, key=len):
            if all(map(forms.isdisjoint, apart)):
                apart.append(forms)
        overlaps = sum(bool(one & other) for one, other in combinations(sets, 2))
        return len(apart), -overlaps, cell in paradigms[0]

    cell = max(cells, key=power)
    if power(cell)[0] < 2:
        return None
    options: dict[object, FittingOption] = {}
    for entry, paradigm in zip(entries, paradigms, strict=True):
        forms = tuple(paradigm.get(cell, ()))
        option = FittingOption(entry.parent, cells_by_heading(entry.values, variables), forms)
        options.setdefault((entry.parent, forms), option)
    first, *others = options.values()
    # Those that the cell tells from the first must not be crowded out.
    others.sort(key=lambda rival: not (rival.forms and set(rival.forms).isdisjoint(first.forms)))
    return Ambiguity(judge.word.lemma, cell, [first, *others][:_MOST_OPTIONS])
