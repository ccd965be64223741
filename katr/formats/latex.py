"""A LaTeX document has paradigms as booktabs tables, or else glossed examples. It is for XeLaTeX.

TeX does not break a table, so one that is too large is cut here into tables that each fit a page.
Widths are counted in letters.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import groupby, zip_longest
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO, NamedTuple

from katr.formats._stencils import Stencil
from katr.formats.layout import (
    LIST_NAMES,
    MOST_KEPT_LABELS,
    BoxLine,
    Layout,
    TableLayout,
    Text,
    TextBox,
    joined,
)
from katr.formats.request import ExportRequest
from katr.formats.tabulating import HEADING, laid_out, printable_texts, ruler_of
from katr.text.characters import is_mark
from katr.text.columns import GAP
from katr.text.display import display_width, printable
from katr.text.tex import typeset

if TYPE_CHECKING:
    from katr.glossing.examples import Gloss

_PREAMBLE = Path(__file__).with_name("preamble.tex").read_text("utf-8")
_WIDEST_HEADING = 46
_MOST_KEPT_PLANS = 16
# TeX holds a whole paragraph in its memory, which is small.
_TABLES_IN_A_PARAGRAPH = 60


@lru_cache(maxsize=MOST_KEPT_LABELS)
def _text(text: str) -> str:
    return typeset([printable(text)])[0]


def write_latex(request: ExportRequest, stream: BinaryIO) -> None:
    lexemes = laid_out(request, _LatexSection)
    stream.write(_PREAMBLE.encode())
    if title := request.theory.engine.declarations.title:
        lines = r"\newline".join(_fitted_lines(title))
        stream.write(f"{{\\LARGE {lines}\\par}}\n".encode())
    for section, lexeme in lexemes:
        stream.write(section.draw(printable_texts(lexeme.texts)))
    stream.write(b"\n\\end{document}\n")


def _fitted_lines(text: str) -> list[str]:
    return [rf"\fit{{{line}}}" for line in typeset(broken(text, _WIDEST_HEADING))]


class _LatexSection:
    """A section is a lexeme's tables. This one serves a layout, with a stencil for each cutting."""

    def __init__(self, layout: Layout) -> None:
        self._pagers = list(map(Pager, layout))
        self._stencils: dict[Hashable, Stencil] = {}

    def draw(self, texts: list[str]) -> bytes:
        plans = [pager.plan(texts) for pager in self._pagers]
        is_heading_broken = display_width(texts[HEADING]) > _WIDEST_HEADING
        if is_heading_broken or None in plans:
            # The lines of a broken text are part of the stencil.
            stencil = Stencil(self._stencil_items(texts, is_heading_broken))
        elif (key := tuple(plans)) in self._stencils:
            stencil = self._stencils[key]
        else:
            if len(self._stencils) >= _MOST_KEPT_PLANS:
                self._stencils.clear()
            stencil = self._stencils[key] = Stencil(self._stencil_items(texts, is_heading_broken))
        return stencil.fill(typeset(texts))

    def _stencil_items(self, texts: list[str], is_heading_broken: bool) -> Iterator[Text]:
        if is_heading_broken:
            first, *rest = _fitted_lines(texts[HEADING])
            more = "".join(rf"\newline{line}" for line in rest)
            yield f"\n\\lexeme{{{first}}}{{{more}}}\n"
        else:
            yield from ("\n\\lexeme{\\fit{", HEADING, "}}{}\n")
        tables = (page for pager in self._pagers for page in pager.pages(texts))
        for number, table in enumerate(tables, 1):
            for line in _tabular(table):
                yield from (*line, "\n")
            if number % _TABLES_IN_A_PARAGRAPH == 0:
                yield "\n"


