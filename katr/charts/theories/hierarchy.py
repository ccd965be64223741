"""The nodes of a family. Its commonest class is the default, and others state how they differ."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import compress
from operator import ne

from katr.charts.theories.alternations import Alternation, find_alternations
from katr.charts.theories.covering import Row, Rule, applied, places
from katr.charts.theories.family import WORD, Demands, Family
from katr.charts.theories.notation import Line

# A class may inherit from so many of the commonest, which keeps the time linear.
_MOST_PARENTS = 48
# A layer comes from a second parent only if that saves about so many rules.
_LEAST_SAVING = 3


@dataclass
class Node:
    """`model` is the class whose forms are its examples, and `rows` are what it gives.

    `overridden` has a bit for each cell with a rule of its own, here or above, but not at the top.
    """

    name: str
    model: str
    parent: Node | None = None
    lines: list[Line] = field(default_factory=list)
    rows: dict[str, Row] = field(default_factory=dict)
    stems: dict[int, int] = field(default_factory=dict)
    overridden: int = 0
    has_grades: bool = False


class Hierarchy:
    """`frame` is the top node's rule that joins the layers. Without layers, there is none.

    Where the commonest class has a gap, the default comes from the next of `models` that has none.
    """

    def __init__(self, family: Family, demands: Demands) -> None:
        self.family, self._demands, self._notation = family, demands, family.notation
        self._nothing: Row = (None,) * len(family.paths)
        self._cost = cache(_cost)
        rows = demands.rows
        self.layers: list[str] = []
        self.frame: Line | None = None
        self.top = Node(family.top, family.classes[0])
        self.models = sorted(rows, key=self._unlikeness)
        self._write_top()
        bases = {name: row["base"] for name, row in rows.items() if "base" in self.layers}
        self._offered = find_alternations(bases, family.by_set)
        self.alternations: dict[str, Node] = {}
        self.classes: list[Node] = []
        for name in _plain_ones_first(rows):
            self.classes.append(self._class_node(name))

    def size(self) -> int:
        nodes = (self.top, *self.alternations.values(), *self.classes)
        return sum(len(line.left) + len(line.right) + 8 for node in nodes for line in node.lines)

    def _write_top(self) -> None:
        family, notation, top = self.family, self._notation, self.top
        rows = [self._demands.rows[name] for name in self.models]
        layers = [layer for layer in rows[0] if layer != WORD]
        if not layers:
            top.rows[WORD] = (notation.gap,) * len(family.paths)
            self._state(top, WORD, rows[0][WORD], top.rows[WORD], shortest=1)
            self._refer_stems(top)
            return
        first = family.variable if family.firsts[1:] else notation.path(family.firsts)[1:-1]
        asked = family.variable if family.firsts[1:] else notation.speller.atom(family.firsts[0])
        if family.reordering:
            asked = f"{family.reordering.name}:<{asked}> ."
        terms = []
        for layer in layers:
            values = {value for row in rows for value in row[layer] if value is not None}
            if len(values) > 1 or notation.gap in values:
                self.layers.append(layer)
                terms.append(f'"<{notation.speller.atom(notation.atoms[layer])} {asked}>"')
            else:
                terms += filter(None, values)
        self.frame = Line(f"<{first}>", notation.speller.whole(" ".join(terms)))
        top.lines.append(self.frame)
        top.rows[WORD] = (top.name,) * len(family.paths)
        for left, referral in sorted(
            self._demands.referrals, key=lambda rule: next(places(rule[0].cells))
        ):
            right = notation.ask(referral.target(left.atoms))
            if referral.before or referral.after:
                before, after = map(notation.speller.letters, (referral.before, referral.after))
                right = notation.speller.whole(" ".join(filter(None, (before, right, after))))
            top.lines.append(
                Line(notation.left(left), right, family.paths[next(places(left.cells))])
            )
        self._refer_stems(top)
        for layer in self.layers:
            columns = zip(*(row[layer] for row in rows), strict=True)
            self._state(top, layer, tuple(map(self._default, columns)), self._nothing)

    def _default(self, values: Row) -> str | None:
        """What the first of the models that has a form in the cell gives."""
        given = (value for value in values if value is not None and value != self._notation.gap)
        return next(given, None if None in values else self._notation.gap)

    def _unlikeness(self, name: str) -> int:
        """In the cells where both this class and the commonest have a form."""
        own, commonest = (self._demands.rows[each] for each in (name, self.top.model))
        unfilled = None, self._notation.gap
        return sum(
            value != other and value not in unfilled and other not in unfilled
            for layer in own
            for value, other in zip(own[layer], commonest[layer], strict=True)
        )

    def _class_node(self, name: str) -> Node:
        wanted = self._demands.rows[name]
        node = Node(self._notation.classes[name], name)
        elders = [self.top, *self.classes[:_MOST_PARENTS]]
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
        self._refer_stems(node)
        for layer in self.layers:
            is_near = costs[layer][chosen] <= costs[layer][donors[layer]] + _LEAST_SAVING
            donor = parent if is_near else elders[donors[layer]]
            if layer == "base" and graded:
                own = self.family.by_set.rules(wanted[layer], donor.rows[layer])
                if graded[0] <= len(own) + (donor is not parent):
                    self._alternate(node, graded[1], wanted[layer])
                    continue
            self._inherit(node, layer, wanted[layer], donor)
        rules = self._state(node, WORD, wanted[WORD], self._inherited_words(name, parent), 1)
        node.rows[WORD], node.overridden = applied(rules, parent.rows[WORD]), parent.overridden
        for rule in rules:
            node.overridden |= rule.left.cells
        return node

    def _inherited_words(self, name: str, parent: Node) -> Row:
        """A cell that is left to the top node and has no ending is a gap already."""
        words, gap = parent.rows[WORD], self._notation.gap
        wanted = self._demands.rows[name][WORD]
        if not self.frame or gap not in wanted:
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
        self._state(node, layer, wanted, row, shortest=int(donor is not node.parent))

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
            shared = Node(self.family.alternation_name(alternation.model), alternation.model)
            rules = (Rule(left, notation.ask([grade, n])) for left, n in alternation.rules)
            shared.lines = self._lines(
                list(rules), (), self._demands.rows[alternation.model]["base"]
            )
            self.alternations[alternation.model] = shared
        name = self.alternations[alternation.model].name
        node.lines.append(Line(notation.path([notation.atoms["base"]]), f"{name}:<>"))
        node.has_grades = True
        bases = alternation.bases(wanted)
        for number, base in _grade_rules(bases).items():
            cell = self.family.paths[wanted.index(base)]
            node.lines.append(Line(notation.path(filter(None, [grade, number])), base, cell))
        row = tuple(bases.get(number or "") for number in alternation.grades)
        self._state(node, "base", wanted, row, shortest=1)

    def _state(
        self, node: Node, layer: str, wanted: Row, inherited: Row, shortest: int = 0
    ) -> list[Rule]:
        """Give the node the rules that it needs in a layer."""
        # A set with no word of a layer in it would also match the paths of stems and layers.
        covering = self.family.by_path if layer == WORD else self.family.by_set
        rules = covering.rules(wanted, inherited, shortest)
        node.rows[layer] = applied(rules, inherited)
        node.lines += self._lines(
            rules, () if layer == WORD else (self._notation.atoms[layer],), wanted
        )
        return rules

    def _lines(self, rules: list[Rule], start: Iterable[str], wanted: Row) -> list[Line]:
        """In the order of the cells, a general rule before its exceptions."""
        lines, decided = [], 0
        for left, value in sorted(rules, key=lambda rule: -len(rule.left.atoms)):
            needed = (at for at in places(left.cells & ~decided) if wanted[at] is not None)
            example = self.family.paths[next(needed, next(places(left.cells)))]
            decided |= left.cells
            order = next(places(left.cells)), len(left.atoms)
            lines.append((order, Line(self._notation.left(left, *start), value, example)))
        return [line for _, line in sorted(lines)]

    def _refer_stems(self, node: Node) -> None:
        notation = self._notation
        for number, source in sorted(notation.chart.classes[node.model].referrals.items()):
            if node.stems.get(number) != source:
                node.stems[number] = source
                left, right = notation.stem(number), notation.stem(source)
                node.lines.append(Line(notation.path(left), notation.ask(right)))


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


def _best_donor(layer: str, elders: Sequence[Node], costs: Sequence[float]) -> int:
    """Grades are asked of the lexeme, so a class can have those of its parent only."""
    able = (at for at, elder in enumerate(elders) if layer != "base" or not elder.has_grades)
    return min(able, key=costs.__getitem__)


def _grade_rules(bases: dict[str, str]) -> dict[str, str]:
    """A base that several grades have is the default, whose grade is empty."""
    usual, count = (Counter(bases.values()).most_common(1) or [("", 0)])[0]
    if count < 2:
        return bases
    return {"": usual} | {grade: base for grade, base in bases.items() if base != usual}
