"""Which words are nodes, and each node's number."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from itertools import chain

from katr.compiler.reading import Document, Reading
from katr.text.near_misses import did_you_mean
from katr.vm.layout import Kind
from katr.vm.library import LIBRARY

# What Sussex DATR takes for the name of a node in a package.
_DOTTED = r"[^\W\dA-Z][^.]*(?:\.[^.]+)*\.[A-Z][^.]*\.?"
# Looking for near misses reads every name, which is slow in a large lexicon.
MOST_HINTS = 20


def has_capital(word: str) -> bool:
    """Such a word is a node if the theory's text defines it."""
    return word[:1].istitle() or word.rstrip(".").rpartition(".")[2][:1].istitle()


def has_ascii_capital(word: str) -> bool:
    """Such a word is a node even if nothing defines it."""
    return "A" <= word[:1] <= "Z"


def not_defined(node: str) -> str:
    """How each warning about an undefined node starts."""
    return f"node '{node}' is not defined"


class Names:
    """The nodes of a theory's text. Those with rules come first, and then the `others`."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._sentences = reading.sentences
        self.others: dict[str, int] = {}
        self.library: dict[str, Kind] = {}
        self.dotted_atoms: list[str] = []  # that look like nodes
        self._are_nodes: dict[str, bool] = {}
        self.declared_atoms = self._listed("atom")
        self.declared_nodes = self._listed("node")
        # Each use of a node that has no rules: its place, its message, and advice.
        self._undefined: list[tuple[str, tuple[Document, int], str, str]] = []
        for document, directive in reading.directives("uses"):
            for name in directive.names:
                if name in LIBRARY:
                    self.library[name] = LIBRARY[name].kind
                    self._number(name)
                else:
                    message = f"#uses has no node '{name}'"
                    hint = did_you_mean(name, LIBRARY) or f"it offers {', '.join(LIBRARY)}"
                    where = document, directive.offset
                    reading.report("error", "unknown-library-node", message, where, name, hint)

    def _listed(self, directive: str) -> set[str]:
        return {name for _, found in self._reading.directives(directive) for name in found.names}

    def is_defined(self, node: str) -> bool:
        return self._sentences.find(node) is not None

    def is_node(self, word: str) -> bool:
        if word not in self._are_nodes:
            self._are_nodes[word] = self._is_node(word)
        return self._are_nodes[word]

    def _is_node(self, word: str) -> bool:
        if word in self.declared_nodes:
            return True
        if word in self.declared_atoms or not has_capital(word):
            return False
        # A dot at the end was escaped, which makes an atom of any word that names no node.
        if (has_ascii_capital(word) and word[-1] != ".") or self.is_defined(word):
            return True
        if "." in word and re.fullmatch(_DOTTED, word):
            self.dotted_atoms.append(word)
        return False

    def number(self, node: str, where: tuple[Document, int]) -> int:
        if node not in self.library:
            self.check_defined(node, where)
        return self._number(node)

    def _number(self, node: str) -> int:
        number = self._sentences.find(node)
        if number is None:
            return self.others.setdefault(node, self._sentences.node_count + len(self.others))
        return number

    def check_defined(self, node: str, where: tuple[Document, int]) -> None:
        if not self.is_defined(node):
            advice = (
                f"add #uses {node}." if node in LIBRARY else f"if it is an atom, add #atom {node}."
            )
            self._undefined.append((node, where, not_defined(node), advice))

    def check_hidden(self, node: str, where: tuple[Document, int]) -> None:
        if not self.is_defined(node) and node not in self.library:
            self._number(node)  # So it stays hidden if a row defines it.
            message = f"{not_defined(node)}, so #hide cannot hide it"
            self._undefined.append((node, where, message, ""))

    def check_tagged(self, node: str, where: tuple[Document, int]) -> None:
        if not self.is_defined(node):
            message = f"{not_defined(node)}, so #tags cannot make it a word class"
            self._undefined.append((node, where, message, ""))

    def report_undefined(
        self,
        is_row: Callable[[str], bool] = lambda node: False,
        rows: Callable[[], Iterable[str]] = tuple,
    ) -> None:
        """This comes last, as the rows of a lexicon may define them after all."""
        hints: dict[str, str] = {}
        known: list[str] = []
        for node, where, message, advice in self._undefined:
            if is_row(node):
                continue
            if node not in hints and len(hints) < MOST_HINTS:
                known = known or list(chain(self._sentences.names(), rows()))
                hints[node] = did_you_mean(node, known)
            hint = (hints[node] or advice) if node in hints else ""
            self._reading.report("warning", "undefined-node", message, where, node, hint)
