"""One theory must spell its nodes, paths, right sides and directives without a clash of names.

A chart may have a cell named `stem` or a lexeme named `Verb`, so every name is handed out here.
"""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Iterator, Mapping
from functools import cache
from itertools import chain
from textwrap import fill
from typing import NamedTuple, TypeAlias
from unicodedata import category

from katr.charts.form_rules import TermSpeller
from katr.charts.model import Chart, Recipes, Slot, merged
from katr.charts.theories.covering import LeftSide
from katr.charts.theories.layers import Layers
from katr.charts.theories.paths import CellPaths, unique
from katr.features.table import category_of, rank_of
from katr.features.tagging import Tagging
from katr.grouping import grouped
from katr.results import Path
from katr.syntax.queries import atom_text, path_text
from katr.syntax.tree import Dialect
from katr.text.characters import in_nfc


class RuleLine(NamedTuple):
    """A rule as it will be written. `cell` is one whose form shows what it does."""

    left: str
    right: str
    cell: Path | None = None


class TheoryNotation:
    """The names of one theory, and the spelling of its terms.

    `atoms` are the theory's own words, such as `stem`, numbered if a cell has them too. `wholes`
    gives the class that each class of lexemes with gaps is a part of.
    """

    def __init__(
        self, chart: Chart, cells: CellPaths, dialect: Dialect, wholes: Mapping[str, str]
    ) -> None:
        self.chart, self.cells, self.wholes = chart, cells, wholes
        self.dialect: Dialect = dialect
        self.gap = "!" if dialect == "katr" else "Fail"
        self._nodes = {"Fail"} if dialect == "datr" else set()
        self.lexemes = [self.node(lexeme.name) for lexeme in chart.lexemes]
        self.classes = {name: self.node(f"Class_{name}") for name in chart.classes}
        self.speller = TermSpeller(chart, dialect, self._nodes)
        self.paths = {place: path for path, places in cells.columns.items() for place in places}
        firsts, features = {path[0] for path in cells.columns}, set(chain(*cells.columns))
        self.atoms = {word: unique(word, firsts) for word in ("stem", "helper", "lemma")}
        self.atoms |= {word: unique(word, features) for word in (*Layers._fields, "grade")}
        self.helpers = {number: self._find_helper(number) for number in chart.helpers}
        self._variables = set(self.speller.sounds.values())
        self.terms = cache(self._terms)

    def node(self, name: str) -> str:
        """A new node's name."""
        name = _node_name(name)
        return unique(name.replace("'", "_") if self.dialect == "datr" else name, self._nodes)

    def variable(self, name: str) -> str:
        """A new variable's name."""
        return "$" + unique(name, self._variables)

    def _find_helper(self, number: int) -> tuple[int, int, Path]:
        """A helper's lexeme and column, by place, and the path that gives that column alone."""
        name, column = self.chart.helpers[number]
        place = self.chart.columns.index(column)
        path = self.paths[place]
        lexeme = [lexeme.name for lexeme in self.chart.lexemes].index(name)
        is_alone = len(self.cells.columns[path]) == 1
        return lexeme, place, path if is_alone else (self.atoms["helper"], str(number))

    def path(self, atoms: Iterable[str]) -> str:
        """A path for a left side or a directive."""
        return path_text(atoms, self.dialect)

    def left(self, left: LeftSide, *start: str) -> str:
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

    def _terms(self, ways: Recipes) -> str:
        """The terms for a part of a word."""
        # Only sandhi rules can tell where one text ends and the next starts.
        if not self.chart.sandhi:
            ways = tuple(map(merged, ways))
        return self.speller.part(ways, self._slot)

    def word(self, ways: Recipes) -> str:
        """The right side for a whole cell."""
        return self.speller.whole(self.terms(ways)) if ways else self.gap


def _node_name(name: str) -> str:
    kept = (c if category(c)[0] in "LMN" or (c in "-'" and n) else "_" for n, c in enumerate(name))
    return in_nfc("".join(kept)) or "_"


# Directives say which cells a theory shows, and how they are tagged.


WIDTH = 100
# A variable for a part of a category is named after its members, if they are no more than these.
_MOST_IN_A_NAME = 3


def directive(start: str, words: Iterable[str]) -> str:
    """A directive, wrapped to the width of a page. It is empty if there are no words."""
    if not (listed := list(words)):
        return ""
    # Only the spaces between words may break, not those inside an atom.
    text = " ".join(word.replace(" ", "\0") for word in [start, *listed[:-1], f"{listed[-1]} ."])
    lines = fill(
        text, WIDTH, subsequent_indent="    ", break_long_words=False, break_on_hyphens=False
    )
    return lines.replace("\0", " ")


