"""Lists of tags, in which brackets keep `NOM(3,SG)` whole."""

from __future__ import annotations

import re
from collections.abc import Iterable

_WORD_CLASS = re.compile(r"N|PROPN|A|ADJ|PRO|Pron|DET|Det|NUM|Num|ADV|Adv|V|V\.[A-Z]+")


def split_features(text: str, separators: str = ";") -> list[str]:
    """Cut at the `separators`, a regular expression, but not between a pair of brackets."""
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


def with_one_word_class(tags: Iterable[str]) -> list[str]:
    """Several atoms may supply the word class. Any other tag that comes twice means two things."""
    kept: list[str] = []
    for tag in tags:
        if tag not in kept or not _WORD_CLASS.fullmatch(tag):
            kept.append(tag)
    return kept
