"""A theory's lexemes as inflection tables and written stems, for tools that must not list forms.

A form is a group's prefix, one of the lexeme's stems, and one way through the group's endings:

    table 0                                          lexeme   table   stems
      cell 0:      stem 0  (0, en) (1, e) (2, st)    Machen   0       mach
      cell 3:  ge  stem 0  (0, t)                    Sagen    0       sag

docs/architecture.md says how the machine finds them.
"""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Iterator
from functools import cache, cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

from katr.errors import Option, UsageError
from katr.vm._machine import Batch, TableStore

if TYPE_CHECKING:
    from katr.runtime.schedule import Schedule, WorkUnit

MOST_STEMS = 20_000_000
# The machine writes a NUL between two atoms, and a byte that is no part of UTF-8 for an empty one.
_SPACED, _EMPTY_ATOM = bytes.maketrans(b"\0", b" "), b"\xfd"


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
    """Tables and sets of endings are numbered from 0, and equal ones have the same number.

    After the shown cells come the theory's single queries, each with a lexeme of its own.
    """

    def __init__(self, schedule: Schedule, has_atoms: bool) -> None:
        self.cells = list(schedule.shown_cells.plan.paths)
        self.nodes = array("I")
        self._schedule, self._shapes = schedule, schedule.shapes
        self._store = TableStore(has_atoms)
        self._next_forecast = MOST_STEMS // 10
        self.endings = cache(self._endings)

    def add(self, batch: Batch, unit: WorkUnit) -> None:
        if unit.cells is not self._schedule.shown_cells:
            self._store.first_cell = len(self.cells)
            self.cells += unit.cells.plan.paths
        batch.tabulate(unit.cells.plan, unit.nodes, self._store)
        self.nodes.extend(unit.nodes)
        if self._store.stem_count > self._next_forecast:
            self._next_forecast = min(2 * self._store.stem_count, MOST_STEMS)
            self._check_size()

    def restore_order(self) -> None:
        """Put the lexemes in the order of `generate`, if the schedule has changed that."""
        if places := self._schedule.places:
            order = sorted(range(len(places)), key=places.__getitem__)
            order += range(len(places), len(self.nodes))
            self.nodes = array("I", [self.nodes[at] for at in order])
            self._store.reorder(order)

    def _check_size(self) -> None:
        """Refuse early. The lexemes of a shape are taken to have as many stems as those so far."""
        stems, done = Counter[int](), Counter[int]()
        for node, count in zip(self.nodes, self._store.stem_counts(), strict=True):
            stems[self._shapes[node]] += count
            done[self._shapes[node]] += 1
        to_do = Counter(self._shapes[node] for node in self._schedule.nodes) | done
        if sum(stems[shape] * to_do[shape] // done[shape] for shape in done) > MOST_STEMS:
            size = f"{len(self._schedule.nodes):,} lexemes with {len(self.cells):,} cells each"
            raise UsageError(
                f"{size} share so few endings that they would pass the limit of "
                f"{MOST_STEMS:,} stems",
                option=Option("--show", "choose fewer cells with --show"),
            )

    @cached_property
    def columns(self) -> dict[str, Any]:
        """The tables as arrays of numbers, and texts in UTF-8.

        Where a column has a run for each of something, `NAME starts` says where the runs lie.

            for each lexeme    lexeme tables; runs of lexeme stems, names and lemmas
            for each table     a run of group cells, group prefixes, group stems and group endings
            for each set       a run of ending cells, ending texts and ending nexts

        Prefixes and the texts of endings are numbers of `affixes`, and stems are those of `stems`.
        An ending's next is 0 if the form ends there, and otherwise 1 + the number of a set.
        """
        return self._store.columns()

    def lexemes(self) -> Iterator[TabledLexeme]:
        """The lexemes, in the order in which `generate` gives their rows."""
        columns = self.columns
        stems = [self._text("stems", at) for at in range(len(columns["stems starts"]) - 1)]
        own = tuple(map(stems.__getitem__, columns["lexeme stems"]))
        runs = (own[start:end] for start, end in pairwise(columns["lexeme stems starts"]))
        return map(TabledLexeme, self.nodes, columns["lexeme tables"], runs)

    def groups(self, table: int) -> list[CellGroup]:
        fields = "group cells", "group prefixes", "group stems", "group endings"
        return [
            CellGroup(cell, self._text("affixes", prefix), stem, endings)
            for cell, prefix, stem, endings in self._rows(fields, table)
        ]

    def _endings(self, number: int) -> list[TabledEnding]:
        fields = "ending cells", "ending texts", "ending nexts"
        return [
            TabledEnding(offset, self._text("affixes", text), after - 1 if after else None)
            for offset, text, after in self._rows(fields, number)
        ]

    def whole_endings(self, number: int) -> list[tuple[int, str]]:
        """The offset and the text of each way through a set of endings, in order."""
        whole = []
        for offset, text, following in self.endings(number):
            if following is None:
                whole.append((offset, text))
            else:
                whole += [(offset + at, text + rest) for at, rest in self.whole_endings(following)]
        return whole

    def _run(self, name: str, number: int) -> slice:
        starts = self.columns[f"{name} starts"]
        return slice(starts[number], starts[number + 1])

    def _rows(self, fields: tuple[str, ...], number: int) -> Iterator[tuple[int, ...]]:
        run = self._run(fields[0], number)
        return zip(*(self.columns[field][run] for field in fields), strict=True)

    def _text(self, name: str, number: int) -> str:
        text: bytes = self.columns[name][self._run(name, number)]
        return text.translate(_SPACED, _EMPTY_ATOM).decode()
