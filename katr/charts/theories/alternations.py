"""Stem alternations that several classes share: the same cells, each class with its own letters."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from katr.charts.theories.covering import Covering, Row, Rule, applied

_MOST_ALTERNATIONS = 24


class Alternation(NamedTuple):
    """`rules` give each cell its grade, a number. `model` is the first class to have them."""

    model: str
    rules: list[Rule]
    grades: Row

    def bases(self, wanted: Row) -> dict[str, str]:
        """The commonest base of each grade in a class."""
        found: dict[str, str] = {}
        for (grade, base), _ in Counter(zip(self.grades, wanted, strict=True)).most_common():
            if grade is not None and base is not None:
                found.setdefault(grade, base)
        return dict(sorted(found.items(), key=lambda item: int(item[0])))


def find_alternations(bases: Mapping[str, Row], covering: Covering) -> list[Alternation]:
    """Those that take no more rules stated once than in each of their classes."""
    alike: dict[Row, list[str]] = defaultdict(list)
    firsts: dict[Row, str] = {}
    for name, row in bases.items():
        firsts.setdefault(row, name)
    for row, name in firsts.items():
        commonest = Counter(base for base in row if base is not None).most_common()
        grades = {base: str(number) for number, (base, _) in enumerate(commonest, 1)}
        if len(grades) > 1:
            alike[tuple(None if base is None else grades[base] for base in row)].append(name)
    found = []
    for graded, names in alike.items():
        if len(names) > 1:
            nothing = (None,) * len(graded)
            rules = covering.rules(graded, nothing)
            each = len({rule.value for rule in rules}) + 1
            if (saved := len(names) * (len(rules) - each) - len(rules)) >= 0:
                found.append((saved, Alternation(names[0], rules, applied(rules, nothing))))
    found.sort(key=lambda pair: -pair[0])
    return [alternation for _, alternation in found[:_MOST_ALTERNATIONS]]
