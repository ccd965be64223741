"""How well an entry fits a word. A *candidate* is an entry to try, and an *attempt* one tried."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rapidfuzz.distance.Levenshtein import distance

from katr.analysis.guessing.entries import Paradigm, Values, WordEntry
from katr.analysis.guessing.letters import decomposed
from katr.analysis.guessing.models import ParentStanding, WordModel, WordModels
from katr.analysis.guessing.trials import Task, TrialRequest
from katr.fitting.words import ListedCell, WordToFit
from katr.grouping import grouped
from katr.results import Path

# The lemma counts for a little more than a row, as it has to be listed if it is wrong.
_ROW, _LEMMA = 10, 11
_MEASURED_ROWS = 8


class EntryCandidate(NamedTuple):
    model: WordModel
    stems: Values

    @property
    def entry(self) -> WordEntry:
        return self.model.entry(self.stems)

    @property
    def size(self) -> int:
        """The number of its values. A word as a parent brings at least one more."""
        model = self.model
        return len(self.stems) + len(model.features) + (model.standing == ParentStanding.WORD)

    def with_stems(self, stems: Values) -> EntryCandidate:
        return EntryCandidate(self.model, WordEntry("", self.stems).with_values(stems).values)

    def without(self, field: str) -> EntryCandidate:
        return EntryCandidate(self.model, WordEntry("", self.stems).without(field).values)


class EntryRank(NamedTuple):
    """What attempts are compared by, in order. The lowest is the best."""

    loss: int
    size: int
    standing: ParentStanding
    distance: int
    cost: float


class JudgedEntry(NamedTuple):
    """An attempt, with the rows that it has `wrong`. A wrong lemma is the last of those.

    In the other rows it gives a listed form, but may be `lacking` one, or give `further` forms.
    """

    rank: EntryRank
    candidate: EntryCandidate
    wrong: list[ListedCell]
    lacking: list[ListedCell]
    further: list[ListedCell]

    @property
    def is_perfect(self) -> bool:
        return not self.rank.loss


class EntryJudge:
    """Judges entries for one word. If that `is_cited`, its lemma is the citation cell's form."""

    def __init__(self, models: WordModels, word: WordToFit, is_cited: bool) -> None:
        self._models, self.word, self._is_cited = models, word, is_cited
        self.group_of = {model: group for group in word.rows for model in group.models}
        forms = [form for rows in word.rows.values() for row in rows for form in row.forms]
        self._signs = frozenset(models.script.read(" ".join([word.lemma, *forms])))
        # Most rows have one cell, which gives just what is listed, and that is quick to see.
        self._plain_rows = {
            group: [(row, row.paths[0], _is_plain(row) and list(row.forms)) for row in rows]
            for group, rows in word.rows.items()
        }
        self._cells: dict[object, tuple[Path, ...]] = {}

    def rows(self, model: WordModel) -> list[ListedCell]:
        return self.word.rows[self.group_of[model]]

    def lemma_row(self, model: WordModel) -> ListedCell | None:
        if not self._is_cited or model.citation is None:
            return None
        return ListedCell((model.citation,), (self.word.lemma,))

    def cells(self, model: WordModel) -> tuple[Path, ...]:
        key = self.group_of[model], model.citation
        if key not in self._cells:
            self._cells[key] = cells_of(filter(None, [*self.rows(model), self.lemma_row(model)]))
        return self._cells[key]

    def cost(self, candidate: EntryCandidate) -> float:
        model, stems = candidate
        return model.cost + self._models.likelihood.cost(model.parent, stems, self._signs)

    def attempts(self, candidates: Iterable[EntryCandidate]) -> Task[list[JudgedEntry]]:
        groups = list(grouped(candidates, lambda candidate: id(self.cells(candidate.model))))
        answers = yield [
            TrialRequest([candidate.entry for candidate in group], self.cells(group[0].model))
            for group in groups
        ]
        return [
            self.attempt(candidate, paradigm)
            for group, paradigms in zip(groups, answers, strict=True)
            for candidate, paradigm in zip(group, paradigms, strict=True)
        ]

    def attempt(self, candidate: EntryCandidate, paradigm: Paradigm) -> JudgedEntry:
        model, given = candidate.model, paradigm.get
        wrong, lacking, further = [], [], []
        for row, cell, forms in self._plain_rows[self.group_of[model]]:
            if given(cell) == forms:
                continue
            if not row.is_given_by(paradigm):
                wrong.append(row)
            elif not row.is_whole_in(paradigm):
                lacking.append(row)
            elif not row.is_just(paradigm):
                further.append(row)
        loss = _ROW * len(wrong)
        lemma = self.lemma_row(model)
        if lemma and lemma.given(paradigm)[:1] != lemma.forms:
            wrong.append(lemma)
            loss += _LEMMA
        sample = wrong[:: 1 + len(wrong) // _MEASURED_ROWS]
        # To give nothing is no merit in an entry that is wrong.
        size = max(candidate.size, bool(loss))
        rank = EntryRank(
            loss, size, model.standing, distance_from(sample, paradigm), self.cost(candidate)
        )
        return JudgedEntry(rank, candidate, wrong, lacking, further)


def _is_plain(row: ListedCell) -> bool:
    return row.is_shown and len(row.paths) == 1


def cells_of(rows: Iterable[ListedCell]) -> tuple[Path, ...]:
    return tuple(dict.fromkeys(path for row in rows for path in row.paths))


def distance_from(rows: Sequence[ListedCell], paradigm: Paradigm) -> int:
    """The edits that would give each row's first form."""
    total = 0
    for paths, forms, *_ in rows:
        wanted, given = decomposed(forms[0]) if forms else "", paradigm.get(paths[0])
        total += distance(wanted, decomposed(given[0])) if given else len(wanted) + 1
    return total
