"""Finding few rules that give each cell its value, the more specific overriding the less."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, reduce
from operator import and_
from typing import NamedTuple, TypeAlias

from katr.results import Path

Row: TypeAlias = tuple[str | None, ...]
"""A right side for each cell. None is any value where one is wanted, and else no known value."""

# These bound the search, so that its time is linear in the cells.
_LONGEST_SET = 4
_MOST_SETS = 200
# The least share of the cells that it matches for which a rule is right, in each try.
_SHARES = 1, 0.5, 0.33


class Left(NamedTuple):
    """A left side. `cells` has a bit for each cell that it matches."""

    atoms: Path
    is_set: bool
    cells: int


class Rule(NamedTuple):
    left: Left
    value: str


def places(cells: int) -> Iterator[int]:
    while cells:
        lowest = cells & -cells
        yield lowest.bit_length() - 1
        cells ^= lowest


def applied(rules: Iterable[Rule], inherited: Row) -> Row:
    """What a node with these rules gives."""
    row = list(inherited)
    for left, value in sorted(rules, key=lambda rule: len(rule.left.atoms)):
        for place in places(left.cells):
            row[place] = value
    return tuple(row)


class Covering:
    """Two of its rules that have the same length never match one cell, so there are no ties."""

    def __init__(self, paths: Sequence[Path], *, has_sets: bool) -> None:
        self.paths, self._has_sets = paths, has_sets
        self.under: dict[Path, int] = defaultdict(int)
        self._having: dict[str, int] = defaultdict(int)
        self._of_length: dict[int, int] = defaultdict(int)
        for place, path in enumerate(paths):
            self._of_length[len(path)] |= 1 << place
            for length in range(len(path) + 1):
                self.under[path[:length]] |= 1 << place
            for atom in path:
                self._having[atom] |= 1 << place
        self.rules = cache(self._rules)
        self._lefts, self._sets = cache(self._find_lefts), cache(self._find_sets)

    def like_both(self, path: Path, other: Path) -> int:
        """The cells that have all the atoms that two paths share."""
        return reduce(and_, (self._having[a] for a in path if a in other), self.under[()])

    def _rules(self, wanted: Row, inherited: Row, shortest: int = 0) -> list[Rule]:
        """Rules have exceptions if that makes them fewer, and many only if far fewer."""
        by_value: dict[str, int] = defaultdict(int)
        wrong = 0
        for place, (value, old) in enumerate(zip(wanted, inherited, strict=True)):
            if value is not None:
                by_value[value] |= 1 << place
                wrong |= (value != old) << place
        tries = (self._learn(by_value, wrong, shortest, share) for share in _SHARES)
        exact = next(tries)
        if len(exact) == len({rule.value for rule in exact}):
            return exact
        usual, bold = tries
        best = min(exact, usual, key=len)
        return bold if len(bold) < 0.85 * len(best) - 1 else best

    def _learn(
        self, by_value: dict[str, int], wrong: int, shortest: int, share: float
    ) -> list[Rule]:
        """Short rules first. A cell that is still wrong at its own length gets its own rule."""
        rules: list[Rule] = []
        needed = sum(by_value.values())
        for length in range(shortest, max(self._of_length) + 1):
            ending_here = self._of_length[length]
            chosen: list[Rule] = []
            offers: list[tuple[int, Rule]] = []
            for value, cells in by_value.items():
                if not cells & wrong:
                    continue
                for place in places(cells & wrong & ending_here):
                    path = self.paths[place]
                    chosen.append(Rule(Left(path, False, self.under[path]), value))
                for left in self._lefts(cells, length) if (cells & wrong).bit_count() > 1 else ():
                    others = left.cells & needed & ~cells
                    gain = (left.cells & cells & wrong).bit_count() - (others & ~wrong).bit_count()
                    right = (left.cells & cells).bit_count()
                    is_usual = right >= share * (right + others.bit_count())
                    if gain > 1 and is_usual and not others & ending_here:
                        offers.append((gain, Rule(left, value)))
            taken = sum(rule.left.cells for rule in chosen)
            for _, rule in sorted(offers, key=lambda offer: -offer[0]):
                if not rule.left.cells & taken:
                    chosen.append(rule)
                    taken |= rule.left.cells
            for left, value in chosen:
                wrong = wrong & ~left.cells | left.cells & needed & ~by_value[value]
            rules += chosen
        return rules

    def _find_lefts(self, cells: int, length: int) -> list[Left]:
        """Those that match two or more of the cells. A path is preferred to a set like it."""
        found: dict[int, Left] = {}
        for start in dict.fromkeys(self.paths[place][:length] for place in places(cells)):
            if len(start) == length and (self.under[start] & cells).bit_count() > 1:
                found[self.under[start]] = Left(start, False, self.under[start])
        if self._has_sets and length <= _LONGEST_SET:
            for matched, atoms in self._sets(cells, length).items():
                model = self.paths[next(places(matched & cells))]
                found.setdefault(
                    matched, Left(tuple(sorted(atoms, key=model.index)), True, matched)
                )
        return list(found.values())

    def _find_sets(self, cells: int, length: int) -> dict[int, Path]:
        """Sets of atoms, by the cells that they match. Each atom narrows its set."""
        if not length:
            return {self.under[()]: ()}
        atoms = dict.fromkeys(atom for place in places(cells) for atom in self.paths[place])
        found: dict[int, Path] = {}
        for wider, shorter in self._sets(cells, length - 1).items():
            for atom in atoms:
                matched = wider & self._having[atom]
                if matched != wider and (matched & cells).bit_count() > 1:
                    found.setdefault(matched, (*shorter, atom))
        best = sorted(found, key=lambda matched: -(matched & cells).bit_count())[:_MOST_SETS]
        return {matched: found[matched] for matched in best}
