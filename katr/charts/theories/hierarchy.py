"""The classes of a family become nodes here, each inheriting from the one that it is most like.

The top node has the pattern of the commonest class. Every other class states only how it differs
from its parent, and may take one layer from a second node. Several layouts are tried, and the
shortest is kept.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import compress, islice
from operator import ne
from typing import NamedTuple

from katr.charts.theories.covering import (
    CellRule,
    Covering,
    ReferralRule,
    RightSides,
    applied,
    find_referrals,
)
from katr.charts.theories.family import WORD, ClassFamily, FamilyDemands, layered, whole_words
from katr.charts.theories.layers import Cut, with_whole_bases
from katr.charts.theories.notation import RuleLine
from katr.grouping import grouped, places


@dataclass
class DraftNode:
    """A node as it is being written.

    `model` is the class whose forms are its examples, and `rows` are what it gives in each layer.
    `overridden` has a bit for each cell with a rule of its own, here or above, but not at the top.
    """

    family: ClassFamily
    name: str
    model: str
    parent: DraftNode | None = None
    lines: list[RuleLine] = field(default_factory=list)
    rows: dict[str, RightSides] = field(default_factory=dict)
    stems: dict[int, int] = field(default_factory=dict)
    overridden: int = 0
    has_grades: bool = False

    def state(
        self, layer: str, wanted: RightSides, inherited: RightSides, shortest: int = 0
    ) -> list[CellRule]:
        """Add the rules that the node needs in a layer."""
        # A set with no word of a layer in it would also match the paths of stems and layers.
        covering = self.family.by_path if layer == WORD else self.family.by_set
        rules = covering.rules(wanted, inherited, shortest)
        self.rows[layer] = applied(rules, inherited)
        self.add(rules, wanted, *([] if layer == WORD else [self.family.notation.atoms[layer]]))
        return rules

    def add(self, rules: Iterable[CellRule], wanted: RightSides, *start: str) -> None:
        """Add rules in the order of their cells, a general rule before its exceptions."""
        lines, decided = [], 0
        for left, value in sorted(rules, key=lambda rule: -len(rule.left.atoms)):
            first = next(places(left.cells))
            needed = (at for at in places(left.cells & ~decided) if wanted[at] is not None)
            example = self.family.paths[next(needed, first)]
            line = RuleLine(self.family.notation.left(left, *start), value, example)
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
                self.lines.append(RuleLine(notation.path(left), notation.ask(right)))


# The top node joins the layers, and has the defaults for each of them.


class TopNode(NamedTuple):
    """The top node of a family. If it `is_layered`, it asks for the `layers` that vary.

    Where the commonest class has a gap, the default comes from the next of `models` that has none.
    """

    node: DraftNode
    models: list[str]
    layers: list[str]
    is_layered: bool


def _top_of(family: ClassFamily, demands: FamilyDemands) -> TopNode:
    gap, width = family.notation.gap, len(family.paths)
    node = DraftNode(family, family.top, family.classes[0])
    commonest = demands.rows[node.model]
    models = sorted(demands.rows, key=lambda name: _unlikeness(demands.rows[name], commonest, gap))
    if list(commonest) == [WORD]:
        node.refer_stems()
        node.state(WORD, commonest[WORD], (gap,) * width, shortest=1)
        return TopNode(node, models, [], is_layered=False)
    rows = [demands.rows[name] for name in models]
    values = {
        layer: {value for row in rows for value in row[layer] if value is not None}
        for layer in commonest
        if layer != WORD
    }
    layers = [layer for layer, found in values.items() if len(found) > 1 or gap in found]
    node.lines += [_frame(family, values, layers), *_referrals(family, demands.referrals)]
    node.rows[WORD] = (node.name,) * width
    node.refer_stems()
    for layer in layers:
        columns = zip(*(row[layer] for row in rows), strict=True)
        node.state(layer, tuple(_default(column, gap) for column in columns), (None,) * width)
    return TopNode(node, models, layers, is_layered=True)


def _unlikeness(
    rows: Mapping[str, RightSides], commonest: Mapping[str, RightSides], gap: str
) -> int:
    """The number of right sides in which two classes differ, where both have a form."""
    return sum(
        value != other and value not in (None, gap) and other not in (None, gap)
        for layer in rows
        for value, other in zip(rows[layer], commonest[layer], strict=True)
    )


def _default(values: RightSides, gap: str) -> str | None:
    given = (value for value in values if value not in (None, gap))
    return next(given, None if None in values else gap)


def _frame(family: ClassFamily, values: Mapping[str, set[str]], layers: Sequence[str]) -> RuleLine:
    """The rule that joins the layers. It takes only paths that start as a cell does."""
    notation, speller = family.notation, family.notation.speller
    left, asked = f"<{family.variable}>", family.variable
    if len(family.firsts) == 1:
        left, asked = notation.path(family.firsts), speller.atom(family.firsts[0])
    if family.reordering:
        asked = f"{family.reordering.name}:<{asked}> ."
    terms = (
        f'"<{speller.atom(notation.atoms[layer])} {asked}>"' if layer in layers else "".join(found)
        for layer, found in values.items()
    )
    return RuleLine(left, speller.whole(" ".join(filter(None, terms))))


def _referrals(family: ClassFamily, referrals: Sequence[ReferralRule]) -> Iterator[RuleLine]:
    notation, speller = family.notation, family.notation.speller
    for left, referral in sorted(referrals, key=lambda rule: next(places(rule[0].cells))):
        right = notation.ask(referral.target(left.atoms))
        if referral.before or referral.after:
            terms = speller.letters(referral.before), right, speller.letters(referral.after)
            right = speller.whole(" ".join(filter(None, terms)))
        yield RuleLine(notation.left(left), right, family.paths[next(places(left.cells))])


# Classes often change their base in the same cells, each with its own letters: c-o-nt and c-ue-nt,
# p-e-ns and p-ie-ns. One node then says which *grade* of the base each cell has, and a class lists
# only its grades.


_MOST_ALTERNATIONS = 24


class BaseAlternation(NamedTuple):
    """Rules that give each cell its grade, a number. `model` is the first class with them."""

    model: str
    rules: list[CellRule]
    grades: RightSides

    def bases(self, wanted: RightSides) -> dict[str, str]:
        """The commonest base of each grade in a class."""
        found: dict[str, str] = {}
        for (grade, base), _ in Counter(zip(self.grades, wanted, strict=True)).most_common():
            if grade is not None and base is not None:
                found.setdefault(grade, base)
        return dict(sorted(found.items(), key=lambda item: int(item[0])))


def _find_alternations(
    bases: Mapping[str, RightSides], covering: Covering
) -> list[BaseAlternation]:
    """The alternations that take no more rules stated once than in each of their classes."""
    alike: dict[RightSides, list[str]] = defaultdict(list)
    for name, *_ in grouped(bases, bases.__getitem__):
        row = bases[name]
        commonest = Counter(base for base in row if base is not None).most_common()
        grades = {base: str(number) for number, (base, _) in enumerate(commonest, 1)}
        if len(grades) > 1:
            alike[tuple(None if base is None else grades[base] for base in row)].append(name)
    found = []
    for graded, names in alike.items():
        if len(names) > 1:
            nothing = (None,) * len(graded)
            rules = covering.rules(graded, nothing)
            per_class = len({rule.value for rule in rules}) + 1
            if (saved := len(names) * (len(rules) - per_class) - len(rules)) >= 0:
                found.append((saved, BaseAlternation(names[0], rules, applied(rules, nothing))))
    found.sort(key=lambda pair: -pair[0])
    return [alternation for _, alternation in found[:_MOST_ALTERNATIONS]]


# The classes are placed one by one, the commonest first, each under an earlier one.


# To keep the time linear, a class may inherit only from the commonest, or from the latest few that
# are just like it in one of some bands of cells.
_COMMONEST, _BANDS, _LATEST = 32, 6, 4
# A layer comes from a second parent only if that saves about so many rules.
_LEAST_SAVING = 3


class ClassHierarchy:
    """The nodes of a family: its top, its classes, and the alternations that they use."""

    def __init__(self, family: ClassFamily, demands: FamilyDemands) -> None:
        self.family, self._demands, self._notation = family, demands, family.notation
        self._cost = cache(_cost)
        self.top, self.models, self.layers, self.is_layered = _top_of(family, demands)
        wholes = self._notation.wholes
        rows = {name: row for name, row in demands.rows.items() if name not in wholes}
        bases = {name: row["base"] for name, row in rows.items() if "base" in self.layers}
        self._offered = _find_alternations(bases, family.by_set)
        self.alternations: dict[str, DraftNode] = {}
        self.classes: list[DraftNode] = []
        alike: dict[object, list[DraftNode]] = defaultdict(list)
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

    def _class_node(self, name: str, elders: Sequence[DraftNode]) -> DraftNode:
        """A class's node, under the one of `elders` that leaves it the fewest rules."""
        wanted = self._demands.rows[name]
        node = DraftNode(self.family, self._notation.classes[name], name)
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

    def _inherited_words(self, name: str, parent: DraftNode) -> RightSides:
        """The whole cells that a class inherits. One with no ending is a gap already."""
        words, gap = parent.rows[WORD], self._notation.gap
        wanted = self._demands.rows[name][WORD]
        if not self.is_layered or gap not in wanted:
            return words
        answered = parent.overridden | self._demands.unreferred[name]
        return tuple(
            gap if value == gap and not answered >> place & 1 else words[place]
            for place, value in enumerate(wanted)
        )

    def _inherit(self, node: DraftNode, layer: str, wanted: RightSides, donor: DraftNode) -> None:
        row = donor.rows[layer]
        if donor is not node.parent:
            node.lines.append(
                RuleLine(self._notation.path([self._notation.atoms[layer]]), donor.name)
            )
            # Where the donor fails, the parent is asked instead.
            row = tuple(None if value == self._notation.gap else value for value in row)
        node.state(layer, wanted, row, shortest=int(donor is not node.parent))

    def _graded(self, wanted: RightSides) -> tuple[int, BaseAlternation]:
        """The alternation that suits these bases best, and the rules that it takes."""

        def size(
            alternation: BaseAlternation, count: Callable[[RightSides, RightSides], float]
        ) -> float:
            bases = alternation.bases(wanted)
            row = tuple(bases.get(grade or "") for grade in alternation.grades)
            return 1 + len(_grade_rules(bases)) + count(wanted, row)

        best = min(self._offered, key=lambda offer: size(offer, self._cost))
        return int(size(best, lambda *rows: len(self.family.by_set.rules(*rows, 1)))), best

    def _alternate(self, node: DraftNode, alternation: BaseAlternation, wanted: RightSides) -> None:
        notation, grade = self._notation, self._notation.atoms["grade"]
        if alternation.model not in self.alternations:
            shared = DraftNode(
                self.family, self.family.alternation_name(alternation.model), alternation.model
            )
            rules = (CellRule(left, notation.ask([grade, n])) for left, n in alternation.rules)
            shared.add(rules, self._demands.rows[alternation.model]["base"])
            self.alternations[alternation.model] = shared
        name = self.alternations[alternation.model].name
        node.lines.append(RuleLine(notation.path([notation.atoms["base"]]), f"{name}:<>"))
        node.has_grades = True
        bases = alternation.bases(wanted)
        for number, base in _grade_rules(bases).items():
            cell = self.family.paths[wanted.index(base)]
            node.lines.append(RuleLine(notation.path(filter(None, [grade, number])), base, cell))
        row = tuple(bases.get(number or "") for number in alternation.grades)
        node.state("base", wanted, row, shortest=1)


