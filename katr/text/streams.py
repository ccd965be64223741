"""Text that arrives bit by bit, decoded as a file would be but without waiting for its end."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from katr.errors import input_error
from katr.text.characters import in_nfc
from katr.text.decoding import Decoder

_LONGEST_LINE = 16 << 20


def line_blocks(chunks: Iterable[bytes], name: str, encoding: str | None) -> Iterator[str]:
    """Whole lines as soon as they arrive, each ending in a line feed."""
    decoder = Decoder(name, encoding)
    pending, after_return = "", False
    for chunk in chunks:
        if not (text := decoder.decode(chunk, is_last=False)):
            continue
        is_split_pair = after_return and text.startswith("\n")
        after_return = text.endswith("\r")
        text = text[is_split_pair:]
        if "\r" in text:
            text = text.replace("\r\n", "\n").replace("\r", "\n")
        if end := text.rfind("\n") + 1:
            yield pending + text[:end]
            pending = ""
        pending += text[end:]
        if len(pending) > _LONGEST_LINE:
            raise input_error("limit", f"a line is longer than {_LONGEST_LINE:,} characters", name)
    if last := pending + decoder.decode(b""):
        yield last.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\n") + "\n"


def normal_lines(lines: str) -> str:
    """The lines in NFC, without the byte-order marks that joined files have in their middle."""
    return in_nfc(lines.replace("\ufeff", ""))
