"""Writing a chart as a theory whose hierarchy is the grouping of its classes."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, zip_longest
from textwrap import fill as wrap
from unicodedata import category

import katr
from katr.charts import hierarchy
from katr.charts.analysis import MAX_CLASSES
from katr.charts.essence import essence_of
from katr.charts.form_rules import Speller
from katr.charts.grouping import group
from katr.charts.model import (
    CHART,
    Cell,
    Chart,
    Slot,
    Template,
    fill,
    has_variants,
    slot_numbers,
    variants,
)
from katr.charts.realization import examples, realize
from katr.errors import InputError, KatrError
from katr.results import Path
from katr.syntax.queries import path_text
from katr.syntax.tree import Dialect
from katr.text.characters import in_nfc

_HEADING = """\
% Generated from a paradigm chart. A lexeme gives its stems and its class. A class gives its stem
% referrals and what sets it apart; each group above it gives what its classes have in common."""
_NO_CHOICES = """\
% Some form needs plain DATR, which has no choices, so a second form has the path variant2."""


def theory_text(chart: Chart) -> str:
    """A theory with a query for each cell, checked on the machine against the chart's forms.

    Args:
        chart: From `load`, `parse` or `induce`.
    """
    CHART.check(chart=chart)
    lexemes = chart.lexemes or examples(chart, chart.classes)
    inhabited = {lexeme.inflection_class for lexeme in lexemes}
    probes = examples(chart, (name for name in chart.classes if name not in inhabited))
    chart = replace(chart, lexemes=lexemes + probes)
    forms = list(realize(chart, chart.lexemes))
    # KATR drops ∅, reads a comma as a space and has no quotes, so some forms need plain DATR.
    # That has no choices, so for a chart with variants it is the last resort.
    prefers_quotes = not has_variants(chart) and not all(f.isprintable() for _, _, f in forms)
    dialects: list[Dialect] = ["datr"] if prefers_quotes else ["katr", "datr"]
    for dialect in dialects:
        writer = _Writer(chart, len(lexemes), dialect, forms)
        text = writer.text()
        if (wrong := writer.first_difference(text)) is None:
            return text
    raise KatrError(f"the theory would not match {chart.name}: {wrong}")


def _cells(columns: tuple[str, ...], dialect: Dialect) -> dict[Path, list[int]]:
    """Each cell's path, with the places of the columns that give its forms."""
    named = variants(columns)
    if dialect == "datr":
        paths = [(*cell.split(" "), *[f"variant{n}"] * (n > 1)) for cell, n in named]
        if len(set(paths)) < len(paths) or "" in chain(*paths):
            paths = [(column,) for column in columns]
    else:
        paths = [tuple(cell.split(" ")) for cell, _ in named]
        if "" in chain(*paths):
            paths = [(cell,) for cell, _ in named]
    cells = defaultdict(list)
    for place, path in enumerate(paths):
        cells[path].append(place)
    return dict(cells)


def _unique(name: str, taken: set[str]) -> str:
    candidate, number = name, 1
    while candidate in taken:
        number += 1
        candidate = f"{name}_{number}"
    taken.add(candidate)
    return candidate


def _node_name(name: str) -> str:
    kept = (c if category(c)[0] in "LMN" or (c in "-'" and n) else "_" for n, c in enumerate(name))
    return in_nfc("".join(kept)) or "_"


def _wrapped(start: str, words: Iterable[str]) -> str:
    # Only the spaces between words may break, not those inside an atom.
    text = " ".join(word.replace(" ", "\0") for word in [start, *words, "."])
    lines = wrap(
        text, 100, subsequent_indent="    ", break_long_words=False, break_on_hyphens=False
    )
    return lines.replace("\0", " ")


