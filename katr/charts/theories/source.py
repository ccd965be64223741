"""The text of a theory is put together here: directives, then classes, then lexemes.

The theory must also give each lexeme's name back as its lemma: by citing a cell where it can, or
else by a rule for <lemma>.
"""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import chain
from textwrap import wrap
from typing import NamedTuple, TypeAlias

from katr.charts.model import has_variants, slot_numbers
from katr.charts.theories.hierarchy import ClassHierarchy, DraftNode
from katr.charts.theories.notation import (
    WIDTH,
    RuleLine,
    TheoryNotation,
    directive,
    show_directive,
    shown_products,
    tags_directive,
    vars_directive,
)
from katr.results import Path
from katr.text.display import printable
from katr.text.wording import counted, some_of

_HEADING = """\
% Generated from a paradigm chart. A lexeme gives its stems and its class, and a class only what
% sets it apart from the node that it inherits from. The comment after a rule is an example."""
_SETS = "% A rule in { } applies to each cell that has those features; the longest rule wins."
_PLAIN = "% This is plain DATR, as KATR would change a form of {}, which has {}."
_NO_CHOICES = """\
% Some form needs plain DATR, which has no choices, so a second form has the path variant2."""

FormsByPath: TypeAlias = Mapping[Path, list[str]]


class TheoryLexeme(NamedTuple):
    """A lexeme with its forms, and the names of its node and of its family's top node."""

    name: str
    node: str
    top: str
    forms: FormsByPath


class LexemeEntry(NamedTuple):
    """What a lexeme's node states: its stems and lemma. None blocks what it would inherit."""

    node: str
    parent: str
    texts: Mapping[Path, str | None]


class LemmaPlan(NamedTuple):
    """How a theory gives lemmas: the paths of #citation, and rules for <lemma>.

    `usual` has the cell that is the lemma under each top node, and `listed` the nodes that state
    their own.
    """

    citations: list[Path]
    usual: Mapping[str, Path]
    listed: Collection[str]


def _cited_cells(words: Sequence[TheoryLexeme], paths: Collection[Path]) -> LemmaPlan:
    """A plan that cites only cells whose first form is the name of each lexeme that has them."""
    citations = []
    for path in paths:
        if {word.name == word.forms[path][0] for word in words if path in word.forms} == {True}:
            citations.append(path)
            words = [word for word in words if path not in word.forms]
    return LemmaPlan(citations, {}, ())


def _every_lemma(words: Sequence[TheoryLexeme], paths: Collection[Path], lemma: Path) -> LemmaPlan:
    """A plan in which each lexeme's lemma is its name, if need be by a rule of its own."""
    usual = {}
    for top, size in Counter(word.top for word in words).items():
        counts = Counter(
            path
            for word in words
            if word.top == top
            for path, forms in word.forms.items()
            if forms[0] == word.name
        )
        if 2 * counts[best := max(paths, key=counts.__getitem__)] >= size:
            usual[top] = best
    cells = list(dict.fromkeys(usual.values()))
    if all(_lemma(word, cells) == word.name for word in words):
        return LemmaPlan(cells, {}, ())
    own = {top: [path] for top, path in usual.items()}
    listed = {word.node for word in words if _lemma(word, own.get(word.top, [])) != word.name}
    return LemmaPlan([lemma], usual, listed)


def _lemma(word: TheoryLexeme, cells: Sequence[Path]) -> str:
    return next((word.forms[path][0] for path in cells if path in word.forms), "") or word.node


def not_katr(form: str) -> str:
    """What the form has that KATR would drop or change, if anything."""
    signs = {",": "a comma", "∅": "the sign ∅", "  ": "two spaces in a row"}
    found = "a space at one end" if form != form.strip(" ") else ""
    return next((name for sign, name in signs.items() if sign in form), found)


