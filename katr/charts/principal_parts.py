"""Principal parts are the fewest cells whose forms tell a word's class (Finkel and Stump).

*Static* ones are the same for all classes, *dynamic* ones are chosen for each class, and *adaptive*
ones are chosen one by one, by the forms seen so far. The grouping of classes and the measures of
predictability follow them here. All work on the rows of an `Essence`, with their inner loops in
_search.pyx.

Each search calls `check` now and then, which raises `TimeoutError` when its time is up. The search
then gives its best answer, with a bound.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache, cached_property, partial
from itertools import combinations
from math import comb, log, sqrt
from random import Random
from typing import NamedTuple

from katr.charts._search import Differences, Grouping, HittingSets, Tally
from katr.charts.essence import Essence
from katr.grouping import grouped, places

MAX_SETS = 100_000
# Naming and printing the sets comes after the searches, and must not outlast the time limit.
MAX_SETS_OF_ALL_CLASSES = 500_000
SETS_FOR_ANY_CLASS = 100
Check = Callable[[], None]


class SmallestSets(NamedTuple):
    """The best sets found. None is smaller than `at_least`; `complete` means these are all."""

    sets: list[tuple[int, ...]]
    at_least: int
    complete: bool


def static_parts(differences: Differences, check: Check) -> SmallestSets:
    """All smallest sets of columns that tell each class from every other."""
    rows = range(differences.height)
    return _smallest_sets(differences, [(row, rows[:row]) for row in rows], MAX_SETS, check)


def dynamic_parts(differences: Differences, check: Check) -> list[SmallestSets]:
    """All smallest sets of columns that tell a class from the others, for each class."""
    rows, room = list(range(differences.height)), MAX_SETS_OF_ALL_CLASSES
    found = []
    for row in rows:
        most = min(MAX_SETS, max(room, SETS_FOR_ANY_CLASS))
        found.append(_smallest_sets(differences, [(row, rows)], most, check))
        room -= len(found[-1].sets)
    return found


def _smallest_sets(
    differences: Differences, comparisons: list[tuple[int, Sequence[int]]], most: int, check: Check
) -> SmallestSets:
    if differences.height == 1:
        return SmallestSets([()], 0, True)
    search = HittingSets(differences, comparisons, check)
    found: list[tuple[int, ...]] = []
    size = 1
    with suppress(TimeoutError):
        check()
        search.keep_minimal()
        while True:
            search.search(size, found, most + 1)
            if found:
                return SmallestSets(sorted(found)[:most], size, len(found) <= most)
            size += 1
    return SmallestSets(sorted(found) or [search.guess()], size, False)


class TreeQuestion(NamedTuple):
    """A column to ask for. Each branch, by value, is a further question or a class's number."""

    column: int
    branches: dict[int, TreeQuestion | int]
    depth: int


def depth_of(tree: TreeQuestion | int) -> int:
    return 0 if isinstance(tree, int) else tree.depth


class AdaptiveSearch:
    """The search for a decision tree of least depth. A set of classes is a bit mask."""

    def __init__(self, rows: Sequence[Sequence[int]], differences: Differences) -> None:
        self.rows, self.differences = rows, differences
        self.too_shallow: dict[int, int] = {}
        self.known: dict[int, TreeQuestion] = {}
        self.greedy_tree = self.greedy(list(range(len(rows))))

    @cached_property
    def holders(self) -> list[dict[int, int]]:
        """The classes that have each value, column by column."""
        by_column: list[dict[int, int]] = [{} for _ in self.rows[0]]
        for place, row in enumerate(self.rows):
            self.check()
            bit = 1 << place
            for holders, value in zip(by_column, row, strict=True):
                holders[value] = holders.get(value, 0) | bit
        return by_column

    def run(self, at_least: int, check: Check) -> tuple[TreeQuestion | int, int]:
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

    def keep(
        self, classes: int, column: int, branches: dict[int, TreeQuestion | int]
    ) -> TreeQuestion:
        depth = 1 + max(map(depth_of, branches.values()))
        self.known[classes] = TreeQuestion(column, dict(sorted(branches.items())), depth)
        return self.known[classes]

    def greedy(self, members: list[int]) -> TreeQuestion | int:
        if len(members) == 1:
            return members[0]
        column = self.differences.evenest_column(members)
        blocks = grouped(members, lambda member: self.rows[member][column])
        branches = {self.rows[block[0]][column]: self.greedy(block) for block in blocks}
        return self.keep(sum(1 << member for member in members), column, branches)

    def needs_more_than(self, classes: int, depth: int) -> bool:
        """Whether some class differs from others in more than `depth` disjoint ways."""
        members = list(places(classes))
        return any(self.differences.disjoint_ways(member, members) > depth for member in members)

    def within(self, classes: int, depth: int) -> TreeQuestion | int | None:
        """A tree that tells the classes apart in at most `depth` questions, if there is one."""
        if classes.bit_count() == 1:
            return classes.bit_length() - 1
        if classes in self.known and self.known[classes].depth <= depth:
            return self.known[classes]
        if depth <= self.too_shallow.get(classes, 0):
            return None
        self.check()
        hopeless = depth > 1 and self.needs_more_than(classes, depth)
        for column, split in () if hopeless else self.splits(classes):
            branches: dict[int, TreeQuestion | int] = {}
            for value, block in split.items():
                if (branch := self.within(block, depth - 1)) is None:
                    break
                branches[value] = branch
            else:
                return self.keep(classes, column, branches)
        self.too_shallow[classes] = depth
        return None


