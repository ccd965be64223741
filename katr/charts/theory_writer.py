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
    MISSING,
    Cell,
    Chart,
    Lexeme,
    Slot,
    fill,
    slot_numbers,
    variants,
)
from katr.charts.realization import examples, realize
from katr.errors import KatrError
from katr.syntax.queries import path_text
from katr.syntax.tree import Dialect
from katr.text.characters import in_nfc

_HEADING = """\
% Generated from a paradigm chart. A lexeme gives its stems and its class. A class gives its stem
% referrals and what sets it apart; each group above it gives what its classes have in common."""


def theory_text(chart: Chart) -> str:
    """A theory with a query for each cell, checked on the machine against the chart's forms.

    Args:
        chart: From `load`, `parse` or `induce`.
    """
    CHART.check(chart=chart)
    lexemes = chart.lexemes or examples(chart, chart.classes)
    inhabited = {lexeme.inflection_class for lexeme in lexemes}
    probes = examples(chart, (name for name in chart.classes if name not in inhabited))
    expected = list(realize(chart, lexemes + probes))
    # KATR drops ∅, reads a comma as a space and has no quotes, so some forms need plain DATR.
    needs_quotes = not all(form.isprintable() for _, _, form in expected)
    dialects: list[Dialect] = ["datr"] if needs_quotes else ["katr", "datr"]
    for dialect in dialects:
        writer = _Writer(replace(chart, lexemes=lexemes + probes), len(lexemes), dialect)
        text = writer.text()
        theory = katr.compile(text + writer.probes(), path=f"<theory of {chart.name}>")
        wanted = ((writer.lexemes[n], writer.paths[column], form) for n, column, form in expected)
        got = ((r.node, r.path, r.form) for r in theory.generate(writer.lexemes))
        wrong = next((pair for pair in zip_longest(wanted, got) if pair[0] != pair[1]), None)
        if wrong is None:
            return text
    raise KatrError(f"the theory would not match {chart.name}: expected and found {wrong}")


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

    def __init__(self, chart: Chart, shown: int, dialect: Dialect) -> None:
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
        self.paths = [
            (*cell.split(" "), f"variant{n}") if n > 1 else tuple(cell.split(" "))
            for cell, n in variants(chart.columns)
        ]
        if len(set(self.paths)) < len(self.paths) or "" in chain(*self.paths):
            self.paths = [(column,) for column in chart.columns]
        firsts = {path[0] for path in self.paths}
        self.stem, self.exponent = _unique("stem", firsts), _unique("exponent", firsts)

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
        name, column = self.chart.helpers[slot.number]
        node = self.lexemes[[lexeme.name for lexeme in self.chart.lexemes].index(name)]
        return f'"{node}:{self.path(self.paths[self.chart.columns.index(column)])}"'

    def attributes(self) -> Iterator[tuple[tuple[str, ...], list[str | None]]]:
        """Each path that the hierarchy defines, with its right side in each class."""
        rows = (self.chart.classes[name].cells for name in self.essence.classes)
        columns: list[tuple[Cell, ...]] = list(zip(*rows, strict=True))
        uses = Counter(columns)
        first: dict[tuple[Cell, ...], int] = {}
        needed: dict[tuple[int, int], None] = {}
        for place, (cells, template) in enumerate(zip(columns, self.chart.templates, strict=True)):
            source = first.setdefault(cells, place)
            # Columns with the same cells share their exponents; the others are spelled in place.
            shared = uses[cells] > 1 and len({c for c in cells if c.override is None}) > 1
            if shared:
                needed |= dict.fromkeys((source, n) for n in slot_numbers(template, "C"))
            right = {MISSING: "!" if self.dialect == "katr" else "Fail"}
            for cell in set(cells) - {MISSING}:
                recipe = template if shared and cell.override is None else fill(template, cell)
                right[cell] = self.speller.terms(recipe or (), lambda s: self.slot(s, source))  # noqa: B023
            yield self.paths[place], [right[cell] for cell in cells]
        for source, n in needed:
            yield (
                (self.exponent, str(n), *self.paths[source]),
                [
                    self.speller.letters(cell.component(n)) if cell.override is None else None
                    for cell in columns[source]
                ],
            )

    def rules(self) -> list[dict[tuple[str, ...], str]]:
        """Each node's rules. A path that begins a longer one must not capture that one too."""
        attributes = dict(self.attributes())
        longer: dict[tuple[str, ...], list[tuple[str, ...]]] = defaultdict(list)
        rules: list[dict[tuple[str, ...], str]] = [{} for _ in self.nodes]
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

    def lexicon(self, lexemes: Iterable[tuple[str, Lexeme]]) -> list[str]:
        lines = []
        for name, lexeme in lexemes:
            stems = (
                f"<{self.stem} {n}> == {self.speller.letters(s)}" for n, s in lexeme.stems.items()
            )
            rules = "  ".join([f"<> == {self.classes[lexeme.inflection_class]}", *stems])
            lines.append(f"{name}: {rules} .")
        return lines

    def declarations(self, names: list[str]) -> str:
        small = [name for name in names if not re.match("[A-Z]", name)]
        return _wrapped("#node", small) if small else ""

    def text(self) -> str:
        hierarchy = self.hierarchy()
        lexemes = list(zip(self.lexemes, self.chart.lexemes, strict=True))[: self.shown]
        blocks = [
            _HEADING,
            "#dialect datr .\n#uses Fail ." if self.dialect == "datr" else "",
            *hierarchy.values(),
            "\n".join(self.speller.sandhi()),
            self.declarations(self.lexemes[: self.shown]),
            "\n".join(self.lexicon(lexemes)),
            _wrapped("#hide", hierarchy),
            _wrapped("#show", (path_text(path, self.dialect) for path in self.paths)),
        ]
        return "\n\n".join(filter(None, blocks)) + "\n"

    def probes(self) -> str:
        probes = list(zip(self.lexemes, self.chart.lexemes, strict=True))[self.shown :]
        return "\n".join([self.declarations(self.lexemes[self.shown :]), *self.lexicon(probes)])
