"""Static, dynamic and adaptive principal parts. `check` raises `TimeoutError` to end a search."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from katr.charts._search import HittingSets

MAX_SETS = 100_000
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


def smallest_sets(masks: Iterable[int], check: Check) -> Smallest:
    """All smallest sets of columns that meet every mask that is not empty."""
    rest = sorted(set(masks) - {0}, key=int.bit_count)
    minimal: list[int] = []
    found: list[tuple[int, ...]] = []
    size = min(len(rest), 1)
    with suppress(TimeoutError):
        while rest:
            check()
            minimal.append(least := rest[0])
            rest = [mask for mask in rest if mask & least != least]
        search = HittingSets(minimal, check)
        while True:
            search.search(size, found, MAX_SETS + 1)
            if found:
                return Smallest(sorted(found)[:MAX_SETS], size, len(found) <= MAX_SETS)
            size += 1
    return Smallest(sorted(found) or [_greedy_set(minimal + rest)], size, False)


def _greedy_set(masks: list[int]) -> tuple[int, ...]:
    chosen = []
    while masks:
        counts = Counter(column for mask in masks[:24] for column in bits(mask))
        chosen.append(column := counts.most_common(1)[0][0])
        masks = [mask for mask in masks if not mask >> column & 1]
    return tuple(sorted(chosen))


class Question(NamedTuple):
    """A column to ask for. Each branch, by value, is a further question or a class's number."""

    column: int
    branches: dict[int, Question | int]
    depth: int


def depth_of(tree: Question | int) -> int:
    return 0 if isinstance(tree, int) else tree.depth


class AdaptiveSearch:
    """Finds a decision tree of least depth. A set of classes is a bit mask."""

    def __init__(self, rows: Rows, masks: list[list[int]], check: Check) -> None:
        self.masks, self.check = masks, check
        self.holders: list[dict[int, int]] = [{} for _ in rows[0]]
        for place, row in enumerate(rows):
            for holders, value in zip(self.holders, row, strict=True):
                holders[value] = holders.get(value, 0) | 1 << place
        self.too_shallow: dict[int, int] = {}
        self.known: dict[int, Question] = {}

    def run(self, at_least: int) -> tuple[Question | int, int]:
        """The best tree found, and the depth that any tree needs."""
        everyone = (1 << len(self.masks)) - 1
        tree = self.greedy(everyone)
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

    def greedy(self, classes: int) -> Question | int:
        if classes.bit_count() == 1:
            return classes.bit_length() - 1
        column, split = self.splits(classes)[0]
        return self.keep(classes, column, {v: self.greedy(block) for v, block in split.items()})

    def needs_more_than(self, classes: int, depth: int) -> bool:
        """Whether some class differs from others in more than `depth` disjoint ways."""
        members = list(bits(classes))
        for member in members:
            packed = count = 0
            for mask in sorted(map(self.masks[member].__getitem__, members), key=int.bit_count):
                if mask and not mask & packed:
                    packed |= mask
                    count += 1
            if count > depth:
                return True
        return False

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
