"""This pass settles which words are nodes, numbers the nodes, and writes them with their rules.

Nodes that differ only in the atoms on their right sides share one *shape*, whose rules are written
once. The work for each rule is in bulk/shapes.pxi and bulk/rules.pxi.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from itertools import chain
from typing import TypeAlias

from katr import stages
from katr.compiler._bulk import Shapes, ShapeWriter
from katr.compiler.classes import AtomClasses
from katr.compiler.compilation import MOST_FINDINGS_OF_A_KIND, Compilation, Where
from katr.compiler.writer import ProgramWriter
from katr.syntax.source import locate_on_right_side
from katr.syntax.words import has_ascii_capital, has_capital
from katr.text.near_misses import did_you_mean
from katr.vm.layout import Kind
from katr.vm.library import LIBRARY

# What Sussex DATR takes for the name of a node in a package.
_DOTTED = r"[^\W\dA-Z][^.]*(?:\.[^.]+)*\.[A-Z][^.]*\.?"
# Looking for near misses reads every name, which is slow in a large lexicon.
MOST_HINTS = 20
UNDEFINED_NODE = "undefined-node"


def undefined_messages(node: str) -> tuple[str, str, str]:
    """The warnings about an undefined node: in a rule or query, after #hide, and after #tags.

    Stored programs hold these, and a row that defines the node takes them back. So they stay as
    they are worded.
    """
    start = f"node '{node}' is not defined"
    return (
        start,
        f"{start}, so #hide cannot hide it",
        f"{start}, so #tags cannot make it a word class",
    )


class TheoryNodes:
    """The nodes of a theory's text. Those with rules come first, and then the `others`."""

    def __init__(self, compilation: Compilation) -> None:
        self._compilation = compilation
        self._sentences = compilation.sentences
        self.others: dict[str, int] = {}
        self.library: dict[str, Kind] = {}
        self.dotted_atoms: list[str] = []  # that look like nodes
        self._are_nodes: dict[str, bool] = {}
        self.declared_atoms = {name for name, _ in compilation.names_after("atom")}
        self.declared_nodes = {name for name, _ in compilation.names_after("node")}
        # Each use of a node that has no rules: its place, its message, and advice.
        self._undefined: list[tuple[str, Where, str, str]] = []
        for name, where in compilation.names_after("uses"):
            if name in LIBRARY:
                self.library[name] = LIBRARY[name].kind
                self._number(name)
            else:
                message = f"#uses has no node '{name}'"
                hint = did_you_mean(name, LIBRARY) or f"it offers {', '.join(LIBRARY)}"
                compilation.report("error", "unknown-library-node", message, where, name, hint)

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

    def number(self, node: str, where: Where) -> int:
        if node not in self.library:
            self.check_defined(node, where)
        return self._number(node)

    def _number(self, node: str) -> int:
        number = self._sentences.find(node)
        if number is None:
            return self.others.setdefault(node, self._sentences.node_count + len(self.others))
        return number

    def check_defined(self, node: str, where: Where) -> None:
        if not self.is_defined(node):
            advice = (
                f"add #uses {node}." if node in LIBRARY else f"if it is an atom, add #atom {node}."
            )
            message, _, _ = undefined_messages(node)
            self._undefined.append((node, where, message, advice))

    def check_hidden(self, node: str, where: Where) -> None:
        if not self.is_defined(node) and node not in self.library:
            self._number(node)  # So it stays hidden if a row defines it.
            _, message, _ = undefined_messages(node)
            self._undefined.append((node, where, message, ""))

    def check_tagged(self, node: str, where: Where) -> None:
        if not self.is_defined(node):
            _, _, message = undefined_messages(node)
            self._undefined.append((node, where, message, ""))

    def report_undefined(
        self,
        is_row: Callable[[str], bool] = lambda node: False,
        rows: Callable[[], Iterable[str]] = tuple,
    ) -> None:
        """Warn of the undefined nodes. This comes last, as rows may define them after all."""
        hints: dict[str, str] = {}
        known: list[str] = []
        for node, where, message, advice in self._undefined:
            if is_row(node):
                continue
            if node not in hints and len(hints) < MOST_HINTS:
                known = known or list(chain(self._sentences.names(), rows()))
                hints[node] = did_you_mean(node, known)
            hint = (hints[node] or advice) if node in hints else ""
            self._compilation.report("warning", UNDEFINED_NODE, message, where, node, hint)


