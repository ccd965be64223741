"""The kinds of difference between what a failed test expects and what it got."""

from __future__ import annotations

import unicodedata
from os.path import commonprefix
from typing import NamedTuple

from katr.testing.judging import Fault, Outcome
from katr.text.characters import without_marks

_FAULTS: dict[Fault | None, str] = {
    "error": "the query ends in an error",
    "ambiguous": "the tags fit several cells",
    "no form": "there is no form",
    "unwanted": "there is a form that should not be",
    "too few": "a listed form is not generated",
    "too many": "a generated form is not listed",
}


class Difference(NamedTuple):
    """`letters` are those of the theory's form that it is about. A right form may have them too."""

    text: str
    letters: str = ""


def differences(outcome: Outcome) -> list[Difference]:
    """The ways to describe a failure, plainest first."""
    if outcome.fault in _FAULTS:
        return [Difference(_FAULTS[outcome.fault])]
    pairs = ((got, wanted) for got in outcome.forms for wanted in outcome.accepted)
    got, wanted = max(pairs, key=lambda pair: sum(_common_ends(*pair)))
    start, end = _common_ends(got, wanted)
    has, lacks = got[start : len(got) - end], wanted[start : len(wanted) - end]
    if has and lacks:
        text = f"{_quoted(has)} stands for {_quoted(lacks)}"
    else:
        text = f"{_quoted(lacks)} is missing" if lacks else f"{_quoted(has)} is not wanted"
    before, after = got[:start][-1:], got[len(got) - end :][:1]
    left = f"after {_quoted(before)}" if before else "at the start"
    right = f"before {_quoted(after)}" if after else "at the end"
    found = [
        Difference(text, has),
        Difference(f"{text} {left}", before + has),
        Difference(f"{text} {right}", has + after),
    ]
    if got.casefold() == wanted.casefold():
        found.append(Difference("only the case of letters differs"))
    elif without_marks(got) == without_marks(wanted):
        found.append(Difference("only accents or other marks differ"))
    return found


def _quoted(letters: str) -> str:
    """A combining mark gets a dotted circle to stand on."""
    return repr("◌" * unicodedata.category(letters[0]).startswith("M") + letters)


def _common_ends(one: str, other: str) -> tuple[int, int]:
    """How many letters they share at the start, and how many more at the end."""
    start = _common_start(one, other)
    return start, _common_start(one[start:][::-1], other[start:][::-1])


def _common_start(one: str, other: str) -> int:
    return len(commonprefix([one, other]))  # noqa: RUF071
