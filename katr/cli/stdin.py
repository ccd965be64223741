"""Reading lines from stdin in large blocks, without waiting for lines that have not come."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from functools import partial

from katr.cli.output import tell
from katr.files import STDIN
from katr.text.streams import line_blocks, normal_lines

_BLOCK = 1 << 20


def stdin_blocks(encoding: str | None, prompt: str = "") -> Iterator[bytes]:
    """Whole lines as UTF-8 in NFC, each ending in a line feed, as soon as they arrive.

    `prompt` tells a person at a terminal what to type.
    """
    for block in line_blocks(stdin_chunks(prompt), STDIN, encoding):
        yield normal_lines(block).encode()


def stdin_chunks(prompt: str = "") -> Iterator[bytes]:
    if sys.stdin is None:
        return
    if prompt and sys.stdin.isatty():
        tell(f"{prompt}, one a line. End with Ctrl-D (Ctrl-Z on Windows).")
    read = partial(sys.stdin.buffer.read1, _BLOCK)  # type: ignore[union-attr]
    yield from iter(read, b"")
