"""The models that no lexeme of the theory has, but that a new word might."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

from katr.analysis.guessing.entries import Entry, Paradigm, Value
from katr.analysis.guessing.examples import Example, Hierarchy
from katr.analysis.guessing.model import Model, Standing
from katr.analysis.guessing.paradigms import Paradigms
from katr.analysis.results import node_of
from katr.grouping import grouped
from katr.results import Path

_MOST_VARIANTS = 300
_MOST_CLASSES = 200
_MOST_PATHS = 400
_MOST_NEW_PATHS = 40
_MOST_RELATIVES = 8
# What no word has counts as this much of a word.
_WEIGHT = 0.2
# Of the forms of its relative, a class with no words must give this share.
_LEAST_SHARE_OF_FORMS = 0.6
_WITH_ATOMS = re.compile(r"(?s)(.+?):<([^<>\"\\]*)>")


def with_other_features(used: Sequence[Model]) -> list[Model]:
    """Each with one feature dropped, or changed to what a word with the same cells has."""
    options: dict[tuple[Path, ...], dict[tuple[str, Value], None]] = {}
    for model in used:
        options.setdefault(model.shown, {}).update(dict.fromkeys(model.features))
    known = {Entry(model.parent, model.features) for model in used}
    variants: list[Model] = []
    for model in _commonest_first(used):
        own = Entry(model.parent, model.features)
        changes = [own.with_values([feature]) for feature in options[model.shown]]
        for entry in [*map(own.without, own.fields), *changes]:
            if entry not in known and len(variants) < _MOST_VARIANTS:
                known.add(entry)
                base = entry.with_values(model.base_stems)
                weight = _WEIGHT * model.weight / (model.weight + 1)
                variants.append(Model(base, entry.values, model.standing, weight))
    return variants


def with_other_parents(
    used: Sequence[Model], examples: Sequence[Example], hierarchy: Hierarchy, paradigms: Paradigms
) -> list[Model]:
    """The nodes that give forms for the stems of a related class."""
    relatives: dict[str, dict[tuple[str, ...], Model]] = {}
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


def with_other_paths(
    used: Sequence[Model], variables: Mapping[str, Sequence[str]], paradigms: Paradigms
) -> list[Model]:
    """Given `Verb:<weak first>` and `Verb:<second>`, also `Verb:<weak second>` and the like."""
    parts = [(model, found) for model in used if (found := _WITH_ATOMS.fullmatch(model.parent))]
    known = {model.parent for model in used}
    pairs = []
    for group in grouped(parts, lambda part: part[1][1]):
        paths = [found[2].split() for _, found in group]
        for model, found in group:
            for path in _other_paths(found[2].split(), paths, variables):
                if (parent := f"{found[1]}:<{' '.join(path)}>") not in known:
                    known.add(parent)
                    pairs.append((_like(model, parent, Standing.UNUSED), model))
    pairs = pairs[:_MOST_PATHS]
    # Most such paths only do what a known one does, so they are compared on one word's stems.
    stems = {node_of(model.parent): model for model, _ in reversed(parts)}
    viable = [model for model, _ in _viable(pairs, paradigms)]
    every = [*(model for model, _ in parts), *sorted(viable, key=lambda m: len(m.parent.split()))]
    words = [Entry(each.parent, stems[node_of(each.parent)].base.values) for each in every]
    kinds = grouped(zip(every, paradigms.of(words), strict=True), lambda pair: repr(pair[1]))
    return [kind[0][0] for kind in kinds if not kind[0][0].words][:_MOST_NEW_PATHS]


def _other_paths(
    path: list[str], paths: list[list[str]], variables: Mapping[str, Sequence[str]]
) -> Iterator[list[str]]:
    """With one atom changed within its variable, dropped, or taken from an end of another path."""
    for at, atom in enumerate(path):
        kin = min((each for each in variables.values() if atom in each), key=len, default=())
        yield from ([*path[:at], other, *path[at + 1 :]] for other in kin if other.isalnum())
        if len(path) > 1:
            yield [*path[:at], *path[at + 1 :]]
    for other in (other for other in paths if len(other) > 1):
        if other[0] not in path:
            yield from ([other[0], *path], [other[0], *path[1:]])
        if other[-1] not in path:
            yield from ([*path, other[-1]], [*path[:-1], other[-1]])


def _commonest_first(models: Sequence[Model]) -> list[Model]:
    return sorted(models, key=lambda model: -model.weight)


def _like(model: Model, parent: str, standing: Standing) -> Model:
    weight = _WEIGHT**2 if standing == Standing.WORD else _WEIGHT
    return Model(Entry(parent, model.base.values), model.features, standing, weight)


def _viable(
    pairs: list[tuple[Model, Model]], paradigms: Paradigms
) -> Iterator[tuple[Model, Paradigm]]:
    """Of new models, each with a relative, those that give nearly as many forms as it does."""
    bases = list(dict.fromkeys(model.base for pair in pairs for model in pair))
    given = dict(zip(bases, paradigms.of(bases), strict=True))
    for model, relative in pairs:
        if len(given[model.base]) >= _LEAST_SHARE_OF_FORMS * len(given[relative.base]):
            yield model, given[model.base]


def _unused_nodes(
    used: Sequence[Model], examples: Sequence[Example], hierarchy: Hierarchy
) -> Iterator[tuple[str, Standing]]:
    taken = {model.parent for model in used}
    usual = {name for model in used for name in model.base.fields if len(model.words) > 1}
    words = {each.node: each for each in examples}
    heirs = set(hierarchy.parents.values())
    for node in dict.fromkeys([*hierarchy.parents, *hierarchy.parents.values()]):
        if node in taken:
            continue
        if node not in words:
            yield node, Standing.ABSTRACT if node in heirs else Standing.UNUSED
            continue
        # With no stem of a usual kind, it may be a class that nothing has hidden.
        fields = words[node].entry.fields
        if not words[node].is_whole or (usual and fields and usual.isdisjoint(fields)):
            yield node, Standing.WORD
