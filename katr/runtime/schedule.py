"""Which cells to ask which nodes for, cut into units of work."""

from array import array
from collections.abc import Iterator, Sequence
from itertools import chain, groupby
from operator import itemgetter
from typing import NamedTuple

from katr.errors import UsageError
from katr.limits import Limits
from katr.results import Path
from katr.runtime.catalogue import Catalogue
from katr.runtime.pool import key_of
from katr.runtime.selection import NO_EXTRAS, Extras
from katr.runtime.shows import CellPlan, plan_shows, read_shows
from katr.vm._machine import Plan
from katr.vm.layout import NONE
from katr.vm.sizes import CacheSizes

# Enough to make handing a unit to a thread cheap; few enough to keep its output in the cache.
CELLS_IN_A_UNIT = 32_768


class WorkUnit(NamedTuple):
    """What one thread does at a time: the cells from `first` up to `end`, for some nodes."""

    cells: CellPlan
    nodes: memoryview
    first: int
    end: int

    @property
    def size(self) -> int:
        return len(self.nodes) * (self.end - self.first)


def single_query(node: int, *paths: Path, citations: Sequence[Path] = ()) -> WorkUnit:
    cells = CellPlan(Plan(list(paths), [[(None, len(paths))]], citations, key_of), list(paths))
    return WorkUnit(cells, memoryview(array("I", [node])), 0, len(paths))


def _add_extras(plan: Plan, catalogue: Catalogue, extras: Extras) -> None:
    if extras.distinct:
        plan.leave_out_repeats()
    if extras.gap:
        plan.mark_gaps(extras.gap.encode())
    if extras.word_classes:
        plan.name_word_classes(*extras.word_classes)


class Schedule:
    """The shown cells of the chosen nodes, and then the theory's single queries.

    With `citations`, the paths that may give a lemma, a node's cells stay in one unit, because its
    lemma is first looked for among them.
    """

    def __init__(
        self,
        catalogue: Catalogue,
        limits: Limits,
        nodes: list[str] | None,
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
            chosen = memoryview(array("I", chain.from_iterable(map(catalogue.require_all, nodes))))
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
        self.nodes = chosen[len(chosen) * (part - 1) // parts : len(chosen) * part // parts]
        self.shapes = image.column("nodes", "shape")
        self.places: list[int] = []
        self._cells = plan_shows(shows, limits, citations)
        for cells in (self._cells, *(unit.cells for unit in self._queries)):
            _add_extras(cells.plan, catalogue, extras)
        self._most_cells = max(len(self._cells.paths), 1) if citations else CELLS_IN_A_UNIT
        self.size = len(self.nodes) * len(self._cells.paths) + len(asked)

    @property
    def shown_cells(self) -> CellPlan:
        """The cells of every unit that is not a single query."""
        return self._cells

    def keep_lexemes_whole(self) -> None:
        """Give each node's shown cells in one unit, for a run that does not list their forms.

        A machine remembers the deep paradigms of only a few shapes, so with those, the nodes of one
        shape come together. `places` then has the place that each node had.
        """
        self._most_cells = max(len(self._cells.paths), 1)
        if self._most_cells > CacheSizes.section_cells:
            nodes, shapes = self.nodes, self.shapes
            self.places = sorted(range(len(nodes)), key=lambda at: shapes[nodes[at]])
            self.nodes = memoryview(array("I", [nodes[at] for at in self.places]))

    def __iter__(self) -> Iterator[WorkUnit]:
        count = len(self._cells.paths)
        step = max(CELLS_IN_A_UNIT // max(count, 1), 1)
        for start in range(0, len(self.nodes), step):
            for first in range(0, count, self._most_cells):
                end = min(first + self._most_cells, count)
                yield WorkUnit(self._cells, self.nodes[start : start + step], first, end)
        yield from self._queries
