"""A lexicon's columns, and what is wrong with them."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from itertools import compress, count, islice
from typing import Literal, NamedTuple

from katr.compiler._bulk import ColumnCells
from katr.errors import Diagnostic
from katr.lexicon.cells import Doubt, Interpreter
from katr.lexicon.writing import Spacing, split_heading
from katr.tables.asides import is_notes_heading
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

    def findings(self, is_unread: bool) -> Iterator[Diagnostic]:
        """Errors where a form would be wrong. A column of notes only gets a warning."""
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
                severity, doubt, message, self._file, row, hint=hint, subject=self._heading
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
            hint=hint,
            subject=self._heading,
        )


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
