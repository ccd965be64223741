"""A node of a theory as it is being written."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

from katr.charts.theories.covering import Row, Rule, applied, places
from katr.charts.theories.family import WORD, Family
from katr.charts.theories.notation import Line


@dataclass
class Node:
    """`model` is the class whose forms are its examples, and `rows` are what it gives.

    `overridden` has a bit for each cell with a rule of its own, here or above, but not at the top.
    """

    family: Family
    name: str
    model: str
    parent: Node | None = None
    lines: list[Line] = field(default_factory=list)
    rows: dict[str, Row] = field(default_factory=dict)
    stems: dict[int, int] = field(default_factory=dict)
    overridden: int = 0
    has_grades: bool = False

    def state(self, layer: str, wanted: Row, inherited: Row, shortest: int = 0) -> list[Rule]:
        """Add the rules that it needs in a layer."""
        # A set with no word of a layer in it would also match the paths of stems and layers.
        covering = self.family.by_path if layer == WORD else self.family.by_set
        rules = covering.rules(wanted, inherited, shortest)
        self.rows[layer] = applied(rules, inherited)
        self.add(rules, wanted, *([] if layer == WORD else [self.family.notation.atoms[layer]]))
        return rules

    def add(self, rules: Iterable[Rule], wanted: Row, *start: str) -> None:
        """In the order of the cells, a general rule before its exceptions."""
        lines, decided = [], 0
        for left, value in sorted(rules, key=lambda rule: -len(rule.left.atoms)):
            first = next(places(left.cells))
            needed = (at for at in places(left.cells & ~decided) if wanted[at] is not None)
            example = self.family.paths[next(needed, first)]
            line = Line(self.family.notation.left(left, *start), value, example)
            lines.append((first, len(left.atoms), line))
            decided |= left.cells
        self.lines += [line for _, _, line in sorted(lines)]

    def refer_stems(self) -> None:
        """Add those of its class's REFER lines that it does not inherit."""
        notation = self.family.notation
        for number, source in sorted(notation.chart.classes[self.model].referrals.items()):
            if self.stems.get(number) != source:
                self.stems[number] = source
                left, right = notation.stem(number), notation.stem(source)
                self.lines.append(Line(notation.path(left), notation.ask(right)))
