"""Lists of tags, such as `V;PST;3;SG`, `+N+Pl` and `pres.3sg`, and what they say.

Tables and gold files spell one feature in many ways. To compare them, each tag becomes its *key*,
which is the one spelling that the table of features has for it.
"""

from __future__ import annotations

import re
from collections.abc import Iterable

from katr.features.table import FEATURES, NUMBER_AND_PERSON, USUAL, WORD_CLASSES, word_class_tagged

_COMMON_FEATURES = frozenset(USUAL.values()) - WORD_CLASSES
# A theory that is written from a chart leaves these out of its paths. `A` may be a case or a role.
_HEADS_OF_CELLS = WORD_CLASSES - {"a", "pron", "adp", "intj"}
_UNIVERSAL = {
    feature.key.upper(): feature.universal for feature in FEATURES if "=" in feature.universal
}


def split_features(text: str, separators: str = ";") -> list[str]:
    """The tags in a list. `separators` is a regular expression, and `NOM(3,SG)` stays whole."""
    opened: list[int] = []
    enclosed: set[int] = set()
    for bracket in re.finditer(r"[()]", text):
        if bracket[0] == "(":
            opened.append(bracket.start())
        elif opened:
            enclosed.update(range(opened.pop(), bracket.start()))
    parts, start = [], 0
    for separator in re.finditer(separators, text):
        if separator.start() not in enclosed:
            parts.append(text[start : separator.start()])
            start = separator.end()
    return [part for part in (*parts, text[start:]) if part]


def tag_words(text: str) -> list[str]:
    """Tags in small letters, with GiellaLT's `Sg1` as `sg` and `1`, and `prs.3sg` as three."""
    words = re.split(r"[;+\s]+", NUMBER_AND_PERSON.sub(";", text.casefold()))
    parts = (part for word in words for part in ([word] if word in USUAL else word.split(".")))
    return [part for part in parts if part]


def tag_keys(text: str) -> list[str]:
    """The `tag_words` of a text, with each usual spelling as its key."""
    return [USUAL.get(word, word) for word in tag_words(text)]


def is_gloss(text: str) -> bool:
    """Whether `text` has the name of a common feature in it, as `pres.3sg` does."""
    return not _COMMON_FEATURES.isdisjoint(tag_keys(text))


def word_classes_among(keys: Iterable[str]) -> list[str]:
    """The keys of the word classes that these keys name: `v` for `v.ptcp`, `pro` for `pron`."""
    named = (word_class_tagged(key) for key in keys)
    return [found.key for found in named if found and found.key in WORD_CLASSES]


def word_class_of(cell: str) -> str:
    """The name of a cell's word class: `Verb` for `V;PST` and for `V.PTCP`. It may be ""."""
    first = re.match(r"([A-Z]+)(?:\.[A-Z]+(?:;|$)|;)", cell)
    found = word_class_tagged(first[1]) if first and first[1].lower() in _HEADS_OF_CELLS else None
    return found.name.capitalize() if found else ""


def paralex_class(tags: str) -> str:
    """Paralex's name for the first word class in a list of tags, or ""."""
    named = map(word_class_tagged, split_features(tags, "[;+]"))
    return next((found.paralex for found in named if found), "")


def universal_class(tags: Iterable[str]) -> str:
    """Universal Dependencies' tag for the first word class among the tags, or ""."""
    # A small `n` or `v` is an atom that has no tag.
    named = (word_class_tagged(tag) for tag in tags if not tag.islower())
    return next((found.universal for found in named if found), "")


def universal_features(tags: Iterable[str]) -> str:
    """UniMorph's tags as `Case=Nom|Number=Sing`. `MASC+FEM` gives one feature two values."""
    values: dict[str, set[str]] = {}
    for tag in tags:
        parts = [tag] if tag in _UNIVERSAL else tag.split("+")
        if all(part in _UNIVERSAL for part in parts):
            for part in parts:
                feature, value = _UNIVERSAL[part].split("=")
                values.setdefault(feature, set()).add(value)
    return "|".join(f"{name}={','.join(sorted(values[name]))}" for name in sorted(values))