# The number of a rule's document, and its offset.
Origin: TypeAlias = tuple[int, int]


class RuleReferences:
    """Gives `ShapeWriter` the numbers of the nodes and the variables that rules name."""

    def __init__(
        self,
        compilation: Compilation,
        classes: AtomClasses,
        node_number: Callable[[str, Where], int],
    ) -> None:
        self._compilation = compilation
        self._classes = classes
        self._node_number = node_number

    def _where(self, origin: Origin) -> Where:
        document, offset = origin
        return self._compilation.documents[document], offset

    def node_number(self, node: str, origin: Origin) -> int:
        return self._node_number(node, self._where(origin))

    def class_number(self, variable: str, origin: Origin) -> int:
        return self._classes.number(variable, self._where(origin))

    def report_unbound(self, variable: str, origin: Origin) -> None:
        """Warn of a variable, named with its tag as in `c#2`, that the left side does not bind."""
        name = f"${variable}"
        message = f"variable '{name}' is not on this rule's left side"
        hint = "so it has no value here"
        document, offset = self._where(origin)
        if document.source:
            offset = locate_on_right_side(document.source, document.dialect, offset, name)
        self._compilation.report(
            "warning", "unbound-variable", message, (document, offset), name, hint
        )


def write_nodes(
    compilation: Compilation, writer: ProgramWriter, names: TheoryNodes, classes: AtomClasses
) -> set[str]:
    """Write every node with its shape, and return the atoms that their paths have."""
    shapes = Shapes(compilation.sentences, names.is_node, names.declared_nodes)
    references = RuleReferences(compilation, classes, names.number)
    shape_writer = ShapeWriter(shapes, writer, references, compilation.dialect == "katr", {})
    for shape in range(len(shapes)):
        stages.report("compiling", shape, len(shapes))
        shape_writer.write(shape)
        _report_duplicates(compilation, shapes, shape)
    shape_writer.hand_over()

    internal = shape_writer.inherited_from() if hides_internal(compilation) else set()
    hidden = _named_by_hide(compilation, names) | internal
    for name, where in compilation.names_after("ask"):
        names.check_defined(name, where)
        hidden.discard(name)
    shapes.write_nodes(writer, 0, hidden)
    root = writer.add("trie")
    for node in names.others:
        shape = writer.add("shapes", kind=names.library.get(node, Kind.UNDEFINED), root=root)
        writer.add("nodes", name=writer.strings[node], shape=shape, is_hidden=node in hidden)
    return shape_writer.path_atoms()


def hides_internal(compilation: Compilation) -> bool:
    """Whether the nodes that others inherit from are hidden, besides those that #hide names."""
    by_default = compilation.dialect == "katr" and not compilation.has_directive("hide")
    return by_default or compilation.has_directive("hideInternal")


def _named_by_hide(compilation: Compilation, names: TheoryNodes) -> set[str]:
    hidden = set()
    for name, where in compilation.names_after("hide"):
        if name not in hidden:
            hidden.add(name)
            names.check_hidden(name, where)
    return hidden


def _report_duplicates(compilation: Compilation, shapes: Shapes, shape: int) -> None:
    winner = "earlier" if compilation.dialect == "katr" else "later"
    for first, at in shapes.duplicates(shape):
        for node in shapes.nodes(shape, MOST_FINDINGS_OF_A_KIND):
            if not compilation.has_room_for("duplicate-rule"):
                return
            origins, name = compilation.sentences.origins(node), compilation.sentences.name(node)
            earlier, document = (compilation.documents[origins[rule][0]] for rule in (first, at))
            line = earlier.place(origins[first][1]) - earlier.first_place
            file = "" if earlier is document else f" of {earlier.name}"
            message = f"node '{name}' already has a rule with this left side, on line {line}{file}"
            where, hint = (document, origins[at][1]), f"the {winner} one wins"
            compilation.report("warning", "duplicate-rule", message, where, hint=hint)
