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


def locate_on_right_side(source: Source, dialect: Dialect, rule: int, variable: str) -> int:
    """The offset of a variable with just this tag, on the right side of the rule at `rule`."""
    sought = rf"{COMMENT[dialect]}|\\.|([>}}])|({re.escape(variable)}(?![#\w]|-\w))"
    is_past_left = False
    for found in re.compile(sought).finditer(source.text, rule):
        is_past_left = is_past_left or bool(found[1])
        if is_past_left and found[2]:
            return found.start()
    return rule
