"""A *label* is the text that #label gives to one atom or to several together, as `<1 sg> yo`.

Tables and analyses show labels in place of atoms. Where labels overlap, the best match wins.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from katr.results import Path

_MOST_KEPT_HEADINGS = 4096


class _LabelMatch(NamedTuple):
    """A match is the places of a label's atoms in a heading. Matches sort from the best."""

    fewness: int
    spread: int
    places: tuple[int, ...]
    is_reordered: bool
    text: str


class Labels:
    """A theory's labels. `combinations` are the sets of several atoms that share one."""

    def __init__(self, declared: Mapping[Path, str]) -> None:
        self._declared = declared
        self.are_declared = bool(declared)
        self.combinations = frozenset(atoms for atoms in declared if len(atoms) > 1)
        # The tables of one theory have the same few headings.
        self.texts = lru_cache(maxsize=_MOST_KEPT_HEADINGS)(self._find_texts)

    def title_of(self, atoms: Path) -> Path:
        return tuple(filter(None, self.texts(atoms, ()))) if self._declared else atoms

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

    def _matches(self, atoms: Path) -> Iterator[_LabelMatch]:
        present = set(atoms)
        for combination, text in self._declared.items():
            if combination and present.issuperset(combination):
                for start in range(len(atoms)):
                    if places := _places(combination, atoms, start):
                        is_reordered = combination != tuple(atoms[place] for place in places)
                        spread = places[-1] - places[0]
                        yield _LabelMatch(-len(places), spread, places, is_reordered, text)


def _places(combination: Path, atoms: Path, start: int) -> tuple[int, ...]:
    """The first places from `start` that hold the atoms of `combination`, in any order."""
    wanted, places = list(combination), []
    for place in range(start, len(atoms)):
        if atoms[place] in wanted:
            wanted.remove(atoms[place])
            places.append(place)
    return () if wanted else tuple(places)
