"""The nodes of a family's classes. Each inherits from the one that it is most like."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from functools import cache
from itertools import compress
from operator import ne

from katr.charts.theories.alternations import Alternation, find_alternations
from katr.charts.theories.covering import Row, Rule, applied
from katr.charts.theories.family import WORD, Demands, Family
from katr.charts.theories.nodes import Node
from katr.charts.theories.notation import Line
from katr.charts.theories.top import top_of

# To keep the time linear, a class may inherit only from the commonest, or from the latest few that
# are just like it in one of some bands of cells.
_COMMONEST, _BANDS, _LATEST = 32, 6, 4
# A layer comes from a second parent only if that saves about so many rules.
_LEAST_SAVING = 3


class Hierarchy:
    """`alternations` are the nodes of those that some class uses, by their models."""

    def __init__(self, family: Family, demands: Demands) -> None:
        self.family, self._demands, self._notation = family, demands, family.notation
        self._cost = cache(_cost)
        self.top, self.models, self.layers, self.is_layered = top_of(family, demands)
        wholes = self._notation.wholes
        rows = {name: row for name, row in demands.rows.items() if name not in wholes}
        bases = {name: row["base"] for name, row in rows.items() if "base" in self.layers}
        self._offered = find_alternations(bases, family.by_set)
        self.alternations: dict[str, Node] = {}
        self.classes: list[Node] = []
        alike: dict[object, list[Node]] = defaultdict(list)
        for name in _plain_ones_first(rows):
            bands = [alike[band] for band in _bands(rows[name])]
            near = (node for nodes in bands for node in nodes[-_LATEST:])
            elders = {node.name: node for node in (self.top, *self.classes[:_COMMONEST], *near)}
            self.classes.append(self._class_node(name, list(elders.values())))
            for nodes in bands:
                nodes.append(self.classes[-1])
        by_model = {node.model: [node] for node in self.classes}
        for name in demands.rows:
            if name in wholes:
                parts = by_model[wholes[name]]
                parts.append(self._class_node(name, parts[:1]))
        self.classes = [node for parts in by_model.values() for node in parts]

    def size(self) -> int:
        nodes = (self.top, *self.alternations.values(), *self.classes)
        return sum(len(line.left) + len(line.right) + 8 for node in nodes for line in node.lines)

    def _class_node(self, name: str, elders: Sequence[Node]) -> Node:
        wanted = self._demands.rows[name]
        node = Node(self.family, self._notation.classes[name], name)
        costs = {
            layer: [self._cost(wanted[layer], elder.rows[layer]) for elder in elders]
            for layer in self.layers
        }
        donors = {layer: _best_donor(layer, elders, costs[layer]) for layer in self.layers}
        bounds = {layer: costs[layer][at] + _LEAST_SAVING for layer, at in donors.items()}
        graded = self._graded(wanted["base"]) if self._offered else None
        if graded:
            bounds["base"] = min(bounds["base"], graded[0])
        referrals = self._notation.chart.classes[name].referrals

        def total(at: int) -> float:
            elder = elders[at]
            return (
                sum(min(costs[layer][at], bounds[layer]) for layer in self.layers)
                + self._cost(wanted[WORD], self._inherited_words(name, elder))
                + len(referrals.items() ^ elder.stems.items()) / 2
            )

        chosen = min(range(len(elders)), key=total)
        node.parent = parent = elders[chosen]
        node.stems, node.has_grades = dict(parent.stems), parent.has_grades
        node.refer_stems()
        for layer in self.layers:
            is_near = costs[layer][chosen] <= costs[layer][donors[layer]] + _LEAST_SAVING
            donor = parent if is_near else elders[donors[layer]]
            if layer == "base" and graded:
                own = self.family.by_set.rules(wanted[layer], donor.rows[layer])
                if graded[0] <= len(own) + (donor is not parent):
                    self._alternate(node, graded[1], wanted[layer])
                    continue
            self._inherit(node, layer, wanted[layer], donor)
        rules = node.state(WORD, wanted[WORD], self._inherited_words(name, parent), 1)
        node.rows[WORD], node.overridden = applied(rules, parent.rows[WORD]), parent.overridden
        for rule in rules:
            node.overridden |= rule.left.cells
        return node

    def _inherited_words(self, name: str, parent: Node) -> Row:
        """A cell that is left to the top node and has no ending is a gap already."""
        words, gap = parent.rows[WORD], self._notation.gap
        wanted = self._demands.rows[name][WORD]
        if not self.is_layered or gap not in wanted:
            return words
        answered = parent.overridden | self._demands.unreferred[name]
        return tuple(
            gap if value == gap and not answered >> place & 1 else words[place]
            for place, value in enumerate(wanted)
        )

    def _inherit(self, node: Node, layer: str, wanted: Row, donor: Node) -> None:
        row = donor.rows[layer]
        if donor is not node.parent:
            node.lines.append(Line(self._notation.path([self._notation.atoms[layer]]), donor.name))
            # Where the donor fails, the parent is asked instead.
            row = tuple(None if value == self._notation.gap else value for value in row)
        node.state(layer, wanted, row, shortest=int(donor is not node.parent))

    def _graded(self, wanted: Row) -> tuple[int, Alternation]:
        """The alternation that suits these bases best, and the rules that it takes."""

        def size(alternation: Alternation, count: Callable[[Row, Row], float]) -> float:
            bases = alternation.bases(wanted)
            row = tuple(bases.get(grade or "") for grade in alternation.grades)
            return 1 + len(_grade_rules(bases)) + count(wanted, row)

        best = min(self._offered, key=lambda each: size(each, self._cost))
        return int(size(best, lambda *rows: len(self.family.by_set.rules(*rows, 1)))), best

    def _alternate(self, node: Node, alternation: Alternation, wanted: Row) -> None:
        notation, grade = self._notation, self._notation.atoms["grade"]
        if alternation.model not in self.alternations:
            shared = Node(
                self.family, self.family.alternation_name(alternation.model), alternation.model
            )
            rules = (Rule(left, notation.ask([grade, n])) for left, n in alternation.rules)
            shared.add(rules, self._demands.rows[alternation.model]["base"])
            self.alternations[alternation.model] = shared
        name = self.alternations[alternation.model].name
        node.lines.append(Line(notation.path([notation.atoms["base"]]), f"{name}:<>"))
        node.has_grades = True
        bases = alternation.bases(wanted)
        for number, base in _grade_rules(bases).items():
            cell = self.family.paths[wanted.index(base)]
            node.lines.append(Line(notation.path(filter(None, [grade, number])), base, cell))
        row = tuple(bases.get(number or "") for number in alternation.grades)
        node.state("base", wanted, row, shortest=1)


def _cost(wanted: Row, inherited: Row) -> float:
    """About how many rules turn one row into the other: one for each value, and some more."""
    values = [value for value in compress(wanted, map(ne, wanted, inherited)) if value is not None]
    return 0.9 * len(set(values)) + 0.1 * len(values)


def _plain_ones_first(rows: dict[str, dict[str, Row]]) -> list[str]:
    """By frequency, but of classes with the same affixes the one with the fewest bases leads."""
    alike = defaultdict(list)
    for name, row in rows.items():
        alike[tuple(row[layer] for layer in row if layer != "base")].append(name)
    leaders = {
        names[0]: min(names, key=lambda name: len(set(rows[name].get("base", ()))))
        for names in alike.values()
    }
    return list(dict.fromkeys(each for name in rows for each in (leaders.get(name, name), name)))


def _bands(rows: dict[str, Row]) -> list[object]:
    return [(band, *(row[band::_BANDS] for row in rows.values())) for band in range(_BANDS)]


def _best_donor(layer: str, elders: Sequence[Node], costs: Sequence[float]) -> int:
    """Grades are asked of the lexeme, so a class can have those of its parent only."""
    able = (at for at, elder in enumerate(elders) if layer != "base" or not elder.has_grades)
    return min(able, key=costs.__getitem__, default=0)


def _grade_rules(bases: dict[str, str]) -> dict[str, str]:
    """A base that several grades have is the default, whose grade is empty."""
    usual, count = (Counter(bases.values()).most_common(1) or [("", 0)])[0]
    if count < 2:
        return bases
    return {"": usual} | {grade: base for grade, base in bases.items() if base != usual}
