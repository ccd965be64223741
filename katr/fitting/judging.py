"""How well an entry fits a word."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rapidfuzz.distance.Levenshtein import distance

from katr.analysis.guessing.entries import Entry, Paradigm, Values
from katr.analysis.guessing.letters import decomposed
from katr.analysis.guessing.model import Model, Standing
from katr.analysis.guessing.models import Models
from katr.analysis.guessing.trials import Request, Task
from katr.fitting.words import Row, Word
from katr.grouping import grouped
from katr.results import Path

# The lemma counts for a little more than a row, as it has to be listed if it is wrong.
_ROW, _LEMMA = 10, 11
_MEASURED_ROWS = 8


class Candidate(NamedTuple):
    model: Model
    stems: Values

    @property
    def entry(self) -> Entry:
        return self.model.entry(self.stems)

    @property
    def size(self) -> int:
        """Its number of values. A word as a parent brings at least one more."""
        model = self.model
        return len(self.stems) + len(model.features) + (model.standing == Standing.WORD)

    def with_stems(self, stems: Values) -> Candidate:
        return Candidate(self.model, Entry("", self.stems).with_values(stems).values)

    def without(self, field: str) -> Candidate:
        return Candidate(self.model, Entry("", self.stems).without(field).values)


class Rank(NamedTuple):
    """The lowest is the best."""

    loss: int
    size: int
    standing: Standing
    distance: int
    cost: float


class Attempt(NamedTuple):
    """`wrong` ends with a row for the lemma, if that is wrong.

    In the other rows it gives a listed form, but may be `lacking` one, or give `further` forms.
    """

    rank: Rank
    candidate: Candidate
    wrong: list[Row]
    lacking: list[Row]
    further: list[Row]

    @property
    def is_perfect(self) -> bool:
        return not self.rank.loss


class Judge:
    """For one word. If it `is_cited`, its lemma is the form of the citation cell."""

    def __init__(self, models: Models, word: Word, is_cited: bool) -> None:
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

    def rows(self, model: Model) -> list[Row]:
        return self.word.rows[self.group_of[model]]

    def lemma_row(self, model: Model) -> Row | None:
        if not self._is_cited or model.citation is None:
            return None
        return Row((model.citation,), (self.word.lemma,))

    def cells(self, model: Model) -> tuple[Path, ...]:
        key = self.group_of[model], model.citation
        if key not in self._cells:
            self._cells[key] = cells_of(filter(None, [*self.rows(model), self.lemma_row(model)]))
        return self._cells[key]

    def cost(self, candidate: Candidate) -> float:
        model, stems = candidate
        return model.cost + self._models.likelihood.cost(model.parent, stems, self._signs)

    def attempts(self, candidates: Iterable[Candidate]) -> Task[list[Attempt]]:
        groups = list(grouped(candidates, lambda each: id(self.cells(each.model))))
        answers = yield [
            Request([each.entry for each in group], self.cells(group[0].model)) for group in groups
        ]
        return [
            self.attempt(candidate, paradigm)
            for group, paradigms in zip(groups, answers, strict=True)
            for candidate, paradigm in zip(group, paradigms, strict=True)
        ]

    def attempt(self, candidate: Candidate, paradigm: Paradigm) -> Attempt:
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
        rank = Rank(
            loss, size, model.standing, distance_from(sample, paradigm), self.cost(candidate)
        )
        return Attempt(rank, candidate, wrong, lacking, further)


def _is_plain(row: Row) -> bool:
    return row.is_shown and len(row.paths) == 1


def cells_of(rows: Iterable[Row]) -> tuple[Path, ...]:
    return tuple(dict.fromkeys(path for row in rows for path in row.paths))


def distance_from(rows: Sequence[Row], paradigm: Paradigm) -> int:
    """The edits that would give each row's first form."""
    total = 0
    for paths, forms, *_ in rows:
        wanted, given = decomposed(forms[0]) if forms else "", paradigm.get(paths[0])
        total += distance(wanted, decomposed(given[0])) if given else len(wanted) + 1
    return total
