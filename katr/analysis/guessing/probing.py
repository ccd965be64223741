"""Learning a model's patterns, from its words and from words made up of them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Iterable, Sequence
from itertools import cycle, islice
from typing import NamedTuple

from katr.analysis.guessing.entries import Entry, Paradigm, Value
from katr.analysis.guessing.model import Model, Standing
from katr.analysis.guessing.models import Models
from katr.analysis.guessing.patterns import Pattern, learn
from katr.analysis.guessing.trials import Request, Task
from katr.grouping import grouped, spread
from katr.results import Path
from katr.text.characters import in_nfc

_MOST_KINDS = 8
_MOST_WORDS_OF_A_KIND = 60
_MOST_OTHER_VALUES = 4
# A class may refuse a stem for its last letter, so a contrast is tried with several.
_CONTRASTS = 4
# Rules look at the ends of a stem, and in a root of three letters these are all.
_PLACES = (0, -2, -1)

Reads = dict[Path, tuple[str, ...]]
"""For each cell, the stems that it depends on."""


class Findings(NamedTuple):
    """For each cell its patterns, and for each stem the cells that read it."""

    patterns: dict[Path, dict[Pattern, None]]
    readers: dict[str, set[Path]]


class _Kind(NamedTuple):
    """Words with the fields of `word`, of which only `cells` are of interest.

    Each of the `varied` stems gets other values and, in a usual kind, each letter in turn.
    """

    word: Entry
    cells: tuple[Path, ...]
    varied: Sequence[str] = ()
    is_usual: bool = False


class _Lesson(NamedTuple):
    """`shortened` are a word less a letter, and `mutants` are that word with another letter."""

    reads: Reads
    words: list[Entry]
    shortened: Sequence[Entry] = ()
    mutants: Sequence[Entry] = ()


class Prober:
    """It studies the `cells`, or else all."""

    def __init__(self, models: Models, cells: Container[Path] | None = None) -> None:
        self._cells = cells
        self._models, self._fields, self._letters = models, models.fields, models.letters
        # The stems that the words of a class give, and those of all classes with certain cells.
        self._given: dict[object, dict[str, None]] = {}
        shown = {model.parent: model.shown for model in models.all}
        for field in self._fields.stems:
            for parent in dict.fromkeys(host.parent for host in self._fields.hosts[field]):
                for key in (parent, shown.get(parent)):
                    self._given.setdefault(key, {})[field] = None

    def probe(self, model: Model) -> Task[Findings]:
        kinds = yield from self._kinds(model)
        contrasts = yield [Request(self._contrast(kind.word), kind.cells) for kind in kinds]
        findings = Findings({}, {})
        lessons: list[_Lesson] = []
        for kind, paradigms in zip(kinds, contrasts, strict=True):
            reads = self._reads(kind, paradigms)
            for cell, fields in reads.items():
                for field in fields:
                    findings.readers.setdefault(field, set()).add(cell)
            lessons.append(_Lesson(reads, [kind.word, *_like(model, kind.word.fields)]))
            lessons += (self._lesson(kind, field, reads) for field in kind.varied)
        answers = yield [
            Request([*words, *shortened, *mutants], tuple(reads))
            for reads, words, shortened, mutants in lessons
        ]
        for lesson, paradigms in zip(lessons, answers, strict=True):
            self._learn(lesson, paradigms, findings)
        return findings

    def _kinds(self, model: Model) -> Task[list[_Kind]]:
        """Its base, that with each further stem, and its words that have several more."""
        base, own = model.base, self._given.get(model.parent, {})
        is_usual = bool(model.words) or (not model.features and model.standing < Standing.ABSTRACT)
        wanted = self._given.get(model.shown, own) if is_usual or not model.features else own
        extra = [field for field in wanted if field not in base.fields]
        pairs = [_having(base, field, self._some_values(field)) for field in extra]
        studied = tuple(c for c in model.cells if self._cells is None or c in self._cells)
        if not studied:
            return []
        answers = yield [Request(pair, studied) for pair in pairs]
        kinds = [_Kind(base, studied, self._stems_of(base), is_usual)]
        for field, (word, *_), (one, *others) in zip(extra, pairs, answers, strict=True):
            other = _first_with_forms(others)
            if cells := tuple(cell for cell in studied if one.get(cell) != other.get(cell)):
                is_likely = field in own or not model.base_stems
                kinds.append(_Kind(word, cells, [field], is_usual and is_likely))
        covered = {kind.word.fields for kind in kinds}
        for fields, _ in Counter(word.fields for word in model.words).most_common(_MOST_KINDS):
            if fields not in covered:
                kinds.append(_Kind(_like(model, fields)[0], studied))
        return kinds

    def _stems_of(self, word: Entry) -> list[str]:
        return [field for field in word.fields if field in self._fields.stems]

    def _some_values(self, field: str) -> list[Value]:
        samples = self._fields.samples(field)[:_MOST_OTHER_VALUES]
        value = max(samples, key=lambda each: len(self._letters.text(each)))
        return [value, *self._others(field, value)]

    def _others(self, field: str, value: Value) -> list[Value]:
        """`_CONTRASTS` values that differ from it at both ends."""
        old, alphabet = self._letters.of_value(value), self._letters.alphabet
        others = [each for each in self._fields.samples(field) if each != value]
        if len(old) < 2 and others:
            return list(islice(cycle(others), _CONTRASTS))
        new = [letter for letter in alphabet if letter not in old] or alphabet
        ends = (new[at % len(new)] * (len(old) != 1) for at in range(1, 1 + _CONTRASTS))
        texts = (new[0] + "".join(old[1:-1]) + end for end in ends)
        return [self._letters.like(text, value) or value for text in texts]

    def _contrast(self, word: Entry) -> list[Entry]:
        """The word, and then it with each stem changed in turn."""
        own = dict(word.values)
        changes = ((f, new) for f in self._stems_of(word) for new in self._others(f, own[f]))
        return [word, *(word.with_values([change]) for change in changes)]

    def _reads(self, kind: _Kind, contrast: list[Paradigm]) -> Reads:
        usual, *changed = contrast
        starts = range(0, len(changed), _CONTRASTS)
        others = [_first_with_forms(changed[start : start + _CONTRASTS]) for start in starts]
        varied = list(zip(self._stems_of(kind.word), others, strict=True))
        return {
            cell: tuple(
                f for f, other in varied if cell not in usual or other.get(cell) != usual[cell]
            )
            for cell in kind.cells
        }

    def _lesson(self, kind: _Kind, field: str, reads: Reads) -> _Lesson:
        word, value = kind.word, dict(kind.word.values)[field]
        lesson = _Lesson(
            {cell: fields for cell, fields in reads.items() if field in fields},
            _having(word, field, self._fields.samples(field)[:_MOST_OTHER_VALUES]),
        )
        if not kind.is_usual:
            return lesson
        return lesson._replace(
            shortened=_having(word, field, self._fields.changed(value, _PLACES, [""])),
            mutants=_having(
                word, field, self._fields.changed(value, _PLACES, self._letters.noticed)
            ),
        )

    def _learn(self, lesson: _Lesson, paradigms: list[Paradigm], findings: Findings) -> None:
        script, count = self._models.script, len(lesson.words)
        end = count + len(lesson.shortened)
        shortened, paradigms = paradigms[count:end], paradigms[:count] + paradigms[end:]
        words = [dict(word.values) for word in (*lesson.words, *lesson.mutants)]
        for cells in grouped(lesson.reads, lesson.reads.__getitem__):
            texts = [
                {f: self._letters.text(word[f]) for f in lesson.reads[cells[0]]} for word in words
            ]
            stems = [
                {field: script.of_stem(text) for field, text in each.items()} for each in texts
            ]
            keys = [in_nfc("\0".join(each.values())) for each in texts]
            for cell in cells:
                # A letter that rules delete here would be proposed for every place of every stem.
                idle = [paradigm.get(cell) for paradigm in shortened]
                # Most forms differ only by the stem in them, and one of those teaches enough.
                outlines = {
                    form.replace(keys[at], "\0") if keys[at] in form else (keys[at], form): (
                        at,
                        form,
                    )
                    for at, paradigm in enumerate(paradigms)
                    if (forms := paradigm.get(cell)) and (at < count or forms not in idle)
                    for form in forms
                }
                patterns = findings.patterns.setdefault(cell, {})
                for at, form in outlines.values():
                    patterns[learn(stems[at], script.read(form))] = None


def _having(word: Entry, field: str, values: Iterable[Value]) -> list[Entry]:
    return [word.with_values([(field, value)]) for value in values]


def _like(model: Model, fields: tuple[str, ...]) -> list[Entry]:
    words = [word for word in model.words if word.fields == fields]
    return spread(words, _MOST_WORDS_OF_A_KIND)


def _first_with_forms(paradigms: Sequence[Paradigm]) -> Paradigm:
    """A stem that is refused would seem to be read by every cell."""
    return next(filter(None, paradigms), paradigms[0])
