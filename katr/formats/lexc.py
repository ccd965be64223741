"""A lexc lexicon that lists every form, for foma and hfst."""

from __future__ import annotations

import re
from functools import partial
from shutil import copyfileobj
from tempfile import SpooledTemporaryFile
from typing import TYPE_CHECKING, BinaryIO

from katr.results import Path
from katr.tags.tagging import upper_tags
from katr.vm._machine import LineWriter, Source
from katr.vm.lines import Field, Swap

if TYPE_CHECKING:
    from katr.formats.request import Request

_SIGNS = [sign for sign in map(chr, range(1, 128)) if sign == "0" or not sign.isalnum()]
_SIGNS.remove("+")
_KEYWORDS = ("LEXICON", "Lexicon", "END", "Definitions")
_SWAPS = [
    *(Swap(sign, "%" + sign) for sign in _SIGNS),
    *(Swap(word[0], "%" + word[0], before=word[1:]) for word in _KEYWORDS),
]
# flookup reads a letter with these combining marks as one symbol, so it must be declared as one.
_MARK_RANGES = (
    (0x300, 0x36F),
    (0x1AB0, 0x1ABE),
    (0x1DC0, 0x1DFF),
    (0x20D0, 0x20F0),
    (0xFE20, 0xFE2D),
)
_MARKS = "".join(chr(mark) for first, last in _MARK_RANGES for mark in range(first, last + 1))
_BYTES_IN_MEMORY = 1 << 20


def _symbols(new: Path | str) -> list[str]:
    """Those that a new path, or a new letter with marks, needs."""
    # foma and hfst disagree about a zero inside a declared symbol.
    return [new] if isinstance(new, str) else [tag for tag in upper_tags(new) if "0" not in tag]


def write_lexc(request: Request, stream: BinaryIO) -> None:
    node, tags = Field(Source.NODE, _SWAPS), Field(lambda path: "".join(upper_tags(path)), _SWAPS)
    line = node, tags, ":", Field(Source.FORM, _SWAPS, empty="0"), " # ;\n"
    blocks = request.written_blocks(
        partial(LineWriter, line, marks=_MARKS),
        lambda writer, rows: (writer.write(rows), writer.take_news()),
    )
    news: dict[Path | str, None] = {}
    # The symbols come first in the file, but are known only when all forms have been seen.
    with SpooledTemporaryFile(_BYTES_IN_MEMORY) as body:
        for entries, met in blocks:
            body.write(entries)
            news |= dict.fromkeys(met)
        if symbols := dict.fromkeys(symbol for new in news for symbol in _symbols(new)):
            special = re.compile(f"[{re.escape(''.join(_SIGNS))}]|(?={'|'.join(_KEYWORDS)}).")
            declared = "".join(special.sub(r"%\g<0>", symbol) + "\n" for symbol in symbols)
            stream.write(f"Multichar_Symbols\n{declared}\n".encode())
        stream.write(b"LEXICON Root\n")
        body.seek(0)
        copyfileobj(body, stream, _BYTES_IN_MEMORY)
