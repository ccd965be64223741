"""Learning a model's patterns, from its words and from words made up of them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from katr.grouping import grouped
from katr.lookup.guessing.entries import Entry, Paradigm, Value
from katr.lookup.guessing.examples import evenly
from katr.lookup.guessing.models import Model, Models, Standing
from katr.lookup.guessing.patterns import Pattern, learn
from katr.lookup.guessing.trials import Request, Task
from katr.results import Path
from katr.text.characters import in_nfc

_MOST_KINDS = 8
_MOST_WORDS_OF_A_KIND = 60
_MOST_OTHER_VALUES = 4
# Rules look at the ends of a stem, and in a root of three letters these are all.
_PLACES = (0, -2, -1)


class Findings(NamedTuple):
    """For each cell its patterns, and for each stem the cells that read it."""

    patterns: dict[Path, dict[Pattern, None]]
    readers: dict[str, set[Path]]


class _Kind(NamedTuple):
    """Words with the same fields. Only `cells` are of interest."""

    words: list[Entry]
    cells: tuple[Path, ...]


class Prober:
    def __init__(self, models: Models) -> None:
        self._models, self._fields = models, models.fields
        self._given: dict[object, dict[str, None]] = {}
        """The stems that the words of a class give, and those of all classes with some cells."""
        stems = set(self._fields.stems)
        shown = {model.parent: model.shown for model in models.all}
        for field in self._fields.stems:
            for host in self._fields.hosts[field]:
                for key in (host.parent, shown.get(host.parent)):
                    self._given.setdefault(key, {})[field] = None
        self._stems = stems

    def probe(self, model: Model) -> Task[Findings]:
        findings = Findings({}, {})
        kinds = yield from self._kinds(model)
        requests = [
            Request([kind.words[0], *self._varied(kind.words[0])], kind.cells) for kind in kinds
        ]
        contrasts = yield requests
        answers = yield [Request(*kind) for kind in kinds]
        for kind, contrast, paradigms in zip(kinds, contrasts, answers, strict=True):
            reads = self._reads(kind, contrast)
            for cell, fields in reads.items():
                for field in fields:
                    findings.readers.setdefault(field, set()).add(cell)
            self._learn(kind.words, paradigms, reads, findings)
        return findings

    def _kinds(self, model: Model) -> Task[list[_Kind]]:
        base = model.base
        own = self._given.get(model.parent, {})
        is_plain = bool(model.words) or (not model.features and model.standing < Standing.ABSTRACT)
        wanted = self._given.get(model.shown, own) if is_plain or not model.features else own
        extra = [field for field in wanted if field not in base.fields]
        pairs = [self._two_values(field) for field in extra]
        answers = yield [
            Request([base.with_values([(field, value)]) for value in pair], model.cells)
            for field, pair in zip(extra, pairs, strict=True)
        ]
        words = [base, *self._like(model, base.fields)]
        for field in self._stems_of(base):
            words += self._made_up(base, field, with_all_letters=is_plain)
        kinds = [_Kind(words, model.cells)]
        for field, pair, paradigms in zip(extra, pairs, answers, strict=True):
            cells = tuple(c for c in model.cells if paradigms[0].get(c) != paradigms[-1].get(c))
            if cells:
                word = base.with_values([(field, pair[0])])
                is_usual = is_plain and (field in own or not self._stems_of(base))
                made_up = self._made_up(word, field, with_all_letters=is_usual)
                kinds.append(_Kind([word, *self._like(model, word.fields), *made_up], cells))
        covered = {kind.words[0].fields for kind in kinds}
        for fields, _ in Counter(word.fields for word in model.words).most_common(_MOST_KINDS):
            if fields not in covered:
                kinds.append(_Kind(self._like(model, fields), model.cells))
        return kinds

    def _stems_of(self, word: Entry) -> list[str]:
        return [field for field in word.fields if field in self._stems]

    def _like(self, model: Model, fields: tuple[str, ...]) -> list[Entry]:
        words = [word for word in model.words if word.fields == fields]
        return [words[at] for at in evenly(len(words), _MOST_WORDS_OF_A_KIND)]

    def _two_values(self, field: str) -> list[Value]:
        letters = self._models.letters
        value = max(self._fields.samples(field)[:4], key=lambda each: len(letters.text(each)))
        return [value, self._other(field, value)]

    def _other(self, field: str, value: Value) -> Value:
        """One that differs at both ends."""
        letters = self._models.letters
        old = letters.cut(letters.text(value))
        if len(old) < 2:
            others = (each for each in self._fields.samples(field) if each != value)
            if other := next(others, None):
                return other
        new = [letter for letter in letters.alphabet if letter not in old] or [*letters.alphabet]
        text = new[0] + "".join(old[1:-1]) + new[1 % len(new)] * (len(old) != 1)
        return letters.like(text, value) or value

    def _varied(self, word: Entry) -> Iterator[Entry]:
        for field, value in word.values:
            if field in self._stems:
                yield word.with_values([(field, self._other(field, value))])

    def _made_up(self, word: Entry, field: str, *, with_all_letters: bool) -> list[Entry]:
        values = self._fields.samples(field)[:_MOST_OTHER_VALUES]
        if with_all_letters:
            own = dict(word.values)[field]
            values += self._fields.changed(own, _PLACES, self._models.letters.alphabet)
        return [word.with_values([(field, value)]) for value in values]

    def _reads(self, kind: _Kind, paradigms: list[Paradigm]) -> dict[Path, tuple[str, ...]]:
        """For each cell, the stems that it depends on."""
        usual, *others = paradigms
        varied = list(zip(self._stems_of(kind.words[0]), others, strict=True))
        every = tuple(field for field, _ in varied)
        return {
            cell: tuple(field for field, other in varied if other.get(cell) != usual[cell])
            if cell in usual
            else every
            for cell in kind.cells
        }

    def _learn(
        self,
        words: list[Entry],
        paradigms: list[Paradigm],
        reads: dict[Path, tuple[str, ...]],
        findings: Findings,
    ) -> None:
        script, letters = self._models.script, self._models.letters
        texts = [{field: letters.text(value) for field, value in word.values} for word in words]
        for cells in grouped(reads, reads.__getitem__):
            fields = reads[cells[0]]
            stems = [{field: script.of_stem(each[field]) for field in fields} for each in texts]
            keys = ["\0".join(in_nfc(each[field]) for field in fields) for each in texts]
            for cell in cells:
                # Most forms differ only by the stem in them, and one of those teaches enough.
                outlines = {
                    form.replace(key, "\0") if key in form else (key, form): (stem, form)
                    for stem, key, paradigm in zip(stems, keys, paradigms, strict=True)
                    for form in paradigm.get(cell, ())
                }
                patterns = findings.patterns.setdefault(cell, {})
                for stem, form in outlines.values():
                    patterns[learn(stem, script.read(form))] = None
