"""A lexeme's forms arranged in tables, as plain data that every table format draws."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby
from math import prod
from typing import TYPE_CHECKING, NamedTuple

from katr.errors import UsageError
from katr.results import Path, Result, ShownPath

if TYPE_CHECKING:
    from katr.theory import Theory

NO_FORM = "–"
EMPTY_FORM = "∅"
_MANY_COLUMNS = 6


class Cell(NamedTuple):
    """One form in a grid. It is `syncretic` if another cell of the lexeme has the same form."""

    path: Path
    form: str
    syncretic: bool

    @property
    def parts(self) -> list[str]:
        """The form as tables show it: a new column starts at each `|`."""
        return [part.strip() for part in self.form.split("|")] if self.form else [EMPTY_FORM]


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


@dataclass(frozen=True)
class Arrangement:
    """A lexeme's tables."""

    lexeme: str
    grids: tuple[Grid, ...]


def arrange(
    theory: Theory,
    results: Iterable[Result],
    show: str | None = None,
    rows: Sequence[str] = (),
    columns: Sequence[str] = (),
) -> Iterator[Arrangement]:
    """Arrange the results of `theory.generate`, one node at a time."""
    down, across = _names(rows), _names(columns)
    if down or across:
        _check_names([*down, *across], theory.shown_paths(show=show))
    return (
        _arrangement(node, forms, theory.shown_paths(node, show=show), down, across)
        for node, forms in groupby(results, lambda result: result.node)
    )


def _names(names: Sequence[str]) -> tuple[str, ...]:
    text = names if isinstance(names, str) else " ".join(names)
    return tuple(name.removeprefix("$") for name in text.replace(",", " ").split())


def _check_names(names: list[str], shown: list[ShownPath]) -> None:
    known = dict.fromkeys(each.name for path in shown for each in path.dimensions if each.name)
    for name in names:
        if name not in known:
            choices = f"they have: {', '.join(known)}" if known else "they have none"
            raise UsageError(f"the shown paths have no variable {name!r}; {choices}")
        if names.count(name) > 1:
            raise UsageError(f"{name!r} is named twice in the rows and columns")


def _arrangement(
    node: str, results: Iterable[Result], shown: list[ShownPath], rows: Path, columns: Path
) -> Arrangement:
    forms = {result.path: result.form for result in results}
    uses: dict[str, int] = {}
    for form in forms.values():
        uses[form] = uses.get(form, 0) + 1
    cells = {path: Cell(path, form, uses[form] > 1) for path, form in forms.items()}
    unplaced = dict(cells)
    grids: list[Grid] = []
    singles: list[Cell] = []
    for path in dict.fromkeys(shown):
        present = [cells[cell] for cell in _cells_of(path) if cell in cells]
        for cell in present:
            unplaced.pop(cell.path, None)
        if len(present) > 1:
            grids += [*_list_grid(singles), *_grids(path, present, rows, columns)]
            singles = []
        else:
            singles += present
    return Arrangement(node, (*grids, *_list_grid([*singles, *unplaced.values()])))


@lru_cache(maxsize=64)
def _cells_of(path: ShownPath) -> tuple[Path, ...]:
    return tuple(dict.fromkeys(path.cells()))


def _list_grid(cells: list[Cell]) -> list[Grid]:
    """Cells that stand alone share one table, each labelled with its whole path."""
    labels = tuple((" ".join(cell.path) or "<>",) for cell in cells)
    return [Grid((), ("",), (), labels, ((),), tuple((cell,) for cell in cells))] if cells else []


def _grids(path: ShownPath, cells: list[Cell], rows: Path, columns: Path) -> Iterator[Grid]:
    names = [dimension.name or "" for dimension in path.dimensions]
    down, across = _axes(path, rows, columns)
    on_axis = {names[place] for place in down + across}
    rest = [place for place, name in enumerate(names) if name not in on_axis]
    tables: dict[Path, dict[tuple[Path, Path], Cell]] = {}
    for cell in cells:
        title, row, column = (tuple(cell.path[p] for p in axis) for axis in (rest, down, across))
        tables.setdefault(title, {})[row, column] = cell

    def in_order(labels: Iterable[Path], places: list[int]) -> tuple[Path, ...]:
        ranks = [{atom: n for n, atom in enumerate(path.dimensions[p].atoms)} for p in places]
        return tuple(sorted(set(labels), key=lambda label: list(map(dict.get, ranks, label))))

    for title, table in tables.items():
        row_labels = in_order((row for row, _ in table), down)
        column_labels = in_order((column for _, column in table), across)
        yield Grid(
            title,
            tuple(names[place] for place in down),
            tuple(names[place] for place in across),
            row_labels,
            column_labels,
            tuple(tuple(table.get((r, c)) for c in column_labels) for r in row_labels),
        )


def _axes(path: ShownPath, rows: Path, columns: Path) -> tuple[list[int], list[int]]:
    """The places in `path` that go down and across. Any others make separate tables."""
    places: dict[str, int] = {}
    for place, dimension in enumerate(path.dimensions):
        if dimension.name:
            places.setdefault(dimension.name, place)
    free = [place for place in places.values() if len(path.dimensions[place].atoms) > 1]
    down, across = ([places[name] for name in axis if name in places] for axis in (rows, columns))
    if down or across:
        others = [place for place in free if place not in down + across]
        return down or others, across or others

    groups = [list(g) for _, g in groupby(free, lambda p: sum(m <= p for m in path.marks))]
    if 1 < len(groups) < len(free):
        across, down = sorted(groups[-2:], key=len)
    else:
        # As grammars print them: person and number down, tense across.
        cut = -2 if len(free) > 2 else -1
        down, across = free[cut:], free[:cut][-1:]
    height, width = (prod(len(path.dimensions[p].atoms) for p in axis) for axis in (down, across))
    return (across, down) if width > max(height, _MANY_COLUMNS) else (down, across)


class Box(NamedTuple):
    """A piece of text as a table prints it, `span` columns wide."""

    text: str
    span: int = 1
    cell: Cell | None = None


class Sheet(NamedTuple):
    """A grid as lines of boxes. Each line starts with `stubs` labels, blank where they repeat."""

    stubs: int
    head: list[list[Box]]
    body: list[list[Box]]


def sheet(grid: Grid) -> Sheet:
    """Lay a grid out, with a column for each part of a form."""
    stubs = len(grid.row_names)
    spans = [
        max(len(cell.parts) if cell else 1 for cell in column)
        for column in zip(*grid.cells, strict=True)
    ]
    head = []
    for level in range(len(grid.column_names)):
        runs = groupby(range(len(spans)), [c[: level + 1] for c in grid.columns].__getitem__)
        labels = [Box(label[-1], sum(spans[c] for c in run)) for label, run in runs]
        head.append([Box("")] * stubs + labels)
    body = []
    above: Path = ()
    for row, cells in zip(grid.rows, grid.cells, strict=True):
        line = [Box("" if row[: n + 1] == above[: n + 1] else row[n]) for n in range(stubs)]
        for cell, span in zip(cells, spans, strict=True):
            parts = cell.parts if cell else [NO_FORM]
            line += [Box(part, 1, cell) for part in parts] + [Box("")] * (span - len(parts))
        body.append(line)
        above = row
    return Sheet(stubs, head, body)
