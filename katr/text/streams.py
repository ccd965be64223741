"""Text that arrives in pieces, decoded as a file would be but without waiting for its end."""

from __future__ import annotations

import codecs
from collections.abc import Iterable, Iterator
from itertools import chain

from katr.errors import InputError, Warn, input_error
from katr.text.characters import in_nfc
from katr.text.decoding import decode_as, encoding_of, evident_encoding, invalid_text

_LONGEST_LINE = 16 << 20
_LONGEST_MARK = 4


def line_blocks(
    chunks: Iterator[bytes], name: str, *, encoding: str | None = None, warn: Warn
) -> Iterator[bytes]:
    """Whole lines as UTF-8 in NFC, each ending in a line feed, as soon as they arrive."""
    lines = _Lines(chunks, name, encoding, warn)
    for block in lines:
        yield block if block.isascii() else _normal(lines.decoded(block))


def echoed_blocks(
    chunks: Iterator[bytes], name: str, *, encoding: str | None = None, warn: Warn
) -> Iterator[tuple[bytes, bytes]]:
    """For a filter: each block of `line_blocks`, after the same lines as they were sent.

    Only UTF-16, UTF-32 and a named encoding are echoed in UTF-8. A damaged line is let through,
    with one warning, as the sender waits for an answer to it.
    """
    lines = _Lines(chunks, name, encoding, warn)
    has_warned = False
    for block in lines:
        if block.isascii():
            yield block, block
            continue
        try:
            text = lines.decoded(block)
        except InputError as error:
            if not has_warned:
                warn(error.diagnostics[0]._replace(severity="warning"))
            has_warned = True
            yield block, normal_lines(block)
        else:
            yield text.encode() if encoding else block, _normal(text)


def normal_lines(lines: bytes) -> bytes:
    """UTF-8 in NFC and without byte order marks. Bytes that are not UTF-8 stay."""
    return lines if lines.isascii() else _normal(lines.decode(errors="surrogateescape"))


def _normal(text: str) -> bytes:
    return in_nfc(text.replace("\ufeff", "")).encode(errors="surrogateescape")


class _Lines:
    """Blocks of whole lines, and their encoding as far as it is known."""

    def __init__(self, chunks: Iterator[bytes], name: str, named: str | None, warn: Warn) -> None:
        self._name, self._named, self._warn = name, named, warn
        self._first_line = 1
        start = b""
        while len(start) < _LONGEST_MARK and not start.endswith(b"\n"):
            if not (more := next(chunks, b"")):
                break
            start += more
        self._chunks: Iterator[bytes] = chain([start], chunks)
        self._settled = evident_encoding(start, named)
        if self._settled and self._settled != "utf-8":
            self._chunks, self._settled = _as_utf8(self._chunks, self._settled, name), "utf-8"

    def __iter__(self) -> Iterator[bytes]:
        for block in whole_lines(self._chunks, self._name):
            yield block
            self._first_line += block.count(b"\n")

    def decoded(self, block: bytes) -> str:
        """The text of the latest block."""
        found = self._settled
        if found != "utf-8":
            # A guess is made once, and never applies to lines that are sound UTF-8.
            found = encoding_of(
                block,
                self._name,
                encoding=self._settled or self._named,
                warn=self._warn,
                first_line=self._first_line,
            )
        self._settled = self._settled or found
        return decode_as(block, found, self._name, self._first_line)


def _as_utf8(chunks: Iterable[bytes], encoding: str, name: str) -> Iterator[bytes]:
    decoder = codecs.getincrementaldecoder(encoding)()
    line = 1
    try:
        for chunk in chunks:
            text = decoder.decode(chunk)
            line += text.count("\n")
            yield text.replace("\ufeff", "").encode()
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        raise invalid_text(error, name, line, encoding) from None


def whole_lines(chunks: Iterable[bytes], name: str) -> Iterator[bytes]:
    """The chunks, cut again at line ends, which all become line feeds."""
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
            raise input_error("limit", f"a line is longer than {_LONGEST_LINE:,} bytes", name)
    if pending:
        yield pending + b"\n"
