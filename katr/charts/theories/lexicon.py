"""A theory's lexemes as a lexicon table."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from katr.errors import UsageError
from katr.results import Path
from katr.tables.codec import FORMULA_SIGNS, csv_line, tsv_line

_MARKS = re.compile(r'[{|}%#"]|\A!\Z')


class Entry(NamedTuple):
    """A lexeme's node. `texts` are its stems and its lemma; None blocks what it would inherit."""

    node: str
    parent: str
    texts: Mapping[Path, str | None]


def check_name(file: str) -> None:
    if not file.lower().endswith((".csv", ".tsv")):
        raise UsageError(f"the lexicon's name must end in .csv or .tsv, which {file} does not")


def fits(entry: Entry) -> bool:
    """Whether a spreadsheet and the reader of lexicons will both take its texts as they are."""
    return all(
        text.isprintable() and not text.startswith(FORMULA_SIGNS) and not _MARKS.search(text)
        for text in (re.sub("[\u200c\u200d]", "", text or "") for text in entry.texts.values())
    )


def lexicon_text(entries: Sequence[Entry], file: str) -> str:
    """In the format that the file's name asks for."""
    paths = sorted(
        {path for entry in entries for path in entry.texts},
        key=lambda path: (-len(path), len(path[-1]), path),
    )
    rows = [["% plain text"], ["name", "parent", *map(" ".join, paths)]]
    for node, parent, texts in entries:
        rows.append(
            [node, parent, *(_cell(texts[path]) if path in texts else "" for path in paths)]
        )
    line = tsv_line if file.lower().endswith(".tsv") else csv_line
    # Without a byte order mark, Excel takes UTF-8 for the local code page.
    return "\ufeff" + "".join(map(line, rows))


def _cell(text: str | None) -> str:
    return "!" if text is None else text or "∅"


def lexicon_directive(file: str, theory_file: str | None) -> str:
    """A theory names its lexicon from its own folder."""
    name = os.path.relpath(
        os.path.realpath(file), os.path.dirname(os.path.realpath(theory_file or "x"))
    )
    name = re.sub(r"[^\w./-]", r"\\\g<0>", name.replace(os.sep, "/"))
    return f"#lexicon {name} ."
