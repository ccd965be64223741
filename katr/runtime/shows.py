"""The cells that a theory shows: its #show directives, or paths that are given in their place.

A #show has *branches*: each is some paths, perhaps under a condition that a node must meet.
"""

from collections.abc import Iterable, Sequence
from itertools import chain
from math import prod
from typing import TYPE_CHECKING, NamedTuple

from katr.errors import Option, UsageError, raising_of
from katr.limits import Limits
from katr.results import Dimension, Path, ShownPath
from katr.runtime.catalogue import Catalogue
from katr.runtime.pool import Pool, key_of
from katr.syntax.queries import parse_show
from katr.vm._machine import Plan
from katr.vm.image import Image
from katr.vm.layout import NONE

if TYPE_CHECKING:
    from katr.syntax import tree

# A cell counts once more for each so many atoms, so that the limit also bounds memory.
ATOMS_PER_CELL = 32
GIVE_SHOW = Option("--show", "give the paths with --show '<a b> <a c>'")


class ShownBranch(NamedTuple):
    """Shown paths, and their condition as the keys of a path and of the value that it must have."""

    condition: tuple[bytes, bytes] | None
    paths: list[ShownPath]


class CellPlan(NamedTuple):
    """Cells as the machine takes them, and their paths in the same order."""

    plan: Plan
    paths: list[Path]


def no_show_error(theory: str) -> UsageError:
    return UsageError(
        f"{theory} has no #show, so there are no cells to generate",
        "add a line such as '#show <$number $case>.' to it",
        GIVE_SHOW,
    )


def read_shows(catalogue: Catalogue, show: str | None) -> list[list[ShownBranch]]:
    """The theory's #show directives, or `show` in their place."""
    image = catalogue.image
    if show is not None:
        variables = catalogue.variables()
        paths = [_given_path(path, variables) for path in parse_show(show, catalogue.dialect)]
        return [[ShownBranch(None, paths)]]

    def branch(number: int) -> ShownBranch:
        paths = [_stored_path(image, at) for at in image.run("branches", "show_paths", number)]
        path, value = image.get("branches", "path", number), image.get("branches", "value", number)
        if NONE in (path, value):
            return ShownBranch(None, paths)
        return ShownBranch((key_of(image.sequence(path)), key_of(image.sequence(value))), paths)

    shows = range(image.count("shows"))
    return [[branch(at) for at in image.run("shows", "branches", number)] for number in shows]


def one_cell(path: Path) -> ShownPath:
    return ShownPath(tuple(Dimension(None, (atom,)) for atom in path), ())


def _variable(name: str, tag: str, atoms: tuple[str, ...]) -> Dimension:
    return Dimension(f"{name}#{tag}" if tag else name, atoms)


def _given_path(path: "tree.ShowPath", variables: dict[str, tuple[str, ...]]) -> ShownPath:
    dimensions = []
    for item in path.items:
        if isinstance(item, str):
            dimensions.append(Dimension(None, (item,)))
        elif item.name in variables:
            dimensions.append(_variable(item.name, item.tag, variables[item.name]))
        else:
            from katr.text.near_misses import did_you_mean

            known = [f"${name}" for name in variables]
            hint = did_you_mean(f"${item.name}", known) or f"it has {' '.join(known) or 'none'}"
            raise UsageError(f"the theory lists no members for '${item.name}'", hint)
    return ShownPath(tuple(dimensions), path.marks)


def _stored_path(image: Image, number: int) -> ShownPath:
    dimensions: list[Dimension] = []
    marks = []
    for at in image.run("show_paths", "show_items", number):
        text, variable = image.row("show_items", at).values()
        if text == NONE:
            marks.append(len(dimensions))
        elif variable == NONE:
            dimensions.append(Dimension(None, (image.string(text),)))
        else:
            atoms = image.atoms("classes", "members", variable)
            dimensions.append(_variable(image.name("classes", variable), image.string(text), atoms))
    return ShownPath(tuple(dimensions), tuple(marks))


def cells_in(path: ShownPath) -> int:
    return prod({name: len(atoms) for name, atoms in path.dimensions if name}.values())


def first_cell(path: ShownPath) -> Path:
    """The first atom of each dimension. A variable with no members adds none."""
    return tuple(atoms[0] for _, atoms in path.dimensions if atoms)


def distinct_cells(paths: Iterable[ShownPath]) -> list[Path]:
    return list(dict.fromkeys(cell for path in paths for cell in path.cells()))


def shown_atoms(paths: Iterable[ShownPath]) -> list[str]:
    """The atoms that these paths have, once each and in order."""
    every = (atom for path in paths for _, atoms in path.dimensions for atom in atoms)
    return list(dict.fromkeys(every))


def _check_cell_count(shows: list[list[ShownBranch]], limits: Limits) -> None:
    count = sum(
        cells_in(path) * (1 + len(path.dimensions) // ATOMS_PER_CELL)
        for show in shows
        for branch in show
        for path in branch.paths
    )
    if count > limits.cells:
        message = f"the #show paths give a node more cells than the limit of {limits.cells:,}"
        raise UsageError(message, "show fewer", raising_of("cells"))


def plan_shows(
    shows: list[list[ShownBranch]], limits: Limits, citations: Sequence[Path] = ()
) -> CellPlan:
    _check_cell_count(shows, limits)
    paths: list[Path] = []

    def add(branch: ShownBranch) -> tuple[tuple[bytes, bytes] | None, int]:
        before = len(paths)
        for path in branch.paths:
            paths.extend(path.cells())
        return branch.condition, len(paths) - before

    branches = [[add(branch) for branch in show] for show in shows]
    return CellPlan(Plan(paths, branches, citations, key_of), paths)


class ShowBranches:
    """The branches of all the #show directives, by number, and those that a node takes."""

    def __init__(self, catalogue: Catalogue, pool: Pool, show: str | None) -> None:
        shows = read_shows(catalogue, show)
        _check_cell_count(shows, pool.limits)
        self._catalogue, self._pool = catalogue, pool
        self._branches = list(chain.from_iterable(shows))
        conditions = [[branch._replace(paths=[]) for branch in branches] for branches in shows]
        self._plan = plan_shows(conditions, pool.limits).plan
        self.have_conditions = any(branch.condition for branch in self._branches)

    def chosen(self, node: str) -> tuple[int, ...]:
        number = self._catalogue.require(node)
        with self._pool.borrow() as batch:
            return tuple(batch.chosen_branches(self._plan, number))

    def paths(self, chosen: Iterable[int] | None = None) -> list[ShownPath]:
        """The paths of the `chosen` branches, or of all."""
        branches = self._branches if chosen is None else [self._branches[at] for at in chosen]
        return [path for branch in branches for path in branch.paths]
