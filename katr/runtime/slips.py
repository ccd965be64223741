"""The atoms that may have been meant by one that no rule names."""

from __future__ import annotations

import re
from collections.abc import Collection

from katr.features.abbreviations import NUMBER_AND_PERSON, USUAL
from katr.text.wording import near_misses

_SHORTEST_ABBREVIATION = 3
_MOST_OFFERED = 3


def meant_atoms(atom: str, known: Collection[str]) -> list[str]:
    """The surest kind that `known` has: slips, or words that start with it, or likenesses."""
    if len(atom) < 2:
        return [other for other in known if other == atom.swapcase() != atom]
    meant = surely_meant(atom, known)
    if not meant and len(atom) >= _SHORTEST_ABBREVIATION:
        folded = atom.casefold()
        meant = [other for other in known if other != atom and other.casefold().startswith(folded)]
    return meant[:_MOST_OFFERED] or near_misses(atom, known)


def surely_meant(atom: str, known: Collection[str]) -> list[str]:
    """Those one slip away, and synonyms. Features that were run together come back with spaces."""
    if len(atom) < 2:
        return []
    if not atom.isalpha():
        parts = re.sub("[.,;+]", " ", NUMBER_AND_PERSON.sub(" ", atom)).split()
        if len(parts) > 1 and all(part in known for part in parts):
            either_way = NUMBER_AND_PERSON.search(atom) and len(parts) == 2
            return [" ".join(parts), *([" ".join(parts[::-1])] if either_way else [])]
    # A single letter may stand for many things, and is one slip from all pairs that have it.
    words = [other for other in known if len(other) > 1 and other != atom]
    folded = atom.casefold()
    meant = [other for other in words if other.casefold() == folded]
    if not meant and folded in USUAL:
        meant = [other for other in words if USUAL.get(other.casefold()) == USUAL[folded]]
    return (meant or [other for other in words if _is_slip(atom, other)])[:_MOST_OFFERED]


def _is_slip(atom: str, other: str) -> bool:
    """Names in a series (stem1, stem2; classA, classB) differ on purpose."""
    if abs(len(atom) - len(other)) > 1:
        return False
    typed, meant = _differing_parts(atom, other)
    if (typed + meant).isalnum() and not all(map(_may_slip, typed + meant)):
        return False
    if len(typed) == 2 and typed == meant[::-1]:
        return True
    # In three letters or fewer, another letter is likely to be another feature: acc and act.
    is_short = len(atom) == len(other) <= 3
    return max(len(typed), len(meant)) == 1 and not is_short


def _may_slip(letter: str) -> bool:
    return letter.isalpha() and not letter.isupper()


def _differing_parts(one: str, other: str) -> tuple[str, str]:
    """Each without the start and the end that they share."""
    while one and other and one[0] == other[0]:
        one, other = one[1:], other[1:]
    while one and other and one[-1] == other[-1]:
        one, other = one[:-1], other[:-1]
    return one, other
