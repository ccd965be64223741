"""A lexc lexicon that lists every form, for foma and hfst."""

from __future__ import annotations

import re
from functools import cache
from shutil import copyfileobj
from tempfile import SpooledTemporaryFile
from typing import TYPE_CHECKING, BinaryIO

from katr.formats.records import write_lines
from katr.tables.codec import tsv_rows

if TYPE_CHECKING:
    from collections.abc import Iterator

    from katr.formats.request import Request

# ASCII signs, the zero, and the start of a keyword.
_SPECIAL = re.compile(r"[^A-Za-z1-9+\x80-\U0010ffff]|(?=LEXICON|Lexicon|END|Definitions).")
# flookup reads a letter with these combining marks as one symbol, so it must be declared as one.
_MARKS = "\u0300-\u036f\u1ab0-\u1abe\u1dc0-\u1dff\u20d0-\u20f0\ufe20-\ufe2d"
_CLUSTER = re.compile(f".[{_MARKS}]+")


def _escaped(text: str) -> str:
    return _SPECIAL.sub(r"%\g<0>", text)


def write_lexc(request: Request, stream: BinaryIO) -> None:
    rows = tsv_rows(request.tsv())
    symbols: dict[str, None] = {}

    def spelled(text: str) -> str:
        if not text.isascii():
            symbols.update(dict.fromkeys(_CLUSTER.findall(text)))
        return _escaped(text)

    @cache
    def tags(path: str) -> str:
        each = [f"+{atom}" for atom in path.split(" ") if atom]
        # foma and hfst disagree about a zero inside a declared symbol.
        symbols.update(dict.fromkeys(tag for tag in each if "0" not in tag))
        return spelled("".join(each))

    def entries() -> Iterator[str]:
        for node, path, form in rows:
            yield f"{spelled(node)}{tags(path)}:{spelled(form) or '0'} # ;\n"

    # The symbols come first in the file, but are known only when all forms have been seen.
    with SpooledTemporaryFile(32 << 20) as body:
        write_lines(entries(), body)  # type: ignore[arg-type]
        if symbols:
            write_lines(["Multichar_Symbols\n", *(f"{_escaped(s)}\n" for s in symbols)], stream)
            stream.write(b"\n")
        stream.write(b"LEXICON Root\n")
        body.seek(0)
        copyfileobj(body, stream)
