"""Stating harmony and assimilation once, in place of a class for each kind of stem."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache

from katr.charts.model import Harmony
from katr.learning.analogy.alternations import nearest_outcome
from katr.learning.analogy.sounds import Sounds
from katr.learning.induction.harmony_rules import LEAST_WORDS, candidate_rules
from katr.learning.induction.members import Member, Pattern, parted, row_length

Options = tuple[frozenset[str], ...]
"""For each letter of an ending: itself, and the symbols that would give it there."""

_RULE_COST = 30
"""In letters, beside two for each trigger."""


def with_harmony(members: list[Member], sounds: Sounds) -> tuple[list[Member], list[Harmony]]:
    """The rules that shorten the chart, and the members with their endings rewritten for them."""
    if not (rules := candidate_rules(members, sounds)):
        return members, []
    kinds, kind_of = _kinds(members, rules)
    plain = [kind.pattern for kind in kinds]
    counts = Counter(kind_of)
    weights = [counts[at] for at in range(len(kinds))]
    patterns = _abstracted(kinds, weights, rules, sounds)
    for rule in reversed(rules.copy()):
        fewer = [other for other in rules if other is not rule]
        without = _abstracted(kinds, weights, fewer, sounds) if fewer else plain
        saved = _size(without) - _size(patterns) - _RULE_COST - 2 * len(rule.outcomes)
        if saved <= 0 or _moved(without, patterns, weights) < LEAST_WORDS:
            rules, patterns = fewer, without
    changed = zip(members, kind_of, strict=True)
    return [m._replace(pattern=patterns[kind]) for m, kind in changed], _in_order(rules, sounds)


def _in_order(rules: list[Harmony], sounds: Sounds) -> list[Harmony]:
    """Coarse harmony comes first, as its vowels trigger the finer; consonants come last."""
    return sorted(rules, key=lambda rule: (not sounds.is_vowel(rule.default), len(rule.triggers())))


def _size(patterns: list[Pattern]) -> int:
    return sum(map(row_length, set(patterns)))


def _moved(before: list[Pattern], after: list[Pattern], weights: list[int]) -> int:
    """The words that are not of the largest of the classes that became one."""
    sources: dict[Pattern, Counter[Pattern]] = defaultdict(Counter)
    for old, new, weight in zip(before, after, weights, strict=True):
        sources[new][old] += weight
    return sum(counts.total() - max(counts.values()) for counts in sources.values())


def _kinds(members: list[Member], rules: list[Harmony]) -> tuple[list[Member], list[int]]:
    """One member for all of a class whose stems are alike to the rules; and each member's kind."""
    kinds: dict[object, int] = {}
    firsts: list[Member] = []
    kind_of = []
    for member in members:
        stems = member.stems.values()
        calls = tuple(nearest_outcome(rule.outcomes, stem) for rule in rules for stem in stems)
        kind_of.append(kinds.setdefault((member.pattern, calls), len(kinds)))
        if kind_of[-1] == len(firsts):
            firsts.append(member)
    return firsts, kind_of


def _abstracted(
    members: list[Member], weights: list[int], rules: list[Harmony], sounds: Sounds
) -> list[Pattern]:
    """A symbol stands where the endings of a column differ, and its rule gives each its letter."""
    symbols, ordered = [rule.symbol for rule in rules], _in_order(rules, sounds)

    @cache
    def options(calls: tuple[str, ...], ending: str) -> Options:
        found = []
        for letter in ending:
            fitting = (s for s, call in zip(symbols, calls, strict=True) if call == letter)
            found.append(frozenset([letter, *fitting]))
            calls = tuple(r.outcomes.get(letter, c) for r, c in zip(rules, calls, strict=True))
        return tuple(found)

    @cache
    def called_for(stem: str) -> tuple[str, ...]:
        return tuple(nearest_outcome(rule.outcomes, stem) or rule.default for rule in rules)

    patterns = [list(member.pattern) for member in members]
    for column in range(len(patterns[0]) if rules else 0):
        forms = [parted(member, column) for member in members]
        choices = [options(called_for(stem), ending) for stem, ending in forms]
        counts: Counter[Options] = Counter()
        for choice, weight in zip(choices, weights, strict=True):
            counts[choice] += weight
        endings = _common_endings([choice for choice, _ in counts.most_common()], symbols)
        for pattern, (stem, ending), choice in zip(patterns, forms, choices, strict=True):
            new = endings[choice]
            if new != ending and _applied(ordered, stem + new) == stem + ending:
                pattern[column] = (*(pattern[column] or ())[:-1], new)
    return list(map(tuple, patterns))


def _common_endings(choices: list[Options], symbols: list[str]) -> dict[Options, str]:
    """Each joins the first group that can be spelled as it can. A letter beats a symbol."""
    groups: list[Options] = []
    group_of = {}
    for choice in choices:
        for at, group in enumerate(groups):
            if len(group) == len(choice) and not any(map(frozenset.isdisjoint, group, choice)):
                groups[at], group_of[choice] = tuple(map(frozenset.intersection, group, choice)), at
                break
        else:
            group_of[choice] = len(groups)
            groups.append(choice)
    rank = {symbol: at for at, symbol in enumerate(symbols)}
    texts = ["".join(min(o, key=lambda s: rank.get(s, -1)) for o in group) for group in groups]
    return {choice: texts[at] for choice, at in group_of.items()}


def _applied(rules: Sequence[Harmony], text: str) -> str:
    for symbol, default, outcomes in rules:
        while (at := text.find(symbol)) >= 0:
            text = text[:at] + (nearest_outcome(outcomes, text[:at]) or default) + text[at + 1 :]
    return text
