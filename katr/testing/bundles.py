"""The tags of a gold row or of a cell, read so that they can be compared."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from fnmatch import translate
from typing import NamedTuple

from katr.features.abbreviations import USUAL, WORD_CLASSES
from katr.features.categories import PERSONS
from katr.features.features import split_features
from katr.tables.glosses import tag_keys
from katr.text.characters import in_nfc

_SEPARATORS = r"[;+\s]"
_BRACKETED = re.compile(r"(?s)([^()]+)\((.+)\)")
_DEEPEST = 8
# UniMorph's arguments, in the order in which a path that does not name them has them.
_ARGUMENTS = ("nom", "erg", "abs", "acc", "dat", "ben", "gen", "pss")
# GiellaLT's marks for the homographs and the variants of a lemma.
_LEXEME_MARK = re.compile(r"(?i)(?<=\+)(?:hom|v)\d+(?=\+|$)")
_KINDRED = {"pron": "pro", "a": "adj", "v.ptcp": "v"}
# A node's tag may give only what all its words are, as in `#tags Feminine=FEM`. COMP is
# read as `cmpr`, but on a node it is the complementizer.
_INHERENT = {*USUAL.values(), "anim", "inan", "hum", "nhum", "tr", "intr"} - {"cmpr"}


class Tag(NamedTuple):
    """A feature in its usual spelling. In `NOM(3,SG)`, the tag `nom` has two `inner` ones."""

    key: str
    inner: tuple[Tag, ...] = ()


Bundle = tuple[Tag, ...]
Keys = tuple[str, ...]


class Bracket(NamedTuple):
    """A bracket's keys, at `start` in a row of keys. If it `is_named`, the first is its role."""

    keys: Keys
    start: int
    is_named: bool

    @property
    def stop(self) -> int:
        return self.start + len(self.keys)


class Ignored:
    """The tags that a user asks to have passed over. In a pattern, `*` stands for any text."""

    def __init__(self, texts: Iterable[str] = ()) -> None:
        patterns = [each for text in texts for each in split_features(in_nfc(text), r"[;+,\s]")]
        self._pattern = re.compile("|".join(map(translate, patterns)) or "(?!)", re.IGNORECASE)

    def __contains__(self, tag: str) -> bool:
        return bool(self._pattern.match(tag))


def read_bundle(
    text: str, ignored: Ignored | None = None, ambiguous: Collection[str] = (), depth: int = 0
) -> Bundle:
    """`ambiguous` are atoms such as `n` and `imp`, which are not the tags `N` and `IMP`."""
    tags: list[Tag] = []
    for part in split_features(text, r"[;+,\s]" if depth else _SEPARATORS):
        found = _BRACKETED.fullmatch(part) if depth < _DEEPEST else None
        if ignored and (part in ignored or (found and found[1] in ignored)):
            continue
        if found:
            head = ".".join(tag_keys(found[1]))
            tags.append(Tag(head, read_bundle(found[2], ignored, ambiguous, depth + 1)))
        elif any(word in ambiguous for word in part.split(".")):
            for word in part.split("."):
                tags += [Tag(f"<{word}>")] if word in ambiguous else map(Tag, tag_keys(word))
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


def in_order_of_roles(tags: Sequence[Tag]) -> list[int]:
    """The tags' places. The order of brackets means nothing in UniMorph, so they are sorted."""

    def rank(at: int) -> int:
        return _ARGUMENTS.index(tags[at].key) if tags[at].key in _ARGUMENTS else len(_ARGUMENTS)

    brackets = iter(sorted((at for at, tag in enumerate(tags) if tag.inner), key=rank))
    return [next(brackets) if tag.inner else at for at, tag in enumerate(tags)]


def keys_of(bundle: Bundle, roles: Collection[str] = (), features: Collection[str] = ()) -> Keys:
    return flattened(bundle, roles, features)[0]


def flattened(
    bundle: Bundle, roles: Collection[str], features: Collection[str]
) -> tuple[Keys, list[Bracket]]:
    """The keys in a row, and the innermost brackets, for cells with these `roles` and `features`.

    `NOM(3,SG)` is `nom(3) nom(sg)` if `nom` is a role, `nom 3 sg` if it is a feature, and else
    `3 sg`. Only the name of one of UniMorph's arguments, with a person, is ever left out.
    """
    keys: list[str] = []
    brackets: list[Bracket] = []
    for tag in (bundle[at] for at in in_order_of_roles(bundle)):
        if not tag.inner:
            keys.append(tag.key)
            continue
        inner, nested = flattened(tag.inner, roles, features)
        if tag.key in roles:
            keys += [f"{tag.key}({key})" for key in inner]
            continue
        is_argument = tag.key in _ARGUMENTS and any(each.key in PERSONS for each in tag.inner)
        name = () if is_argument and tag.key not in features else (tag.key,)
        moved = [each._replace(start=len(keys) + len(name) + each.start) for each in nested]
        brackets += moved or [Bracket((*name, *inner), len(keys), bool(name))]
        keys += (*name, *inner)
    return tuple(keys), brackets


def word_classes(keys: Iterable[str]) -> list[str]:
    """Those among the keys, each in one spelling."""
    return [kind for key in keys if (kind := _KINDRED.get(key, key)) in WORD_CLASSES]


def is_of_another_class(named: Iterable[str], keys: Keys, class_keys: Keys) -> bool:
    """Whether a row's `keys` name a word class, and not that of a lexeme with `class_keys`.

    `named` are the keys that no cell has. A lexeme's class may have any name.
    """
    own = word_classes(class_keys) or [key for key in class_keys if key not in _INHERENT]
    return bool(own and word_classes(named)) and {*keys, *word_classes(keys)}.isdisjoint(own)


def lexeme_marks(text: str) -> tuple[str, ...]:
    """The tags, such as `Hom2`, which say that rows of one lemma are about different lexemes."""
    return tuple(_LEXEME_MARK.findall(text))
