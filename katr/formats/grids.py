"""A lexeme's forms arranged in tables, as plain data."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from katr.formats.lexemes import Lexeme, split_forms, spots_of, syncretism
from katr.formats.placing import Layout, Table
from katr.formats.terminal import draw_tables
from katr.results import Path


class Cell(NamedTuple):
    """One form in a grid. It is `syncretic` if another cell of the lexeme has the same form."""

    path: Path
    form: str
    syncretic: bool

    @property
    def parts(self) -> list[str]:
        """The form as tables show it: a new column starts at each `|`."""
        return split_forms([self.form])[0]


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


@dataclass(frozen=True, repr=False)
class Paradigm:
    """A lexeme's tables. It prints as text, and Jupyter shows it as HTML."""

    lexeme: str
    grids: tuple[Grid, ...]

    def __repr__(self) -> str:
        return draw_paradigm(self)

    def _repr_html_(self) -> str:
        from katr.formats.html import notebook_html

        layout, texts, cells = _take_apart(self)
        return notebook_html(layout, texts, [cell.syncretic for cell in cells])


def draw_paradigm(paradigm: Paradigm, *, width: int | None = None, color: bool = False) -> str:
    """A lexeme's tables. One that is wider than `width` is cut into bands of columns."""
    layout, texts, _ = _take_apart(paradigm)
    return draw_tables(layout, texts, width, color)


def arranger(layout: Layout) -> Callable[[Lexeme], tuple[Grid, ...]]:
    syncretic = syncretism(layout)

    def grids(lexeme: Lexeme) -> tuple[Grid, ...]:
        forms, flags = lexeme.forms, syncretic(lexeme.forms)

        def grid(table: Table) -> Grid:
            cells = (
                tuple(
                    [spot and Cell(spot.path, forms[spot.form], flags[spot.form]) for spot in row]
                )
                for row in table.cells
            )
            return Grid(*table[:-1], tuple(cells))

        return tuple(map(grid, layout))

    return grids


def _take_apart(paradigm: Paradigm) -> tuple[Layout, list[str], list[Cell]]:
    """Its layout, its texts and its cells by number, so that a format can draw it."""
    cells = [cell for grid in paradigm.grids for row in grid.cells for cell in row if cell]
    parts, parting = split_forms([cell.form for cell in cells])
    spots = spots_of([cell.path for cell in cells], parting)

    def table(grid: Grid) -> Table:
        rows = (tuple([cell and next(spots) for cell in row]) for row in grid.cells)
        return Table(*grid[:-1], tuple(rows))

    return list(map(table, paradigm.grids)), [paradigm.lexeme, *parts], cells
