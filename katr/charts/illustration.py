"""Words whose forms show what a chart's principal parts look like."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from katr.charts.essence import Essence
from katr.charts.model import Chart, Lexeme, variants
from katr.charts.realization import realize
from katr.errors import KatrError

_EXAMPLES = 3


class Illustration:
    def __init__(self, chart: Chart, essence: Essence) -> None:
        self._chart, self._essence = chart, essence
        self._columns = defaultdict(list)
        for place, (cell, _) in enumerate(variants(chart.columns)):
            self._columns[cell].append(place)
        kept = {name: first for first, names in essence.classes.items() for name in names}
        self._members = Counter(kept.get(lexeme.inflection_class) for lexeme in chart.lexemes)
        self._typical: dict[str, Lexeme] = {}
        for lexeme in sorted(chart.lexemes, key=self._oddness):
            if lexeme.inflection_class in kept:
                self._typical.setdefault(kept[lexeme.inflection_class], lexeme)

    def _oddness(self, lexeme: Lexeme) -> tuple[int, bool, float, int]:
        gaps = self._chart.gaps.get(lexeme.name, ())
        frequency = self._chart.classes[lexeme.inflection_class].frequency
        return len(gaps), lexeme.name != lexeme.inflection_class, -frequency, len(lexeme.stems)

    def commonest(self, cells: Sequence[str]) -> list[dict[str, Any]]:
        """A lexeme from each of the commonest classes, with its forms in those cells."""
        weights = dict(zip(self._essence.classes, self._essence.weights, strict=True))
        names = (name for name in weights if name in self._typical)
        ranked = sorted(names, key=lambda name: (-weights[name], -self._members[name]))
        return [
            {"lexeme": each.name, "class": each.inflection_class, "forms": self._forms(each, cells)}
            for each in map(self._typical.__getitem__, ranked[:_EXAMPLES])
        ]

    def along(self, tree: dict[str, Any]) -> dict[str, dict[str, list[str]]]:
        """For each class, a lexeme's forms in the cells that the adaptive tree asks it for."""
        asked = ((name, cells) for name, cells in _leaves(tree, ()) if name in self._typical)
        return {name: self._forms(self._typical[name], cells) for name, cells in asked}

    def _forms(self, lexeme: Lexeme, cells: Sequence[str]) -> dict[str, list[str]]:
        try:
            return {
                cell: [form for _, _, form in realize(self._chart, [lexeme], self._columns[cell])]
                for cell in cells
            }
        except KatrError:  # A sandhi rule that runs away is no reason to withhold the analysis.
            return {cell: [] for cell in cells}


def _leaves(tree: dict[str, Any], asked: tuple[str, ...]) -> Iterator[tuple[str, tuple[str, ...]]]:
    if "class" in tree:
        yield tree["class"], asked
    for branch in tree.get("branches", {}).values():
        yield from _leaves(branch, (*asked, tree["column"]))
