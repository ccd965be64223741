"""The search for one word's entry. It always improves on the best few that it has."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import chain
from math import inf
from operator import attrgetter

from katr.analysis.guessing.model import Model
from katr.analysis.guessing.models import Models
from katr.analysis.guessing.proposals import Proposer
from katr.analysis.guessing.trials import Request, Task
from katr.fitting.judging import Attempt, Candidate, Judge, cells_of, distance_from
from katr.fitting.moves import Moves
from katr.fitting.samples import Sample
from katr.fitting.words import Row
from katr.grouping import grouped, spread

_MOST_ROUNDS = 24
_BEAM = 4
_DETOURS = 2
_TIMES_COMMONER = 5
_MOST_ESCAPES = 3
_SCREENING_ROWS = 3
# Shares of wrong rows. What is far off will not catch up with what is nearly right.
_NEARLY_RIGHT, _FAR_OFF = 0.1, 0.4
_SURVIVORS = 6
_MODELS_FOR_STRETCHES = 12
# No loss, with one value.
_UNBEATABLE = (0, 1)

_rank = attrgetter("rank")


class Search:
    def __init__(self, models: Models, proposer: Proposer, judge: Judge) -> None:
        self._judge, self._moves = judge, Moves(models, proposer, judge)
        self._tried: dict[Candidate, Attempt] = {}
        self._best_of: dict[Model, Attempt] = {}
        self._repaired: set[Candidate] = set()
        self._respelt: set[Candidate] = set()

    def run(self) -> Task[list[Attempt]]:
        """All that were tried, the best first."""
        yield from self._try(self._moves.seeds())
        yield from self._repair(beam=1)
        if not (self._tried and self._leaders()[0].rank[:2] <= _UNBEATABLE):
            yield from self._try(self._moves.further_seeds())
            yield from self._repair()
        if not self._tried or self._share_wrong(self._leaders()[0]) > 1 / 2:
            yield from self._try_all_seeds()
            yield from self._try_stretches()
            yield from self._repair()
        for _ in range(_MOST_ESCAPES):
            before = self._leaders()[0]
            for escape in (self._reclassify, self._detour, self._respell, self._add_pairs):
                if not self._leaders()[0].is_perfect:
                    yield from escape()
                    yield from self._repair()
            if self._leaders()[0] is before:
                break
        yield from self._simplify()
        yield from self._try_commoner_classes()
        return sorted(self._tried.values(), key=_rank)

    def _try(self, candidates: Iterable[Candidate]) -> Task[list[Attempt]]:
        wanted = dict.fromkeys(candidates)
        new = [each for each in wanted if each not in self._tried]
        for attempt in (yield from self._judge.attempts(new)) if new else ():
            self._tried[attempt.candidate] = attempt
            model = attempt.candidate.model
            self._best_of[model] = min(self._best_of.get(model, attempt), attempt, key=_rank)
        return [self._tried[each] for each in wanted]

    def _leaders(self) -> list[Attempt]:
        """The best attempt of each of the best few classes."""
        by_class: dict[str, Attempt] = {}
        for attempt in sorted(self._best_of.values(), key=_rank):
            by_class.setdefault(attempt.candidate.model.parent, attempt)
        return list(by_class.values())[:_BEAM]

    def _repair(self, beam: int = _BEAM) -> Task[None]:
        for _ in range(_MOST_ROUNDS):
            leaders = self._leaders()[:beam]
            hopeful = [each for each in leaders if self._is_hopeful(each, leaders[0])]
            if not hopeful:
                return
            # A repair adds a value, and nothing larger than a perfect entry is of use.
            yield from self._mend(hopeful, leaders[0].rank.size if leaders[0].is_perfect else inf)

    def _is_hopeful(self, attempt: Attempt, best: Attempt) -> bool:
        if attempt.is_perfect or attempt.candidate in self._repaired:
            return False
        if best.is_perfect:
            return attempt.candidate.size < best.rank.size
        return self._share_wrong(best) > _NEARLY_RIGHT or self._share_wrong(attempt) < _FAR_OFF

    def _share_wrong(self, attempt: Attempt) -> float:
        return len(attempt.wrong) / len(self._judge.rows(attempt.candidate.model))

    def _mend(self, attempts: list[Attempt], most_values: float) -> Task[list[Attempt]]:
        """A repair is tried on all rows only if it does well on a sample of them."""
        self._repaired.update(each.candidate for each in attempts)
        trials = []
        for each in attempts:
            repairs = self._moves.repairs(
                each, must_mend_all=each.candidate.size + 1 == most_values
            )
            candidates = [new for new in dict.fromkeys(repairs) if new.size <= most_values]
            trials.append(Sample(candidates, each.wrong, self._right_rows(each)))
        answers = yield [trial.request for trial in trials]
        chosen = (trial.best(answer) for trial, answer in zip(trials, answers, strict=True))
        return (yield from self._try(chain(*chosen)))

    def _right_rows(self, attempt: Attempt) -> list[Row]:
        wrong = set(map(id, attempt.wrong))
        return [row for row in self._judge.rows(attempt.candidate.model) if id(row) not in wrong]

    def _try_all_seeds(self) -> Task[None]:
        """The votes for the right one may have been split between two spellings."""
        by_group = grouped(self._moves.all_seeds(), lambda each: self._judge.group_of[each.model])
        yield from self._screen((seeds, self._judge.rows(seeds[0].model)) for seeds in by_group)

    def _try_stretches(self) -> Task[None]:
        likeliest = sorted(self._judge.group_of, key=lambda model: model.cost)
        models = dict.fromkeys([*(each.candidate.model for each in self._leaders()), *likeliest])
        yield from self._screen(
            (self._moves.from_stretches(model), self._judge.rows(model))
            for model in list(models)[:_MODELS_FOR_STRETCHES]
        )

    def _reclassify(self) -> Task[None]:
        best = self._leaders()[0]
        others = self._moves.in_other_classes(best.candidate)
        yield from self._screen([(others, self._telling_rows(best))])

    def _detour(self) -> Task[None]:
        """Go on from attempts that are worse than the best, but have right what it has wrong."""
        best = self._leaders()[0]
        wrong = set(best.wrong)

        def left_wrong(attempt: Attempt) -> int:
            return len(wrong.intersection(attempt.wrong))

        group = self._judge.group_of[best.candidate.model]
        others = [
            each
            for each in self._tried.values()
            if each.candidate not in self._repaired
            if self._judge.group_of[each.candidate.model] is group
            if 2 * left_wrong(each) <= len(wrong)
        ]
        for attempt in sorted(others, key=lambda each: (left_wrong(each), each.rank))[:_DETOURS]:
            while not attempt.is_perfect and attempt.candidate not in self._repaired:
                steps = yield from self._mend([attempt], inf)
                # Only an added stem cannot lead straight back.
                own = set(attempt.candidate.stems)
                onward = [each for each in steps if own <= set(each.candidate.stems)]
                attempt = min([attempt, *onward], key=_rank)

    def _respell(self) -> Task[None]:
        leaders = self._leaders()
        near = [each for each in leaders if len(each.wrong) < 2 * len(leaders[0].wrong)]
        near = [each for each in near[:2] if each.candidate not in self._respelt]
        self._respelt.update(each.candidate for each in near)
        yield from self._screen(
            (list(self._moves.respellings(each)), self._telling_rows(each)) for each in near
        )

    def _add_pairs(self) -> Task[None]:
        best = self._leaders()[0]
        if pairs := sorted(self._moves.pairs(best), key=self._judge.cost):
            yield from self._screen([(pairs, self._telling_rows(best))])

    def _telling_rows(self, attempt: Attempt) -> list[Row]:
        """Some that it has wrong, and one that it has right and should keep."""
        right = [row for row in self._right_rows(attempt) if row.forms]
        return [*spread(attempt.wrong, _SCREENING_ROWS - 1), right[0]] if right else attempt.wrong

    def _screen(self, lots: Iterable[tuple[Sequence[Candidate], Sequence[Row]]]) -> Task[None]:
        """Of many candidates, try those that come nearest to a few rows."""
        sampled = [(candidates, spread(rows, _SCREENING_ROWS)) for candidates, rows in lots]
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

    def _try_commoner_classes(self) -> Task[None]:
        """A few forms may fit a rare class by chance, so look for rivals with one value more."""
        best = self._leaders()[0]
        if best.is_perfect and any(
            _is_commoner(m, best.candidate.model) for m in self._judge.group_of
        ):
            seeds = self._moves.further_seeds()
            commoner = (each for each in seeds if _is_commoner(each.model, best.candidate.model))
            attempts = yield from self._try(commoner)
            if unfinished := [each for each in attempts if not each.is_perfect]:
                yield from self._mend(unfinished, best.rank.size + 1)


def _is_commoner(model: Model, other: Model) -> bool:
    return model.parent != other.parent and model.weight >= _TIMES_COMMONER * other.weight


def rivals_of(attempts: list[Attempt]) -> list[Attempt]:
    """The best, any as simple, and any of a far commoner class that give only its usual stems."""
    best = attempts[0]
    return [
        each
        for each in attempts
        if each.is_perfect
        if each.rank[:3] == best.rank[:3]
        or (
            _is_commoner(each.candidate.model, best.candidate.model)
            and set(each.candidate.entry.fields) <= set(each.candidate.model.base.fields)
            and not each.candidate.model.features
        )
    ]
