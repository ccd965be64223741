"""Carrying the origins of letters over a change of which only the two ends are known."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate, islice
from unicodedata import normalize

from rapidfuzz.distance import Indel

from katr.glossing.origins import Atom, Origin, Use, origins_of, texts_of, written
from katr.results import Path
from katr.text.characters import is_letter, is_mark

# The costs of edits. Two replacements cost more than a move, and a sign such as ˘ is deleted
# before it is replaced. An atom keeps its first letter if it can: bake + ed is bak-ed.
_INSERTED, _DELETED, _FIRST_DELETED = 10, 10, 11
_RESPELLED, _REPLACED, _MARK_REPLACED, _SIGN_REPLACED = 3, 12, 14, 16
# A change with more pairs of letters than this is matched by position.
_MOST_PAIRS = 40_000

# For each new letter, the place of the old one that it continues.
Links = list[int | None]


def respelled(atoms: Sequence[Atom], texts: Path) -> list[Atom]:
    """The atoms `texts`, in which each letter has the origin of the one that it continues."""
    old, new, origins = "".join(texts_of(atoms)), "".join(texts), origins_of(atoms)
    if not old:
        nowhere = Use()
        return [written(nowhere, text, is_sound=True) for text in texts]
    if old != new:
        links = _links(texts_of(atoms), texts)
        _link_moved(links, old, new)
        origins = [origins[place] for place in _with_insertions(links, old, new, origins)]
    remaining = iter(origins)
    return [Atom(text, tuple(islice(remaining, len(text))), is_sound=True) for text in texts]


def _links(before: Path, after: Path) -> Links:
    """The atoms that stay anchor the rest."""
    starts = [0, *accumulate(map(len, before))]
    links: Links = []
    old_at = new_at = 0
    for old_end, new_end, size in Indel.opcodes(before, after).as_matching_blocks():
        changed = _letter_links(before[old_at:old_end], "".join(after[new_at:new_end]))
        links += [None if place is None else starts[old_at] + place for place in changed]
        old_at, new_at = old_end + size, new_end + size
        links += range(starts[old_end], starts[old_at])
    return links


@lru_cache(maxsize=4096)
def _letter_links(atoms: Path, new: str) -> tuple[int | None, ...]:
    """By the cheapest edits."""
    old = "".join(atoms)
    if not old or not new or len(old) * len(new) > _MOST_PAIRS:
        return tuple(place if place < len(old) else None for place in range(len(new)))
    deletions = [_DELETED if at else _FIRST_DELETED for atom in atoms for at in range(len(atom))]
    costs = [[_INSERTED * count for count in range(len(new) + 1)]]
    for letter, deletion in zip(old, deletions, strict=True):
        above, row = costs[-1], [costs[-1][0] + deletion]
        for at, other in enumerate(new):
            kept = above[at] + _replacement_cost(letter, other)
            row.append(min(kept, above[at + 1] + deletion, row[at] + _INSERTED))
        costs.append(row)
    links: Links = [None] * len(new)
    i, j = len(old), len(new)
    while i and j:
        if costs[i][j] == costs[i - 1][j - 1] + _replacement_cost(old[i - 1], new[j - 1]):
            i, j = i - 1, j - 1
            links[j] = i
        elif costs[i][j] == costs[i - 1][j] + deletions[i - 1]:
            i -= 1
        else:
            j -= 1
    return tuple(links)


@lru_cache(maxsize=4096)
def _replacement_cost(old: str, new: str) -> int:
    if old == new:
        return 0
    if normalize("NFKD", old)[0].casefold() == normalize("NFKD", new)[0].casefold():
        return _RESPELLED
    if is_letter(old) != is_letter(new):
        return _SIGN_REPLACED
    return _REPLACED if is_mark(old) == is_mark(new) else _MARK_REPLACED


def _link_moved(links: Links, old: str, new: str) -> None:
    """A letter that is deleted in one place and inserted in another has moved."""
    kept = set(links)
    deleted: dict[str, list[int]] = {}
    for place in reversed(range(len(old))):
        if place not in kept:
            deleted.setdefault(old[place], []).append(place)
    for at, letter in enumerate(new):
        if links[at] is None and deleted.get(letter):
            links[at] = deleted[letter].pop()


def _with_insertions(links: Links, old: str, new: str, origins: list[Origin]) -> list[int]:
    """An inserted letter joins a neighbour: a changed one, or else an affix, or else the next."""

    def claim(at: int, place: int) -> tuple[bool, bool, bool, int, int]:
        return old[place] != new[at], is_letter(new[at]), not origins[place].use.is_own, at, place

    places: list[int] = []
    claims = []
    for at, place in enumerate(links):
        if place is not None:
            claims.append(claim(at, place))
            # What starts with a space is a new word, as the variant of an #alternative is.
            winner = claims[0] if new[len(places)] in ", " else max(claims)
            places += [winner[-1]] * (at - len(places))
            places.append(place)
            claims = claims[-1:]
    return places + (places[-1:] or [0]) * (len(new) - len(places))
