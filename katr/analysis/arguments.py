"""The text that a caller gives, and where the result is to go."""

from __future__ import annotations

import io
import os
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext, suppress
from itertools import islice
from typing import BinaryIO

from katr.errors import UsageError
from katr.files import StrPath, atomic_write
from katr.text.characters import normalise

_LINES_IN_BLOCK = 1000


def text_blocks(text: str | Iterable[str]) -> Iterator[str]:
    """Whole lines in NFC."""
    lines = iter(io.StringIO(text, newline=None) if isinstance(text, str) else text)

    def next_block() -> str:
        block = islice(lines, _LINES_IN_BLOCK)
        return normalise("".join(line.removesuffix("\n") + "\n" for line in block))

    return iter(next_block, "")


def opened_target(target: StrPath | BinaryIO, text: object) -> AbstractContextManager[BinaryIO]:
    if not isinstance(target, str | os.PathLike):
        return nullcontext(target)
    if isinstance(text, io.IOBase):
        with suppress(OSError):
            if os.path.samestat(os.fstat(text.fileno()), os.stat(target)):
                raise UsageError(
                    f"{os.fspath(target)} is the text being read", "name another target"
                )
    return atomic_write(target)


def format_of(target: StrPath | BinaryIO) -> str:
    suffix = os.path.splitext(target)[1] if isinstance(target, str | os.PathLike) else ""
    return {".tsv": "tsv", ".jsonl": "jsonl"}.get(suffix.lower(), "conllu")
