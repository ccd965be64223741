"""The candidates that a search tries: first those that the forms suggest, then changes to them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain, combinations, islice, permutations, zip_longest

from katr.analysis.guessing.entries import NO_FORM, Value, Values
from katr.analysis.guessing.letters import decomposed
from katr.analysis.guessing.model import Model, Standing
from katr.analysis.guessing.models import Models
from katr.analysis.guessing.proposals import Proposer
from katr.fitting.judging import Attempt, Candidate, Judge
from katr.fitting.samples import SAMPLED_ROWS
from katr.fitting.words import Row
from katr.grouping import grouped, spread

_ROWS_TO_MEND_ALL = 3
_MOST_TIMES_FEWER_VOTES = 3
_SEEDED_CLASSES, _MOST_TIED_SEEDS = 6, 40
_MOST_SEEDS = 400
_REPAIRS = 24
_MOST_KIN = 6
_MOST_RELATIVES = 24
_LONGEST_FORM = 200
_LONGEST_FORM_TO_CUT = 24
# In a longer stem, only the places near the ends are tried with every letter.
_FIRST_PLACES, _LAST_PLACES = 2, 4


class Moves:
    def __init__(self, models: Models, proposer: Proposer, judge: Judge) -> None:
        self._models, self._proposer, self._judge = models, proposer, judge
        self._proposed: dict[Row, list[tuple[Values, list[Model]]]] = {}

    def seeds(self) -> list[Candidate]:
        """All that the most rows suggest. Features that no row asks for are tried later."""
        smallest: dict[tuple[str, Values], int] = {}
        return [
            each
            for tied in self._by_votes[:1]
            for each in sorted(tied, key=self._order)
            if smallest.setdefault((each.model.parent, each.stems), each.size) == each.size
        ][:_MOST_TIED_SEEDS]

    def further_seeds(self) -> list[Candidate]:
        """For each of several classes, the one that the most rows suggest."""
        seeds: dict[str, Candidate] = {}
        for tied in self._by_votes:
            for each in sorted((c for c in tied if c.model.parent not in seeds), key=self._order):
                seeds.setdefault(each.model.parent, each)
            if len(seeds) >= _SEEDED_CLASSES:
                break
        return list(seeds.values())[:_SEEDED_CLASSES]

    def all_seeds(self) -> list[Candidate]:
        return list(islice(chain(*self._by_votes), _MOST_SEEDS))

    @cached_property
    def _by_votes(self) -> list[list[Candidate]]:
        """Those that equally many rows suggest, the most first."""
        judge = self._judge
        votes: dict[Values, Counter[Model]] = {}
        for group, rows in judge.word.rows.items():
            lemmas = dict.fromkeys(filter(None, map(judge.lemma_row, group.models)))
            for row in (*lemmas, *_sample(rows, SAMPLED_ROWS)):
                suggested: dict[Values, list[Model]] = {}
                for stems, models in self._proposals(row):
                    suggested.setdefault(stems, []).extend(models)
                for stems, models in suggested.items():
                    votes.setdefault(stems, Counter()).update(dict.fromkeys(models).keys())
        most = max((max(counts.values()) for counts in votes.values()), default=0)
        tied: list[list[Candidate]] = [[] for _ in range(most)]
        for stems, counts in votes.items():
            for model, count in counts.items():
                if count * _MOST_TIMES_FEWER_VOTES >= most and model in judge.group_of:
                    tied[most - count].append(Candidate(model, stems))
        return list(filter(None, tied))

    def _order(self, candidate: Candidate) -> tuple[int, Standing, float]:
        return candidate.size, candidate.model.standing, self._judge.cost(candidate)

    def _proposals(self, row: Row) -> list[tuple[Values, list[Model]]]:
        if row not in self._proposed:
            forms = (form for form in row.forms[:2] if len(form) <= _LONGEST_FORM)
            found = (self._proposer.for_cell(row.paths[0], form) for form in forms)
            self._proposed[row] = list(chain(*found))
        return self._proposed[row]

    def _suggested(self, attempt: Attempt, must_mend_all: bool) -> Iterator[Candidate]:
        """The stems that most of its wrong rows suggest, for its model or for a relative."""
        model, own = attempt.candidate.model, dict(attempt.candidate.stems)
        parent = model.parent
        rows = _sample(attempt.wrong, _ROWS_TO_MEND_ALL if must_mend_all else SAMPLED_ROWS)
        votes: Counter[Candidate] = Counter()
        for row in rows:
            changes: dict[Candidate, None] = {}
            for stems, models in self._proposals(row):
                kin = [model] if model in models else [m for m in models if m.parent == parent]
                for change in _changes(own, stems) if kin else ():
                    changes |= dict.fromkeys(Candidate(each, change) for each in kin[:_MOST_KIN])
            votes.update(changes.keys())
        least = len(rows) if must_mend_all else max(votes.values(), default=0) / 4
        hopeful = [each for each, count in votes.items() if count >= least]
        hopeful.sort(key=lambda each: (len(each.stems), -votes[each], self._judge.cost(each)))
        by_fields = list(grouped(hopeful, lambda each: (each.model, each.entry.fields)))
        # The best for each field come before the second best for any.
        in_turn = filter(None, chain(*zip_longest(*by_fields)))
        for other, change in islice(in_turn, _REPAIRS):
            yield Candidate(other, attempt.candidate.stems).with_stems(change)

    def repairs(self, attempt: Attempt, *, must_mend_all: bool) -> Iterator[Candidate]:
        """Stems that its wrong rows suggest, values that other words have, and other features."""
        candidate, model = attempt.candidate, attempt.candidate.model
        yield from self._suggested(attempt, must_mend_all)
        wrong_cells = {path for row in attempt.wrong for path in row.paths}
        has_gaps = not all(row.forms for row in attempt.wrong)
        for field, cells in self._proposer.findings[model].readers.items():
            if wrong_cells <= cells if must_mend_all else not wrong_cells.isdisjoint(cells):
                for value in self._models.fields.listed(field):
                    if has_gaps or value != NO_FORM:
                        yield candidate.with_stems(((field, value),))
        yield from self.relatives(candidate)

    def relatives(self, candidate: Candidate) -> list[Candidate]:
        """The same stems in the same class, with the nearest other features."""
        model = candidate.model
        others = [m for m in self._judge.group_of if m.parent == model.parent and m is not model]
        others.sort(key=lambda other: len(set(other.features) ^ set(model.features)))
        return [Candidate(other, candidate.stems) for other in others[:_MOST_RELATIVES]]

    def in_other_classes(self, candidate: Candidate) -> list[Candidate]:
        fields = {field for field, _ in candidate.stems}
        group = self._judge.group_of[candidate.model]
        return [
            Candidate(model, candidate.stems)
            for model in group.models
            if self._proposer.findings[model].readers.keys() >= fields
        ]

    def respellings(self, attempt: Attempt) -> Iterator[Candidate]:
        """Each stem that a wrong cell reads, with one letter more, less or changed."""
        letters, candidate = self._models.letters, attempt.candidate
        wrong_cells = {path for row in attempt.wrong for path in row.paths}
        readers = self._proposer.findings[candidate.model].readers
        wanted = "".join(form for row in attempt.wrong[:2] for form in row.forms[:1])
        alphabet = dict.fromkeys(
            [*letters.alphabet, *letters.cut(self._models.script.read(wanted))]
        )
        for field in (field for field in readers if field not in dict(candidate.stems)):
            # It may be a letter that only does something to another stem.
            if wrong_cells <= readers[field]:
                values = [value for letter in alphabet for value in letters.spellings(letter)]
                values += self._stretches(attempt.wrong[:1])
                yield from (candidate.with_stems(((field, value),)) for value in values)
        for field, value in candidate.stems:
            if value == NO_FORM or wrong_cells.isdisjoint(readers.get(field, ())):
                continue
            text = letters.text(value)
            old = letters.cut(text)
            values = letters.all_spellings(text)
            for at in range(len(old) + 1):
                if at < _FIRST_PLACES or at > len(old) - _LAST_PLACES:
                    start = "".join(old[:at])
                    for end in dict.fromkeys(["".join(old[at:]), "".join(old[at + 1 :])]):
                        for letter in ("", *alphabet):
                            values += letters.spellings(start + letter + end)
            yield from (candidate.with_stems(((field, new),)) for new in values if new != value)

    def pairs(self, attempt: Attempt) -> Iterator[Candidate]:
        """Two more stems, of which neither need help alone: a known value, and more of the form."""
        letters, candidate = self._models.letters, attempt.candidate
        readers, own = self._proposer.findings[candidate.model].readers, dict(candidate.stems)
        for row in _sample(attempt.wrong, 1):
            fields = [f for f in readers if f not in own and row.paths[0] in readers[f]]
            if len(fields) < 2:
                continue
            form = decomposed(row.forms[0])
            stretches = {value: letters.text(value) for value in self._stretches([row])}
            for field, other in permutations(fields, 2):
                for known in self._models.fields.listed(field):
                    if known != NO_FORM and (text := letters.text(known)) and text in form:
                        before, after = form.rpartition(text)[0], form.partition(text)[2]
                        for value, stretch in stretches.items():
                            if stretch in before or stretch in after:
                                yield candidate.with_stems(((field, known), (other, value)))

    def _stretches(self, rows: Sequence[Row]) -> list[Value]:
        """Each stretch of two of their forms."""
        forms = sorted((form for row in rows for form in row.forms[:1] if form), key=len)
        letters, script = self._models.letters, self._models.script
        texts: dict[str, None] = {}
        for form in forms[:1] + forms[len(forms) // 2 :][:1]:
            cut = letters.cut(script.read(form))[:_LONGEST_FORM_TO_CUT]
            spans = combinations(range(len(cut) + 1), 2)
            texts |= dict.fromkeys("".join(cut[start:end]) for start, end in spans)
        stems = (stem for text in texts for stem in script.stems(text))
        return [value for stem in stems for value in letters.spellings(stem)]

    def from_stretches(self, model: Model) -> list[Candidate]:
        """For what no pattern foresaw. There is always one."""
        fields = [field for field, _ in model.base_stems]
        values = self._stretches(self._judge.rows(model)) if fields else []
        made = (Candidate(model, tuple((field, value) for field in fields)) for value in values)
        return [Candidate(model, model.base_stems), *made]


def _changes(own: dict[str, Value], stems: Values) -> list[Values]:
    """All that differs, and just what is new, as rules may hide a letter of a known stem."""
    different = tuple(each for each in stems if own.get(each[0]) != each[1])
    new = tuple(each for each in different if each[0] not in own)
    return list(filter(None, (different, new)))


def _sample(rows: Sequence[Row], most: int) -> list[Row]:
    return spread([row for row in rows if row.forms and row.is_shown], most)
