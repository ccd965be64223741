"""The classes of one word class, and what each must give in each layer of each cell."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from katr.charts.model import Slot, Template
from katr.charts.theories.agreement import agreement_last
from katr.charts.theories.categories import word_class_of
from katr.charts.theories.covering import Covering, Row, places
from katr.charts.theories.layers import Cut, Layers, Ways, cut
from katr.charts.theories.notation import Notation
from katr.charts.theories.referrals import Referring
from katr.results import Path

WORD = "word"
"""The row of rules for whole cells, which come before the layers."""


class Family:
    """`classes` are in order of frequency, and `words` has their recipes for each of `paths`."""

    def __init__(
        self, title: str, paths: list[Path], words: dict[str, list[Ways]], notation: Notation
    ) -> None:
        self.paths, self.words, self.notation = paths, words, notation
        self.classes = list(words)
        self.top = notation.node(title)
        self.by_path = Covering(paths, has_sets=False)
        has_sets = notation.dialect == "katr"
        self.reordering = None if has_sets else agreement_last(paths, notation)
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


def families(notation: Notation) -> Iterator[Family]:
    chart, columns = notation.chart, notation.cells.columns
    wholes = notation.wholes
    members = Counter(wholes.get(x.inflection_class, x.inflection_class) for x in chart.lexemes)
    ranks = {n: (n in wholes, -row.frequency, -members[n]) for n, row in chart.classes.items()}
    kinds_of: dict[str, tuple[str, ...]] = {}
    # Paths that start alike stay together, as the top node tells its cells by their first atom.
    kinds = {path[0]: word_class_of(chart.columns[places[0]]) for path, places in columns.items()}
    groups: dict[tuple[str, ...], dict[str, dict[Path, Ways]]] = defaultdict(dict)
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
        yield Family("_".join(filter(None, own_kinds)) or "Paradigm", paths, rows, notation)


class Demands(NamedTuple):
    """`rows[class][layer]` are the right sides that a class needs.

    In the row `WORD`, the top node's name stands for what that node makes of the layers, or of a
    referral. `unreferred[class]` has a bit for each gap that a referral would fill.
    """

    rows: dict[str, dict[str, Row]]
    unreferred: dict[str, int]
    referrals: Sequence[Referring] = ()


def whole_words(family: Family) -> Demands:
    word = family.notation.word
    rows = {
        name: {WORD: tuple[str | None, ...](map(word, row))} for name, row in family.words.items()
    }
    return Demands(rows, {})


def layered(
    family: Family, cuts: Sequence[Sequence[Cut]], referrals: Sequence[Referring]
) -> Demands:
    """A gap is a cell with no ending."""
    notation, paths = family.notation, family.paths
    place_of = {path: place for place, path in enumerate(paths)}
    referred = {
        place: (referral, place_of[referral.target(paths[place])])
        for left, referral in referrals
        for place in places(left.cells)
    }
    has_endings = any(each.ending for row in cuts for cell in row for each in cell)
    names = Layers._fields if has_endings else ("prefix", "base", "ending")
    unused = (None,) * len(names)
    spelled: dict[Cut, Row | None] = {}
    demands = Demands({}, defaultdict(int), referrals)
    cuts_of = dict(zip(family.words, cuts, strict=True))
    for name, words in family.words.items():
        cells: list[Row] = []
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


def _spelled(cell: Cut, count: int, notation: Notation) -> Row | None:
    """None if variants differ in several layers, as choices in each would multiply."""
    layers = [tuple(dict.fromkeys(layer)) for layer in zip(*cell, strict=True)]
    if not cell or sum(len(ways) > 1 for ways in layers) > 1:
        return None
    return tuple(map(notation.terms, layers[:count]))
