"""Tags such as `V;PST;NOM(3,SG)`, read so that a gold row and a cell can be compared.

A *bundle* is all the tags of one row or cell. A *key* is the one spelling that stands for a
feature, so that `PL`, `Pl` and `plural` are equal. A *role* is the name before a bracket, which
says whose features are inside it.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from fnmatch import translate
from typing import NamedTuple

from katr.features.table import ARGUMENTS, INHERENT, PERSONS, WORD_CLASSES, Category
from katr.features.tags import split_features, tag_keys, word_classes_among
from katr.text.characters import in_nfc

_BETWEEN_TAGS = r"[;+\s]"
_BRACKETED = re.compile(r"(?s)([^()]+)\((.+)\)")
_DEEPEST = 8  # brackets inside brackets
# GiellaLT's marks for the homographs and the variants of a lemma.
_LEXEME_MARK = re.compile(r"(?i)(?<=\+)(?:hom|v)\d+(?=\+|$)")


class BundleTag(NamedTuple):
    """One tag, by its key. In `NOM(3,SG)`, the tag `nom` has two `inner` ones."""

    key: str
    inner: tuple[BundleTag, ...] = ()


Bundle = tuple[BundleTag, ...]
Keys = tuple[str, ...]


class KeyBracket(NamedTuple):
    """The keys of a bracket, at `start` in a row of keys. If it `is_named`, its role is first."""

    keys: Keys
    start: int
    is_named: bool

    @property
    def stop(self) -> int:
        return self.start + len(self.keys)


class IgnoredTags:
    """The tags that a user asks to have passed over. In a pattern, `*` stands for any text."""

    def __init__(self, texts: Iterable[str] = ()) -> None:
        patterns = [
            pattern for text in texts for pattern in split_features(in_nfc(text), r"[;+,\s]")
        ]
        self._pattern = re.compile("|".join(map(translate, patterns)) or "(?!)", re.IGNORECASE)

    def __contains__(self, tag: str) -> bool:
        return bool(self._pattern.match(tag))


def split_tags(text: str) -> list[str]:
    """The tags of a text as they are written, each with its brackets."""
    return split_features(text, _BETWEEN_TAGS)


def read_bundle(
    text: str, ignored: IgnoredTags | None = None, ambiguous: Collection[str] = (), depth: int = 0
) -> Bundle:
    """The tags of a text. `ambiguous` are atoms such as `imp`, which are not the tag `IMP`."""
    tags: list[BundleTag] = []
    for part in split_features(text, r"[;+,\s]" if depth else _BETWEEN_TAGS):
        found = _BRACKETED.fullmatch(part) if depth < _DEEPEST else None
        if ignored and (part in ignored or (found and found[1] in ignored)):
            continue
        if found:
            head = ".".join(tag_keys(found[1]))
            tags.append(BundleTag(head, read_bundle(found[2], ignored, ambiguous, depth + 1)))
        elif any(word in ambiguous for word in part.split(".")):
            for word in part.split("."):
                tags += (
                    [BundleTag(f"<{word}>")]
                    if word in ambiguous
                    else map(BundleTag, tag_keys(word))
                )
        else:
            tags += map(BundleTag, tag_keys(part))
    return tuple(tags)


def every_tag(bundle: Bundle) -> Iterator[BundleTag]:
    for tag in bundle:
        yield tag
        yield from every_tag(tag.inner)


def roles_in(bundle: Bundle) -> set[str]:
    """The keys that stand before brackets."""
    return {tag.key for tag in every_tag(bundle) if tag.inner}


def in_order_of_roles(tags: Sequence[BundleTag]) -> list[int]:
    """The places of the tags, with the brackets sorted: their order means nothing in UniMorph."""

    def rank(at: int) -> int:
        return ARGUMENTS.index(tags[at].key) if tags[at].key in ARGUMENTS else len(ARGUMENTS)

    brackets = iter(sorted((at for at, tag in enumerate(tags) if tag.inner), key=rank))
    return [next(brackets) if tag.inner else at for at, tag in enumerate(tags)]


def keys_of(bundle: Bundle, roles: Collection[str] = (), features: Collection[str] = ()) -> Keys:
    """The keys of a bundle in a row, as `flattened` gives them."""
    return flattened(bundle, roles, features)[0]


def flattened(
    bundle: Bundle, roles: Collection[str], features: Collection[str]
) -> tuple[Keys, list[KeyBracket]]:
    """The keys in a row, and the innermost brackets, for cells with these `roles` and `features`.

    `NOM(3,SG)` is `nom(3) nom(sg)` if `nom` is a role, `nom 3 sg` if it is a feature, and else
    `3 sg`. Only the name of one of UniMorph's arguments, with a person, is ever left out.
    """
    keys: list[str] = []
    brackets: list[KeyBracket] = []
    for tag in (bundle[at] for at in in_order_of_roles(bundle)):
        if not tag.inner:
            keys.append(tag.key)
            continue
        inner, nested = flattened(tag.inner, roles, features)
        if tag.key in roles:
            keys += [f"{tag.key}({key})" for key in inner]
            continue
        is_argument = tag.key in ARGUMENTS and any(part.key in PERSONS for part in tag.inner)
        name = () if is_argument and tag.key not in features else (tag.key,)
        moved = [old._replace(start=len(keys) + len(name) + old.start) for old in nested]
        brackets += moved or [KeyBracket((*name, *inner), len(keys), bool(name))]
        keys += (*name, *inner)
    return tuple(keys), brackets


def features_among(keys: Keys) -> Keys:
    """The keys that are no word class, sorted."""
    return tuple(sorted(key for key in keys if key not in WORD_CLASSES))


def is_of_another_class(named: Iterable[str], keys: Keys, class_keys: Keys) -> bool:
    """Whether a row's `keys` name a word class, and not that of a lexeme with `class_keys`.

    `named` are the keys that no cell has. A lexeme's class may have any name.
    """
    own = word_classes_among(class_keys) or [key for key in class_keys if key not in INHERENT]
    said = {*keys, *word_classes_among(keys)}
    return bool(own and word_classes_among(named)) and said.isdisjoint(own)


def lexeme_marks(text: str) -> tuple[str, ...]:
    """The tags, such as `Hom2`, which say that rows of one lemma are about different lexemes."""
    return tuple(_LEXEME_MARK.findall(text))


def agrees_in_order(
    cell: Keys, wanted: Keys, brackets: Sequence[KeyBracket], categories: Sequence[Category]
) -> bool:
    """Whether a cell has the `wanted` keys in an order that means the same.

    The two have the same keys. Those of a bracket must be neighbours, and the other keys of a
    category must keep their order. So `sg 1 pl 3` agrees with <1 sg 3 pl>, and with no other order
    of its persons or numbers.
    """
    has_unnamed = not all(bracket.is_named for bracket in brackets)
    if has_unnamed and _among(cell, PERSONS) != _among(wanted, PERSONS):
        return False
    loose = list(wanted)
    for bracket in brackets:
        loose[bracket.start : bracket.stop] = [""] * len(bracket.keys)
    return any(
        all(_among(rest, category) == _among(loose, category) for category in categories)
        and not any(
            _is_doubtful(cell, rest, bracket, start, categories) for bracket, start in placed
        )
        for rest, placed in _placings(cell, brackets, 0)
    )


def exchanged_keys(cells: Sequence[Keys]) -> list[Category]:
    """The sets of keys that take each other's places in cells with the same keys."""
    found: list[Category] = []
    for place in zip(*cells, strict=False):
        keys = frozenset(place)
        keys = keys.union(*(other for other in found if other & keys))
        found = [*(other for other in found if not other & keys), keys]
    return found


