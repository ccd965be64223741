"""The nodes that the rows of a lexicon meet: those of a program, and earlier rows."""

from __future__ import annotations

from collections.abc import Iterator

from katr.compiler.reading import Reading
from katr.lexicon.row_parents import nodes_in, parent_call
from katr.syntax import tree
from katr.text.wording import place
from katr.vm.image import Image
from katr.vm.layout import Kind


class RowNames:
    """Rows are numbered on from the program's defined nodes, so its others must make way."""

    def __init__(self, image: Image, reading: Reading, declared_atoms: set[str]) -> None:
        self._image, self._reading, self._declared_atoms = image, reading, declared_atoms
        self._rows = reading.sentences
        self._accepted = 0
        self._own_count = image.get("extension", "own_nodes", 0)
        self.first_row = image.count("nodes")
        while self.first_row and self._kind(self.first_row - 1) != Kind.RULES:
            self.first_row -= 1

    def _kind(self, node: int) -> int:
        return self._image.get("shapes", "kind", self._image.get("nodes", "shape", node))

    def accept_rows(self) -> None:
        """Until now, the latest rows were not among the names: they were yet to be checked."""
        self._accepted = self._rows.node_count

    @property
    def new_count(self) -> int:
        """How many names the latest rows have that no earlier row has."""
        return self._rows.node_count - self._accepted

    def is_new(self, name: str) -> bool:
        return self._rows.find(name) is not None and self._find_row(name) is None

    def _find_row(self, name: str) -> int | None:
        row = self._rows.find(name)
        return row if row is not None and row < self._accepted else None

    def find(self, name: str) -> int | None:
        """The number of the node, if it has rules."""
        if (row := self._find_row(name)) is not None:
            return self.first_row + row
        node = self._image.find_node(name)
        return node if node is not None and node < self.first_row else None

    def call_of(self, parent: str) -> tree.Call:
        """What a row with this parent asks."""
        dialect, atoms = self._reading.dialect, self._declared_atoms
        return parent_call(parent, dialect, self._has_rules, atoms) or tree.Call(parent, None)

    def undefined_in(self, parent: str) -> str | None:
        """The first node that a parent names in vain."""
        nodes = nodes_in(self.call_of(parent)) if parent else [parent]
        return next((node for node in nodes if not self._has_rules(node)), None)

    def _has_rules(self, name: str) -> bool:
        return self.find(name) is not None or self.is_new(name)

    def find_own(self, name: str) -> int | None:
        """The number of the node, if the theory's text defines it."""
        node = self._image.find_node(name)
        return node if node is not None and node < self._own_count else None

    def __iter__(self) -> Iterator[str]:
        yield from (self._image.name("nodes", node) for node in range(self.first_row))
        yield from self._rows.names()[: self._accepted]

    def owner(self, name: str) -> str:
        """What has this name, for a message about a row that wants it too; "" if nothing has."""
        image = self._image
        if (row := self._find_row(name)) is not None:
            document, offset = self._rows.origins(row)[0]
            return f"the name of the row at {place(self._reading.documents[document].name, offset)}"
        node = image.find_node(name)
        if node is None or self._kind(node) == Kind.UNDEFINED:
            return ""
        if self._kind(node) != Kind.RULES:
            return "a node of the theory, from #uses"
        found = image.locate(image.get("nodes", "place", node))
        if node < self._own_count or not found:
            return "a node of the theory"
        file, line = found
        return f"the name of the row at {place(image.name('files', file), line)}"
