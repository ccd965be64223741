"""Moving letters from the stems of a class into the class, where they say more."""

from __future__ import annotations

from katr.charts.model import Slot
from katr.charts.templates import around_stems, matches, merged
from katr.learning.analogy.sounds import Sounds
from katr.learning.induction.members import Member

_ROOT_LETTERS = 3
_EVIDENCE = 3
"""The members that must share a piece before it is taken to be the class's."""


def tidied(members: list[Member], sounds: Sounds) -> list[Member]:
    """`members` are those of one class."""
    return _with_whole_vowels(_without_constant_pieces(members), sounds)


def _without_constant_pieces(members: list[Member]) -> list[Member]:
    """Beside a root, a piece that all the members have is an affix of the class."""
    for number in sorted(members[0].stems, reverse=True):
        pieces = {member.stems[number] for member in members}
        if len(members) >= _EVIDENCE and len(members[0].stems) > _ROOT_LETTERS and len(pieces) == 1:
            members = _with_piece_as(members, number, [*pieces])
    return members


def _with_whole_vowels(members: list[Member], sounds: Sounds) -> list[Member]:
    """`p-e-ns` and `p-ie-ns` say more than `p-ens` and `p-i-ens`."""
    for number in range(1, len(members[0].stems)):
        between = {around_stems(recipe)[number] for recipe in members[0].pattern if recipe}
        if "" not in between or not all(map(sounds.is_vowel, "".join(between))):
            continue
        for piece, edge in ((number + 1, 0), (number, -1)):
            letters = {m.stems[piece][edge] if m.stems[piece][1:] else "" for m in members}
            if len(letters) == 1 and (letter := letters.pop()) and sounds.is_vowel(letter):
                parts: list[str | Slot] = [letter, Slot("S", piece)]
                members = _with_piece_as(members, piece, parts if edge == 0 else parts[::-1])
                break
    return members


def _with_piece_as(members: list[Member], number: int, parts: list[str | Slot]) -> list[Member]:
    """With letters of a piece moved into the class. `parts` are those and the rest, if any."""
    slot = Slot("S", number)
    is_gone = slot not in parts

    def replaced(part: str | Slot) -> list[str | Slot]:
        if isinstance(part, Slot) and is_gone and part.number > number:
            return [Slot("S", part.number - 1)]
        return parts if part == slot else [part]

    pattern = tuple(
        recipe and merged([new for part in recipe for new in replaced(part)])
        for recipe in members[0].pattern
    )
    changed = []
    for row, _, stems in members:
        rest = {} if is_gone else next(matches(tuple(parts), stems[number], {}))
        pieces = [rest.get(n, piece) for n, piece in stems.items() if n != number or rest]
        changed.append(Member(row, pattern, dict(enumerate(pieces, 1))))
    return changed
