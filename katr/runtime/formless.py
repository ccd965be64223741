"""The lexemes that a run gave no form at all, and the warnings that name them."""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from itertools import chain, filterfalse

from katr.errors import Diagnostic, UsageError
from katr.limits import DEFAULT_LIMITS
from katr.runtime.catalogue import Catalogue
from katr.runtime.schedule import Schedule, Unit, plan_shows, read_shows
from katr.text.wording import place, some_of
from katr.vm._machine import Batch, Machine, Style
from katr.vm.layout import OPCODE_BITS, Op
from katr.vm.sizes import CacheSizes

NO_FORMS = "no-forms"
"""The code of a warning that a lexeme is lost, as it has no form in any cell."""
_NONE_ASKED_FOR = "no-forms-asked-for"
_FEWEST_CELLS = 4
MOST_WARNINGS = 5
MOST_NAMED = 3
FEWEST_OF_A_KIND = 4


class Formless:
    """Takes note of each unit of a schedule as it is done."""

    def __init__(self, catalogue: Catalogue, schedule: Schedule, *, were_named: bool) -> None:
        """Unless the nodes `were_named` by the user, those that serve as classes are left out."""
        self._catalogue = catalogue
        self._shown = schedule.shown_cells
        self._were_named = were_named
        self._paths_were_given = schedule.paths_were_given
        self._without_form: dict[int, None] = {}
        self._accounted_for: set[int] = set()

    def note(self, unit: Unit, formless: list[int], faulty: Iterable[int]) -> None:
        """`faulty` nodes have had a loop, a limit or a tie, which is reported as such."""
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
            nodes = self._lexemes_among(nodes)
        lost = self._with_no_form(nodes) if nodes and self._paths_were_given else nodes
        warnings = [self._warning(group, NO_FORMS, reason) for group in self._grouped(lost)]
        if others := list(filterfalse(set(lost).__contains__, nodes)):
            warnings.append(self._warning(others, _NONE_ASKED_FOR, reason))
        return warnings

    def _with_no_form(self, nodes: list[int]) -> list[int]:
        """Those that have none in the theory's own cells either. Most have one in the first few."""
        try:
            cells = plan_shows(read_shows(self._catalogue, None), DEFAULT_LIMITS)
        except UsageError:  # There are too many to try.
            return []
        program = self._catalogue.image.program
        batch = Batch(Machine(program, DEFAULT_LIMITS, CacheSizes(), False, True))
        first, end = 0, _FEWEST_CELLS
        while nodes and first < len(cells.paths):
            batch.generate(cells.plan, memoryview(array("I", nodes)), first, end, Style.NOTHING)
            nodes, first, end = batch.formless_nodes(), end, 2 * end
        return nodes if cells.paths else []

    def _lexemes_among(self, nodes: list[int]) -> list[int]:
        """Not the hidden nodes, nor those that others name: DATR shows its classes by default.

        The row of a lexicon is a lexeme, whoever names it.
        """
        image = self._catalogue.image
        code, is_hidden = image.column("code", "instruction"), image.column("nodes", "is_hidden")
        asked = _asked_nodes(code)
        first_row = next(iter(image.column("extension", "own_nodes")), image.count("nodes"))

        def is_named_by_others(node: int) -> bool:
            rules = image.run("shapes", "rules", image.get("nodes", "shape", node))
            own = (code[at] for rule in rules for at in image.run("rules", "code", rule))
            return asked[node] > _asked_nodes(own)[node]

        return [
            node
            for node in nodes
            if not is_hidden[node]
            and not (node < first_row and node in asked and is_named_by_others(node))
        ]

    def _grouped(self, nodes: list[int]) -> list[list[int]]:
        """Nodes of one kind are likely to fail alike. The last group takes all that are left."""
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
        return Diagnostic("warning", code, message, *positions[0], hint=reason(names[0]))


def warn_of_lost(found: list[Diagnostic]) -> None:
    """For a program that has given no function to hear of them."""
    from warnings import warn

    for lost in (each for each in found if each.code == NO_FORMS):
        warn(str(lost), stacklevel=2)


def _asked_nodes(code: Iterable[int]) -> Counter[int]:
    counts: Counter[int] = Counter()
    for word, count in Counter(code).items():
        node, op = divmod(word, 1 << OPCODE_BITS)
        if op in (Op.ASK_NODE, Op.ASK_QUOTED):
            counts[node] += count
    return counts
