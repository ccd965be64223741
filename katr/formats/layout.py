"""A *layout* says where a lexeme's cells go in its tables, whatever their forms are.

Each #show path gives one table or several: some of its variables go down, some go across, and the
others make the titles. Every format of tables draws the lines of boxes that a table gives.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import compress, groupby, product
from math import prod
from operator import itemgetter
from typing import NamedTuple

from katr.errors import UsageError
from katr.results import Path, ShownPath
from katr.runtime.labels import Labels

NO_FORM = "–"
# The `row_names` of a table that lists cells by their whole paths.
LIST_NAMES = ("",)
_MANY_COLUMNS = 6
# Layouts that differ by a few missing cells have the same labels, so formats keep them escaped.
MOST_KEPT_LABELS = 4096

# Text that is the same for all lexemes of a layout, or the number of one of a lexeme's own texts.
Text = str | int


class PlacedCell(NamedTuple):
    """A cell in a layout, with its number among the lexeme's cells and a text for each part."""

    path: Path
    number: int
    parts: tuple[Text, ...]


class TextBox(NamedTuple):
    """A box holds a heading or one part of a `cell`, and is `span` columns wide."""

    text: Text
    span: int = 1
    cell: PlacedCell | None = None

    def spread(self) -> list[Text]:
        """A text for each of the box's columns, for a format that has no spans."""
        return [self.text] + [""] * (self.span - 1)


BoxLine = list[TextBox]
_BLANK = TextBox("")


class TableLayout(NamedTuple):
    """The layout of one table. It has the fields of a `Grid`, but its cells have no forms."""

    title: Path
    row_names: tuple[str, ...]
    column_names: tuple[str, ...]
    rows: tuple[Path, ...]
    columns: tuple[Path, ...]
    cells: tuple[tuple[PlacedCell | None, ...], ...]

    @property
    def stubs(self) -> int:
        """The number of boxes at the start of each line that are for the headings of rows."""
        return len(self.row_names)

    @property
    def filled_cells(self) -> list[PlacedCell]:
        return [cell for row in self.cells for cell in row if cell]

    def spans(self) -> list[int]:
        """The number of boxes in each column: as many as its longest form has parts."""
        columns = zip(*self.cells, strict=True)
        return [max(len(cell.parts) if cell else 1 for cell in column) for column in columns]

    def lines(self) -> tuple[list[BoxLine], list[BoxLine]]:
        """The lines of the head and of the body. A heading is blank where it would repeat."""
        stubs, spans = self.stubs, self.spans()
        head = []
        for level in range(len(self.column_names)):
            starts = [column[: level + 1] for column in self.columns]
            runs = groupby(range(len(spans)), starts.__getitem__)
            labels = [TextBox(start[-1], sum(spans[c] for c in run)) for start, run in runs]
            head.append([_BLANK] * stubs + labels)
        body = []
        above: Path = ()
        for row, cells in zip(self.rows, self.cells, strict=True):
            line = [
                _BLANK if row[: n + 1] == above[: n + 1] else TextBox(row[n]) for n in range(stubs)
            ]
            for cell, span in zip(cells, spans, strict=True):
                end = len(line) + span
                for part in cell.parts if cell else (NO_FORM,):
                    line.append(TextBox(part, 1, cell))
                line += [_BLANK] * (end - len(line))
            body.append(line)
            above = row
        return head, body


Layout = list[TableLayout]


def joined(labels: Iterable[str]) -> str:
    return " ".join(filter(None, labels))


# Placing the cells


class AxisWishes(NamedTuple):
    """The variables asked for down and across, and the combinations of atoms that have labels."""

    rows: Path
    columns: Path
    combinations: frozenset[Path]


def axis_wishes(
    rows: Sequence[str], columns: Sequence[str], labels: Labels, shown: list[ShownPath]
) -> AxisWishes:
    """The wishes of a user, whose `rows` and `columns` must name variables of the shown paths."""
    down, across = _variable_names(rows), _variable_names(columns)
    known = dict.fromkeys(name for path in shown for name, _ in path.dimensions if name)
    for name in down + across:
        if name not in known:
            choices = f"they have: {', '.join(known)}" if known else "they have none"
            raise UsageError(f"the shown paths have no variable {name!r}", choices)
        if (down + across).count(name) > 1:
            raise UsageError(f"{name!r} is named twice in the rows and columns")
    return AxisWishes(down, across, labels.combinations)


def _variable_names(texts: Sequence[str]) -> Path:
    return tuple(name.removeprefix("$") for name in " ".join(texts).replace(",", " ").split())


def lay_out(all_cells: list[PlacedCell], shown: Iterable[ShownPath], wishes: AxisWishes) -> Layout:
    """The tables that hold a lexeme's cells, in the order of the shown paths."""
    cells = {cell.path: cell for cell in all_cells}
    unplaced = dict(cells)
    tables: Layout = []
    singles: list[PlacedCell] = []
    for path in dict.fromkeys(shown):
        present = [cells[cell] for cell in _cells_of(path) if cell in cells]
        for cell in present:
            unplaced.pop(cell.path, None)
        if len(present) > 1:
            tables += [*_listed(singles), *_tables(path, present, wishes)]
            singles = []
        else:
            singles += present
    return [*tables, *_listed([*singles, *unplaced.values()])]


@lru_cache(maxsize=64)
def _cells_of(path: ShownPath) -> tuple[Path, ...]:
    return tuple(dict.fromkeys(path.cells()))