# The grouping joins the two nearest classes, again and again, until one is left.


class ClassJoin(NamedTuple):
    """A join of two groups. Of N classes, those below N are classes and N + i is the ith join."""

    left: int
    right: int
    distance: int


def group(differences: Differences) -> list[ClassJoin]:
    """The joins in the order made. Of equally near pairs, the earliest is joined first."""
    grouping = Grouping(differences)
    return [ClassJoin(*grouping.join_nearest()) for _ in range(differences.height - 1)]


# The measures say how well some cells predict others. docs/charts.md defines each.


# Classes times columns times sets: what can be looked at in a moment, once time has run out.
_VALUES_IN_A_SAMPLE = 30_000_000


def cell_predictor_number(
    differences: Differences, row: int, sets: list[tuple[int, ...]], width: int, check: Check
) -> tuple[float, bool]:
    """The cell predictor number of the class at `row`, and whether it is proven."""
    unpredicted = cache(partial(differences.unpredicted, row))

    def cost(columns: tuple[int, ...]) -> int:
        members = [1 << column for column in columns]
        total, left = len(members), unpredicted(0) & ~sum(members)
        for size in range(1, len(members) + 1):
            total += left.bit_count()
            for subset in combinations(members, size) if left else ():
                check()
                left &= unpredicted(sum(subset))
        return total

    size, floor = len(sets[0]), unpredicted(0).bit_count()
    least = size + size * (floor - size)
    with suppress(TimeoutError):
        for columns in sets:
            if least > floor:
                least = min(least, cost(columns))
        return least / width, True
    return least / width, False


class Predictability(NamedTuple):
    """The measures over all sets of up to m columns.

    `margin` is 0, or the 99% margin of error if they were estimated from a sample.
    """

    of_class: list[float]
    of_cell: list[list[float]]
    entropy: list[float]
    margin: float


def predictability(essence: Essence, m: int, check: Check) -> Predictability:
    width, height = len(essence.distillations), len(essence.rows)
    sizes = [comb(width, size) for size in range(min(m, width) + 1)]
    tally = Tally(essence.rows, essence.weights, check)
    scale, margin = 1.0, 0.0
    non_empty = sum(sizes) - 1
    without_one = sum(comb(width - 1, size) for size in range(len(sizes)))
    try:
        tally.add_all(len(sizes) - 1)
    except TimeoutError:
        tally.take()
        samples = max(100, min(20_000, _VALUES_IN_A_SAMPLE // (width * height)))
        random = Random(0)
        for size in random.choices(range(len(sizes)), sizes, k=samples):
            tally.add(random.sample(range(width), size))
        scale = sum(sizes) / samples
        # Hoeffding's bound.
        margin = sqrt(log(200) / (2 * samples)) * sum(sizes) / min(without_one, non_empty)
    cells = [max(0.0, 1 - count * scale / without_one) for count in tally.unpredicted]
    weight = sum(essence.weights) or 1
    return Predictability(
        [max(0.0, 1 - count * scale / non_empty) for count in tally.unidentified],
        [cells[row::height] for row in range(height)],
        [total * scale / without_one / weight for total in tally.entropy],
        margin,
    )


def single_predictors(essence: Essence) -> tuple[list[list[float]], list[list[float]]]:
    """Predictiveness by class and column, and H(column given row) for each two columns."""
    width, weight = len(essence.distillations), sum(essence.weights) or 1
    others = max(width - 1, 1)
    by_column, entropies = [], []
    tally = Tally(essence.rows, essence.weights, lambda: None)
    for column in range(width):
        tally.add([column])
        missed, entropy = tally.take()
        by_column.append([(width - 1 - count) / others for count in missed])
        entropies.append([total / weight for total in entropy])
    return [list(row) for row in zip(*by_column, strict=True)], entropies