def _cost(wanted: RightSides, inherited: RightSides) -> float:
    """The rough number of rules that turn one row into the other: one for each value, and more."""
    values = [value for value in compress(wanted, map(ne, wanted, inherited)) if value is not None]
    return 0.9 * len(set(values)) + 0.1 * len(values)


def _plain_ones_first(rows: dict[str, dict[str, RightSides]]) -> list[str]:
    """The classes by frequency, but of those with the same affixes the plainest base leads."""
    alike = grouped(rows, lambda name: tuple((rows[name] | {"base": ()}).values()))
    leaders = {
        names[0]: min(names, key=lambda name: len(set(rows[name].get("base", ()))))
        for names in alike
    }
    return list(
        dict.fromkeys(listed for name in rows for listed in (leaders.get(name, name), name))
    )


def _bands(rows: dict[str, RightSides]) -> list[object]:
    return [(band, *(row[band::_BANDS] for row in rows.values())) for band in range(_BANDS)]


def _best_donor(layer: str, elders: Sequence[DraftNode], costs: Sequence[float]) -> int:
    """The elder to take a layer from. Only a parent can give a base that has grades."""
    able = (at for at, elder in enumerate(elders) if layer != "base" or not elder.has_grades)
    return min(able, key=costs.__getitem__, default=0)


