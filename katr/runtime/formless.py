"""The lexemes that a run gave no form at all, and the warnings that name them."""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from itertools import chain, filterfalse

from katr.errors import Diagnostic, UsageError
from katr.limits import DEFAULT_LIMITS
from katr.runtime.catalogue import Catalogue
from katr.runtime.pool import Pool
from katr.runtime.schedule import Schedule, WorkUnit
from katr.runtime.shows import plan_shows, read_shows
from katr.text.wording import place, some_of
from katr.vm._machine import Style

NO_FORMS = "no-forms"
"""The code of a warning that a lexeme is lost, as it has no form in any cell."""
_NONE_ASKED_FOR = "no-forms-asked-for"
_FEWEST_CELLS = 4
MOST_WARNINGS = 5
MOST_NAMED = 3
FEWEST_OF_A_KIND = 4


class Formless:
    """Collects the nodes without a form, from each unit of a schedule as it is done."""

    def __init__(self, catalogue: Catalogue, schedule: Schedule, *, were_named: bool) -> None:
        """Unless the nodes `were_named` by the user, those that serve as classes are left out."""
        self._catalogue = catalogue
        self._shown = schedule.shown_cells
        self._were_named = were_named
        self._paths_were_given = schedule.paths_were_given
        self._without_form: dict[int, None] = {}
        self._accounted_for: set[int] = set()

    def note(self, unit: WorkUnit, formless: list[int], faulty: Iterable[int]) -> None:
        """Note a unit. Its `faulty` nodes met a loop, a limit or a tie, and are reported so."""
        self._accounted_for.update(faulty)
        if unit.cells is self._shown:
            self._without_form.update(dict.fromkeys(formless))
        if unit.cells is not self._shown or unit.end - unit.first < len(unit.cells.paths):
            # These nodes have cells in other units too.
            self._accounted_for.update(set(unit.nodes).difference(formless))

    def warnings(self, reason: Callable[[str], str]) -> list[Diagnostic]:
        """A few warnings, however many lexemes there are. `reason` says why a node has no form."""
        nodes = [node for node in self._without_form if node not in self._accounted_for]
        if nodes and not self._were_named:
            from katr.runtime.lexemes import lexemes_among

            nodes = lexemes_among(self._catalogue.image, nodes)
        lost = self._with_no_form(nodes) if nodes and self._paths_were_given else nodes
        warnings = [self._warning(group, NO_FORMS, reason) for group in self._grouped(lost)]
        if others := list(filterfalse(set(lost).__contains__, nodes)):
            warnings.append(self._warning(others, _NONE_ASKED_FOR, reason))
        return warnings

    def _with_no_form(self, nodes: list[int]) -> list[int]:
        """The nodes that have no form in the theory's own cells either. Most have an early one."""
        try:
            cells = plan_shows(read_shows(self._catalogue, None), DEFAULT_LIMITS)
        except UsageError:  # There are too many to try.
            return []
        batch = Pool(self._catalogue.image.program).new_batch()
        first, end = 0, _FEWEST_CELLS
        while nodes and first < len(cells.paths):
            batch.generate(cells.plan, memoryview(array("I", nodes)), first, end, Style.NOTHING)
            nodes, first, end = batch.formless_nodes(), end, 2 * end
        return nodes if cells.paths else []

    def _grouped(self, nodes: list[int]) -> list[list[int]]:
        """Groups of nodes that are likely to fail alike. The last takes all that are left."""
        if len(nodes) <= MOST_WARNINGS:
            return [[node] for node in nodes]
        groups: dict[Hashable, list[int]] = {}
        for node, kind in zip(nodes, self._kinds(nodes), strict=True):
            has_room = kind in groups or len(groups) < MOST_WARNINGS - 1
            groups.setdefault(kind if has_room else None, []).append(node)
        return list(groups.values())

    def _kinds(self, nodes: list[int]) -> list[Hashable]:
        """Each node's shape, with those of its values that many share, such as a gender."""
        image = self._catalogue.image
        shapes, atoms = image.column("nodes", "shape"), image.column("slot_atoms", "atom")

        def values_of(node: int) -> list[tuple[int, int, bytes]]:
            runs = (
                image.run("slots", "slot_atoms", at) for at in image.run("nodes", "slots", node)
            )
            values = (atoms[run.start : run.stop].tobytes() for run in runs)
            return [(shapes[node], slot, value) for slot, value in enumerate(values)]

        values = list(map(values_of, nodes))
        counts = Counter(chain.from_iterable(values))
        return [
            (shapes[node], *(value for value in own if counts[value] >= FEWEST_OF_A_KIND))
            for node, own in zip(nodes, values, strict=True)
        ]

    def _warning(self, nodes: list[int], code: str, reason: Callable[[str], str]) -> Diagnostic:
        image = self._catalogue.image
        names = [image.name("nodes", node) for node in nodes[:MOST_NAMED]]
        positions = [
            self._catalogue.position(image.get("nodes", "place", node))
            for node in nodes[:MOST_NAMED]
        ]
        lack = "no form at all" if code == NO_FORMS else "no form in the cells asked for"
        message = f"the lexeme {names[0]!r} has {lack}"
        if len(nodes) > 1:
            named = [f"{name} ({place(*at)})" for name, at in zip(names, positions, strict=True)]
            listed = some_of(named, MOST_NAMED, total=len(nodes))
            message = f"{len(nodes):,} lexemes have {lack}: {listed}"
        hint, subject = reason(names[0]), names[0]
        return Diagnostic("warning", code, message, *positions[0], hint=hint, subject=subject)


def warn_of_lost(found: list[Diagnostic]) -> None:
    """Give a Python warning for each lost lexeme, as the caller has no function to hear of them."""
    from warnings import warn

    for warning in found:
        if warning.code == NO_FORMS:
            warn(str(warning), stacklevel=2)
