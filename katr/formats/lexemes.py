"""Generated forms, a lexeme at a time, each with its layout.

Thousands of lexemes share a few layouts. So a format prepares its drawing once for a layout, and
for a lexeme only escapes the texts and fills them in.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import count, islice, repeat
from typing import NamedTuple, TypeVar

from katr.formats.cells import LexemeCells
from katr.formats.placing import Layout, Spot, Text, axis_names, check_axis_names, lay_out
from katr.formats.request import Request
from katr.results import Path
from katr.text.display import printable
from katr.theory import show_branches

EMPTY_FORM = "∅"
# The number of a lexeme's name among its texts.
NAME = 0
# The layouts are all dropped when they have more cells than this.
MOST_KEPT_CELLS = 30_000

Drawing = TypeVar("Drawing")


class Lexeme(NamedTuple):
    """`texts` are what tables show of it: its name, and then the parts of its forms."""

    name: str
    forms: Sequence[str]
    texts: list[str]


class Parting(NamedTuple):
    """All that a layout depends on in a lexeme's forms. Most often both are empty."""

    bars: tuple[int, ...]  # for each form
    is_filled: tuple[bool, ...]  # for each part


def split_forms(forms: Sequence[str]) -> tuple[list[str], Parting]:
    """The parts of all the forms. A new one starts at each `|`."""
    if not all(forms):
        forms = [form or EMPTY_FORM for form in forms]
    bars: tuple[int, ...] = ()
    if "|" in "".join(forms):
        bars = tuple(map(str.count, forms, repeat("|")))
        forms = "|".join(forms).split("|")
    parts = list(map(str.strip, forms))
    return parts, Parting(bars, () if all(parts) else tuple(map(bool, parts)))


def spots_of(paths: Iterable[Path], parting: Parting) -> Iterator[Spot]:
    numbered = zip(count(NAME + 1), parting.is_filled or repeat(True))
    parts: Iterator[Text] = (number if is_filled else "" for number, is_filled in numbered)
    for form, path, bars in zip(count(), paths, parting.bars or repeat(0)):
        yield Spot(path, form, tuple(islice(parts, bars + 1)))


def laid_out(
    request: Request, prepare: Callable[[Layout], Drawing]
) -> Iterator[tuple[Drawing, Lexeme]]:
    """Each lexeme that has a form, after what `prepare` has made of its layout."""
    cells = LexemeCells(request)
    branches = show_branches(request.theory, request.selection.get("show"))
    rows, columns = axis_names(request.rows), axis_names(request.columns)
    check_axis_names([*rows, *columns], branches.paths())

    def lexemes() -> Iterator[tuple[Drawing, Lexeme]]:
        drawings: dict[Hashable, Drawing] = {}
        kept_cells = 0
        chosen: tuple[int, ...] = ()
        for name, key, forms in cells:
            parts, parting = split_forms(forms)
            if branches.have_conditions or not chosen:
                chosen = branches.chosen(name)
            kind = chosen, key, parting
            drawing = drawings.get(kind)
            if drawing is None:
                if kept_cells > MOST_KEPT_CELLS:
                    drawings, kept_cells = {}, 0
                spots = list(spots_of(cells.paths(key), parting))
                layout = lay_out(spots, branches.paths(chosen), rows, columns)
                drawing = drawings[kind] = prepare(layout)
                kept_cells += len(parts) + sum(len(t.rows) * len(t.columns) for t in layout)
            yield drawing, Lexeme(name, forms, [name, *parts])

    return lexemes()


def syncretism(layout: Layout) -> Callable[[Sequence[str]], list[bool]]:
    """A function that tells, of each of a lexeme's forms, whether another cell has it too."""
    # A path that is shown twice is one cell.
    cells = {spot.form for table in layout for spot in table.spots}

    def syncretic(forms: Sequence[str]) -> list[bool]:
        if len(set(forms)) == len(cells):
            return [False] * len(forms)
        uses = Counter(map(forms.__getitem__, cells))
        return [uses[form] > 1 for form in forms]

    return syncretic


def printable_texts(texts: list[str]) -> list[str]:
    return texts if "".join(texts).isprintable() else list(map(printable, texts))


def escaped(texts: list[str], escape: Callable[[str], str]) -> list[str]:
    """`texts`, printable and escaped. `escape` gets them all at once, as lines."""
    texts = printable_texts(texts)
    lines = "\n".join(texts)
    changed = escape(lines)
    return texts if changed == lines else changed.split("\n")
