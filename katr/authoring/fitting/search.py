"""The search for one word's entry. It always improves on the best few that it has."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from math import inf
from operator import attrgetter

from katr.authoring.fitting.judging import Attempt, Candidate, Judge, cells_of, distance_from
from katr.authoring.fitting.moves import Moves
from katr.authoring.fitting.words import Row
from katr.lookup.guessing.entries import Values
from katr.lookup.guessing.examples import evenly
from katr.lookup.guessing.models import Model, Models
from katr.lookup.guessing.proposals import Proposer
from katr.lookup.guessing.trials import Request, Task

_MOST_ROUNDS = 24
_BEAM, _BEAM_IN_A_CLASS = 6, 2
_MOST_RESPELLINGS = 3
_SCREENING_ROWS = 3
_SURVIVORS = 6
_MODELS_FOR_STRETCHES = 12
# No loss, with one value.
_UNBEATABLE = (0, 1)

_rank = attrgetter("rank")


class Search:
    def __init__(self, models: Models, proposer: Proposer, judge: Judge) -> None:
        self._judge, self._moves = judge, Moves(models, proposer, judge)
        self._tried: dict[Candidate, Attempt] = {}
        self._best_of: dict[tuple[Model, Values], Attempt] = {}
        self._main_stem = proposer.main_stems.get
        self._repaired: set[Candidate] = set()
        self._respelt: set[Candidate] = set()

    def run(self) -> Task[list[Attempt]]:
        """All that were tried, the best first."""
        yield from self._try(self._moves.seeds())
        yield from self._repair(beam=1)
        if not (self._tried and self._leaders()[0].rank[:2] <= _UNBEATABLE):
            yield from self._try(self._moves.further_seeds())
            yield from self._repair()
        if self._is_lost():
            yield from self._try_stretches()
            yield from self._repair()
        for _ in range(_MOST_RESPELLINGS):
            before = self._leaders()[0]
            if before.is_perfect:
                break
            yield from self._respell()
            yield from self._repair()
            if self._leaders()[0] is before:
                break
        yield from self._simplify()
        return sorted(self._tried.values(), key=_rank)

    def _try(self, candidates: Iterable[Candidate]) -> Task[None]:
        new = [each for each in dict.fromkeys(candidates) if each not in self._tried]
        for attempt in (yield from self._judge.attempts(new)) if new else ():
            self._tried[attempt.candidate] = attempt
            model, stems = attempt.candidate
            line = model, tuple(each for each in stems if each[0] == self._main_stem(model))
            self._best_of[line] = min(self._best_of.get(line, attempt), attempt, key=_rank)

    def _leaders(self) -> list[Attempt]:
        """The best attempts. Those of one class differ in their features or their main stem."""
        leaders: list[Attempt] = []
        taken: Counter[str] = Counter()
        for attempt in sorted(self._best_of.values(), key=_rank):
            taken[parent := attempt.candidate.model.parent] += 1
            if taken[parent] <= _BEAM_IN_A_CLASS and len(leaders) < _BEAM:
                leaders.append(attempt)
        return leaders

    def _is_lost(self) -> bool:
        """Whether no attempt has even half of the rows right."""
        if not self._tried:
            return True
        best = self._leaders()[0]
        return 2 * len(best.wrong) > len(self._judge.rows(best.candidate.model))

    def _repair(self, beam: int = _BEAM) -> Task[None]:
        for _ in range(_MOST_ROUNDS):
            leaders = self._leaders()[:beam]
            # A repair adds a value, and nothing larger than a perfect entry is of use.
            most = leaders[0].rank.size if leaders and leaders[0].is_perfect else inf
            hopeful = [
                each
                for each in leaders
                if not each.is_perfect and each.candidate.size < most
                if each.candidate not in self._repaired
            ]
            if not hopeful:
                return
            self._repaired.update(each.candidate for each in hopeful)
            yield from self._try(
                new
                for each in hopeful
                for new in self._moves.repairs(each, must_mend_all=each.candidate.size + 1 == most)
                if new.size <= most
            )

    def _try_stretches(self) -> Task[None]:
        likeliest = sorted(self._judge.group_of, key=lambda model: model.cost)
        models = dict.fromkeys([*(each.candidate.model for each in self._leaders()), *likeliest])
        yield from self._screen(
            (list(self._moves.stretches([model])), self._judge.rows(model))
            for model in list(models)[:_MODELS_FOR_STRETCHES]
        )

    def _respell(self) -> Task[None]:
        leaders = self._leaders()
        near = [each for each in leaders if len(each.wrong) <= 2 * len(leaders[0].wrong)]
        near = [each for each in near[:2] if each.candidate not in self._respelt]
        self._respelt.update(each.candidate for each in near)
        yield from self._screen(
            (list(self._moves.respellings(each)), self._telling_rows(each)) for each in near
        )

    def _telling_rows(self, attempt: Attempt) -> list[Row]:
        """Some that it has wrong, and one that it has right and should keep."""
        rows, wrong = self._judge.rows(attempt.candidate.model), attempt.wrong
        right = next((row for row in rows if row.forms and row not in wrong), None)
        chosen = [wrong[at] for at in evenly(len(wrong), _SCREENING_ROWS - 1)]
        return [*chosen, right] if right else wrong

    def _screen(self, lots: Iterable[tuple[Sequence[Candidate], Sequence[Row]]]) -> Task[None]:
        """Of many candidates, try those that come nearest to a few rows."""
        sampled = [
            (candidates, [rows[at] for at in evenly(len(rows), _SCREENING_ROWS)])
            for candidates, rows in lots
        ]
        answers = yield [
            Request([each.entry for each in candidates], cells_of(rows))
            for candidates, rows in sampled
        ]
        survivors = []
        for (candidates, rows), paradigms in zip(sampled, answers, strict=True):
            distances = [distance_from(rows, paradigm) for paradigm in paradigms]
            order = sorted(range(len(candidates)), key=distances.__getitem__)
            survivors += [candidates[at] for at in order[:_SURVIVORS]]
        yield from self._try(survivors)

    def _simplify(self) -> Task[None]:
        """Drop the values that later ones have made needless."""
        simplified: set[Candidate] = set()
        while True:
            leaders = self._leaders()
            equals = (each.candidate for each in leaders if each.rank.loss == leaders[0].rank.loss)
            large = [each for each in equals if each.size > 1 and each not in simplified]
            if not large:
                return
            simplified.update(large)
            smaller = [each.without(field) for each in large for field, _ in each.stems]
            for each in large:
                smaller += (new for new in self._moves.relatives(each) if new.size < each.size)
            yield from self._try(smaller)
