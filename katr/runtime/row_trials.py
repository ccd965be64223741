"""Running some nodes of a program while it is compiled, to answer the compiler's questions."""

from __future__ import annotations

from array import array
from collections.abc import Collection, Iterable
from functools import cached_property

from katr.errors import UsageError
from katr.lexicon.columns import Column, Lexicon
from katr.limits import DEFAULT_LIMITS
from katr.results import Path
from katr.runtime.catalogue import Catalogue
from katr.runtime.lexemes import default_headwords
from katr.runtime.shows import CellPlan, ShowBranch, one_cell, plan_shows, read_shows
from katr.runtime.unread_columns import ColumnWatcher
from katr.vm._machine import Batch, Machine, Status, Style
from katr.vm.image import Image
from katr.vm.layout import NONE
from katr.vm.sizes import CacheSizes

_NEVER_A_FORM = (Status.LOOP, Status.ENDLESS, Status.UNSUPPORTED)


class RowTrials:
    """It serves all the programs that have the text of `image`.

    The limits are fixed, so that the same source gives the same bytes.
    """

    def __init__(self, image: Image) -> None:
        self._catalogue = Catalogue(image, "")
        self._watcher = ColumnWatcher(image)

    def unread_columns(self, image: Image, lexicons: Iterable[Lexicon]) -> list[Column]:
        return self._watcher.unread_columns(image, lexicons)

    def with_forms(self, image: Image, nodes: Collection[int]) -> set[int]:
        """Those that have a form in a shown cell, or may have one under higher limits."""
        if not nodes or self._cells is None:
            return set(nodes)
        return _with_values(image, nodes, self._cells)

    def with_glosses(self, image: Image, nodes: Collection[int]) -> set[int]:
        gloss = self._catalogue.declarations.gloss
        if not nodes or gloss is None:
            return set()
        return _with_values(image, nodes, plan_shows(_showing([gloss]), DEFAULT_LIMITS))

    def lemmas(self, image: Image, nodes: Collection[int]) -> dict[str, list[str]]:
        headwords = default_headwords(Catalogue(image, ""))
        names = (image.name("nodes", node) for node in nodes)
        return {name: lemmas for name in names if (lemmas := headwords.lemmas(name))}

    @cached_property
    def _cells(self) -> CellPlan | None:
        """None if there are too many. Without #show, --show may ask for any path of a rule."""
        shows = read_shows(self._catalogue, None) or _showing(_left_sides(self._catalogue.image))
        try:
            return plan_shows(shows, DEFAULT_LIMITS)
        except UsageError:
            return None


def _showing(paths: Iterable[Path]) -> list[list[ShowBranch]]:
    return [[ShowBranch(None, list(map(one_cell, paths)))]]


def _left_sides(image: Image) -> list[Path]:
    """With the first member of its class for each variable."""

    def atom(element: int) -> str:
        variable = image.get("elements", "variable", element)
        if variable == NONE:
            return image.string(image.get("elements", "atom", element))
        return next(iter(image.atoms("classes", "members", variable)), "any")

    runs = (image.run("rules", "elements", rule) for rule in range(image.count("rules")))
    return list(dict.fromkeys(tuple(map(atom, run)) for run in runs))


def _with_values(image: Image, nodes: Collection[int], cells: CellPlan) -> set[int]:
    batch = Batch(Machine(image.program, DEFAULT_LIMITS, CacheSizes(), False, True))
    numbers = memoryview(array("I", sorted(nodes)))
    batch.generate(cells.plan, numbers, 0, len(cells.paths), Style.NOTHING)
    at_a_limit = {fault.node for fault in batch.faults if fault.status not in _NEVER_A_FORM}
    return set(nodes).difference(batch.formless_nodes()) | at_a_limit
