"""A lexeme's forms arranged in tables, as plain data."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import NamedTuple

from katr.formats.headwords import heading_of
from katr.formats.lexemes import Lexeme, Parting, split_forms, spots_of, syncretism
from katr.formats.placing import Layout, Table
from katr.formats.terminal import draw_tables
from katr.formats.variants import Variants
from katr.results import Path
from katr.runtime.lexemes import Headword


class Cell(NamedTuple):
    """A cell and its first form. It is `syncretic` if another cell has one of its forms too."""

    path: Path
    form: str
    syncretic: bool

    @property
    def forms(self) -> tuple[str, ...]:
        """All its forms, in written order."""
        return (self.form,)

    @property
    def parts(self) -> list[str]:
        """The cell as tables show it: a new column starts at each `|`."""
        return _parts_of([self])[0]


class _CellOfVariants(Cell):
    """The further forms are no field, so that it unpacks and compares as any `Cell` does."""

    _further: tuple[str, ...] = ()

    @property
    def forms(self) -> tuple[str, ...]:
        return (self.form, *self._further)

    def __repr__(self) -> str:
        return f"{repr(Cell(*self)).removesuffix(')')}, forms={self.forms!r})"


class Grid(NamedTuple):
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

    @property
    def labelled(self) -> Grid:
        """The grid as tables show it, with the text of #label in place of its headings' atoms."""
        return self


class _GridWithLabels(Grid):
    """The labels are no field, so that it unpacks and compares as any `Grid` does."""

    _labelled: Grid | None = None

    @property
    def labelled(self) -> Grid:
        return self._labelled or self

    def __repr__(self) -> str:
        return repr(Grid(*self))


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


def draw_paradigm(paradigm: Paradigm, *, width: int | None = None, color: bool = False) -> str:
    """A lexeme's tables. One that is wider than `width` is cut into bands of columns."""
    layout, texts, _ = _take_apart(paradigm)
    return draw_tables(layout, texts, width, color)


def arranger(layout: Layout, labelled: Layout) -> Callable[[Lexeme], tuple[Grid, ...]]:
    def grids(lexeme: Lexeme) -> tuple[Grid, ...]:
        forms, variants, flags = lexeme.forms, lexeme.variants, syncretism(lexeme)

        def grid(table: Table, shown: Table) -> Grid:
            rows = [
                [spot and Cell(spot.path, forms[spot.form], flags[spot.form]) for spot in row]
                for row in table.cells
            ]
            if variants:
                _add_variants(rows, table, variants)
            cells = tuple(map(tuple, rows))
            if shown is table:
                return Grid(*table[:-1], cells)
            made = _GridWithLabels(*table[:-1], cells)
            made._labelled = Grid(*shown[:-1], cells)
            return made

        return tuple(map(grid, layout, labelled))

    return grids


def _add_variants(rows: list[list[Cell | None]], table: Table, variants: Variants) -> None:
    for row, spots in zip(rows, table.cells, strict=True):
        for column, (plain, spot) in enumerate(zip(row, spots, strict=True)):
            if plain and spot and spot.form in variants:
                cell = row[column] = _CellOfVariants(*plain)
                cell._further = variants[spot.form][1:]


def _parts_of(cells: list[Cell]) -> tuple[list[str], Parting]:
    variants = {number: cell.forms for number, cell in enumerate(cells) if len(cell.forms) > 1}
    return split_forms([cell.form for cell in cells], variants)


def _take_apart(paradigm: Paradigm) -> tuple[Layout, list[str], list[Cell]]:
    """Its layout, its texts and its cells by number, so that a format can draw it."""
    grids = [grid.labelled for grid in paradigm.grids]
    cells = [cell for grid in grids for row in grid.cells for cell in row if cell]
    parts, parting = _parts_of(cells)
    spots = spots_of([cell.path for cell in cells], parting)

    def table(grid: Grid) -> Table:
        rows = (tuple([cell and next(spots) for cell in row]) for row in grid.cells)
        return Table(*grid[:-1], tuple(rows))

    heading = heading_of(Headword(paradigm.lexeme, paradigm.lemma, paradigm.gloss))
    return list(map(table, grids)), [heading, *parts], cells
