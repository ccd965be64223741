"""The lexemes that a run gave no form at all, and the warnings that name them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from itertools import chain

from katr.errors import Diagnostic
from katr.runtime.catalogue import Catalogue
from katr.runtime.schedule import Schedule, Unit
from katr.text.wording import place, some_of
from katr.vm.layout import OPCODE_BITS, Op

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
        return [self._warning(group, reason) for group in self._grouped(nodes)]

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
        if self._paths_were_given and nodes:
            return [nodes]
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

    def _warning(self, nodes: list[int], reason: Callable[[str], str]) -> Diagnostic:
        image = self._catalogue.image
        names = [image.name("nodes", node) for node in nodes[:MOST_NAMED]]
        positions = [
            self._catalogue.position(image.get("nodes", "place", node))
            for node in nodes[:MOST_NAMED]
        ]
        lack = "no form in the cells asked for" if self._paths_were_given else "no form at all"
        message = f"the lexeme {names[0]!r} has {lack}"
        if len(nodes) > 1:
            named = [f"{name} ({place(*at)})" for name, at in zip(names, positions, strict=True)]
            listed = some_of(named, MOST_NAMED, total=len(nodes))
            message = f"{len(nodes):,} lexemes have {lack}: {listed}"
        return Diagnostic("warning", "no-forms", message, *positions[0], hint=reason(names[0]))


def _asked_nodes(code: Iterable[int]) -> Counter[int]:
    counts: Counter[int] = Counter()
    for word, count in Counter(code).items():
        node, op = divmod(word, 1 << OPCODE_BITS)
        if op in (Op.ASK_NODE, Op.ASK_QUOTED):
            counts[node] += count
    return counts
