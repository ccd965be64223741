"""Sorting things into groups and sampling them, in the order in which they come."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import TypeVar

Item = TypeVar("Item")


def grouped(items: Iterable[Item], key: Callable[[Item], Hashable]) -> Iterable[list[Item]]:
    groups: dict[Hashable, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups.values()


def spread(items: Sequence[Item], most: int) -> list[Item]:
    """At most that many items, evenly spaced, since a table is often in alphabetical order."""
    most = min(len(items), most)
    return [items[at * len(items) // most] for at in range(most)]


def places(mask: int) -> Iterator[int]:
    """The members of a set of numbers that is kept as a bit mask, the lowest first."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest
