"""The tags of a gold row or of a cell, read so that they can be compared."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from fnmatch import translate
from typing import NamedTuple

from katr.tables.glosses import tag_keys
from katr.tags.abbreviations import WORD_CLASSES
from katr.tags.features import split_features
from katr.text.characters import in_nfc

_SEPARATORS = r"[;+\s]"
_BRACKETED = re.compile(r"(?s)([^()]+)\((.+)\)")
_DEEPEST = 8
_PERSONS = frozenset("01234")
_SUBJECTS = ("nom", "erg")
# GiellaLT's marks for the homographs and the variants of a lemma.
_LEXEME_MARK = re.compile(r"(?i)(?<=\+)(?:hom|v)\d+(?=\+|$)")
_KINDRED = {"pron": "pro", "propn": "n", "a": "adj", "v.ptcp": "v"}


class Tag(NamedTuple):
    """A feature in its usual spelling. In `NOM(3,SG)`, the tag `nom` has two `inner` ones."""

    key: str
    inner: tuple[Tag, ...] = ()


Bundle = tuple[Tag, ...]


class Ignored:
    """The tags that a user asks to have passed over. In a pattern, `*` stands for any text."""

    def __init__(self, texts: Iterable[str] = ()) -> None:
        patterns = [each for text in texts for each in split_features(in_nfc(text), r"[;+,\s]")]
        self._pattern = re.compile("|".join(map(translate, patterns)) or "(?!)", re.IGNORECASE)

    def __contains__(self, tag: str) -> bool:
        return bool(self._pattern.match(tag))


def read_bundle(text: str, ignored: Ignored | None = None, depth: int = 0) -> Bundle:
    tags: list[Tag] = []
    for part in split_features(text, r"[;+,\s]" if depth else _SEPARATORS):
        found = _BRACKETED.fullmatch(part) if depth < _DEEPEST else None
        if ignored and (part in ignored or (found and found[1] in ignored)):
            continue
        if found:
            head = ".".join(tag_keys(found[1]))
            tags.append(Tag(head, read_bundle(found[2], ignored, depth + 1)))
        else:
            tags += map(Tag, tag_keys(part))
    return tuple(tags)


def every_tag(bundle: Bundle) -> Iterator[Tag]:
    for tag in bundle:
        yield tag
        yield from every_tag(tag.inner)


def roles_in(bundle: Bundle) -> set[str]:
    """The keys that stand before brackets."""
    return {tag.key for tag in every_tag(bundle) if tag.inner}


def keys_of(
    bundle: Bundle, roles: Collection[str] = (), features: Sequence[str] = ()
) -> tuple[str, ...]:
    """The keys in a row, for comparison with cells that have these `roles` and `features`.

    `NOM(3,SG)` is `nom(3) nom(sg)` if `nom` is a role, `nom 3 sg` if it is a feature, and else
    `3 sg`. Only the name of an argument, which has a person, is ever left out.
    """

    def rank(tag: Tag) -> int:
        # The order of brackets means nothing in UniMorph, so it must not decide between cells.
        if tag.key in features:
            return features.index(tag.key)
        return len(features) + (tag.key not in _SUBJECTS)

    brackets = iter(sorted((tag for tag in bundle if tag.inner), key=rank))
    keys: list[str] = []
    for tag in (next(brackets) if tag.inner else tag for tag in bundle):
        inner = keys_of(tag.inner, roles, features) if tag.inner else ()
        if inner and tag.key in roles:
            keys += [f"{tag.key}({key})" for key in inner]
        elif tag.key in features or not any(each.key in _PERSONS for each in tag.inner):
            keys += [tag.key, *inner]
        else:
            keys += inner
    return tuple(keys)


def word_classes(keys: Iterable[str]) -> list[str]:
    """Those among the keys, each in one spelling."""
    return [kind for key in keys if (kind := _KINDRED.get(key, key)) in WORD_CLASSES]


def lexeme_marks(text: str) -> tuple[str, ...]:
    """The tags, such as `Hom2`, which say that rows of one lemma are about different lexemes."""
    return tuple(_LEXEME_MARK.findall(text))
