"""Finkel and Stump's grouping: join the two nearest classes until one is left."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from katr.charts._search import Differences, Grouping


class Join(NamedTuple):
    """With N classes, numbers below N are classes and N + i is the ith join."""

    left: int
    right: int
    distance: int


def group(rows: Sequence[Sequence[int]]) -> list[Join]:
    """The joins in the order made. Of equally near pairs, the earliest is joined first."""
    if len(rows) < 2:
        return []
    grouping = Grouping(Differences(rows))
    return [Join(*grouping.join_nearest()) for _ in rows[1:]]
