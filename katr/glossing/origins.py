"""The *origin* of a letter is the use of a rule that wrote it. The atoms here keep their origins.

A sound rule shows only the text before and after it. `respelled` aligns the two, so that each new
letter has the origin of the old one that it continues.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, islice
from typing import NamedTuple
from unicodedata import normalize

from rapidfuzz.distance import Indel

from katr.results import Path
from katr.text.characters import is_letter, is_mark
from katr.traces import Rule


@dataclass(eq=False)
class RuleUse:
    """A *use* is a rule as one call applied it.

    It has no `rule` if the query or the library gave the letters.
    A *feature* is the place of an atom in the query's path.
    """

    rule: Rule | None = None
    caller: RuleUse | None = None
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

    def callers(self) -> Iterator[RuleUse]:
        """The uses that led to this one, the nearest first."""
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
    def identity(self) -> int | RuleUse:
        """A value that is the same for two uses of one rule."""
        return self.rule.number if self.rule else self


class LetterOrigin(NamedTuple):
    """The origin of a letter is the `use` that wrote it, and its `offset` in what that wrote.

    `instead_of` is the letter that it replaces, unless that turns out to be in the form too.
    """

    use: RuleUse
    offset: int
    instead_of: LetterOrigin | None = None


class TracedAtom(NamedTuple):
    """An atom with the origin of each letter.

    `is_sound` says that it has been a value, unlike the words of `<stem past>`.
    """

    text: str
    origins: tuple[LetterOrigin, ...]
    feature: int | None = None
    is_sound: bool = False


def written(
    use: RuleUse, text: str, *, feature: int | None = None, is_sound: bool = False
) -> TracedAtom:
    """An atom that is new in `use`."""
    origins = tuple(LetterOrigin(use, use.letters + offset) for offset in range(len(text)))
    use.letters += len(text)
    return TracedAtom(text, origins, feature, is_sound)


def texts_of(atoms: Iterable[TracedAtom]) -> Path:
    return tuple(atom.text for atom in atoms)


def origins_of(atoms: Iterable[TracedAtom]) -> list[LetterOrigin]:
    return [origin for atom in atoms for origin in atom.origins]


# Carrying origins over a change

# The costs of edits. Two replacements cost more than a move, and a sign such as ˘ is deleted
# before it is replaced. An atom keeps its first letter if it can: bake + ed is bak-ed.
_INSERTED, _DELETED, _FIRST_DELETED = 10, 10, 11
_RESPELLED, _REPLACED, _MARK_REPLACED, _SIGN_REPLACED = 3, 12, 14, 16
# A change with more pairs of letters than this is matched by position.
_MOST_PAIRS = 40_000

# For each new letter, the place of the old one that it continues.
Links = list[int | None]


def respelled(atoms: Sequence[TracedAtom], texts: Path) -> list[TracedAtom]:
    """The atoms `texts`, in which each letter has the origin of the one that it continues."""
    old, new, origins = "".join(texts_of(atoms)), "".join(texts), origins_of(atoms)
    if not old:
        nowhere = RuleUse()
        return [written(nowhere, text, is_sound=True) for text in texts]
    if old != new:
        links = _links(texts_of(atoms), texts)
        _link_moved(links, old, new)
        origins = [origins[place] for place in _with_insertions(links, old, new, origins)]
    remaining = iter(origins)
    return [TracedAtom(text, tuple(islice(remaining, len(text))), is_sound=True) for text in texts]


def _links(before: Path, after: Path) -> Links:
    """The links between two values. The atoms that stay anchor the rest."""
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
    """The links between two stretches of letters, by the cheapest edits."""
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
    """Link each letter that has moved: one that is deleted in one place and inserted in another."""
    kept = set(links)
    deleted: dict[str, list[int]] = {}
    for place in reversed(range(len(old))):
        if place not in kept:
            deleted.setdefault(old[place], []).append(place)
    for at, letter in enumerate(new):
        if links[at] is None and deleted.get(letter):
            links[at] = deleted[letter].pop()


def _with_insertions(links: Links, old: str, new: str, origins: list[LetterOrigin]) -> list[int]:
    """The old place for each new letter, also for one that has no link.

    An inserted letter joins a neighbour: a changed one, or else an affix, or else the next.
    """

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
