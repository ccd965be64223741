"""The stems that a form suggests. They are only proposals, until the machine has tried them.

They come from the patterns of each model, which are learned by *probing*: running its words, and
copies of them with other letters.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import cycle, islice, product
from typing import NamedTuple

from katr.analysis.guessing.entries import Paradigm, Values, WordEntry
from katr.analysis.guessing.models import ParentStanding, WordModel, WordModels
from katr.analysis.guessing.patterns import PatternIndex, StemPattern, Stems, learn
from katr.analysis.guessing.trials import Task, TrialRequest
from katr.grouping import grouped, spread
from katr.lexicon.writing import Value
from katr.results import Path
from katr.stages import STUDYING, report
from katr.text.characters import in_nfc

_MOST_SPELLINGS = 16
_MODELS_AT_A_TIME = 16
_MOST_KINDS = 8
_MOST_WORDS_OF_A_KIND = 60
_MOST_OTHER_VALUES = 4
# A class may refuse a stem for its last letter, so a contrast is tried with several.
_CONTRASTS = 4
# Rules look at the ends of a stem, and in a root of three letters these are all.
_PLACES = (0, -2, -1)

Reads = dict[Path, tuple[str, ...]]
"""For each cell, the stems that it depends on."""


class StemProposer:
    """Knows the patterns of the `chosen` models, for the `cells` or else for all."""

    def __init__(
        self, models: WordModels, chosen: Iterable[WordModel], cells: Container[Path] | None = None
    ) -> None:
        self._models, chosen = models, list(chosen)
        prober = _PatternProber(models, cells)
        learned: list[ModelPatterns] = []
        for start in range(0, len(chosen), _MODELS_AT_A_TIME):
            report(STUDYING, start, len(chosen))
            part = chosen[start : start + _MODELS_AT_A_TIME]
            learned += models.trials.finish_all(map(prober.probe, part))
        report(STUDYING, len(chosen), len(chosen))
        self.learned: dict[WordModel, ModelPatterns] = dict(zip(chosen, learned, strict=True))
        self._by_cell: dict[Path, PatternIndex[WordModel]] = {}
        self._of_any_cell: PatternIndex[tuple[WordModel, Path]] | None = None
        self._values = lru_cache(maxsize=16384)(self._spelt)
        letters, fields = models.letters, models.fields
        sizes = {
            field: [len(letters.of_value(value)) for value in fields.values[field]]
            for field in fields.stems
        }
        self._may_be_empty = {field for field in sizes if 0 in sizes[field]}
        self._single_letters = {f for f in sizes if len(sizes[f]) > 1 and set(sizes[f]) == {1}}

    def for_cell(self, cell: Path, form: str) -> Iterator[tuple[Values, list[WordModel]]]:
        if cell not in self._by_cell:
            index = self._by_cell[cell] = PatternIndex()
            for model, learned in self.learned.items():
                for pattern in learned.patterns.get(cell, ()):
                    index.add(pattern, model)
        for stems, models in self._by_cell[cell].matches(self._models.script.read(form)):
            for values in self._values(stems):
                yield values, models

    def for_any_cell(self, form: str) -> Iterator[tuple[Values, list[tuple[WordModel, Path]]]]:
        """The stems that a form suggests, each with the models and shown cells that it is for."""
        if self._of_any_cell is None:
            index: PatternIndex[tuple[WordModel, Path]] = PatternIndex()
            for model, learned in self.learned.items():
                for cell in model.shown:
                    for pattern in learned.patterns.get(cell, ()):
                        index.add(pattern, (model, cell))
            self._of_any_cell = index
        for stems, uses in self._of_any_cell.matches(self._models.script.read(form)):
            for values in self._values(stems):
                yield values, uses

    def _spelt(self, stems: Stems) -> list[Values]:
        ways = product(*(self._options(field, text) for field, text in stems))
        return [tuple(filter(None, way)) for way in islice(ways, _MOST_SPELLINGS)]

    def _options(self, field: str, text: str) -> list[tuple[str, Value] | None]:
        """The values that a field may have for a text. None leaves the field out."""
        letters = self._models.letters
        if not text:
            empty = letters.spellings("") if field in self._may_be_empty else []
            return [None, *((field, value) for value in empty)]
        if field in self._single_letters and len(letters.cut(text)) > 1:
            return []
        stems = self._models.script.stems(text)
        return [(field, value) for stem in stems for value in letters.spellings(stem)]


class ModelPatterns(NamedTuple):
    """What probing finds: the patterns of each cell, and the cells that read each stem."""

    patterns: dict[Path, dict[StemPattern, None]]
    readers: dict[str, set[Path]]


class _WordKind(NamedTuple):
    """Words with the fields of `word`, of which only `cells` are of interest.

    Each of the `varied` stems gets other values and, in a usual kind, each letter in turn.
    """

    word: WordEntry
    cells: tuple[Path, ...]
    varied: Sequence[str] = ()
    is_usual: bool = False


class _PatternLesson(NamedTuple):
    """Words to learn from. `shortened` are a word less a letter, and `mutants` have another."""

    reads: Reads
    words: list[WordEntry]
    shortened: Sequence[WordEntry] = ()
    mutants: Sequence[WordEntry] = ()


class _PatternProber:
    """Learns the patterns of models, for the `cells` or else for all."""

    def __init__(self, models: WordModels, cells: Container[Path] | None = None) -> None:
        self._cells = cells
        self._models, self._fields, self._letters = models, models.fields, models.letters
        # The stems that the words of a class give, and those of all classes with certain cells.
        self._given: dict[object, dict[str, None]] = {}
        shown = {model.parent: model.shown for model in models.all}
        for field in self._fields.stems:
            for parent in dict.fromkeys(host.parent for host in self._fields.hosts[field]):
                for key in (parent, shown.get(parent)):
                    self._given.setdefault(key, {})[field] = None

    def probe(self, model: WordModel) -> Task[ModelPatterns]:
        kinds = yield from self._kinds(model)
        contrasts = yield [TrialRequest(self._contrast(kind.word), kind.cells) for kind in kinds]
        learned = ModelPatterns({}, {})
        lessons: list[_PatternLesson] = []
        for kind, paradigms in zip(kinds, contrasts, strict=True):
            reads = self._reads(kind, paradigms)
            for cell, fields in reads.items():
                for field in fields:
                    learned.readers.setdefault(field, set()).add(cell)
            lessons.append(_PatternLesson(reads, [kind.word, *_like(model, kind.word.fields)]))
            lessons += (self._lesson(kind, field, reads) for field in kind.varied)
        answers = yield [
            TrialRequest([*words, *shortened, *mutants], tuple(reads))
            for reads, words, shortened, mutants in lessons
        ]
        for lesson, paradigms in zip(lessons, answers, strict=True):
            self._learn(lesson, paradigms, learned)
        return learned

    def _kinds(self, model: WordModel) -> Task[list[_WordKind]]:
        """A model's base, that with each further stem, and its words that have several more."""
        base, own = model.base, self._given.get(model.parent, {})
        is_usual = bool(model.words) or (
            not model.features and model.standing < ParentStanding.ABSTRACT
        )
        wanted = self._given.get(model.shown, own) if is_usual or not model.features else own
        extra = [field for field in wanted if field not in base.fields]
        pairs = [_having(base, field, self._some_values(field)) for field in extra]
        studied = tuple(c for c in model.cells if self._cells is None or c in self._cells)
        if not studied:
            return []
        answers = yield [TrialRequest(pair, studied) for pair in pairs]
        kinds = [_WordKind(base, studied, self._stems_of(base), is_usual)]
        for field, (word, *_), (one, *others) in zip(extra, pairs, answers, strict=True):
            other = _first_with_forms(others)
            if cells := tuple(cell for cell in studied if one.get(cell) != other.get(cell)):
                is_likely = field in own or not model.base_stems
                kinds.append(_WordKind(word, cells, [field], is_usual and is_likely))
        covered = {kind.word.fields for kind in kinds}
        for fields, _ in Counter(word.fields for word in model.words).most_common(_MOST_KINDS):
            if fields not in covered:
                kinds.append(_WordKind(_like(model, fields)[0], studied))
        return kinds

    def _stems_of(self, word: WordEntry) -> list[str]:
        return [field for field in word.fields if field in self._fields.stems]

    def _some_values(self, field: str) -> list[Value]:
        samples = self._fields.samples(field)[:_MOST_OTHER_VALUES]
        value = max(samples, key=lambda sample: len(self._letters.text(sample)))
        return [value, *self._others(field, value)]

    def _others(self, field: str, value: Value) -> list[Value]:
        """Some values for a contrast, which differ from this one at both ends."""
        old, alphabet = self._letters.of_value(value), self._letters.alphabet
        others = [other for other in self._fields.samples(field) if other != value]
        if len(old) < 2 and others:
            return list(islice(cycle(others), _CONTRASTS))
        new = [letter for letter in alphabet if letter not in old] or alphabet
        ends = (new[at % len(new)] * (len(old) != 1) for at in range(1, 1 + _CONTRASTS))
        texts = (new[0] + "".join(old[1:-1]) + end for end in ends)
        return [self._letters.like(text, value) or value for text in texts]

    def _contrast(self, word: WordEntry) -> list[WordEntry]:
        """The word, and then it with each stem changed in turn."""
        own = dict(word.values)
        changes = ((f, new) for f in self._stems_of(word) for new in self._others(f, own[f]))
        return [word, *(word.with_values([change]) for change in changes)]

    def _reads(self, kind: _WordKind, contrast: list[Paradigm]) -> Reads:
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

    def _lesson(self, kind: _WordKind, field: str, reads: Reads) -> _PatternLesson:
        word, value = kind.word, dict(kind.word.values)[field]
        lesson = _PatternLesson(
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

    def _learn(
        self, lesson: _PatternLesson, paradigms: list[Paradigm], learned: ModelPatterns
    ) -> None:
        script, count = self._models.script, len(lesson.words)
        end = count + len(lesson.shortened)
        shortened, paradigms = paradigms[count:end], paradigms[:count] + paradigms[end:]
        words = [dict(word.values) for word in (*lesson.words, *lesson.mutants)]
        for cells in grouped(lesson.reads, lesson.reads.__getitem__):
            texts = [
                {f: self._letters.text(word[f]) for f in lesson.reads[cells[0]]} for word in words
            ]
            stems = [
                {field: script.of_stem(text) for field, text in word.items()} for word in texts
            ]
            keys = [in_nfc("\0".join(word.values())) for word in texts]
            for cell in cells:
                # A letter that rules delete here would be proposed for every place of every stem.
                idle = [paradigm.get(cell) for paradigm in shortened]
                # Most forms differ only by the stem in them, and one of those teaches enough.
                outlines = {
                    (form.replace(key, "\0") if key in form else (key, form)): (at, form)
                    for at, (key, paradigm) in enumerate(zip(keys, paradigms, strict=True))
                    if (forms := paradigm.get(cell)) and (at < count or forms not in idle)
                    for form in forms
                }
                patterns = learned.patterns.setdefault(cell, {})
                for at, form in outlines.values():
                    patterns[learn(stems[at], script.read(form))] = None


def _having(word: WordEntry, field: str, values: Iterable[Value]) -> list[WordEntry]:
    return [word.with_values([(field, value)]) for value in values]


def _like(model: WordModel, fields: tuple[str, ...]) -> list[WordEntry]:
    words = [word for word in model.words if word.fields == fields]
    return spread(words, _MOST_WORDS_OF_A_KIND)


def _first_with_forms(paradigms: Sequence[Paradigm]) -> Paradigm:
    """The first paradigm that has forms. A refused stem would seem to be read by every cell."""
    return next(filter(None, paradigms), paradigms[0])