def show_directive(paths: Iterable[str]) -> str:
    """The #show for some paths. There alone, `::` separates dimensions even inside a word."""
    return directive("#show", (re.sub("(?<=:):", r"\\:", path) for path in paths))


def vars_directive(name: str, members: Iterable[str], notation: TheoryNotation) -> str:
    return directive(f"#vars {name}:", map(notation.speller.member, members))


def shown_products(notation: TheoryNotation) -> Iterator[str]:
    """The #show for the cells, after a #vars for each place where they differ in one feature."""
    names: dict[tuple[Path, int], str] = {}
    shown = []
    found = _products(notation.cells.columns)
    choices = reversed(dict.fromkeys(chain(*found)))
    fullest = {_category_in(atoms): atoms for atoms in sorted(choices, key=len)}
    for product in found:
        words = []
        for place, atoms in enumerate(product):
            # One variable has one value in a path, so a second place needs another.
            key = atoms, product[:place].count(atoms)
            if len(atoms) > 1 and key not in names:
                category = _category_in(atoms)
                is_whole = bool(category) and fullest[category] == atoms
                names[key] = notation.variable(category if is_whole else _name(category, atoms))
                yield vars_directive(names[key], atoms, notation)
            words.append(names.get(key) or atom_text(atoms[0], notation.dialect))
        shown.append(f"<{' '.join(words)}>")
    yield show_directive(shown)


def _name(category: str, atoms: Path) -> str:
    if len(atoms) > _MOST_IN_A_NAME or not all(a.isascii() and a.isalnum() for a in atoms):
        return category or "feature"
    return "_".join(atoms if atoms[0][0].isalpha() else (category or "feature", *atoms))


def tags_directive(notation: TheoryNotation, tops: Iterable[str]) -> str:
    """The #tags for the word class, and for atoms whose usual tags are not the chart's."""
    cells = notation.cells
    pairs = [(top, cells.word_class) for top in tops if cells.word_class]
    usual = Tagging({})
    for atom, tag in sorted(cells.tags.items(), key=lambda pair: rank_of(pair[0])):
        if not usual.has_tags(atom) or usual.unimorph((atom,)) != [tag]:
            pairs.append((atom, tag))

    def text(word: str) -> str:
        return atom_text(word, notation.dialect).replace("=", "\\=").replace("\\\\=", "\\=")

    return directive("#tags", (f"{text(atom)}={tag and text(tag)}" for atom, tag in pairs))


# A *product* stands for all the paths that take one atom from each of its places, as `<prs $person
# $number>` does. Products keep #show short.


Product: TypeAlias = tuple[Path, ...]
"""The atoms that may stand in each place of a path."""


def _products(paths: Iterable[Path]) -> list[Product]:
    """Products that together give each path once."""
    found: list[Product] = [tuple((atom,) for atom in path) for path in paths]
    # Agreement first, as it makes the tables that grammars print. The cells of one table then
    # have the same products, and tables can be joined in turn.
    for categories in (("person", "number", "gender", "case"), None):
        for place in reversed(range(max(map(len, found)))):
            found = _joined(found, place, categories)
    return found


def _category_in(atoms: Path) -> str:
    """The category of the first atom that has a known one."""
    return next(filter(None, map(category_of, atoms)), "")


def _joined(found: list[Product], place: int, categories: Path | None) -> list[Product]:
    """The products, with those joined that differ only at `place`, within one category."""

    def context(product: Product) -> tuple[Product, Product, int]:
        return product[:place], product[place + 1 :], len(product)

    # A feature that is not known is taken to be of the same category as its rivals.
    rivals = {context(p): c for p in found if p[place:] and (c := _category_in(p[place]))}

    def key(product: Product) -> Hashable:
        # Cells of one word make no table, and so keep their order.
        if place >= len(product) or len(product) == 1:
            return product
        category = _category_in(product[place]) or rivals.get(context(product), "")
        is_joined = not categories or category in categories
        return (context(product), category) if is_joined else product

    joined = []
    for first, *others in grouped(found, key):
        if others:
            atoms = [atom for product in (first, *others) for atom in product[place]]
            atoms.sort(key=lambda atom: (0, rank_of(atom)) if category_of(atom) else (1,))
            first = (*first[:place], tuple(atoms), *first[place + 1 :])
        joined.append(first)
    return joined
