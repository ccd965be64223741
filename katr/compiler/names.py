"""Which words are nodes, and each node's rules and number."""

from __future__ import annotations

from collections.abc import Iterable

from katr.compiler.reading import Document, Reading
from katr.syntax import tree
from katr.text.wording import did_you_mean
from katr.vm.layout import Kind

LIBRARY = {kind.name.title(): kind for kind in Kind if kind >= Kind.IDEM} | {"UNDEF": Kind.FAIL}
# Looking for near misses reads every name, which is slow in a large lexicon.
MOST_HINTS = 20

Written = tuple[Document, tree.Rule]


class Names:
    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self.rules: dict[str, list[Written]] = {}
        self.places: list[int] = []
        self.numbers: dict[str, int] = {}
        self.goals: list[tuple[str, Written]] = []
        self.library: dict[str, Kind] = {}
        self._hints: dict[str, str] = {}
        self.declared_atoms = self.listed("atom")
        self._declared_nodes = self.listed("node")
        for document, statement in reading.statements:
            if type(statement) is tree.Sentence:
                self.define(document, (statement,))
        if reading.dialect == "datr":
            self._set_goals_aside()
        for document, directive in reading.directives("uses"):
            for name in directive.names:
                if name in LIBRARY:
                    self.library[name] = LIBRARY[name]
                    self.numbers.setdefault(name, len(self.numbers))
                else:
                    message = f"#uses has no node '{name}'"
                    hint = f"it offers {', '.join(LIBRARY)}"
                    where = document, directive.offset
                    reading.report("error", "unknown-library-node", message, where, name, hint)

    def listed(self, directive: str) -> set[str]:
        return {name for _, found in self._reading.directives(directive) for name in found.names}

    def define(self, document: Document, sentences: Iterable[tree.Sentence]) -> None:
        for node, rules, offset in sentences:
            if node not in self.rules:
                self.rules[node] = []
                self.numbers[node] = len(self.places)
                self.places.append(document.place(offset))
            self.rules[node] += [(document, rule) for rule in rules]

    def _set_goals_aside(self) -> None:
        for node, rules in self.rules.items():
            goals = [written for written in rules if written[1].operator == "="]
            if goals:
                self.goals += [(node, goal) for goal in goals]
                if len(goals) < len(rules):
                    rules[:] = [written for written in rules if written[1].operator != "="]

    def is_node(self, word: str) -> bool:
        if word in self._declared_nodes:
            return True
        if word in self.declared_atoms:
            return False
        if word[:1].istitle():
            return word[0].isascii() or word in self.rules
        return word in self.rules and word.rpartition(".")[2][:1].istitle()

    def number(self, node: str, where: tuple[Document, int]) -> int:
        if node not in self.library:
            self.check_defined(node, where)
        return self.numbers.setdefault(node, len(self.numbers))

    def check_defined(self, node: str, where: tuple[Document, int]) -> None:
        if node in self.rules:
            return
        if node not in self._hints and len(self._hints) < MOST_HINTS:
            self._hints[node] = did_you_mean(node, self.rules) or (
                f"add #uses {node}." if node in LIBRARY else f"if it is an atom, add #atom {node}."
            )
        message = f"node '{node}' is not defined"
        hint = self._hints.get(node, "")
        self._reading.report("warning", "undefined-node", message, where, node, hint)
