"""Where a lexeme's cells go in its tables, whatever their forms. Every table format draws this."""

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

# Text that is the same for all lexemes of a layout, or the number of one of a lexeme's `texts`.
Text = str | int


class Spot(NamedTuple):
    """A cell, with the number of its form and a text for each of its parts."""

    path: Path
    form: int
    parts: tuple[Text, ...]


class Table(NamedTuple):
    """A `Grid` without its forms."""

    title: Path
    row_names: tuple[str, ...]
    column_names: tuple[str, ...]
    rows: tuple[Path, ...]
    columns: tuple[Path, ...]
    cells: tuple[tuple[Spot | None, ...], ...]

    @property
    def spots(self) -> list[Spot]:
        return [spot for row in self.cells for spot in row if spot]


Layout = list[Table]


def joined(labels: Iterable[str]) -> str:
    return " ".join(filter(None, labels))


def axis_names(names: Sequence[str]) -> tuple[str, ...]:
    text = names if isinstance(names, str) else " ".join(names)
    return tuple(name.removeprefix("$") for name in text.replace(",", " ").split())


def check_axis_names(names: list[str], shown: list[ShownPath]) -> None:
    known = dict.fromkeys(each.name for path in shown for each in path.dimensions if each.name)
    for name in names:
        if name not in known:
            choices = f"they have: {', '.join(known)}" if known else "they have none"
            raise UsageError(f"the shown paths have no variable {name!r}", choices)
        if names.count(name) > 1:
            raise UsageError(f"{name!r} is named twice in the rows and columns")


class Wishes(NamedTuple):
    """The variables asked for down and across, and the combinations of atoms that have labels."""

    rows: Path = ()
    columns: Path = ()
    combinations: frozenset[Path] = frozenset()


def lay_out(spots: list[Spot], shown: Iterable[ShownPath], wishes: Wishes) -> Layout:
    cells = {spot.path: spot for spot in spots}
    unplaced = dict(cells)
    tables: Layout = []
    singles: list[Spot] = []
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


def _listed(cells: list[Spot]) -> list[Table]:
    """Cells that stand alone share one table, each labelled with its whole path."""
    if not cells:
        return []
    labels = tuple((" ".join(cell.path) or "<>",) for cell in cells)
    return [Table((), LIST_NAMES, (), labels, ((),), tuple((cell,) for cell in cells))]


class _Axis:
    """Some places of a shown path. A cell's atoms at them are its label."""

    def __init__(self, path: ShownPath, places: list[int]) -> None:
        dimensions = [path.dimensions[place] for place in places]
        self.names = tuple(dimension.name or "" for dimension in dimensions)
        self._ranks = [{atom: n for n, atom in enumerate(each.atoms)} for each in dimensions]
        # For a single place, `itemgetter` would give the atom and not a tuple.
        start = min(places, default=0)
        wanted = places if len(places) > 1 else [slice(start, start + len(places))]
        self.label: Callable[[Path], Path] = itemgetter(*wanted)

    def in_order(self, labels: set[Path]) -> tuple[Path, ...]:
        return tuple(sorted(labels, key=lambda label: list(map(dict.get, self._ranks, label))))


@lru_cache(maxsize=64)
def _titles_and_axes(path: ShownPath, wishes: Wishes) -> tuple[_Axis, _Axis, _Axis]:
    names = [dimension.name or "" for dimension in path.dimensions]
    down, across = _axes(path, wishes)
    on_axis = {names[place] for place in down + across}
    rest = [place for place, name in enumerate(names) if name not in on_axis]
    return _Axis(path, rest), _Axis(path, down), _Axis(path, across)


def _tables(path: ShownPath, cells: list[Spot], wishes: Wishes) -> Iterator[Table]:
    titles, down, across = _titles_and_axes(path, wishes)
    tables: dict[Path, dict[tuple[Path, Path], Spot]] = {}
    for cell in cells:
        table = tables.setdefault(titles.label(cell.path), {})
        table[down.label(cell.path), across.label(cell.path)] = cell
    for title, table in tables.items():
        row_labels = down.in_order({row for row, _ in table})
        column_labels = across.in_order({column for _, column in table})
        placed = tuple([tuple([table.get((r, c)) for c in column_labels]) for r in row_labels])
        yield Table(title, down.names, across.names, row_labels, column_labels, placed)


def _axes(path: ShownPath, wishes: Wishes) -> tuple[list[int], list[int]]:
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
    fixed = [each.atoms[0] for each in path.dimensions if len(each.atoms) == 1]
    wanted = Counter(combination)
    return any(Counter(atoms) <= wanted <= Counter([*atoms, *fixed]) for atoms in product(*choices))


def labelled(table: Table, labels: Labels) -> Table:
    """`table` with labels in place of the atoms of its title, its rows and its columns."""
    if not labels.are_declared:
        return table
    if table.row_names == LIST_NAMES:
        headings = (joined(labels.texts(spot.path, ())) or "<>" for spot in table.spots)
        return table._replace(rows=tuple(zip(headings)))
    row_names, rows = _labelled_axis(table.row_names, table.rows, table.title, labels)
    column_names, columns = _labelled_axis(table.column_names, table.columns, table.title, labels)
    return Table(labels.title_of(table.title), row_names, column_names, rows, columns, table.cells)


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


class Box(NamedTuple):
    """A piece of text as a table prints it, `span` columns wide."""

    text: Text
    span: int = 1
    cell: Spot | None = None


_BLANK = Box("")


class Sheet(NamedTuple):
    """A table as lines of boxes. Each line starts with `stubs` labels, blank where they repeat."""

    stubs: int
    head: list[list[Box]]
    body: list[list[Box]]


def sheet(table: Table) -> Sheet:
    """Lay a table out, with a column for each part of a form."""
    stubs = len(table.row_names)
    spans = [
        max(len(cell.parts) if cell else 1 for cell in column)
        for column in zip(*table.cells, strict=True)
    ]
    head = []
    for level in range(len(table.column_names)):
        runs = groupby(range(len(spans)), [c[: level + 1] for c in table.columns].__getitem__)
        labels = [Box(label[-1], sum(spans[c] for c in run)) for label, run in runs]
        head.append([_BLANK] * stubs + labels)
    body = []
    above: Path = ()
    for row, cells in zip(table.rows, table.cells, strict=True):
        line = [_BLANK if row[: n + 1] == above[: n + 1] else Box(row[n]) for n in range(stubs)]
        for cell, span in zip(cells, spans, strict=True):
            end = len(line) + span
            for part in cell.parts if cell else (NO_FORM,):
                line.append(Box(part, 1, cell))
            line += [_BLANK] * (end - len(line))
        body.append(line)
        above = row
    return Sheet(stubs, head, body)
