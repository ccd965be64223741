"""Finding the columns of a lexicon that no shown cell reads, by watching some of its rows."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator
from itertools import islice

from katr.errors import UsageError
from katr.lexicon.columns import MOST_FILLERS, Column, Lexicon
from katr.limits import Limits
from katr.runtime.catalogue import Catalogue
from katr.runtime.shows import CellPlan, ShowBranch, one_cell, plan_shows, read_shows
from katr.vm._machine import Batch, Machine, Observer, Style
from katr.vm.image import Image
from katr.vm.sizes import CacheSizes

# Fixed, so that the same source gives the same bytes; and low, as this is part of compiling.
_LIMITS = Limits(steps=200_000, cells=20_000)
_MOST_CELLS = 100_000
# Most columns are read at once, so the first look is a short one.
_FEWEST_CELLS = 4


class ColumnWatcher:
    """It serves all the programs that have the #show paths of `image`."""

    def __init__(self, image: Image) -> None:
        self._cells: CellPlan | None
        catalogue = Catalogue(image, "")
        shows = read_shows(catalogue, None)
        if shows:
            shows.append([ShowBranch(None, list(map(one_cell, catalogue.declarations.cells)))])
        try:
            self._cells = plan_shows(shows, _LIMITS)
        except UsageError:
            self._cells = None

    def unread_columns(self, image: Image, lexicons: Iterable[Lexicon]) -> list[Column]:
        """None is named if the theory shows no cell or too many, or meets a loop or a limit."""
        if not self._cells or not self._cells.paths:
            return []
        columns = [column for lexicon in lexicons for column in lexicon.columns]
        # The numbers of its rules in the rows that have been run, for each column not yet read.
        waiting: dict[Column, list[int]] = {column: [] for column in columns if column.filled}
        observer = Observer(image.program, False)
        batch = Batch(Machine(image.program, _LIMITS, CacheSizes(), False, True, observer))
        count = len(self._cells.paths)
        for nodes in _rounds(image, waiting, count):
            first, end = 0, _FEWEST_CELLS
            while waiting and first < count:
                batch.generate(self._cells.plan, nodes, first, end, Style.NOTHING)
                if batch.faults:
                    return []
                used, _ = observer.used()
                for column in [c for c, rules in waiting.items() if any(used[r] for r in rules)]:
                    del waiting[column]
                first, end = end, 2 * end
        return list(waiting)


def _rounds(image: Image, waiting: dict[Column, list[int]], cells: int) -> Iterator[memoryview]:
    """Ever more of the nodes that fill the `waiting` columns, whose rules it adds there."""
    lexemes: Iterator[int] | None = None
    rows, cells_done, size = 0, 0, 1
    while waiting and rows < MOST_FILLERS and cells_done < _MOST_CELLS:
        nodes: dict[int, None] = {}
        for column, rules in waiting.items():
            for name, at in column.fillers[rows : rows + size]:
                node = image.find_node(name)
                assert node is not None
                nodes[node] = None
                rules.append(image.run("nodes", "rule_places", node)[at])
        if not nodes:
            # A row's column may be read only on behalf of another lexeme, so those are tried last.
            lexemes = lexemes or iter(image.defined_nodes(with_hidden=False))
            nodes = dict.fromkeys(islice(lexemes, size))
        if not nodes:
            return
        yield memoryview(array("I", nodes))
        rows, cells_done, size = rows + size, cells_done + len(nodes) * cells, 2 * size
