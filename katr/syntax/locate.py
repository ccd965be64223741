"""Finding a word of a statement again, for a message about it."""

import re

from katr.syntax.source import Source
from katr.syntax.tree import Dialect
from katr.syntax.words import COMMENT


def locate(source: Source, dialect: Dialect, offset: int, word: str) -> tuple[int, int]:
    """The offset and length of the first `word` from `offset` on that is not in a comment."""
    whole = rf"(?<![\w$-])(?<!\w\.){re.escape(word)}(?!\w|[-.]\w)"
    for found in re.compile(rf"{COMMENT[dialect]}|({whole})|\\.").finditer(source.text, offset):
        if found[1]:
            return found.start(), len(word)
    return offset, 1
