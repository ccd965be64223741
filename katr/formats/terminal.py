"""Paradigms drawn in text, lined up for combining marks, wide letters and right-to-left scripts."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import TYPE_CHECKING, BinaryIO

from katr.formats.grids import Arrangement, Box, Grid, Sheet, sheet
from katr.text.columns import GAP
from katr.text.display import display_width, for_column, printable

if TYPE_CHECKING:
    from katr.formats.request import Request

_INDENT = "  "
_BOLD, _DIM, _LABEL, _RESET = "\x1b[1m", "\x1b[2m", "\x1b[36m", "\x1b[0m"


def _styled(text: str, style: str, color: bool) -> str:
    text = for_column(text)
    return f"{style}{text}{_RESET}" if color and style and text else text


def draw_paradigm(paradigm: Arrangement, *, width: int | None = None, color: bool = False) -> str:
    """A lexeme's tables. One that is wider than `width` is cut into bands of columns."""
    room = width and width - len(_INDENT)
    bands = [(band, sheet(band)) for grid in paradigm.grids for band in _bands(grid, room)]
    # Tables of one kind share their column widths, so that the eye can run down the page.
    kinds: dict[object, list[Sheet]] = {}
    for band, table in bands:
        kinds.setdefault((band.row_names, band.column_names), []).append(table)
    shared = {kind: _widths(tables) for kind, tables in kinds.items()}
    lines = [_styled(paradigm.lexeme, _BOLD, color)]
    for band, table in bands:
        own = _widths([table])
        widths = shared[band.row_names, band.column_names][: len(own)]
        if room and _total(widths) > room:
            widths = own
        lines.append("")
        if band.title:
            lines.append(_INDENT + _styled(" ".join(band.title), _BOLD, color))
        lines += [_INDENT + line for line in _lines(table, widths, color)]
    return "\n".join(lines)


def _bands(grid: Grid, room: int | None) -> Iterator[Grid]:
    def band(start: int, stop: int) -> Grid:
        cells = tuple(row[start:stop] for row in grid.cells)
        return grid._replace(columns=grid.columns[start:stop], cells=cells)

    def fits(part: Grid) -> bool:
        return not room or _total(_widths([sheet(part)])) <= room

    start, count = 0, len(grid.columns)
    if fits(grid):
        yield grid
    elif len(grid.column_names) > 1:
        # The top line of labels goes into the titles of narrower tables.
        for top, run in groupby(labels[0] for labels in grid.columns):
            part = band(start, start := start + len(list(run)))
            below = tuple(labels[1:] for labels in part.columns)
            part = part._replace(title=(*grid.title, top), column_names=grid.column_names[1:])
            yield from _bands(part._replace(columns=below), room)
    else:
        for stop in range(1, count):
            if not fits(band(start, stop + 1)):
                yield band(start, stop)
                start = stop
        yield band(start, count)


def _total(widths: Sequence[int]) -> int:
    return sum(widths) + GAP * (len(widths) - 1)


def _widths(tables: list[Sheet]) -> list[int]:
    widths: list[int] = []
    # Spanning labels come last, as they need only what their columns do not already give.
    for line in (line for table in tables for line in (*table.body, *reversed(table.head))):
        start = 0
        for box in line:
            stop = start + box.span
            widths += [0] * (stop - len(widths))
            lack = display_width(printable(box.text)) - _total(widths[start:stop])
            widths[stop - 1] += max(lack, 0)
            start = stop
    return widths


def _lines(table: Sheet, widths: list[int], color: bool) -> Iterator[str]:
    def draw(line: list[Box], heading: bool) -> str:
        pieces, start = [], 0
        for box in line:
            style = _LABEL if heading or start < table.stubs else "" if box.cell else _DIM
            padding = _total(widths[start : start + box.span]) - display_width(printable(box.text))
            pieces.append(_styled(box.text, style, color) + " " * (padding + GAP))
            start += box.span
        return "".join(pieces).rstrip(" ")

    yield from (draw(line, True) for line in table.head)
    if table.head:
        yield _styled("─" * _total(widths), _DIM, color)
    yield from (draw(line, False) for line in table.body)


def write_grid(request: Request, stream: BinaryIO) -> None:
    for number, paradigm in enumerate(request.paradigms()):
        text = draw_paradigm(paradigm, width=request.width, color=request.color)
        stream.write(("\n" * (number > 0) + text + "\n").encode())
