"""The atoms that may have been meant by one that no rule names.

An atom may be a slip, as any name may. It may also be another spelling of the same feature, or
several features that were run together.
"""

from __future__ import annotations

import re
from collections.abc import Collection

from katr.features.table import NUMBER_AND_PERSON, USUAL
from katr.text.near_misses import MOST_OFFERED, abbreviated_by, is_slip, near_misses


def meant_atoms(atom: str, known: Collection[str]) -> list[str]:
    """The atoms to offer in a hint: those surely meant, or else longer ones, or near misses."""
    if len(atom) < 2:
        return [other for other in known if other == atom.swapcase() != atom]
    meant = surely_meant(atom, known) or abbreviated_by(atom, known)
    return meant[:MOST_OFFERED] or near_misses(atom, known)


def surely_meant(atom: str, known: Collection[str]) -> list[str]:
    """The atom's synonyms or slips. Features that were run together come back with spaces."""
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
    return (meant or [other for other in words if is_slip(atom, other)])[:MOST_OFFERED]
