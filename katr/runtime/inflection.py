"""A theory's lexemes as inflection tables and written stems, for tools that must not list forms.

A form is a group's prefix, one of the lexeme's stems, and one way through the group's endings:

    table 0                                          lexeme   table   stems
      cell 0:      stem 0  (0, en) (1, e) (2, st)    Machen   0       mach
      cell 3:  ge  stem 0  (0, t)                    Sagen    0       sag

docs/architecture.md says how the machine finds them.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from katr.results import Path
from katr.vm._machine import Batch, TableStore

if TYPE_CHECKING:
    from katr.runtime.schedule import WorkUnit


class CellGroup(NamedTuple):
    """Neighbouring cells of a table that have the same prefix and stem."""

    first_cell: int
    """Its place in `InflectionTables.cells`."""
    prefix: str
    stem: int
    """Its place in `TabledLexeme.stems`."""
    endings: int
    """The number of a set of endings."""


class TabledEnding(NamedTuple):
    offset: int
    """How many cells it comes after the first of its set. Variants have the same."""
    text: str
    next: int | None
    """The set of endings that goes on from this one, or None if the form ends here."""


class TabledLexeme(NamedTuple):
    node: int
    table: int
    stems: tuple[str, ...]


class InflectionTables:
    """Tables and sets of endings are numbered from 0, and equal ones have the same number."""

    def __init__(self, cells: list[Path]) -> None:
        self.cells = cells
        self._store = TableStore()
        self._nodes = array("I")

    def add(self, batch: Batch, unit: WorkUnit) -> None:
        batch.tabulate(unit.cells.plan, unit.nodes, self._store)
        self._nodes.extend(unit.nodes)

    @property
    def table_count(self) -> int:
        return self._store.table_count

    @property
    def ending_set_count(self) -> int:
        return self._store.set_count

    def lexemes(self) -> Iterator[TabledLexeme]:
        """The lexemes, in the order in which `generate` gives their rows."""
        for number, node in enumerate(self._nodes):
            yield TabledLexeme(node, *self._store.lexeme(number))

    def groups(self, table: int) -> list[CellGroup]:
        return [CellGroup(*group) for group in self._store.groups_of(table)]

    def endings(self, number: int) -> list[TabledEnding]:
        return [TabledEnding(*ending) for ending in self._store.endings_of(number)]
