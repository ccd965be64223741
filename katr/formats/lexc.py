"""The format `lexc` is a lexicon for foma and hfst, with an entry for every form."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from functools import partial
from shutil import copyfileobj
from tempfile import SpooledTemporaryFile
from typing import BinaryIO

from katr.errors import Diagnostic, Option
from katr.features.tagging import upper_tags
from katr.formats.annotation import RowTagger, listed_atoms, of_real_words
from katr.formats.request import ExportRequest
from katr.results import Path
from katr.runtime.threads import PerThread
from katr.vm._machine import LineWriter, Source, Style
from katr.vm.lines import Field, Swap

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


def write_lexc(request: ExportRequest, stream: BinaryIO) -> None:
    has_lemmas = bool(request.lemmas or request.citation or request.tags)
    tagger = RowTagger(request) if has_lemmas else None
    words = tagger.request if tagger else of_real_words(request)
    tags_of = tagger.upper_tags if tagger else upper_tags

    def tags_text(path: Path) -> str:
        return "".join(tags_of(path))

    lexeme = Field(Source.LEMMA if has_lemmas else Source.NODE, _SWAPS)
    line = lexeme, Field(tags_text, _SWAPS), ":", Field(Source.FORM, _SWAPS, empty="0"), " # ;\n"
    # Each thread's writer is given its blocks in their order.
    writers = PerThread(partial(LineWriter, line, marks=_MARKS))
    blocks = words.blocks(
        Style.FORMS, lambda rows: (writers.own().write(rows), writers.own().take_news())
    )
    news: dict[Path | str, None] = {}
    # The symbols come first in the file, but are known only when all forms have been seen.
    with SpooledTemporaryFile(_BYTES_IN_MEMORY) as body:
        for entries, met in blocks:
            body.write(entries)
            news |= dict.fromkeys(met)
        stream.write(_declaration(news, tags_of).encode())
        stream.write(b"LEXICON Root\n")
        body.seek(0)
        copyfileobj(body, stream, _BYTES_IN_MEMORY)
    if tagger:
        tagger.warn()
    elif cut := sorted({a for new in news if isinstance(new, tuple) for a in new if "+" in a}):
        message = f"a + starts a tag in lexc, so it cuts up {listed_atoms(cut)}"
        option = Option("--tags", "--tags gives other tags")
        request.warn(Diagnostic("warning", "cut-atom", message, option=option))


def _declaration(news: Iterable[Path | str], tags_of: Callable[[Path], list[str]]) -> str:
    """The declaration of the symbols that these paths, and these letters with marks, need."""
    symbols: dict[str, None] = {}
    for new in news:
        # foma and hfst disagree about a zero inside a declared symbol.
        needed = [new] if isinstance(new, str) else [tag for tag in tags_of(new) if "0" not in tag]
        symbols |= dict.fromkeys(needed)
    if not symbols:
        return ""
    special = re.compile(f"[{re.escape(''.join(_SIGNS))}]|(?={'|'.join(_KEYWORDS)}).")
    declared = "".join(special.sub(r"%\g<0>", symbol) + "\n" for symbol in symbols)
    return f"Multichar_Symbols\n{declared}\n"
