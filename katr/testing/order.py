"""Whether a cell has some tags in their order, where order is what tells who does what."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

from katr.features.categories import PERSONS, Category
from katr.testing.bundles import Bracket, Keys


def agrees(
    cell: Keys, wanted: Keys, brackets: Sequence[Bracket], categories: Sequence[Category]
) -> bool:
    """Each bracket's keys are neighbours, and the other keys of a category keep their order.

    `cell` and `wanted` have the same keys. So `sg 1 pl 3` agrees with <1 sg 3 pl>, and with no
    other order of its persons or numbers.
    """
    has_unnamed = not all(bracket.is_named for bracket in brackets)
    if has_unnamed and _among(cell, PERSONS) != _among(wanted, PERSONS):
        return False
    loose = list(wanted)
    for bracket in brackets:
        loose[bracket.start : bracket.stop] = [""] * len(bracket.keys)
    return any(
        all(_among(rest, category) == _among(loose, category) for category in categories)
        and not any(_is_doubtful(cell, rest, *each, categories) for each in placed)
        for rest, placed in _placings(cell, brackets, 0)
    )


def exchanged(cells: Sequence[Keys]) -> list[Category]:
    """The sets of keys that take each other's places in cells with the same keys."""
    found: list[Category] = []
    for place in zip(*cells, strict=False):
        keys = frozenset(place)
        keys = keys.union(*(each for each in found if each & keys))
        found = [*(each for each in found if not each & keys), keys]
    return found


def _placings(
    cell: Keys, brackets: Sequence[Bracket], earliest: int
) -> Iterator[tuple[Keys, list[tuple[Bracket, int]]]]:
    """Each way to find the brackets: the cell with their keys blank, and where each starts.

    Those that the cell does not name come in their order, from `earliest` on.
    """
    if not brackets:
        yield cell, []
        return
    bracket, size = brackets[0], len(brackets[0].keys)
    for start in range(0 if bracket.is_named else earliest, len(cell)):
        if sorted(cell[start : start + size]) == sorted(bracket.keys):
            blanked = (*cell[:start], *[""] * size, *cell[start + size :])
            after = earliest if bracket.is_named else start
            for rest, placed in _placings(blanked, brackets[1:], after):
                yield rest, [(bracket, start), *placed]


def _is_doubtful(
    cell: Keys, rest: Keys, bracket: Bracket, start: int, categories: Sequence[Category]
) -> bool:
    """In <pl 1 sg>, either number may be the person's, so only the written order will do."""
    stop = start + len(bracket.keys)
    found = cell[start:stop]
    rivals = [(key, found[-1]) for key in rest[:start][-1:]]
    rivals += [(key, found[0]) for key in rest[stop:][:1]]
    return found != bracket.keys and any(
        category.issuperset(pair) for pair in rivals for category in categories
    )


def _among(keys: Sequence[str], chosen: Collection[str]) -> Keys:
    return tuple(key for key in keys if key in chosen)
