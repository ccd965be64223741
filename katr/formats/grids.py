"""A Python program gets a lexeme's tables as plain data, which draws itself at a prompt."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import partial
from itertools import starmap
from typing import NamedTuple

from katr.arguments import strings
from katr.errors import QueryError
from katr.formats.layout import Layout, TableLayout, labelled
from katr.formats.request import ExportRequest
from katr.formats.tabulating import PartPattern, TabulatedLexeme, heading_of, laid_out, split_forms
from katr.formats.terminal import draw_tables
from katr.results import Path
from katr.runtime.catalogue import shared_lemma_error
from katr.runtime.labels import Labels
from katr.runtime.lexemes import Headword
from katr.runtime.selection import Selection
from katr.theory import Theory


class Cell(NamedTuple):
    """A cell of a paradigm. `forms` are all its forms in written order, and `form` is the first.

    It is `syncretic` if another cell has one of its forms too.
    """

    path: Path
    form: str
    syncretic: bool
    forms: tuple[str, ...]

    @property
    def parts(self) -> list[str]:
        """The cell as tables show it: a new column starts at each `|`."""
        return _parts_of([self])[0]


@dataclass(frozen=True)
class Grid:
    """One table. `cells[r][c]` is at `rows[r]` and `columns[c]`, and None if it has no value.

    `title` has the atoms that all its cells share. A row or column has one label for each of
    `row_names` or `column_names`.
    """

    title: Path
    row_names: tuple[str, ...]
    column_names: tuple[str, ...]
    rows: tuple[Path, ...]
    columns: tuple[Path, ...]
    cells: tuple[tuple[Cell | None, ...], ...]
    _labelled: Grid | None = field(default=None, repr=False, compare=False)

    @property
    def labelled(self) -> Grid:
        """The grid as tables show it, with the text of #label in place of its headings' atoms."""
        return self._labelled or self


@dataclass(frozen=True, repr=False)
class Paradigm:
    """A lexeme's tables. It prints as text, and Jupyter shows it as HTML.

    `lemma`, `gloss`, `title` and `language` are empty unless the theory declares them.
    """

    lexeme: str
    grids: tuple[Grid, ...]
    _: KW_ONLY
    lemma: str = ""
    gloss: str = ""
    title: str = ""
    language: str = ""

    def __repr__(self) -> str:
        return draw_paradigm(self)

    def _repr_html_(self) -> str:
        from katr.formats.html import notebook_html

        layout, texts, cells = _take_apart(self)
        syncretic = [cell.syncretic for cell in cells]
        return notebook_html(layout, texts, syncretic, self.title, self.language)


def paradigm(
    theory: Theory,
    node: str,
    *,
    show: str | None = None,
    rows: Sequence[str] = (),
    columns: Sequence[str] = (),
    segmented: bool = False,
    on_error: Callable[[QueryError], None] | None = None,
) -> Paradigm:
    """The tables of one node.

    Args:
        theory: From `katr.load` or `katr.compile`.
        node: Its name or its lemma.
        show: Paths such as `<$a $b> <c>`, in place of the theory's #show.
        rows: The variables of the #show paths that go down a table.
        columns: The variables that go across.
        segmented: Whether to put hyphens between the morphs of each form.
        on_error: Gets each node's first loop, limit or tie, as in `Theory.generate`.
    """
    named = theory.engine.nodes_named(node) or [node]
    if len(named) > 1:
        raise shared_lemma_error(node, named)
    found = paradigms(
        theory, named, show=show, rows=rows, columns=columns, segmented=segmented, on_error=on_error
    )
    return [*found, Paradigm(named[0], ())][0]


def paradigms(
    theory: Theory,
    nodes: Iterable[str] | None = None,
    *,
    show: str | None = None,
    rows: Sequence[str] = (),
    columns: Sequence[str] = (),
    segmented: bool = False,
    on_error: Callable[[QueryError], None] | None = None,
) -> Iterator[Paradigm]:
    """The tables of each node that has a form.

    Args:
        theory: From `katr.load` or `katr.compile`.
        nodes: One node's name or several. By default, all lexemes.
        show: Paths such as `<$a $b> <c>`, in place of the theory's #show.
        rows: The variables of the #show paths that go down a table.
        columns: The variables that go across.
        segmented: Whether to put hyphens between the morphs of each form.
        on_error: Gets each node's first loop, limit or tie, as in `Theory.generate`.
    """
    request = ExportRequest(
        theory,
        Selection(nodes, show, on_error=on_error),
        rows=strings(rows),
        columns=strings(columns),
        segmented=segmented,
    )
    declared = theory.engine.declarations

    def made(maker: _GridMaker, lexeme: TabulatedLexeme) -> Paradigm:
        node, lemma, gloss = lexeme.headword or (lexeme.name, "", "")
        title, language = declared.title, declared.language
        return Paradigm(
            node, maker.grids(lexeme), lemma=lemma, gloss=gloss, title=title, language=language
        )

    prepare = partial(_GridMaker, labels=Labels(declared.labels))
    return starmap(made, laid_out(request, prepare, with_labels=False))


class _GridMaker:
    """A maker fills the tables of one layout with each lexeme's cells."""

    def __init__(self, layout: Layout, labels: Labels) -> None:
        self._tables = [(table, labelled(table, labels)) for table in layout]
        paths = {cell.number: cell.path for table in layout for cell in table.filled_cells}
        self._paths = [paths[number] for number in range(len(paths))]

    def grids(self, lexeme: TabulatedLexeme) -> tuple[Grid, ...]:
        all_forms: list[tuple[str, ...]] = list(zip(lexeme.forms))
        for number, several in lexeme.variants.items():
            all_forms[number] = several
        cells = list(map(Cell, self._paths, lexeme.forms, lexeme.syncretism(), all_forms))

        def grid(table: TableLayout, shown: TableLayout) -> Grid:
            rows = [tuple([placed and cells[placed.number] for placed in r]) for r in table.cells]
            with_labels = None if shown is table else Grid(*shown[:-1], tuple(rows))
            return Grid(*table[:-1], tuple(rows), with_labels)

        return tuple(starmap(grid, self._tables))


def draw_paradigm(paradigm: Paradigm, *, width: int | None = None, color: bool = False) -> str:
    """A lexeme's tables as text. One that is wider than `width` is cut into bands of columns."""
    layout, texts, _ = _take_apart(paradigm)
    return draw_tables(layout, texts, width, color)


def _take_apart(paradigm: Paradigm) -> tuple[Layout, list[str], list[Cell]]:
    """A paradigm's layout, its texts and its cells by number, so that a format can draw it."""
    grids = [grid.labelled for grid in paradigm.grids]
    cells = [cell for grid in grids for row in grid.cells for cell in row if cell]
    parts, pattern = _parts_of(cells)
    placed = iter(pattern.cells(cell.path for cell in cells))

    def table(grid: Grid) -> TableLayout:
        rows = tuple(tuple([cell and next(placed) for cell in row]) for row in grid.cells)
        names = grid.row_names, grid.column_names
        return TableLayout(grid.title, *names, grid.rows, grid.columns, rows)

    heading = heading_of(Headword(paradigm.lexeme, paradigm.lemma, paradigm.gloss))
    return list(map(table, grids)), [heading, *parts], cells


def _parts_of(cells: list[Cell]) -> tuple[list[str], PartPattern]:
    variants = {number: cell.forms for number, cell in enumerate(cells) if len(cell.forms) > 1}
    return split_forms([cell.form for cell in cells], variants)