def _tabular(table: PageTable) -> Iterator[list[Text]]:
    title, stubs, lines = table
    count = sum(box.span for box in lines[0].boxes) if lines else 1
    yield [rf"\fit{{\begin{{tabular}}[t]{{{'l' * count}}}"]
    for text in title:
        yield [rf"\multicolumn{{{count}}}{{l}}{{\textbf{{{_text(text)}}}}} \\"]
    if lines:
        yield [r"\toprule"]
        for above, line in zip([None, *lines], lines, strict=False):
            if above and not line.is_head:
                if above.is_head:
                    yield [r"\midrule"]
                elif stubs > 1 and line.boxes[0].text:
                    yield [r"\addlinespace"]
            yield _row(line, stubs)
        yield [r"\bottomrule"]
    yield [r"\end{tabular}}\qquad"]


def _row(line: PageLine, stubs: int) -> list[Text]:
    items: list[Text] = []
    for place, (text, span, _) in enumerate(line.boxes):
        if text and isinstance(text, str):
            text = rf"\textit{{{_text(text)}}}" if line.is_head or place < stubs else _text(text)
            text = rf"\quad {text}" if line.continues else text
        items += [rf"\multicolumn{{{span}}}{{l}}{{{text}}}" if span > 1 else text, " & "]
    return [*items[:-1], r" \\"]


# Cutting tables into pages

PAGE_WIDTH, PAGE_HEIGHT = 88, 44
_WIDEST_TITLE = 72
_WIDEST_ROW_HEADING = 48
_MOST_KEPT_BANDS = 64

# Rows or columns whose keys start alike are kept on one page, if they can be.
_Key = tuple[str | int, ...]


class PageLine(NamedTuple):
    """A line of a page's table. If it `continues`, it has the rest of the long texts above it."""

    boxes: BoxLine
    is_head: bool = False
    continues: bool = False


class PageTable(NamedTuple):
    """A table for one page. Each line of forms starts with `stubs` labels."""

    title: list[str]
    stubs: int
    lines: list[PageLine]


