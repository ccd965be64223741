"""The candidates that a search tries: first the *seeds* that the forms suggest, then changes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain, combinations, islice, permutations, zip_longest

from katr.analysis.guessing.entries import Values
from katr.analysis.guessing.letters import decomposed
from katr.analysis.guessing.models import ParentStanding, WordModel, WordModels
from katr.analysis.guessing.proposals import StemProposer
from katr.fitting.judging import EntryCandidate, EntryJudge, JudgedEntry
from katr.fitting.words import ListedCell
from katr.grouping import grouped, spread
from katr.lexicon.writing import NO_FORM, Value

SAMPLED_ROWS = 8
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


class SearchMoves:
    def __init__(self, models: WordModels, proposer: StemProposer, judge: EntryJudge) -> None:
        self._models, self._proposer, self._judge = models, proposer, judge
        self._proposed: dict[ListedCell, list[tuple[Values, list[WordModel]]]] = {}

    def seeds(self) -> list[EntryCandidate]:
        """The candidates that the most rows suggest. Needless features are tried later."""
        smallest: dict[tuple[str, Values], int] = {}
        return [
            seed
            for tied in self._by_votes[:1]
            for seed in sorted(tied, key=self._order)
            if smallest.setdefault((seed.model.parent, seed.stems), seed.size) == seed.size
        ][:_MOST_TIED_SEEDS]

    def further_seeds(self) -> list[EntryCandidate]:
        """The candidate that the most rows suggest, for each of several classes."""
        seeds: dict[str, EntryCandidate] = {}
        for tied in self._by_votes:
            for seed in sorted((c for c in tied if c.model.parent not in seeds), key=self._order):
                seeds.setdefault(seed.model.parent, seed)
            if len(seeds) >= _SEEDED_CLASSES:
                break
        return list(seeds.values())[:_SEEDED_CLASSES]

    def all_seeds(self) -> list[EntryCandidate]:
        return list(islice(chain(*self._by_votes), _MOST_SEEDS))

    @cached_property
    def _by_votes(self) -> list[list[EntryCandidate]]:
        """The candidates in lists that equally many rows suggest, the most first."""
        judge = self._judge
        votes: dict[Values, Counter[WordModel]] = {}
        for group, rows in judge.word.rows.items():
            lemmas = dict.fromkeys(filter(None, map(judge.lemma_row, group.models)))
            for row in (*lemmas, *_sample(rows, SAMPLED_ROWS)):
                suggested: dict[Values, list[WordModel]] = {}
                for stems, models in self._proposals(row):
                    suggested.setdefault(stems, []).extend(models)
                for stems, models in suggested.items():
                    votes.setdefault(stems, Counter()).update(dict.fromkeys(models).keys())
        most = max((max(counts.values()) for counts in votes.values()), default=0)
        tied: list[list[EntryCandidate]] = [[] for _ in range(most)]
        for stems, counts in votes.items():
            for model, count in counts.items():
                if count * _MOST_TIMES_FEWER_VOTES >= most and model in judge.group_of:
                    tied[most - count].append(EntryCandidate(model, stems))
        return list(filter(None, tied))

    def _order(self, candidate: EntryCandidate) -> tuple[int, ParentStanding, float]:
        return candidate.size, candidate.model.standing, self._judge.cost(candidate)

    def _proposals(self, row: ListedCell) -> list[tuple[Values, list[WordModel]]]:
        if row not in self._proposed:
            forms = (form for form in row.forms[:2] if len(form) <= _LONGEST_FORM)
            found = (self._proposer.for_cell(row.paths[0], form) for form in forms)
            self._proposed[row] = list(chain(*found))
        return self._proposed[row]

    def _suggested(self, attempt: JudgedEntry, must_mend_all: bool) -> Iterator[EntryCandidate]:
        """The stems that most of an attempt's wrong rows suggest, for its model or a relative."""
        model, own = attempt.candidate.model, dict(attempt.candidate.stems)
        parent = model.parent
        rows = _sample(attempt.wrong, _ROWS_TO_MEND_ALL if must_mend_all else SAMPLED_ROWS)
        votes: Counter[EntryCandidate] = Counter()
        for row in rows:
            changes: dict[EntryCandidate, None] = {}
            for stems, models in self._proposals(row):
                kin = [model] if model in models else [m for m in models if m.parent == parent]
                for change in _changes(own, stems) if kin else ():
                    changes |= dict.fromkeys(
                        EntryCandidate(other, change) for other in kin[:_MOST_KIN]
                    )
            votes.update(changes.keys())
        least = len(rows) if must_mend_all else max(votes.values(), default=0) / 4
        hopeful = [repair for repair, count in votes.items() if count >= least]
        hopeful.sort(
            key=lambda repair: (len(repair.stems), -votes[repair], self._judge.cost(repair))
        )
        by_fields = list(grouped(hopeful, lambda repair: (repair.model, repair.entry.fields)))
        # The best for each field come before the second best for any.
        in_turn = filter(None, chain(*zip_longest(*by_fields)))
        for other, change in islice(in_turn, _REPAIRS):
            yield EntryCandidate(other, attempt.candidate.stems).with_stems(change)

    def repairs(self, attempt: JudgedEntry, *, must_mend_all: bool) -> Iterator[EntryCandidate]:
        """Changes to an attempt: stems that wrong rows suggest, others' values, other features."""
        candidate, model = attempt.candidate, attempt.candidate.model
        yield from self._suggested(attempt, must_mend_all)
        wrong_cells = {path for row in attempt.wrong for path in row.paths}
        has_gaps = not all(row.forms for row in attempt.wrong)
        for field, cells in self._proposer.learned[model].readers.items():
            if wrong_cells <= cells if must_mend_all else not wrong_cells.isdisjoint(cells):
                for value in self._models.fields.listed(field):
                    if has_gaps or value != NO_FORM:
                        yield candidate.with_stems(((field, value),))
        yield from self.relatives(candidate)

    def relatives(self, candidate: EntryCandidate) -> list[EntryCandidate]:
        """The same stems in the same class, with the nearest other features."""
        model = candidate.model
        others = [m for m in self._judge.group_of if m.parent == model.parent and m is not model]
        others.sort(key=lambda other: len(set(other.features) ^ set(model.features)))
        return [EntryCandidate(other, candidate.stems) for other in others[:_MOST_RELATIVES]]

    def in_other_classes(self, candidate: EntryCandidate) -> list[EntryCandidate]:
        fields = {field for field, _ in candidate.stems}
        group = self._judge.group_of[candidate.model]
        return [
            EntryCandidate(model, candidate.stems)
            for model in group.models
            if self._proposer.learned[model].readers.keys() >= fields
        ]

    def respellings(self, attempt: JudgedEntry) -> Iterator[EntryCandidate]:
        """The attempt with a letter more, less or changed in a stem that a wrong cell reads."""
        letters, candidate = self._models.letters, attempt.candidate
        wrong_cells = {path for row in attempt.wrong for path in row.paths}
        readers = self._proposer.learned[candidate.model].readers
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

    def pairs(self, attempt: JudgedEntry) -> Iterator[EntryCandidate]:
        """Two more stems, of which neither need help alone: a known value, and more of the form."""
        letters, candidate = self._models.letters, attempt.candidate
        readers, own = self._proposer.learned[candidate.model].readers, dict(candidate.stems)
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

    def _stretches(self, rows: Sequence[ListedCell]) -> list[Value]:
        """Values for every stretch of two of the rows' forms."""
        forms = sorted((form for row in rows for form in row.forms[:1] if form), key=len)
        letters, script = self._models.letters, self._models.script
        texts: dict[str, None] = {}
        for form in forms[:1] + forms[len(forms) // 2 :][:1]:
            cut = letters.cut(script.read(form))[:_LONGEST_FORM_TO_CUT]
            spans = combinations(range(len(cut) + 1), 2)
            texts |= dict.fromkeys("".join(cut[start:end]) for start, end in spans)
        stems = (stem for text in texts for stem in script.stems(text))
        return [value for stem in stems for value in letters.spellings(stem)]

    def from_stretches(self, model: WordModel) -> list[EntryCandidate]:
        """Candidates whose stem is any stretch of a form, for what no pattern foresaw."""
        fields = [field for field, _ in model.base_stems]
        values = self._stretches(self._judge.rows(model)) if fields else []
        made = (
            EntryCandidate(model, tuple((field, value) for field in fields)) for value in values
        )
        return [EntryCandidate(model, model.base_stems), *made]


def _changes(own: dict[str, Value], stems: Values) -> list[Values]:
    """The stems that differ, and just the new ones, as rules may hide a letter of a known stem."""
    different = tuple(pair for pair in stems if own.get(pair[0]) != pair[1])
    new = tuple(pair for pair in different if pair[0] not in own)
    return list(filter(None, (different, new)))


def _sample(rows: Sequence[ListedCell], most: int) -> list[ListedCell]:
    return spread([row for row in rows if row.forms and row.is_shown], most)