def _grade_rules(bases: dict[str, str]) -> dict[str, str]:
    """A base that several grades have is the default, whose grade is empty."""
    usual, count = (Counter(bases.values()).most_common(1) or [("", 0)])[0]
    if count < 2:
        return bases
    return {"": usual} | {grade: base for grade, base in bases.items() if base != usual}


# A *plan* is a way to lay out a family. A neat plan may give wrong forms, as sandhi rules can tell
# where a word was cut, so the plans go from the neatest to the safest.


# Layouts are compared on so many of the commonest classes.
_CLASSES_TRIED = 16
# A rule for what two cells share is of little use if it matches more cells than these.
_NEAR_CELLS = 4


def _with_whole_bases(family: ClassFamily) -> ClassHierarchy:
    return _shortest(family, with_whole_bases(family.cuts()))


def _as_the_chart_cuts(family: ClassFamily) -> ClassHierarchy:
    """The plan that makes no cut inside an affix, where it could stop a sandhi rule."""
    return _shortest(family, family.cuts())


def _word_by_word(family: ClassFamily) -> ClassHierarchy:
    return ClassHierarchy(family, whole_words(family))


PLANS = _with_whole_bases, _as_the_chart_cuts, _word_by_word


def _shortest(family: ClassFamily, cuts: Sequence[Sequence[Cut]]) -> ClassHierarchy:
    """The shortest layout. Referrals do not always shorten it, so some kinds are tried."""
    whole = [row for name, row in family.words.items() if name not in family.notation.wholes]
    every = find_referrals(whole, family.by_path)
    broad = [rule for rule in every if _is_broad(rule)]
    distant = [rule for rule in every if _is_broad(rule) or _is_distant(rule, family)]
    choices = dict.fromkeys(map(tuple, ([], broad, distant, every)))

    def size(demands: FamilyDemands) -> int:
        commonest = dict(islice(demands.rows.items(), _CLASSES_TRIED))
        return ClassHierarchy(family, demands._replace(rows=commonest)).size()

    layouts = [whole_words(family), *(layered(family, cuts, chosen) for chosen in choices)]
    return ClassHierarchy(family, min(layouts, key=size))


def _is_broad(rule: ReferralRule) -> bool:
    left, referral = rule
    return left.cells.bit_count() > 1 or bool(referral.before or referral.after)


def _is_distant(rule: ReferralRule, family: ClassFamily) -> bool:
    left, referral = rule
    path = family.paths[next(places(left.cells))]
    return family.by_set.like_both(path, referral.target(path)).bit_count() > _NEAR_CELLS
