"""A stem's last letter may change before some endings, as in `sac-o` and `saqu-e`.

A SANDHI rule states that once. The class of such words, the *guest*, is then needless, and they
join the regular class, their *host*. The host's endings get a mark for the rule to look for.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from katr.charts.model import Sandhi, SandhiToken, Slot, Template, merged
from katr.learning.induction.stems import ClassMember, Pattern, classes_of, letters_of, row_length

_CLASSES_TRIED = 30
_LONGEST_CHANGE = 2
_LEAST_WORDS = 3
"""A change in fewer words is an irregularity."""
_RULE_COST = 16
_MOST = 0.8
_BOUNDARIES = "+⊕"


class SpellingChange(NamedTuple):
    """A stem's final `old` is `new` before an ending that starts with one of `triggers`."""

    old: str
    new: str
    triggers: frozenset[str]


class _ClassMove(NamedTuple):
    """A member as it would be in another class, given a change."""

    change: SpellingChange
    member: ClassMember


Guests = dict[Pattern, list[ClassMember]]
"""Classes that a change makes needless, with their members as they would be in other classes."""


def with_spelling_rules(members: list[ClassMember]) -> tuple[list[ClassMember], list[Sandhi]]:
    """The members in their new classes, and the rules that shorten the chart."""
    used = letters_of(members)
    if not (mark := next((mark for mark in _BOUNDARIES if mark not in used), "")):
        return members, []
    plan = _SpellingPlan(classes_of(members))
    proposals = _proposals(plan.classes)
    for change in sorted(proposals, key=lambda c: -sum(map(len, proposals[c].values()))):
        plan.consider(change, proposals[change])
    marked = {pattern: _marked(pattern, changes, mark) for pattern, changes in plan.marked()}
    moved = {member.row.name: member for found in plan.moved.values() for member in found}
    members = [moved.get(member.row.name, member) for member in members]
    members = [m._replace(pattern=marked.get(m.pattern, m.pattern)) for m in members]
    return members, list(_rules(plan.changes, mark))


def _proposals(classes: dict[Pattern, list[ClassMember]]) -> dict[SpellingChange, Guests]:
    proposals: dict[SpellingChange, Guests] = defaultdict(dict)
    largest = list(classes)[:_CLASSES_TRIED]
    for at, (pattern, members) in enumerate(classes.items()):
        for host in largest[:at]:
            moves = list(_moves(members, host))
            if len(moves) == len(members) and len({move.change for move in moves}) == 1:
                proposals[moves[0].change].setdefault(pattern, [move.member for move in moves])
    return proposals


class _SpellingPlan:
    """The changes that are taken, the classes that they remove, and those that take the members."""

    def __init__(self, classes: dict[Pattern, list[ClassMember]]) -> None:
        self.classes = classes
        self.changes: list[SpellingChange] = []
        self.moved: Guests = {}
        self.hosts: dict[Pattern, list[SpellingChange]] = defaultdict(list)

    def consider(self, change: SpellingChange, proposed: Guests) -> None:
        def can_move(pattern: Pattern, host: Pattern) -> bool:
            is_free = pattern not in self.moved and pattern not in self.hosts
            is_staying = host not in self.moved and host not in proposed
            # All marks are alike, so each rule meets the members of each class that has one.
            return is_free and is_staying and not self._would_alter([*self.changes, change], [host])

        guests = {p: found for p, found in proposed.items() if can_move(p, found[0].pattern)}
        words, saved = sum(map(len, guests.values())), sum(map(row_length, guests))
        if words < _LEAST_WORDS or saved <= _RULE_COST * len(change.triggers):
            return
        overlaps = any(
            c.old.endswith(change.old) or change.old.endswith(c.old) for c in self.changes
        )
        if not overlaps and not self._would_alter([change], self.hosts):
            self.changes.append(change)
            self.moved |= guests
            for found in guests.values():
                self.hosts[found[0].pattern].append(change)

    def marked(self) -> Iterator[tuple[Pattern, list[SpellingChange]]]:
        """The hosts, and the classes with their endings, so that the endings stay the same."""
        yield from self.hosts.items()
        for pattern in self.classes:
            host = next((host for host in self.hosts if _share_endings(pattern, host)), None)
            if (
                host
                and pattern not in self.hosts
                and not self._would_alter(self.changes, [pattern])
            ):
                yield pattern, self.hosts[host]

    def _would_alter(self, changes: list[SpellingChange], hosts: Iterable[Pattern]) -> bool:
        ends = tuple(change.old for change in changes)
        members = (member for host in hosts for member in self.classes[host])
        return any(member.stems[len(member.stems)].endswith(ends) for member in members)


