"""A *family* is the classes of one word class, such as all verbs, which share one top node.

Before any rule is chosen, this file works out the family's *demands*: the right side that each
class needs in each layer of each cell.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import chain, takewhile
from typing import NamedTuple

from katr.charts.model import Recipes, Slot, Template
from katr.charts.theories.covering import Covering, ReferralRule, RightSides
from katr.charts.theories.layers import Cut, Layers, cut
from katr.charts.theories.notation import RuleLine, TheoryNotation
from katr.features.table import category_of
from katr.features.tags import word_class_of
from katr.grouping import places
from katr.results import Path

WORD = "word"
"""The row of rules for whole cells, which come before the layers."""


class ClassFamily:
    """The classes of one word class, the commonest first. `words` has their recipes by path."""

    def __init__(
        self,
        title: str,
        paths: list[Path],
        words: dict[str, list[Recipes]],
        notation: TheoryNotation,
    ) -> None:
        self.paths, self.words, self.notation = paths, words, notation
        self.classes = list(words)
        self.top = notation.node(title)
        self.by_path = Covering(paths, has_sets=False)
        has_sets = notation.dialect == "katr"
        self.reordering = None if has_sets else _agreement_last(paths, notation)
        self.by_set = Covering(
            self.reordering.paths if self.reordering else paths, has_sets=has_sets
        )
        self.firsts = list(dict.fromkeys(path[0] for path in paths))
        self.variable = notation.variable("cell" if title == "Paradigm" else title.lower())
        self.alternation_name = cache(lambda model: notation.node(f"Alternation_{model}"))

    def cuts(self) -> list[list[Cut]]:
        templates, columns = self.notation.chart.templates, self.notation.cells.columns
        fixed = [_fixed_ending(templates[columns[path][0]]) for path in self.paths]
        return [list(map(cut, row, fixed)) for row in self.words.values()]


def _fixed_ending(template: Template) -> str:
    """The text after the last component."""
    match template[-2:]:
        case Slot("C", _), str(text):
            return text
    return ""


def families(notation: TheoryNotation) -> Iterator[ClassFamily]:
    """The families of a chart. Classes with cells of two word classes make one of their own."""
    chart, columns = notation.chart, notation.cells.columns
    wholes = notation.wholes
    members = Counter(wholes.get(x.inflection_class, x.inflection_class) for x in chart.lexemes)
    ranks = {n: (n in wholes, -row.frequency, -members[n]) for n, row in chart.classes.items()}
    kinds_of: dict[str, tuple[str, ...]] = {}
    # Paths that start alike stay together, as the top node tells its cells by their first atom.
    kinds = {path[0]: word_class_of(chart.columns[places[0]]) for path, places in columns.items()}
    groups: dict[tuple[str, ...], dict[str, dict[Path, Recipes]]] = defaultdict(dict)
    for name in sorted(chart.classes, key=ranks.__getitem__):
        recipes = chart.recipes(name)
        words = {
            path: tuple(dict.fromkeys(r for at in places if (r := recipes[at]) is not None))
            for path, places in columns.items()
        }
        own = {kinds[path[0]] for path, ways in words.items() if ways} or set(kinds.values())
        kinds_of[name] = tuple(sorted(own))
        groups[kinds_of[wholes.get(name, name)]][name] = words
    for own_kinds, classes in groups.items():
        paths = [path for path in columns if kinds[path[0]] in own_kinds]
        rows = {name: [words[path] for path in paths] for name, words in classes.items()}
        yield ClassFamily("_".join(filter(None, own_kinds)) or "Paradigm", paths, rows, notation)


class FamilyDemands(NamedTuple):
    """The right sides that each class of a family needs, as `rows[class][layer]`.

    In the row `WORD`, the top node's name stands for what that node makes of the layers, or of a
    referral. `unreferred[class]` has a bit for each gap that a referral would fill.
    """

    rows: dict[str, dict[str, RightSides]]
    unreferred: dict[str, int]
    referrals: Sequence[ReferralRule] = ()


def whole_words(family: ClassFamily) -> FamilyDemands:
    """The demands if each cell is stated whole, with no layers."""
    word = family.notation.word
    rows = {
        name: {WORD: tuple[str | None, ...](map(word, row))} for name, row in family.words.items()
    }
    return FamilyDemands(rows, {})


def layered(
    family: ClassFamily, cuts: Sequence[Sequence[Cut]], referrals: Sequence[ReferralRule]
) -> FamilyDemands:
    """The demands if cells are made of layers or referred. A gap is a cell with no ending."""
    notation, paths = family.notation, family.paths
    place_of = {path: place for place, path in enumerate(paths)}
    referred = {
        place: (referral, place_of[referral.target(paths[place])])
        for left, referral in referrals
        for place in places(left.cells)
    }
    has_endings = any(way.ending for row in cuts for cell in row for way in cell)
    names = Layers._fields if has_endings else ("prefix", "base", "ending")
    unused = (None,) * len(names)
    spelled: dict[Cut, RightSides | None] = {}
    demands = FamilyDemands({}, defaultdict(int), referrals)
    cuts_of = dict(zip(family.words, cuts, strict=True))
    for name, words in family.words.items():
        cells: list[RightSides] = []
        whole = notation.wholes.get(name, name)
        for place, ways in enumerate(words):
            cell = cuts_of[whole if ways == family.words[whole][place] else name][place]
            referral, target = referred.get(place, (None, place))
            if cell not in spelled:
                spelled[cell] = _spelled(cell, len(names), notation)
            if not ways and words[target]:
                cells.append((notation.gap, *unused))
                demands.unreferred[name] |= 1 << place
            elif not ways:
                cells.append((notation.gap, *unused[1:], notation.gap))
            elif referral and referral.holds(ways, words[target]):
                cells.append((family.top, *unused))
            elif not referral and (layers := spelled[cell]):
                cells.append((family.top, *layers))
            else:
                cells.append((notation.word(ways), *unused))
        demands.rows[name] = dict(zip((WORD, *names), zip(*cells, strict=True), strict=True))
    return demands


def _spelled(cell: Cut, count: int, notation: TheoryNotation) -> RightSides | None:
    """The terms of a cell's layers, unless variants differ in several, as choices multiply."""
    layers = [tuple(dict.fromkeys(layer)) for layer in zip(*cell, strict=True)]
    if not cell or sum(len(ways) > 1 for ways in layers) > 1:
        return None
    return tuple(map(notation.terms, layers[:count]))


