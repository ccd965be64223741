"""The format `markdown` has a pipe table for each table, padded so that it reads well as text."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import BinaryIO

from katr.formats._stencils import Gap, Ruler, Stencil
from katr.formats.layout import MOST_KEPT_LABELS, Layout, TableLayout, Text, joined
from katr.formats.request import ExportRequest
from katr.formats.tabulating import HEADING, escaped, laid_out
from katr.text.display import printable

_MARKUP = re.compile(r"[\\`*_{}\[\]<>|~&#$^@:]")
_SHORTEST_RULE = "---"


def _escape(text: str) -> str:
    return _MARKUP.sub(lambda letter: "\\" + letter[0], text)


@lru_cache(maxsize=MOST_KEPT_LABELS)
def _text(text: Text) -> Text:
    return _escape(printable(text)) if isinstance(text, str) else text


def write_markdown(request: ExportRequest, stream: BinaryIO) -> None:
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
    """The drawing of a layout. The columns of all its tables are numbered in one series."""
    items: list[Text | Gap] = ["## ", HEADING, "\n"]
    gaps: list[Gap] = []
    columns = range(0)
    for table in layout:
        items.append(f"\n### {_text(' '.join(table.title))}\n\n" if table.title else "\n")
        rows = _rows(table)
        columns = range(columns.stop, columns.stop + len(rows[0]))
        gaps += [Gap(_SHORTEST_RULE, column, column + 1) for column in columns]
        for number, row in enumerate(rows):
            for column, text in zip(columns, row, strict=True):
                gaps.append(Gap(text, column, column + 1))
                items += ["| ", text, gaps[-1]]
            items.append("|\n")
            if number == 0:
                for column in columns:
                    items += ["| ", Gap(" ", column, column + 1, "-"), " "]
                items.append("|\n")
    return Ruler(gaps, 1), Stencil(items)


def _rows(table: TableLayout) -> list[list[Text]]:
    # Markdown has one header line and no spans, so each column's labels are joined.
    columns = tuple((joined(labels) or "form",) for labels in table.columns)
    (head,), body = table._replace(column_names=("",), columns=columns).lines()
    header = [*table.row_names, *(text for box in head[table.stubs :] for text in box.spread())]
    return [list(map(_text, header)), *([_text(box.text) for box in line] for line in body)]
