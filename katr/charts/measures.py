"""The measures of how well some cells predict others."""

from __future__ import annotations

from contextlib import suppress
from functools import cache, partial
from itertools import combinations
from math import comb, log, sqrt
from random import Random
from typing import NamedTuple

from katr.charts._search import Differences, Tally
from katr.charts.essence import Essence
from katr.charts.principal_parts import Check

# Classes times columns times sets: what can be looked at in a moment, once time has run out.
_VALUES_IN_A_SAMPLE = 30_000_000


def cell_predictor_number(
    differences: Differences, row: int, sets: list[tuple[int, ...]], width: int, check: Check
) -> tuple[float, bool]:
    """The number for the class at `row`, and whether it is proven."""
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
    """`margin` is 0, or the 99% margin of error of shares that were estimated from a sample."""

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
