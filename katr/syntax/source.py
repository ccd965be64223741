"""A source is the text of one file. Diagnostics point into it by offsets."""

from __future__ import annotations

import os
import re
from functools import cached_property
from itertools import accumulate
from typing import Literal

from katr.errors import Diagnostic, Option
from katr.files import StrPath, read_bytes
from katr.limits import Limits
from katr.syntax.tree import Dialect
from katr.syntax.words import COMMENT
from katr.text.characters import normalise
from katr.text.decoding import decode_as_written

# Lines are counted for blocks of so many letters, as a list of all lines is slow to make.
_BLOCK = 1024


class Source:
    """A file's text in NFC, with line feeds as line ends."""

    def __init__(self, name: str, text: str) -> None:
        self.name = name
        self.text = normalise(text)

    @cached_property
    def _lines_of_blocks(self) -> list[int]:
        starts = range(0, len(self.text), _BLOCK)
        return list(
            accumulate((self.text.count("\n", at, at + _BLOCK) for at in starts), initial=1)
        )

    def line_of(self, offset: int) -> int:
        block = min(offset, len(self.text)) // _BLOCK
        before = self._lines_of_blocks[block] if block else 1
        return before + self.text.count("\n", block * _BLOCK, offset)

    def diagnostic(
        self,
        severity: Literal["error", "warning", "note"],
        code: str,
        message: str,
        offset: int,
        length: int = 1,
        hint: str = "",
        option: Option | None = None,
    ) -> Diagnostic:
        line = self.line_of(offset)
        start, end = self.text.rfind("\n", 0, offset) + 1, self.text.find("\n", offset)
        text = self.text[start : end if end >= 0 else None]
        column = offset - start + 1
        return Diagnostic(
            severity, code, message, self.name, line, column, length, text, hint, option=option
        )


def read_source(path: StrPath, encoding: str | None, limits: Limits) -> Source:
    name = os.fspath(path)
    return Source(name, decode_as_written(read_bytes(name, limits=limits), name, encoding))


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
