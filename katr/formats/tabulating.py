"""Every format of tables gets its lexemes here, one at a time, each with its layout.

Thousands of lexemes share a few layouts. So a format prepares its drawing once for a layout, with
numbers in place of the lexeme's *texts*, and for each lexeme only escapes those and fills them in.
The texts are the lexeme's heading, and then the *parts* of its cells: a `|` in a form starts a new
part, which gets a column of its own.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import chain, count, groupby, islice, repeat, zip_longest
from operator import itemgetter
from typing import NamedTuple, TypeVar

from katr.errors import QueryError
from katr.formats._cells import split_lexemes
from katr.formats._stencils import Gap, Ruler
from katr.formats.layout import (
    BoxLine,
    Layout,
    PlacedCell,
    Text,
    axis_wishes,
    labelled,
    lay_out,
)
from katr.formats.request import ExportRequest
from katr.results import Path
from katr.runtime.labels import Labels
from katr.runtime.lexemes import Headword
from katr.text.columns import GAP
from katr.text.display import for_column, printable
from katr.vm._machine import LineWriter, Source
from katr.vm.lines import Field, Line

# The number of a lexeme's heading among its texts.
HEADING = 0
EMPTY_FORM = "∅"
BETWEEN_FORMS = " / "
# The drawings are all dropped when their layouts have more cells than this.
MOST_KEPT_CELLS = 30_000

Drawing = TypeVar("Drawing")
# All the forms of each cell that has more than one, by the cell's number.
Variants = dict[int, tuple[str, ...]]


class TabulatedLexeme(NamedTuple):
    """A lexeme's forms and texts. `forms` has the first form of each cell."""

    name: str
    forms: Sequence[str]
    variants: Variants
    texts: list[str]
    headword: Headword | None = None

    def forms_of(self, cell: int) -> tuple[str, ...]:
        return self.variants.get(cell) or (self.forms[cell],)

    def syncretism(self) -> list[bool]:
        """A flag for each cell, which says whether another cell has one of its forms too."""
        forms, variants = self.forms, self.variants
        if not variants and len(set(forms)) == len(forms):
            return [False] * len(forms)
        uses = Counter(forms)
        if variants:
            uses.update(chain.from_iterable(several[1:] for several in variants.values()))
        flags = [uses[form] > 1 for form in forms]
        for cell, several in variants.items():
            flags[cell] = any(uses[form] > 1 for form in several)
        return flags


def laid_out(
    request: ExportRequest, prepare: Callable[[Layout], Drawing], *, with_labels: bool = True
) -> Iterator[tuple[Drawing, TabulatedLexeme]]:
    """The lexemes that have forms, each after the drawing that `prepare` made of its layout.

    A request that cannot be met is refused at once, before anything is written.
    """
    request, errors = request.with_cell_errors()
    engine = request.theory.engine
    rows = _GeneratedRows(request)
    branches = engine.show_branches(request.selection.show)
    headwords = engine.headwords(request.citation, errors.report)
    labels = Labels(engine.declarations.labels)
    wishes = axis_wishes(request.rows, request.columns, labels, branches.paths())

    def lexemes() -> Iterator[tuple[Drawing, TabulatedLexeme]]:
        drawings: dict[Hashable, Drawing] = {}
        known_cells: dict[bytes, _CellsOfRows] = {}
        kept_cells = 0
        chosen: tuple[int, ...] = ()
        no_variants: Variants = {}
        for name, key, forms in rows.segmented(errors.report) if request.segmented else rows:
            cells = known_cells.get(key) or _CellsOfRows(rows.paths(key))
            forms, variants = cells.gather(forms) if cells.repeated else (forms, no_variants)
            parts, pattern = split_forms(forms, variants)
            if branches.have_conditions or not chosen:
                chosen = branches.chosen(name)
            kind = chosen, key, pattern
            drawing = drawings.get(kind)
            if drawing is None:
                if kept_cells > MOST_KEPT_CELLS:
                    drawings, known_cells, kept_cells = {}, {}, 0
                layout = lay_out(pattern.cells(cells.paths), branches.paths(chosen), wishes)
                if with_labels:
                    layout = [labelled(table, labels) for table in layout]
                drawing = drawings[kind] = prepare(layout)
                known_cells[key] = cells
                kept_cells += len(parts) + sum(len(t.rows) * len(t.columns) for t in layout)
            headword = headwords.of(name) if headwords.are_declared else None
            heading = heading_of(headword) if headword else name
            yield drawing, TabulatedLexeme(name, forms, variants, [heading, *parts], headword)
        errors.raise_held()

    return lexemes()


# From the machine's rows to cells


class _GeneratedRows:
    """The rows of each lexeme: its name, a short key that stands for their paths, and the forms."""

    def __init__(self, request: ExportRequest) -> None:
        self._theory = request.theory
        self._numbers: dict[Path, int] = {}
        self._paths: list[Path] = []
        # No name or form can hold a NUL.
        line: Line = [Field(Source.NODE), "\0", Field(self._key_of), "\0", Field(Source.FORM), "\0"]
        writer = LineWriter(line)
        blocks = map(writer.write, request.blocks(writer.style, lambda rows: rows))
        self._runs = chain.from_iterable(map(split_lexemes, map(bytes, blocks)))

    def __iter__(self) -> Iterator[tuple[str, bytes, list[str]]]:
        for name, runs in groupby(self._runs, itemgetter(0)):
            # A large paradigm comes in several blocks.
            (_, key, forms), *others = runs
            for _, more_key, more_forms in others:
                key += more_key
                forms += more_forms
            yield name, key, forms

    def segmented(
        self, on_error: Callable[[QueryError], None]
    ) -> Iterator[tuple[str, bytes, list[str]]]:
        """The same rows, with hyphens between the morphs of the forms."""
        from katr.glossing.cutting import FormCutter

        cutter = FormCutter(self._theory)
        for name, key, forms in self:
            yield name, key, cutter.hyphenated(name, self.paths(key), forms, on_error)

    def paths(self, key: bytes) -> list[Path]:
        return [self._paths[int(number)] for number in key.split()]

    def _key_of(self, path: Path) -> str:
        if path not in self._numbers:
            self._numbers[path] = len(self._paths)
            self._paths.append(path)
        return f"{self._numbers[path]} "


