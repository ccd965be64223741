"""A node should state few rules, each for many cells, with more specific ones as exceptions.

Given the right side that each cell needs and the one that it inherits, `Covering` finds such rules.
A set of cells is a bit mask over the paths of a family.
"""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, reduce
from operator import and_
from typing import NamedTuple, TypeAlias

from katr.charts.model import Recipes, Template
from katr.grouping import places
from katr.results import Path

RightSides: TypeAlias = tuple[str | None, ...]
"""A right side for each cell. None is any value where one is wanted, and else no known value."""

# These bound the search, so that its time is linear in the cells.
_LONGEST_SET = 4
_MOST_SETS = 200
# The least share of the cells that it matches for which a rule is right, in each try.
_SHARES = 1, 0.5, 0.33


class LeftSide(NamedTuple):
    """The left side of a rule, as a path or a set. `cells` are those that it matches."""

    atoms: Path
    is_set: bool
    cells: int


class CellRule(NamedTuple):
    left: LeftSide
    value: str


def applied(rules: Iterable[CellRule], inherited: RightSides) -> RightSides:
    """The right side for each cell in a node with these rules."""
    row = list(inherited)
    for left, value in sorted(rules, key=lambda rule: len(rule.left.atoms)):
        for place in places(left.cells):
            row[place] = value
    return tuple(row)


