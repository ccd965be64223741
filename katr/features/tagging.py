"""The tags of a theory's cells, as UniMorph and GiellaLT write them.

An atom's tags are those that the user gives, or those that #tags declares, or its usual ones.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from functools import cache

from katr.features.table import AMBIGUOUS, FEATURES, NUMBER_AND_PERSON, USUAL
from katr.features.tags import split_features, word_classes_among
from katr.results import Path

_LIKE_UNIMORPH = re.compile(r"[0-9]|[A-Z][A-Z0-9.+/{}*_]*(\(.*\))?")
_GIELLALT = {feature.key: feature.giellalt for feature in FEATURES if feature.giellalt}


class Tagging:
    """A tagging gives each atom its tags. `given` ones override the `declared` ones.

    Two atoms with a space between them have their tags together, where they are neighbours.
    """

    def __init__(self, declared: Mapping[str, str], given: Mapping[str, str] | None = None) -> None:
        self._declared, self._given = declared, given or {}
        self._pairs = {
            text
            for text in (*declared, *self._given)
            if " " in text and (text in self._given or self._given.keys().isdisjoint(text.split()))
        }
        # A theory may have very many cells, but has few atoms in them.
        self._unimorph_of = cache(self._unimorph_of_atom)
        self._giellalt_of = cache(self._giellalt_of_atom)

    def unimorph(self, path: Path, word_class: str = "") -> list[str]:
        tags = split_features(word_class) if word_class else []
        for atom in self.units(path):
            tags += self._unimorph_of(atom)
        return _with_one_word_class(tags)

    def giellalt(self, path: Path, word_class: str = "") -> list[str]:
        """A cell's tags in GiellaLT's spelling. Given tags stay as they are."""
        tags = split_features(word_class, "[;+]") if word_class else []
        if word_class not in self._given.values():
            tags = list(map(_as_giellalt, tags))
        for atom in self.units(path):
            tags += self._giellalt_of(atom)
        return _with_one_word_class(tags)

    def units(self, path: Path) -> Path:
        """The *units* of a path: its atoms, with each pair that has tags of its own as one."""
        if not self._pairs:
            return path
        units: list[str] = []
        for atom in path:
            if units and f"{units[-1]} {atom}" in self._pairs:
                units[-1] += f" {atom}"
            else:
                units.append(atom)
        return tuple(units)

    def chosen(self, atom: str) -> list[str] | None:
        """The tags that the user chose for an atom, in either way."""
        text = self._given.get(atom, self._declared.get(atom))
        return None if text is None else split_features(text)

    def has_tags(self, atom: str) -> bool:
        return self.chosen(atom) is not None or _usual(atom) is not None

    def _unimorph_of_atom(self, atom: str) -> list[str]:
        chosen = self.chosen(atom)
        return (_usual(atom) or split_features(atom)) if chosen is None else chosen

    def _giellalt_of_atom(self, atom: str) -> list[str]:
        if atom in self._given:
            return split_features(self._given[atom], "[;+]")
        if atom not in self._declared and _has_person(atom):
            return [atom.title()]
        return list(map(_as_giellalt, self._unimorph_of(atom)))


def upper_tags(path: Path, tagging: Tagging | None = None, word_class: str = "") -> list[str]:
    """What follows the lexeme on a transducer's upper side: `+pl`, or with `tagging`, `+N +Pl`."""
    tags = path if tagging is None else tagging.giellalt(path, word_class)
    return [f"+{tag}" for tag in tags if tag]


def _with_one_word_class(tags: Iterable[str]) -> list[str]:
    """Several atoms may supply the word class. Any other tag that comes twice means two things."""
    kept: list[str] = []
    for tag in tags:
        if tag not in kept or tag.islower() or not word_classes_among([tag]):
            kept.append(tag)
    return kept


def _usual(atom: str) -> list[str] | None:
    """UniMorph's tags for an atom such as `plural`, `3sg` or `V;PST`, if all of it is known."""
    tags = []
    for part in split_features(atom):
        if _LIKE_UNIMORPH.fullmatch(part) and not _has_person(part):
            tags.append(part)
            continue
        for word in NUMBER_AND_PERSON.split(part.lower()):
            if word in AMBIGUOUS or not (word in USUAL or _LIKE_UNIMORPH.fullmatch(word)):
                return None
            tags.append(USUAL.get(word, word).upper())
    return tags


def _has_person(text: str) -> bool:
    """Whether a text is a number with a person, as `3sg` and `Sg3` are."""
    return len(text) == 3 and bool(NUMBER_AND_PERSON.search(text.lower()))


def _as_giellalt(tag: str) -> str:
    if not re.fullmatch(r"[A-Z]+|V\.PTCP", tag):
        return tag
    return _GIELLALT.get(tag.lower(), tag.capitalize())
