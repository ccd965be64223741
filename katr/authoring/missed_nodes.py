"""Names that lack their capital, and so are an atom, or another node, in place of the node meant.

Atoms are often spelt like nodes on purpose, as in `Dog: <root> == dog` or `<cat> == noun`. So one
is reported only where the node would make sense in its place.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain, takewhile

from katr.compiler.vocabulary import read_vocabulary
from katr.errors import Diagnostic
from katr.grouping import grouped
from katr.runtime.lexemes import first_row, parent_named_by
from katr.runtime.rulebook import Family, SharedRule
from katr.runtime.shows import shown_atoms
from katr.syntax.terms import atoms_among, calls_in
from katr.syntax.words import has_capital
from katr.text.wording import some_of
from katr.theory import Theory
from katr.traces import Rule

# Shorter atoms are mostly letters and endings.
_SHORTEST_NAME = 3


def missed_nodes(theory: Theory, families: list[Family], show: str | None) -> Iterator[Diagnostic]:
    names = _NodeNames(theory, families, show)
    yield from names.defined_without_capital()
    for alike in grouped(names.written_as_atoms(), lambda found: found[1:]):
        rule, atom, node = alike[0]
        message = f"in {rule.node}, '{atom}' is an atom, and not the node '{node}'"
        advice = f"write {node}" if has_capital(node) else f"add #node {node}."
        if atom.endswith(":"):
            advice = f"write {node}: (with a full stop before it, if it starts a sentence)"
        hint = f"{advice} for the node, or add #atom {atom}. for the atom"
        if others := list(dict.fromkeys(other.node for other, _, _ in alike))[1:]:
            hint += f"; also in {some_of(others)}"
        yield Diagnostic("warning", "missed-node", message, rule.file, rule.line, hint=hint)


class _NodeNames:
    """The names of the nodes in a theory's text. The cells of a lexicon never name a node."""

    def __init__(self, theory: Theory, families: list[Family], show: str | None) -> None:
        self._theory, self._rulebook, image = theory, theory.engine.rulebook, theory.engine.image
        own_nodes = first_row(image)
        self._own_nodes = theory.nodes[:own_nodes]
        self._rule_count = image.get("nodes", "rule_places", own_nodes - 1) if own_nodes else 0
        families = [family for family in families if family[0].first.number < self._rule_count]
        self._rules = list(chain.from_iterable(families))

        self._parents = {_parent_in(rule.first) for rule in self._rules}
        self._looked_up = {
            call.node
            for rule in self._rules
            if not _parent_in(rule.first)
            for call in calls_in(rule.first.syntax.right)
        }
        self._named = set(filter(None, self._parents | self._looked_up))
        self._heirs = {
            self._rulebook.node_name(number)
            for rule in self._rules
            if _parent_in(rule.first)
            for number in takewhile(self._rule_count.__gt__, rule.numbers)
        }
        # Of several spellings, the last counts: one with a capital, and one from the text.
        written = sorted([*self._own_nodes, *sorted(self._named)], key=has_capital)
        self._by_letters = {name.casefold(): name for name in (*theory.nodes[own_nodes:], *written)}

        self._shown = set(shown_atoms(theory.shown_paths(show=show)))
        self._features = self._shown.union(*theory.variables.values())
        self._features.update(*(_left_atoms(rule.first) for rule in self._rules))
        self._declared_atoms = read_vocabulary(image).declared_atoms

    def _is_plain_word(self, node: str) -> bool:
        """Whether a node has a parent, and no node names it.

        Being a lexeme is not enough: a class whose name is always misspelt seems to be one.
        """
        return node in self._heirs and node not in self._named

    def defined_without_capital(self) -> Iterator[Diagnostic]:
        for name in self._own_nodes:
            meant = self._by_letters[name.casefold()]
            if has_capital(name) or not has_capital(meant) or name in self._named:
                continue
            if meant in self._theory:
                # The words `polish` and `Polish` are two lexemes, and `noun` may be a `Noun`.
                parents = {_parent_in(rule) for rule in self._theory.rules(name)}
                if meant in parents or (any(parents) and meant not in self._named):
                    continue
            message = f"this sentence defines '{name}', which is not the node '{meant}'"
            hint = f"write {meant}: or give it another name"
            where = self._theory.position(name)
            yield Diagnostic("warning", "missed-node", message, *where, hint=hint)

    def written_as_atoms(self) -> Iterator[tuple[Rule, str, str]]:
        """Each rule that has an atom in place of a node, with that atom and that node."""
        classes = {name.casefold() for name in self._own_nodes if not self._is_plain_word(name)}
        suspects = {
            atom
            for atom in self._theory.atoms
            if (atom.casefold() in classes and atom not in self._features) or atom.endswith(":")
        }
        for shared in self._rules:
            for rule in self._worth_reading(shared, suspects):
                for atom in dict.fromkeys(atoms_among(rule.syntax.right)):
                    node = self._by_letters.get(atom.removesuffix(":").casefold())
                    if node and self._is_meant(node, atom, rule, atom in suspects):
                        yield rule, atom, node

    def _worth_reading(self, shared: SharedRule, suspects: set[str]) -> Iterator[Rule]:
        """The copies of a shared rule that may hold a name. Their slots are quick to look at."""
        left, _, right, _ = shared.first.syntax
        may_be_parent = not left.elements and not any(calls_in(right))

        def may_hold_name(atoms: list[str]) -> bool:
            is_alone = may_be_parent and len(atoms) == 1
            return not suspects.isdisjoint(atoms) or (
                is_alone and atoms[0].casefold() in self._by_letters
            )

        numbers: Iterable[int] = ()
        if may_hold_name(atoms_among(right)):
            numbers = shared.numbers
        elif len(shared.numbers) > 1 and (may_be_parent or suspects):
            slots = self._rulebook.atoms_in_slots(shared)
            own = takewhile(lambda slot: slot[0] < self._rule_count, slots)
            numbers = (number for number, atoms in own if may_hold_name(atoms))
        return map(self._rulebook.numbered, takewhile(self._rule_count.__gt__, numbers))

    def _is_meant(self, node: str, atom: str, rule: Rule, is_suspect: bool) -> bool:
        """Whether the node would make sense in the rule, in place of the atom."""
        if atom in self._declared_atoms or node.casefold() == rule.node.casefold():
            return False
        right, left = rule.syntax.right or (), _left_atoms(rule)
        if len(right) == 1 and not rule.syntax.left.elements and not rule.syntax.left.at_end:
            # It stands where a parent does, unless its node is there to supply a feature.
            return not (atom in self._features and rule.node in self._looked_up)
        if not is_suspect or len(atom.removesuffix(":")) < _SHORTEST_NAME:
            return False
        if atom.endswith(":"):
            return not self._is_plain_word(node)
        rules = self._theory.rules(node) if node in self._theory else []
        labels = [other for other in rules if _spells(other, node)]
        if any(other.syntax.left == rule.syntax.left for other in labels):
            return False
        if any(calls_in(right)):
            return not labels
        is_form = not left.isdisjoint(self._shown)
        return any(
            (is_form or any(calls_in(other.syntax.right)))
            if left & _left_atoms(other)
            else (is_form and not other.syntax.left.elements and node not in self._parents)
            for other in rules
            if other not in labels
        )


def _parent_in(rule: Rule) -> str:
    return parent_named_by([rule.syntax])


def _left_atoms(rule: Rule) -> set[str]:
    return {item for item, _, _ in rule.syntax.left.elements if isinstance(item, str)}


def _spells(rule: Rule, name: str) -> bool:
    return "".join(atoms_among(rule.syntax.right)).casefold() == name.casefold()