class TheorySource:
    """The text of a theory, for which the lexemes' entries are still to be chosen.

    The chart's lexemes after the first `shown` are *probes*: they are not written, and are there
    only to check the classes that have no member.
    """

    def __init__(
        self,
        notation: TheoryNotation,
        hierarchies: Sequence[ClassHierarchy],
        paradigms: Sequence[FormsByPath],
        shown: int,
        feature_paths: bool,
    ) -> None:
        self.notation, self._hierarchies, self.shown = notation, hierarchies, shown
        chart, paths = notation.chart, notation.cells.columns
        tops = {name: tree.top.name for tree in hierarchies for name in tree.family.classes}
        self.words = [
            TheoryLexeme(lexeme.name, node, tops[lexeme.inflection_class], forms)
            for lexeme, node, forms in zip(chart.lexemes, notation.lexemes, paradigms, strict=True)
        ]
        self._members: dict[str, list[TheoryLexeme]] = defaultdict(list)
        for lexeme, word in zip(chart.lexemes, self.words, strict=True):
            members = self._members[lexeme.inflection_class]
            members.insert(0 if lexeme.name == lexeme.inflection_class else len(members), word)
        self._probes = set(notation.lexemes[shown:])
        self.lemma_path = (notation.atoms["lemma"],)
        if feature_paths:
            self.lemmas = _every_lemma(self.words[:shown], paths, self.lemma_path)
            self._show = list(shown_products(notation))
        else:
            self.lemmas = _cited_cells(self.words[:shown], paths)
            self._show = [show_directive(map(notation.path, paths))]
        self._grammar = self._grammar_blocks()

    def entry(self, place: int, unspelled: Collection[str]) -> LexemeEntry:
        """A lexeme's entry. The lemmas of `unspelled` nodes cannot be written, and are blocked."""
        notation, word = self.notation, self.words[place]
        lexeme = notation.chart.lexemes[place]
        texts: dict[Path, str | None] = {notation.stem(n): stem for n, stem in lexeme.stems.items()}
        if word.node in self.lemmas.listed:
            texts[self.lemma_path] = None if word.node in unspelled else word.name
        return LexemeEntry(word.node, notation.classes[lexeme.inflection_class], texts)

    def text(self, entries: Sequence[LexemeEntry], lexicon: str = "") -> str:
        """The whole text. `lexicon` is the directive for the lexemes that are not `entries`."""
        note = "% A table cannot hold these lexemes as they are." if lexicon and entries else ""
        small = (entry.node for entry in entries if not re.match("[A-Z]", entry.node))
        lexemes = "\n".join(map(self._lexeme, entries))
        blocks = [*self._grammar, lexicon, note, directive("#node", small), lexemes]
        return "\n\n".join(filter(None, blocks)) + "\n"

    def _classes_with_forms(self) -> list[str]:
        """The classes with a cell that needs no stem. A lexicon would leave them shown."""
        recipes = self.notation.chart.recipes
        return [
            node
            for name, node in self.notation.classes.items()
            if any(recipe is not None and not slot_numbers(recipe, "S") for recipe in recipes(name))
        ]

    def _lexeme(self, entry: LexemeEntry) -> str:
        notation = self.notation
        chart, rules = notation.chart, [f"<> == {entry.parent}"]
        for path, text in entry.texts.items():
            right = notation.gap if text is None else notation.speller.letters(text)
            rules.append(f"{notation.path(path)} == {right}")
        # A helper that is one of a cell's variants has a path of its own.
        for place, column, path in notation.helpers.values():
            if notation.lexemes[place] == entry.node and path not in notation.cells.columns:
                recipe = chart.recipes(chart.lexemes[place].inflection_class)[column]
                right = notation.word(() if recipe is None else (recipe,))
                rules.append(f"{notation.path(path)} == {right}")
        return f"{entry.node}: {'  '.join(rules)} ."

    def _grammar_blocks(self) -> list[str]:
        notation = self.notation
        is_datr = notation.dialect == "datr"
        sentences = [text for tree in self._hierarchies for text in self._sentences(tree)]
        orders = (tree.family.reordering for tree in self._hierarchies if tree.is_layered)
        reordered = [order.name for order in orders if order]
        library = ["Fail", *["Idem"] * bool(reordered)]
        has_sets = any("\n    {" in sentence for sentence in sentences)
        empty = (n for name, n in notation.classes.items() if not self._own_members(name))
        declarations = [
            directive("#citation", map(notation.path, self.lemmas.citations)),
            tags_directive(notation, (tree.top.name for tree in self._hierarchies)),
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
        """A comment that names a form which needs plain DATR, as it is often a slip."""
        for word in self.words:
            if found := next(filter(None, map(not_katr, chain(*word.forms.values()))), None):
                return _PLAIN.format(printable(word.name), found)
        return ""

    def _own_members(self, name: str) -> list[str]:
        return [word.name for word in self._members[name] if word.node not in self._probes]

    def _sentences(self, hierarchy: ClassHierarchy) -> Iterator[str]:
        notation, family, top = self.notation, hierarchy.family, hierarchy.top
        about = f"The default is the commonest pattern, that of {top.model}."
        if hierarchy.is_layered and family.firsts[1:]:
            yield vars_directive(family.variable, family.firsts, notation)
            about += f" {family.variable} is the start of any cell's path."
        cited = self.lemmas.usual.get(top.name)
        lemma = (
            [RuleLine(notation.path(self.lemma_path), notation.ask(cited), cited)] if cited else []
        )
        yield self._sentence(top, about, hierarchy.models, lemma)
        if hierarchy.is_layered and (order := family.reordering):
            yield "\n".join(vars_directive(*pair, notation) for pair in order.variables.items())
            about = (
                "A cell's features with the agreement last, as the rules of the layers have them."
            )
            yield self._sentence(
                DraftNode(family, order.name, top.model, lines=order.lines), about, ()
            )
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
        self, node: DraftNode, about: str, models: Sequence[str], more: Iterable[RuleLine] = ()
    ) -> str:
        """A node's text. A rule's example is from the first of `models` that has its cell."""
        parent = [RuleLine("<>", node.parent.name)] if node.parent else []
        lines = [*(f"% {line}" for line in wrap(printable(about), WIDTH - 2)), f"{node.name}:"]
        example = ""
        for left, right, cell in [*parent, *node.lines, *more]:
            paradigms = (self._members[name][0].forms for name in models)
            forms = next((known[cell] for known in paradigms if cell in known), []) if cell else []
            example = printable(" ~ ".join(forms)).strip()
            lines.append(f"    {left} == {right}".rstrip() + f"  % {example}" * bool(example))
        return "\n".join(lines) + ("\n    ." if example else " .")