class Pager:
    """A pager cuts one table. Each page repeats the headings, unless they would fill half of it."""

    def __init__(self, table: TableLayout) -> None:
        heading_width = _heading_width(table)
        if heading_width > _WIDEST_ROW_HEADING:
            rows = tuple((joined(row),) for row in table.rows)
            table = table._replace(row_names=LIST_NAMES, rows=rows)
        self._table, self._stubs = table, table.stubs
        self._head, self._body = table.lines()
        self._ruler = ruler_of(self._head, self._body)
        self._room = PAGE_WIDTH - min(heading_width, _WIDEST_ROW_HEADING)
        self._whole = (range(len(self._body[0]) - self._stubs),)
        self._known_bands: dict[tuple[int, ...], tuple[range, ...]] = {}

    def plan(self, texts: list[str]) -> tuple[range, ...] | None:
        """The bands of columns for these texts, or None if one of the texts must be broken."""
        widths = self._widths(texts)
        if sum(widths) <= self._room:
            return self._whole
        return None if max(widths) > self._room else self._bands(widths)

    def pages(self, texts: list[str]) -> Iterator[PageTable]:
        for band in self._bands(self._widths(texts)):
            yield from self._pages_of(band, texts)

    def _widths(self, texts: list[str]) -> list[int]:
        return self._ruler.widths(texts)[self._stubs :]

    def _bands(self, widths: list[int]) -> tuple[range, ...]:
        """The *bands*: runs of columns that fit beside the row headings."""
        known = tuple(widths)
        if known not in self._known_bands:
            if len(self._known_bands) >= _MOST_KEPT_BANDS:
                self._known_bands.clear()
            runs = _runs(range(len(widths)), self._column_keys, widths, self._room)
            self._known_bands[known] = tuple(runs)
        return self._known_bands[known]

    @cached_property
    def _column_keys(self) -> list[_Key]:
        """The key of each column of boxes, by which the parts of a form stay together."""
        keys: list[_Key] = []
        for number, parts in enumerate(self._table.spans()):
            keys += [(*self._table.columns[number], number, part) for part in range(parts)]
        return keys

    def _pages_of(self, band: range, texts: list[str]) -> Iterator[PageTable]:
        stubs = self._stubs
        title = broken(" ".join(self._table.title), _WIDEST_TITLE)
        head = [
            line._replace(is_head=True)
            for boxes in self._head
            for line in self._lines(boxes, band, texts)
        ]
        lines: list[PageLine] = []
        keys: list[_Key] = []
        if len(title) + len(head) > PAGE_HEIGHT // 2:
            for start in range(0, len(title), PAGE_HEIGHT):
                yield PageTable(title[start : start + PAGE_HEIGHT], stubs, [])
            title, head, lines = [], [], head
            keys = [(-1, number) for number in range(len(lines))]
        for row, boxes in enumerate(self._body):
            for number, line in enumerate(self._lines(boxes, band, texts)):
                lines.append(line)
                keys.append((*self._table.rows[row], row, number))
        room = PAGE_HEIGHT - len(title) - len(head)
        for page in _runs(range(len(lines)), keys, [1] * len(lines), room):
            first, *rest = lines[page.start : page.stop]
            if stubs > 1 and not (first.is_head or first.continues):
                # A label that repeats the one above it was left blank.
                labels = map(TextBox, keys[page.start][:stubs])
                first = PageLine([*labels, *first.boxes[stubs:]])
            yield PageTable(title, stubs, [*head, first, *rest])

    def _lines(self, boxes: BoxLine, band: range, texts: list[str]) -> Iterator[PageLine]:
        """The part of a line that is in `band`, on as many lines as its longest text needs."""
        stubs = self._stubs
        kept, start = boxes[:stubs], 0
        for box in boxes[stubs:]:
            span = min(start + box.span, band.stop) - max(start, band.start)
            if span > 0:
                kept.append(box._replace(span=span))
            start += box.span

        def parts(place: int, box: TextBox) -> Sequence[Text]:
            text = texts[box.text] if isinstance(box.text, int) else box.text
            found = broken(text, (_WIDEST_ROW_HEADING if place < stubs else self._room) - GAP)
            return found if len(found) > 1 else [box.text]

        stacks = [parts(place, box) for place, box in enumerate(kept)]
        for number, line in enumerate(zip_longest(*stacks, fillvalue="")):
            filled = [box._replace(text=text) for box, text in zip(kept, line, strict=True)]
            yield PageLine(filled, continues=number > 0)


def _heading_width(table: TableLayout) -> int:
    levels = zip(*table.rows, strict=True)
    return sum(max(display_width(printable(label)) for label in level) + GAP for level in levels)


def _runs(
    items: range, keys: list[_Key], sizes: list[int], room: int, level: int = 0
) -> Iterator[range]:
    """The runs of `items` that fit `room`. Items whose keys start alike stay together."""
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
    """The lines of a text, at most `width` wide. It breaks at spaces, and never before a mark."""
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


# Glossed examples

_LOADING = {
    # gb4e would otherwise change what _ and ^ mean.
    "gb4e": "\\usepackage{gb4e}\n\\noautomath\n",
    "expex": "\\usepackage{expex}\n\\lingset{everygla=,aboveglftskip=0pt}\n",
}
_SETTINGS = (
    "\\setlength{\\lineskip}{1ex}\n"
    "% Not every font has small capitals. Remove the next line if yours does.\n"
    "\\renewcommand{\\textsc}[1]{{\\footnotesize\\MakeUppercase{#1}}}\n"
)
_BEGINNING = "\\begin{document}\n"


def gloss_document(examples: Iterable[Gloss], package: str) -> Iterator[str]:
    """A document of glossed examples, with the fonts that tables have."""
    loading = _LOADING[package] + _SETTINGS + _BEGINNING
    yield _PREAMBLE.replace(_BEGINNING, loading)
    for example in examples:
        yield f"\n{example.to_latex(package)}\n"
    yield "\n\\end{document}\n"
