"""Atoms that know where their letters came from."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from katr.results import Path
from katr.traces import Rule


@dataclass(eq=False)
class Use:
    """A rule as one call used it. It has no `rule` if the query or the library gave the letters.

    A *feature* is the place of an atom in the query's path.
    """

    rule: Rule | None = None
    caller: Use | None = None
    asked: Path = ()  # the atoms that its left side took
    features: frozenset[int] = frozenset()  # those that its left side names
    variable_features: frozenset[int] = frozenset()  # those that its variables took
    global_node: str = ""
    steps_up: int | None = None  # from the global node to its own, if that inherits the rule
    letters: int = 0  # how many its right side has written so far
    is_silent: bool = False  # whether its value has no letters
    is_spoken: bool = False  # whether its letters were for the form, and not only for a lookup
    replaces: tuple[str, str] | None = None  # the sounds that it looked up, and those it gave
    changes: tuple[str, str] | None = None  # the same, if that is a change to the form

    def callers(self) -> Iterator[Use]:
        """The nearest first."""
        use = self.caller
        while use:
            yield use
            use = use.caller

    @property
    def is_own(self) -> bool:
        """Whether its rule is written in the global node, as a lexeme's root is."""
        return self.rule is not None and self.node == self.global_node

    @property
    def node(self) -> str:
        return self.rule.node if self.rule else ""

    @property
    def identity(self) -> int | Use:
        """What is the same for two uses of one rule."""
        return self.rule.number if self.rule else self


class Origin(NamedTuple):
    """The letter that a use wrote as its number `offset`.

    `instead_of` is the letter that it replaces, unless that turns out to be in the form too.
    """

    use: Use
    offset: int
    instead_of: Origin | None = None


class Atom(NamedTuple):
    """`is_sound` says that it has been a value, unlike the words of `<stem past>`."""

    text: str
    origins: tuple[Origin, ...]
    feature: int | None = None
    is_sound: bool = False


def written(use: Use, text: str, *, feature: int | None = None, is_sound: bool = False) -> Atom:
    """An atom that is new in `use`."""
    origins = tuple(Origin(use, use.letters + offset) for offset in range(len(text)))
    use.letters += len(text)
    return Atom(text, origins, feature, is_sound)


def texts_of(atoms: Iterable[Atom]) -> Path:
    return tuple(atom.text for atom in atoms)


def origins_of(atoms: Iterable[Atom]) -> list[Origin]:
    return [origin for atom in atoms for origin in atom.origins]
