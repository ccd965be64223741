"""The text of a theory, from its hierarchies and its lexemes."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import chain
from textwrap import wrap

from katr.charts.model import fill, has_variants, slot_numbers
from katr.charts.theories import directives
from katr.charts.theories.directives import WIDTH, directive
from katr.charts.theories.hierarchy import Hierarchy
from katr.charts.theories.lemmas import Paradigm, Word, cited_cells, every_lemma
from katr.charts.theories.lexicon import Entry
from katr.charts.theories.nodes import Node
from katr.charts.theories.notation import Line, Notation
from katr.text.display import printable
from katr.text.wording import counted, some_of

_HEADING = """\
% Generated from a paradigm chart. A lexeme gives its stems and its class, and a class only what
% sets it apart from the node that it inherits from. The comment after a rule is an example."""
_SETS = "% A rule in { } applies to each cell that has those features; the longest rule wins."
_PLAIN = "% This is plain DATR, as KATR would change a form of {}, which has {}."
_NO_CHOICES = """\
% Some form needs plain DATR, which has no choices, so a second form has the path variant2."""


def not_katr(form: str) -> str:
    """What the form has that KATR would drop or change, if anything."""
    signs = {",": "a comma", "∅": "the sign ∅", "  ": "two spaces in a row"}
    found = "a space at one end" if form != form.strip(" ") else ""
    return next((name for sign, name in signs.items() if sign in form), found)


class Source:
    """The chart's lexemes after the first `shown` are probes, there only to check their classes."""

    def __init__(
        self,
        notation: Notation,
        hierarchies: Sequence[Hierarchy],
        paradigms: Sequence[Paradigm],
        shown: int,
        feature_paths: bool,
    ) -> None:
        self.notation, self._hierarchies, self.shown = notation, hierarchies, shown
        chart, paths = notation.chart, notation.cells.columns
        tops = {name: each.top.name for each in hierarchies for name in each.family.classes}
        self.words = [
            Word(lexeme.name, node, tops[lexeme.inflection_class], forms)
            for lexeme, node, forms in zip(chart.lexemes, notation.lexemes, paradigms, strict=True)
        ]
        self._members: dict[str, list[Word]] = defaultdict(list)
        for lexeme, word in zip(chart.lexemes, self.words, strict=True):
            members = self._members[lexeme.inflection_class]
            members.insert(0 if lexeme.name == lexeme.inflection_class else len(members), word)
        self._probes = set(notation.lexemes[shown:])
        self.lemma_path = (notation.atoms["lemma"],)
        if feature_paths:
            self.lemmas = every_lemma(self.words[:shown], paths, self.lemma_path)
            self._show = list(directives.shown_products(notation))
        else:
            self.lemmas = cited_cells(self.words[:shown], paths)
            self._show = [directives.show(map(notation.path, paths))]
        self._grammar = self._grammar_blocks()

    def entry(self, place: int, unspelled: Collection[str]) -> Entry:
        """The lemmas of the `unspelled` nodes cannot be written, so they go by those names."""
        notation, word = self.notation, self.words[place]
        lexeme = notation.chart.lexemes[place]
        entry = Entry(word.node, notation.classes[lexeme.inflection_class], {})
        texts = {notation.stem(number): stem for number, stem in lexeme.stems.items()}
        if word.node not in self.lemmas.listed:
            return entry._replace(texts=texts)
        lemma = None if word.node in unspelled else word.name
        return entry._replace(texts={**texts, self.lemma_path: lemma})

    def text(self, entries: Sequence[Entry], lexicon: str = "") -> str:
        """`lexicon` is the directive for the lexemes that are not among the `entries`."""
        note = "% A table cannot hold these lexemes as they are." if lexicon and entries else ""
        blocks = [*self._grammar, lexicon, note, *self.lexeme_blocks(entries)]
        return "\n\n".join(filter(None, blocks)) + "\n"

    def _classes_with_forms(self) -> list[str]:
        """Those with a cell that needs no stem. Rows would leave them shown, like words."""
        chart = self.notation.chart
        return [
            node
            for name, node in self.notation.classes.items()
            if any(
                recipe is not None and not slot_numbers(recipe, "S")
                for recipe in map(fill, chart.templates, chart.classes[name].cells)
            )
        ]

    def lexeme_blocks(self, entries: Sequence[Entry]) -> list[str]:
        small = (entry.node for entry in entries if not re.match("[A-Z]", entry.node))
        return [directive("#node", small), "\n".join(map(self._lexeme, entries))]

    def _lexeme(self, entry: Entry) -> str:
        notation = self.notation
        chart, rules = notation.chart, [f"<> == {entry.parent}"]
        for path, text in entry.texts.items():
            right = notation.gap if text is None else notation.speller.letters(text)
            rules.append(f"{notation.path(path)} == {right}")
        # A helper that is one of a cell's variants has a path of its own.
        for place, column, path in notation.helpers.values():
            if notation.lexemes[place] == entry.node and path not in notation.cells.columns:
                cell = chart.classes[chart.lexemes[place].inflection_class].cells[column]
                recipe = fill(chart.templates[column], cell)
                right = notation.word(() if recipe is None else (recipe,))
                rules.append(f"{notation.path(path)} == {right}")
        return f"{entry.node}: {'  '.join(rules)} ."

    def _grammar_blocks(self) -> list[str]:
        notation, families = self.notation, [each.family for each in self._hierarchies]
        is_datr = notation.dialect == "datr"
        sentences = [text for each in self._hierarchies for text in self._sentences(each)]
        orders = (each.family.reordering for each in self._hierarchies if each.is_layered)
        reordered = [order.name for order in orders if order]
        library = ["Fail", *["Idem"] * bool(reordered)]
        has_sets = any("\n    {" in sentence for sentence in sentences)
        empty = (n for name, n in notation.classes.items() if not self._own_members(name))
        declarations = [
            directive("#citation", map(notation.path, self.lemmas.citations)),
            directives.tags(notation, families),
            "#hideInternal .",
            directive("#hide", dict.fromkeys([*reordered, *empty, *self._classes_with_forms()])),
        ]
        return [
            _HEADING + f"\n{_SETS}" * has_sets,
            self._why_datr() if is_datr else "",
            _NO_CHOICES if is_datr and has_variants(notation.chart) else "",
            f"#dialect datr .\n#uses {' '.join(library)} ." if is_datr else "",
            "\n".join(self._show),
            "\n".join(filter(None, declarations)),
            *sentences,
            "\n".join(notation.speller.sandhi()),
        ]

    def _why_datr(self) -> str:
        """Such a form is often a slip in the table, which is worth mending."""
        for word in self.words:
            if found := next(filter(None, map(not_katr, chain(*word.forms.values()))), None):
                return _PLAIN.format(printable(word.name), found)
        return ""

    def _own_members(self, name: str) -> list[str]:
        return [word.name for word in self._members[name] if word.node not in self._probes]

    def _sentences(self, hierarchy: Hierarchy) -> Iterator[str]:
        notation, family, top = self.notation, hierarchy.family, hierarchy.top
        about = f"The default is the commonest pattern, that of {top.model}."
        if hierarchy.is_layered and family.firsts[1:]:
            yield directives.variable(family.variable, family.firsts, notation)
            about += f" {family.variable} is the start of any cell's path."
        cited = self.lemmas.usual.get(top.name)
        lemma = [Line(notation.path(self.lemma_path), notation.ask(cited), cited)] if cited else []
        yield self._sentence(top, about, hierarchy.models, lemma)
        if hierarchy.is_layered and (order := family.reordering):
            yield "\n".join(
                directives.variable(*each, notation) for each in order.variables.items()
            )
            about = (
                "A cell's features with the agreement last, as the rules of the layers have them."
            )
            yield self._sentence(Node(family, order.name, top.model, lines=order.lines), about, ())
        for node in hierarchy.alternations.values():
            about = f"Which grade of the base each cell has, in classes like {node.model}."
            yield self._sentence(node, about, [node.model])
        parts = defaultdict(list, {name: [name] for name in family.classes})
        for name, whole in notation.wholes.items():
            parts[whole].append(name)
        for node in hierarchy.classes:
            members = [name for part in parts[node.model] for name in self._own_members(part)]
            about = counted(len(members), "lexeme") + f": {some_of(members, 5)}" * bool(members)
            keys = notation.chart.classes[node.model].keys
            yield self._sentence(node, about + f" ({', '.join(keys)})" * bool(keys), [node.model])

    def _sentence(
        self, node: Node, about: str, models: Sequence[str], more: Iterable[Line] = ()
    ) -> str:
        """A rule's example is from the first of the classes `models` that has its cell."""
        parent = [Line("<>", node.parent.name)] if node.parent else []
        lines = [*(f"% {line}" for line in wrap(printable(about), WIDTH - 2)), f"{node.name}:"]
        example = ""
        for left, right, cell in [*parent, *node.lines, *more]:
            paradigms = (self._members[name][0].forms for name in models)
            forms = next((each[cell] for each in paradigms if cell in each), []) if cell else []
            example = printable(" ~ ".join(forms)).strip()
            lines.append(f"    {left} == {right}".rstrip() + f"  % {example}" * bool(example))
        return "\n".join(lines) + ("\n    ." if example else " .")
