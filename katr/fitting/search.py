"""The search for one word's entry. It always improves on its *leaders*, the best few so far."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import chain
from math import inf
from operator import attrgetter

from katr.analysis.guessing.entries import Paradigm
from katr.analysis.guessing.models import WordModel, WordModels
from katr.analysis.guessing.proposals import StemProposer
from katr.analysis.guessing.trials import Task, TrialRequest
from katr.fitting.judging import EntryCandidate, EntryJudge, JudgedEntry, cells_of, distance_from
from katr.fitting.moves import SAMPLED_ROWS, SearchMoves
from katr.fitting.words import ListedCell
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
_SAMPLED_RIGHT_ROWS = 5
_CHOSEN = 5


class EntrySearch:
    def __init__(self, models: WordModels, proposer: StemProposer, judge: EntryJudge) -> None:
        self._judge, self._moves = judge, SearchMoves(models, proposer, judge)
        self._tried: dict[EntryCandidate, JudgedEntry] = {}
        self._best_of: dict[WordModel, JudgedEntry] = {}
        self._repaired: set[EntryCandidate] = set()
        self._respelt: set[EntryCandidate] = set()

    def run(self) -> Task[list[JudgedEntry]]:
        """All the attempts that were made, the best first."""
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

    def _try(self, candidates: Iterable[EntryCandidate]) -> Task[list[JudgedEntry]]:
        wanted = dict.fromkeys(candidates)
        new = [candidate for candidate in wanted if candidate not in self._tried]
        for attempt in (yield from self._judge.attempts(new)) if new else ():
            self._tried[attempt.candidate] = attempt
            model = attempt.candidate.model
            self._best_of[model] = min(self._best_of.get(model, attempt), attempt, key=_rank)
        return [self._tried[candidate] for candidate in wanted]

    def _leaders(self) -> list[JudgedEntry]:
        """The best attempt of each of the best few classes."""
        by_class: dict[str, JudgedEntry] = {}
        for attempt in sorted(self._best_of.values(), key=_rank):
            by_class.setdefault(attempt.candidate.model.parent, attempt)
        return list(by_class.values())[:_BEAM]

    def _repair(self, beam: int = _BEAM) -> Task[None]:
        for _ in range(_MOST_ROUNDS):
            leaders = self._leaders()[:beam]
            hopeful = [leader for leader in leaders if self._is_hopeful(leader, leaders[0])]
            if not hopeful:
                return
            # A repair adds a value, and nothing larger than a perfect entry is of use.
            yield from self._mend(hopeful, leaders[0].rank.size if leaders[0].is_perfect else inf)

    def _is_hopeful(self, attempt: JudgedEntry, best: JudgedEntry) -> bool:
        if attempt.is_perfect or attempt.candidate in self._repaired:
            return False
        if best.is_perfect:
            return attempt.candidate.size < best.rank.size
        return self._share_wrong(best) > _NEARLY_RIGHT or self._share_wrong(attempt) < _FAR_OFF

    def _share_wrong(self, attempt: JudgedEntry) -> float:
        return len(attempt.wrong) / len(self._judge.rows(attempt.candidate.model))

    def _mend(self, attempts: list[JudgedEntry], most_values: float) -> Task[list[JudgedEntry]]:
        """Try repairs. One is tried on all rows only if it does well on a sample of them."""
        self._repaired.update(attempt.candidate for attempt in attempts)
        trials = []
        for attempt in attempts:
            repairs = self._moves.repairs(
                attempt, must_mend_all=attempt.candidate.size + 1 == most_values
            )
            candidates = [new for new in dict.fromkeys(repairs) if new.size <= most_values]
            trials.append(_RepairSample(candidates, attempt.wrong, self._right_rows(attempt)))
        answers = yield [trial.request for trial in trials]
        chosen = (trial.best(answer) for trial, answer in zip(trials, answers, strict=True))
        return (yield from self._try(chain(*chosen)))

    def _right_rows(self, attempt: JudgedEntry) -> list[ListedCell]:
        wrong = set(map(id, attempt.wrong))
        return [row for row in self._judge.rows(attempt.candidate.model) if id(row) not in wrong]

    def _try_all_seeds(self) -> Task[None]:
        """Screen every seed: the votes for the right one may be split between two spellings."""
        by_group = grouped(self._moves.all_seeds(), lambda seed: self._judge.group_of[seed.model])
        yield from self._screen((seeds, self._judge.rows(seeds[0].model)) for seeds in by_group)

    def _try_stretches(self) -> Task[None]:
        likeliest = sorted(self._judge.group_of, key=lambda model: model.cost)
        models = dict.fromkeys(
            [*(leader.candidate.model for leader in self._leaders()), *likeliest]
        )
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

        def left_wrong(attempt: JudgedEntry) -> int:
            return len(wrong.intersection(attempt.wrong))

        group = self._judge.group_of[best.candidate.model]
        others = [
            other
            for other in self._tried.values()
            if other.candidate not in self._repaired
            if self._judge.group_of[other.candidate.model] is group
            if 2 * left_wrong(other) <= len(wrong)
        ]
        for attempt in sorted(others, key=lambda other: (left_wrong(other), other.rank))[:_DETOURS]:
            while not attempt.is_perfect and attempt.candidate not in self._repaired:
                steps = yield from self._mend([attempt], inf)
                # Only an added stem cannot lead straight back.
                own = set(attempt.candidate.stems)
                onward = [other for other in steps if own <= set(other.candidate.stems)]
                attempt = min([attempt, *onward], key=_rank)

    def _respell(self) -> Task[None]:
        leaders = self._leaders()
        near = [leader for leader in leaders if len(leader.wrong) < 2 * len(leaders[0].wrong)]
        near = [leader for leader in near[:2] if leader.candidate not in self._respelt]
        self._respelt.update(leader.candidate for leader in near)
        yield from self._screen(
            (list(self._moves.respellings(leader)), self._telling_rows(leader)) for leader in near
        )

    def _add_pairs(self) -> Task[None]:
        best = self._leaders()[0]
        if pairs := sorted(self._moves.pairs(best), key=self._judge.cost):
            yield from self._screen([(pairs, self._telling_rows(best))])

    def _telling_rows(self, attempt: JudgedEntry) -> list[ListedCell]:
        """Some rows that an attempt has wrong, and one that it has right and should keep."""
        right = [row for row in self._right_rows(attempt) if row.forms]
        return [*spread(attempt.wrong, _SCREENING_ROWS - 1), right[0]] if right else attempt.wrong

    def _screen(
        self, lots: Iterable[tuple[Sequence[EntryCandidate], Sequence[ListedCell]]]
    ) -> Task[None]:
        """Of many candidates, try those that come nearest to a few rows."""
        sampled = [(candidates, spread(rows, _SCREENING_ROWS)) for candidates, rows in lots]
        answers = yield [
            TrialRequest([candidate.entry for candidate in candidates], cells_of(rows))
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
        simplified: set[EntryCandidate] = set()
        while True:
            leaders = self._leaders()
            equals = (one.candidate for one in leaders if one.rank.loss == leaders[0].rank.loss)
            large = [old for old in equals if old.size > 1 and old not in simplified]
            if not large:
                return
            simplified.update(large)
            smaller = [old.without(field) for old in large for field, _ in old.stems]
            for old in large:
                smaller += (new for new in self._moves.relatives(old) if new.size < old.size)
            yield from self._try(smaller)

    def _try_commoner_classes(self) -> Task[None]:
        """Look for rivals with one value more, as a few forms may fit a rare class by chance."""
        best = self._leaders()[0]
        if best.is_perfect and any(
            _is_commoner(m, best.candidate.model) for m in self._judge.group_of
        ):
            seeds = self._moves.further_seeds()
            commoner = (seed for seed in seeds if _is_commoner(seed.model, best.candidate.model))
            attempts = yield from self._try(commoner)
            if unfinished := [attempt for attempt in attempts if not attempt.is_perfect]:
                yield from self._mend(unfinished, best.rank.size + 1)


def _is_commoner(model: WordModel, other: WordModel) -> bool:
    return model.parent != other.parent and model.weight >= _TIMES_COMMONER * other.weight


def rivals_of(attempts: list[JudgedEntry]) -> list[JudgedEntry]:
    """The best attempt, any as simple, and any of a far commoner class with its usual stems."""
    best = attempts[0]
    return [
        attempt
        for attempt in attempts
        if attempt.is_perfect
        if attempt.rank[:3] == best.rank[:3]
        or (
            _is_commoner(attempt.candidate.model, best.candidate.model)
            and set(attempt.candidate.entry.fields) <= set(attempt.candidate.model.base.fields)
            and not attempt.candidate.model.features
        )
    ]


class _RepairSample:
    """Estimates from a few rows what `candidates` would gain over an entry.

    That entry has some rows `wrong` and some `right`.
    """

    def __init__(
        self,
        candidates: list[EntryCandidate],
        wrong: Sequence[ListedCell],
        right: Sequence[ListedCell],
    ) -> None:
        self._candidates = candidates
        listing, gaps = [row for row in wrong if row.forms], [row for row in wrong if not row.forms]
        self._wrong = spread(listing, SAMPLED_ROWS) + spread(gaps, SAMPLED_ROWS // 2)
        self._right = spread(right, _SAMPLED_RIGHT_ROWS)
        self._weight_of_wrong = len(wrong) / len(self._wrong)
        self._weight_of_right = len(right) / max(len(self._right), 1)
        entries = [candidate.entry for candidate in candidates]
        self.request = TrialRequest(entries, cells_of([*self._wrong, *self._right]))

    def best(self, paradigms: list[Paradigm]) -> list[EntryCandidate]:
        """The candidates that gain most, and the one that mends most, whatever it breaks."""
        gains: dict[EntryCandidate, float] = {}
        mended: dict[EntryCandidate, int] = {}
        for candidate, paradigm in zip(self._candidates, paradigms, strict=True):
            if count := sum(row.is_given_by(paradigm) for row in self._wrong):
                broken = sum(not row.is_given_by(paradigm) for row in self._right)
                mended[candidate] = count
                gains[candidate] = count * self._weight_of_wrong - broken * self._weight_of_right
        ranked = sorted(gains, key=lambda candidate: (-gains[candidate], candidate.size))
        return ranked[:_CHOSEN] + sorted(ranked, key=lambda candidate: -mended[candidate])[:1]
