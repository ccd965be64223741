"""A source file's text, and the diagnostics that point into it."""

from __future__ import annotations

import os
from bisect import bisect_right
from functools import cached_property
from itertools import accumulate
from typing import Literal

from katr.errors import Diagnostic, Warn
from katr.files import StrPath, read_bytes
from katr.limits import DEFAULT_LIMITS, Limits
from katr.text.characters import normalise
from katr.text.decoding import decode


class Source:
    """A file's text in NFC, with line feeds as line ends."""

    def __init__(self, name: str, text: str) -> None:
        self.name = name
        self.text = normalise(text)

    @cached_property
    def _line_starts(self) -> list[int]:
        return list(accumulate((len(line) + 1 for line in self.text.split("\n")[:-1]), initial=0))

    def line_of(self, offset: int) -> int:
        return bisect_right(self._line_starts, offset)

    def diagnostic(
        self,
        severity: Literal["error", "warning", "note"],
        code: str,
        message: str,
        offset: int,
        length: int = 1,
        hint: str = "",
    ) -> Diagnostic:
        line = self.line_of(offset)
        start, end = self._line_starts[line - 1], self.text.find("\n", offset)
        text = self.text[start : end if end >= 0 else None]
        column = offset - start + 1
        return Diagnostic(severity, code, message, self.name, line, column, length, text, hint)


def read_source(
    path: StrPath, *, encoding: str | None = None, limits: Limits = DEFAULT_LIMITS, warn: Warn
) -> Source:
    name = os.fspath(path)
    return Source(name, decode(read_bytes(name, limits=limits), name, encoding=encoding, warn=warn))