class Covering:
    """The search for rules over some paths.

    Two of its rules that have the same length never match one cell, so there are no ties.
    """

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

    def _rules(
        self, wanted: RightSides, inherited: RightSides, shortest: int = 0
    ) -> list[CellRule]:
        """Rules that turn `inherited` into `wanted`, with exceptions if that makes them fewer."""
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
    ) -> list[CellRule]:
        """One try at the rules, short ones first. A cell that stays wrong gets its own rule."""
        rules: list[CellRule] = []
        needed = sum(by_value.values())
        for length in range(shortest, max(self._of_length) + 1):
            ending_here = self._of_length[length]
            chosen: list[CellRule] = []
            offers: list[tuple[int, CellRule]] = []
            for value, cells in by_value.items():
                if not cells & wrong:
                    continue
                for place in places(cells & wrong & ending_here):
                    path = self.paths[place]
                    chosen.append(CellRule(LeftSide(path, False, self.under[path]), value))
                for left in self._lefts(cells, length) if (cells & wrong).bit_count() > 1 else ():
                    others = left.cells & needed & ~cells
                    gain = (left.cells & cells & wrong).bit_count() - (others & ~wrong).bit_count()
                    right = (left.cells & cells).bit_count()
                    is_usual = right >= share * (right + others.bit_count())
                    if gain > 1 and is_usual and not others & ending_here:
                        offers.append((gain, CellRule(left, value)))
            taken = sum(rule.left.cells for rule in chosen)
            for _, rule in sorted(offers, key=lambda offer: -offer[0]):
                if not rule.left.cells & taken:
                    chosen.append(rule)
                    taken |= rule.left.cells
            for left, value in chosen:
                wrong = wrong & ~left.cells | left.cells & needed & ~by_value[value]
            rules += chosen
        return rules

    def _find_lefts(self, cells: int, length: int) -> list[LeftSide]:
        """The left sides that match two or more of the cells. A path beats a set like it."""
        found: dict[int, LeftSide] = {}
        for start in dict.fromkeys(self.paths[place][:length] for place in places(cells)):
            if len(start) == length and (self.under[start] & cells).bit_count() > 1:
                found[self.under[start]] = LeftSide(start, False, self.under[start])
        if self._has_sets and length <= _LONGEST_SET:
            for matched, atoms in self._sets(cells, length).items():
                model = self.paths[next(places(matched & cells))]
                found.setdefault(
                    matched, LeftSide(tuple(sorted(atoms, key=model.index)), True, matched)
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


# A *referral* says that a cell has the form of another, alone or with further words.


# A referral must hold in this share of the classes that have the cell.
_LEAST_SHARE = 0.75
_MOST_TARGETS = 12
_CLASSES_COMPARED = 64


class Referral(NamedTuple):
    """A referral: a path that starts with `old` has the form of that with `new`, between texts."""

    before: str
    old: Path
    new: Path
    after: str

    def target(self, path: Path) -> Path:
        return (*self.new, *path[len(self.old) :])

    def holds(self, ways: Recipes, target: Recipes) -> bool:
        if not (self.before or self.after):
            return ways == target
        return len(ways) == len(target) and all(
            (self.before, other, self.after) in _phrases(recipe)
            for recipe, other in zip(ways, target, strict=True)
        )


ReferralRule: TypeAlias = tuple[LeftSide, Referral]


def find_referrals(classes: Sequence[Sequence[Recipes]], covering: Covering) -> list[ReferralRule]:
    """Rules for the top node. A cell refers to a shorter or an earlier one, so none can loop."""
    options = list(_options(classes[:_CLASSES_COMPARED], covering.paths))
    uses = Counter(referral for found in options for referral in found)
    groups: dict[Referral, int] = defaultdict(int)
    for place, found in enumerate(options):
        if found:
            best = max(found, key=lambda option: (found[option], uses[option], -len(option.old)))
            groups[best] |= 1 << place
    rules = []
    for referral, cells in groups.items():
        lefts = {}
        for path in (covering.paths[place] for place in places(cells)):
            starts = (path[:length] for length in range(len(referral.old), len(path) + 1))
            if start := next((head for head in starts if not covering.under[head] & ~cells), None):
                lefts[start] = LeftSide(start, False, covering.under[start])
        rules += [(left, referral) for left in lefts.values()]
    return rules


def _options(
    classes: Sequence[Sequence[Recipes]], paths: Sequence[Path]
) -> Iterator[dict[Referral, int]]:
    """The possible referrals of each cell, each with the number of classes in which it holds."""
    columns = list(zip(*classes, strict=True))
    usual = [next((ways[0] for ways in column if ways), ()) for column in columns]
    by_recipe = defaultdict(list)
    for place, recipe in enumerate(usual):
        by_recipe[recipe].append(place)
    for place, recipe in enumerate(usual):
        found = {}
        present = [at for at, ways in enumerate(columns[place]) if ways]
        for before, inner, after in _phrases(recipe) if recipe else ():
            targets = [at for at in by_recipe[inner] if before or after or at < place]
            targets.sort(key=lambda at: -_shared_end(paths[place], paths[at]))
            for target in targets[:_MOST_TARGETS]:
                source, goal = paths[place], paths[target]
                end = min(_shared_end(source, goal), len(source) - 1)
                referral = Referral(
                    before, source[: len(source) - end], goal[: len(goal) - end], after
                )
                count = sum(referral.holds(columns[place][c], columns[target][c]) for c in present)
                if count >= _LEAST_SHARE * len(present):
                    found[referral] = count
        yield found


def _shared_end(path: Path, other: Path) -> int:
    pairs = zip(reversed(path), reversed(other), strict=False)
    return next((at for at, (a, b) in enumerate(pairs) if a != b), min(len(path), len(other)))


def _phrases(recipe: Template) -> Iterator[tuple[str, Template, str]]:
    """Each way to take whole words off a recipe's ends, starting with none."""
    if len(recipe) < 2:
        yield "", recipe, ""
        return
    first, *middle, last = recipe
    starts: list[tuple[str, Template]] = [("", (first,))]
    ends: list[tuple[Template, str]] = [((last,), "")]
    if isinstance(first, str):
        starts += [(first[: m.end()], (first[m.end() :],)) for m in re.finditer(" ", first)]
    if isinstance(last, str):
        ends += [((last[: m.start()],), last[m.start() :]) for m in re.finditer(" ", last)]
    for before, start in starts:
        for end, after in ends:
            yield before, tuple(filter(None, (*start, *middle, *end))), after
