"""Which cells to ask which nodes for, cut into units of work."""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, groupby
from math import prod
from operator import itemgetter
from typing import TYPE_CHECKING, NamedTuple

from katr.errors import UsageError
from katr.limits import Limits
from katr.results import Dimension, Path, ShownPath
from katr.runtime.catalogue import Catalogue
from katr.runtime.pool import key_of
from katr.runtime.selection import NO_EXTRAS, Extras
from katr.syntax.queries import parse_show
from katr.vm._machine import Plan
from katr.vm.image import Image
from katr.vm.layout import NONE

if TYPE_CHECKING:
    from katr.syntax import tree

# Enough to make handing a unit to a thread cheap; few enough to keep its output in the cache.
CELLS_IN_A_UNIT = 8192
# A cell counts once more for each so many atoms, so that the limit also bounds memory.
ATOMS_PER_CELL = 32


class Branch(NamedTuple):
    condition: tuple[bytes, bytes] | None
    paths: list[ShownPath]


class Cells(NamedTuple):
    plan: Plan
    paths: list[Path]


class Unit(NamedTuple):
    cells: Cells
    nodes: memoryview
    first: int
    end: int

    @property
    def size(self) -> int:
        return len(self.nodes) * (self.end - self.first)


def no_show_error(theory: str) -> UsageError:
    return UsageError(
        f"{theory} has no #show, so there are no cells to generate; add a line such as "
        "'#show <$number $case>.' to it, or give the paths with --show '<a b> <a c>'"
    )


def read_shows(catalogue: Catalogue, show: str | None) -> list[list[Branch]]:
    """The theory's #show directives, or `show` in their place."""
    image = catalogue.image
    if show is not None:
        variables = catalogue.variables()
        paths = [_given_path(path, variables) for path in parse_show(show, catalogue.dialect)]
        return [[Branch(None, paths)]]

    def branch(number: int) -> Branch:
        paths = [_stored_path(image, at) for at in image.run("branches", "show_paths", number)]
        path, value = image.get("branches", "path", number), image.get("branches", "value", number)
        if NONE in (path, value):
            return Branch(None, paths)
        return Branch((key_of(image.sequence(path)), key_of(image.sequence(value))), paths)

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
            from katr.text.wording import did_you_mean

            known = [f"${name}" for name in variables]
            hint = did_you_mean(f"${item.name}", known) or f"it has {' '.join(known) or 'none'}"
            raise UsageError(f"the theory lists no members for '${item.name}'; {hint}")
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


def check_cell_count(shows: list[list[Branch]], limits: Limits) -> None:
    count = sum(
        prod({name: len(atoms) for name, atoms in path.dimensions if name}.values())
        * (1 + len(path.dimensions) // ATOMS_PER_CELL)
        for show in shows
        for branch in show
        for path in branch.paths
    )
    if count > limits.cells:
        raise UsageError(
            f"the #show paths give a node more cells than the limit of {limits.cells:,}; "
            "show fewer, or raise --max-cells"
        )


def plan_shows(shows: list[list[Branch]], limits: Limits, citations: Sequence[Path] = ()) -> Cells:
    check_cell_count(shows, limits)
    paths: list[Path] = []

    def add(branch: Branch) -> tuple[tuple[bytes, bytes] | None, int]:
        before = len(paths)
        for path in branch.paths:
            paths.extend(path.cells())
        return branch.condition, len(paths) - before

    branches = [[add(branch) for branch in show] for show in shows]
    return Cells(Plan(paths, branches, citations, key_of), paths)


def single_query(node: int, *paths: Path, citations: Sequence[Path] = ()) -> Unit:
    cells = Cells(Plan(list(paths), [[(None, len(paths))]], citations, key_of), list(paths))
    return Unit(cells, memoryview(array("I", [node])), 0, len(paths))


def _add_extras(plan: Plan, catalogue: Catalogue, extras: Extras) -> None:
    if extras.distinct:
        plan.leave_out_repeats()
    if extras.gap:
        plan.mark_gaps(extras.gap.encode())
    if extras.word_classes:
        tags, numbers = extras.given_classes or catalogue.declarations.word_classes
        plan.name_word_classes(tags, memoryview(numbers))


class Schedule:
    """The shown cells of the chosen nodes, and then the theory's single queries.

    With `citations`, the paths that may give a lemma, a node's cells stay in one unit, because its
    lemma is first looked for among them.
    """

    def __init__(
        self,
        catalogue: Catalogue,
        limits: Limits,
        nodes: Iterable[str] | None,
        show: str | None,
        all_nodes: bool = False,
        shard: tuple[int, int] | None = None,
        citations: Sequence[Path] = (),
        extras: Extras = NO_EXTRAS,
    ) -> None:
        image = catalogue.image
        if nodes is None:
            chosen = image.defined_nodes(with_hidden=all_nodes)
        else:
            names = [nodes] if isinstance(nodes, str) else nodes
            chosen = memoryview(array("I", chain.from_iterable(map(catalogue.require_all, names))))
        shows = read_shows(catalogue, show)
        rows = (image.row("queries", at) for at in range(image.count("queries")))
        queries = [row for row in rows if row["value"] == NONE and show is None]
        self.paths_were_given = show is not None
        self.is_empty = not shows and not queries
        part, parts = shard or (1, 1)
        if not 1 <= part <= parts:
            raise UsageError(f"there is no shard {part}/{parts}; shards count from 1")
        named = set() if nodes is None else set(chosen)
        asked = [
            (node, image.sequence(row["path"]))
            for row in (queries if part == parts else ())
            if (node := catalogue.find_defined(image.string(row["node"]))) is not None
            and (nodes is None or node in named)
        ]
        if citations:
            self._queries = [
                single_query(node, *(path for _, path in run), citations=citations)
                for node, run in groupby(asked, itemgetter(0))
            ]
        else:
            self._queries = [single_query(node, path) for node, path in asked]
        self._nodes = chosen[len(chosen) * (part - 1) // parts : len(chosen) * part // parts]
        self._cells = plan_shows(shows, limits, citations)
        for cells in (self._cells, *(unit.cells for unit in self._queries)):
            _add_extras(cells.plan, catalogue, extras)
        self._most_cells = max(len(self._cells.paths), 1) if citations else CELLS_IN_A_UNIT
        self.size = len(self._nodes) * len(self._cells.paths) + len(asked)

    @property
    def shown_cells(self) -> Cells:
        """The cells of every unit that is not a single query."""
        return self._cells

    def keep_lexemes_whole(self) -> None:
        """Give each node's shown cells in one unit, and leave the single queries out."""
        self.size -= sum(unit.size for unit in self._queries)
        self._most_cells, self._queries = max(len(self._cells.paths), 1), []

    def __iter__(self) -> Iterator[Unit]:
        count = len(self._cells.paths)
        step = max(CELLS_IN_A_UNIT // max(count, 1), 1)
        for start in range(0, len(self._nodes), step):
            for first in range(0, count, self._most_cells):
                end = min(first + self._most_cells, count)
                yield Unit(self._cells, self._nodes[start : start + step], first, end)
        yield from self._queries
