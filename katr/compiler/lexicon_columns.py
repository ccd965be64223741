"""A lexicon's columns, and the warnings about them."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from itertools import compress, count, islice
from typing import NamedTuple

from katr.compiler._bulk import ColumnCells
from katr.compiler.lexicon_cells import Doubt, Interpreter, Spacing, split_heading
from katr.errors import Diagnostic
from katr.text.wording import counted

# Of the rows that fill a column, so many may be run to see whether it is read.
MOST_FILLERS = 2000


class Column:
    """`label` names it in messages, and `line` is that of its heading."""

    def __init__(
        self,
        interpreter: Interpreter,
        heading: str,
        spacing: Spacing,
        label: str,
        file: str,
        line: int,
    ) -> None:
        self._interpreter, self._label, self._file, self._line = interpreter, label, file, line
        self._heading, own_spacing = split_heading(heading)
        self.left = interpreter.left(self._heading)
        self.path = tuple(str(element.item) for element in self.left.elements)
        self._spacing = own_spacing or ("text" if self.path in interpreter.glosses else spacing)
        # For each doubt, its first row and cell, and the number of cells.
        self._doubtful: dict[Doubt, tuple[int, str, int]] = {}
        self.is_text = self._spacing == "text"
        self.is_known = interpreter.knows(self.path)
        self.misspelling = interpreter.misspelling(self.path)
        self.filled = 0
        # Some nodes that fill it, with their rules' places. One of each parent is first.
        self.fillers: list[tuple[str, int]] = []

    def survey(self, rows: LexiconRows, noted: ColumnCells) -> None:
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

    def warnings(self, *, is_unread: bool) -> Iterator[Diagnostic]:
        """The cells of a column that gives no form are not worth a warning of their own."""
        if self.misspelling or is_unread:
            verdict = "the theory never asks for" if self.misspelling else "no shown cell reads"
            hint = self.misspelling or self._interpreter.other_order(self.path)
            yield self._warning(
                "unused-column",
                f"{verdict} {self._heading!r} ({self._label})",
                self._line,
                hint or "name it after a path of the theory, or put % before the heading of notes",
            )
            return
        for doubt, (row, cell, times) in self._doubtful.items():
            message, hint = self._interpreter.explain(doubt, cell, self._heading)
            more = f" (and {counted(times - 1, 'more cell')} of this column)" if times > 1 else ""
            yield self._warning(doubt, f"{self._label}: {message}{more}", row, hint)

    def _warning(self, code: str, message: str, line: int, hint: str) -> Diagnostic:
        return Diagnostic("warning", code, message, self._file, line, hint=hint)


class LexiconRows(NamedTuple):
    """A lexicon's rows, with a list for each column. An empty cell is inherited."""

    numbers: Sequence[int]
    names: list[str]
    parents: list[str]
    cells: dict[Column, list[str]]


class Lexicon(NamedTuple):
    """What is kept of `LexiconRows` once they are sentences."""

    columns: list[Column]
    parents: Collection[str]
