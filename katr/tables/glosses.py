"""Tags and glosses, as tables of forms spell them."""

import re

from katr.features.abbreviations import NUMBER_AND_PERSON, USUAL, WORD_CLASSES

_FEATURES = frozenset(USUAL.values()) - WORD_CLASSES


def tag_words(text: str) -> list[str]:
    """Tags in lower case, with GiellaLT's `Sg1` as `sg` and `1`, and `prs.3sg` as three."""
    words = re.split(r"[;+\s]+", NUMBER_AND_PERSON.sub(";", text.casefold()))
    parts = (part for word in words for part in ([word] if word in USUAL else word.split(".")))
    return [part for part in parts if part]


def tag_keys(text: str) -> list[str]:
    """The same, with one spelling for each of the common features."""
    return [USUAL.get(word, word) for word in tag_words(text)]


def is_gloss(text: str) -> bool:
    """Whether `text` has the name of a common feature in it, as `pres.3sg` does."""
    return not _FEATURES.isdisjoint(tag_keys(text))
