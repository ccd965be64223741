"""The forms that differ between two versions of a theory.

Their inflection tables are compared, and not their forms. Each pair of tables is searched once for
the cells that may differ, and only those are spelled for each lexeme.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import zip_longest
from operator import attrgetter
from typing import NamedTuple

from katr.arguments import optional_strings
from katr.errors import QueryError, UsageError
from katr.grouping import grouped
from katr.results import Path
from katr.runtime.cell_errors import CellErrors
from katr.runtime.inflection import TabledLexeme
from katr.runtime.selection import Extras, Selection
from katr.runtime.shows import GIVE_SHOW, cells_in
from katr.theory import Theory

# The first changes come soon, and later batches share more of their work.
_FIRST_BATCH, _BATCH_GROWTH = 200, 8
_MOST_KEPT_CELLS = 500_000

# A form with a blank: a prefix, the number of a base, and what follows that.
_Pattern = tuple[str, int, str]
# Tables, each with its stems as the number of a base and what follows that.
_CutTables = tuple[tuple[int, tuple[tuple[int, str], ...]], ...]
_Doubtful = list[tuple[Path, list[_Pattern], list[_Pattern]]]


class Change(NamedTuple):
    """A cell whose form differs. `old` is None if it was added, and `new` if it was removed.

    A cell with several forms has a change for each that differs.
    """

    node: str
    path: Path
    old: str | None
    new: str | None


def diff(
    old: Theory,
    new: Theory,
    nodes: Iterable[str] | None = None,
    *,
    show: str | None = None,
    atoms: bool = False,
    on_error: Callable[[Theory, QueryError], None] | None = None,
) -> Iterator[Change]:
    """Stream the changes in the shown cells. A cell that loops has no form.

    Args:
        old: The theory before an edit.
        new: The theory after it.
        nodes: One node's name or several. By default, all lexemes.
        show: Paths such as `<$a $b> <c>`, in place of the theory's #show.
        atoms: Whether to compare the values' atoms in place of the forms.
        on_error: Gets a theory, and each of its nodes' first loop, limit or tie. Without it, the
            first is raised once the rest is done, or at once if its theory is strict.
    """
    nodes = optional_strings(nodes)
    named = [*new.lexemes, *old.lexemes] if nodes is None else _named(nodes, old, new)
    names = list(dict.fromkeys(named))
    if not (old.shown_paths(show=show) or new.shown_paths(show=show)):
        raise UsageError("neither theory has a #show", option=GIVE_SHOW)
    sides = [_TheoryVersion(theory, nodes is None, show, atoms, on_error) for theory in (old, new)]
    return _changes(names, *sides)


def _named(names: Iterable[str], old: Theory, new: Theory) -> Iterator[str]:
    for name in names:
        nodes = new.engine.nodes_named(name) + old.engine.nodes_named(name)
        if not nodes:
            new.position(name)  # raises, with the near misses
        yield from nodes


def _differing(old: list[str], new: list[str]) -> Iterable[tuple[str | None, str | None]]:
    """The old and new forms of a cell, in pairs. A new order counts if it changes the first."""
    removed, added = [f for f in old if f not in new], [f for f in new if f not in old]
    if not (removed or added) and old[:1] != new[:1]:
        return [(old[0], new[0])]
    return zip_longest(removed, added)


def _changes(names: list[str], old: _TheoryVersion, new: _TheoryVersion) -> Iterator[Change]:
    # Each batch learns its tables anew, which costs about as much as a lexeme for each cell.
    size = max(_FIRST_BATCH, old.cell_count, new.cell_count)
    while names:
        batch, names, size = names[:size], names[size:], size * _BATCH_GROWTH
        yield from _BatchComparison(old, new, batch).changes()
    new.errors.raise_held()
    old.errors.raise_held()


class _TheoryVersion:
    """The old or the new theory."""

    def __init__(
        self,
        theory: Theory,
        lexemes_only: bool,
        show: str | None,
        atoms: bool,
        on_error: Callable[[Theory, QueryError], None] | None,
    ) -> None:
        self.engine, self.extras = theory.engine, Extras(distinct=True, atoms=atoms)
        report = partial(on_error, theory) if on_error else None
        self.errors = CellErrors(report, strict=theory.strict)
        self.selection = Selection(show=show, on_error=self.errors.report)
        paths = theory.shown_paths(show=show)
        self.cell_count = sum(map(cells_in, paths))
        self.shown = set((theory.lexemes if lexemes_only else theory.nodes) if paths else ())


class _TabledBatch:
    """Some nodes of one version. Each has one table, and one more for each single query.

    `numbers` is shared by both versions, so that their equal tables have the same `content`.
    """

    def __init__(self, version: _TheoryVersion, names: list[str], numbers: dict[Hashable, int]):
        self.lexemes: dict[str, list[TabledLexeme]] = defaultdict(list)
        self.cells: list[Path] = []
        self.content, self._set_content = cache(self._number_table), cache(self._number_set)
        self._numbers = numbers
        if nodes := [name for name in names if name in version.shown]:
            selection = version.selection._replace(nodes=nodes)
            self._tables = version.engine.tabulate(selection, extras=version.extras)
            self.cells = self._tables.cells
            for lexeme in self._tables.lexemes():
                self.lexemes[version.engine.image.name("nodes", lexeme.node)].append(lexeme)

    def sole_groups(self, tables: _CutTables) -> set[tuple[int, Hashable]]:
        """The first cell and the content of each group that alone has its cells."""
        if len(tables) != 1:
            return set()
        ((table, stems),) = tables
        return {
            (cell, (prefix, stems[stem], self._set_content(endings)))
            for (cell, prefix, stem, endings), *rivals in grouped(
                self._tables.groups(table), attrgetter("first_cell")
            )
            if not rivals
        }

    def patterns(self, tables: _CutTables, skipped: set[int]) -> dict[Path, list[_Pattern]]:
        """The patterns of each cell, except in the groups whose first cells are `skipped`."""
        patterns: dict[Path, list[_Pattern]] = {}
        for table, stems in tables:
            for first_cell, prefix, stem, endings in self._tables.groups(table):
                if first_cell in skipped:
                    continue
                base, rest = stems[stem]
                for at, text in self._tables.whole_endings(endings):
                    pattern = prefix, base, rest + text
                    patterns.setdefault(self.cells[first_cell + at], []).append(pattern)
        return patterns

    def _number_table(self, table: int) -> int:
        groups = self._tables.groups(table)
        content = tuple((*group[:-1], self._set_content(group.endings)) for group in groups)
        return self._numbers.setdefault(content, len(self._numbers))

    def _number_set(self, number: int) -> int:
        content = tuple(
            (offset, text, None if following is None else self._set_content(following))
            for offset, text, following in self._tables.endings(number)
        )
        return self._numbers.setdefault(content, len(self._numbers))


class _BatchComparison:
    def __init__(self, old: _TheoryVersion, new: _TheoryVersion, names: list[str]) -> None:
        numbers: dict[Hashable, int] = {}
        self._names = names
        self._old, self._new = _TabledBatch(old, names, numbers), _TabledBatch(new, names, numbers)
        self._have_same_cells = self._old.cells == self._new.cells
        self._doubtful: dict[tuple[_CutTables, _CutTables], _Doubtful] = {}
        self._kept_cells = 0

    def changes(self) -> Iterator[Change]:
        for node in self._names:
            was, now = self._old.lexemes[node], self._new.lexemes[node]
            if self._have_same_cells and _contents(self._old, was) == _contents(self._new, now):
                continue
            bases, cuts = _bases_of([stem for lexeme in was + now for stem in lexeme.stems])
            for path, *sides in self._doubtful_cells(_cut(was, cuts), _cut(now, cuts)):
                old, new = (_spelled(patterns, bases) for patterns in sides)
                for forms in _differing(old, new):
                    yield Change(node, path, *forms)

    def _doubtful_cells(self, was: _CutTables, now: _CutTables) -> _Doubtful:
        """The cells whose patterns differ. Their forms may be the same all the same."""
        if (was, now) not in self._doubtful:
            if self._kept_cells > _MOST_KEPT_CELLS:
                self._doubtful, self._kept_cells = {}, 0
            common = self._old.sole_groups(was) & self._new.sole_groups(now)
            same = {cell for cell, _ in common if self._have_same_cells}
            old, new = self._old.patterns(was, same), self._new.patterns(now, same)
            cells = ((path, old.get(path, []), new.get(path, [])) for path in old | new)
            self._doubtful[was, now] = [cell for cell in cells if cell[1] != cell[2]]
            self._kept_cells += len(self._doubtful[was, now])
        return self._doubtful[was, now]


def _contents(batch: _TabledBatch, lexemes: list[TabledLexeme]) -> list[Hashable]:
    return [(batch.content(lexeme.table), lexeme.stems) for lexeme in lexemes]


def _bases_of(stems: list[str]) -> tuple[list[str], dict[str, tuple[int, str]]]:
    """The *bases*, which are the stems that start with no other; and each stem as base and rest.

    An edit may move a letter from a stem to its endings, and leave most forms as they were.
    """
    base_of, base = {"": ""}, ""
    for stem in sorted(filter(None, stems)):
        base = base_of[stem] = base if base and stem.startswith(base) else stem
    bases = list(dict.fromkeys(base_of[stem] for stem in stems))
    numbers = {base: number for number, base in enumerate(bases)}
    return bases, {stem: (numbers[base_of[stem]], stem[len(base_of[stem]) :]) for stem in stems}


def _cut(lexemes: list[TabledLexeme], cuts: dict[str, tuple[int, str]]) -> _CutTables:
    return tuple((table, tuple(cuts[stem] for stem in stems)) for _, table, stems in lexemes)


def _spelled(patterns: Sequence[_Pattern], bases: list[str]) -> list[str]:
    # A single query may ask for a shown cell.
    return list(dict.fromkeys(prefix + bases[base] + rest for prefix, base, rest in patterns))
