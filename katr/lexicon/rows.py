"""Rows are held by column, whether they came from a table, from one line or from a tool.

A column keeps what is needed to find its faults once the rows are nodes, and `RowNames` says what
a row's name and its parent meet in the theory.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from itertools import compress, count, islice
from typing import Literal, NamedTuple

from katr.compiler._bulk import ColumnCells
from katr.compiler.compilation import Compilation
from katr.errors import Diagnostic
from katr.lexicon.cells import CellInterpreter, Doubt, nodes_in, read_parent
from katr.lexicon.writing import Spacing, split_heading
from katr.syntax import tree
from katr.tables.asides import is_notes_heading
from katr.text.wording import counted, place
from katr.vm.image import Image
from katr.vm.layout import Kind

# Of the rows that fill a column, so many may be run to see whether it is read.
MOST_FILLERS = 2000


class LexiconColumn:
    """A column, and what is wrong with it.

    Messages call it `label`. Its heading is at `line`, and its `number` counts from 1.
    """

    def __init__(
        self,
        interpreter: CellInterpreter,
        heading: str,
        spacing: Spacing,
        label: str,
        file: str,
        line: int,
        number: int = 0,
    ) -> None:
        self._interpreter, self._label, self._file, self._line = interpreter, label, file, line
        self._number = number
        self._heading, own_spacing = split_heading(heading)
        self.left = interpreter.left(self._heading)
        self.path = tuple(str(element.item) for element in self.left.elements)
        self._is_gloss = self.path in interpreter.glosses
        self._spacing = own_spacing or ("text" if self._is_gloss else spacing)
        # For each doubt, its first row and cell, and the number of cells.
        self._doubtful: dict[Doubt, tuple[int, str, int]] = {}
        self.is_text = self._spacing == "text"
        self.is_known = interpreter.knows(self.path)
        self.misspelling = interpreter.misspelling(self.path)
        self.filled = 0
        # Some nodes that fill it, with their rules' places. One of each parent is first.
        self.fillers: list[tuple[str, int]] = []

    def note_cells(self, rows: LexiconRows, noted: ColumnCells) -> None:
        """Keep all that is needed later, so that the rows need not be kept."""
        cells, self.filled = rows.cells[self], noted.filled
        for at in noted.doubtful if self._spacing != "atoms" else ():
            if doubt := self._interpreter.doubt(cells[at], self._spacing):
                row, cell, times = self._doubtful.get(doubt, (rows.numbers[at], cells[at], 0))
                self._doubtful[doubt] = row, cell, times + 1
        filling = islice(compress(count(), cells), MOST_FILLERS)
        chosen = dict.fromkeys([*islice(noted.first_fillers.values(), MOST_FILLERS), *filling])
        before = list(rows.cells.values())[: list(rows.cells).index(self)]
        # A row's first rule is for its parent.
        self.fillers = [
            (rows.names[at], 1 + sum(bool(cells[at]) for cells in before))
            for at in islice(chosen, MOST_FILLERS)
        ]

    def findings(self, is_unread: bool) -> Iterator[Diagnostic]:
        """The errors where a form would be wrong. A column of notes only gets a warning."""
        if is_unread or self.misspelling:
            yield self._unread(is_sure=is_unread)
        if is_unread and not self.is_known:
            return
        for doubt, (row, cell, times) in self._doubtful.items():
            message, hint = self._interpreter.explain(doubt, cell, self._heading)
            more = f" (and {counted(times - 1, 'more cell')} of this column)" if times > 1 else ""
            message = (f"{self._label}: " if self._label else "") + message + more
            severity: Literal["warning", "error"] = "warning" if self._is_gloss else "error"
            yield Diagnostic(
                severity,
                doubt,
                message,
                self._file,
                row,
                self._number,
                hint=hint,
                subject=self._heading,
            )

    def _unread(self, *, is_sure: bool) -> Diagnostic:
        meant = self.misspelling or self._interpreter.other_order(self.path)
        verdict = "the theory never asks for" if meant else "no shown cell reads"
        message = f"{verdict} {self._heading!r}" + (f" ({self._label})" if self._label else "")
        hint = meant or "name it after a path of the theory, or put % before the heading of notes"
        hint += " If it holds notes, put % before its heading." * bool(meant)
        is_lost = is_sure and meant and not is_notes_heading(self._heading)
        severity: Literal["warning", "error"] = "error" if is_lost else "warning"
        return Diagnostic(
            severity,
            "unused-column",
            message,
            self._file,
            self._line,
            self._number,
            hint=hint,
            subject=self._heading,
        )


class LexiconRows(NamedTuple):
    """A lexicon's rows, with a list for each column. An empty cell is inherited."""

    numbers: Sequence[int]
    names: list[str]
    parents: list[str]
    cells: dict[LexiconColumn, list[str]]


class AddedLexicon(NamedTuple):
    """What is kept of `LexiconRows` once they are sentences."""

    columns: list[LexiconColumn]
    parents: Collection[str]


class RowNames:
    """The nodes that rows meet by name: those of the program, and earlier rows.

    Rows are numbered on from the program's defined nodes, so its undefined ones must make way.
    """

    def __init__(self, image: Image, compilation: Compilation, declared_atoms: set[str]) -> None:
        self._image, self._compilation, self._declared_atoms = image, compilation, declared_atoms
        self._rows = compilation.sentences
        self._accepted = 0
        self._own_count = image.get("extension", "own_nodes", 0)
        self.first_row = image.count("nodes")
        while self.first_row and self._kind(self.first_row - 1) != Kind.RULES:
            self.first_row -= 1

    def _kind(self, node: int) -> int:
        return self._image.get("shapes", "kind", self._image.get("nodes", "shape", node))

    def accept_rows(self) -> None:
        """Take the latest rows in among the names, now that they have been checked."""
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
        dialect, atoms = self._compilation.dialect, self._declared_atoms
        return read_parent(parent, dialect, self._has_rules, atoms) or tree.Call(parent, None)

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
            table = self._compilation.documents[document].name
            return f"the name of the row at {place(table, offset)}"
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
