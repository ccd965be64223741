"""The format `html` is one web page that needs no other file. Notebooks show the same tables."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from html import escape
from pathlib import Path
from typing import BinaryIO

from katr.formats._stencils import Stencil
from katr.formats.layout import MOST_KEPT_LABELS, Layout, TableLayout, Text, TextBox
from katr.formats.request import ExportRequest
from katr.formats.tabulating import BETWEEN_FORMS, HEADING, escaped, laid_out
from katr.text.display import is_right_to_left, printable

_PAGE = Path(__file__).with_name("page.html").read_text("utf-8")
_STYLE = Path(__file__).with_name("tables.css").read_text("utf-8")
# How the page's script tells that the cell `other` has a form of the `cell` that is pointed at.
_SAME_TEXT = "other.textContent === cell.textContent"
_SAME_VARIANT = (
    f'other.textContent.split("{BETWEEN_FORMS}")'
    f'.some((form) => cell.textContent.split("{BETWEEN_FORMS}").includes(form))'
)


@lru_cache(maxsize=MOST_KEPT_LABELS)
def _text(text: str) -> str:
    return escape(printable(text))


def write_html(request: ExportRequest, stream: BinaryIO) -> None:
    declared = request.theory.engine.declarations
    language = request.language or declared.language
    lexemes = laid_out(request, lambda layout: _HtmlSection(layout, language))
    before, after = _PAGE.split("{paradigms}")
    before = before.replace("{style}", _STYLE)
    stream.write(before.replace("{title}", _text(declared.title or request.title)).encode())
    shares_a_form = _SAME_TEXT
    for section, lexeme in lexemes:
        stream.write(section.draw(lexeme.texts, lexeme.syncretism()))
        if lexeme.variants:
            shares_a_form = _SAME_VARIANT
    stream.write(after.replace("{shares a form}", shares_a_form).encode())


def notebook_html(
    layout: Layout, texts: list[str], syncretic: list[bool], title: str, language: str
) -> str:
    section = _HtmlSection(layout, language).draw(texts, syncretic).decode()
    above = f"<p><bdi>{_text(title)}</bdi></p>\n" if title else ""
    return f"<style>{_STYLE}</style>\n{above}{section}"


class _HtmlSection:
    """A section is a lexeme's tables. This one serves a layout.

    Its stencil takes a class for each table, then one for each cell, and then the texts.
    """

    def __init__(self, layout: Layout, language: str) -> None:
        tables = [table.filled_cells for table in layout]
        self._parts = [
            [part for cell in cells for part in cell.parts if isinstance(part, int)]
            for cells in tables
        ]
        cell_count = max((cell.number + 1 for cells in tables for cell in cells), default=0)
        self._first_cell = len(layout)
        self._first_text = self._first_cell + cell_count
        self._stencil = Stencil(self._stencil_items(layout, language))

    def draw(self, texts: list[str], syncretic: list[bool]) -> bytes:
        tables = [""] * len(self._parts)
        if is_right_to_left("".join(texts)):
            contents = ("".join(map(texts.__getitem__, parts)) for parts in self._parts)
            tables = [' class="rtl"' if is_right_to_left(text) else "" for text in contents]
        forms = [' class="syncretic"' if flag else "" for flag in syncretic]
        return self._stencil.fill(tables + forms + escaped(texts, escape))

    def _stencil_items(self, layout: Layout, language: str) -> Iterator[Text]:
        attribute = f' lang="{_text(language)}"' if language else ""
        yield f'<section class="katr"{attribute}><h2><bdi>'
        yield from (self._first_text + HEADING, "</bdi></h2><div>\n")
        for number, table in enumerate(layout):
            yield from ("\n<table" if number else "<table", number, ">\n", *self._table(table))
        yield "\n</div></section>\n"

    def _table(self, table: TableLayout) -> Iterator[Text]:
        stubs = table.stubs
        head, body = table.lines()
        if table.title:
            yield f"<caption>{_text(' '.join(table.title))}</caption>\n"
        if head:
            yield "<thead>\n"
            for line in head:
                labels = "".join(_label(box, "col") for box in line[stubs:])
                yield f"<tr>{'<td></td>' * stubs}{labels}</tr>\n"
            yield "</thead>\n"
        yield "<tbody>\n"
        for number, line in enumerate(body):
            yield '<tr class="group">' if number and stubs > 1 and line[0].text else "<tr>"
            yield from (_label(box, "row") for box in line[:stubs])
            for box in line[stubs:]:
                yield from self._form(box)
            yield "</tr>\n"
        yield "</tbody></table>"

    def _form(self, box: TextBox) -> list[Text]:
        if box.cell is None:
            return [f'<td class="none">{box.text}</td>']
        title = _text(" ".join(box.cell.path))
        text = box.text if isinstance(box.text, str) else self._first_text + box.text
        kind = self._first_cell + box.cell.number
        return ["<td", kind, f' title="{title}"><bdi>', text, "</bdi></td>"]


@lru_cache(maxsize=MOST_KEPT_LABELS)
def _label(box: TextBox, scope: str) -> str:
    span = f' colspan="{box.span}"' if box.span > 1 else ""
    return f'<th scope="{scope}"{span}>{_text(str(box.text))}</th>' if box.text else "<td></td>"