class _CellsOfRows:
    """The cells that a series of rows stands for. Rows with one path are one cell."""

    def __init__(self, row_paths: list[Path]) -> None:
        by_path: dict[Path, list[int]] = {}
        for row, path in enumerate(row_paths):
            by_path.setdefault(path, []).append(row)
        self.paths = list(by_path)
        self._first_rows = [rows[0] for rows in by_path.values()]
        self.repeated = [(cell, rows) for cell, rows in enumerate(by_path.values()) if rows[1:]]

    def gather(self, forms: list[str]) -> tuple[list[str], Variants]:
        """The first form of each cell and the variants, given the form of each row."""
        variants: Variants = {}
        form_of = forms.__getitem__
        for cell, rows in self.repeated:
            # Two #show paths that name one cell give its forms twice.
            distinct = dict.fromkeys(map(form_of, rows))
            if len(distinct) > 1:
                variants[cell] = tuple(distinct)
        return list(map(form_of, self._first_rows)), variants


# From cells to texts


def heading_of(headword: Headword) -> str:
    """A lexeme's heading. It has the node's name, which queries use, unless that would repeat."""
    node, lemma, gloss = headword
    rest = []
    if lemma and node.casefold() not in (lemma.casefold(), gloss.casefold()):
        rest.append(f"({node})")
    if gloss:
        rest.append(f"‘{gloss}’")
    # A right-to-left lemma would turn the whole line.
    return " ".join([for_column(lemma or node), *rest]) if rest else lemma or node


class PartPattern(NamedTuple):
    """The pattern of a lexeme's parts is all that its layout depends on in its forms.

    Both fields are empty in the usual case, where each cell is one part with some text.
    """

    bars: tuple[int, ...]  # for each cell
    is_filled: tuple[bool, ...]  # for each part

    def cells(self, paths: Iterable[Path]) -> list[PlacedCell]:
        """The cells that have these paths, each with the numbers of its parts among the texts."""
        numbered = zip(count(HEADING + 1), self.is_filled or repeat(True))
        parts: Iterator[Text] = (number if is_filled else "" for number, is_filled in numbered)
        return [
            PlacedCell(path, number, tuple(islice(parts, bars + 1)))
            for number, path, bars in zip(count(), paths, self.bars or repeat(0))
        ]


def split_forms(forms: Sequence[str], variants: Variants) -> tuple[list[str], PartPattern]:
    """The parts of all the cells, and their pattern."""
    if variants:
        forms = list(forms)
        for cell, several in variants.items():
            forms[cell] = _together(several)
    if not all(forms):
        forms = [form or EMPTY_FORM for form in forms]
    bars: tuple[int, ...] = ()
    if "|" in "".join(forms):
        bars = tuple(map(str.count, forms, repeat("|")))
        forms = "|".join(forms).split("|")
    parts = list(map(str.strip, forms))
    return parts, PartPattern(bars, () if all(parts) else tuple(map(bool, parts)))


def _together(forms: Sequence[str]) -> str:
    """One text for a cell's several forms, with a `|` between its columns."""
    text = BETWEEN_FORMS.join([form or EMPTY_FORM for form in forms])
    return "|".join(map(BETWEEN_FORMS.join, parts_by_column(forms))) if "|" in text else text


def parts_by_column(forms: Sequence[str]) -> list[Sequence[str]]:
    """The parts that a cell's forms have in each column. One that all have is given once."""
    parts = ([part.strip() for part in form.split("|")] for form in forms)
    return [
        column[:1] if len(set(column)) == 1 else [part or EMPTY_FORM for part in column]
        for column in zip_longest(*parts, fillvalue="")
    ]


# Escaping and measuring texts


def printable_texts(texts: list[str]) -> list[str]:
    return texts if "".join(texts).isprintable() else list(map(printable, texts))


def escaped(texts: list[str], escape: Callable[[str], str]) -> list[str]:
    """The texts, printable and escaped. `escape` gets them all at once, as lines."""
    texts = printable_texts(texts)
    lines = "\n".join(texts)
    changed = escape(lines)
    return texts if changed == lines else changed.split("\n")


def gaps_of(line: BoxLine) -> Iterator[Gap]:
    start = 0
    for text, span, _ in line:
        yield Gap(printable(text) if isinstance(text, str) else text, start, start := start + span)


def ruler_of(head: list[BoxLine], body: list[BoxLine]) -> Ruler:
    """A ruler for a table's columns. It counts letters, and includes the gap after each column."""
    # Spanning labels come last, as they need only what their columns do not already give.
    lines = chain(body, reversed(head))
    return Ruler(chain.from_iterable(map(gaps_of, lines)), GAP)
