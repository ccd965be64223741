"""Finkel and Stump's grouping: join the two nearest classes until one is left."""

from __future__ import annotations

from collections.abc import Sequence
from heapq import heapify, heappop, heappush
from typing import NamedTuple


class Join(NamedTuple):
    """With N classes, numbers below N are classes and N + i is the ith join."""

    left: int
    right: int
    distance: int


def group(rows: Sequence[Sequence[int]]) -> list[Join]:
    """The joins in the order made. Of equally near pairs, the earliest is joined first."""
    # A row is one integer: a bit for each value of each column, and a guard bit above each
    # column. Adding all ones to a column carries into its guard unless the column is zero.
    codes = [0] * len(rows)
    ones = guards = shift = 0
    for column in zip(*rows, strict=True):
        size = max(column) + 1
        for place, value in enumerate(column):
            codes[place] |= 1 << (shift + value)
        ones |= ((1 << size) - 1) << shift
        guards |= 1 << (shift + size)
        shift += size + 1

    def distance(first: int, second: int) -> int:
        shared = codes[first] & codes[second]
        only_first, only_second = codes[first] ^ shared, codes[second] ^ shared
        return ((only_first + ones) & (only_second + ones) & guards).bit_count()

    span = 2 * len(rows)
    alive = set(range(len(rows)))
    pairs = [(distance(a, b) * span + a) * span + b for b in alive for a in range(b)]
    heapify(pairs)
    joins: list[Join] = []
    while len(alive) > 1:
        rest, right = divmod(heappop(pairs), span)
        apart, left = divmod(rest, span)
        if left in alive and right in alive:
            alive -= {left, right}
            joined = len(codes)
            codes.append(codes[left] | codes[right])
            for other in alive:
                heappush(pairs, (distance(other, joined) * span + other) * span + joined)
            alive.add(joined)
            joins.append(Join(left, right, apart))
    return joins
