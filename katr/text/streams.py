"""Text that arrives in pieces, decoded as a file would be but without waiting for its end."""

from __future__ import annotations

import codecs
from collections.abc import Iterable, Iterator
from itertools import chain

from katr.errors import Warn, input_error
from katr.text.characters import in_nfc
from katr.text.decoding import decode_as, encoding_of, evident_encoding, invalid_text

_LONGEST_LINE = 16 << 20
_LONGEST_MARK = 4


def line_blocks(
    chunks: Iterator[bytes], name: str, *, encoding: str | None = None, warn: Warn
) -> Iterator[bytes]:
    """Whole lines as UTF-8 in NFC, each ending in a line feed, as soon as they arrive."""
    start = b""
    while len(start) < _LONGEST_MARK and not start.endswith(b"\n") and (more := next(chunks, b"")):
        start += more
    chunks = chain([start], chunks)
    settled = evident_encoding(start, encoding)
    if settled and settled != "utf-8":
        chunks, settled = _as_utf8(chunks, settled, name), "utf-8"
    line = 1
    for block in whole_lines(chunks, name):
        first_line, line = line, line + block.count(b"\n")
        if not block.isascii():
            found = settled
            if found != "utf-8":
                # A guess is made once, and never applies to lines that are sound UTF-8.
                found = encoding_of(
                    block, name, encoding=settled or encoding, warn=warn, first_line=first_line
                )
            settled = settled or found
            text = decode_as(block, found, name, first_line)
            block = in_nfc(text.replace("\ufeff", "")).encode()
        yield block


def _as_utf8(chunks: Iterable[bytes], encoding: str, name: str) -> Iterator[bytes]:
    decoder = codecs.getincrementaldecoder(encoding)()
    line = 1
    try:
        for chunk in chunks:
            text = decoder.decode(chunk)
            line += text.count("\n")
            yield text.encode()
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
