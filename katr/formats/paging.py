"""Cutting a table into pieces that each fit a printed page. Widths are counted in letters."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import groupby, zip_longest
from typing import NamedTuple

from katr.formats.measuring import ruler_of
from katr.formats.placing import LIST_NAMES, Box, Table, Text, joined, sheet
from katr.text._letters import display_width
from katr.text.characters import is_mark
from katr.text.columns import GAP
from katr.text.display import printable

PAGE_WIDTH, PAGE_HEIGHT = 88, 44
_WIDEST_TITLE = 72
_WIDEST_ROW_HEADING = 48
_MOST_KEPT_BANDS = 64

Key = tuple[str | int, ...]


class Line(NamedTuple):
    """One that `continues` holds the rest of the texts that were too long for the line above."""

    boxes: list[Box]
    is_head: bool = False
    continues: bool = False


class Piece(NamedTuple):
    """A table for one page. Each line of forms starts with `stubs` labels."""

    title: list[str]
    stubs: int
    lines: list[Line]


class Pager:
    """Every piece repeats the title and the headings, unless they would fill half of it."""

    def __init__(self, table: Table) -> None:
        heading_width = _heading_width(table)
        if heading_width > _WIDEST_ROW_HEADING:
            rows = tuple((joined(row),) for row in table.rows)
            table = table._replace(row_names=LIST_NAMES, rows=rows)
        self._table, self._sheet = table, sheet(table)
        self._ruler = ruler_of(self._sheet)
        self._room = PAGE_WIDTH - min(heading_width, _WIDEST_ROW_HEADING)
        self._whole = (range(len(self._sheet.body[0]) - self._sheet.stubs),)
        self._known_bands: dict[tuple[int, ...], tuple[range, ...]] = {}

    def plan(self, texts: list[str]) -> tuple[range, ...] | None:
        """All that the pieces depend on in `texts`, or None if one of those must be broken."""
        widths = self._widths(texts)
        if sum(widths) <= self._room:
            return self._whole
        return None if max(widths) > self._room else self._bands(widths)

    def pieces(self, texts: list[str]) -> Iterator[Piece]:
        for band in self._bands(self._widths(texts)):
            yield from self._pages(band, texts)

    def _widths(self, texts: list[str]) -> list[int]:
        return self._ruler.widths(texts)[self._sheet.stubs :]

    def _bands(self, widths: list[int]) -> tuple[range, ...]:
        """The runs of columns that fit beside the row headings."""
        known = tuple(widths)
        if known not in self._known_bands:
            if len(self._known_bands) >= _MOST_KEPT_BANDS:
                self._known_bands.clear()
            runs = _runs(range(len(widths)), self._column_keys, widths, self._room)
            self._known_bands[known] = tuple(runs)
        return self._known_bands[known]

    @cached_property
    def _column_keys(self) -> list[Key]:
        """A form may have several columns."""
        keys: list[Key] = []
        for number, labels in enumerate(self._table.columns):
            cells = (row[number] for row in self._table.cells)
            parts = max(len(cell.parts) if cell else 1 for cell in cells)
            keys += [(*labels, number, part) for part in range(parts)]
        return keys

    def _pages(self, band: range, texts: list[str]) -> Iterator[Piece]:
        stubs = self._sheet.stubs
        title = broken(" ".join(self._table.title), _WIDEST_TITLE)
        head = [
            line._replace(is_head=True)
            for boxes in self._sheet.head
            for line in self._lines(boxes, band, texts)
        ]
        lines: list[Line] = []
        keys: list[Key] = []
        if len(title) + len(head) > PAGE_HEIGHT // 2:
            for start in range(0, len(title), PAGE_HEIGHT):
                yield Piece(title[start : start + PAGE_HEIGHT], stubs, [])
            title, head, lines = [], [], head
            keys = [(-1, number) for number in range(len(lines))]
        for row, boxes in enumerate(self._sheet.body):
            for number, line in enumerate(self._lines(boxes, band, texts)):
                lines.append(line)
                keys.append((*self._table.rows[row], row, number))
        room = PAGE_HEIGHT - len(title) - len(head)
        for page in _runs(range(len(lines)), keys, [1] * len(lines), room):
            first, *rest = lines[page.start : page.stop]
            if stubs > 1 and not (first.is_head or first.continues):
                # A label that repeats the one above it was left blank.
                labels = map(Box, keys[page.start][:stubs])
                first = Line([*labels, *first.boxes[stubs:]])
            yield Piece(title, stubs, [*head, first, *rest])

    def _lines(self, boxes: list[Box], band: range, texts: list[str]) -> Iterator[Line]:
        """The part of a line that is in `band`, on as many lines as its longest text needs."""
        stubs = self._sheet.stubs
        kept, start = boxes[:stubs], 0
        for box in boxes[stubs:]:
            span = min(start + box.span, band.stop) - max(start, band.start)
            if span > 0:
                kept.append(box._replace(span=span))
            start += box.span

        def parts(place: int, box: Box) -> Sequence[Text]:
            text = texts[box.text] if isinstance(box.text, int) else box.text
            found = broken(text, (_WIDEST_ROW_HEADING if place < stubs else self._room) - GAP)
            return found if len(found) > 1 else [box.text]

        stacks = [parts(place, box) for place, box in enumerate(kept)]
        for number, line in enumerate(zip_longest(*stacks, fillvalue="")):
            filled = [box._replace(text=text) for box, text in zip(kept, line, strict=True)]
            yield Line(filled, continues=number > 0)


def _heading_width(table: Table) -> int:
    levels = zip(*table.rows, strict=True)
    return sum(max(display_width(printable(label)) for label in each) + GAP for each in levels)


def _runs(
    items: range, keys: list[Key], sizes: list[int], room: int, level: int = 0
) -> Iterator[range]:
    """`items` in runs that fit `room`. Those whose keys start alike stay together if they can."""
    start = stop = items.start
    used = 0
    for _, members in groupby(items, lambda item: keys[item][level]):
        group = range(stop, stop := stop + len(list(members)))
        size = sum(sizes[group.start : stop])
        if used and used + size > room:
            yield range(start, group.start)
            start, used = group.start, 0
        if size > room and len(group) > 1:
            yield from _runs(group, keys, sizes, room, level + 1)
            start = stop
        else:
            used += size
    if used:
        yield range(start, stop)


def broken(text: str, width: int) -> list[str]:
    """`text` in lines of at most `width`, broken at spaces if it can be, and not before a mark."""
    text = printable(text)
    if display_width(text) <= width:
        return [text] if text else []
    lines, line = [], ""
    for letter in text:
        if display_width(line + letter) > width and not is_mark(letter):
            words, _, rest = (line + letter).rpartition(" ")
            lines.append(words or line)
            line = rest if words else letter
        else:
            line += letter
    return [*lines, line] if line else lines
