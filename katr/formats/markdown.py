"""Paradigms as Markdown with pipe tables."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import TYPE_CHECKING, BinaryIO

from katr.formats._stencils import Gap, Ruler, Stencil
from katr.formats.lexemes import HEADING, escaped, laid_out
from katr.formats.placing import MOST_KEPT_LABELS, Layout, Table, Text, joined, sheet
from katr.text.display import printable

if TYPE_CHECKING:
    from katr.formats.request import Request

_MARKUP = re.compile(r"[\\`*_{}\[\]<>|~&#$^@:]")
_SHORTEST_RULE = "---"


def _escape(text: str) -> str:
    return _MARKUP.sub(lambda letter: "\\" + letter[0], text)


@lru_cache(maxsize=MOST_KEPT_LABELS)
def _text(text: Text) -> Text:
    return _escape(printable(text)) if isinstance(text, str) else text


def write_markdown(request: Request, stream: BinaryIO) -> None:
    lexemes = laid_out(request, _section)
    separator = b""
    if title := request.theory.engine.declarations.title:
        stream.write(f"# {_text(title)}\n".encode())
        separator = b"\n"
    for (ruler, stencil), lexeme in lexemes:
        texts = escaped(lexeme.texts, _escape)
        stream.write(separator + stencil.fill(texts, ruler.widths(texts)))
        separator = b"\n"


def _section(layout: Layout) -> tuple[Ruler, Stencil]:
    """The columns of all the tables are numbered in one series."""
    pieces: list[Text | Gap] = ["## ", HEADING, "\n"]
    gaps: list[Gap] = []
    columns = range(0)
    for table in layout:
        pieces.append(f"\n### {_text(' '.join(table.title))}\n\n" if table.title else "\n")
        rows = _rows(table)
        columns = range(columns.stop, columns.stop + len(rows[0]))
        gaps += [Gap(_SHORTEST_RULE, column, column + 1) for column in columns]
        for number, row in enumerate(rows):
            for column, text in zip(columns, row, strict=True):
                gaps.append(Gap(text, column, column + 1))
                pieces += ["| ", text, gaps[-1]]
            pieces.append("|\n")
            if number == 0:
                for column in columns:
                    pieces += ["| ", Gap(" ", column, column + 1, "-"), " "]
                pieces.append("|\n")
    return Ruler(gaps, 1), Stencil(pieces)


def _rows(table: Table) -> list[list[Text]]:
    # Markdown has one header line and no spans, so each column's labels are joined.
    columns = tuple((joined(labels) or "form",) for labels in table.columns)
    stubs, head, body = sheet(table._replace(column_names=("",), columns=columns))
    header: list[Text] = [*table.row_names]
    for box in head[0][stubs:]:
        header += [box.text] + [""] * (box.span - 1)
    return [list(map(_text, header)), *([_text(box.text) for box in line] for line in body)]
