"""The text that #label gives to the atoms in a table's headings."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import compress
from typing import NamedTuple

from katr.formats.placing import LIST_NAMES, MOST_KEPT_LABELS, Table, joined
from katr.results import Path


class _Match(NamedTuple):
    """A label's atoms in a heading. Matches sort from the best."""

    fewness: int
    spread: int
    places: tuple[int, ...]
    is_reordered: bool
    text: str


class Labels:
    def __init__(self, declared: Mapping[Path, str]) -> None:
        self._declared = declared
        self.combinations = frozenset(atoms for atoms in declared if len(atoms) > 1)
        # The tables of one theory have the same few headings.
        self._texts = lru_cache(maxsize=MOST_KEPT_LABELS)(self._find_texts)

    def applied_to(self, table: Table) -> Table:
        """`table` with text in place of the atoms of its title, its rows and its columns."""
        if not self._declared:
            return table
        if table.row_names == LIST_NAMES:
            texts = (self._texts(spot.path, ()) for spot in table.spots)
            return table._replace(rows=tuple((joined(each) or "<>",) for each in texts))
        row_names, rows = self._axis(table.row_names, table.rows, table.title)
        column_names, columns = self._axis(table.column_names, table.columns, table.title)
        title = self.title_of(table.title)
        return Table(title, row_names, column_names, rows, columns, table.cells)

    def title_of(self, atoms: Path) -> Path:
        return tuple(filter(None, self._texts(atoms, ()))) if self._declared else atoms

    def _axis(
        self, names: tuple[str, ...], headings: Sequence[Path], title: Path
    ) -> tuple[tuple[str, ...], tuple[Path, ...]]:
        """A variable that is left with no text is merged into the one before it."""
        texts = [self._texts(heading, title) for heading in headings]
        has_text = list(map(any, zip(*texts, strict=True)))
        merged: list[str] = []
        for name, is_kept in zip(names, has_text, strict=True):
            if is_kept:
                merged.append(name)
            elif merged:
                merged[-1] += f" {name}"
        return tuple(merged), tuple(tuple(compress(each, has_text)) for each in texts)

    def _find_texts(self, atoms: Path, title: Path) -> Path:
        """A text for each atom. A combination's stands for its first, and the others are blank.

        Atoms of the table's `title` may complete a combination.
        """
        texts = list(atoms)
        taken: set[int] = set()
        for match in sorted(self._matches((*title, *atoms))):
            places = [place - len(title) for place in match.places if place >= len(title)]
            if places and taken.isdisjoint(places):
                taken.update(places)
                for place in places:
                    texts[place] = match.text if place == places[0] else ""
        return tuple(texts)

    def _matches(self, atoms: Path) -> Iterator[_Match]:
        present = set(atoms)
        for combination, text in self._declared.items():
            if combination and present.issuperset(combination):
                for start in range(len(atoms)):
                    if places := _places(combination, atoms, start):
                        is_reordered = combination != tuple(atoms[place] for place in places)
                        spread = places[-1] - places[0]
                        yield _Match(-len(places), spread, places, is_reordered, text)


def _places(combination: Path, atoms: Path, start: int) -> tuple[int, ...]:
    """The first places from `start` that hold the atoms of `combination`, in any order."""
    wanted, places = list(combination), []
    for place in range(start, len(atoms)):
        if atoms[place] in wanted:
            wanted.remove(atoms[place])
            places.append(place)
    return () if wanted else tuple(places)