class _Writer:
    """The chart's lexemes after the first `shown` are probes, there only to check their classes."""

    def __init__(
        self, chart: Chart, shown: int, dialect: Dialect, forms: Iterable[tuple[int, int, str]]
    ) -> None:
        self.chart, self.shown = chart, shown
        self.dialect: Dialect = dialect
        self.taken = {"Fail"} if dialect == "datr" else set()
        self.lexemes = [self.node_name(lexeme.name) for lexeme in chart.lexemes]
        self.classes = {name: self.node_name(f"Class_{name}") for name in chart.classes}
        self.essence = essence_of(chart)
        rows = self.essence.rows
        self.joins = group(rows) if len(rows) <= MAX_CLASSES else hierarchy.chain_of(len(rows))
        self.nodes = [self.classes[name] for name in self.essence.classes]
        self.nodes += [self.node_name(f"Group{n}") for n in range(1, len(self.joins))]
        self.nodes += [self.node_name("Paradigm")] if self.joins else []
        self.speller = Speller(chart, dialect, self.taken)
        self.cells = _cells(chart.columns, dialect)
        self.paths = {place: path for path, places in self.cells.items() for place in places}
        firsts = {path[0] for path in self.cells}
        self.stem, self.exponent = _unique("stem", firsts), _unique("exponent", firsts)
        helper = _unique("helper", firsts)
        self.helpers = {number: self.find_helper(number, helper) for number in chart.helpers}
        self.paradigms: list[dict[Path, list[str]]] = [{} for _ in chart.lexemes]
        for lexeme, column, form in forms:
            self.paradigms[lexeme].setdefault(self.paths[column], []).append(form)

    def first_difference(self, text: str) -> str | None:
        """Where the theory's forms part from the chart's, if they do."""
        try:
            theory = katr.compile(text + self.probes(), path=f"<theory of {self.chart.name}>")
        except InputError as error:
            return str(error)
        wanted = (
            (node, path, form)
            for node, paradigm in zip(self.lexemes, self.paradigms, strict=True)
            for path in self.cells
            for form in dict.fromkeys(paradigm.get(path, ()))
        )
        got = ((r.node, r.path, r.form) for r in theory.generate(self.lexemes))
        wrong = next((pair for pair in zip_longest(wanted, got) if pair[0] != pair[1]), None)
        return wrong and f"expected and found {wrong}"

    def node_name(self, name: str) -> str:
        name = _node_name(name)
        return _unique(name.replace("'", "_") if self.dialect == "datr" else name, self.taken)

    def path(self, atoms: Iterable[str]) -> str:
        return f"<{' '.join(map(self.speller.atom, atoms))}>"

    def slot(self, slot: Slot, source: int = 0) -> str:
        if slot.kind == "S":
            return f'"{self.path([self.stem, str(slot.number)])}"'
        if slot.kind == "C":
            return f'"{self.path([self.exponent, str(slot.number), *self.paths[source]])}"'
        lexeme, _, path = self.helpers[slot.number]
        return f'"{self.lexemes[lexeme]}:{self.path(path)}"'

    def find_helper(self, number: int, atom: str) -> tuple[int, int, Path]:
        """Its lexeme's place, its column's place, and the path that gives that column alone."""
        name, column = self.chart.helpers[number]
        place = self.chart.columns.index(column)
        path = self.paths[place]
        lexeme = [lexeme.name for lexeme in self.chart.lexemes].index(name)
        return lexeme, place, path if len(self.cells[path]) == 1 else (atom, str(number))

    def right_side(self, recipes: Iterable[Template | None], source: int = 0) -> str:
        if given := [recipe for recipe in recipes if recipe is not None]:
            return self.speller.terms(given, lambda slot: self.slot(slot, source))
        return "!" if self.dialect == "katr" else "Fail"

    def attributes(self) -> Iterator[tuple[Path, list[str | None]]]:
        """Each path that the hierarchy defines, with its right side in each class."""
        rows = (self.chart.classes[name].cells for name in self.essence.classes)
        columns: list[tuple[Cell, ...]] = list(zip(*rows, strict=True))
        templates = self.chart.templates
        uses = Counter(columns[place] for place, *others in self.cells.values() if not others)
        first: dict[tuple[Cell, ...], int] = {}
        needed: dict[tuple[int, int], None] = {}
        for path, places in self.cells.items():
            if len(places) > 1:
                ways = ([fill(templates[p], cell) for cell in columns[p]] for p in places)
                yield path, list(map(self.right_side, zip(*ways, strict=True)))
                continue
            cells, template = columns[places[0]], templates[places[0]]
            source = first.setdefault(cells, places[0])
            # Columns with the same cells share their exponents; the others are spelled in place.
            shared = uses[cells] > 1 and len({c for c in cells if c.override is None}) > 1
            if shared:
                needed |= dict.fromkeys((source, n) for n in slot_numbers(template, "C"))
            right = {}
            for cell in set(cells):
                recipe = template if shared and cell.override is None else fill(template, cell)
                right[cell] = self.right_side([recipe], source)
            yield path, [right[cell] for cell in cells]
        for source, n in needed:
            yield (
                (self.exponent, str(n), *self.paths[source]),
                [
                    self.speller.letters(cell.component(n)) if cell.override is None else None
                    for cell in columns[source]
                ],
            )

    def rules(self) -> list[dict[Path, str]]:
        """Each node's rules. A path that begins a longer one must not capture that one too."""
        attributes = dict(self.attributes())
        longer: dict[Path, list[Path]] = defaultdict(list)
        rules: list[dict[Path, str]] = [{} for _ in self.nodes]
        for path, values in attributes.items():
            for length in range(1, len(path)):
                longer[path[:length]].append(path)
            for node, value in hierarchy.place(values, self.joins):
                rules[node][path] = value
        parents = self.parents()
        for node in reversed(range(len(rules))):
            for other in [other for path in rules[node] for other in longer[path]]:
                above = node
                while other not in rules[above] and above in parents:
                    above = parents[above]
                rules[node][other] = rules[above].get(other, "")
        return rules

    def parents(self) -> dict[int, int]:
        joins = enumerate(self.joins, len(self.essence.rows))
        return {child: node for node, join in joins for child in (join.left, join.right)}

    def sentence(self, node: str, parent: str | None, rules: Iterable[str]) -> str:
        lines = [f"{node}:", *([f"<> == {parent}"] if parent else []), *map(str.rstrip, rules)]
        return "\n    ".join(lines) + " ."

    def referrals(self, name: str) -> list[str]:
        referrals = sorted(self.chart.classes[name].referrals.items())
        return [f"<{self.stem} {n}> == {self.slot(Slot('S', to))}" for n, to in referrals]

    def hierarchy(self) -> dict[str, str]:
        """The sentence of each node, parents first. A group with nothing to say is left out."""
        rules, parents, kept = self.rules(), self.parents(), list(self.essence.classes.values())
        stand_in: dict[int | None, str | None] = {None: None}
        sentences = {}
        for node in reversed(range(len(rules))):
            name, parent = self.nodes[node], stand_in[parents.get(node)]
            own = [
                f"{path_text(path, self.dialect)} == {right}" for path, right in rules[node].items()
            ]
            same = kept[node] if node < len(kept) else []
            stand_in[node] = name if own or same else parent
            if own or same:
                referrals = self.referrals(same[0]) if same else []
                sentences[name] = self.sentence(name, parent, referrals + own)
            for twin in same[1:]:
                node_name = self.classes[twin]
                sentences[node_name] = self.sentence(node_name, name, self.referrals(twin))
        return sentences

    def own_rules(self, place: int) -> Iterator[str]:
        """A lexeme's stems, and the one form of a cell with which it is a helper."""
        lexeme = self.chart.lexemes[place]
        for number, stem in lexeme.stems.items():
            yield f"<{self.stem} {number}> == {self.speller.letters(stem)}"
        cells, templates = self.chart.classes[lexeme.inflection_class].cells, self.chart.templates
        for helper, column, path in self.helpers.values():
            if helper == place and path not in self.cells:
                recipe = fill(templates[column], cells[column])
                yield f"{self.path(path)} == {self.right_side([recipe])}"

    def lexicon(self, places: Iterable[int]) -> list[str]:
        lines = []
        for place in places:
            parent = self.classes[self.chart.lexemes[place].inflection_class]
            rules = "  ".join([f"<> == {parent}", *self.own_rules(place)])
            lines.append(f"{self.lexemes[place]}: {rules} .")
        return lines

    def citations(self) -> list[Path]:
        """Cells whose first form is the lexeme's name, for every lexeme that would be cited so."""
        names = (lexeme.name for lexeme in self.chart.lexemes[: self.shown])
        uncited = list(zip(names, self.paradigms, strict=False))
        citations = []
        for path in self.cells:
            agree = {name == paradigm[path][0] for name, paradigm in uncited if path in paradigm}
            if agree == {True}:
                citations.append(path)
                uncited = [(name, paradigm) for name, paradigm in uncited if path not in paradigm]
        return citations

    def declarations(self, names: list[str]) -> str:
        small = [name for name in names if not re.match("[A-Z]", name)]
        return _wrapped("#node", small) if small else ""

    def text(self) -> str:
        hierarchy = self.hierarchy()
        citations = [path_text(path, self.dialect) for path in self.citations()]
        blocks = [
            _HEADING,
            _NO_CHOICES if self.dialect == "datr" and has_variants(self.chart) else "",
            "#dialect datr .\n#uses Fail ." if self.dialect == "datr" else "",
            *hierarchy.values(),
            "\n".join(self.speller.sandhi()),
            self.declarations(self.lexemes[: self.shown]),
            "\n".join(self.lexicon(range(self.shown))),
            _wrapped("#hide", hierarchy),
            _wrapped("#show", (path_text(path, self.dialect) for path in self.cells)),
            _wrapped("#citation", citations) if citations else "",
        ]
        return "\n\n".join(filter(None, blocks)) + "\n"

    def probes(self) -> str:
        probes = range(self.shown, len(self.lexemes))
        return "\n".join([self.declarations(self.lexemes[self.shown :]), *self.lexicon(probes)])