def _listed(cells: list[PlacedCell]) -> list[TableLayout]:
    """The one table that cells without neighbours share. Each is headed by its whole path."""
    if not cells:
        return []
    labels = tuple((" ".join(cell.path) or "<>",) for cell in cells)
    return [TableLayout((), LIST_NAMES, (), labels, ((),), tuple((cell,) for cell in cells))]


class _TableAxis:
    """An axis is some places of a shown path. A cell's atoms at them are its heading."""

    def __init__(self, path: ShownPath, places: list[int]) -> None:
        dimensions = [path.dimensions[place] for place in places]
        self.names = tuple(dimension.name or "" for dimension in dimensions)
        self._ranks = [{atom: n for n, atom in enumerate(atoms)} for _, atoms in dimensions]
        # For a single place, `itemgetter` would give the atom and not a tuple.
        start = min(places, default=0)
        wanted = places if len(places) > 1 else [slice(start, start + len(places))]
        self.label: Callable[[Path], Path] = itemgetter(*wanted)

    def in_order(self, labels: set[Path]) -> tuple[Path, ...]:
        return tuple(sorted(labels, key=lambda label: list(map(dict.get, self._ranks, label))))


@lru_cache(maxsize=64)
def _titles_and_axes(
    path: ShownPath, wishes: AxisWishes
) -> tuple[_TableAxis, _TableAxis, _TableAxis]:
    names = [dimension.name or "" for dimension in path.dimensions]
    down, across = _axes(path, wishes)
    on_axis = {names[place] for place in down + across}
    rest = [place for place, name in enumerate(names) if name not in on_axis]
    return _TableAxis(path, rest), _TableAxis(path, down), _TableAxis(path, across)


def _tables(path: ShownPath, cells: list[PlacedCell], wishes: AxisWishes) -> Iterator[TableLayout]:
    titles, down, across = _titles_and_axes(path, wishes)
    tables: dict[Path, dict[tuple[Path, Path], PlacedCell]] = {}
    for cell in cells:
        table = tables.setdefault(titles.label(cell.path), {})
        table[down.label(cell.path), across.label(cell.path)] = cell
    for title, table in tables.items():
        row_labels = down.in_order({row for row, _ in table})
        column_labels = across.in_order({column for _, column in table})
        placed = tuple([tuple([table.get((r, c)) for c in column_labels]) for r in row_labels])
        yield TableLayout(title, down.names, across.names, row_labels, column_labels, placed)


def _axes(path: ShownPath, wishes: AxisWishes) -> tuple[list[int], list[int]]:
    """The places in `path` that go down and across. Any others make separate tables."""
    places: dict[str, int] = {}
    for place, dimension in enumerate(path.dimensions):
        if dimension.name:
            places.setdefault(dimension.name, place)
    free = [place for place in places.values() if len(path.dimensions[place].atoms) > 1]
    asked = wishes.rows, wishes.columns
    down, across = ([places[name] for name in axis if name in places] for axis in asked)
    if down or across:
        others = [place for place in free if place not in down + across]
        return down or others, across or others

    if len(free) == 2 and any(_spans(atoms, path, free) for atoms in wishes.combinations):
        # A label for a person and a number can be shown only if both are on one side.
        return free, []

    groups = [list(g) for _, g in groupby(free, lambda p: sum(m <= p for m in path.marks))]
    if 1 < len(groups) < len(free):
        across, down = sorted(groups[-2:], key=len)
    else:
        # As grammars print them: person and number down, tense across.
        cut = -2 if len(free) > 2 else -1
        down, across = free[cut:], free[:cut][-1:]
    height, width = (prod(len(path.dimensions[p].atoms) for p in axis) for axis in (down, across))
    return (across, down) if width > max(height, _MANY_COLUMNS) else (down, across)


def _spans(combination: Path, path: ShownPath, places: list[int]) -> bool:
    """Whether `combination` is an atom from each of `places`, and perhaps others that are fixed."""
    choices = (set(combination).intersection(path.dimensions[place].atoms) for place in places)
    fixed = [atoms[0] for _, atoms in path.dimensions if len(atoms) == 1]
    wanted = Counter(combination)
    return any(Counter(atoms) <= wanted <= Counter([*atoms, *fixed]) for atoms in product(*choices))


# Labelling the headings


def labelled(table: TableLayout, labels: Labels) -> TableLayout:
    """The same table, with labels in place of the atoms of its title, its rows and its columns."""
    if not labels.are_declared:
        return table
    if table.row_names == LIST_NAMES:
        headings = (joined(labels.texts(cell.path, ())) or "<>" for cell in table.filled_cells)
        return table._replace(rows=tuple(zip(headings)))
    row_names, rows = _labelled_axis(table.row_names, table.rows, table.title, labels)
    column_names, columns = _labelled_axis(table.column_names, table.columns, table.title, labels)
    return TableLayout(
        labels.title_of(table.title), row_names, column_names, rows, columns, table.cells
    )


def _labelled_axis(
    names: tuple[str, ...], headings: Sequence[Path], title: Path, labels: Labels
) -> tuple[tuple[str, ...], tuple[Path, ...]]:
    """An axis's names and headings. A variable left with no text is merged into the one before."""
    texts = [labels.texts(heading, title) for heading in headings]
    has_text = list(map(any, zip(*texts, strict=True)))
    merged: list[str] = []
    for name, is_kept in zip(names, has_text, strict=True):
        if is_kept:
            merged.append(name)
        elif merged:
            merged[-1] += f" {name}"
    return tuple(merged), tuple(tuple(compress(heading, has_text)) for heading in texts)
