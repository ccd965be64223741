"""The atoms that may have been meant by one that no rule names."""

from __future__ import annotations

import re
from collections.abc import Collection

from katr.tags.abbreviations import NUMBER_AND_PERSON, USUAL
from katr.text.wording import near_misses

_SHORTEST_ABBREVIATION = 3


def meant_atoms(atom: str, known: Collection[str]) -> list[str]:
    """The surest kind that `known` has: slips and synonyms, abbreviations, or else likenesses.

    Features that were run together come back as one text with spaces.
    """
    if len(atom) < 2:
        return [other for other in known if other == atom.swapcase() != atom]
    if len(parts := _parts(atom)) > 1 and all(part in known for part in parts):
        either_way = NUMBER_AND_PERSON.search(atom) and len(parts) == 2
        return [" ".join(parts), *([" ".join(parts[::-1])] if either_way else [])]
    folded = atom.casefold()
    alike = near_misses(atom, known)
    if folded in USUAL:
        alike += [other for other in known if _are_synonyms(atom, other) and other not in alike]
    sure = [other for other in alike if is_surely_meant(atom, other)]
    if not sure and len(atom) >= _SHORTEST_ABBREVIATION:
        sure = [other for other in known if other != atom and other.casefold().startswith(folded)]
    return (sure or alike)[:3]


def is_surely_meant(atom: str, other: str) -> bool:
    """Names in a series (stem1, stem2; classA, classB) and single letters differ on purpose."""
    if len(atom) < 2:
        return False
    if len(parts := _parts(atom)) > 1 and sorted(parts) == sorted(other.split()):
        return True
    if atom.casefold() == other.casefold() or _are_synonyms(atom, other):
        return True
    typed, meant = _differing_parts(atom, other)
    if (typed + meant).isalnum() and not all(map(_may_slip, typed + meant)):
        return False
    is_swap = len(typed) == 2 and typed == meant[::-1]
    return is_swap or max(len(typed), len(meant)) == 1


def _parts(atom: str) -> list[str]:
    """Features that were run together, as in `3sg` and `past.pl`."""
    return re.sub("[.,;+]", " ", NUMBER_AND_PERSON.sub(" ", atom)).split()


def _may_slip(letter: str) -> bool:
    return letter.isalpha() and not letter.isupper()


def _are_synonyms(atom: str, other: str) -> bool:
    """As `plural` and `pl` are. A single letter may stand for many things."""
    usual = USUAL.get(atom.casefold())
    return bool(usual) and atom != other and len(other) > 1 and usual == USUAL.get(other.casefold())


def _differing_parts(one: str, other: str) -> tuple[str, str]:
    """Each without the start and the end that they share."""
    while one and other and one[0] == other[0]:
        one, other = one[1:], other[1:]
    while one and other and one[-1] == other[-1]:
        one, other = one[:-1], other[:-1]
    return one, other
