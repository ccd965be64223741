"""A compiled theory's rules and rewrites, as the tools see them."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from katr.runtime.catalogue import Catalogue
from katr.syntax import tree
from katr.syntax.printer import alternative_text, rule_text
from katr.syntax.terms import choices_in
from katr.traces import Rewrite, Rule
from katr.vm.decompiler import decompile_left, decompile_rewrites, decompile_rule, slots_of


class SharedRule(NamedTuple):
    """A rule that all nodes of a shape have. They differ only in the atoms of their slots."""

    first: Rule
    numbers: list[int]  # its own in each node, in order


# The rules of one *shape*: nodes whose rules differ only in runs of atoms, which are its *slots*.
Family = list[SharedRule]


class _CompiledRule(NamedTuple):
    """What a shape knows of one of its rules."""

    row: int
    left: tree.Left
    rank: tuple[int, int]
    slots: list[int]


class Rulebook:
    """Turns a program's rules back into trees and text. Rules are numbered through all nodes."""

    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        self._image = image = catalogue.image
        self._ends = image.column("nodes", "rule_places")
        self._shapes = image.column("nodes", "shape")
        self._codes: dict[int, list[_CompiledRule]] = {}
        self._slotless: dict[int, tuple[tree.Rule, str]] = {}
        self._rules: dict[int, Rule] = {}

    def of_node(self, node: int) -> list[Rule]:
        """A node's rules, in written order."""
        return list(map(self.numbered, self._image.run("nodes", "rule_places", node)))

    def numbered(self, number: int) -> Rule:
        if number not in self._rules:
            node, code = self._locate(number)
            syntax, text = self._slotless.get(code.row) or self._decompile(node, code)
            file, line = self._catalogue.position(self._image.get("rule_places", "place", number))
            name = self._image.name("nodes", node)
            self._rules[number] = Rule(number, name, text, file, line, code.rank, syntax)
        return self._rules[number]

    def of_library(self, name: str) -> Rule:
        """What stands for a rule where a library node asks another. Its number is -1."""
        return Rule(-1, name, "the library", "", 0, (0, 0), tree.Rule(tree.Left(()), "==", ()))

    def alternative(self, rule: Rule, choice: int, alternative: int) -> str:
        """The text of an alternative. Choices are counted by their first braces."""
        chosen = next(islice(choices_in(rule.syntax.right), choice, None))
        return alternative_text(chosen.alternatives[alternative], self._catalogue.dialect)

    def shape_of(self, name: str) -> int:
        return self._shapes[self._catalogue.require(name)]

    def families(self) -> list[Family]:
        """A family for each shape that has rules, in the order of their first nodes."""
        starts: dict[int, list[int]] = {}
        for shape, start, end in zip(self._shapes, [0, *self._ends], self._ends, strict=False):
            if start < end:
                starts.setdefault(shape, []).append(start)
        return [
            [
                SharedRule(
                    self.numbered(firsts[0] + written), [first + written for first in firsts]
                )
                for written in range(len(self._codes_of(shape)))
            ]
            for shape, firsts in starts.items()
        ]

    def slot_atoms(self) -> set[str]:
        return set(map(self._image.string, set(self._image.column("slot_atoms", "atom"))))

    def atoms_in_slots(self, rule: SharedRule) -> Iterator[tuple[int, list[str]]]:
        """Each number of a rule that has slots, with the atoms that they hold there."""
        image = self._image
        slots = self._locate(rule.first.number)[1].slots
        atoms, slot_ends = image.column("slot_atoms", "atom"), image.column("nodes", "slots")
        for number in rule.numbers if slots else ():
            node = bisect_right(self._ends, number)
            first = slot_ends[node - 1] if node else 0
            held: list[str] = []
            for slot in slots:
                run = image.run("slots", "slot_atoms", first + slot)
                held += map(image.string, atoms[run.start : run.stop])
            yield number, held

    def node_name(self, number: int) -> str:
        """The name of the node which has a rule."""
        return self._image.name("nodes", bisect_right(self._ends, number))

    def _locate(self, number: int) -> tuple[int, _CompiledRule]:
        node = bisect_right(self._ends, number)
        written = number - self._image.run("nodes", "rule_places", node).start
        return node, self._codes_of(self._shapes[node])[written]

    def _codes_of(self, shape: int) -> list[_CompiledRule]:
        """A shape's rules, in written order."""
        if shape not in self._codes:
            self._codes[shape] = list(map(self._code, self._image.written_rules(shape)))
        return self._codes[shape]

    def _code(self, row: int) -> _CompiledRule:
        image = self._image
        literals = image.get("rules", "literals", row) if self._catalogue.dialect == "katr" else 0
        rank = image.get("rules", "length", row), literals
        return _CompiledRule(row, decompile_left(image, row), rank, slots_of(image, row))

    def _decompile(self, node: int, code: _CompiledRule) -> tuple[tree.Rule, str]:
        syntax = decompile_rule(self._image, node, code.row, code.left)
        decompiled = syntax, rule_text(syntax, self._catalogue.dialect)
        if not code.slots:
            self._slotless[code.row] = decompiled
        return decompiled

    @cached_property
    def rewrites(self) -> tuple[Rewrite, ...]:
        places = self._image.column("rewrites", "place")
        return tuple(
            Rewrite(number, text, *self._catalogue.position(places[number]), syntax)
            for number, (text, syntax) in enumerate(decompile_rewrites(self._image))
        )
