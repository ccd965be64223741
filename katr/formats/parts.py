"""A paradigm that is too large to read is shown one *part* at a time.

A part is a few small #show paths, or a large one in which the first variables are fixed. It is
named by any of its cells, as that name outlasts an edit and serves for other lexemes too.
"""

from __future__ import annotations

from typing import NamedTuple

from katr.results import Dimension, Path, ShownPath
from katr.runtime.shows import cells_in, first_cell
from katr.syntax.items import Dialect
from katr.syntax.queries import atom_text
from katr.theory import Theory

MOST_CELLS_SHOWN_WHOLE = 2_000
MOST_CELLS_IN_A_PART = 500


class PartOption(NamedTuple):
    """A way to another part, which `cell` names."""

    text: str
    cell: Path


class PartChoice(NamedTuple):
    """The options for one variable or, if `name` is "", for the paths. `chosen` is one's place."""

    name: str
    options: list[PartOption]
    chosen: int


class ParadigmPart(NamedTuple):
    """A part, with its paths as `show` would have them. `total` counts the cells of all parts."""

    cells: list[Path]
    show: str
    total: int
    choices: list[PartChoice]


def part_to_show(theory: Theory, node: str, wanted: Path | None = None) -> ParadigmPart | None:
    """The part with the `wanted` cell, or else with the first form. A small paradigm has none."""
    paths = list(dict.fromkeys(filter(cells_in, theory.shown_paths(node))))
    total = sum(map(cells_in, paths))
    if total <= MOST_CELLS_SHOWN_WHOLE or (first := _first_of_many(theory, node)) is None:
        return None
    groups = _grouped(paths)
    for cell in (first if wanted is None else wanted, first, first_cell(paths[0])):
        if places := [at for at, group in enumerate(groups) if any(p.has(cell) for p in group)]:
            break
    group, choices = groups[places[0]], []
    if groups[1:]:
        options = [_option(other, group[0], cell, theory.dialect) for other in groups]
        choices.append(PartChoice("", options, places[0]))
    while cells_in(path := group[0]) > MOST_CELLS_IN_A_PART:
        at = next(at for at, (_, atoms) in enumerate(path.dimensions) if atoms[1:])
        name, atoms = path.dimensions[at]
        options = [PartOption(atom, _with_atom(path, cell, name, atom)) for atom in atoms]
        choices.append(PartChoice(name or "", options, atoms.index(cell[at])))
        fixed = Dimension(None, (cell[at],))
        dimensions = tuple(fixed if old.name == name else old for old in path.dimensions)
        group = [path._replace(dimensions=dimensions)]
    show = " ".join(_shown_text(path, theory.dialect) for path in group)
    return ParadigmPart([cell for path in group for cell in path.cells()], show, total, choices)


def _first_of_many(theory: Theory, node: str) -> Path | None:
    """The first cell with a form, if there are too many. Most may be for other word classes."""
    filled: dict[Path, None] = {}
    for result in theory.generate(node, jobs=1, on_error=lambda _: None):
        filled[result.path] = None
        if len(filled) > MOST_CELLS_SHOWN_WHOLE:
            return next(iter(filled))
    return None


def _grouped(paths: list[ShownPath]) -> list[list[ShownPath]]:
    groups: list[list[ShownPath]] = []
    room = 0
    for path in paths:
        if cells_in(path) > room:
            groups.append([])
            room = MOST_CELLS_IN_A_PART
        groups[-1].append(path)
        room -= cells_in(path)
    return groups


def _option(group: list[ShownPath], now: ShownPath, cell: Path, dialect: Dialect) -> PartOption:
    """The way to a group from a `cell` of the path `now`. Shared variables keep their atoms."""
    kept = {name: atom for (name, _), atom in zip(now.dimensions, cell, strict=False) if name}
    kept = kept if now.has(cell) else {}
    target = tuple(kept.get(name or "", atoms[0]) for name, atoms in group[0].dimensions)
    more = f" and {len(group) - 1:,} more" if group[1:] else ""
    return PartOption(_shown_text(group[0], dialect) + more, target)


def _with_atom(path: ShownPath, cell: Path, name: str | None, atom: str) -> Path:
    pairs = zip(path.dimensions, cell, strict=True)
    return tuple(atom if dimension.name == name else old for dimension, old in pairs)


def _shown_text(path: ShownPath, dialect: Dialect) -> str:
    words = [
        f"${name}" if name else atom_text(atoms[0], dialect) for name, atoms in path.dimensions
    ]
    for mark in reversed(path.marks):
        words.insert(mark, "::")
    return f"<{' '.join(words)}>"
