"""The format `grid` draws paradigms in plain text, for a terminal.

Columns line up also with combining marks, wide letters and right-to-left scripts. A table that is
too wide is cut into *bands* of columns.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property, lru_cache
from itertools import groupby
from typing import BinaryIO

from katr.formats._stencils import Gap, Stencil
from katr.formats.layout import MOST_KEPT_LABELS, BoxLine, Layout, TableLayout, Text
from katr.formats.request import ExportRequest
from katr.formats.tabulating import HEADING, gaps_of, laid_out, ruler_of
from katr.text.columns import GAP
from katr.text.display import for_column, is_right_to_left

_INDENT = "  "
_BOLD, _DIM, _LABEL, _RESET = "\x1b[1m", "\x1b[2m", "\x1b[36m", "\x1b[0m"
_MOST_KEPT_PARTS = 16


def write_grid(request: ExportRequest, stream: BinaryIO) -> None:
    lexemes = laid_out(request, lambda layout: _bands(layout, request.color))
    separator = b""
    if title := request.theory.engine.declarations.title:
        stream.write(f"{_fixed(title, _BOLD, request.color)}\n".encode())
        separator = b"\n"
    for bands, lexeme in lexemes:
        stream.write(separator + _draw(bands, lexeme.texts, request.width, request.color) + b"\n")
        separator = b"\n"


def draw_tables(layout: Layout, texts: list[str], width: int | None, color: bool) -> str:
    return _draw(_bands(layout, color), texts, width, color).decode()


def _bands(layout: Layout, color: bool) -> list[_TerminalBand]:
    return [_TerminalBand(table, color) for table in layout]


def _draw(bands: list[_TerminalBand], texts: list[str], width: int | None, color: bool) -> bytes:
    whole = "".join(texts)
    if is_right_to_left(whole) or not whole.isprintable():
        texts = list(map(for_column, texts))
    room = width and width - len(_INDENT)
    if room:
        bands = [part for band in bands for part in band.cut(texts, room)]
    # Tables of one kind share their column widths, so that the eye can run down the page.
    shared: dict[object, list[int]] = {}
    for band in bands:
        shared[band.kind] = band.ruler.widths(texts, shared.get(band.kind, ()))
    drawn = [_styled(texts[HEADING], _BOLD, color).encode()]
    for band in bands:
        widths = shared[band.kind]
        if room and not band.fits(widths, room):
            widths = band.ruler.widths(texts)
        drawn.append(band.stencil.fill(texts, widths))
    return b"".join(drawn)


def _styled(text: str, style: str, color: bool) -> str:
    return f"{style}{text}{_RESET}" if color and text else text


@lru_cache(maxsize=MOST_KEPT_LABELS)
def _fixed(text: str, style: str, color: bool) -> str:
    return _styled(for_column(text), style, color)


class _TerminalBand:
    """A band is a table or some of its columns. The width of a column includes the gap after it."""

    def __init__(self, table: TableLayout, color: bool) -> None:
        self._table, self._color = table, color
        self._head, self._body = table.lines()
        self._parts: dict[tuple[int, int], _TerminalBand] = {}
        self._column_count = sum(box.span for box in self._body[0])
        self.kind = table.row_names, table.column_names
        self.ruler = ruler_of(self._head, self._body)

    def fits(self, widths: list[int], room: int) -> bool:
        return sum(widths[: self._column_count]) - GAP <= room

    def cut(self, texts: list[str], room: int) -> Iterator[_TerminalBand]:
        def fits(band: _TerminalBand) -> bool:
            return band.fits(band.ruler.widths(texts), room)

        start, count = 0, len(self._table.columns)
        if fits(self):
            yield self
        elif len(self._table.column_names) > 1:
            for _, run in groupby(labels[0] for labels in self._table.columns):
                yield from self._part(start, start := start + len(list(run))).cut(texts, room)
        else:
            for stop in range(1, count):
                if not fits(self._part(start, stop + 1)):
                    yield self._part(start, stop)
                    start = stop
            yield self._part(start, count)

    def _part(self, start: int, stop: int) -> _TerminalBand:
        if (start, stop) not in self._parts:
            if len(self._parts) >= _MOST_KEPT_PARTS + len(self._table.columns):
                self._parts.clear()
            self._parts[start, stop] = _TerminalBand(
                _narrowed(self._table, start, stop), self._color
            )
        return self._parts[start, stop]

    @cached_property
    def stencil(self) -> Stencil:
        lines = [self._line(line, len(line)) for line in self._head]
        if self._table.title:
            lines.insert(0, [_fixed(" ".join(self._table.title), _BOLD, self._color)])
        if self._head:
            rule = Gap(" " * GAP, 0, self._column_count, "─")
            lines.append([_DIM, rule, _RESET] if self._color else [rule])
        lines += [self._line(line, self._table.stubs) for line in self._body]
        return Stencil(["\n", *(item for line in lines for item in ("\n", _INDENT, *line))])

    def _line(self, line: BoxLine, labels: int) -> list[Text | Gap]:
        items: list[Text | Gap] = []
        for place, (box, gap) in enumerate(zip(line, gaps_of(line), strict=True)):
            style = _LABEL if place < labels else _DIM
            text = _fixed(box.text, style, self._color) if isinstance(box.text, str) else box.text
            items += [text, gap]
        # No line ends in spaces. A lexeme's own texts are never blank.
        while items and not isinstance(last := items[-1], int):
            items.pop()
            if isinstance(last, str) and last.rstrip(" "):
                return [*items, last.rstrip(" ")]
        return items


def _narrowed(table: TableLayout, start: int, stop: int) -> TableLayout:
    """Some columns of a table. Of several lines of labels, the top one goes into the title."""
    columns = table.columns[start:stop]
    table = table._replace(columns=columns, cells=tuple(row[start:stop] for row in table.cells))
    if len(table.column_names) < 2:
        return table
    return table._replace(
        title=(*table.title, *filter(None, columns[0][:1])),
        column_names=table.column_names[1:],
        columns=tuple(labels[1:] for labels in columns),
    )
