"""Analyzed text as plain data."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from katr.results import Path

if TYPE_CHECKING:
    from katr.analysis.guessing.guesser import Guess


class Reading(NamedTuple):
    """An analysis with its lemma, which is the node if there is no other, and UniMorph's tags."""

    node: str
    path: Path
    form: str
    lemma: str
    tags: tuple[str, ...]


class Token(NamedTuple):
    """`kind` is "known", "guess", "unknown", "number", "punctuation" or "symbol"."""

    text: str
    kind: str
    space_after: bool
    analyses: tuple[Reading, ...]
    guesses: tuple[Guess, ...] = ()


class Sentence(NamedTuple):
    text: str
    tokens: list[Token]
