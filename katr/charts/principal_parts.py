"""Static, dynamic and adaptive principal parts. `check` raises `TimeoutError` to end a search."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from katr.charts._search import Differences, HittingSets

MAX_SETS = 100_000
# Naming and printing the sets comes after the searches, and must not outlast the time limit.
MAX_SETS_OF_ALL_CLASSES = 500_000
SETS_FOR_ANY_CLASS = 100
Rows = Sequence[Sequence[int]]
Check = Callable[[], None]


class Smallest(NamedTuple):
    """The best sets found. None is smaller than `at_least`; `complete` means these are all."""

    sets: list[tuple[int, ...]]
    at_least: int
    complete: bool


def bits(mask: int) -> Iterator[int]:
    while mask:
        yield (mask & -mask).bit_length() - 1
        mask &= mask - 1


def static_parts(differences: Differences, check: Check) -> Smallest:
    """All smallest sets of columns that tell each class from every other."""
    rows = range(differences.height)
    return _smallest_sets(differences, [(row, rows[:row]) for row in rows], MAX_SETS, check)


def dynamic_parts(differences: Differences, check: Check) -> list[Smallest]:
    """For each class, all smallest sets of columns that tell it from the others."""
    rows, room = list(range(differences.height)), MAX_SETS_OF_ALL_CLASSES
    found = []
    for row in rows:
        most = min(MAX_SETS, max(room, SETS_FOR_ANY_CLASS))
        found.append(_smallest_sets(differences, [(row, rows)], most, check))
        room -= len(found[-1].sets)
    return found


def _smallest_sets(
    differences: Differences, comparisons: list[tuple[int, Sequence[int]]], most: int, check: Check
) -> Smallest:
    if differences.height == 1:
        return Smallest([()], 0, True)
    search = HittingSets(differences, comparisons, check)
    found: list[tuple[int, ...]] = []
    size = 1
    with suppress(TimeoutError):
        check()
        search.keep_minimal()
        while True:
            search.search(size, found, most + 1)
            if found:
                return Smallest(sorted(found)[:most], size, len(found) <= most)
            size += 1
    return Smallest(sorted(found) or [search.guess()], size, False)


class Question(NamedTuple):
    """A column to ask for. Each branch, by value, is a further question or a class's number."""

    column: int
    branches: dict[int, Question | int]
    depth: int


def depth_of(tree: Question | int) -> int:
    return 0 if isinstance(tree, int) else tree.depth


class AdaptiveSearch:
    """Finds a decision tree of least depth. A set of classes is a bit mask."""

    def __init__(self, rows: Rows, differences: Differences) -> None:
        self.rows, self.differences = rows, differences
        self.too_shallow: dict[int, int] = {}
        self.known: dict[int, Question] = {}
        self.greedy_tree = self.greedy(list(range(len(rows))))

    @cached_property
    def holders(self) -> list[dict[int, int]]:
        """For each column, the classes that have each value."""
        by_column: list[dict[int, int]] = [{} for _ in self.rows[0]]
        for place, row in enumerate(self.rows):
            self.check()
            bit = 1 << place
            for holders, value in zip(by_column, row, strict=True):
                holders[value] = holders.get(value, 0) | bit
        return by_column

    def run(self, at_least: int, check: Check) -> tuple[Question | int, int]:
        """The best tree found, and the depth that any tree needs."""
        self.check = check
        everyone, tree = (1 << len(self.rows)) - 1, self.greedy_tree
        with suppress(TimeoutError):
            while depth_of(tree) > at_least:
                better = self.within(everyone, depth_of(tree) - 1)
                if better is None:
                    return tree, depth_of(tree)
                tree = better
        return tree, at_least

    def splits(self, classes: int) -> list[tuple[int, dict[int, int]]]:
        """The different ways to split the classes, the most even first, largest block first."""
        ways: dict[frozenset[int], tuple[int, dict[int, int]]] = {}
        for column, holders in enumerate(self.holders):
            blocks = [
                (value, block) for value, all_ in holders.items() if (block := all_ & classes)
            ]
            if len(blocks) > 1:
                split = dict(sorted(blocks, key=lambda pair: -pair[1].bit_count()))
                ways.setdefault(frozenset(split.values()), (column, split))
        return sorted(
            ways.values(), key=lambda way: sum(b.bit_count() ** 2 for b in way[1].values())
        )

    def keep(self, classes: int, column: int, branches: dict[int, Question | int]) -> Question:
        depth = 1 + max(map(depth_of, branches.values()))
        self.known[classes] = Question(column, dict(sorted(branches.items())), depth)
        return self.known[classes]

    def greedy(self, members: list[int]) -> Question | int:
        if len(members) == 1:
            return members[0]
        column = self.differences.evenest_column(members)
        blocks: dict[int, list[int]] = {}
        for member in members:
            blocks.setdefault(self.rows[member][column], []).append(member)
        branches = {value: self.greedy(block) for value, block in blocks.items()}
        return self.keep(sum(1 << member for member in members), column, branches)

    def needs_more_than(self, classes: int, depth: int) -> bool:
        """Whether some class differs from others in more than `depth` disjoint ways."""
        members = list(bits(classes))
        return any(self.differences.disjoint_ways(member, members) > depth for member in members)

    def within(self, classes: int, depth: int) -> Question | int | None:
        if classes.bit_count() == 1:
            return classes.bit_length() - 1
        if classes in self.known and self.known[classes].depth <= depth:
            return self.known[classes]
        if depth <= self.too_shallow.get(classes, 0):
            return None
        self.check()
        hopeless = depth > 1 and self.needs_more_than(classes, depth)
        for column, split in () if hopeless else self.splits(classes):
            branches: dict[int, Question | int] = {}
            for value, block in split.items():
                if (branch := self.within(block, depth - 1)) is None:
                    break
                branches[value] = branch
            else:
                return self.keep(classes, column, branches)
        self.too_shallow[classes] = depth
        return None
