"""The measures of how well some cells predict others."""

from __future__ import annotations

from contextlib import suppress
from functools import cache, reduce
from itertools import combinations
from math import comb, log, sqrt
from operator import or_
from random import Random
from typing import NamedTuple

from katr.charts._search import Tally
from katr.charts.essence import Essence
from katr.charts.principal_parts import Check


def cell_predictor_number(
    masks: list[int], sets: list[tuple[int, ...]], width: int, check: Check
) -> tuple[float, bool]:
    """The number for a class that differs from others by `masks`, and whether it is proven."""

    @cache
    def unpredicted(known: int) -> int:
        return reduce(or_, (mask for mask in masks if not mask & known), 0)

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
    """`margin` is 0, or the 99% margin of error of shares that were estimated from a sample."""

    of_class: list[float]
    of_cell: list[list[float]]
    entropy: list[float]
    margin: float


def predictability(essence: Essence, m: int, check: Check) -> Predictability:
    width = len(essence.distillations)
    sizes = [comb(width, size) for size in range(min(m, width) + 1)]
    tally = Tally(essence.rows, essence.weights, check)
    scale, margin = 1.0, 0.0
    non_empty = sum(sizes) - 1
    without_one = sum(comb(width - 1, size) for size in range(len(sizes)))
    try:
        tally.add_all(len(sizes) - 1)
    except TimeoutError:
        tally = Tally(essence.rows, essence.weights, lambda: None)
        samples = max(100, min(20_000, 50_000_000 // (width * len(essence.rows))))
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
        [cells[start : start + width] for start in range(0, len(cells), width)],
        [total * scale / without_one / weight for total in tally.entropy],
        margin,
    )


def single_predictors(essence: Essence) -> tuple[list[list[float]], list[list[float]]]:
    """Predictiveness by class and column, and H(column given row) for each two columns."""
    width, weight = len(essence.distillations), sum(essence.weights) or 1
    by_column, entropies = [], []
    for column in range(width):
        tally = Tally(essence.rows, essence.weights, lambda: None)
        tally.add([column])
        starts = range(0, len(tally.unpredicted), width)
        missed = (sum(tally.unpredicted[start : start + width]) for start in starts)
        by_column.append([(width - 1 - count) / max(width - 1, 1) for count in missed])
        entropies.append([total / weight for total in tally.entropy])
    return [list(row) for row in zip(*by_column, strict=True)], entropies
