"""The kinds of word that a theory allows.

A *model* is a parent with some features, so that its words differ only in their stems. Most are
those of the theory's lexemes. The end of this file makes up others, which a new word might have.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from itertools import islice
from math import log

from katr.analysis.guessing.entries import Paradigm, Values, WordEntry, sorted_values
from katr.analysis.guessing.examples import ExampleLexeme, LexemeHierarchy
from katr.analysis.guessing.fields import WordFields
from katr.analysis.guessing.letters import StemLetters
from katr.analysis.guessing.likelihood import EntryLikelihood
from katr.analysis.guessing.trials import EntryTrials, WholeParadigms
from katr.analysis.results import node_of
from katr.errors import Option, UsageError
from katr.grouping import grouped
from katr.lexicon.writing import NO_FORM, Value
from katr.results import Path
from katr.runtime.lexemes import in_citation_order
from katr.runtime.shows import no_show_error
from katr.theory import Theory

_MOST_MADE_UP_WORDS = 200
_USUAL_STEM_LENGTH = 4
# Bounds on the models that no lexeme has.
_MOST_VARIANTS = 300
_MOST_CLASSES = 200
_MOST_PATHS = 400
_MOST_NEW_PATHS = 40
_MOST_RELATIVES = 8
# What no word has counts as this much of a word.
_WEIGHT_OF_UNSEEN = 0.2
# Of the forms of its relative, a class with no words must give this share.
_LEAST_SHARE_OF_FORMS = 0.6
_WITH_ATOMS = re.compile(r"(?s)(.+?):<([^<>\"\\]*)>")


class ParentStanding(IntEnum):
    """How good the evidence is that a parent is meant for words."""

    USED = 0
    UNUSED = 1  # a class that nothing inherits from
    ABSTRACT = 2  # only classes inherit from it
    WORD = 3  # a lexeme with rules that a row cannot have


@dataclass(eq=False)
class WordModel:
    """A parent with some features. `base` is a word of it, with its class's usual stems.

    `words` are the theory's own, and it stands for `weight` of them.
    """

    base: WordEntry
    features: Values
    standing: ParentStanding
    weight: float
    words: list[WordEntry] = field(default_factory=list)
    shown: tuple[Path, ...] = ()
    citation: Path | None = None
    cost: float = 0

    @property
    def parent(self) -> str:
        return self.base.parent

    @property
    def base_stems(self) -> Values:
        return tuple(pair for pair in self.base.values if pair not in self.features)

    @property
    def cells(self) -> tuple[Path, ...]:
        if self.citation is None or self.citation in self.shown:
            return self.shown
        return (*self.shown, self.citation)

    def entry(self, stems: Values) -> WordEntry:
        values = tuple(sorted(self.features + stems)) if self.features else stems
        return WordEntry(self.base.parent, values)


class WordModels:
    """All that is learned of a theory's words, except the patterns of their forms.

    `show` and `citation` replace the theory's #show and #citation.
    """

    def __init__(self, theory: Theory, show: str | None, citation: Sequence[str]) -> None:
        if not theory.shown_paths(show=show):
            raise no_show_error(theory.name)
        self.citations = theory.engine.citation_cells(citation)
        self.trials = EntryTrials(theory)
        self._paradigms = paradigms = WholeParadigms(self.trials, show, self.citations)
        self._hierarchy = hierarchy = LexemeHierarchy(theory, self.trials.interpreter)
        values = [value for example in hierarchy.examples for _, value in example.entry.values]
        self.letters = StemLetters(theory, values, hierarchy.rules)
        examples, words = self._words(self._likely_words())
        if not any(example.entry.values for example in examples) or not words:
            made_up, more = self._words(list(self._made_up_words()))
            examples, words = examples + made_up, words | more
        if not words:
            raise UsageError(
                f"no lexeme of {theory.name} has a form, so nothing shows what a word gives",
                option=Option("--lexeme", "add one, as with --lexeme 'Noun root=cat'"),
            )
        paradigms.limit_steps(words)
        self.fields = WordFields(self.trials, self.letters, words, paradigms)
        stems = self.fields.stems
        self.letters.rank(value for field in stems for value in self.fields.values[field])
        self.script = self.fields.script()
        self.likelihood = EntryLikelihood(examples, stems, self.letters, self.script)
        used = self._completed(self._used(examples))
        unused = self._completed(
            _with_other_parents(used, examples, hierarchy, paradigms)
            + _with_other_paths(used, theory.variables, paradigms)
        )
        classes = used + [model for model in unused if model.standing == ParentStanding.UNUSED]
        self.all = used + unused + self._completed(_with_other_features(classes))
        total = sum(model.weight for model in self.all)
        for model in self.all:
            model.cost = log(total / model.weight)

    def _likely_words(self) -> list[ExampleLexeme]:
        """The examples that seem to be words. A word may be hidden, and a class may not be."""
        examples, called = self._hierarchy.examples, self._hierarchy.called
        counts = Counter(
            f for example in examples if not example.is_hidden for f in example.entry.fields
        )
        usual = {name for name, count in counts.items() if 2 * count > max(counts.values())}
        return [
            example
            for example in examples
            if not (example.is_hidden or example.node in called)
            or (example.entry.parent != example.node and not usual.isdisjoint(example.entry.fields))
        ]

    def _words(
        self, examples: list[ExampleLexeme]
    ) -> tuple[list[ExampleLexeme], dict[WordEntry, Paradigm]]:
        """The examples that have forms, in plain text where that gives the same ones."""
        exact = [self._writable(example.entry, in_atoms=True) for example in examples]
        plain = [self._writable(example.entry, in_atoms=False) for example in examples]
        paradigms = self._paradigms.of(exact + plain)
        words, found = [], {}
        for at, example in enumerate(examples):
            if paradigm := paradigms[at]:
                is_plain = paradigm == paradigms[len(exact) + at]
                self.letters.is_plain &= is_plain
                words.append(example._replace(entry=plain[at] if is_plain else exact[at]))
                found[words[-1].entry] = paradigm
        return words, found

    def _writable(self, entry: WordEntry, *, in_atoms: bool) -> WordEntry:
        values: dict[str, Value] = {}
        for name, value in entry.values:
            text = self.letters.text(value)
            is_one_atom = len(value) == 1 and text.strip()
            if isinstance(value, str) or (in_atoms and text and not is_one_atom):
                values[name] = value
            elif spellings := self.letters.all_spellings(text):
                values[name] = spellings[0]
        return WordEntry(entry.parent, sorted_values(values))

    def _made_up_words(self) -> Iterator[ExampleLexeme]:
        """A word for each node, in a theory that has only classes so far."""
        hierarchy = self._hierarchy
        parts = hierarchy.called - set(hierarchy.parents.values())
        stems = dict.fromkeys(hierarchy.unanswered_fields(), self.letters.made_up_stem())
        for node in self.trials.theory.nodes[:_MOST_MADE_UP_WORDS] if stems else ():
            if node not in parts:
                yield ExampleLexeme("", WordEntry(node, sorted_values(stems)), 1, True)

    def _used(self, examples: list[ExampleLexeme]) -> list[WordModel]:
        models: dict[WordEntry, WordModel] = {}
        for node, (parent, values), weight, *_ in examples:
            features = tuple(pair for pair in values if pair[0] in self.fields.features)
            stems = tuple((f, v) for f, v in values if f in self.fields.stems and v != NO_FORM)
            key = WordEntry(parent, features)
            standing = ParentStanding.WORD if parent == node else ParentStanding.USED
            model = models.setdefault(key, WordModel(key, features, standing, 0))
            model.weight += weight
            model.words.append(model.entry(stems))
        for model in models.values():
            model.base = self._most_usual(model.words)
        return list(models.values())

    def _most_usual(self, words: list[WordEntry]) -> WordEntry:
        kinds = Counter(word.fields for word in words)

        def oddness(word: WordEntry) -> tuple[int, ...]:
            sizes = (len(self.letters.of_value(value)) for _, value in word.values)
            length = sum(abs(size - _USUAL_STEM_LENGTH) for size in sizes)
            return -kinds[word.fields], len(word.values), length

        return min(words, key=oddness)

    def _completed(self, models: list[WordModel]) -> list[WordModel]:
        """The models that give any form, with their cells filled in."""
        bases = [model.base for model in models]
        found = zip(models, self._paradigms.shown(bases), self._paradigms.of(bases), strict=True)
        kept = []
        for model, shown, paradigm in found:
            cited = in_citation_order(self.citations, shown)
            model.shown = shown
            model.citation = next((path for path in cited if any(paradigm.get(path, ()))), None)
            if shown and paradigm:
                kept.append(model)
        return kept


def _with_other_features(used: Sequence[WordModel]) -> list[WordModel]:
    """Models with a feature dropped, or changed to what a word with the same cells has."""
    options: dict[tuple[Path, ...], dict[tuple[str, Value], None]] = {}
    for model in used:
        options.setdefault(model.shown, {}).update(dict.fromkeys(model.features))
    known = {WordEntry(model.parent, model.features) for model in used}
    variants: list[WordModel] = []
    for model in _commonest_first(used):
        own = WordEntry(model.parent, model.features)
        changes = [own.with_values([feature]) for feature in options[model.shown]]
        for entry in [*map(own.without, own.fields), *changes]:
            if entry not in known and len(variants) < _MOST_VARIANTS:
                known.add(entry)
                base = entry.with_values(model.base_stems)
                weight = _WEIGHT_OF_UNSEEN * model.weight / (model.weight + 1)
                variants.append(WordModel(base, entry.values, model.standing, weight))
    return variants


def _with_other_parents(
    used: Sequence[WordModel],
    examples: Sequence[ExampleLexeme],
    hierarchy: LexemeHierarchy,
    paradigms: WholeParadigms,
) -> list[WordModel]:
    """Models for the nodes that give forms for the stems of a related class."""
    relatives: dict[str, dict[tuple[str, ...], WordModel]] = {}
    for model in _commonest_first(used):
        ancestor = hierarchy.ancestor(node_of(model.parent))
        relatives.setdefault(ancestor, {}).setdefault(model.base.fields, model)
    pairs = [
        (_like(model, node, standing), model)
        for node, standing in islice(_unused_nodes(used, examples, hierarchy), _MOST_CLASSES)
        for model in islice(relatives.get(hierarchy.ancestor(node), {}).values(), _MOST_RELATIVES)
    ]
    viable = grouped(_viable(pairs, paradigms), lambda found: found[0].parent)
    return [max(options, key=lambda found: len(found[1]))[0] for options in viable]


def _with_other_paths(
    used: Sequence[WordModel], variables: Mapping[str, Sequence[str]], paradigms: WholeParadigms
) -> list[WordModel]:
    """Models such as `Verb:<weak second>`, given `Verb:<weak first>` and `Verb:<second>`."""
    parts = [(model, found) for model in used if (found := _WITH_ATOMS.fullmatch(model.parent))]
    known = {model.parent for model in used}
    pairs = []
    for group in grouped(parts, lambda part: part[1][1]):
        paths = [found[2].split() for _, found in group]
        for model, found in group:
            for path in _other_paths(found[2].split(), paths, variables):
                if (parent := f"{found[1]}:<{' '.join(path)}>") not in known:
                    known.add(parent)
                    pairs.append((_like(model, parent, ParentStanding.UNUSED), model))
    pairs = pairs[:_MOST_PATHS]
    # Most such paths only do what a known one does, so they are compared on one word's stems.
    stems = {node_of(model.parent): model for model, _ in reversed(parts)}
    viable = [model for model, _ in _viable(pairs, paradigms)]
    every = [*(model for model, _ in parts), *sorted(viable, key=lambda m: len(m.parent.split()))]
    words = [WordEntry(model.parent, stems[node_of(model.parent)].base.values) for model in every]
    kinds = grouped(zip(every, paradigms.of(words), strict=True), lambda pair: repr(pair[1]))
    return [kind[0][0] for kind in kinds if not kind[0][0].words][:_MOST_NEW_PATHS]


def _other_paths(
    path: list[str], paths: list[list[str]], variables: Mapping[str, Sequence[str]]
) -> Iterator[list[str]]:
    """The path with an atom changed within its variable, dropped, or taken from another's end."""
    for at, atom in enumerate(path):
        kin = min((atoms for atoms in variables.values() if atom in atoms), key=len, default=())
        yield from ([*path[:at], other, *path[at + 1 :]] for other in kin if other.isalnum())
        if len(path) > 1:
            yield [*path[:at], *path[at + 1 :]]
    for other in (other for other in paths if len(other) > 1):
        if other[0] not in path:
            yield from ([other[0], *path], [other[0], *path[1:]])
        if other[-1] not in path:
            yield from ([*path, other[-1]], [*path[:-1], other[-1]])


