"""A *model* is a class with some features. Its words differ only in their stems."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import IntEnum

from katr.analysis.guessing.entries import Entry, Values
from katr.results import Path


class Standing(IntEnum):
    """How good the evidence is that a parent is meant for words."""

    USED = 0
    UNUSED = 1  # a class that nothing inherits from
    ABSTRACT = 2  # only classes inherit from it
    WORD = 3  # a lexeme with rules that a row cannot have


@dataclass(eq=False)
class Model:
    """`base` is a word of it, with the stems that most of its class give.

    `words` are the theory's own, and it stands for `weight` of them.
    """

    base: Entry
    features: Values
    standing: Standing
    weight: float
    words: list[Entry] = field(default_factory=list)
    shown: tuple[Path, ...] = ()
    citation: Path | None = None
    cost: float = 0

    @property
    def parent(self) -> str:
        return self.base.parent

    @property
    def base_stems(self) -> Values:
        return tuple(each for each in self.base.values if each not in self.features)

    @property
    def cells(self) -> tuple[Path, ...]:
        if self.citation is None or self.citation in self.shown:
            return self.shown
        return (*self.shown, self.citation)

    def entry(self, stems: Values) -> Entry:
        values = tuple(sorted(self.features + stems)) if self.features else stems
        return Entry(self.base.parent, values)
