"""The kinds of word that a theory has. A *model* is a class with some features, and any stems."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cache
from math import log

from katr.errors import UsageError
from katr.lookup.guessing.entries import NO_FORM, Entry, Paradigm, Value, Values, sorted_values
from katr.lookup.guessing.examples import Example, Hierarchy
from katr.lookup.guessing.fields import Fields
from katr.lookup.guessing.letters import Letters
from katr.lookup.guessing.likelihood import Likelihood
from katr.lookup.guessing.trials import Request, Trials
from katr.results import Path
from katr.syntax.queries import parse_path
from katr.theory import Theory, declarations_of, show_branches

_MOST_VARIANTS = 300
_MOST_UNUSED_CLASSES = 200
# What no word has counts as this much of a word.
_WEIGHT_OF_THE_UNSEEN = 0.2
_USUAL_STEM_LENGTH = 4
# Of the forms of its relatives, a class with no words must give this share.
_LEAST_SHARE_OF_FORMS = 0.6


class Standing(IntEnum):
    """How good the evidence is that a parent is meant for words."""

    USED = 0
    UNUSED = 1  # a class that nothing inherits from
    ABSTRACT = 2  # only classes inherit from it
    WORD = 3  # a lexeme with rules that a row cannot have


@dataclass(eq=False)
class Model:
    """`base` is a word of it, with the stems that most of its class give."""

    base: Entry
    features: Values
    standing: Standing
    weight: float
    words: list[Entry] = field(default_factory=list)
    shown: tuple[Path, ...] = ()
    citation: Path | None = None
    cost: float = 0

    @property
    def parent(self) -> str:
        return self.base.parent

    @property
    def cells(self) -> tuple[Path, ...]:
        is_extra = self.citation is not None and self.citation not in self.shown
        return (*self.shown, self.citation or ()) if is_extra else self.shown

    def entry(self, stems: Values) -> Entry:
        return Entry(self.parent, tuple(sorted(self.features + stems)) if self.features else stems)


class Models:
    """`show` and `citation` replace the theory's #show and #citation."""

    def __init__(self, theory: Theory, show: str | None, citation: Sequence[str]) -> None:
        if not theory.shown_paths(show=show):
            raise UsageError(
                f"{theory.name} has no #show, so its words have no cells; add a line such as "
                "'#show <$number $case>.' to it, or give the paths with --show '<a b> <a c>'"
            )
        self.trials, self._show = Trials(theory), show
        given = [parse_path(text, theory.dialect) for text in citation]
        self.citations = tuple(given) or declarations_of(theory).citations
        self._hierarchy = hierarchy = Hierarchy(theory, self.trials.interpreter)
        values = [value for each in hierarchy.examples for _, value in each.entry.values]
        self.letters = Letters(theory, values, hierarchy.rules)
        examples, self._paradigms = self._words(hierarchy.examples)
        if not any(each.entry.values for each in examples):
            made_up, paradigms = self._words(list(self._made_up_words()))
            examples, self._paradigms = examples + made_up, self._paradigms | paradigms
        self.fields = Fields(self.trials, self.letters, self._paradigms, self._asked_cells)
        stems = self.fields.stems
        self.letters.rank(value for field in stems for value in self.fields.values[field])
        self.script = self.fields.script()
        self.likelihood = Likelihood(examples, stems, self.letters, self.script)
        used = self._completed(list(self._used(examples)))
        others = [*self._variants(used), *self._unused(used, examples)]
        self.all = used + self._completed(others)
        total = sum(model.weight for model in self.all)
        for model in self.all:
            model.cost = log(total / model.weight)

    def _shown_cells(self, entries: Sequence[Entry]) -> list[tuple[Path, ...]]:
        if not entries:
            return []
        theory, names = self.trials.theory_with(entries)
        branches = show_branches(theory, self._show)

        @cache
        def cells(chosen: tuple[int, ...]) -> tuple[Path, ...]:
            return tuple(dict.fromkeys(c for path in branches.paths(chosen) for c in path.cells()))

        return [cells(branches.chosen(name)) for name in names]

    def _asked_cells(self, entries: Sequence[Entry]) -> list[tuple[Path, ...]]:
        with_citations = cache(lambda shown: tuple(dict.fromkeys((*shown, *self.citations))))
        return list(map(with_citations, self._shown_cells(entries)))

    def _paradigms_of(self, entries: Sequence[Entry]) -> list[Paradigm]:
        cells = self._asked_cells(entries)
        requests = [Request([entry], each) for entry, each in zip(entries, cells, strict=True)]
        return [paradigm for (paradigm,) in self.trials.run(requests)]

    def _words(self, examples: list[Example]) -> tuple[list[Example], dict[Entry, Paradigm]]:
        """Those that are words, in plain text where that gives the same forms."""
        shown = [each for each in examples if not each.is_hidden]
        counts = Counter(name for each in shown for name in each.entry.fields)
        usual = {name for name, count in counts.items() if 2 * count > max(counts.values())}
        # A hidden node may be a word, and a class or a table of endings may not be hidden.
        examples = [
            each
            for each in examples
            if not (each.is_hidden or each.node in self._hierarchy.called)
            or (each.entry.parent != each.node and not usual.isdisjoint(each.entry.fields))
        ]
        exact = [self._writable(each.entry, in_atoms=True) for each in examples]
        plain = [self._writable(each.entry, in_atoms=False) for each in examples]
        paradigms = self._paradigms_of(exact + plain)
        words, found = [], {}
        for at, example in enumerate(examples):
            if paradigm := paradigms[at]:
                is_plain = paradigm == paradigms[len(exact) + at]
                self.letters.is_plain &= is_plain
                words.append(example._replace(entry=plain[at] if is_plain else exact[at]))
                found[words[-1].entry] = paradigm
        return words, found

    def _writable(self, entry: Entry, *, in_atoms: bool) -> Entry:
        values: dict[str, Value] = {}
        for name, value in entry.values:
            text = self.letters.text(value)
            is_one_atom = len(value) == 1 and text.strip()
            if isinstance(value, str) or (in_atoms and text and not is_one_atom):
                values[name] = value
            elif spellings := self.letters.all_spellings(text):
                values[name] = spellings[0]
        return Entry(entry.parent, sorted_values(values))

    def _made_up_words(self) -> Iterator[Example]:
        """For a theory that has only classes so far."""
        hierarchy, theory = self._hierarchy, self.trials.theory
        parts = {node for node in hierarchy.called if node not in hierarchy.parents.values()}
        stem = self.letters.made_up_stem()
        values = sorted_values(dict.fromkeys(hierarchy.unanswered_fields(), stem))
        for node in theory.nodes[:_MOST_UNUSED_CLASSES] if values else ():
            if node not in parts:
                yield Example("", Entry(node, values), 1, True)

    def _stems_of(self, entry: Entry) -> Values:
        stems = self.fields.stems
        return tuple(each for each in entry.values if each[0] in stems and each[1] != NO_FORM)

    def _used(self, examples: list[Example]) -> Iterator[Model]:
        models: dict[Entry, Model] = {}
        for node, entry, weight, *_ in examples:
            features = tuple(each for each in entry.values if each[0] in self.fields.features)
            key = Entry(entry.parent, features)
            standing = Standing.WORD if entry.parent == node else Standing.USED
            model = models.setdefault(key, Model(key, features, standing, 0))
            model.weight += weight
            model.words.append(model.entry(self._stems_of(entry)))
        for model in models.values():
            kinds = Counter(word.fields for word in model.words)

            def oddness(word: Entry, kinds: Counter[tuple[str, ...]] = kinds) -> tuple[int, ...]:
                sizes = (
                    len(self.letters.cut(self.letters.text(value))) for _, value in word.values
                )
                length = sum(abs(size - _USUAL_STEM_LENGTH) for size in sizes)
                return -kinds[word.fields], len(word.values), length

            model.base = min(model.words, key=oddness)
            yield model

    def _variants(self, used: list[Model]) -> list[Model]:
        """Each with one feature changed to what another word with the same cells has."""
        options: dict[tuple[Path, ...], dict[tuple[str, Value], None]] = {}
        for model in used:
            options.setdefault(model.shown, {}).update(dict.fromkeys(model.features))
        known = {Entry(model.parent, model.features) for model in used}
        variants: list[Model] = []
        for model in sorted(used, key=lambda model: -model.weight):
            own = Entry(model.parent, model.features)
            changes = [own.with_values([feature]) for feature in options[model.shown]]
            for entry in [*map(own.without, own.fields), *changes]:
                if entry not in known and len(variants) < _MOST_VARIANTS:
                    known.add(entry)
                    base = entry.with_values(self._stems_of(model.base))
                    weight = _WEIGHT_OF_THE_UNSEEN * model.weight / (model.weight + 1)
                    variants.append(Model(base, entry.values, model.standing, weight))
        return variants

    def _unused(self, used: list[Model], examples: list[Example]) -> Iterator[Model]:
        """The other nodes that give forms for the stems of a related class."""
        hierarchy = self._hierarchy
        relatives: dict[str, dict[tuple[str, ...], Model]] = {}
        for model in sorted(used, key=lambda model: -model.weight):
            ancestor = hierarchy.ancestor(model.parent.partition(":<")[0])
            relatives.setdefault(ancestor, {}).setdefault(model.base.fields, model)
        pairs = [
            (Model(Entry(node, model.base.values), model.features, standing, weight), model)
            for node, (standing, weight) in self._unused_nodes(used, examples).items()
            for model in list(relatives.get(hierarchy.ancestor(node), {}).values())[:8]
        ]
        bases = [model.base for pair in pairs for model in pair]
        sizes = iter(map(len, self._paradigms_of(bases)))
        best: dict[str, tuple[int, Model]] = {}
        for (model, _), size, usual in zip(pairs, sizes, sizes, strict=True):
            if size >= _LEAST_SHARE_OF_FORMS * usual and size > best.get(model.parent, (0,))[0]:
                best[model.parent] = size, model
        return (model for _, model in best.values())

    def _unused_nodes(
        self, used: list[Model], examples: list[Example]
    ) -> dict[str, tuple[Standing, float]]:
        hierarchy = self._hierarchy
        taken = {model.parent for model in used}
        usual = {name for model in used for name in model.base.fields if len(model.words) > 1}
        words = {each.node: each for each in examples}
        heirs = set(hierarchy.parents.values())
        found: dict[str, tuple[Standing, float]] = {}
        for node in dict.fromkeys([*hierarchy.parents, *hierarchy.parents.values()]):
            if node in taken or len(found) == _MOST_UNUSED_CLASSES:
                continue
            if node not in words:
                standing = Standing.ABSTRACT if node in heirs else Standing.UNUSED
                found[node] = standing, _WEIGHT_OF_THE_UNSEEN
                continue
            # With no stem of a usual kind, it may be a class that nothing has hidden.
            fields = words[node].entry.fields
            if not words[node].is_whole or (usual and fields and usual.isdisjoint(fields)):
                found[node] = Standing.WORD, _WEIGHT_OF_THE_UNSEEN**2
        return found

    def _completed(self, models: list[Model]) -> list[Model]:
        """Those that give any form, with their cells."""
        bases = [model.base for model in models]
        found = zip(models, self._shown_cells(bases), self._paradigms_of(bases), strict=True)
        kept = []
        for model, shown, paradigm in found:
            cited = (path for path in self.citations if any(paradigm.get(path, ())))
            model.shown, model.citation = (
                shown,
                min(cited, key=lambda p: p not in shown, default=None),
            )
            if shown and paradigm:
                kept.append(model)
        return kept
