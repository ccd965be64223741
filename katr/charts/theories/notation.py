"""How one theory spells its nodes, paths and right sides."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cache
from itertools import chain
from typing import NamedTuple

from katr.charts.form_rules import Speller
from katr.charts.model import Chart, Slot
from katr.charts.templates import merged
from katr.charts.theories.cells import Cells
from katr.charts.theories.covering import Left
from katr.charts.theories.layers import Layers, Ways
from katr.charts.theories.names import node_name, unique
from katr.results import Path
from katr.syntax.queries import path_text
from katr.syntax.tree import Dialect


class Line(NamedTuple):
    """A rule. `cell` is one whose form shows what it does."""

    left: str
    right: str
    cell: Path | None = None


class Notation:
    """`atoms` are the theory's own words, such as `stem`, numbered if a cell has them too.

    `wholes` gives the class that each class of lexemes with gaps is a part of.
    """

    def __init__(
        self, chart: Chart, cells: Cells, dialect: Dialect, wholes: Mapping[str, str]
    ) -> None:
        self.chart, self.cells, self.wholes = chart, cells, wholes
        self.dialect: Dialect = dialect
        self.gap = "!" if dialect == "katr" else "Fail"
        self._nodes = {"Fail"} if dialect == "datr" else set()
        self.lexemes = [self.node(lexeme.name) for lexeme in chart.lexemes]
        self.classes = {name: self.node(f"Class_{name}") for name in chart.classes}
        self.speller = Speller(chart, dialect, self._nodes)
        self.paths = {place: path for path, places in cells.columns.items() for place in places}
        firsts, features = {path[0] for path in cells.columns}, set(chain(*cells.columns))
        self.atoms = {word: unique(word, firsts) for word in ("stem", "helper", "lemma")}
        self.atoms |= {word: unique(word, features) for word in (*Layers._fields, "grade")}
        self.helpers = {number: self._find_helper(number) for number in chart.helpers}
        self._variables = set(self.speller.sounds.values())
        self.terms = cache(self._terms)

    def node(self, name: str) -> str:
        """A new node's name."""
        name = node_name(name)
        return unique(name.replace("'", "_") if self.dialect == "datr" else name, self._nodes)

    def variable(self, name: str) -> str:
        """A new variable's name."""
        return "$" + unique(name, self._variables)

    def _find_helper(self, number: int) -> tuple[int, int, Path]:
        """Its lexeme's place, its column's place, and the path that gives that column alone."""
        name, column = self.chart.helpers[number]
        place = self.chart.columns.index(column)
        path = self.paths[place]
        lexeme = [lexeme.name for lexeme in self.chart.lexemes].index(name)
        is_alone = len(self.cells.columns[path]) == 1
        return lexeme, place, path if is_alone else (self.atoms["helper"], str(number))

    def path(self, atoms: Iterable[str]) -> str:
        """For a left side or a directive."""
        return path_text(atoms, self.dialect)

    def left(self, left: Left, *start: str) -> str:
        text = self.path([*start, *left.atoms])
        return f"{{{text[1:-1]}}}" if left.is_set else text

    def ask(self, atoms: Iterable[str]) -> str:
        """The term that asks the lexeme for a path."""
        return f'"<{" ".join(map(self.speller.atom, atoms))}>"'

    def stem(self, number: int) -> Path:
        return self.atoms["stem"], str(number)

    def _slot(self, slot: Slot) -> str:
        if slot.kind == "S":
            return self.ask(self.stem(slot.number))
        lexeme, _, path = self.helpers[slot.number]
        return f'"{self.lexemes[lexeme]}:<{" ".join(map(self.speller.atom, path))} .>"'

    def _terms(self, ways: Ways) -> str:
        """The terms for a part of a word."""
        # Only sandhi rules can tell where one text ends and the next starts.
        if not self.chart.sandhi:
            ways = tuple(map(merged, ways))
        return self.speller.part(ways, self._slot)

    def word(self, ways: Ways) -> str:
        return self.speller.whole(self.terms(ways)) if ways else self.gap
