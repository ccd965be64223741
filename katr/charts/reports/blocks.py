"""What a report is made of, whether it is shown as text or as a page."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, Literal, NamedTuple, TypeAlias

Data: TypeAlias = dict[str, Any]


class Name(str):
    """The user's own text, which may run from right to left."""


Words: TypeAlias = Sequence[str]
"""Pieces of text, some of which are `Name`s."""


class Paragraph(NamedTuple):
    words: Words
    is_warning: bool = False


class Table(NamedTuple):
    header: Sequence[str]
    rows: Sequence[Sequence[str | Words]]


class Tree(NamedTuple):
    """The depth and label of each node, parents first."""

    nodes: Sequence[tuple[int, Words]]


class HeatMap(NamedTuple):
    """`low` and `high` say what the ends of its scale mean."""

    rows: dict[str, dict[str, float]]
    hue: Literal["blue", "orange"]
    low: str
    high: str


class Section(NamedTuple):
    title: str
    blocks: Sequence[Paragraph | Table | Tree | HeatMap]


def said(*words: str) -> Paragraph:
    return Paragraph(words)


def listed(names: Iterable[str], most: int | None = None) -> list[str]:
    """With commas between them. Past `most`, they are only counted."""
    every = list(names)
    shown = every if most is None or len(every) <= most + 1 else every[:most]
    words = [word for name in shown for word in (", ", Name(name))][1:]
    return [*words, f" and {len(every) - len(shown):,} more"] if shown != every else words or ["–"]
