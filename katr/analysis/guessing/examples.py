"""A theory's own lexemes as entries, and the nodes that may be classes though no word has them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from katr.analysis.guessing.entries import WordEntry, headings_of, sorted_values
from katr.errors import QueryError
from katr.grouping import spread
from katr.lexicon.cells import CellInterpreter, parent_cell
from katr.lexicon.writing import NO_FORM, Value, path_heading
from katr.runtime import lexemes
from katr.syntax import tree
from katr.syntax.printer import variable_text
from katr.syntax.terms import calls_in
from katr.theory import Theory

_MOST_OF_A_SHAPE = 200
_MOST_OF_ALL_SHAPES = 3000
_MOST_COLUMNS_OF_A_FIELD = 24


class ExampleLexeme(NamedTuple):
    """A lexeme as an entry, which stands for `weight` lexemes like it.

    Unless it `is_whole`, `node` has rules that no row can have.
    """

    node: str
    entry: WordEntry
    weight: float
    is_whole: bool
    is_hidden: bool = False


def is_heading_of(heading: str, atoms: tuple[str, ...], interpreter: CellInterpreter) -> bool:
    """Whether a lexicon would read the heading as those atoms."""
    read = tuple(element.item for element in interpreter.left(heading).elements)
    return bool(atoms) and read == atoms and "$" not in heading


class LexemeHierarchy:
    """What the rules say of words and classes. Of a large lexicon, it reads a sample."""

    def __init__(self, theory: Theory, interpreter: CellInterpreter) -> None:
        self._theory, self._interpreter = theory, interpreter
        self._unrewritten = Theory.of(theory.engine.without_rewrites())
        rulebook = theory.engine.rulebook
        families = rulebook.families()
        self.rules = [rule.first.syntax for family in families for rule in family]
        calls = (call for rule in self.rules for call in calls_in(rule.right))
        self.called = {call.node for call in calls if call.node}
        self.parents: dict[str, str] = {}
        """The node that each node asks by default."""
        self.examples: list[ExampleLexeme] = []
        shown = set(theory.lexemes)
        most = max(3, min(_MOST_OF_A_SHAPE, _MOST_OF_ALL_SHAPES // max(len(families), 1)))
        for family in families:
            numbers = family[0].numbers
            sample = list(map(rulebook.node_name, spread(numbers, most)))
            call = _row_parent([rule.first.syntax for rule in family])
            if call and call.node in theory:
                self.parents |= dict.fromkeys(sample, call.node or "")
            weight = len(numbers) / len(sample)
            self.examples += [
                self._example(node, weight)._replace(is_hidden=node not in shown)
                for node in sample
                if node in shown or (call and node not in self.called)
            ]

    def ancestor(self, node: str) -> str:
        """The last node in a node's chain of parents."""
        seen = {node}
        while (parent := self.parents.get(node)) and parent not in seen:
            seen.add(node := parent)
        return node

    def unanswered_fields(self) -> list[str]:
        """The paths that rules ask a word for and that no rule has, the commonest first."""
        given = {rule.left.elements[0].item for rule in self.rules if rule.left.elements}
        asked = Counter(
            tuple(term.text for term in call.path if isinstance(term, tree.Quoted))
            for rule in self.rules
            for call in calls_in(rule.right)
            if call.is_global and not call.node and call.path
            if all(isinstance(term, tree.Quoted) for term in call.path)
        )
        return [path_heading(path) for path, _ in asked.most_common() if path[0] not in given]

    def _example(self, node: str, weight: float) -> ExampleLexeme:
        rules = [rule.syntax for rule in self._theory.rules(node)]
        call = _row_parent(rules)
        values: dict[str, Value] = {}
        is_whole = True
        for rule in rules:
            if rule.left.elements:
                field, value = self._field(rule.left), self._value(node, rule)
                if field and value is not None:
                    values.setdefault(field, value)
                is_whole &= bool(field) and value is not None and not _names_a_node(rule)
        # Without a parent that a row could name, a word can only be its own model.
        parent = self._parent_text(call) if call else node
        return ExampleLexeme(
            node, WordEntry(parent or node, sorted_values(values)), weight, is_whole
        )

    def _parent_text(self, call: tree.Call) -> str:
        """A parent as the cell of a lexicon has it, or "" if no cell could."""
        theory, atoms = self._theory, self._interpreter.declared_atoms
        return parent_cell(call, theory.dialect, theory.__contains__, atoms)

    def _field(self, left: tree.Left) -> str:
        """The heading for a left side, or "" if no column could have it."""
        words, atoms = [], []
        for item, negated, _ in left.elements:
            if isinstance(item, str):
                atoms.append(item)
                words.append("!" * negated + item)
            elif negated or item.quantifier or not self._theory.variables.get(item.name):
                return ""
            else:
                words.append(variable_text(item))
        if not is_heading_of(path_heading(tuple(atoms)), tuple(atoms), self._interpreter):
            return ""
        field = f"{{{' '.join(words)}}}" if left.is_set else path_heading(tuple(words))
        is_narrow = len(headings_of(field, self._theory.variables)) <= _MOST_COLUMNS_OF_A_FIELD
        return field if is_narrow else ""

    def _value(self, node: str, rule: tree.Rule) -> Value | None:
        if rule.right is None:
            return NO_FORM
        atoms = tuple(_first_way(rule.right))
        if next(calls_in(rule.right), None):
            path = [item for item, negated, _ in rule.left.elements if not negated]
            if not all(isinstance(item, str) for item in path):
                return None
            try:
                atoms = self._unrewritten.query(node, list(map(str, path))).value
            except QueryError:
                return None
        return atoms


def _names_a_node(rule: tree.Rule) -> bool:
    return any(call.node for call in calls_in(rule.right))


def _first_way(terms: tuple[tree.Term, ...]) -> Iterator[str]:
    for term in terms:
        if isinstance(term, tree.Quoted):
            yield term.text
        elif isinstance(term, tree.Choice):
            yield from _first_way(term.alternatives[0])


def _row_parent(rules: list[tree.Rule]) -> tree.Call | None:
    """A node's parent, if a row could have it: as its only `<>` rule, and not in quotes."""
    defaults = [rule for rule in rules if not rule.left.elements and not rule.left.at_end]
    call = lexemes.parent_call(defaults)
    return call if call and len(defaults) == 1 and not call.is_global else None