def _ending(recipe: Template) -> str:
    return recipe[-1] if isinstance(recipe[-1], str) else ""


def _without_ending(recipe: Template) -> Template:
    return recipe[:-1] if isinstance(recipe[-1], str) else recipe


def _share_endings(first: Pattern, second: Pattern) -> bool:
    pairs = [(one, other) for one, other in zip(first, second, strict=True) if one and other]
    return sum(_ending(one) == _ending(other) for one, other in pairs) > _MOST * len(pairs)


def _extra_letters(pattern: Pattern, host: Pattern) -> dict[str, set[str]]:
    """The letters that `pattern` has before the endings of `host`, the commonest first.

    Each comes with the first letters of those endings. There are none if the two patterns differ in
    any other way.
    """
    counts: Counter[tuple[str, str]] = Counter()
    for own, other in zip(pattern, host, strict=True):
        if own and other:
            ending, plain = _ending(own), _ending(other)
            if _without_ending(own) != _without_ending(other) or not ending.endswith(plain):
                return {}
            counts[ending[: len(ending) - len(plain)], plain[:1]] += 1
        elif own or other:
            return {}
    extras: dict[str, set[str]] = defaultdict(set)
    for (extra, first), _ in counts.most_common():
        extras[extra].add(first)
    return extras


def _moves(members: list[ClassMember], host: Pattern) -> Iterator[_ClassMove]:
    """The members as the host would have them, if only their last stem's end sets them apart."""
    extras, last = _extra_letters(members[0].pattern, host), len(members[0].stems)
    if len(extras) != 2 or set.intersection(*extras.values()):
        return
    if any(_without_ending(recipe)[-1] != Slot("S", last) for recipe in host if recipe):
        return

    def is_basic(extra: str) -> tuple[bool, bool]:
        """Whether the bare stem has this spelling, and whether the lemma has."""
        lemma, stem = members[0].row.name, members[0].stems[last]
        return "" in extras[extra], any(stem + extra + first in lemma for first in extras[extra])

    old, new = sorted(extras, key=is_basic, reverse=True)
    for row, _, stems in members:
        kept = "" if old and new else stems[last][-1:]
        if kept + old and max(len(kept + old), len(kept + new)) <= _LONGEST_CHANGE:
            change = SpellingChange(kept + old, kept + new, frozenset(extras[new]))
            yield _ClassMove(change, ClassMember(row, host, stems | {last: stems[last] + old}))


def _marked(pattern: Pattern, changes: list[SpellingChange], mark: str) -> Pattern:
    triggers = frozenset().union(*(change.triggers for change in changes))
    return tuple(
        merged([*recipe[:-1], mark, recipe[-1]])
        if recipe and _ending(recipe)[:1] in triggers
        else recipe
        for recipe in pattern
    )


def _rules(changes: list[SpellingChange], mark: str) -> Iterator[Sandhi]:
    for old, new, triggers in changes:
        for trigger in sorted(triggers):
            yield Sandhi(_apart(old + mark + trigger), _apart(new + trigger))
    if changes:
        yield Sandhi(_apart(mark), ())


def _apart(letters: str) -> tuple[SandhiToken, ...]:
    """The letters with spaces between, so that it does not matter how they are cut into atoms."""
    tokens = []
    for letter in letters:
        tokens += [SandhiToken("space"), SandhiToken("letters", letter)]
    return tuple(tokens[1:])