def _commonest_first(models: Sequence[WordModel]) -> list[WordModel]:
    return sorted(models, key=lambda model: -model.weight)


def _like(model: WordModel, parent: str, standing: ParentStanding) -> WordModel:
    weight = _WEIGHT_OF_UNSEEN**2 if standing == ParentStanding.WORD else _WEIGHT_OF_UNSEEN
    return WordModel(WordEntry(parent, model.base.values), model.features, standing, weight)


def _viable(
    pairs: list[tuple[WordModel, WordModel]], paradigms: WholeParadigms
) -> Iterator[tuple[WordModel, Paradigm]]:
    """The new models that give nearly as many forms as the relatives they are paired with."""
    bases = list(dict.fromkeys(model.base for pair in pairs for model in pair))
    given = dict(zip(bases, paradigms.of(bases), strict=True))
    for model, relative in pairs:
        if len(given[model.base]) >= _LEAST_SHARE_OF_FORMS * len(given[relative.base]):
            yield model, given[model.base]


def _unused_nodes(
    used: Sequence[WordModel], examples: Sequence[ExampleLexeme], hierarchy: LexemeHierarchy
) -> Iterator[tuple[str, ParentStanding]]:
    taken = {model.parent for model in used}
    usual = {name for model in used for name in model.base.fields if len(model.words) > 1}
    words = {example.node: example for example in examples}
    heirs = set(hierarchy.parents.values())
    for node in dict.fromkeys([*hierarchy.parents, *hierarchy.parents.values()]):
        if node in taken:
            continue
        if node not in words:
            yield node, ParentStanding.ABSTRACT if node in heirs else ParentStanding.UNUSED
            continue
        # With no stem of a usual kind, it may be a class that nothing has hidden.
        fields = words[node].entry.fields
        if not words[node].is_whole or (usual and fields and usual.isdisjoint(fields)):
            yield node, ParentStanding.WORD
