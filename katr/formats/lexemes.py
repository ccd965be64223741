"""Generated forms, a lexeme at a time, each with its layout.

Thousands of lexemes share a few layouts. So a format prepares its drawing once for a layout, and
for a lexeme only escapes the texts and fills them in.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import chain, count, islice, repeat
from typing import NamedTuple, TypeVar

from katr.formats.cells import LexemeCells
from katr.formats.headwords import heading_of
from katr.formats.placing import (
    Layout,
    Spot,
    Text,
    Wishes,
    axis_names,
    check_axis_names,
    labelled,
    lay_out,
)
from katr.formats.request import Request
from katr.formats.variants import EMPTY_FORM, RowCells, Variants, together
from katr.results import Path
from katr.runtime.labels import Labels
from katr.runtime.lexemes import Headword
from katr.text.display import printable

# The number of a lexeme's heading among its texts.
HEADING = 0
# The layouts are all dropped when they have more cells than this.
MOST_KEPT_CELLS = 30_000

Drawing = TypeVar("Drawing")


class Lexeme(NamedTuple):
    """`forms` has the first form of each cell.

    `texts` are what tables show of it: its heading, and then the parts of its cells.
    """

    name: str
    forms: Sequence[str]
    variants: Variants
    texts: list[str]
    headword: Headword | None = None

    def forms_of(self, cell: int) -> tuple[str, ...]:
        return self.variants.get(cell) or (self.forms[cell],)


class Parting(NamedTuple):
    """All that a layout depends on in a lexeme's forms. Most often both are empty."""

    bars: tuple[int, ...]  # for each cell
    is_filled: tuple[bool, ...]  # for each part


def split_forms(forms: Sequence[str], variants: Variants) -> tuple[list[str], Parting]:
    """The parts of all the cells. A new one starts at each `|`."""
    if variants:
        forms = list(forms)
        for cell, several in variants.items():
            forms[cell] = together(several)
    if not all(forms):
        forms = [form or EMPTY_FORM for form in forms]
    bars: tuple[int, ...] = ()
    if "|" in "".join(forms):
        bars = tuple(map(str.count, forms, repeat("|")))
        forms = "|".join(forms).split("|")
    parts = list(map(str.strip, forms))
    return parts, Parting(bars, () if all(parts) else tuple(map(bool, parts)))


def spots_of(paths: Iterable[Path], parting: Parting) -> Iterator[Spot]:
    numbered = zip(count(HEADING + 1), parting.is_filled or repeat(True))
    parts: Iterator[Text] = (number if is_filled else "" for number, is_filled in numbered)
    for form, path, bars in zip(count(), paths, parting.bars or repeat(0)):
        yield Spot(path, form, tuple(islice(parts, bars + 1)))


def laid_out(
    request: Request, prepare: Callable[[Layout], Drawing]
) -> Iterator[tuple[Drawing, Lexeme]]:
    """Each lexeme that has a form, after what `prepare` has made of its labelled layout."""
    return laid_out_by_atoms(request, lambda _, shown: prepare(shown))


def laid_out_by_atoms(
    request: Request, prepare: Callable[[Layout, Layout], Drawing]
) -> Iterator[tuple[Drawing, Lexeme]]:
    """`prepare` gets the layout with atoms for headings, and the same with labels."""
    request, errors = request.with_cell_errors()
    generated = LexemeCells(request)
    branches = request.theory.engine.show_branches(request.selection.get("show"))
    headwords = request.theory.engine.headwords(request.citation, errors.report)
    labels = Labels(request.theory.engine.declarations.labels)
    wishes = Wishes(axis_names(request.rows), axis_names(request.columns), labels.combinations)
    check_axis_names([*wishes.rows, *wishes.columns], branches.paths())
    rows: Iterable[tuple[str, bytes, list[str]]] = generated
    if request.segmented:
        from katr.glossing.cutting import FormCutter

        cutter = FormCutter(request.theory)
        rows = (
            (name, key, cutter.hyphenated(name, generated.paths(key), forms, errors.report))
            for name, key, forms in generated
        )

    def lexemes() -> Iterator[tuple[Drawing, Lexeme]]:
        drawings: dict[Hashable, Drawing] = {}
        known_cells: dict[bytes, RowCells] = {}
        kept_cells = 0
        chosen: tuple[int, ...] = ()
        no_variants: Variants = {}
        for name, key, forms in rows:
            cells = known_cells.get(key) or RowCells(generated.paths(key))
            variants = no_variants
            if cells.repeated:
                forms, variants = cells.gather(forms)
            parts, parting = split_forms(forms, variants)
            if branches.have_conditions or not chosen:
                chosen = branches.chosen(name)
            kind = chosen, key, parting
            drawing = drawings.get(kind)
            if drawing is None:
                if kept_cells > MOST_KEPT_CELLS:
                    drawings, known_cells, kept_cells = {}, {}, 0
                spots = list(spots_of(cells.paths, parting))
                layout = lay_out(spots, branches.paths(chosen), wishes)
                drawing = drawings[kind] = prepare(
                    layout, [labelled(table, labels) for table in layout]
                )
                known_cells[key] = cells
                kept_cells += len(parts) + sum(len(t.rows) * len(t.columns) for t in layout)
            headword = headwords.of(name) if headwords.are_declared else None
            heading = heading_of(headword) if headword else name
            yield drawing, Lexeme(name, forms, variants, [heading, *parts], headword)
        errors.raise_held()

    return lexemes()


def syncretism(lexeme: Lexeme) -> list[bool]:
    """For each cell, whether another cell has one of its forms too."""
    forms, variants = lexeme.forms, lexeme.variants
    if not variants and len(set(forms)) == len(forms):
        return [False] * len(forms)
    uses = Counter(forms)
    if variants:
        uses.update(chain.from_iterable(several[1:] for several in variants.values()))
    flags = [uses[form] > 1 for form in forms]
    for cell, several in variants.items():
        flags[cell] = any(uses[form] > 1 for form in several)
    return flags


def printable_texts(texts: list[str]) -> list[str]:
    return texts if "".join(texts).isprintable() else list(map(printable, texts))


def escaped(texts: list[str], escape: Callable[[str], str]) -> list[str]:
    """`texts`, printable and escaped. `escape` gets them all at once, as lines."""
    texts = printable_texts(texts)
    lines = "\n".join(texts)
    changed = escape(lines)
    return texts if changed == lines else changed.split("\n")
