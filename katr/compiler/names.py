"""Which words are nodes, and each node's rules and number."""

from __future__ import annotations

from collections.abc import Iterable

from katr.compiler.reading import Document, Reading
from katr.syntax import tree
from katr.text.wording import did_you_mean, place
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
        self._own_count = len(self.rules)
        if reading.dialect == "datr":
            self._set_goals_aside()
        for document, directive in reading.directives("uses"):
            for name in directive.names:
                if name in LIBRARY:
                    self.library[name] = LIBRARY[name]
                else:
                    message = f"#uses has no node '{name}'"
                    hint = f"it offers {', '.join(LIBRARY)}"
                    where = document, directive.offset
                    reading.report("error", "unknown-library-node", message, where, name, hint)

    def listed(self, directive: str) -> set[str]:
        return {name for _, found in self._reading.directives(directive) for name in found.names}

    def define(self, document: Document, sentences: Iterable[tree.Sentence]) -> None:
        for node, rules, offset in sentences:
            written = [(document, rule) for rule in rules]
            if node in self.rules:
                self.rules[node] += written
            else:
                self.rules[node] = written
                self.numbers[node] = len(self.places)
                self.places.append(document.place(offset))

    def number_library(self) -> None:
        """The defined nodes come first, so this must follow the last `define`."""
        for name in self.library:
            self.numbers.setdefault(name, len(self.numbers))

    def is_own(self, node: str) -> bool:
        """Whether the theory's text defines the node, and not a lexicon."""
        return self.numbers.get(node, self._own_count) < self._own_count

    def owner(self, node: str) -> str:
        """What has this name, for a message about a row that wants it too."""
        if node not in self.rules:
            return "a node of the theory, from #uses"
        if self.is_own(node):
            return "a node of the theory"
        document, rule = self.rules[node][0]
        return f"the name of the row at {place(document.name, rule.offset)}"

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
        if word[:1].istitle() and word[0].isascii():
            return True
        return word in self.rules and self.is_own(word) and self.may_be_node(word)

    def may_be_node(self, word: str) -> bool:
        """Whether the word is a node if the theory's text defines it."""
        has_capital = word[:1].istitle() or word.rpartition(".")[2][:1].istitle()
        return has_capital and word not in self.declared_atoms

    def number(self, node: str, where: tuple[Document, int]) -> int:
        if node not in self.library:
            self.check_defined(node, where)
        return self.numbers.setdefault(node, len(self.numbers))

    def check_defined(self, node: str, where: tuple[Document, int]) -> None:
        if node not in self.rules:
            advice = (
                f"add #uses {node}." if node in LIBRARY else f"if it is an atom, add #atom {node}."
            )
            self._report_undefined(node, f"node '{node}' is not defined", where, advice)

    def check_hidden(self, node: str, where: tuple[Document, int]) -> None:
        if node not in self.rules and node not in self.library:
            message = f"node '{node}' is not defined, so #hide cannot hide it"
            self._report_undefined(node, message, where, "")

    def _report_undefined(
        self, node: str, message: str, where: tuple[Document, int], advice: str
    ) -> None:
        if node not in self._hints and len(self._hints) < MOST_HINTS:
            self._hints[node] = did_you_mean(node, self.rules)
        hint = (self._hints[node] or advice) if node in self._hints else ""
        self._reading.report("warning", "undefined-node", message, where, node, hint)
