"""Paradigms as one self-contained web page, and as a fragment for notebooks."""

from __future__ import annotations

from collections.abc import Iterator
from html import escape
from importlib.resources import files
from typing import TYPE_CHECKING, BinaryIO

from katr.formats.grids import Arrangement, Box, Grid, sheet
from katr.text.display import is_right_to_left, printable

if TYPE_CHECKING:
    from katr.formats.request import Request


def _asset(name: str) -> str:
    return files("katr.formats").joinpath(name).read_text("utf-8")


def _text(text: str) -> str:
    return escape(printable(text))


def write_html(request: Request, stream: BinaryIO) -> None:
    paradigms = request.paradigms()
    before, after = _asset("page.html").split("{paradigms}")
    before = before.replace("{style}", _asset("tables.css"))
    stream.write(before.replace("{title}", _text(request.title)).encode())
    for paradigm in paradigms:
        stream.write(_section(paradigm).encode())
    stream.write(after.encode())


def notebook_html(paradigm: Arrangement) -> str:
    return f"<style>{_asset('tables.css')}</style>\n{_section(paradigm)}"


def _section(paradigm: Arrangement) -> str:
    tables = "\n".join(line for grid in paradigm.grids for line in _table(grid))
    heading = f"<h2><bdi>{_text(paradigm.lexeme)}</bdi></h2>"
    return f'<section class="katr">{heading}<div>\n{tables}\n</div></section>\n'


def _table(grid: Grid) -> Iterator[str]:
    table = sheet(grid)
    leftward = any(is_right_to_left(c.form) for row in grid.cells for c in row if c)
    yield '<table class="rtl">' if leftward else "<table>"
    if grid.title:
        yield f"<caption>{_text(' '.join(grid.title))}</caption>"
    if table.head:
        yield "<thead>"
        for line in table.head:
            labels = "".join(_label(box, "col") for box in line[table.stubs :])
            yield f"<tr>{'<td></td>' * table.stubs}{labels}</tr>"
        yield "</thead>"
    yield "<tbody>"
    for number, line in enumerate(table.body):
        start = '<tr class="group">' if number and table.stubs > 1 and line[0].text else "<tr>"
        labels = "".join(_label(box, "row") for box in line[: table.stubs])
        yield f"{start}{labels}{''.join(map(_form, line[table.stubs :]))}</tr>"
    yield "</tbody></table>"


def _label(box: Box, scope: str) -> str:
    span = f' colspan="{box.span}"' if box.span > 1 else ""
    return f'<th scope="{scope}"{span}>{_text(box.text)}</th>' if box.text else "<td></td>"


def _form(box: Box) -> str:
    if box.cell is None:
        return f'<td class="none">{box.text}</td>'
    kind = ' class="syncretic"' if box.cell.syncretic else ""
    return f'<td{kind} title="{_text(" ".join(box.cell.path))}"><bdi>{_text(box.text)}</bdi></td>'
