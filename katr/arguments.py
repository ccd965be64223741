"""Arguments that take a list of strings, where one string must not be read letter by letter."""

from collections.abc import Iterable
from typing import TypeVar

First = TypeVar("First")
Second = TypeVar("Second")


def strings(value: str | Iterable[str] | None) -> list[str]:
    """One string or several, as a list. None is no strings."""
    if value is None:
        return []
    return [value] if isinstance(value, str) else list(value)


def optional_strings(value: str | Iterable[str] | None) -> list[str] | None:
    return None if value is None else strings(value)


def pairs(items: Iterable[tuple[First, Second]]) -> list[tuple[First, Second]]:
    """A list of pairs. A string of two letters is refused, as Python would take it for one."""
    listed = list(items)
    for item in listed:
        if isinstance(item, str):
            raise TypeError(f"expected a list of pairs, but one item is the string {item!r}")
    return listed