def _placings(
    cell: Keys, brackets: Sequence[KeyBracket], earliest: int
) -> Iterator[tuple[Keys, list[tuple[KeyBracket, int]]]]:
    """Each way to find the brackets: the cell with their keys blank, and where each starts.

    Those that the cell does not name come in their order, from `earliest` on.
    """
    if not brackets:
        yield cell, []
        return
    bracket, size = brackets[0], len(brackets[0].keys)
    for start in range(0 if bracket.is_named else earliest, len(cell)):
        if sorted(cell[start : start + size]) == sorted(bracket.keys):
            blanked = (*cell[:start], *[""] * size, *cell[start + size :])
            after = earliest if bracket.is_named else start
            for rest, placed in _placings(blanked, brackets[1:], after):
                yield rest, [(bracket, start), *placed]


def _is_doubtful(
    cell: Keys, rest: Keys, bracket: KeyBracket, start: int, categories: Sequence[Category]
) -> bool:
    """Whether a bracket's keys are out of order beside a key that could be one of them.

    In <pl 1 sg>, either number may be the person's, so only the written order will do.
    """
    stop = start + len(bracket.keys)
    found = cell[start:stop]
    rivals = [(key, found[-1]) for key in rest[:start][-1:]]
    rivals += [(key, found[0]) for key in rest[stop:][:1]]
    return found != bracket.keys and any(
        category.issuperset(pair) for pair in rivals for category in categories
    )


def _among(keys: Sequence[str], chosen: Collection[str]) -> Keys:
    return tuple(key for key in keys if key in chosen)