# Plain DATR has no sets, so a rule can serve only cells whose paths start alike. In <2 sg pst act>,
# no start stands for the past; in <pst act 2 sg>, one does. So such a theory gets a node that puts
# a cell's agreement last.


_AGREEMENT = "person", "number", "gender"


class AgreementLast(NamedTuple):
    """The node `name`, whose rules `lines` use `variables` and give the reordered `paths`."""

    name: str
    variables: dict[str, list[str]]
    lines: list[RuleLine]
    paths: list[Path]


def _agreement_last(paths: list[Path], notation: TheoryNotation) -> AgreementLast | None:
    """The node that reorders these paths, unless their agreement is last already."""
    parts = list(map(_parts, paths))
    reordered = [(*head, *rest, *agreement) for head, agreement, rest in parts]
    if reordered == paths or len(set(reordered)) < len(paths) or "Idem" in notation.lexemes:
        return None
    members: dict[str, list[str]] = {}
    for atom in dict.fromkeys(chain.from_iterable(agreement for _, agreement, _ in parts)):
        members.setdefault(category_of(atom), []).append(atom)
    names = {category: notation.variable(f"any_{category}") for category in members}
    lines = [RuleLine("<>", "Idem")]
    for head, shape in dict.fromkeys((h, tuple(map(category_of, a))) for h, a, _ in parts if a):
        start, end = list(map(notation.speller.atom, head)), [names[kind] for kind in shape]
        lines.append(RuleLine(f"<{' '.join(start + end)}>", " ".join([*start, "Idem:<>", *end])))
    variables = {names[category]: atoms for category, atoms in members.items()}
    return AgreementLast(notation.node("Reordered"), variables, lines, reordered)


def _parts(path: Path) -> tuple[Path, Path, Path]:
    """A word class, the agreement that comes next, and the rest."""
    start = int(not category_of(path[0]))
    pairs = zip(path[start:], _AGREEMENT, strict=False)
    stop = start + len(list(takewhile(lambda pair: category_of(pair[0]) == pair[1], pairs)))
    return path[:start], path[start:stop], path[stop:]
