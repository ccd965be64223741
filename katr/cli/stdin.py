"""Reading lines from stdin in large blocks, without waiting for lines that have not come."""

from __future__ import annotations

import codecs
import sys
from collections.abc import Iterator

import click

from katr.errors import Diagnostic, input_error
from katr.text.characters import in_nfc

NAME = "<stdin>"
_BLOCK = 1 << 20
_LONGEST_LINE = 16 << 20


def stdin_blocks(encoding: str | None, prompt: str) -> Iterator[bytes]:
    """Whole lines as UTF-8 in NFC, each ending in a line feed, as soon as they arrive.

    `encoding` is for text that is not Unicode. `prompt` tells a person at a terminal what to type.
    """
    if sys.stdin is None:
        return
    if sys.stdin.isatty():
        click.echo(f"{prompt}, one a line. End with Ctrl-D (Ctrl-Z on Windows).", err=True)
    warned: list[Diagnostic] = []

    def warn(warning: Diagnostic) -> None:
        if not warned:
            click.echo(str(warning), err=True)
        warned.append(warning)

    for block in _whole_lines(_narrow_chunks()):
        if not block.isascii():
            try:
                text = in_nfc(block.decode().replace("\ufeff", ""))
            except UnicodeDecodeError:
                from katr.text.decoding import decode

                text = decode(block, NAME, encoding=encoding, warn=warn)
            block = text.encode()
        yield block


def _narrow_chunks() -> Iterator[bytes]:
    """The bytes of stdin, with UTF-16 and UTF-32 turned into UTF-8."""
    read = sys.stdin.buffer.read1  # type: ignore[union-attr]
    chunk = read(_BLOCK)
    while 0 < len(chunk) < 4 and not chunk.endswith(b"\n") and (more := read(_BLOCK)):
        chunk += more
    wide = _wide_encoding(chunk[:4096])
    decoder = wide and codecs.getincrementaldecoder(wide)(errors="replace")
    while chunk:
        yield decoder.decode(chunk).encode() if decoder else chunk
        chunk = read(_BLOCK)


def _wide_encoding(start: bytes) -> str | None:
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) // 64:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _whole_lines(chunks: Iterator[bytes]) -> Iterator[bytes]:
    pending, after_return = b"", False
    for chunk in filter(None, chunks):
        split_pair = after_return and chunk.startswith(b"\n")
        after_return = chunk.endswith(b"\r")
        text = chunk[split_pair:]
        if b"\r" in text:
            text = text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        if end := text.rfind(b"\n") + 1:
            yield pending + text[:end]
            pending = b""
        pending += text[end:]
        if len(pending) > _LONGEST_LINE:
            raise input_error("limit", f"a line is longer than {_LONGEST_LINE:,} bytes", NAME)
    if pending:
        yield pending + b"\n"
