"""Reading lines from stdin in large blocks, without waiting for lines that have not come."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from functools import partial

from katr.cli.output import tell
from katr.errors import Warn
from katr.text.streams import line_blocks

NAME = "<stdin>"
_BLOCK = 1 << 20


def stdin_blocks(encoding: str | None, warn: Warn, prompt: str = "") -> Iterator[bytes]:
    """Whole lines as UTF-8 in NFC, each ending in a line feed, as soon as they arrive.

    `encoding` is for text that is not Unicode. `prompt` tells a person at a terminal what to type.
    """
    return line_blocks(stdin_chunks(prompt), NAME, encoding=encoding, warn=warn)


def stdin_chunks(prompt: str = "") -> Iterator[bytes]:
    if sys.stdin is None:
        return
    if prompt and sys.stdin.isatty():
        tell(f"{prompt}, one a line. End with Ctrl-D (Ctrl-Z on Windows).")
    read = partial(sys.stdin.buffer.read1, _BLOCK)  # type: ignore[union-attr]
    yield from iter(read, b"")
